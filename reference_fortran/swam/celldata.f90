! CELLDATA, lines 624-695: what the three maps say of one cell. SLOPE is in degrees.
subroutine celldata(rqustrow, rqustcol, elev, soil, catg, slope, type, crop, field)
  implicit none
  include 'settings.inc'
  include 'filcod.inc'
  integer rqustrow, rqustcol, elev, soil, catg, crop, field
  real slope
  character(8) type
  integer soils(mxcol), elevs(mxcol), catgs(mxcol)
  common /buf1/ soils, elevs, catgs
  integer nextelev
  integer, save :: curntrow = 0

  do while (curntrow < rqustrow)  ! W8: the listing has IF
    curntrow = curntrow + 1
    call readrec(fc(2), soils, ncol)
    call readrec(fc(3), elevs, ncol)
    call readrec(fc(4), catgs, ncol)
  end do

  elev = elevs(rqustcol)
  soil = soils(rqustcol)
  catg = catgs(rqustcol)
  if (rqustcol /= ncol) then
    nextelev = elevs(rqustcol + 1)
  else
    nextelev = elevs(max(rqustcol - 1, 1))  ! a map of one column is level
  end if
  slope = real(atan(dble(real(elev - nextelev)/resfeet)))  ! W4
  slope = abs(slope)*57.2958
  soil = soil/30

  if (catg >= 230 .or. catg <= 50) then
    type = 'NONAGRIC'
    return
  else if (catg > 150) then
    type = 'BARESOIL'
  else  ! W15
    if (catg < firstcrop .or. catg >= firstcrop + 10*nfield) error stop 'a category code is out of range'
    type = 'CROP    '
    crop = cropcode((catg - firstcrop)/nfield + 1)
    field = mod(catg - firstcrop, nfield) + 1
  end if
  if (soil < 1 .or. soil > nsoil) error stop 'a soil code is out of range'
end subroutine celldata
