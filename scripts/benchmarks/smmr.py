"""The SMMR study's regressions, against a loop over scipy.stats.linregress, and from one year to ten."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import stats

from benchmarks.timing import LEGACY_PORT, Figure, best_times, peak_megabytes, ratio, run
from legacy_port.smmr import Regression, read_passes, regress_indices

FITS = 1400 * 54 * 7
SAMPLE = 3780  # one fit in 140
# Everything that linregress gives, for every fit, from the files.
STUDY = "import sys, legacy_port.smmr as s; s.regress_indices(s.read_passes(sys.argv[1])).p"


def measure(scratch: Path) -> Iterator[Figure]:
    for years in ("1", "10"):
        run([LEGACY_PORT, "smmr", "synthetic", "--out", years, "--years", years, "--revisit", "1"], scratch)
    passes = read_passes(scratch / "1")
    where = np.random.RandomState(1984).randint(0, (54, 7, 35, 40), (SAMPLE, 4))
    # The loop is handed its points ready made, so it is timed on linregress alone.
    points = []
    for index, season, row, column in where:
        cell = passes[:, row, column].in_season(season)
        x = cell.index(index + 1)
        points.append((x[np.isfinite(x)], cell.api[np.isfinite(x)]))

    def loop() -> list[tuple[float, ...]]:
        return [tuple(stats.linregress(x, y)[:4]) for x, y in points]

    def whole() -> tuple[Regression, np.ndarray]:
        fits = regress_indices(passes)
        return fits, fits.p

    fits, p = whole()
    found = np.transpose([values[tuple(where.T)] for values in (fits.slope, fits.intercept, fits.r, p)])
    np.testing.assert_allclose(found, loop(), rtol=1e-6, atol=1e-12)

    ours, sampled = best_times(whole, loop, repeats=3)
    theirs = sampled * FITS / SAMPLE
    detail = f"{ours:.3f} s / {theirs:.1f} s: {theirs / ours:.0f} times as fast"
    yield Figure(f"SMMR, {FITS:,} fits on 730 passes / a linregress loop", ours / theirs, 1 / 50, detail)
    one, ten = ([sys.executable, "-c", STUDY, scratch / years] for years in ("1", "10"))
    yield Figure("SMMR, those fits from the files: peak MB", peak_megabytes(one), 500)
    command = [LEGACY_PORT, "smmr", "1", "--out", "results", "--all-indices"]
    yield Figure("legacy-port smmr --all-indices, a year: peak MB", peak_megabytes(command, scratch), 500)
    decade = read_passes(scratch / "10")
    # Linear is 10; the rest allows for the noise of timing.
    yield ratio(
        "SMMR, the regressions of ten years / of one",
        lambda: regress_indices(decade),
        lambda: regress_indices(passes),
        12,
        repeats=3,
    )
    yield ratio(
        "SMMR, ten years from the files / one year", lambda: run(ten), lambda: run(one), 12, repeats=2
    )
