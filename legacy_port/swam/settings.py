"""Every PARAMETER and DATA value of the listing, under its own name, and what each may be."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from fixed_format_io.errors import InputError, counted
from legacy_port.swam import data

DEFAULT_SEED = 1983
RAIN_CELL = 30  # map cells along each side of a rain cell
MOST_DAYS = 3660
MOST_IN_TABLE = 50  # crops, fields, stages, soils or densities
_BIG = 2**31 - 1
_DAY = (-9999, 99999)


class Rule(NamedTuple):
    """What one setting is. Each size is a number, or the name of the listing's PARAMETER for it."""

    kind: Literal["integer", "real", "logical"]
    bounds: tuple[float, float]
    about: str
    sizes: tuple[str | int, ...]


def _setting(default: Any, bounds: tuple[float, float], about: str, *sizes: str | int) -> Any:
    first = default
    while isinstance(first, tuple):
        first = first[0]
    kind: Any = {int: "integer", float: "real", bool: "logical"}[type(first)]
    return field(default=default, metadata={"rule": Rule(kind, bounds, about, sizes)})


@dataclass(frozen=True)
class Settings:
    """The settings of a run. The defaults are the listing's, with sizes left for the files to decide."""

    irow1: int = _setting(1, (1, _BIG), "first row to process")
    irow2: int = _setting(0, (0, _BIG), "last row; 0 = the map's last (1077 in the listing)")
    icol1: int = _setting(1, (1, _BIG), "first column to process")
    icol2: int = _setting(0, (0, _BIG), "last column; 0 = NCOL")
    ncol: int = _setting(0, (0, _BIG), "cells in an input row; 0 = from the files (1245 for bare words)")
    iotcol: int = _setting(0, (0, _BIG), "cells in an output row, from column 1; 0 = NCOL")
    nrcol: int = _setting(0, (0, _BIG), "rain cells in a row; 0 = NCOL/30, rounded up (42 in the listing)")

    strtdate: int = _setting(138, _DAY, "first day, as day of the year")
    stopdate: int = _setting(160, _DAY, "last day")
    pausdate: Sequence[int] = _setting(data.PAUSDATE, _DAY, "days whose maps are saved", "npause")
    raindate: Sequence[int] = _setting(data.RAINDATE, _DAY, "days of the rain file's values", "nday")
    allints: Sequence[float] = _setting(
        data.ALLINTS, (0.01, 1e3), "rain intensity on those days, cm/h", "nday"
    )
    eto: Sequence[float] = _setting(
        data.ETO, (0, 100), "potential evaporation on each day from STRTDATE, cm", "nsday"
    )

    resfeet: float = _setting(328.08, (1e-3, 1e9), "side of a cell, in the elevations' unit (feet)")
    water: int = _setting(10, (-_BIG, _BIG), "category given to a flooded cell")
    firstcrop: int = _setting(60, (51, 150), "ASSUMED (W15): lowest crop code; 51 is the other reading")
    cropcode: Sequence[int] = _setting(
        data.CROPCODE,
        (1, MOST_IN_TABLE),
        "crop of each NFIELD codes: 1 alfalfa, 2 soybeans, 3 wheat and oats, 4 corn, 5 sorghum, 6 pasture",
        10,
    )
    pdates: Sequence[Sequence[int]] = _setting(
        data.PDATES,
        _DAY,
        "planting day by crop and field; crops 2 and 5 are ASSUMED (W17)",
        "ncrop",
        "nfield",
    )
    stageday: Sequence[Sequence[int]] = _setting(
        data.STAGEDAY,
        _DAY,
        "days from planting to the end of each stage; ASSUMED (W16): first and last stage are bare",
        "ncrop",
        "nstg",
    )
    keqconst: Sequence[Sequence[Sequence[float]]] = _setting(
        data.KEQCONST,
        (-1e3, 1e3),
        "crop coefficient by crop and stage: 1 slope per day since planting, 2 intercept",
        "ncrop",
        "nstg",
        2,
    )

    percents: Sequence[Sequence[int]] = _setting(
        data.PERCENTS,
        (0, 100),
        "% of each soil at each bulk density; soil 8 is ASSUMED (W19)",
        "nsoil",
        "nbd",
    )
    sfbulk: Sequence[float] = _setting(data.SFBULK, (0.01, 2.6), "bulk densities at 0-5 cm, g/cm3", "nbd")
    rtbulk: Sequence[float] = _setting(data.RTBULK, (0.01, 2.6), "bulk densities at 5-100 cm, g/cm3", "nbd")
    b: Sequence[float] = _setting(data.B, (1, 100), "Clapp and Hornberger's exponent, by soil", "nsoil")
    fsuction: Sequence[float] = _setting(data.FSUCTION, (0, 1e4), "suction for infiltration, cm", "nsoil")
    ssuction: Sequence[float] = _setting(data.SSUCTION, (0.1, 333), "suction at saturation, cm", "nsoil")
    shydcond: Sequence[float] = _setting(data.SHYDCOND, (0, 1e4), "conductivity at saturation, cm/h", "nsoil")

    seed: int = _setting(DEFAULT_SEED, (1, _BIG - 1), "ASSUMED (W21): the listing seeds from the clock")
    noise_sd: float = _setting(6.0, (0, 1e3), "noise on saved moisture, % of field capacity; 0 = none")
    repair_w1: bool = _setting(False, (0, 1), "bare soil does not inherit the last crop's canopy")
    repair_w2: bool = _setting(False, (0, 1), "runoff stops when the standing water is gone")
    repair_w5: bool = _setting(False, (0, 1), "the evaporation polynomial is fed millimetres")

    def __post_init__(self) -> None:
        sizes: dict[str | int, int] = {}
        for name, rule in rules().items():
            object.__setattr__(self, name, _checked(name.upper(), getattr(self, name), rule, sizes))
        self._check_days()
        for first, last in (("irow1", "irow2"), ("icol1", "icol2")):
            if 0 < getattr(self, last) < getattr(self, first):
                raise InputError(f"{self._show(last)} comes before {self._show(first)}")
        for soil, row in enumerate(self.percents, 1):
            if sum(row) != 100:
                raise InputError(f"PERCENTS({soil},:) sums to {sum(row)}; each soil's must sum to 100")
        if max(self.cropcode) > len(self.pdates):
            raise InputError(f"CROPCODE names crop {max(self.cropcode)}, but NCROP is {len(self.pdates)}")

    @property
    def dates(self) -> range:
        return range(self.strtdate, self.stopdate + 1)

    def sized(self, rows: int, columns: int) -> "Settings":
        """These settings for maps of this size, with each 0 filled in."""
        if self.ncol not in (0, columns):
            raise InputError(
                f"{self._show('ncol')}, but the maps have {counted(columns, 'column')}; leave it out"
            )
        for name in ("irow1", "irow2", "icol1", "icol2", "iotcol"):
            size, noun = (rows, "row") if "row" in name else (columns, "column")
            if getattr(self, name) > size:
                raise InputError(f"{self._show(name)}, but the maps have only {counted(size, noun)}")
        across = -(-columns // RAIN_CELL)
        if 0 < self.nrcol < across:
            raise InputError(f"{self._show('nrcol')}, but {columns:,} columns need {across} rain cells")
        return replace(
            self,
            irow2=self.irow2 or rows,
            icol2=self.icol2 or columns,
            ncol=columns,
            iotcol=self.iotcol or columns,
            nrcol=self.nrcol or across,
        )

    def _check_days(self) -> None:
        period = f"STRTDATE = {self.strtdate} to STOPDATE = {self.stopdate}"
        if not self.dates:
            raise InputError(f"the period, {period}, has no days")
        if len(self.eto) < len(self.dates):
            raise InputError(
                f"ETO has {counted(len(self.eto), 'value')}, but {period} is {len(self.dates)} days; "
                "give a value for each day"
            )
        for date in self.pausdate:
            if date not in self.dates:
                raise InputError(f"PAUSDATE holds day {date}, outside {period}; list the days to save")
        for name in ("pausdate", "raindate"):
            dates = sorted(getattr(self, name))
            if twice := [date for date, following in pairwise(dates) if date == following]:
                raise InputError(f"{name.upper()} holds day {twice[0]} twice; list each day once")

    def _show(self, name: str) -> str:
        return f"{name.upper()} = {getattr(self, name)}"


def rules() -> dict[str, Rule]:
    return {each.name: each.metadata["rule"] for each in fields(Settings)}


def size_bounds(size: str) -> tuple[int, int]:
    """The least and the most that NPAUSE, NSOIL and the like may be."""
    return 0 if size == "nday" else 1, MOST_DAYS if size in ("npause", "nday", "nsday") else MOST_IN_TABLE


def _checked(name: str, value: Any, rule: Rule, sizes: dict[str | int, int]) -> Any:
    """A value as plain numbers in tuples. `sizes` holds the lengths that earlier settings have fixed."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    if array.ndim != len(rule.sizes):
        raise InputError(f"{name} must have {counted(len(rule.sizes), 'dimension')}, not {array.ndim}")
    if array.size and array.dtype.kind not in {"integer": "iu", "real": "iuf", "logical": "b"}[rule.kind]:
        raise InputError(f"{name} must be of type {rule.kind}, not {str(value)[:40]!r}")
    for size, length in zip(rule.sizes, array.shape, strict=True):
        wanted = size if isinstance(size, int) else sizes.setdefault(size, length)
        least, most = (size, size) if isinstance(size, int) else size_bounds(size)
        if length != wanted:
            raise InputError(
                f"{name} has a length of {length} where {wanted} is needed ({str(size).upper()})"
            )
        if not least <= length <= most:
            raise InputError(f"{name} has a length of {length}; it must be {least} to {most:,}")
    low, high = rule.bounds
    inside = (array >= low) & (array <= high)
    if not inside.all():
        index = tuple(np.argwhere(~inside)[0])
        element = f"({','.join(str(i + 1) for i in index)})" if index else ""
        raise InputError(f"{name}{element} is {array[index]}; it must be from {low:.10g} to {high:.10g}")
    return _frozen((array.astype(float) if rule.kind == "real" else array).tolist())


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
