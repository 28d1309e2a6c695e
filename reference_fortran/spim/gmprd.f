C     The matrix product R = A B.
      SUBROUTINE GMPRD(A, B, R, N, M, L)
      REAL A(N, M), B(M, L), R(N, L)

      DO K = 1, L
         DO J = 1, N
            R(J, K) = 0
            DO I = 1, M
               R(J, K) = R(J, K) + A(J, I)*B(I, K)
            END DO
         END DO
      END DO
      END
