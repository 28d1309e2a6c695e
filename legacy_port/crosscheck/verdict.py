"""Whether a printout is what SPIM prints for its input, give or take another machine's rounding."""

import contextlib
from dataclasses import dataclass, field

import numpy as np

from fixed_format_io.errors import InputError
from legacy_port.crosscheck import miscopies, rounding
from legacy_port.crosscheck.differences import Comparison, Tolerance, compare_printed, unequal
from legacy_port.crosscheck.printed import Printed
from legacy_port.crosscheck.recovery import ECHOES, Recovered, check_legible
from legacy_port.crosscheck.rounding import OUTPUTS, Spread, Tables
from legacy_port.crosscheck.spim_printouts import Place, Printout, read_printout
from legacy_port.crosscheck.trial import Trial, as_tables
from legacy_port.spim import accuracy
from legacy_port.spim.deck import Deck
from legacy_port.spim.layout import Control
from legacy_port.spim.printout import printout as print_result
from legacy_port.spim.result import Result
from legacy_port.spim.spim import main_program

IDENTICAL, ROUNDING, DIFFERENT = "identical", "rounding", "different"
_TWO_DIGITS = 0.01  # below this, four decimals show at most two digits
_COARSER_MACHINES = 100  # times the allowance


@dataclass
class Verdict:
    word: str
    comparison: Comparison  # the printout is A, and the port's run is B
    reasons: list[str] = field(default_factory=list)
    suspect: Place | None = None


def printed_by(result: Result) -> dict[Place, Printed]:
    return read_printout(print_result(result), "the port's printout").values


def reprints(printout: Printout, deck: str) -> bool:
    """Whether a recovered deck gives the printout again."""
    control, inputs = _read(Deck(deck, printout.name, "double"))
    return not unequal(printout.values, printed_by(rounding.rerun(control, inputs)))


def with_recovered(printout: Printout, recovered: Recovered) -> Verdict:
    """An echo shows numbers as they were read, so how blanks were read can be no cause here."""
    control, inputs = _read(Deck(recovered.deck, printout.name, "double"))
    found = _judge(printout, control, inputs, recovered.doubtful)
    for place in recovered.doubtful if found.word != IDENTICAL else ():
        if place.section == "dat" and control.ncase and abs(inputs["dat"][:, place.item]).max() < _TWO_DIGITS:
            raise InputError(
                f"{printout.name}: channel {place.item + 1} is too small for four decimals to show it, "
                "so the printout cannot be rerun; give its --deck"
            )
    return found


def with_deck(printout: Printout, deck: str, name: str) -> Verdict:
    cards = Deck(deck, name, "double")
    main_program(Deck(deck, name))  # refuses a bad deck
    found = _judge(printout, *_read(cards), None)
    if found.word == DIFFERENT:
        # Each card was 80 columns wide, whatever its file has kept.
        for text, how in ((deck, ""), ("".join(f"{card:80}\n" for card in cards.cards), " on full cards")):
            with contextlib.suppress(InputError):
                other = _judge(printout, *_read(Deck(text, name, "double", "zero")), None)
                if other.word != DIFFERENT:
                    agrees = "identical" if other.word == IDENTICAL else "within rounding"
                    cause = f"Its machine read blanks as zeros: with --blanks zero{how}, it is {agrees}."
                    return Verdict(DIFFERENT, found.comparison, [cause, *other.reasons])
        found.reasons.append("Neither blanks read as zeros nor double precision explains it.")
    return found


def _read(deck: Deck) -> tuple[Control, Tables]:
    """The inputs that a deck holds; one that stopped early may lack its test cases."""
    control = deck.control
    inputs: Tables = {}
    for sections in (ECHOES[:2], ECHOES[2 : 2 + control.dflag + (control.dflag and control.eflag)]):
        if sections and (not inputs or len(deck.cards) >= control.length):
            inputs |= {
                key: table.T.astype(np.float64)
                for key, table in zip(sections, deck.read(*sections), strict=True)
            }
    return control, inputs


