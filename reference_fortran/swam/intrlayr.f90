! INTRLAYR, lines 348-471: water moving between the pond, the surface layer (5 cm) and the root zone (95 cm).
subroutine intrlayr
  implicit none
  include 'settings.inc'
  include 'block.inc'
  real ri, raininf, swi, swinf, totalinf, drain, sfwc1, rtinf1, rtinf2, rtinf, swadd, swrunoff, rechrg

  entry surfinfl
  if (rain > 0) then
    ! W3: a negative argument counts as 0.
    ri = sqrt(dur)*sqrt(amax1(2*sathc*suction*(sfpros - sfwc), 0.0)) + sathc*dur/2
    raininf = amin1(rain, ri)
    sw = sw + (rain - raininf)
  else
    raininf = 0
  end if
  if (sw > 0) then
    swi = sathc*(24 - dur)/2
    swinf = amin1(sw, swi)
    sw = sw - swinf
  else
    swinf = 0
  end if
  totalinf = raininf + swinf
  sfwc = sfwc + totalinf/5.0
  return

  entry rootinfl
  if (rtwc > rtfc) then
    drain = (rtwc - rtfc)/3
    rtwc = rtwc - drain
  end if
  if (.not. sfwc > sffc) return
  sfwc1 = sfwc
  rtinf1 = 0.25*sathc
  rtinf2 = (sfwc - sffc)/3
  sfwc = amin1(sfwc1, sfpros)
  sfwc = amax1(sfwc - rtinf2, sfwc1 - rtinf1)
  rtinf = (sfwc1 - sfwc)*5
  rtwc = rtwc + rtinf/95
  if (sfwc > sfpros) then
    swadd = (sfwc - sfpros)*5
    sfwc = sfpros
    sw = sw + swadd
  end if
  return

  entry runoff
  if (sw > 0) then
    swrunoff = sw*(1.1 - real(dble(0.8)**dble(slope)))  ! W4
    sw = amin1(sw, sw - swrunoff)
    if (repair_w2) sw = amax1(sw, 0.0)
  end if
  return

  entry recharge
  if (sfwc < sfwp) then
    sfwc1 = sfwc
    rechrg = 0.25
    sfwc = sfwc1 + rechrg/5
    if (sfwc > sfwp) then
      sfwc = sfwp
      rechrg = (sfwc - sfwc1)*5
    end if
    rtwc = (95*rtwc - rechrg)/95
  end if
end subroutine intrlayr
