"""numpy's .npy files, with errors that a user can act on."""

import tokenize
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fixed_format_io import limits
from fixed_format_io.errors import InputError


def open_npy(path: Path) -> NDArray[Any]:
    """An array of real numbers, mapped and not yet read."""
    try:
        mapped: NDArray[Any] = np.lib.format.open_memmap(path, "r")  # type: ignore[no-untyped-call,unused-ignore]
    except (ValueError, OverflowError, TypeError, SyntaxError, EOFError, tokenize.TokenError):
        raise InputError(f"{path} is not a .npy file of numbers, or it is cut short") from None
    if mapped.dtype.kind not in "biuf":
        raise InputError(f"{path} holds {mapped.dtype}, where real numbers are needed")
    limits.check(mapped.size, limits.GRID_CELLS, f"{path}: the number of values")
    return mapped


def write_npy(values: NDArray[Any], file: BinaryIO) -> None:
    # np.save would hide a full disk behind a count of items.
    values = np.ascontiguousarray(values)
    np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(values))
    file.write(values.reshape(-1).view(np.uint8).data)
