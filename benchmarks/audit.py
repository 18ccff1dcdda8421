"""The audit's length and time beside another checkout's: `python -m benchmarks.audit PATH`."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median


def measure(root: Path) -> tuple[int, float, float]:
    """Lines at 80 columns, then seconds of wall time and of processor time, workers included."""
    settings = {**os.environ, "PYTHONPATH": str(root), "COLUMNS": "80"}
    command = [sys.executable, "-m", "exactframes", "audit"]
    before, start = os.times(), time.perf_counter()
    done = subprocess.run(command, cwd=root, env=settings, capture_output=True, check=False)
    seconds, after = time.perf_counter() - start, os.times()
    if done.returncode:
        raise SystemExit(f"the audit in {root} has status {done.returncode}: {done.stderr!r}")
    return done.stdout.count(b"\n"), seconds, sum(after[2:4]) - sum(before[2:4])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the root of another checkout")
    parser.add_argument("--runs", type=int, default=5, help="of each, in turn (5)")
    options = parser.parse_args()
    roots = (options.other.resolve(), Path(__file__).resolve().parents[1])
    # Otherwise Python would fall back on an installed copy, and measure that.
    if not (roots[0] / "exactframes/__main__.py").is_file() or options.runs < 1:
        parser.error("give a checkout of exactframes, and at least one run")
    rounds = [[measure(root) for root in roots] for _ in range(options.runs)]
    print("| Checkout | Lines | Wall, median | Wall, range | Processor, median |")
    print("|---|---|---|---|---|")
    medians = []
    for root, runs in zip(roots, zip(*rounds, strict=True), strict=True):
        lines, wall, processor = zip(*runs, strict=True)
        medians.append(median(wall))
        spread = f"{min(wall):.1f} to {max(wall):.1f} s"
        times = f"{median(wall):.1f} s | {spread} | {median(processor):.1f} s"
        print(f"| {root} | {max(lines)} | {times} |")
    print(f"\n{medians[0] / medians[1]:.2f} times as fast, on {os.cpu_count()} cores.")


if __name__ == "__main__":
    main()
