"""The WRITE statements of SPIM, INDATA and MINV."""

import functools

from fixed_format_io import Format
from legacy_port.reals import Reals
from legacy_port.spim import formats
from legacy_port.spim.layout import Control
from legacy_port.spim.result import Result

_MATRIX_HEADING = formats.MATRIX_HEADING.write()


def printout(result: Result) -> str:
    parts = [
        _heading(result.control),
        _case_by_case((formats.DAT, result.dat), (formats.PARA, result.para)),
    ]
    if result.inversion.singular:
        parts.append(formats.SINGULAR.write())
    if result.matrix is not None:
        parts += [_MATRIX_HEADING, formats.MATRIX_ROW.write_many(result.matrix)]
    parts.append(
        _case_by_case(
            (formats.INPUT_DATA, result.inputs),
            (formats.OUTPUT_PARA, result.estimates),
            (formats.KNOWN_PARA, result.known),
            (formats.DIFF, result.diff),
        )
    )
    if result.sdv is not None:
        parts.append(formats.SDV.write_many(result.sdv[None]))
    return "".join(parts)


@functools.lru_cache(maxsize=64)
def _heading(control: Control) -> str:
    return formats.CONTROL.write(control.values()) + formats.CASES_HEADING.write()


def _case_by_case(*writes: tuple[Format, Reals | None]) -> str:
    """A loop over the cases with these WRITEs in its body."""
    texts = [form.write_each(values.T) for form, values in writes if values is not None]
    return "".join(map("".join, zip(*texts, strict=True)))
