! SOILDATA, lines 798-883: draws a bulk density for one cell, and derives its hydraulic properties.
subroutine soildata(soil, sfpros, rtpros, sffc, rtfc, sfwp, sathc, suction)
  implicit none
  include 'settings.inc'
  integer soil
  real sfpros, rtpros, sffc, rtfc, sfwp, sathc, suction
  integer probabil(mxtab, 100)
  common /buf2/ probabil
  real, save :: alfa(mxtab)
  logical, save :: frstcall = .true.
  integer is, last, bdcode, random
  integer, external :: iran
  real sfbd, rtbd

  if (frstcall) then
    frstcall = .false.
    do is = 1, nsoil
      if (sum(percents(is, :nbd)) /= 100) error stop 'a row of PERCENTS does not sum to 100'
      alfa(is) = 1/bexp(is)
      last = 0
      do bdcode = 1, nbd
        probabil(is, last + 1:last + percents(is, bdcode)) = bdcode
        last = last + percents(is, bdcode)
      end do
    end do
  end if

  random = iran(1, 100)
  bdcode = probabil(soil, random)
  sfbd = sfbulk(bdcode)
  rtbd = rtbulk(bdcode)

  sfpros = 1 - sfbd/2.65
  rtpros = 1 - rtbd/2.65
  sffc = sfpros*real(dble(ssuction(soil)/333.0)**dble(alfa(soil)))  ! W4
  rtfc = rtpros*real(dble(ssuction(soil)/333.0)**dble(alfa(soil)))
  sfwp = sfpros*real(dble(ssuction(soil)/15000)**dble(alfa(soil)))
  suction = fsuction(soil)
  sathc = shydcond(soil)
end subroutine soildata
