! The listing's PARAMETER and DATA values, which SETTINGS fills. Arrays have room for any allowed size.
integer, parameter :: mxcol = 20000, mxday = 366, mxtab = 50
integer irow1, irow2, icol1, icol2, iotcol, ncol, nrcol, strtdate, stopdate, water, seed, firstcrop
integer npause, nday, nsday, ncrop, nfield, nstg, nsoil, nbd
integer pausdate(mxday), raindate(mxday), cropcode(10)
integer pdates(mxtab, mxtab), stageday(mxtab, mxtab), percents(mxtab, mxtab)
real resfeet, noise_sd, allints(mxday), eto(mxday), keqconst(mxtab, mxtab, 2)
real sfbulk(mxtab), rtbulk(mxtab), bexp(mxtab), fsuction(mxtab), ssuction(mxtab), shydcond(mxtab)
logical repair_w1, repair_w2, repair_w5
common /iset/ irow1, irow2, icol1, icol2, iotcol, ncol, nrcol, strtdate, stopdate, water, seed, firstcrop, &
  npause, nday, nsday, ncrop, nfield, nstg, nsoil, nbd, pausdate, raindate, cropcode, pdates, stageday, percents
common /rset/ resfeet, noise_sd, allints, eto, keqconst, sfbulk, rtbulk, bexp, fsuction, ssuction, shydcond
common /lset/ repair_w1, repair_w2, repair_w5
