"""Times implications about pseudo-inverses: `python -m benchmarks.completion [FILE...]`.

An implication counts when each of its claims is proved in time, with a certificate.
"""

import sys
import time
import tomllib
from pathlib import Path

from exactframes.language.parser import parse_claims
from exactframes.prover.api import settle

_FOLDER = Path(__file__).parents[1] / "tests" / "prover"
_TIMEOUT = 10.0  # seconds a claim


def _report(path: Path) -> None:
    cases = tomllib.loads(path.read_text(encoding="utf-8"))
    print("| Implication | Claims | Proved | Total | Longest |\n|---|---|---|---|---|")
    count, every = 0, list[float]()
    for name, case in cases.items():
        proved, times = 0, []
        for claim in parse_claims(case["text"]):
            start = time.perf_counter()
            proved += settle(claim, _TIMEOUT).basis == "certificate"
            times.append(time.perf_counter() - start)
        print(f"| {name} | {len(times)} | {proved} | {sum(times):.2f} s | {max(times):.2f} s |")
        count += proved == len(times)
        every += times
    timings = f"in {sum(every):.1f} s, the longest claim in {max(every):.1f} s"
    print(f"\n{path.name}: {count} of {len(cases)} implications proved {timings}\n")


def main() -> None:
    shipped = [_FOLDER / "reverse_order.toml", _FOLDER / "pseudo_inverses.toml"]
    for path in [Path(name) for name in sys.argv[1:]] or shipped:
        _report(path)


if __name__ == "__main__":
    main()
