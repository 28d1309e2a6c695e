! RAINFALL, lines 284-338: one cell's rain (cm), its intensity (cm/h) and its duration (h) on one date.
subroutine rainfall(date, dbrow, dbcol, rain, intnsity, dur)
  implicit none
  include 'settings.inc'
  include 'filcod.inc'
  integer date, dbrow, dbcol
  real rain, intnsity, dur
  integer rowrain(mxcol/30 + 1, mxday)
  common /buf5/ rowrain
  integer rainrow, raincol, col, day, ios
  integer, save :: recptr = 0

  rainrow = (dbrow - 1)/30 + 1
  raincol = (dbcol - 1)/30 + 1
  do while (recptr < rainrow .and. nday > 0)
    do col = 1, nrcol
      read (fc(5), iostat=ios) (rowrain(col, day), day=1, nday)
      if (ios /= 0) error stop 'the rain file cannot be read'
    end do
    recptr = recptr + 1
  end do

  do day = 1, nday
    if (raindate(day) == date) then
      rain = real(rowrain(raincol, day))/10.0
      intnsity = allints(day)
      dur = rain/intnsity
      return
    end if
  end do
  rain = 0.
  intnsity = 0.
  dur = 0.
end subroutine rainfall
