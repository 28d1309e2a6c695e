"""Punching a deck."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fixed_format_io.errors import InputError, counted, warn
from legacy_port.spim import formats
from legacy_port.spim.cases import Cases, Problem
from legacy_port.spim.formats import FIELD_COLUMNS
from legacy_port.spim.layout import CONTROL_CARD, Control

_MOST_CASES = 99_999  # I5
_SEPARATORS = ("KNOWN CASES", "TEST DATA", "TEST PARAMETERS")
_NOISE = 1e-12  # a relative change this small comes from the division or tuning, not from the card


def field(value: float) -> str:
    """The text of up to 8 columns, with a point, that reads nearest to the value."""
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
    plain = repr(float(value))
    if len(plain) <= FIELD_COLUMNS and "e" not in plain:
        return plain
    fitting = (text for text in _spellings(value) if len(text) <= FIELD_COLUMNS)
    return min(fitting, key=lambda text: abs(float(text) - value))


def _spellings(value: float) -> Iterator[str]:
    for decimals in range(FIELD_COLUMNS):
        text = f"{value:#.{decimals}f}"
        yield text
        if text.lstrip("-").startswith("0.") and decimals:
            yield text.replace("0.", ".", 1)
    for decimals in range(FIELD_COLUMNS):
        mantissa, exponent = f"{value:#.{decimals}E}".split("E")
        yield f"{mantissa}E{int(exponent)}"


def write_deck(title: str, control: Control, fields: Mapping[str, Sequence[Sequence[str]]]) -> str:
    """`fields` has, for each array of the deck, the text of each item of each case."""
    cards = [""] * control.length
    cards[0] = " ".join(title.split())[:72]
    cards[CONTROL_CARD] = formats.CONTROL_CARD["null"].write(control.values()).rstrip("\n")
    for card, text in zip(control.separators, _SEPARATORS, strict=False):
        cards[card] = text
    for run in control.runs:
        for card, items in zip(run.cards, fields[run.array], strict=True):
            cards[card] = "".join(text.rjust(FIELD_COLUMNS) for text in items[run.first :][: run.fields])
    return "\n".join(cards) + "\n"


def punch(problem: Problem, title: str) -> str:
    """The deck for a table's cases, with a warning for each table whose digits do not all fit."""
    control = problem.control
    if (most := max(control.ncase, control.ninp)) > _MOST_CASES:
        raise InputError(
            f"a control card counts at most {_MOST_CASES:,} cases, not {most:,}; use legacy-port spim fit"
        )
    fields = {}
    fields["dat"], fields["para"] = _fields(problem, problem.known)
    if problem.test is problem.known:
        fields["input"], fields["known"] = fields["dat"], fields["para"]
    elif problem.test:
        fields["input"], fields["known"] = _fields(problem, problem.test)
    return write_deck(title, control, fields)


def _fields(problem: Problem, cases: Cases) -> tuple[list[list[str]], list[list[str]]]:
    names, nd = [*problem.terms.names, *problem.parameters], len(problem.terms.names)
    values = np.array([*problem.terms.vectors(cases.measured), *([] if cases.para is None else cases.para)]).T
    texts = [[field(value) for value in case] for case in values.tolist()]
    loss = abs(np.array(texts, float) - values) / np.where(values, abs(values), 1)
    if lost := int((loss > _NOISE).sum()):
        case, item = divmod(int(loss.argmax()), loss.shape[1])
        columns = ", ".join(repr(names[item]) for item in np.flatnonzero((loss > _NOISE).any(axis=0)))
        warn(
            f"{cases.source}: 8 columns lose digits of {counted(lost, 'value')}, in {columns}. The worst "
            f"is on line {cases.lines[case]}, where {values[case, item]:.12g} is punched as "
            f"{texts[case][item]}; legacy-port spim fit works from the table itself"
        )
    return [case[:nd] for case in texts], [case[nd:] for case in texts]
