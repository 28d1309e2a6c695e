"""Reading tables: CSV as programs, spreadsheets and people write it."""

import csv
import datetime
import io
import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fixed_format_io import cells
from fixed_format_io.errors import InputError, counted, warn
from fixed_format_io.text import read_text

_Rows: TypeAlias = list[tuple[int, list[str]]]  # line number, cells
_DELIMITERS = ("\t", ";", ",", "|")
_UNITS = re.compile(r"[(\[].*[)\]]|[mc]m|in|k|%|(°|deg ?)?[cf]|-|[ymd/-]{6,10}|", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """A table's cells as text. A column becomes numbers or dates when it is asked for."""

    source: str
    names: list[str]
    rows: list[list[str]]
    lines: list[int]  # where each row stands in the file, from 1
    delimiter: str = ","
    decimal: str | None = None
    date_order: str | None = None
    units: dict[str, str] = field(default_factory=dict)  # by heading, from a row of units under the header

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """The heading of the first of these columns that exists; case, spaces and punctuation aside."""
        for name in names:
            found = [heading for heading in self.names if heading == name] or [
                heading for heading in self.names if key(name) and key(heading) == key(name)
            ]
            if len(found) > 1:
                raise InputError(
                    f"{self.source}: {len(found)} columns are headed {name!r}; rename all but one"
                )
            if found:
                return found[0]
        return None

    def heading(self, name: str) -> str:
        """Like `find`, for a column that must exist."""
        heading = self.find(name)
        if heading is None:
            known = ", ".join(repr(heading) for heading in self.names[:40])
            raise InputError(f"{self.source}: no column is headed {name!r}; the columns are {known}")
        return heading

    def text(self, name: str) -> list[str]:
        index = self.names.index(self.heading(name))
        return [row[index] for row in self.rows]

    def place(self, row: int, name: str) -> str:
        """For messages: the file, line and column of a cell. `row` counts from 0."""
        return f"{self.source}, line {self.lines[row]}, column {self.heading(name)!r}"

    def numbers(
        self, name: str, *, sentinels: bool = True, words: Mapping[str, float] | None = None
    ) -> NDArray[np.float64]:
        """A column, with NaN for missing marks; those include -99, -999 and -9999 if `sentinels`.

        `words` gives the values of other marks, in lower case, such as {"trace": 0}.
        """
        values = np.full(len(self), np.nan)
        for row, cell in enumerate(self.text(name)):
            value = cells.to_number(cell, self._point)
            if value is not None:
                if not (sentinels and cells.is_missing_number(value)):
                    values[row] = value
            elif words and cell.lower() in words:
                values[row] = words[cell.lower()]
            elif not cells.is_missing(cell):
                raise InputError(
                    f"{self.place(row, name)}: {cell[:40]!r} is not a number with the decimal mark "
                    f"{self._point!r}; correct it, or leave the cell empty if it is missing"
                )
        return values

    @cached_property
    def _point(self) -> str:
        if self.decimal:
            return self.decimal
        proved, doubtful = cells.decimal_marks(cell for row in self.rows for cell in row)
        if len(proved) == 1:
            return proved.pop()
        if doubtful and not proved and self.delimiter != ";":
            raise InputError(
                f"{self.source}: the comma in {doubtful!r} may mark decimals or thousands; "
                "settle it with --decimal comma or --decimal point"
            )
        return "," if self.delimiter == ";" and (doubtful or proved) else "."

    def dates(self, name: str) -> NDArray[np.datetime64]:
        """A column of days. One order of day, month and year must fit every row."""
        orders = [self.date_order] if self.date_order else list(cells.DATE_ORDERS)
        column = self.text(name)
        known = {cell: cells.date_readings(cell) for cell in set(column)}
        for row, cell in enumerate(column):
            fitting = [order for order in orders if order in known[cell]]
            if not fitting:
                why = f" in the order {' or '.join(orders)}" if known[cell] else ""
                raise InputError(
                    f"{self.place(row, name)}: {cell[:40]!r} is not a date{why}; write it like 1979-05-31"
                )
            orders = fitting
        for row, cell in enumerate(column):
            days: dict[datetime.date, str] = {known[cell][order]: order for order in reversed(orders)}
            if len(days) > 1:
                choices = " or ".join(f"--date-order {order} ({day})" for day, order in days.items())
                raise InputError(f"{self.place(row, name)}: {cell!r} is ambiguous; settle it with {choices}")
        return np.array([known[cell][orders[0]] for cell in column], dtype="datetime64[D]")


def key(name: str) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def read_table(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    date_order: str | None = None,
    header: bool = True,
) -> Table:
    """Read a table; `decimal` is "point" or "comma". Without a header the columns are "1", "2", ..."""
    return parse_table(read_text(path), str(path), decimal=decimal, date_order=date_order, header=header)


def parse_table(
    text: str,
    source: str,
    *,
    decimal: str | None = None,
    date_order: str | None = None,
    header: bool = True,
) -> Table:
    """`read_table`, for decoded text."""
    text = text.replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text, source)
    rows = _split(text, delimiter, source)
    if not rows:
        raise InputError(f"{source}: the table is empty")
    if header:
        names, rows = _under_header(rows, source)
    else:
        names = [str(number + 1) for number in range(len(rows[0][1]))]
    _square(rows, len(names), source)
    point = {"point": ".", "comma": ",", None: None}[decimal]
    return Table(source, names, [row for _, row in rows], [n for n, _ in rows], delimiter, point, date_order)


