"""The routines' arguments, and sums in the order of a DO loop."""

import numpy as np
from numpy.typing import ArrayLike

from fixed_format_io.errors import InputError
from legacy_port.reals import Reals, real_type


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
