"""A user's own grid of one band, such as elevations or backscatter, from the formats that it comes in."""

import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fixed_format_io import limits
from fixed_format_io.errors import InputError
from fixed_format_io.tables import parse_table
from fixed_format_io.text import read_text, split_lines
from legacy_port.extras import require
from legacy_port.swam.maps import is_record_file, read_map

_ASCII_HEADER = "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value".split()


def read_image(path: Path, *, decimal: str | None = None) -> NDArray[np.float64]:
    """(row, column) with NaN for no data, from .npy, GeoTIFF, an ESRI ASCII grid, a table or a SWAM map."""
    suffix = path.suffix.lower()
    if suffix == ".npy":
        values = _npy(path)
    elif suffix in (".tif", ".tiff"):
        values = _geotiff(path)
    elif is_record_file(path):
        values = read_map(path)[0].astype(np.float64)
    elif (text := read_text(path)).lstrip()[:5].lower() in _ASCII_HEADER:
        values = _ascii_grid(text, str(path))
    else:
        table = parse_table(text, str(path), decimal=decimal, header=False)
        values = np.column_stack([table.numbers(name) for name in table.names])
    if values.ndim == 3 and len(values) == 1:
        values = values[0]
    if values.ndim != 2 or not values.size:
        raise InputError(f"{path}: one band of rows and columns is needed, not the shape {values.shape}")
    return values


def _npy(path: Path) -> NDArray[np.float64]:
    try:
        values = np.lib.format.open_memmap(path, "r")
    except (ValueError, EOFError):
        raise InputError(f"{path}: this is not a whole .npy file of numbers") from None
    if values.dtype.kind not in "iuf":
        raise InputError(f"{path}: it holds {values.dtype}, where real numbers are needed")
    limits.check(values.size, limits.GRID_CELLS, f"{path}: the number of cells")
    return np.array(values, np.float64)


def _geotiff(path: Path) -> NDArray[np.float64]:
    rasterio = require("rasterio")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver="GTiff") as file:
                cells = file.count * file.height * file.width
                limits.check(cells, limits.GRID_CELLS, f"{path}: the number of cells")
                values = file.read(masked=True).astype(np.float64).filled(np.nan)
                return np.asarray(values * file.scales[0] + file.offsets[0])
    except rasterio.errors.RasterioError:
        raise InputError(f"{path}: this is not a whole GeoTIFF") from None


def _ascii_grid(text: str, name: str) -> NDArray[np.float64]:
    header: dict[str, float] = {}
    values: list[float] = []
    for number, line in enumerate(split_lines(text), 1):
        words = line.replace(",", ".").split()
        try:
            if len(words) == 2 and words[0].lower() in _ASCII_HEADER:
                header[words[0].lower()] = float(words[1])
            else:
                values += map(float, words)
        except ValueError as error:
            raise InputError(
                f"{name}, line {number}: {str(error).rpartition(': ')[2][:40]} is not a number"
            ) from None
    rows, columns = header.get("nrows", 0.0), header.get("ncols", 0.0)
    if not (rows.is_integer() and columns.is_integer() and rows > 0 and rows * columns == len(values)):
        raise InputError(
            f"{name}: NROWS is {rows:g} and NCOLS {columns:g}, but {len(values):,} values follow"
        )
    grid = np.array(values).reshape(int(rows), int(columns))
    return np.where(grid == header.get("nodata_value", np.nan), np.nan, grid)
