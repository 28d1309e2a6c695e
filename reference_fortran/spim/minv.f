C     Invert A in place by Gauss-Jordan elimination with full pivoting.
C     D is the product of the pivots; L and M keep their rows and columns.
      SUBROUTINE MINV(A, N, D, L, M)
      REAL A(N, N)
      INTEGER L(N), M(N)

      D = 1.0
      DO K = 1, N
C        Down each column in turn, so the first of equal values wins.
         L(K) = K
         M(K) = K
         BIGA = A(K, K)
         DO J = K, N
            DO I = K, N
               IF (ABS(BIGA) - ABS(A(I, J)) .LT. 0.) THEN
                  BIGA = A(I, J)
                  L(K) = I
                  M(K) = J
               END IF
            END DO
         END DO

C        Each exchange changes a sign, which keeps the determinant.
         IF (L(K) .GT. K) THEN
            DO J = 1, N
               HOLD = -A(K, J)
               A(K, J) = A(L(K), J)
               A(L(K), J) = HOLD
            END DO
         END IF
         IF (M(K) .GT. K) THEN
            DO I = 1, N
               HOLD = -A(I, K)
               A(I, K) = A(I, M(K))
               A(I, M(K)) = HOLD
            END DO
         END IF

C        As printed: true for 0.0001 and NaN, but not for zero (S2).
         IF (.NOT. ABS(BIGA - .0001) .GT. 0.) THEN
            D = 0.0
            WRITE (6, 1000)
            RETURN
         END IF

         DO I = 1, N
            IF (I .NE. K) A(I, K) = A(I, K)/(-BIGA)
         END DO
         DO I = 1, N
            HOLD = A(I, K)
            DO J = 1, N
               IF (I .NE. K .AND. J .NE. K)
     &            A(I, J) = HOLD*A(K, J) + A(I, J)
            END DO
         END DO
         DO J = 1, N
            IF (J .NE. K) A(K, J) = A(K, J)/BIGA
         END DO
         D = D*BIGA
         A(K, K) = 1.0/BIGA
      END DO

C     Undo the exchanges, last first; those of rows now move columns.
      DO K = N - 1, 1, -1
         IF (L(K) .GT. K) THEN
            DO I = 1, N
               HOLD = A(I, K)
               A(I, K) = -A(I, L(K))
               A(I, L(K)) = HOLD
            END DO
         END IF
         IF (M(K) .GT. K) THEN
            DO J = 1, N
               HOLD = A(K, J)
               A(K, J) = -A(M(K), J)
               A(M(K), J) = HOLD
            END DO
         END IF
      END DO

 1000 FORMAT (///5X, ' SINGULAR MATRIX' /5X,
     &   ' DETERMINANT LESS THAN 0.0001')
      END
