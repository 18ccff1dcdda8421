"""How often the repair that was meant is offered, and how long the search takes.

`python -m benchmarks.repairs [-v] [SET...]`. A set is a file in tests/repairs, or `planted`.
"""

import random
import re
import sys
import time
import tomllib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median

import exactframes as ef
from benchmarks.planted import planted, true_claims
from exactframes.language import tree
from exactframes.language.parser import parse_claims
from exactframes.prover.repairs.misfits import misfit
from exactframes.prover.repairs.screen import Screen
from exactframes.result.record import Repair

Erratum = tuple[str, str, str]  # its name, the wrong text and the right one

_FOLDER = Path(__file__).parents[1] / "tests" / "repairs"
_SLIP = re.compile("«(.*?)¦(.*?)»")
_SETS = ("errata.toml", "own_errata.toml", "further_errata.toml", "planted")
_PLANTED = 150


def errata(name: str) -> Iterator[Erratum]:
    for label, case in tomllib.loads((_FOLDER / name).read_text(encoding="utf-8")).items():
        wrong = case.get("wrong") or _SLIP.sub(r"\2", case["text"])
        yield label, wrong, case.get("right") or _SLIP.sub(r"\1", case["text"])


def is_false(text: str) -> bool:
    """Whether it is refuted, or its shapes do not fit."""
    try:
        return ef.prove_text(text, timeout=1)[0].refuted
    except ef.InputError as error:
        return misfit(text, error) is not None


def planted_errata() -> Iterator[Erratum]:
    names = ("sample", "further", "wider", "order", "calculus", "more_calculus")
    texts = list(true_claims(*(f"{name}_claims.toml" for name in names)))
    random.Random(0).shuffle(texts)
    for seed, right in enumerate(texts):
        if (wrong := planted(right, seed)) is not None and is_false(wrong):
            yield wrong.strip().rpartition("\n")[2], wrong, right


def is_meant(statement: str, right: str) -> bool:
    """Whether, in floats, it has the same sides and relation, and equivalent assumptions."""
    (ours,), (meant,) = parse_claims(statement), parse_claims(right)
    for one, other in ((ours, meant), (meant, ours)):
        screen = Screen.of(one)
        if any(screen.holds(x.statement) is False for x in other.assumptions):
            return False
    return _is_alike(ours.goal.statement, meant.goal.statement, Screen.of(meant))


def _is_alike(a: tree.Expr, b: tree.Expr, screen: Screen) -> bool:
    if a is b or a.shape != b.shape:
        return a is b
    if a.shape != tree.TRUTH:
        return screen.holds(tree.compare("=", a, b), 9) is True
    is_same_form = (a.op, len(a.args)) == (b.op, len(b.args))
    return is_same_form and all(
        _is_alike(x, y, screen) for x, y in zip(a.args, b.args, strict=True)
    )


def _spelling(text: str) -> list[str]:
    """Its lets and its claim, but for spaces and brackets."""
    return [re.sub(r"[\s()]", "", x) for x in text.splitlines() if x.startswith(("let", "claim"))]


def offered(text: str) -> tuple[tuple[Repair, ...], float]:
    """The repairs, and the processor's time that they add."""
    start = time.process_time()
    try:
        (result,) = ef.prove_text(text)
        start = time.process_time()
        return result.repairs, time.process_time() - start
    except ef.InputError as error:
        return error.repairs, time.process_time() - start


def main(names: list[str], is_verbose: bool) -> None:
    print("| Errata | Count | Among the repairs | First | As spelled | Median | Longest |")
    print("|---|---|---|---|---|---|---|")
    for name in names or _SETS:
        times, among, first, spelled = [], 0, 0, 0
        cases = islice(planted_errata(), _PLANTED) if name == "planted" else errata(name)
        for label, wrong, right in cases:
            repairs, seconds = offered(wrong)
            hits = [x for x in repairs if is_meant(x.statement, right)]
            times.append(seconds)
            among += bool(hits)
            first += bool(hits) and hits[0] is repairs[0]
            spelled += any(_spelling(x.statement) == _spelling(right) for x in hits)
            if is_verbose and not hits:
                print(f"missed {label}: {[x.message for x in repairs]}", file=sys.stderr)
        timings = f"{median(times):.2f} s | {max(times):.1f} s"
        print(f"| {name} | {len(times)} | {among} | {first} | {spelled} | {timings} |", flush=True)


if __name__ == "__main__":
    main([x for x in sys.argv[1:] if x != "-v"], "-v" in sys.argv)
