import numpy as np
import pytest
from scipy import stats

from fixed_format_io.errors import InputError, InputWarning
from legacy_port import radar
from legacy_port.radar import imaging
from legacy_port.radar.geometry import Swath, facets
from legacy_port.swam import Settings
from tests.radar.scenes import BUILDINGS, FULL_WIDTH, PASTURE, TREES, WATER, line_of_sight, overpass, watts

steep = pytest.mark.filterwarnings("ignore:the local incidence angle")
PLACES = np.arange(FULL_WIDTH) + 0.5


def test_r5_the_orbit_sees_the_edges_at_7_and_17_degrees():
    swath = Swath(7, 17, 1240, 100)
    assert line_of_sight(swath, [0, 1240])[1] == pytest.approx([7, 17], abs=1e-9)
    slant, theta = line_of_sight(swath, PLACES)
    assert swath.theta(PLACES) == pytest.approx(theta, abs=1e-9)
    assert swath.slant(PLACES) == pytest.approx(slant, abs=1e-6)
    # A flat earth gives 124 km / (tan 17 - tan 7) = 678 km; the curve itself supplies 1.1 of the 10 degrees.
    assert swath.height == pytest.approx(678e3 * 10 / (10 - 1.115), rel=0.01)


def test_a_flat_scene_without_fading_is_eq_1_and_gives_table_4_back():
    image = overpass(np.full((2, FULL_WIDTH), 271.3))
    slant, theta = line_of_sight(image.swath, PLACES)
    db = radar.sigma0("pasture", theta, 100)
    np.testing.assert_allclose(image.power(), [watts(db, 1e4, slant)] * 2, rtol=1e-6)
    assert image.sigma0_db()[0] == pytest.approx(db, abs=1e-9)
    assert image.error()[0] == pytest.approx(100 - radar.classify(db, theta), abs=1e-7)
    assert image.estimate(1000)[0, :1240:10] == pytest.approx(
        image.estimate()[0, :1240].reshape(-1, 10).mean(1), abs=0.01
    )


@pytest.mark.filterwarnings("ignore:R6")
def test_each_code_scatters_as_its_target_with_its_row_direction():
    targets = {
        **{10: "water", 20: "roads", 30: "trees", 40: "buildings", 50: "residential", 60: "wheat"},
        **{
            70: "sorghum parallel",
            89: "sorghum perpendicular",
            99: "corn parallel",
            100: "corn perpendicular",
        },
        **{110: "oats", 120: "soybeans parallel", 130: "soybeans perpendicular", 140: "alfalfa"},
        **{150: "pasture", 200: "medium bare", 210: "smooth bare", 220: "rough bare"},
    }
    for repair in (False, True):
        image = overpass(np.zeros((len(targets), 50)), np.array([*targets])[:, None], 70, repair_r6=repair)
        wanted = [radar.sigma0(name, image.theta(), 70, repair_r6=repair) for name in targets.values()]
        np.testing.assert_allclose(image.sigma0_db(), wanted, atol=1e-9)


def test_a_flooded_field_scatters_as_water_and_still_counts_as_farmland():
    image = overpass(np.zeros((4, 20)), [[WATER], [WATER], [PASTURE], [TREES]], [[170], [0], [90], [90]])
    assert (image.power()[0] == image.power()[1]).all()
    assert image.dependent[:, 0].tolist() == [True, False, True, False]


@pytest.mark.parametrize(("east", "north"), [(3, 0), (-3, 0), (20, 0), (0, 10)])
def test_the_local_angle_and_area_of_a_tilted_plane(east, north):
    swath = Swath(7, 17, FULL_WIDTH, 100)
    rise = (PLACES[None] - 622.5) * 100 * np.tan(np.radians(east))
    cells = facets(swath, rise, np.full(rise.shape, np.tan(np.radians(north))))
    level = line_of_sight(swath, 622.5)[1]
    wanted = np.degrees(np.arccos(np.cos(np.radians(level - east)) * np.cos(np.radians(north))))
    assert cells.theta[0, 622] == pytest.approx(wanted)
    assert cells.area[0, 622] == pytest.approx(1e4 / np.cos(np.radians(east + north)))


def test_a_slope_along_the_track_reaches_the_image():
    image = overpass(np.array([[20.0], [0], [-20]]) + np.zeros(FULL_WIDTH))
    tilt = np.arctan(0.2)
    theta = np.degrees(np.arccos(np.cos(np.radians(image.theta())) * np.cos(tilt)))
    wanted = radar.sigma0("pasture", theta, 100) - 10 * np.log10(np.cos(tilt))
    assert image.sigma0_db()[1] == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("slope", [4, -4])
