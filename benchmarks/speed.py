"""Prints the table of docs/speed.md: `python -m benchmarks.speed [--full] [PART ...]`."""

import argparse
import os
import platform
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Row

PARTS = [
    path.stem.removesuffix("_rows") for path in sorted(Path(__file__).parent.glob("*_rows.py"))
]


def _seconds(value: float) -> str:
    return (
        f"{value:.3g} s"
        if value >= 0.1
        else f"{1000 * value:.2g} ms"
        if value < 0.01
        else f"{1000 * value:.0f} ms"
    )


def _cells(row: Row) -> Iterator[str]:
    ratio = None if row.peer_seconds is None else row.peer_seconds / row.seconds
    yield from (row.work, _seconds(row.seconds), f"{row.peak_mb:.0f} MB")
    yield "" if row.peer_seconds is None else f"{row.peer}, {_seconds(row.peer_seconds)}"
    yield "" if ratio is None else f"{ratio:.0f}×" if ratio >= 10 else f"{ratio:.2g}×"
    goals = []
    if row.target is not None and ratio is not None:
        goals.append((f"{row.target:.3g}×", ratio >= row.target))
    if row.memory_target_mb is not None:
        goals.append((f"{row.memory_target_mb:.0f} MB", row.peak_mb < row.memory_target_mb))
    yield ", ".join(text if met else f"{text} **missed**" for text, met in goals)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure each job beside its peer.")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--full", action="store_true", help="also run peers that take minutes")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    print("| Work | Time | Peak memory | Peer | Speed-up | Target |\n|---|---|---|---|---|---|")
    for part in options.parts or PARTS:
        for row in import_module(f"benchmarks.{part}_rows").rows(options.full):
            print(f"| {' | '.join(_cells(row))} |", flush=True)


if __name__ == "__main__":
    main()
