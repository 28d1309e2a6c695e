! Reads &G from the file NAMELIST, and prints every value, or ERROR.
program reader
  implicit none
  integer :: k = -1, a(6) = -1, m(2, 3) = -1, status
  double precision :: x(3) = -1
  logical :: l(2) = .false.
  namelist /g/ k, a, m, x, l
  open (1, file='NAMELIST', status='old')
  read (1, nml=g, iostat=status)
  if (status /= 0) then
    print '(a)', 'ERROR'
  else
    print '(13i12, 3es26.17e3, 2i2)', k, a, m, x, merge(1, 0, l)
  end if
end program reader
