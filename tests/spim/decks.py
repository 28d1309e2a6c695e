"""Decks for the tests."""

import warnings

from legacy_port.examples import FOLDER
from legacy_port.spim import spim

GOLDEN = FOLDER / "spim"
DECKS = sorted(path.stem for path in GOLDEN.glob("*.deck"))


def deck_of(dat, para, title="TEST"):
    """A matrix-only deck; `dat` and `para` have a row for each case."""
    cards = [title, f"{len(dat):5}{len(para[0]):5}{len(dat[0]):5} F    0 F", ""]
    for case in zip(dat, para, strict=True):
        cards += ["".join(f"{v:>8}" if isinstance(v, str) else f"{v:8.3f}" for v in row) for row in case]
    return "\n".join(cards) + "\n"


def run(deck, **options):
    """The result, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = spim(deck, **options)
    return result, [str(warning.message) for warning in caught]
