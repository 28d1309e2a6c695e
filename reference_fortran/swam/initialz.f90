! INITIALZ, lines 480-523: COMMENCE starts the run, and DAWN starts a cell at field capacity.
subroutine initialz
  implicit none
  include 'settings.inc'
  include 'block.inc'
  character(3) hhmmss(3), ddmmmyy(3)

  entry commence
  call clock(hhmmss, ddmmmyy)
  write (*, 101) hhmmss, ddmmmyy
  write (13, 101) hhmmss, ddmmmyy
  call iranp(seed)  ! W21: the listing seeds from the clock
  return

  entry dawn
  sw = 0
  day = 0
  sfwc = sffc
  rtwc = rtfc
  return

101 format(///' TIME: ', 3a3, '     DATE: ', 3a3)
end subroutine initialz
