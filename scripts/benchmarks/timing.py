"""Timing whole processes and calls, with the two sides of a ratio taking turns."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

LEGACY_PORT = str(Path(sys.executable).with_name("legacy-port"))

# A child's peak memory counts its parent's at the fork, so a small process does the forking.
_WATCH = """import os, sys
pid = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)])
_, status, usage = os.wait4(pid, 0)
print(usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))"""


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    limit: float  # the most that meets the target
    detail: str = ""


def run(command: Sequence[str | Path], cwd: Path | None = None, stdin: bytes = b"") -> None:
    subprocess.run(
        [os.fspath(word) for word in command], cwd=cwd, input=stdin, capture_output=True, check=True
    )


def peak_megabytes(command: Sequence[str | Path], cwd: Path | None = None) -> float:
    watched = [sys.executable, "-S", "-c", _WATCH, *map(os.fspath, command)]
    peak = int(subprocess.run(watched, cwd=cwd, capture_output=True, check=True).stdout)
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def best_times(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least wall time of each job, in seconds."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def ratio(
    name: str, ours: Callable[[], object], theirs: Callable[[], object], limit: float, repeats: int = 5
) -> Figure:
    mine, other = best_times(ours, theirs, repeats=repeats)
    return Figure(name, mine / other, limit, f"{mine:.3f} s / {other:.3f} s")