def test_foreshortening_brightens_a_slope_that_faces_the_radar(slope):
    """Buildings scatter alike at every angle, which leaves the ratio of the two sines."""
    rise = np.clip(PLACES[None] - 622.5, -20, 20) * 100 * np.tan(np.radians(slope))
    image = overpass(rise, BUILDINGS)
    theta = image.theta()[622]
    gain = np.sin(np.radians(theta)) / np.sin(np.radians(theta - slope))
    assert image.sigma0_db()[0, 622] == pytest.approx(5 + 10 * np.log10(gain), abs=0.01)


@steep
@pytest.mark.parametrize(("column", "height"), [(200, 150), (1000, 400), (600, -100)])
def test_a_hill_is_shifted_toward_the_radar_by_its_height_over_tan_theta(column, height):
    metres, cat = np.zeros((1, FULL_WIDTH)), np.full((1, FULL_WIDTH), TREES)
    metres[0, column - 2 : column + 3] = height
    plain = overpass(metres, cat)
    cat[0, column] = BUILDINGS
    echo = np.nan_to_num(overpass(metres, cat).power() - plain.power())[0]
    seen = np.average(PLACES, weights=echo)
    halfway = line_of_sight(plain.swath, (seen + column) / 2)[1]
    shift = (height - metres.mean()) / np.tan(np.radians(halfway)) / 100
    assert abs(shift) > 4
    assert column + 0.5 - seen == pytest.approx(shift, abs=0.15)


@steep
def test_a_cliff_casts_a_shadow():
    metres = np.where(np.arange(FULL_WIDTH) < 1100, 3000.0, 0)[None]
    rise = metres - metres.mean()
    image = overpass(metres, BUILDINGS)
    # The brink is the last whole edge at full height. The ray past it lands h tan(theta) further on.
    brink, theta = line_of_sight(image.swath, 1099, rise.max())
    landing = 1099 + 30 * np.tan(np.radians(theta))
    lit = facets(image.swath, rise, 0 * rise).area[0] / 1e4
    assert np.flatnonzero(lit == 0).tolist() == list(range(1099, int(landing)))
    assert lit[int(landing)] == pytest.approx(1 - landing % 1, abs=0.01)
    # In the image, nothing comes from between those two ranges.
    edges = line_of_sight(image.swath, np.arange(FULL_WIDTH + 1))[0]
    dark = (edges[:-1] > brink) & (edges[1:] < line_of_sight(image.swath, landing, rise.min())[0])
    assert dark.sum() > 100
    assert ((image.power()[0] == 0) == dark).all()
    assert np.isnan(image.estimate()[0, dark]).all()


@steep
def test_layover_adds_echoes_and_loses_none():
    """Against a brute-force image, from 2,000 points in each cell of a ridge too steep for 12 degrees."""
    metres = 500 * np.exp(-(((PLACES - 600) / 8) ** 2))
    image = overpass(metres[None], BUILDINGS)
    places = (np.arange(500 * 2000, 700 * 2000) + 0.5) / 2000
    rise = np.interp(places, PLACES[1:] - 0.5, (metres[1:] + metres[:-1]) / 2) - metres.mean()
    slant = line_of_sight(image.swath, places, rise)[0]
    assert (np.diff(slant) < 0).any()
    echoes = watts(5, 100 * np.hypot(0.05, np.gradient(rise)), slant)
    edges = line_of_sight(image.swath, np.arange(520, 681))[0]
    wanted = np.histogram(slant, edges, weights=echoes)[0]
    np.testing.assert_allclose(image.power()[0, 520:680], wanted, rtol=5e-3)
    assert image.power()[0, 520:680].sum() / wanted.sum() == pytest.approx(1, abs=1e-4)


def test_pixels_that_show_ground_beyond_the_scene_are_unknown_not_dark():
    image = overpass(np.where(PLACES < 622.5, -40.0, 40)[None] * np.abs(PLACES - 622.5).clip(0, 50) / 50)
    # 40 m / tan 7 = 3.3 cells in the west, and 40 m / tan 17 = 1.3 in the east
    assert np.flatnonzero(np.isnan(image.power())).tolist() == [0, 1, 2, 3, 1243, 1244]
    assert np.isfinite(image.power(1000)).all()


