import numpy as np
import pytest

from fixed_format_io import InputError
from legacy_port.smmr import barnes, cell_center


def mean_by_weight(target, places, values, square_km):
    weights = np.exp(-400 * ((places - target) ** 2).sum(axis=1) / square_km)
    return weights @ values / weights.sum()


@pytest.mark.parametrize("area", ["south", "north"])
def test_both_passes_against_the_plain_sums(area):
    random = np.random.RandomState(2)
    places, values = random.uniform(1, 35, (400, 2)), random.uniform(200, 280, 400)
    latitude, longitude = cell_center(area, *places.T)
    one, two = (barnes(latitude, longitude, values, 40, area=area, gamma=gamma) for gamma in (None, 0.3))
    missed = values - [mean_by_weight(place, places, values, 1600) for place in places]
    for cell in random.randint(3, 33, (30, 2)):
        first = mean_by_weight(cell, places, values, 1600)
        assert one[tuple(cell - 1)] == pytest.approx(first)
        assert two[tuple(cell - 1)] == pytest.approx(first + mean_by_weight(cell, places, missed, 480))


def test_one_observation_reaches_two_shape_lengths_in_each_band():
    latitude, longitude = cell_center("south", [10, 30], [10, 30])
    field = barnes(latitude, longitude, [[7, np.nan], [1, 2]], 25)
    rows, columns = np.indices((35, 40)) + 1
    np.testing.assert_allclose(field[0], np.where(20 * np.hypot(rows - 10, columns - 10) <= 50, 7, np.nan))
    assert (field[1, 9, 9], field[1, 29, 29]) == (1, 2)


def test_only_the_data_window_counts():
    assert barnes([40.99, 41.01], [-100, -100], [1, 9], 200)[0, 17] == pytest.approx(1)
    assert barnes([40.0], [260.0], [3], 200)[0, 17] == pytest.approx(3)
    assert np.isnan(barnes([41.01], [-100], [9], 200)).all()


@pytest.mark.parametrize(("values", "shape"), [([1, 2], 30), ([1], 0), ([1], np.nan)])
def test_refusals(values, shape):
    with pytest.raises(InputError):
        barnes([38], [-99], values, shape)
