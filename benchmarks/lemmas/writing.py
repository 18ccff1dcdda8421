"""From the hints to the steps, and from the steps to lemmas.json."""

import json
import sys
import time
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from benchmarks.lemmas import order, quadratics, ranks, scalars, spectra
from benchmarks.lemmas.hints import (
    Proof,
    Stuck,
)
from exactframes.checker import Rejected, replay
from exactframes.exact.budget import OutOfTime, time_limit
from exactframes.language import tree
from exactframes.language.parser import parse_claims
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.prover.logic import theorems
from exactframes.prover.logic.atoms import directly
from exactframes.prover.logic.context import Context, Shared
from exactframes.prover.logic.deduction import prove
from exactframes.prover.logic.known import Known, Writer, citing

PATH = Path(replay.__file__).with_name("lemmas.json")
_SECONDS = 10  # for one lemma
LEMMAS = scalars.LEMMAS | order.LEMMAS | spectra.LEMMAS | ranks.LEMMAS | quadratics.LEMMAS


def _parameters(says: str) -> dict[str, Expr]:
    shapes = dict(x.strip().split(":") for x in says.split("|")[0].split(","))
    lines = (f"complex matrix {x}:{shape}\nassume {x} = {x}\n" for x, shape in shapes.items())
    (claim,) = parse_claims("".join(lines) + "claim: 1 = 1")
    symbols = {x.name: x for x in claim.symbols}
    return {name: symbols[name] for name in shapes}


def derive(name: str) -> list[Any]:
    """The steps of one lemma, from its hints."""
    (says, hints), listed = LEMMAS[name], list(LEMMAS)
    names = _parameters(says)
    args = list(names.values())
    names |= {str(k): tree.size(k) for x in args for k in x.shape if k.fixed is None}
    shared = Shared(
        directly=directly,
        proves=prove,
        names=(f"w{k}" for k in count(1)),
        flips=["adjoint", "transpose", "conj"] if "^T" in says else ["adjoint"],
        weights={},
        integers=frozenset(),
        effort=0,
        banned=frozenset(listed[listed.index(name) :]),
    )
    proof = Proof(Context(shared), names)
    premises = theorems.instance(says, theorems.PREMISES, args)
    for number, premise in enumerate(premises, 1):
        proof.context.add(Known(premise, number=number), meet=True)
    with time_limit(_SECONDS):
        proof.take(hints)
        found = proof.show(
            tree.connect("and", *theorems.instance(says, theorems.CONCLUSIONS, args))
        )
    # What the outermost scope knows is written there, and not once in each scope that uses it.
    used = _used(found, set())
    outer = [known for known in proof.context.facts.values() if known in used]
    last = Known(found.says, [found, *reversed(outer)], lambda hole, *_: citing()(hole))
    writer = Writer(shared.witnesses, frozenset(), len(premises))
    return list(map(_written, writer.steps(last)))


def _used(known: Known, found: set[Known]) -> set[Known]:
    for other in known.uses:
        if other not in found:
            found.add(other)
            _used(other, found)
    return found


def _written(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _written(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_written(part) for part in value]
    return to_text(value) if isinstance(value, Expr) else value


def _lines(steps: list[Any], indent: str) -> str:
    """A step to a line. Those of a scope are indented under it."""
    lines = []
    for own in steps:
        text = json.dumps({key: x for key, x in own.items() if key != "steps"})
        if "steps" in own:
            inner = _lines(own["steps"], indent + "  ")
            text = f'{text[:-1]}{", " * (len(own) > 1)}"steps": [\n{inner}]}}'
        lines.append(indent + text)
    return ",\n".join(lines)


def text_of(lemmas: dict[str, dict[str, Any]]) -> str:
    entries = (
        f'"{name}": {{"says": {json.dumps(x["says"])}, "steps": [\n{_lines(x["steps"], "  ")}]}}'
        for name, x in lemmas.items()
    )
    return "{\n" + ",\n\n".join(entries) + "\n}\n"


def main(wanted: Sequence[str]) -> int:
    """The file is written only if every lemma replays."""
    if unknown := [name for name in wanted if name not in LEMMAS]:
        print(f"there is no lemma {unknown[0]!r}", file=sys.stderr)
        return 2
    lemmas, failed = replay.lemmas(), False
    old = dict(lemmas)
    lemmas.clear()  # the prover and the checker both read this table
    for name, (says, _) in LEMMAS.items():
        lemmas[name] = {"says": says, "steps": old.get(name, {}).get("steps", [])}
    for place, (name, entry) in enumerate(lemmas.items()):
        try:
            if name in wanted or not (wanted and entry["steps"]):
                entry["steps"] = derive(name)
            start = time.process_time()
            replay.check_lemma(entry["says"], entry["steps"], list(lemmas)[:place])
            print(f"{name:25}{1000 * (time.process_time() - start):4.0f} ms")
        except (Stuck, Rejected, OutOfTime) as error:
            print(f"{name:25}{type(error).__name__}: {error}")
            failed = True
    if not failed:
        PATH.write_text(text_of(lemmas), encoding="utf-8")
    return int(failed)
