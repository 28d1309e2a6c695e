C     SPIM, restored from the 1981 listing: fit a matrix that turns
C     brightness temperatures into soil moisture, then apply and score it.
C     The deck comes on unit 5 and the printout goes to unit 6.
C     With the argument "zero", blanks in numbers read as zeros.
      PROGRAM SPIM
      PARAMETER (MAXCHN = 10, MAXVAL = 5000)
      LOGICAL DFLAG, EFLAG
      REAL PARA(MAXVAL), DAT(MAXVAL)
      REAL CORPD(MAXCHN**2), CORDD(MAXCHN**2), DMT(MAXCHN**2)
      REAL DIFF(MAXCHN), PEVA(MAXCHN), SDV(MAXCHN)
      INTEGER LWOK(MAXCHN), MWOK(MAXCHN)
      CHARACTER*8 BLANKS

      CALL GET_COMMAND_ARGUMENT(1, BLANKS)
      IF (BLANKS .EQ. 'zero') OPEN (5, BLANK='ZERO')

      READ (5, 5000)
      READ (5, 5001) NCASE, NP, ND, DFLAG, NINP, EFLAG
C     The listing has no such check, and overruns its arrays (S8).
      MOST = NCASE
      IF (DFLAG) MOST = MAX(NCASE, NINP)
      IF (MAX(NP, ND) .GT. MAXCHN .OR. MOST*MAX(NP, ND) .GT. MAXVAL)
     &   STOP 'THE DECK IS TOO LARGE FOR THE ARRAYS'
      WRITE (6, 6001) NCASE, NP, ND, DFLAG, NINP, EFLAG
      READ (5, 5000)

      CALL INDATA(PARA, NP, DAT, ND, NCASE)
      CALL COREMT(PARA, NP, DAT, ND, NCASE, CORPD, CORDD)
      CALL MINV(CORDD, ND, DET, LWOK, MWOK)
      IF (DET .EQ. 0) STOP
      CALL GMPRD(CORPD, CORDD, DMT, NP, ND, ND)
      WRITE (6, 6000)
      DO I = 1, NP
         WRITE (6, 6002) (DMT(I + (J-1)*NP), J = 1, ND)
      END DO
      IF (.NOT. DFLAG) STOP

      READ (5, 5000)
      DO I = 1, NINP
         READ (5, 5002) (DAT((I-1)*ND + J), J = 1, ND)
      END DO
      CALL GMPRD(DMT, DAT, PARA, NP, ND, NINP)

      IF (EFLAG) READ (5, 5000)
      SDV = 0.
      DO I = 1, NINP
         WRITE (6, 6003) (DAT((I-1)*ND + J), J = 1, ND)
         WRITE (6, 6004) (PARA((I-1)*NP + J), J = 1, NP)
         IF (EFLAG) THEN
            READ (5, 5002) (PEVA(J), J = 1, NP)
            DO K = 1, NP
               DIFF(K) = PARA((I-1)*NP + K) - PEVA(K)
               SDV(K) = SDV(K) + DIFF(K)**2
            END DO
            WRITE (6, 6005) (PEVA(J), J = 1, NP)
            WRITE (6, 6006) (DIFF(J), J = 1, NP)
         END IF
      END DO
      IF (.NOT. EFLAG) STOP

      DO K = 1, NP
         SDV(K) = SQRT(SDV(K)/NINP)
      END DO
      WRITE (6, 6007) (SDV(K), K = 1, NP)

 5000 FORMAT (10X)
 5001 FORMAT (3I5, L2, I5, L2)
 5002 FORMAT (10F8.3)
 6000 FORMAT (//2X, 'MATRIX ELEMENTS:')
 6001 FORMAT ('1', 4X, 'INPUT:' /10X, 'NCASE=', I5 /10X, 'NP=', I8
     &   /10X, 'ND=', I8 /10X, 'DFLAG=', L5 /10X, 'NINP=', I6
     &   /10X, 'EFLAG=', L5)
 6002 FORMAT (2X, 10E11.4)
 6003 FORMAT (//4X, 'INPUT DATA:' /2X, 10F11.4)
 6004 FORMAT (4X, 'OUTPUT PARA:' /2X, 10F11.4)
 6005 FORMAT (4X, 'KNOWN  PARA:' /2X, 10F11.4)
 6006 FORMAT (2X, 'DIFF:', 46X, 10F6.2)
 6007 FORMAT (///'EVALUATION SDV VALUES:' /2X, 10F11.4)
      END
