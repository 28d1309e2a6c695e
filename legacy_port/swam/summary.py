"""What a run gives besides its maps: the histograms, the report, and the faults that it met."""

import datetime

import numpy as np

from fixed_format_io import Format
from fixed_format_io.errors import counted, warn
from legacy_port.reals import real_type
from legacy_port.swam import formats
from legacy_port.swam.celldata import Rows
from legacy_port.swam.initialz import commence, hhmmss
from legacy_port.swam.otpthist import otpthist
from legacy_port.swam.settings import Settings
from legacy_port.swam.updthist import Histogram


class Summary:
    """Counts over the cells of a run. Those of a fault are the same whether or not it is repaired."""

    def __init__(self, settings: Settings, precision: str) -> None:
        self.settings, self.precision = settings, precision
        self.mfchist = [Histogram(0, 250) for _ in settings.pausdate]
        self.icathist = [Histogram(0, 25) for _ in settings.pausdate]
        self.farm_cells = 0
        self.w1 = 0  # bare cells that follow a crop which ends the period as a canopy
        self.w2 = 0  # cells where runoff exceeded the standing water
        self.w3 = 0  # cells where rain fell on a surface that rounding had left above its porosity
        self._odd_codes, self._first_odd_code = 0, ""

    def add(self, other: "Summary") -> None:
        """Take in the counts of the rows that come next."""
        for mine, theirs in zip(self.mfchist + self.icathist, other.mfchist + other.icathist, strict=True):
            mine.add(theirs)
        self.farm_cells += other.farm_cells
        self.w1 += other.w1
        self.w2 += other.w2
        self.w3 += other.w3
        self._odd_codes += other._odd_codes
        self._first_odd_code = self._first_odd_code or other._first_odd_code

    def note_odd_codes(self, rows: Rows, name: str) -> None:
        """The listing passes any category outside 0 to 255 through, but it is hardly meant."""
        catgs = rows.catgs[:, self.settings.icol1 - 1 : self.settings.icol2]
        if catgs.min() < 0 or catgs.max() > 255:
            odd = np.argwhere((catgs < 0) | (catgs > 255))
            row, column = odd[0]
            self._odd_codes = len(odd)
            self._first_odd_code = (
                f"{name}, row {rows.first + row}, column {self.settings.icol1 + column}: "
                f"the category code {catgs[row, column]}"
            )

    def report(self, started: datetime.datetime, finished: datetime.datetime | None = None) -> str:
        """Unit 13: lines 85-89 and 253-263."""
        settings, real = self.settings, real_type(self.precision)
        title = Format(formats.HISTOGRAM_TITLE)
        parts = [
            Format(formats.HEADING).write([settings.irow1, settings.irow2, settings.icol1, settings.icol2]),
            commence(started),
        ]
        for date, mfchist, icathist in zip(settings.pausdate, self.mfchist, self.icathist, strict=True):
            parts += [title.write(["MFC     ", date]), otpthist(mfchist, real)]
            parts += [title.write(["CATEGORY", date]), otpthist(icathist, real)]
        parts += [
            Format(formats.COMPLETED).write(hhmmss(finished or started)),
            Format(formats.ALL_DONE).write([]),
        ]
        return "".join(parts)

    def warn(self) -> None:
        """Issue an InputWarning for each thing that the original would have kept quiet."""
        settings = self.settings
        if self._odd_codes:
            warn(
                f"{self._first_odd_code} is outside 0 to 255 ({counted(self._odd_codes, 'such cell')}); "
                "as in the listing, it counts as not agricultural"
            )
        if settings.iotcol < settings.icol2:
            warn(
                f"the maps end at column IOTCOL = {settings.iotcol}, short of ICOL2 = {settings.icol2}; "
                "as in the listing, they start at column 1, not at ICOL1"
            )
        if self.w1 and not settings.repair_w1:
            warn(
                f"W1: {counted(self.w1, 'bare-soil cell')} transpired like the crop that came before, "
                "as in the listing; --repair W1 keeps them bare"
            )
        if self.w2 and not settings.repair_w2:
            warn(
                f"W2: in {counted(self.w2, 'steep cell')} more water ran off than stood there, "
                "as in the listing; --repair W2 stops the runoff when none is left"
            )
