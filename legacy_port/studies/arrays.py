"""Short names for the arrays of both studies, and their calendar. Time is always the first axis."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fixed_format_io.errors import InputError

Reals: TypeAlias = NDArray[np.float64]
Counts: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Days: TypeAlias = NDArray[np.datetime64]

ZERO_CELSIUS = 273.15  # K


def as_days(dates: ArrayLike) -> Days:
    """Dates from ISO strings, datetime.date or numpy's own."""
    given = np.asarray(dates)
    if given.size and given.dtype.kind in "iufb":
        raise InputError("dates must be dates, such as '1979-05-10', not numbers")
    try:
        days = given.astype("datetime64[D]")
    except ValueError as error:
        raise InputError(f"dates must be written like '1979-05-10' ({error})") from None
    if np.isnat(days).any():
        raise InputError(f"date number {np.isnat(days).argmax() + 1} is missing; fill it in, or leave it out")
    return days


def as_reals(values: ArrayLike) -> Reals:
    """Doubles, with NaN for what a masked array hides; np.asarray would bare its fill values."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, np.asarray(values, float))
    return np.asarray(values, float)


def kelvins(air: ArrayLike, what: str) -> Reals:
    values = as_reals(air)
    if (values < 150).any():
        raise InputError(f"{what} of {np.nanmin(values):g} is not in K; add {ZERO_CELSIUS} to °C")
    return values


def every_day(dates: ArrayLike, length: int) -> Days:
    """The dates of a daily series, which a recursion needs without a gap."""
    days = as_days(dates)
    if days.shape != (length,) or not length:
        raise InputError(f"there are {days.size} dates for {length} days of values; give one for each day")
    jumps = np.flatnonzero(np.diff(days) != np.timedelta64(1, "D"))
    if jumps.size:
        before, after = days[jumps[0] : jumps[0] + 2]
        raise InputError(f"{after} follows {before}; give every day once and in order, with NaN for missing")
    return days


def day_of_year(days: Days) -> Counts:
    return np.asarray((days - days.astype("datetime64[Y]")).astype(np.int64) + 1)


def month_and_day(days: Days) -> tuple[Counts, Counts]:
    months = days.astype("datetime64[M]")
    return months.astype(np.int64) % 12 + 1, (days - months).astype(np.int64) + 1


def along_time(series: NDArray[Any], like: NDArray[Any]) -> NDArray[Any]:
    """A value for each time, shaped to broadcast over the cells of `like`."""
    return series.reshape(series.shape + (1,) * (like.ndim - series.ndim))


def same_shape(values: ArrayLike, like: NDArray[Any], what: str) -> Reals:
    """Broadcasting would quietly pair days with cells, so the shapes must agree."""
    array = as_reals(values)
    if array.shape != like.shape:
        raise InputError(f"{what} has the shape {array.shape}, and must have {like.shape} like the rest")
    return array
