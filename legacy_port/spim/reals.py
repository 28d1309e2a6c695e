"""REAL arrays in either precision, and sums in the order of a DO loop."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fixed_format_io.errors import InputError

Reals: TypeAlias = NDArray[np.floating[Any]]
RealType: TypeAlias = type[np.floating[Any]]


def real_type(precision: str) -> RealType:
    if precision not in ("single", "double"):
        raise InputError(f"precision is {precision!r}; it must be 'single' or 'double'")
    return np.float32 if precision == "single" else np.float64


def matrix_of(values: ArrayLike, precision: str, name: str) -> Reals:
    """An argument as a 2-D REAL array."""
    array = np.asarray(values, real_type(precision))
    if array.ndim != 2:
        raise InputError(f"{name} must have two dimensions; its shape is {array.shape}")
    return array


def add_in_order(total: Reals, terms: Reals) -> Reals:
    """((total + terms[0]) + terms[1]) + ...; np.sum adds in pairs, and rounds otherwise. Spoils `terms`."""
    if not len(terms):
        return total
    terms[0] += total
    return np.asarray(np.add.accumulate(terms, out=terms)[-1].copy())
