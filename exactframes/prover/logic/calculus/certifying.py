"""Tells the checker, step by step, how each sum, entry, derivative and mean is read."""

from collections.abc import Iterable, Iterator

from exactframes.checker.nodes import Node
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step
from exactframes.prover.algebra.spelling import OPS, Spelling
from exactframes.prover.logic.known import expressions


def with_forms(
    spelling: Spelling, steps: list[Step], first: Iterable[Expr], told: set[Node]
) -> list[Step]:
    """`first` is what the scope holds before its steps, and `told` what has its form already."""
    found = []
    for step in steps:
        own = [x for key, x in step.items() if key not in ("steps", "of", "inner")]
        forms = list(_forms(spelling, [*first, *expressions(own)], told))
        first, inner = (), step.pop("inner", [])
        if "steps" in step:
            step["steps"] = with_forms(spelling, step["steps"], inner, set(told))
        found.append(step | {"forms": forms} if forms else step)
    return found


def _forms(spelling: Spelling, roots: list[Expr], told: set[Node]) -> Iterator[list[Expr]]:
    seen: set[Expr] = set()
    for node in roots:
        if node in seen:
            continue
        seen.add(node)
        is_closed = node.op in OPS and not tree.free_variables(node) and not _has_fact(node)
        form = spelling.form(node) if is_closed else None
        if form is None:
            roots += node.args
        elif (key := spelling.tidy(node)) not in told:
            told.add(key)
            roots += [form, *node.args]
            yield [node, form]


def _has_fact(node: Expr) -> bool:
    return any(x.name.startswith("$") for x in tree.symbols([node]))
