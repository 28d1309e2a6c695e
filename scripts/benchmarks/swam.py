"""SWAM on the full-size scene against the reference, and on a scene of ten times the cells."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import LEGACY_PORT, Figure, best_times, peak_megabytes, run
from legacy_port.crosscheck import reference
from legacy_port.swam import Scene, make_scene, write_scene
from legacy_port.swam.getfiles import read_names

PORT = [LEGACY_PORT, "swam", "FILES", "--report", "REPORT"]


def measure(scratch: Path) -> Iterator[Figure]:
    program = reference.build("swam")
    ours, theirs, large = (scratch / name for name in ("port", "reference", "large"))
    scene = make_scene()
    write_scene(ours, scene)
    write_scene(theirs, scene)
    write_scene(large, _stacked(scene, 10))
    os.sync()

    port, single, fortran = best_times(
        lambda: run(PORT, ours),
        lambda: run([*PORT, "--threads", "1"], ours),
        lambda: run([program], theirs, b"FILES\n"),
        repeats=9,
    )
    names = read_names(ours / "FILES")
    for path in names.mfc + names.cat:
        assert path.read_bytes() == (theirs / path.name).read_bytes(), f"{path.name} differs"
    yield Figure("SWAM, 1077 x 1245 / gfortran", port / fortran, 0.7, f"{port:.3f} s / {fortran:.3f} s")
    yield Figure("SWAM on one thread / gfortran", single / fortran, 0.7, f"{single:.3f} s / {fortran:.3f} s")

    peak, large_peak = (max(peak_megabytes(PORT, folder) for _ in range(3)) for folder in (ours, large))
    yield Figure("SWAM, 1077 x 1245: peak MB", peak, 300)
    yield Figure("SWAM, ten times the cells: peak MB", large_peak, 300)
    tenfold, once = best_times(lambda: run(PORT, large), lambda: run(PORT, ours), repeats=3)
    yield Figure("SWAM, ten times the cells / once", tenfold / once, 11, f"{tenfold:.3f} s / {once:.3f} s")


def _stacked(scene: Scene, times: int) -> Scene:
    """Copies of a scene, one below the other, so that each cell is as much work as before."""
    maps = (np.tile(values, (times, 1)) for values in (scene.soil, scene.elev, scene.catg))
    rain_rows = -(-times * len(scene.soil) // 30)
    return Scene(*maps, np.tile(scene.rain, (times, 1, 1))[:rain_rows])
