import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from legacy_port import examples
from legacy_port.gamma import stream
from tests.gamma.test_model import decibels, manual

FILES = ("pwr", "ref", "mv", "out")


def put(pwr, ref, mv, dtype=">f4"):
    for name, values in zip(FILES, np.broadcast_arrays(pwr, ref, mv), strict=False):
        values.astype(dtype).tofile(name)


def result(dtype=">f4"):
    return np.fromfile("out", dtype)


@pytest.fixture
def images(cli):
    """Six lines of five samples."""
    values = np.random.RandomState(3).uniform(0.05, 0.3, (3, 30)).astype(np.float32)
    put(*values)
    return values


def test_the_installed_command_recovers_the_example(tmp_path):
    folder, program = examples.FOLDER / "gamma", Path(sys.executable).with_name("soil_moisture")
    inputs = [folder / name for name in ("pwr", "pwr_ref", "mv_ref")]
    subprocess.run([program, *inputs, tmp_path / "out", "60", "-", "-", "-", "8.56"], check=True)
    found, truth = np.fromfile(tmp_path / "out", ">f4"), np.fromfile(folder / "mv_true", ">f4")
    assert (found == 0).sum() == 129
    np.testing.assert_allclose(found[found != 0], truth[found != 0], atol=2e-7)
    bare = subprocess.run([program], capture_output=True, text=True, check=False)
    assert bare.returncode == 2 and "soil_moisture [OPTIONS] <pwr> <pwr_ref> <mv_ref> <mv_out>" in bare.stderr


@pytest.mark.parametrize(
    ("words", "lines", "a", "b"),
    [
        ("5", slice(0, 30), 8.56, 1.56),
        ("5 - - - - -", slice(0, 30), 8.56, 1.56),
        ("5 0 3", slice(10, 30), 8.56, 1.56),
        ("5 0 2 3 - 1.2", slice(5, 20), 8.56, 1.2),
        ("5 0 6 0 -2.5 -1e-1", slice(25, 30), -2.5, -0.1),
        ("5 --threads 3 - - 1 -.5", slice(0, 5), -0.5, 1.56),
    ],
)
def test_positional_arguments(cli, images, monkeypatch, words, lines, a, b):
    monkeypatch.setattr(stream, "_BLOCK", 7)
    outcome = cli("gamma", *FILES, *words.split(), "--strict")
    assert (outcome.status, outcome.out) == (0, "")
    expected = manual(*decibels(images[:2]), images[2], a, b)[lines]
    np.testing.assert_allclose(result(), expected, rtol=5e-6, atol=1e-6)


def test_decibels_little_endian_and_a_par_file(cli, images):
    put(*decibels(images[:2]), images[2], "<f4")
    Path("p.par").write_bytes("Title\r\nINTERFEROGRAM_WIDTH:   5\r\n".encode("utf-16"))
    assert cli("gamma", *FILES, "-", 1, "--par", "p.par", "--byte-order", "little", "--strict").status == 0
    np.testing.assert_allclose(result("<f4"), manual(*decibels(images[:2]), images[2]), atol=1e-6)


def test_no_data_and_zero_denominators_give_zero_and_are_counted(cli):
    bad = [0, np.nan, -1, np.inf]
    pwr = [*bad, *[0.1] * 4, *[0.1] * 3, 0.1, 0.1, 1e3, 1e-9]
    ref = [*[0.1] * 4, *bad, *[0.1] * 3, 0.1, 100, 0.1, 0.1]
    mv = [*[0.2] * 8, 0, np.nan, np.inf, 0.5, 0.2, 0.1, 0.1]
    put(pwr, ref, mv)
    outcome = cli("gamma", *FILES, 5, 0, 1, 0, 40, 2)
    assert "2 retrieved (1 below 0 and 0 above 1" in outcome.err
    assert "11 with no data and 2 with a zero denominator" in outcome.err
    assert Path("out").read_bytes()[:52] == bytes(52)
    np.testing.assert_allclose(result()[13:], manual([30, -90], -10, 0.1, 40, 2), rtol=1e-6)

    put([0, -8, -8, -8, 40], [-9, 0, 8.56 / 1.56, -9, -9], [0.2, 0.2, 0.2, 1 / 1.56, 0.2])
    outcome = cli("gamma", *FILES, 5, 1)
    assert "1 above 1" in outcome.err and "2 with no data and 2 with a zero denominator" in outcome.err
    assert result().tolist() == [0, 0, 0, 0, pytest.approx(manual(40, -9, 0.2))]


