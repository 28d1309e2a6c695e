! CROPDATA, lines 706-786: a field's crop coefficient and cover on one date.
subroutine cropdata(crop, field, date, kcrop, typenow)
  implicit none
  include 'settings.inc'
  integer crop, field, date
  real kcrop
  character(8) typenow
  integer plntdate, cropcnt, stage
  real m, a

  plntdate = pdates(crop, field)
  cropcnt = date - plntdate
  ! The last stage never ends; the listing would run past its table.
  do stage = 1, nstg - 1
    if (cropcnt < stageday(crop, stage)) exit
  end do
  m = keqconst(crop, stage, 1)
  a = keqconst(crop, stage, 2)
  kcrop = a + m*cropcnt

  if (stage < 2) then
    typenow = 'MEDMBARE'
  else if (stage < nstg) then  ! W16
    typenow = 'CANOPY  '
  else
    typenow = 'SMTHBARE'
  end if
end subroutine cropdata
