"""Timing and memory measurement shared by the benchmarks."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

# A child's peak memory starts at its parent's, so a small process does the launching.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
"""


@dataclass(frozen=True)
class Row:
    """One measurement. `target` is the least `peer_seconds / seconds` that meets the goal."""

    work: str
    seconds: float
    peak_mb: float
    peer: str = ""
    peer_seconds: float | None = None
    target: float | None = None
    memory_target_mb: float | None = None


def agree(same: bool, what: str) -> None:
    if not same:
        raise SystemExit(f"the answers differ: {what}")


def best_time(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The shortest of several runs, and the answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def peak_mb(work: Callable[[], object]) -> float:
    """The most that Python and NumPy hold at once during one run, beyond what they held before."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def run_process(command: Sequence[str], repeats: int = 3) -> tuple[float, float]:
    """A command's shortest time in seconds, and its peak resident memory in MB."""
    runs = []
    for _ in range(repeats):
        launch = [sys.executable, "-c", _LAUNCHER, *command]
        done = subprocess.run(launch, capture_output=True, text=True, check=False)
        if done.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
        seconds, peak = map(float, done.stdout.split())
        runs.append((seconds, peak))
    return min(seconds for seconds, _ in runs), max(peak for _, peak in runs)
