C     Mean products over the cases, not centred: parameter by channel
C     in CORPD, and channel by channel in CORDD.
      SUBROUTINE COREMT(PARA, NP, DAT, ND, NCASE, CORPD, CORDD)
      REAL PARA(NP, NCASE), DAT(ND, NCASE)
      REAL CORPD(NP, ND), CORDD(ND, ND)

      CORPD = 0.
      CORDD = 0.
      DO K = 1, NCASE
         DO J = 1, ND
            DO I = 1, NP
               CORPD(I, J) = CORPD(I, J) + PARA(I, K)*DAT(J, K)
            END DO
            DO I = 1, ND
               CORDD(I, J) = CORDD(I, J) + DAT(I, K)*DAT(J, K)
            END DO
         END DO
      END DO
      CORPD = CORPD/NCASE
      CORDD = CORDD/NCASE
      END
