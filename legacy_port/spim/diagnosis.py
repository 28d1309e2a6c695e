"""What the original kept quiet: why it stopped, why it printed NaN, and how many digits are right."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fixed_format_io.errors import counted
from legacy_port.spim import accuracy
from legacy_port.spim.deck import Deck
from legacy_port.spim.layout import Control
from legacy_port.spim.result import Result

_LISTING_CHANNELS = 10
_LISTING_VALUES = 5000
_YARDSTICK = "against a stable double-precision solution"
_TRY_DOUBLE = "try --precision double"


def diagnose(result: Result, deck: Deck) -> list[str]:
    """The warnings for a deck's run. Fills in the result's `digits` and `stop_reason`."""
    channels = [f"channel {number + 1}" for number in range(deck.control.nd)]
    messages = [*size_warnings(deck.control), *assess(result, channels), *_test_warnings(result)]
    return [f"{deck.name}: {message}" for message in messages]


def size_warnings(control: Control) -> Iterator[str]:
    widest, cases = max(control.np, control.nd), max(control.ncase, control.tests)
    if widest > _LISTING_CHANNELS:
        yield (
            f"the original could not run this deck: its limit is {_LISTING_CHANNELS} channels and "
            f"{_LISTING_CHANNELS} parameters, and NP={control.np}, ND={control.nd}. Here a case continues on "
            "further cards, ten numbers to a card (S8)"
        )
    elif widest * cases > _LISTING_VALUES:
        yield (
            f"the original could not run this deck: {cases:,} cases of {widest} values pass its arrays' "
            f"limit of {_LISTING_VALUES} (S8)"
        )
    for name, count in (("NP", control.np), ("ND", control.nd)):
        if not count:
            yield f"{name} is 0 on the control card, so the matrix is empty"


def assess(result: Result, channels: Sequence[str]) -> Iterator[str]:
    """Warnings about the matrix. Fills in the result's `digits` and `stop_reason`."""
    matrix = result.matrix
    if matrix is None:
        how = "printed SINGULAR MATRIX and stopped" if result.inversion.singular else "stopped without a word"
        code = "S2" if result.inversion.singular else "S3"
        result.stop_reason = f"no matrix; the original {how} ({code}): {_cause(result, channels)}"
    elif not np.isfinite(matrix).all():
        result.digits = 0.0
        yield f"the matrix holds NaN or Infinity (S2): {_cause(result, channels)}"
    elif matrix.size:
        stable, clear = accuracy.stable_matrix(result.para, result.dat)
        digits = accuracy.correct_digits(matrix, stable)
        result.digits = min(digits)
        if not clear and (cause := accuracy.dependence(result.dat, channels)):
            result.digits = 0.0
            yield (
                f"no digit of the matrix can be trusted, because {cause}; "
                "only rounding kept it from being singular"
            )
        elif result.digits < accuracy.TOO_FEW_DIGITS:
            rows = [str(row + 1) for row, right in enumerate(digits) if right < accuracy.TOO_FEW_DIGITS]
            advice = (
                _TRY_DOUBLE if matrix.dtype == np.float32 else "leave out a channel that the others explain"
            )
            yield (
                f"fewer than 2 digits of the matrix are right in row{'s' * (len(rows) > 1)} "
                f"{accuracy.listed(rows)} ({_floor(result.digits)} at worst, {_YARDSTICK}); {advice}"
            )


def trust(digits: float) -> str:
    return f"about {_floor(digits)} digits of the matrix can be trusted, {_YARDSTICK}"


def _floor(digits: float) -> str:
    return f"{math.floor(digits * 10) / 10:.1f}"


def _cause(result: Result, channels: Sequence[str]) -> str:
    dat, pivots = result.dat, result.inversion.pivots
    parameters = [f"parameter {number + 1}" for number in range(len(result.para))]
    for values, names in ((dat, channels), (result.para, parameters)):
        if not np.isfinite(values).all() and (values is dat or result.matrix is not None):
            item, case = np.argwhere(~np.isfinite(values))[0]
            return f"{names[item]} of known case {case + 1} is {values[item, case]}; correct it"
    remedy = f"rescale the data, or {_TRY_DOUBLE}" if dat.dtype == np.float32 else "rescale the data"
    if result.inversion.singular and not math.isnan(pivots[-1]):
        return (
            f"pivot {len(pivots)} is exactly 0.0001, which MINV takes for singular though it is not; {remedy}"
        )
    if cause := accuracy.dependence(dat, channels):
        return f"{cause}; " + ("add cases" if cause[0].isdigit() else "leave out what adds nothing")
    if 0 in pivots and np.isfinite(pivots[: pivots.index(0)]).all():
        cause = accuracy.dependence(dat, channels, nearly=True) or "the squares of the data underflow"
        return f"pivot {pivots.index(0) + 1} rounded to zero, because {cause}; {remedy}"
    if result.matrix is None and not result.inversion.singular:
        power = round(sum(math.log10(abs(pivot)) for pivot in pivots))
        return f"the matrix is not singular, but its determinant, about 1e{power}, underflowed to 0; {remedy}"
    return f"the arithmetic overflowed; {remedy}"


def _test_warnings(result: Result) -> Iterator[str]:
    control = result.control
    if control.eflag and not control.dflag:
        yield "EFLAG is T but DFLAG is F, so nothing is evaluated"
    if result.estimates is None or result.matrix is None:
        return
    if not control.tests:
        outcome = (
            "the SDV values are 0/0, which prints as NaN" if control.eflag and not control.ninp else None
        )
        yield f"DFLAG is T but NINP is {control.ninp}, so {outcome or 'nothing is estimated'}"
    elif np.isfinite(result.matrix).all():
        last = result.estimates if result.diff is None else result.diff
        bad = np.flatnonzero((~np.isfinite(last)).any(axis=0))
        if len(bad):
            yield (
                f"NaN or Infinity in {counted(len(bad), 'test case')}, first in case {bad[0] + 1}: "
                "its cards hold one, or the estimate overflowed"
            )
