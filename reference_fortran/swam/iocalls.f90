! IOCALLS, lines 932-974: READREC reads a row of one map; WRITDATA writes a row of each pause date's map.
subroutine iocalls
  implicit none
  include 'settings.inc'
  include 'filcod.inc'
  integer filecode, nwords, record(mxcol), ident, matrix(mxcol, mxday)
  integer ip, otfile, io

  entry readrec(filecode, record, nwords)
  read (filecode, iostat=io) record(:nwords)
  if (io /= 0) error stop 'a map cannot be read'
  return

  entry writdata(ident, matrix, nwords)
  if (ident == 1) otfile = 6
  if (ident == 2) otfile = 6 + npause
  do ip = 1, npause
    write (fc(otfile)) matrix(:nwords, ip)
    otfile = otfile + 1
  end do
end subroutine iocalls
