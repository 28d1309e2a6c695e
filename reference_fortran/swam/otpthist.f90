! OTPTHIST, lines 1012-1057: prints one histogram. Its "percents" are fractions (W6).
subroutine otpthist(hist, index, min, max)
  implicit none
  include 'settings.inc'
  integer index, min, max, hist(mxday, *)
  integer ptr, count
  real total, sum

  total = hist(index, max - min + 6)
  sum = hist(index, 2)
  write (13, 100) min, hist(index, 2), sum/total, sum/total
  do ptr = 3, max - min + 3
    count = hist(index, ptr)
    sum = sum + count
    if (count /= 0) write (13, 101) min + ptr - 3, count, count/total, sum/total
  end do
  count = hist(index, max - min + 4)
  sum = sum + count
  write (13, 102) max, count, count/total, sum/total
  write (13, 103) total, hist(index, 1), hist(index, max - min + 5)

100 format(/9x, 'RANGE', 14x, 'COUNT', 7x, 'PERCENT', 10x, 'CUM PERCENTS'// &
    5x, '<', i7, 5x, '-', 5x, i8, 5x, e14.7, 5x, e14.7)
101 format(7x, i6, 5x, '-', 5x, i8, 5x, e14.7, 5x, e14.7)
102 format(5x, '>', i7, 5x, '-', 5x, i8, 5x, e14.7, 5x, e14.7)
103 format(2x, f10.1, ' TOTAL VALUES COUNTED', 5x, 'MIN AND MAX VALUES ENCOUNTERED = ', i9, 2x, i9)
end subroutine otpthist
