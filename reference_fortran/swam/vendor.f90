! Stand-ins for the lost library of the 1983 machine (W21): its random numbers and its clock.

subroutine iranp(seed)
  implicit none
  integer seed
  integer(8) x
  common /stream/ x
  x = seed
end subroutine iranp

! The next value of the MINSTD stream.
integer(8) function minstd()
  implicit none
  integer(8) x
  common /stream/ x
  x = mod(48271_8*x, 2147483647_8)
  minstd = x
end function minstd

integer function iran(lo, hi)
  implicit none
  integer lo, hi
  integer(8), external :: minstd
  iran = lo + int(minstd()*(hi - lo + 1)/2147483647_8)
end function iran

real function rann(mean, sd)
  implicit none
  real mean, sd
  integer(8), external :: minstd
  double precision u1, u2
  u1 = dble(minstd())/2147483647d0
  u2 = dble(minstd())/2147483647d0
  rann = real(dble(mean) + dble(sd)*(sqrt(-2*log(u1))*cos(6.283185307179586d0*u2)))
end function rann

! The local time, or SOURCE_DATE_EPOCH in UTC, in words of three characters.
subroutine clock(hhmmss, ddmmmyy)
  implicit none
  character(3) hhmmss(3), ddmmmyy(3)
  character(36), parameter :: months = 'JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC'
  character(32) text
  integer seconds, t(9)

  call get_environment_variable('SOURCE_DATE_EPOCH', text)
  if (text == ' ') then
    call ltime(time(), t)
  else
    read (text, *) seconds
    call gmtime(seconds, t)
  end if
  write (hhmmss, '(i2.2, a)') t(3), ':', t(2), ':', t(1), ' '
  write (ddmmmyy, '(i2.2/a/i3.2)') t(4), months(3*t(5) + 1:3*t(5) + 3), mod(t(6), 100)
end subroutine clock
