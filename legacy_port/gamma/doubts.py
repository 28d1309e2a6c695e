"""Telling from a sample of an image that it is probably not what it was given as."""

import math

import numpy as np
from numpy.typing import NDArray

from fixed_format_io.errors import warn

_SAMPLE = 100_000
_ORDINARY = (1e-8, 1e8)  # about a fifth of random bit patterns fall in here


def stride(samples: int, width: int) -> int:
    """A step through an image that gives a fair sample, from every column."""
    step = samples // _SAMPLE + 1
    while math.gcd(step, width) > 1:
        step += 1
    return step


def check_byte_order(sample: NDArray[np.float32], name: str, byte_order: str) -> bool:
    """Warn, and return True, if the values are wild and would be ordinary with their bytes reversed."""
    with np.errstate(invalid="ignore"):
        data = sample[(sample != 0) & ~np.isnan(sample)]
        if not data.size:
            return False
        own, other = (
            np.mean((np.abs(values) > _ORDINARY[0]) & (np.abs(values) < _ORDINARY[1]))
            for values in (data, data.byteswap())
        )
    if other < 0.5 or other - own < 0.25:
        return False
    reverse = "little" if byte_order == "big" else "big"
    warn(
        f"{name} looks {reverse}-endian: read as {byte_order}-endian, {1 - own:.0%} of its values are "
        f"absurdly large or small; if so, give --byte-order {reverse}"
    )
    return True


def check_power(sample: NDArray[np.float32], name: str, db: bool) -> None:
    data = _data(sample)
    if not data.size:
        return
    negative = np.mean(data < 0)
    if not db and negative > 0.5:
        warn(
            f"{name} looks like dB: {negative:.0%} of its values are negative, "
            "and as linear power they count as no data; if so, give dB_flag 1"
        )
    elif db and not negative and np.median(data) < 1:
        warn(f"{name} looks like linear power: none of its values is negative; if so, give dB_flag 0")


def check_moisture(sample: NDArray[np.float32], name: str) -> None:
    data = _data(sample)
    if data.size and np.median(data) > 1:
        warn(
            f"{name} looks like percent: its median is {np.median(data):.3g}; "
            "the model needs fractions, such as 0.25, so divide it by 100"
        )


def _data(sample: NDArray[np.float32]) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore"):
        return np.asarray(sample[np.isfinite(sample) & (sample != 0)], float)
