"""Prints a table of docs/measurements.md: `python -m benchmarks.claims`."""

import time
import tomllib
from collections import Counter
from pathlib import Path
from statistics import median

import exactframes as ef

_FOLDER = Path(__file__).parents[1] / "tests" / "prover"


def _line(label: str, claims: list[tuple[str, str]]) -> str:
    times, counts = [], Counter[str]()
    for text, expected in claims:
        start = time.perf_counter()
        (result,) = ef.prove_text(text)
        times.append(time.perf_counter() - start)
        wrong = result.verdict not in (expected, "undecided")
        counts.update(settled=result.verdict == expected, wrong=wrong)
        counts.update(certified=result.basis == "certificate")
    cells = [len(claims), *(counts[key] for key in ("settled", "wrong", "certified"))]
    timings = f"{1000 * median(times):.0f} ms | {max(times):.1f} s"
    return f"| {label} | {' | '.join(map(str, cells))} | {timings} |"


def main() -> None:
    sample, further, order, calculus = (
        tomllib.loads((_FOLDER / f"{name}_claims.toml").read_text(encoding="utf-8")).values()
        for name in ("sample", "further", "order", "more_calculus")
    )
    print("| Claims | Count | Settled | Wrong | With a certificate | Median | Longest |")
    print("|---|---|---|---|---|---|---|")
    print(_line("sample, true and false", [(case["text"], case["verdict"]) for case in sample]))
    print(_line("standard identities and bounds", [(case["text"], "proved") for case in further]))
    twins = [(case["text"].replace(*case["twin"]), "refuted") for case in further]
    print(_line("their mutated twins", twins))
    print(_line("order, rank, spectra and logic", [(case["text"], "proved") for case in order]))
    print(_line("derivatives, sums and means", [(case["text"], "proved") for case in calculus]))
    misses = tomllib.loads((_FOLDER / "order_false.toml").read_text(encoding="utf-8")).values()
    print(
        _line(
            "near misses on order, rank and spectra",
            [(case["text"], case["verdict"]) for case in misses],
        )
    )


if __name__ == "__main__":
    main()
