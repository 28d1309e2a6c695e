"""Which one miscopied number would best explain a printout."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from legacy_port.crosscheck.printed import Printed
from legacy_port.crosscheck.rounding import Spread, Tables, inconsistencies
from legacy_port.crosscheck.spim_printouts import Place
from legacy_port.crosscheck.trial import Trial

_DIGITS = "0123456789"
_GUESSES = 8
_NO_COINCIDENCE = 10  # differing numbers; no chance mends so many to the last digit


class Guess(NamedTuple):
    misfit: float
    place: Place
    value: float


def likeliest(
    trial: Trial,
    values: Mapping[Place, Printed],
    unequal: list[Place],
    excess: dict[Place, float],
    inputs_too: bool,
) -> tuple[Place, str] | None:
    """The one number whose correction mends the printout, and what that correction does.

    With no `excess`, rounding could be the cause, so only a leading digit that mends all exactly counts.
    """
    spread = trial.spread
    if not spread or "matrix" not in trial.seen or not (excess or len(unequal) >= _NO_COINCIDENCE):
        return None
    suspects = sorted(excess, key=excess.__getitem__, reverse=True)
    guesses = []
    if inputs_too:
        if test := next((place for place in suspects if place.section in ("estimates", "diff")), None):
            guesses = sorted(_in_test_case(values, trial.seen, trial.blur, test.case))[:4]
        guesses += sorted(_in_known_cases(values, trial.seen, trial.blur, spread, not excess))[:_GUESSES]
    for _, place, value in guesses:
        if trial.with_input(place, value).is_exact():
            return place, f"With {value:.4f} there, the printout is identical."
    if len(unequal) == 1:
        return unequal[0], "Every other number is identical."
    for place in suspects[:_GUESSES] + [place for place in suspects[_GUESSES:] if place.section == "matrix"]:
        if not trial.without_output(place).excesses():
            true = spread.centre[place.section][place.case, place.item]
            return place, f"It should be about {true:.4g}; the rest is within rounding."
    for _, place, value in guesses if excess else ():
        mended = trial.with_input(place, value).spread_anew()
        if mended.spread and not mended.excesses():
            return place, f"With {value:.4f} there, the rest is within rounding."
    return None


def _slips(printed: Printed, *, leading: bool = False) -> list[float]:
    """What a number may have been before one digit, or the sign, was changed, or two digits were swapped."""
    text = printed.text
    if printed.number is None or not set(text) <= set(_DIGITS + "+-."):
        return []
    places = [at for at, character in enumerate(text) if character in _DIGITS]
    if leading:  # up to the first digit that is not 0, which a 0 before it may also have been
        places = places[: next((n for n, at in enumerate(places, 1) if text[at] != "0"), 0)]
    texts = {text[:at] + digit + text[at + 1 :] for at in places for digit in _DIGITS}
    if not leading:
        texts |= {text[:at] + text[at + 1] + text[at] + text[at + 2 :] for at in places if at + 1 in places}
    return sorted(({float(other) for other in texts} | {-float(text)}) - {float(text)})


def _in_known_cases(
    values: Mapping[Place, Printed], seen: Tables, blur: Tables, spread: Spread, leading: bool
) -> Iterator[Guess]:
    """Each case's best slips, by how near the least-squares matrix then comes to the printed one."""
    nd = seen["dat"].shape[1]
    cases = np.hstack([seen["dat"], seen["para"]])
    products = cases.T @ cases
    allowed = spread.reach_along + blur["matrix"] @ abs(spread.directions)
    for case, row in enumerate(cases):
        places = [Place("dat", case, i) if i < nd else Place("para", case, i - nd) for i in range(len(row))]
        changes = [(i, v) for i, place in enumerate(places) for v in _slips(values[place], leading=leading)]
        if not changes:
            continue
        rows = np.tile(row, (len(changes), 1))
        rows[range(len(changes)), [item for item, _ in changes]] = [value for _, value in changes]
        sums = (products - np.outer(row, row))[:nd] + rows[:, :nd, None] * rows[:, None]
        with contextlib.suppress(np.linalg.LinAlgError):
            matrices = np.linalg.solve(sums[:, :, :nd], sums[:, :, nd:]).transpose(0, 2, 1)
            misfits = (((matrices - seen["matrix"]) @ spread.directions / allowed) ** 2).sum(axis=(1, 2))
            for best in misfits.argsort()[:3]:
                yield Guess(float(misfits[best]), places[changes[best][0]], changes[best][1])


def _in_test_case(values: Mapping[Place, Printed], seen: Tables, blur: Tables, case: int) -> Iterator[Guess]:
    """The slips in one test case, by how well its estimates and DIFF then follow from its inputs."""
    sections = [key for key in ("input", "estimates", "known", "diff") if key in seen]
    one, its_blur = ({key: side[key][case : case + 1] for key in sections} for side in (seen, blur))
    for section in (key for key in ("input", "known") if key in seen):
        for item in range(seen[section].shape[1]):
            place = Place(section, case, item)
            if options := _slips(values[place]):
                trial = {key: np.repeat(row, len(options), axis=0) for key, row in one.items()}
                trial[section][:, item] = options
                ratios = inconsistencies(
                    trial | {"matrix": seen["matrix"]}, its_blur | {"matrix": blur["matrix"]}
                )
                misfits = (np.hstack(list(ratios.values())) ** 2).sum(axis=1)
                for best in misfits.argsort()[:3]:
                    yield Guess(float(misfits[best]), place, options[best])
