"""Prints how much of each draw is settled: `python -m benchmarks.draws [NAME...]`."""

import sys
import time
import tomllib
from collections import Counter
from pathlib import Path
from statistics import median

from benchmarks.public import outcome

print("| Draw | Statements | Settled | Wrong | Median |\n|---|---|---|---|---|")
for path in sorted(Path(__file__).parent.glob("*.toml")):
    if sys.argv[1:] and path.stem not in sys.argv[1:]:
        continue
    counts, times = Counter[str](), []
    for item in tomllib.loads(path.read_text(encoding="utf-8"))["item"]:
        start = time.thread_time()
        counts[outcome(item["text"], item["verdict"])] += 1
        times.append(time.thread_time() - start)
    cells = path.stem, len(times), counts["settled"], counts["wrong"], f"{median(times):.2f} s"
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
