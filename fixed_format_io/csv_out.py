"""Writing tables as plain CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fixed_format_io.cells import to_number

_ROWS_AT_ONCE = 1 << 14


def format_table(names: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV text. Reals keep every digit, NaN and None are empty, and text can never become a formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, names))
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()


def format_columns(columns: Mapping[str, ArrayLike], *, header: bool = True) -> Iterator[str]:
    """`format_table` for arrays that broadcast to one shape, a row for each element, in pieces."""
    arrays = np.broadcast_arrays(*map(np.asarray, columns.values()))
    if header:
        yield format_table(list(columns), [])
    for start in range(0, arrays[0].size, _ROWS_AT_ONCE):
        cells = []
        for array in arrays:
            part = array.flat[start : start + _ROWS_AT_ONCE]
            if part.dtype == np.float64:
                cells.append([repr(value) if value == value else "" for value in part.tolist()])
            else:
                distinct, where = np.unique(part, return_inverse=True)
                texts = [_quoted(_cell(value)) for value in distinct]
                cells.append([texts[index] for index in where.tolist()])
        yield "".join((",".join(row) or '""') + "\n" for row in zip(*cells, strict=True))


def _cell(value: object) -> str:
    if isinstance(value, str):
        text = value.replace("\r", " ")
        formula = text.lstrip().startswith(("=", "+", "-", "@")) and to_number(text, ".") is None
        return "'" + text if formula else text
    if value is None or (isinstance(value, float | np.floating) and value != value):
        return ""
    return str(value)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\n') else text
