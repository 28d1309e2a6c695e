import numpy as np
import pytest

from fixed_format_io import InputError, InputWarning
from legacy_port.smmr import api, phi, season_of
from tests.smmr import by_hand

DAYS = np.arange("1979-01-31", "1979-02-06", dtype="datetime64[D]")


@pytest.mark.parametrize("point", [(130, 295.0, 241.0, 263.0), (1, 270, 255, 252)])
def test_all_54_indices(point):
    given = dict(zip(("day", "t", "th", "tv"), point, strict=True))
    np.testing.assert_allclose([phi(n, **given) for n in range(1, 55)], by_hand.indices(*point), rtol=1e-12)


@pytest.mark.filterwarnings("ignore:t holds 0")
def test_an_index_needs_only_its_own_arguments_and_takes_arrays():
    assert phi(7, th=240, tv=260) == 20 and isinstance(phi(1, day=32), float)
    assert phi(7, th=np.uint8([250]), tv=np.uint8([240])) == -10
    assert phi(2, t=280, th=[[1], [2]]).tolist() == [[280], [280]]
    np.testing.assert_array_equal(
        phi(5, t=np.ma.masked_equal([300, 0, -1], -1), th=150), [0.5, np.nan, np.nan]
    )
    for number, message in ((0, "no index 0"), (55, "no index 55"), (8, "needs t")):
        with pytest.raises(InputError, match=message):
            phi(number, th=240, tv=260)


@pytest.mark.parametrize(("year", "last"), [(1979, 60), (1980, 61)])
def test_five_seasons_of_61_days_and_the_rest(year, last):
    seasons = season_of(np.arange(f"{year}", f"{year + 1}", dtype="datetime64[D]"))
    assert seasons.tolist() == np.repeat(range(1, 7), [61] * 5 + [last]).tolist()


def test_the_snow_rule_worked_by_hand():
    # k is 0.92 on 1 February, and 0.91985 and 0.91974 three and four days later.
    found = api(DAYS, [7, 10, 4, 5, 1, 0], [0, 0, 30, 10, 0, 0])
    second = 46 + 7.78037
    melted = 0.91985 * second + 7.78037
    assert found == pytest.approx([50, second, second, second, melted, 0.91974 * melted], rel=1e-5)


def test_k_is_070_on_1_august():
    assert api(["1979-07-31", "1979-08-01"], [0, 0])[1] == pytest.approx(35, abs=0.002)


def test_a_grid_is_each_of_its_cells_by_hand():
    random = np.random.RandomState(6)
    days = np.arange("1979-11", "1981-02", dtype="datetime64[D]")
    rain = random.exponential(9, (len(days), 2, 3)) * (random.random_sample((len(days), 2, 3)) < 0.3)
    snow = 1.0 * (random.random_sample(rain.shape) < 0.3)
    before = rain.copy()
    found = api(days, rain, snow)
    assert (rain == before).all()
    for row, column in np.ndindex(2, 3):
        expected = by_hand.api(days.tolist(), rain[:, row, column], snow[:, row, column])
        np.testing.assert_allclose(found[:, row, column], expected, rtol=1e-12)


def test_missing_values_count_as_none_and_are_reported():
    rain = np.ma.masked_equal([[0, -1], [3, -1], [-1, -1], [0, -1], [2, -1], [0, -1]], -1)
    with pytest.warns(InputWarning, match=r"missing on 6 days of 6 \(7 of 12 values\), first on 1979-01-31"):
        found = api(DAYS, rain)
    assert found[:, 0].tolist() == api(DAYS, [0, 3, 0, 0, 2, 0]).tolist()
    assert np.isnan(found[:, 1]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((DAYS[[0, 2]], [0, 0]), "1979-02-02 follows 1979-01-31"),
        ((DAYS[[0, 0]], [0, 0]), "give every day once"),
        ((DAYS, [0, 0]), "6 dates for 2 days"),
        ((DAYS[:2], [0, -9999]), "precipitation on 1979-02-01 is -9999"),
        ((DAYS[:2], [0, 0], [0]), "snow depth has the shape"),
        (([1, 2], [0, 0]), "not numbers"),
        ((["31.1.79"], [0]), "must be written like"),
        ((["1979-01-31", "NaT"], [0, 0]), "date number 2 is missing"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        api(*arguments)