@pytest.mark.parametrize("looks", [1, 4, 23])
def test_fading_is_chi_square_with_mean_1_and_variance_1_over_n(looks):
    flat = np.zeros((400, 500))
    ratio = (overpass(flat, looks=looks).power() / overpass(flat).power()).ravel()
    assert ratio.mean() == pytest.approx(1, abs=0.01)
    assert ratio.var() == pytest.approx(1 / looks, rel=0.03)
    assert stats.kstest(2 * looks * ratio, stats.chi2(2 * looks).cdf).pvalue > 0.001


def test_a_days_fading_depends_on_the_seed_and_the_day_alone():
    def images(days, seed):
        mfc, cat = ({day: np.full((50, 50), value) for day in days} for value in (100, PASTURE))
        made = radar.simulate(np.zeros((50, 50)), mfc, cat, seed=seed)
        return [each.power() / overpass(np.zeros((50, 50))).power() for each in made.values()]

    first, second = images([141, 150], 7)
    assert (images([150], 7)[0] == second).all()
    for other in (first, images([150], 8)[0]):
        assert abs(np.corrcoef(other.ravel(), second.ravel())[0, 1]) < 0.08


@pytest.mark.parametrize("across", [10, 30, 1000])
def test_averaging_conserves_power_even_in_cut_pixels(across):
    image = overpass(
        np.zeros((64, 77)), np.random.RandomState(1).choice([WATER, BUILDINGS], (64, 77)), looks=2
    )
    down, along = (np.bincount(np.arange(size) // across) for size in (64, 77))
    coarse = image.power(100 * across)
    assert (coarse * np.outer(down, along)).sum() / image.power().sum() == pytest.approx(1, abs=1e-12)
    assert coarse[0, 0] / image.power()[:across, :across].mean() == pytest.approx(1)


def test_blocks_of_rows_leave_no_seams(monkeypatch):
    metres = np.random.RandomState(2).normal(0, 4, (30, 200))
    whole = overpass(metres).power()
    monkeypatch.setattr(imaging, "_BLOCK_CELLS", 700)
    np.testing.assert_allclose(overpass(metres).power(), whole, rtol=1e-12)


def test_the_cell_size_is_swams():
    image = overpass(np.zeros((8, 8)), settings=Settings(resfeet=820.21))
    assert image.power(1000).shape == (2, 2)
    with pytest.raises(InputError, match="100 m is not a whole number of cells of 250 m"):
        image.power(100)


def test_a_single_cell():
    assert overpass([[0.0]], BUILDINGS).sigma0_db(3000).item() == pytest.approx(5)


def test_unknown_codes_are_left_out_until_they_are_named():
    cat = [[PASTURE, 240, PASTURE, -3]]
    with pytest.warns(InputWarning, match=r"code -3, 240 \(2 cells\)"):
        assert np.isnan(overpass(np.zeros((1, 4)), cat).power()).tolist() == [[False, True, False, True]]
    named = overpass(np.zeros((1, 4)), cat, codes={240: "buildings", -3: "buildings"})
    assert named.sigma0_db()[0, 1::2] == pytest.approx(5)


def test_what_a_run_meets_is_counted():
    with pytest.warns(InputWarning, match="R6: 6 cells of corn"):
        overpass(np.zeros((2, 3)), 95)
    with pytest.warns(InputWarning, match=r"of 1 cell \(50.00%\) is beyond 30"):
        overpass(np.zeros((1, 2)), angles=(28, 32))


@pytest.mark.parametrize(
    ("metres", "options", "message"),
    [
        ([[0, np.nan]], {}, "row 1, column 2: no land is at nan feet"),
        ([[0, -9999]], {}, "fill the map's gaps"),
        ([0, 0], {}, "must have rows and columns"),
        ([[0, 2000]], {}, "too close to the terrain"),
        ([[0, 0], [99, 99]], {}, "out of its image"),
        ([[0, 0]], {"angles": (17, 7)}, "must rise"),
        ([[0] * 2000], {"angles": (7, 8)}, "no orbit"),
        ([[0, 0]], {"looks": 0}, "looks must be"),
        ([[0, 0]], {"mfc": -5}, "moisture map holds -5"),
        ([[0, 0]], {"cat": 1.5}, "codes are integers"),
    ],
)
def test_bad_scenes(metres, options, message):
    with pytest.raises(InputError, match=message):
        overpass(metres, **options)


def test_maps_must_belong_together():
    small, large = np.full((2, 2), 150), np.full((2, 3), 150)
    with pytest.raises(InputError, match="day 5's category map is 2 x 3"):
        radar.simulate(small, {5: small}, {5: large})
    with pytest.raises(InputError, match="both for each day"):
        radar.simulate(small, {5: small}, {6: small})
