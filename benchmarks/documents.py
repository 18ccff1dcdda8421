"""Reviews files or folders and counts the findings: `python -m benchmarks.documents PATH...`.

`--plant N` makes one seeded slip in each of N links that hold, and counts those that are caught.
`--list FINDING` prints the links with that finding.
"""

import argparse
import random
import re
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from exactframes.errors import InputError
from exactframes.result import Result
from exactframes.reviewer.document import Document, Formula, Span, Token
from exactframes.reviewer.findings import review_document
from exactframes.reviewer.sources import read_document, read_formula

SUFFIXES = (".tex", ".md", ".Rmd", ".qmd", ".ipynb")
COLUMNS = ("links", "read", "read whole", "hold", "matrix algebra", "of it, hold", "alarms")
_APART = 8  # links between two planted slips
_LETTER = r"(?:\\(?:mathbf|boldsymbol)\{\\?[A-Za-z]+\}|(?<![\\A-Za-z{^_])[A-Za-z](?![A-Za-z}]))"
_SCRIPTS = r"(?:[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[a-z]+|\w)|')*"
# Patterns on the text of a side. They share nothing with the edits that `review` tries.
SLIPS: dict[str, tuple[str, Callable[[re.Match[str]], str]]] = {
    "sign": (r"(?<= )[-+](?= )", lambda x: "-" if x[0] == "+" else "+"),
    "transpose": (r"\^(?:\{?\\top\}?|T|\{T\}|\{\\mathrm\{T\}\})(?!\})|'", lambda x: ""),
    "inverse": (r"\^\{-1\}", lambda x: ""),
    "factor": (r"(?<![\d^_{.-])2(?![\d.])|\\frac\{1\}\{2\}", lambda x: "3" if x[0] == "2" else ""),
    "order": (rf"({_LETTER}{_SCRIPTS}) ({_LETTER}{_SCRIPTS})", lambda x: f"{x[2]} {x[1]}"),
    "term": (r" [-+] [^-+()|\[\]]*$", lambda x: ""),
}