def _split(text: str, delimiter: str, source: str, *, whole: bool = True) -> _Rows:
    """The rows that hold anything, without comment lines."""
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", re.sub(r"[ \t]+", " ", text))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: _Rows = []
    line = 1
    try:
        for row in reader:
            # An apostrophe before a formula sign is the guard that format_table writes.
            row = [cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell for cell in map(str.strip, row)]
            if whole and reader.line_num > line and text.count('"') % 2:
                raise InputError(f"{source}, line {line}: a quotation mark is never closed")
            if any(row) and not re.match(r"#(?!N/?A\b)(\s*\S)", row[0]):
                rows.append((line, row))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, line {line}: this is not a table ({error})") from None
    return rows


def _delimiter(text: str, source: str) -> str:
    """The delimiter that cuts the most rows into one number of cells; blanks if none does."""
    sample = "\n".join(text[:100_000].split("\n")[:300])

    def score(delimiter: str) -> tuple[float, int]:
        rows = [row for _, row in _split(sample, delimiter, source, whole=False)]
        widths = Counter(map(len, rows)).most_common()
        width, count = max(widths, key=lambda pair: (pair[1], pair[0]), default=(1, 0))
        # Decimal commas cut every row too, but leave the header whole.
        headed = any(len(row) == width and not _is_data(row) for row in rows)
        return (count / len(rows), headed) if width > 1 else (0, 0)

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    for delimiter in _DELIMITERS:
        if scores[delimiter][0] >= max(0.3, 0.8 * max(share for share, _ in scores.values())):
            return delimiter
    rows = _split(sample, " ", source, whole=False)
    return " " if any(len(row) > 1 and _is_data(row) for _, row in rows[-3:]) else ","


def _is_data(row: list[str]) -> bool:
    return any(
        cells.to_number(cell, ".") is not None
        or cells.to_number(cell, ",") is not None
        or cells.date_readings(cell)
        for cell in row
    )


def _under_header(rows: _Rows, source: str) -> tuple[list[str], _Rows]:
    """The headings and the rows below them, past any title above and any row of units between."""
    # NIST's reference sets have pages of prose, and then a header labelled "Data:".
    labelled = [i for i, (_, row) in enumerate(rows[:300]) if row[0] == "Data:" and any(row[2:])]
    if labelled and not _is_data(rows[labelled[-1]][1]):
        line, row = rows[labelled[-1]]
        rows = [(line, row[1:]), *rows[labelled[-1] + 1 :]]
    filled = [sum(map(bool, row)) for _, row in rows[:300]]
    data = [_is_data(row) for _, row in rows[:300]]
    usual = Counter(n for n, is_data in zip(filled, data, strict=True) if is_data).most_common(1)
    least = usual[0][0] - 1 if usual else 1
    # Lines such as "Station,144530" above the header hold numbers too, but fewer cells than the table.
    first = next((i for i, n in enumerate(filled) if data[i] and n >= least and _is_body(data, filled, i)), 0)
    above = [i for i in range(first) if not data[i] and filled[i] >= min(least, 2)]
    while len(above) > 1 and all(_UNITS.fullmatch(cell) for cell in rows[above[-1]][1]):
        above.pop()
    widest = max((filled[i] for i in above), default=0)
    at = max((i for i in above if filled[i] >= min(widest, least + 1)), default=0)
    line, names = rows[at]
    if all(cells.is_missing(name) or _is_data([name]) for name in names):
        raise InputError(f"{source}, line {line}: the table has no header; add a row that names the columns")
    body = rows[at + 1 :]
    if (
        body
        and all(_UNITS.fullmatch(cell) for cell in body[0][1])
        and not all(map(cells.is_missing, body[0][1]))
    ):
        body = body[1:]
    if not body:
        raise InputError(f"{source}: the table has a header and no rows")
    while len(names) > 1 and not names[-1] and not any(any(row[len(names) - 1 :]) for _, row in body):
        names = names[:-1]
    return names, body


def _is_body(data: list[bool], filled: list[int], index: int) -> bool:
    """Whether no wider row of words, which would be the header, comes below this row."""
    return not any(not data[i] and filled[i] > filled[index] for i in range(index + 1, len(data)))


def _square(rows: _Rows, width: int, source: str) -> None:
    """Give every row `width` cells."""
    short = []
    for line, row in rows:
        if any(row[width:]):
            raise InputError(
                f"{source}, line {line}: {counted(len(row), 'cell')} under {counted(width, 'heading')}; "
                "put quotes around a cell that holds the delimiter"
            )
        if len(row) < width:
            short.append(line)
        row[:] = row[:width] + [""] * (width - len(row))
    if short:
        warn(
            f"{source}, line {short[0]}: fewer cells than the {width} headings "
            f"({counted(len(short), 'such row')}); the absent cells count as missing"
        )
