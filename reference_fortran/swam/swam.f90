! SWAM, the soil water accounting model (Dobson, Moezzi, Ulaby and Roth 1983, Appendix A), restored.
!
!   echo FILES | swam [NAMELIST [REPORT [STORES]]]
!
! NAMELIST holds the group &SWAM; "-" or none means the listing's values. REPORT, unit 13, defaults to a
! file of that name. STORES, if named, gets SW, SFWC and RTWC as bare reals: for each row and pause date,
! IOTCOL of each. The maps must be this machine's own sequential unformatted files of 4-byte integers.
!
! The main program is lines 1-272 of the listing.
program swam
  implicit none
  include 'settings.inc'
  include 'block.inc'
  integer mfcout(mxcol, mxday), icatout(mxcol, mxday), mfchist(mxday, 256), icathist(mxday, 31)
  common /buf3/ mfcout, icatout
  common /buf4/ mfchist, icathist
  integer row, col, date, ip, soil, elev, catg, cat, icat, imfc, crop, field
  real mfc
  real, external :: rann
  real, allocatable :: stores(:, :, :)
  character(8) type
  character(3) hhmmss(3), ddmmmyy(3)
  character(4096) path
  logical dump

  call get_command_argument(1, path)
  call settings(path)
  call get_command_argument(2, path)
  if (path == ' ') path = 'REPORT'
  open (13, file=path, status='replace')
  ! The listing leaves this to CELLDATA's first call, but here the heading needs the size of the maps.
  call getfiles
  call get_command_argument(3, path)
  dump = path /= ' '
  if (dump) open (14, file=path, access='stream', status='replace')
  allocate (stores(merge(ncol, 0, dump), 3, npause), source=0.0)

  write (13, 101) irow1, irow2, icol1, icol2
  call commence

  do row = irow1, irow2
    if (mod(row, 10) == 0) then
      call clock(hhmmss, ddmmmyy)
      write (*, 103) row, hhmmss
    end if
    do col = icol1, icol2
      call celldata(row, col, elev, soil, catg, slope, type, crop, field)
      if (type == 'NONAGRIC') then
        do ip = 1, npause
          mfcout(col, ip) = 0
          icatout(col, ip) = catg
          imfc = 0  ! W7
          call updthist(imfc, mfchist, ip, 0, 250)
          icat = catg/10
          call updthist(icat, icathist, ip, 0, 25)
        end do
        cycle
      end if

      call soildata(soil, sfpros, rtpros, sffc, rtfc, sfwp, sathc, suction)
      call dawn
      if (repair_w1) typenow = ' '
      do date = strtdate, stopdate
        day = day + 1
        call rainfall(date, row, col, rain, intnsity, dur)
        if (type == 'CROP    ') call cropdata(crop, field, date, kcrop, typenow)
        call surfinfl
        call rootinfl
        call runoff
        call evaporat
        call recharge
        mfc = 100.0*sfwc/sffc

        do ip = 1, npause
          if (date == pausdate(ip)) exit
        end do
        if (ip > npause) cycle

        imfc = nint(rann(mfc, noise_sd))
        if (imfc < 1) imfc = 1
        mfcout(col, ip) = imfc
        if (sw > 0) then
          cat = water
        else if (sfwc < sfpros) then
          cat = catg
          if (type == 'CROP    ' .and. typenow == 'SMTHBARE') cat = 210
          if (type == 'CROP    ' .and. typenow == 'MEDMBARE') cat = 200
        else
          cat = water
        end if
        icatout(col, ip) = cat
        icat = cat/10
        call updthist(imfc, mfchist, ip, 0, 250)
        call updthist(icat, icathist, ip, 0, 25)
        if (dump) stores(col, :, ip) = [sw, sfwc, rtwc]
      end do
    end do
    call writdata(1, mfcout, iotcol)
    call writdata(2, icatout, iotcol)
    if (dump) then
      write (14) stores(:iotcol, :, :)
      stores = 0
    end if
  end do

  do ip = 1, npause
    write (13, 104) 'MFC     ', pausdate(ip)
    call otpthist(mfchist, ip, 0, 250)
    write (13, 104) 'CATEGORY', pausdate(ip)
    call otpthist(icathist, ip, 0, 25)
  end do
  call clock(hhmmss, ddmmmyy)
  write (13, 105) hhmmss
  write (*, 105) hhmmss
  write (*, 102)
  write (13, 102)

101 format(///' S O I L   W A T E R   A C C O U N T I N G   P R O G R A M'// &
    ' SWAM WAS PROCESSED ON THE DATA BASE'//' ROW', i5, ' THROUGH ROW', i5, '   COL', i5, ' THROUGH COL', i5)
102 format(' * * *  A L L   D O N E  * * *')
103 format(' P R O C E S S E D   T H R O U G H   R E C O R D', 5x, i4, 3x, 3a3)
104 format('1', a8, '  H I S T O G R A M   FOR JULIAN DAY', i5)
105 format(' COMPLETED AT ', 3a3)
end program swam
