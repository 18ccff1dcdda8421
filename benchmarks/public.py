"""Prints how much of a draw from public notes is settled: `python -m benchmarks.public`."""

import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

import exactframes as ef
from exactframes.errors import InputError
from exactframes.exact.budget import working_time
from exactframes.language.parser import parse_claims

NEEDS = {
    "derivative": "derivatives and differentials",
    "distribution": "laws of random variables, and conditioning",
    "entries": "entries, rows and columns at any index; diagonal and triangular matrices",
    "expectation": "means and covariances",
    "function": "an arbitrary function of vectors or matrices",
    "integral": "integrals",
    "limit": "limits",
    "logic": "quantifiers and connectives",
    "norms": "norms other than the 2-norm",
    "optimum": "minima and maxima over a set",
    "order": "definiteness and the Loewner order",
    "other": "anything else",
    "power": "roots of matrices",
    "rank": "rank",
    "sets": "sets of indices or of vectors",
    "spectrum": "eigenvalues",
    "sum": "sums and products of any length",
    "transcendental": "logarithms and the matrix exponential",
}
_COLUMNS = ("drawn", "stated", "settled", "wrong")


def sources() -> list[dict[str, Any]]:
    path = Path(__file__).with_name("public_claims.toml")
    return list(tomllib.loads(path.read_text(encoding="utf-8"))["source"])


def stated(item: dict[str, Any]) -> str | None:
    """The item's claims text, if the language can state it."""
    if "text" in item:
        return str(item["text"])
    if "planned" not in item:
        return None
    try:
        parse_claims(item["planned"])
    except InputError:
        return None
    return str(item["planned"])


def outcome(text: str, expected: str) -> str:
    """One false link refutes an item; to prove it, every link must be proved."""
    with working_time():
        verdicts = {result.verdict for result in ef.prove_text(text)}
    if "refuted" not in verdicts and verdicts != {"proved"}:
        return "undecided"
    return "settled" if ("refuted" in verdicts) == (expected == "refuted") else "wrong"


def _line(label: str, counts: Counter[str]) -> str:
    return f"| {label} | {' | '.join(str(counts[column]) for column in _COLUMNS)} |"


def main() -> None:
    total, needs = Counter[str](), Counter[str]()
    print("| Source | Drawn | Can be stated | Settled | Wrong |")
    print("|---|---|---|---|---|")
    for source in sources():
        counts = Counter(drawn=len(source["item"]))
        for item in source["item"]:
            if (text := stated(item)) is None:
                needs.update(item["needs"])
            else:
                counts.update(["stated", outcome(text, item["verdict"])])
        print(_line(source["repository"], counts))
        total += counts
    print(_line("all", total))
    commonest = ", ".join(f"{need} ({count})" for need, count in needs.most_common(8))
    print(f"\nThe rest most often need: {commonest}.")


if __name__ == "__main__":
    main()
