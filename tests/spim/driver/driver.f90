! Calls COREMT, MINV and GMPRD on the problems in the file IN, and writes each result's bits to OUT.
program driver
  real, allocatable :: para(:, :), dat(:, :), a(:, :), corpd(:, :), cordd(:, :), r(:, :)
  integer, allocatable :: l(:), m(:)

  open (10, file='IN', access='stream')
  open (11, file='OUT', access='stream')
  do
    read (10, end=9) np, nd, ncase
    allocate (para(np, ncase), dat(nd, ncase), a(nd, nd), corpd(np, nd), cordd(nd, nd), r(np, nd), l(nd), m(nd))
    read (10) para, dat, a
    call coremt(para, np, dat, nd, ncase, corpd, cordd)
    write (11) corpd, cordd
    call minv(cordd, nd, det, l, m)
    call gmprd(corpd, cordd, r, np, nd, nd)
    write (11) cordd, det, r
    call minv(a, nd, det, l, m)
    write (11) a, det
    deallocate (para, dat, a, corpd, cordd, r, l, m)
  end do
9 continue
end program
