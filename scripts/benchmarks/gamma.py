"""soil_moisture on 1 GB images, against reading the three inputs and writing the output."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import LEGACY_PORT, Figure, peak_megabytes, ratio, run

WIDTH, LINES, REPEATS = 10_000, 250, 100  # 250 lines, 100 times over, are 1 GB
INPUTS = ("pwr", "pwr_ref", "mv_ref")


def measure(scratch: Path) -> Iterator[Figure]:
    random = np.random.RandomState(1997)
    for name, (low, high) in zip(INPUTS, [(0.02, 0.3), (0.02, 0.3), (0.05, 0.4)], strict=True):
        values = random.uniform(low, high, (LINES, WIDTH)).astype(">f4")
        values[random.random_sample(values.shape) < 0.02] = 0
        with (scratch / name).open("wb") as file:
            for _ in range(REPEATS):
                file.write(values.data)
    os.sync()  # so that neither side competes with the inputs on their way to the disk
    command = [LEGACY_PORT, "gamma", *INPUTS, "mv_out", str(WIDTH)]

    def retrieve() -> None:
        run(command, scratch)
        (scratch / "mv_out").unlink()

    def move_bytes() -> None:
        # The command's own size of piece. With another, the page cache treats the two sides unequally.
        buffer = bytearray(1 << 19)
        with (scratch / "copy").open("wb", buffering=0) as out:
            for name in INPUTS:
                with (scratch / name).open("rb", buffering=0) as file:
                    while count := file.readinto(buffer):
                        if name == INPUTS[0]:
                            out.write(memoryview(buffer)[:count])
        (scratch / "copy").unlink()

    yield ratio("soil_moisture, 1 GB / reading 3 GB and writing 1", retrieve, move_bytes, 3, repeats=9)
    yield Figure("soil_moisture, 1 GB: peak MB", peak_megabytes(command, scratch), 200)
