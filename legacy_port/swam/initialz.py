"""SUBROUTINE INITIALZ, lines 480-523."""

import datetime

import numpy as np

from fixed_format_io import Format
from legacy_port.swam.block import Block
from legacy_port.swam.formats import CLOCK

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()


def commence(now: datetime.datetime) -> str:
    """ENTRY COMMENCE, lines 493-507: the report's line with the time and date.

    The listing also seeds its generator here, from the clock; the port's seed is a setting (W21).
    """
    ddmmmyy = [f"{now.day:02} ", _MONTHS[now.month - 1], f" {now.year % 100:02}"]
    return Format(CLOCK).write([*hhmmss(now), *ddmmmyy])


def hhmmss(now: datetime.datetime) -> list[str]:
    """The vendor's TIME: three words of three characters."""
    return [f"{now.hour:02}:", f"{now.minute:02}:", f"{now.second:02} "]


def dawn(cells: Block) -> None:
    """ENTRY DAWN, lines 511-520: both layers start at field capacity, with no standing water."""
    cells.sw = np.zeros_like(cells.sffc)
    cells.day = 0
    cells.sfwc = cells.sffc.copy()
    cells.rtwc = cells.rtfc.copy()
    cells.ran_off, cells.met_w2, cells.met_w3 = np.zeros((3, len(cells.sw)), bool)