@pytest.mark.parametrize(
    ("change", "words", "message"),
    [
        (lambda p, r, m: (p, r, m, "<f4"), "5", "pwr looks little-endian"),
        (lambda p, r, m: (0.1 + 0 * p, 0.2, 0.25, "<f4"), "5", "ref looks little-endian"),
        (lambda p, r, m: (p, r, m), "5 --byte-order little", "give --byte-order big"),
        (lambda p, r, m: (p, decibels(r), m), "5", "ref looks like dB"),
        (lambda p, r, m: (p, r, m), "5 1", "pwr looks like linear power"),
        (lambda p, r, m: (p, r, 100 * m), "5", "mv looks like percent"),
        (lambda p, r, m: (p, r, 0 * m), "5", "the output is all 0"),
        (lambda p, r, m: (p, r, m), "5 0 5 9", "end at line 6; writing 2 lines"),
    ],
)
def test_doubts(cli, images, change, words, message):
    put(*change(*images))
    assert cli("gamma", *FILES, *words.split(), "--strict").status == 2 and not Path("out").exists()
    outcome = cli("gamma", *FILES, *words.split())
    assert outcome.status == 0 and message in outcome.err


def test_uncalibrated_power_is_not_taken_for_the_other_byte_order(cli):
    power = 10 ** np.random.RandomState(4).uniform(7, 11, 5000)
    put(power, power[::-1], 0.2)
    assert cli("gamma", *FILES, 50, "--strict").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("pwr ref mv out 7", "not whole lines of 7"),
        ("pwr ref mv out 0", "the width is 0"),
        ("pwr ref mv out -5", "the width is -5"),
        ("pwr ref mv out", "the width is missing"),
        ("pwr ref mv out -", "the width is missing"),
        ("pwr ref mv out p.par", "named with --par"),
        ("pwr ref mv out 6 --par p.par", "p.par says 5"),
        ("pwr ref short out 5", "short has 100 bytes and pwr has 120"),
        ("empty empty empty out 5", "empty is empty"),
        ("pwr absent mv out 5", "absent: No such file"),
        ("pwr ref mv ref 5", "would be overwritten"),
        ("pwr ref mv - 5", "name each file"),
        ("pwr ref mv out 5 2", "dB_flag is 2"),
        ("pwr ref mv out 5 0 7", "start is 7, but the lines of pwr run from 1 to 6"),
        ("pwr ref mv out 5 0 0", "start is 0"),
        ("pwr ref mv out 5 0 1 -1", "nlines is -1"),
        ("pwr ref mv out 5 0 1 0 nan", "param_a is 'nan'"),
        ("pwr ref mv out 5 0 1 0 1 1 1", "one argument too many"),
        ("pwr ref mv out 5 --little", "--little"),
    ],
)
def test_errors_leave_no_output(cli, images, words, message):
    Path("short").write_bytes(bytes(100))
    Path("empty").touch()
    Path("p.par").write_text("width: 5\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = cli("gamma", *words.split())
    assert (outcome.status, outcome.err.count("\n")) == (2, 1) and message in outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_output_does_not_depend_on_threads(cli):
    put(*np.random.RandomState(5).uniform(0.05, 0.9, (3, 700_000)))
    outputs = {(cli("gamma", *FILES, 1000, "--threads", n).err, result().tobytes()) for n in (1, 4)}
    assert len(outputs) == 1 and result().size == 700_000


def test_real_files_as_an_unchanged_scene(cli, public_data):
    folder = public_data / "gamma"
    power, moisture = folder / "20060619_utm.dem", folder / "20060619-20061002_utm.unw.cc"
    assert (
        cli(
            "gamma", power, power, moisture, "out", "--par", folder / "20060619_utm_dem.par", "--strict"
        ).status
        == 0
    )
    assert Path("out").read_bytes() == moisture.read_bytes()
