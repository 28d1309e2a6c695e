"""SUBROUTINE MINV."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fixed_format_io.errors import InputError
from legacy_port.reals import Reals
from legacy_port.spim.arrays import matrix_of


@dataclass(frozen=True)
class Inversion:
    """What MINV leaves behind."""

    a: Reals  # the inverse; if `singular`, the matrix as far as the elimination got
    det: np.floating[Any]
    singular: bool  # whether the listing prints SINGULAR MATRIX
    pivots: list[float]  # BIGA at each step


@np.errstate(all="ignore")
def minv(a: ArrayLike, *, precision: str = "single") -> Inversion:
    """Gauss-Jordan inversion with full pivoting. The argument is left as it is."""
    a = matrix_of(a, precision, "A").copy()
    n, real = len(a), a.dtype.type
    if a.shape[1] != n:
        raise InputError(f"A must be square; its shape is {a.shape}")
    d = real(1)
    pivots: list[float] = []
    exchanges = []
    for k in range(n):
        l, m = _largest(a, k)
        biga = a[l, m]
        pivots.append(float(biga))
        exchanges.append((l, m))
        if l > k:
            a[k], a[l] = a[l], -a[k]
        if m > k:
            a[:, k], a[:, m] = a[:, m], -a[:, k]
        # As printed: this catches 0.0001 and NaN, and lets a zero pivot through (S2).
        if not abs(biga - real(0.0001)) > 0:
            return Inversion(a, real(0), True, pivots)
        column, row = a[:, k] / -biga, a[k] / biga
        a += column[:, None] * a[k]
        a[:, k], a[k] = column, row
        d = d * biga
        a[k, k] = real(1) / biga
    for k in reversed(range(n - 1)):
        l, m = exchanges[k]
        if l > k:
            a[:, l], a[:, k] = a[:, k], -a[:, l]
        if m > k:
            a[m], a[k] = a[k], -a[m]
    return Inversion(a, d, False, pivots)


def _largest(a: Reals, k: int) -> tuple[int, int]:
    """The pivot's row and column: the first of the largest magnitudes, going down each column in turn."""
    if a[k, k] != a[k, k]:  # nothing displaces a NaN, and a NaN displaces nothing (S4)
        return k, k
    column, row = divmod(int(np.fmax(abs(a[k:, k:].T), -1).argmax()), len(a) - k)
    return k + row, k + column
