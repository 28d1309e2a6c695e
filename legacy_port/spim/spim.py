"""PROGRAM SPIM."""

import os

import numpy as np

from fixed_format_io.errors import InputError, warn
from fixed_format_io.text import CARD_COLUMNS, decode, read_text
from legacy_port.reals import Reals
from legacy_port.spim import diagnosis, lint
from legacy_port.spim.arrays import add_in_order
from legacy_port.spim.coremt import coremt
from legacy_port.spim.deck import Deck
from legacy_port.spim.gmprd import gmprd
from legacy_port.spim.indata import indata
from legacy_port.spim.layout import Control
from legacy_port.spim.minv import minv
from legacy_port.spim.printout import printout
from legacy_port.spim.result import Result


def spim(
    deck: str | bytes | os.PathLike[str],
    *,
    precision: str = "single",
    blanks: str = "null",
    name: str | None = None,
) -> Result:
    """Run a deck, given as its text, its file's bytes, or a Path.

    A bad deck raises InputError. What the original kept quiet comes as InputWarnings that begin with `name`.
    """
    if isinstance(deck, os.PathLike):
        text, name = read_text(deck), name or os.fspath(deck)
    else:
        if isinstance(deck, str) and 0 < len(deck) < CARD_COLUMNS and deck.isprintable():
            raise InputError(f"{deck!r} is too short for a deck's text; if it names a file, pass a Path")
        name = name or "the deck"
        text = decode(deck.encode(errors="replace") if isinstance(deck, str) else deck, name)
    cards = Deck(text, name, precision, blanks)
    try:
        result = main_program(cards)
    except InputError as error:
        raise InputError(lint.with_likely_cause(str(error), cards)) from None
    for message in [*lint.warnings(cards), *diagnosis.diagnose(result, cards)]:
        warn(message)
    return result


def main_program(deck: Deck) -> Result:
    """The listing's main program, and nothing more."""
    result = derive(deck.control, *indata(deck), deck.precision)
    # After a STOP the remaining cards are never read, so they cannot be at fault.
    if result.matrix is not None and deck.control.dflag:
        estimate(
            result, deck.precision, *deck.read(*(["input", "known"] if deck.control.eflag else ["input"]))
        )
    result.printout = printout(result)
    return result


def derive(control: Control, para: Reals, dat: Reals, precision: str) -> Result:
    """From the known cases to the matrix."""
    corpd, cordd = coremt(para, dat, precision=precision)
    result = Result(control, para, dat, minv(cordd, precision=precision))
    if result.inversion.det != 0:  # the listing stops without a word, also on mere underflow (S3)
        result.matrix = gmprd(corpd, result.inversion.a, precision=precision)
    return result


@np.errstate(all="ignore")
def estimate(result: Result, precision: str, inputs: Reals, known: Reals | None = None) -> None:
    """From the matrix and the test cases to the estimates and, if their parameters are known, the errors."""
    assert result.matrix is not None
    result.inputs = inputs
    result.estimates = gmprd(result.matrix, inputs, precision=precision)
    if known is not None:
        result.known = known
        result.diff = diff = result.estimates - known
        squares = add_in_order(np.zeros(len(diff), diff.dtype), (diff * diff).T)
        result.sdv = np.sqrt(squares / diff.dtype.type(result.control.ninp))
