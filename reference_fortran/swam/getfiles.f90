! GETFILES, lines 892-923: opens the files that the names file lists, which lie in its folder.
! Sizes that the namelist left at 0 are then found from the soil map.
subroutine getfiles
  implicit none
  include 'settings.inc'
  include 'filcod.inc'
  character(4096) names, filename
  integer numfiles, i, marker
  integer(8) bytes

  write (*, 104)
  read (*, '(a)') names
  open (newunit=fc(1), file=names, status='old', action='read')
  read (fc(1), *) numfiles
  if (numfiles /= 4 + 2*npause) error stop 'the names file must list 4 inputs and 2 maps for each pause date'
  do i = 2, numfiles + 1
    read (fc(1), '(a)') filename
    if (filename(1:1) /= '/') filename = names(:index(names, '/', back=.true.))//filename
    if (i == 2) then
      open (newunit=fc(i), file=filename, access='stream', status='old', action='read')
      read (fc(i)) marker
      inquire (fc(i), size=bytes)
      close (fc(i))
    end if
    if (i <= 5) then
      open (newunit=fc(i), file=filename, form='unformatted', status='old', action='read')
    else
      open (newunit=fc(i), file=filename, form='unformatted', status='replace')
    end if
  end do

  if (ncol == 0) ncol = marker/4
  if (irow2 == 0) irow2 = int(bytes/(marker + 8))
  if (icol2 == 0) icol2 = ncol
  if (iotcol == 0) iotcol = ncol
  if (nrcol == 0) nrcol = (ncol - 1)/30 + 1
  if (ncol < 1 .or. ncol > mxcol .or. nrcol > mxcol/30 + 1) error stop 'the maps are wider than MXCOL'

104 format(' ENTER NAME OF THE FILE WHICH CONTAINS INPUT AND OUTPUT FILE NAMES')
end subroutine getfiles