def _judge(printout: Printout, control: Control, inputs: Tables, doubtful: list[Place] | None) -> Verdict:
    """`doubtful` names the inputs that may have lost decimals; it is None for a deck's own inputs."""
    check_legible(printout, (*ECHOES, *OUTPUTS))
    single, double = (rounding.rerun(control, inputs, precision) for precision in ("single", "double"))
    values, ours = printout.values, printed_by(single)
    comparison = compare_printed("SPIM printout", values, ours, Tolerance())
    if not comparison.different:
        return Verdict(IDENTICAL, comparison)
    precise = printed_by(double)
    if not unequal(values, precise):
        return Verdict(ROUNDING, comparison, ["It is identical to a run with --precision double."])
    unlike_double = set(unequal(values, precise))
    odd = [place for place in unequal(values, ours) if place in unlike_double or place not in values]
    slack = {key: np.zeros(table.shape) for key, table in inputs.items()}
    for place in doubtful or ():
        slack[place.section][:, place.item] = 0.00005
    spread = rounding.estimate_spread(control, inputs, slack)
    loose = _undetermined(inputs, single, spread)
    if hard := [place for place in odd if not _may_be_rounding(place, values, ours, loose)]:
        return Verdict(DIFFERENT, comparison, [_no_rounding(hard[0], values, ours)], hard[0])
    trial = Trial(control, inputs, slack, *as_tables(values, single, double), None if loose else spread)
    excess = trial.excesses()
    if found := miscopies.likeliest(trial, values, unequal(values, ours), excess, doubtful is not None):
        place, advice = found
        reason = (
            f"The likeliest miscopy is {place}, on line {values[place].line}: it reads {values[place].text}."
        )
        return Verdict(DIFFERENT, comparison, [f"{reason} {advice}"], place)
    if excess:
        return _unexplained(comparison, trial, excess, values)
    reasons = ["The channels do not determine the matrix, so rounding can make it anything."] * loose
    if doubtful:
        reasons.append("The allowance includes decimals that the deck may have had beyond the printed four.")
    return Verdict(ROUNDING, comparison, reasons)


def _undetermined(inputs: Tables, single: Result, spread: Spread | None) -> bool:
    """Whether rounding alone decides between a matrix, NaN and a stop. A dead channel leaves it no say."""
    dat = inputs["dat"]
    if not (
        dat.size and np.isfinite(dat).all() and np.isfinite(inputs["para"]).all() and dat.any(axis=0).all()
    ):
        return False
    return spread is None or not accuracy.stable_matrix(single.para, single.dat)[1]


def _may_be_rounding(
    place: Place, values: dict[Place, Printed], ours: dict[Place, Printed], loose: bool
) -> bool:
    if place in values and place in ours and place.section in OUTPUTS:
        if place.section == "diff" and values[place].is_stars:  # F6.2 overflows soon
            a, b = (
                values.get(place._replace(section=key), values[place]).number
                for key in ("estimates", "known")
            )
            return a is None or b is None or not -99.99 < a - b < 999.99
        numeric = ours[place].number is not None or ours[place].is_stars
        return (numeric or loose) if values[place].number is not None else loose and values[place].is_special
    if place in values and place in ours:
        a, b = values[place].number, ours[place].number
        # A machine with shorter words echoes the same card a little otherwise.
        return place.section in ECHOES and a is not None and b is not None and abs(a - b) * 2**20 <= abs(b)
    stops = [not any(other.section == "matrix" for other in side) for side in (values, ours)]
    late = place.section in (*OUTPUTS, "input", "known")
    return loose and (place.section == "singular" or (late and stops[0] != stops[1]))


def _no_rounding(place: Place, values: dict[Place, Printed], ours: dict[Place, Printed]) -> str:
    if place not in values:
        return f"It lacks {place}: a line is lost, or the printout is cut short."
    where = f"{place} on line {values[place].line}"
    if place not in ours:
        return f"It has {where}, which SPIM would not print for this input."
    return (
        f"No rounding explains {where}: it reads {values[place].text}, where the port has {ours[place].text}."
    )


def _unexplained(
    comparison: Comparison, trial: Trial, excess: dict[Place, float], values: dict[Place, Printed]
) -> Verdict:
    worst = max(excess, key=excess.__getitem__)
    reasons = [
        f"No single miscopied number explains it. Furthest out is {worst}, on line {values[worst].line}, at "
        f"{excess[worst]:.2g} times what rounding allows."
    ]
    if excess[worst] < _COARSER_MACHINES and not rounding.excesses(trial.seen, trial.blur, None):
        reasons.append(
            "Its numbers do agree with each other, so it may come from a machine that truncated or kept "
            "fewer bits, such as an IBM System/360."
        )
    return Verdict(DIFFERENT, comparison, reasons, worst)
