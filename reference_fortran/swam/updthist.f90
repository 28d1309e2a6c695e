! UPDTHIST, lines 982-1002: counts one value. A histogram holds the least value seen, the counts from
! MIN-1 (and below) to MAX+1 (and above), the greatest value seen, and the total.
subroutine updthist(val, hist, index, min, max)
  implicit none
  include 'settings.inc'
  integer val, index, min, max, hist(mxday, *)

  hist(index, 1) = min0(hist(index, 1), val)  ! W6: this starts at 0
  hist(index, max - min + 5) = max0(hist(index, max - min + 5), val)
  hist(index, max - min + 6) = hist(index, max - min + 6) + 1
  val = max0(min0(max + 1, val), min - 1)
  hist(index, val - min + 3) = hist(index, val - min + 3) + 1
end subroutine updthist
