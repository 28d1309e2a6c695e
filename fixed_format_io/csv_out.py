"""Writing tables as plain CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from fixed_format_io.cells import to_number


def format_table(names: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV text. Reals keep every digit, NaN and None are empty, and text can never become a formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, names))
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, str):
        text = value.replace("\r", " ")
        formula = text.lstrip().startswith(("=", "+", "-", "@")) and to_number(text, ".") is None
        return "'" + text if formula else text
    if value is None or (isinstance(value, float | np.floating) and value != value):
        return ""
    return str(value)
