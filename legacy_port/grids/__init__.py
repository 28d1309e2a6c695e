"""Map files of every system, and the SMMR study's two grids. See docs/grids.md."""

from legacy_port.grids.areas import cell_at, cell_center
from legacy_port.grids.files import read_grid, write_grid
from legacy_port.grids.raster import Raster

__all__ = ["Raster", "cell_at", "cell_center", "read_grid", "write_grid"]
