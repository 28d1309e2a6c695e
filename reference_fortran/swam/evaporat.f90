! EVAPORAT, lines 532-614: a day's loss from a canopy, or from standing water and bare soil.
subroutine evaporat
  implicit none
  include 'settings.inc'
  include 'block.inc'
  real swinf, raininf, rtinf, swrunoff, rechrg, swevap, sfevap, rtevap
  common /data/ swinf, raininf, rtinf, swrunoff, rechrg, swevap, sfevap, rtevap
  real, save :: a(mxday), b(mxday), c(mxday), d(mxday)
  logical, save :: frstcall = .true.
  real pe, evap, mr, ksoil, kstorm, kswevap
  integer iday

  if (frstcall) then
    frstcall = .false.
    do iday = 1, nsday
      pe = eto(iday)
      if (repair_w5) pe = 10*pe
      a(iday) = -0.05 + 0.732/pe
      b(iday) = 4.97 - 0.661*pe
      c(iday) = -8.57 + 1.560*pe
      d(iday) = 4.35 - 0.880*pe
    end do
  end if

  pe = eto(day)
  kstorm = (24 - dur)/24.0

  if (typenow == 'CANOPY  ') then
    evap = pe*kcrop*kstorm
    sfevap = amin1(sfwc*5, 0.30*evap)
    rtevap = amin1(rtwc*95, 0.70*evap)
    sfwc = sfwc - sfevap/5
    rtwc = rtwc - rtevap/95
    if (sw > 0) then
      swinf = amin1(sw, sfevap)
      sw = sw - swinf
      sfwc = sfwc + swinf/5
    end if
    return
  end if

  kswevap = 1
  if (sw > 0) then
    evap = pe*kstorm
    swevap = amin1(sw, evap)
    sw = sw - swevap
    kswevap = (pe - swevap)/pe
    pe = pe - swevap
  end if

  if (pe > 0) then
    mr = (sfwc - sfwp)/(sffc - sfwp)
    if (mr < 0) mr = 0
    if (mr > 1) mr = 1
    ksoil = a(day) + b(day)*mr + c(day)*mr*mr + d(day)*mr*mr*mr
    if (ksoil < 0.05) ksoil = 0.05
    if (ksoil > 1.00) ksoil = 1.00
    sfevap = pe*ksoil*kstorm*kswevap
    sfevap = amin1(sfwc*5, sfevap)
    sfwc = sfwc - sfevap/5
  end if
end subroutine evaporat
