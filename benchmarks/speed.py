"""Measures speed: `python -m benchmarks.speed [--headline] [--full] [PART ...]`."""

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
# The rows of docs/measurements.md, by part, in the order in which each part measures them.
HEADLINE = {
    "check": [
        "orthogonality of a symbolic 64×64 tensor, entry by entry",
        "orthogonality of a symbolic tensor of order 2^18, as 6 factors",
        "Hadamard check of order 2048, rows shuffled",
        "`check` of a file of signs, order 6480",
    ],
    "command": ["`audit`"],
    "reading": ["read order 2048, CSV", "read order 2048, JSON"],
    "cipher": [
        "scheme 5 transform, n = 64, 2^20 entries",
        "scheme 5 transform, n = 4096, 2^20 entries",
        "encrypt 64 MiB, sizes 4,4,4",
        "decrypt it",
    ],
    "sweep": ["sweep of 531,441 guesses, key 1000–1002"],
}


def _rows(part: str, full: bool, headline: bool) -> Iterator[Row]:
    rows = import_module(f"benchmarks.{part}_rows").rows(full)
    if not headline:
        yield from rows
        return
    for work in HEADLINE.get(part, []):
        if (row := next((row for row in rows if row.work == work), None)) is None:
            raise SystemExit(f"the part {part} has no row {work!r}")
        yield row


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
    parser.add_argument("--headline", action="store_true", help="only the rows of the docs")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    print("| Work | Time | Peak memory | Peer | Speed-up | Target |\n|---|---|---|---|---|---|")
    for part in options.parts or (HEADLINE if options.headline else PARTS):
        for row in _rows(part, options.full, options.headline):
            print(f"| {' | '.join(_cells(row))} |", flush=True)


if __name__ == "__main__":
    main()
