C     Read and echo the known cases: a data card, then a parameter card.
      SUBROUTINE INDATA(PARA, NP, DAT, ND, NCASE)
      REAL PARA(NP, NCASE), DAT(ND, NCASE)

      WRITE (6, 6001)
      DO I = 1, NCASE
         READ (5, 5001) DAT(:, I)
         READ (5, 5001) PARA(:, I)
         WRITE (6, 6002) DAT(:, I)
         WRITE (6, 6003) PARA(:, I)
      END DO

 5001 FORMAT (10F8.3)
 6001 FORMAT ('1', 5X, 'INPUT CASE :' /)
 6002 FORMAT (/2X, 'DAT:' /2X, 10F11.4)
 6003 FORMAT (2X, 'PARA:' /2X, 10F11.4)
      END
