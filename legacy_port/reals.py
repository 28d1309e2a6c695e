"""Fortran's REAL, in either precision."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fixed_format_io.errors import InputError

Reals: TypeAlias = NDArray[np.floating[Any]]  # all of a run's one precision
Real: TypeAlias = type[np.floating[Any]]


def real_type(precision: str) -> Real:
    if precision not in ("single", "double"):
        raise InputError(f"the precision is {precision!r}; it must be 'single' or 'double'")
    return np.float32 if precision == "single" else np.float64
