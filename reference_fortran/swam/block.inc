! The cell in hand. Nothing clears KCROP and TYPENOW between cells (W1).
real sathc, suction, sfpros, rtpros, sffc, rtfc, sfwp, sw, sfwc, rtwc, kcrop, rain, dur, intnsity, slope
integer day
character(8) typenow
common /block/ sathc, suction, sfpros, rtpros, sffc, rtfc, sfwp, sw, sfwc, rtwc, kcrop, &
  rain, dur, intnsity, slope, day, typenow
