"""The SMMR study's two polar stereographic grids (Figure 2, M4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fixed_format_io.errors import InputError
from legacy_port.extras import require

ROWS, COLUMNS = 35, 40
CELL_METRES = 20_000.0


@dataclass(frozen=True)
class Area:
    name: str
    true_latitude: float
    # Projected metres of the centre of cell (1, 1). Held here so that a VRT needs no pyproj.
    origin: tuple[float, float]
    latitudes: tuple[float, float]  # the data window: only observations inside it are analysed
    longitudes: tuple[float, float]

    @property
    def crs(self) -> str:
        return f"+proj=stere +lat_0=90 +lat_ts={self.true_latitude:g} +lon_0=-100 +R=6371000 +units=m"

    @property
    def geotransform(self) -> tuple[float, ...]:
        """GDAL's six numbers, which start from the outer corner of the first cell."""
        x, y = self.origin
        return x - CELL_METRES / 2, CELL_METRES, 0.0, y + CELL_METRES / 2, 0.0, -CELL_METRES

    def position(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[Any, Any]:
        """Row and column, with their fractions; a cell's centre is a whole number, from 1."""
        x, y = require("pyproj").Proj(self.crs)(longitude, latitude)
        return 1 + (self.origin[1] - y) / CELL_METRES, 1 + (x - self.origin[0]) / CELL_METRES

    def in_window(self, latitude: NDArray[np.float64], longitude: NDArray[np.float64]) -> NDArray[np.bool_]:
        (south, north), (west, east) = self.latitudes, self.longitudes
        longitude = np.where(longitude > 180, longitude - 360, longitude)
        return (south <= latitude) & (latitude <= north) & (west <= longitude) & (longitude <= east)


AREAS = {
    "south": Area(
        "south", 37.0, (-333467.188998, -4768802.977428), (33.0, 41.0), (-105.0, -94.0)
    ),  # 39.8, -104.0
    "north": Area(
        "north", 46.0, (-466092.219134, -4090838.905253), (42.0, 50.0), (-107.5, -95.0)
    ),  # 48.8, -106.5
}


def area_named(name: str) -> Area:
    if name not in AREAS:
        raise InputError(f"there is no study area {name!r}; the areas are 'south' and 'north'")
    return AREAS[name]


def check_cell(row: ArrayLike, column: ArrayLike, rows: int = ROWS, columns: int = COLUMNS) -> None:
    for what, given, last in (("row", row, rows), ("column", column, columns)):
        numbers = np.asarray(given)
        outside = ~((numbers >= 1) & (numbers <= last))
        if outside.any():
            raise InputError(f"{what} {numbers[outside][0]} is off the grid; {what}s run from 1 to {last}")


def cell_center(area: str, row: ArrayLike, column: ArrayLike) -> tuple[Any, Any]:
    """Latitude and longitude, in degrees north and east, of cells counted from 1 at the north-west."""
    grid = area_named(area)
    check_cell(row, column)
    rows, columns = np.broadcast_arrays(np.asarray(row, float), np.asarray(column, float))
    x, y = grid.origin[0] + (columns - 1) * CELL_METRES, grid.origin[1] - (rows - 1) * CELL_METRES
    longitude, latitude = require("pyproj").Proj(grid.crs)(x, y, inverse=True)
    return latitude, longitude


def cell_at(area: str, latitude: float, longitude: float) -> tuple[int, int]:
    """Row and column, from 1, of the cell that holds a place."""
    row, column = area_named(area).position(latitude, longitude)
    if not (0.5 <= row < ROWS + 0.5 and 0.5 <= column < COLUMNS + 0.5):
        hint = "; longitudes west of Greenwich are negative" if 0 < longitude < 180 else ""
        hint = hint or f"; try --area {'north' if area == 'south' else 'south'}"
        raise InputError(f"latitude {latitude:g}, longitude {longitude:g} is off the {area} grid{hint}")
    return int(row + 0.5), int(column + 0.5)