def files_in(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        yield from (
            sorted(x for x in path.rglob("*") if x.suffix in SUFFIXES) if path.is_dir() else [path]
        )


def timed(document: Document) -> tuple[list[Result], list[float]]:
    """The results, and the processor's time for each link."""
    clock: list[float] = []
    results = review_document(document, progress=lambda *_: clock.append(time.process_time()))
    return results, [b - a for a, b in pairwise(clock)]


def counts(results: Sequence[Result]) -> list[int]:
    """Matrix algebra is a link that is read and not `given`, with a matrix or a vector in it, and
    no opaque part: an integral, say, or the value of a function that is not defined."""
    details = [x.details for x in results]
    read = [x for x in details if x["finding"] != "unread"]
    algebra = [x for x in read if x["algebra"]]
    return [
        len(details),
        len(read),
        sum(not x["opaque"] for x in read),
        sum(x["finding"] == "holds" for x in read),
        len(algebra),
        sum(x["finding"] == "holds" for x in algebra),
        sum(x["finding"] == "slip" for x in read),
    ]


def _is_whole(text: str) -> bool:
    pairs = ("{", "}"), ("\\begin", "\\end"), ("\\left", "\\right")
    return bool(text.strip()) and all(text.count(a) == text.count(b) for a, b in pairs)


def mistyped(text: str, rng: random.Random) -> tuple[str, str] | None:
    """The kind of a slip that fits the text, and the text with it."""
    choices: dict[str, list[str]] = {}
    for kind, (pattern, change) in SLIPS.items():
        for found in re.finditer(pattern, text):
            choices.setdefault(kind, []).append(
                text[: found.start()] + change(found) + text[found.end() :]
            )
    letters = list(re.finditer(_LETTER, text))
    for a in letters:
        for b in (x for x in letters if (x[0] == x[0].lower()) == (a[0] == a[0].lower())):
            choices.setdefault("letter", []).append(text[: a.start()] + b[0] + text[a.end() :])
    choices = {
        kind: new
        for kind, texts in choices.items()
        if (new := [x for x in texts if x != text and _is_whole(x)])
    }
    if not choices:
        return None
    kind = rng.choice(sorted(choices))
    return kind, rng.choice(choices[kind])


def with_right_side(document: Document, result: Result, text: str) -> Document:
    span, display = Span(**result.details["right"]), Span(**result.details["display"])
    (new,) = (x for x in read_formula(text).parts if isinstance(x, Formula))
    parts = list(document.parts)
    for k, part in enumerate(parts):
        if isinstance(part, Formula) and part.span == display:
            inside = [n for n, x in enumerate(part.tokens) if span.start <= x.span.start < span.end]
            tokens = [Token(x.text, span) for x in new.tokens]
            parts[k] = replace(
                part, tokens=(*part.tokens[: inside[0]], *tokens, *part.tokens[inside[-1] + 1 :])
            )
    return replace(document, parts=tuple(parts))


def plant(reviewed: Sequence[tuple[Document, list[Result]]], wanted: int, seed: int) -> None:
    """In right sides of matrix algebra, well apart. A change that still holds is no slip."""
    rng = random.Random(seed)
    pool = [
        (k, x)
        for k, (_, results) in enumerate(reviewed)
        for x in results
        if x.proved and x.details["algebra"]
    ]
    rng.shuffle(pool)
    chosen: dict[tuple[int, int], tuple[Result, str, str]] = {}
    for k, result in pool:
        slip = mistyped(result.details["right_latex"], rng)
        place = next(n for n, x in enumerate(reviewed[k][1]) if x is result)
        is_apart = all(k != j or abs(place - n) >= _APART for j, n in chosen)
        if slip is not None and is_apart and len(chosen) < wanted * 3 // 2:
            chosen[k, place] = result, *slip
    after: dict[int, dict[str, Result]] = {}
    for k in {k for k, _ in chosen}:
        document = reviewed[k][0]
        for result, _, text in (x for place, x in chosen.items() if place[0] == k):
            document = with_right_side(document, result, text)
        after[k] = {str(x.details["sign"]): x for x in review_document(document)}
    tally: Counter[tuple[str, bool]] = Counter()
    for (k, _), (result, kind, text) in chosen.items():
        new = after[k].get(str(result.details["sign"]))
        finding = "lost" if new is None else new.details["finding"]
        if finding != "holds" and tally.total() < wanted:
            tally[kind, finding == "slip"] += 1
        if finding != "slip":
            was = result.details["latex"]
            print(f"{finding}: {result.name}: {kind}: {was}  ->  {text}")
    for kind in sorted({kind for kind, _ in tally}):
        print(f"{kind}: {tally[kind, True]} of {tally[kind, True] + tally[kind, False]}")
    print(f"caught {sum(n for (_, caught), n in tally.items() if caught)} of {tally.total()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--plant", type=int, default=0, metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--list", action="append", default=["slip"], metavar="FINDING")
    options = parser.parse_args()
    reviewed, times = [], []
    print("| File | " + " | ".join(COLUMNS) + " |\n" + "|---" * (len(COLUMNS) + 1) + "|")
    for path in files_in(options.paths):
        try:
            document = read_document(path)
            results, taken = timed(document)
        except InputError as error:
            print(f"| {path} | refused: {error} |")
            continue
        reviewed.append((document, results))
        times += taken
        if results:
            print(f"| {path} | " + " | ".join(map(str, counts(results))) + " |", flush=True)
    everything = [x for _, results in reviewed for x in results]
    print("| all | " + " | ".join(map(str, counts(everything))) + " |")
    print(dict(Counter(x.details["finding"] for x in everything)))
    if times:
        print(f"median {1000 * statistics.median(times):.0f} ms a link, {sum(times):.0f} s in all")
    for x in (x for x in everything if x.details["finding"] in options.list):
        print(f"{x.name}: {x.details['latex']}\n    {x.message}")
    if options.plant:
        plant(reviewed, options.plant, options.seed)


if __name__ == "__main__":
    main()
