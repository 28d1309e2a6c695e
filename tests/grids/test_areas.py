import numpy as np
import pytest

from fixed_format_io import InputError
from legacy_port.grids import cell_at, cell_center
from legacy_port.smmr.published import CASE_CELLS

# Table 2's counties, in the order of its cells: the rough middle of each, from an atlas.
COUNTIES = [
    {"McPherson": (38.39, -97.65), "Marion": (38.36, -97.10)},
    {"Cloud": (39.48, -97.65), "Clay": (39.35, -97.17)},
    {"Chase": (38.30, -96.59)},
    {"Reno": (37.95, -98.09)},
    {"Edwards": (37.89, -99.31), "Kiowa": (37.56, -99.29)},
    {"Elk": (37.45, -96.24)},
    {"Sumner": (37.24, -97.48)},
    {"Grant": (36.80, -97.79)},
    {"Kiowa": (34.92, -98.98)},
    {"Ochiltree": (36.28, -100.82)},
]


def kilometres(a, b):
    (lat1, lon1), (lat2, lon2) = np.radians([a, b])
    return 6371 * np.arccos(np.sin(lat1) * np.sin(lat2) + np.cos(lat1) * np.cos(lat2) * np.cos(lon1 - lon2))


@pytest.mark.parametrize(("cell", "counties"), list(zip(CASE_CELLS, COUNTIES, strict=True)))
def test_the_case_cells_land_at_their_counties(cell, counties):
    # These counties are about 50 km across, and a cell that two share lies on their border.
    assert kilometres(cell_center("south", *cell), np.mean(list(counties.values()), axis=0)) < 30


def test_the_corners_of_figure_2():
    assert cell_center("south", 1, 1) == pytest.approx((39.8, -104.0), abs=1e-9)
    assert cell_center("north", 1, 1) == pytest.approx((48.8, -106.5), abs=1e-9)
    assert cell_center("south", 9, 29) == pytest.approx((38.394, -97.368), abs=6e-4)
    assert {type(degrees) for degrees in cell_center("south", 9, 29)} == {float}


@pytest.mark.parametrize(("area", "latitude"), [("south", 37), ("north", 46)])
def test_cells_are_20_km_at_the_true_latitude_and_map_back(area, latitude):
    row, column = cell_at(area, latitude, -100)
    centre = cell_center(area, row, column)
    for neighbour in ((row + 1, column), (row, column + 1)):
        assert kilometres(centre, cell_center(area, *neighbour)) == pytest.approx(20, abs=0.03)
    rows, columns = np.array([1, 1, 35, 35]), np.array([1, 40, 1, 40])
    places = zip(*cell_center(area, rows, columns), strict=True)
    assert [cell_at(area, *place) for place in places] == list(zip(rows, columns, strict=True))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cell_center("south", 0, 1), "row 0 is off the grid"),
        (lambda: cell_center("south", 1, 41), "column 41 is off the grid"),
        (lambda: cell_center("west", 1, 1), "no study area 'west'"),
        (lambda: cell_at("south", 38, 99), "west of Greenwich are negative"),
        (lambda: cell_at("south", 123, -99), "off the south grid"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
