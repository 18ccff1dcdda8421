"""A property as claims: the statement that a result shows, and its certificate."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeVar

from exactframes.errors import LimitError
from exactframes.exact.budget import OutOfReach, remaining
from exactframes.language import tree
from exactframes.language.claims import Relation, claim_text
from exactframes.language.tree import Expr
from exactframes.ledger import all_of
from exactframes.properties.decision.catalogue import Property
from exactframes.properties.measurement.measured import Measured
from exactframes.result import Result

_R = TypeVar("_R", bound=Result)

# Unasked, a statement and a certificate are made only for a matrix of up to this many entries.
_FEW_ENTRIES = 12**2
_MOST_ENTRIES = 128**2  # the checker multiplies out entry by entry, and refuses well before this
_QUICK_SECONDS = 5.0
_BY_ENTRY = ("hadamard", "complex-hadamard", "weighing", "conference")
# Each entry of these must be written as ± a symbol or 0. A claim speaks only of values.
BY_FORM = ("hadamard-array", "orthogonal-design")
_ZERO, _ONE = tree.number(0), tree.number(1)


@dataclass(frozen=True)
class _Goals:
    """Named relations, and whether they make up the `whole` of what the result says."""

    relations: dict[str, Relation]
    whole: bool = True


def _squared_modulus(x: Expr) -> Expr:
    return tree.mul(x, tree.call("conj", x))


def _entry_sides(name: str, m: Expr, row: int, column: int) -> tuple[Expr, Expr]:
    x = tree.entry(m, row, column)
    if name == "weighing":
        return tree.power(x, 3), x
    square = _squared_modulus(x) if name == "complex-hadamard" else tree.power(x, 2)
    return square, _ZERO if name == "conference" and row == column else _ONE


def _together(rows: Iterable[Iterable[tuple[Expr, Expr]]]) -> Relation:
    cells = [list(row) for row in rows]
    left, right = (tree.block([[cell[n] for cell in row] for row in cells]) for n in (0, 1))
    return Relation(left, "=", right)


def _gram(m: Expr, side: Measured) -> Expr:
    pair = (m, tree.adjoint(m))
    return tree.mul(*(pair if side.turned else pair[::-1]))


def _times(scale: Expr, m: Expr) -> Expr:
    return m if scale is _ONE else tree.mul(scale, m)


def _equal_angles(gram: Expr, count: int) -> dict[str, Relation]:
    places = range(1, count + 1)
    lengths = [tree.entry(gram, j, j) for j in places]
    angles = [_squared_modulus(tree.entry(gram, j, k)) for j, k in combinations(places, 2)]
    lists = {"lengths": lengths, "angles": angles}
    return {name: _together([[(x, xs[0]) for x in xs[1:]]]) for name, xs in lists.items() if xs[1:]}


def _of_gram(matrix: Measured, wanted: Property, m: Expr, scale: Expr | None) -> _Goals:
    if scale is None:
        return _Goals({})
    goals = {
        "tight": Relation(tree.mul(m, m), "=", _times(scale, m)),
        "hermitian": Relation(tree.adjoint(m), "=", m),
    }
    if matrix.is_constant:
        goals["positive"] = Relation(tree.call("tr", m), ">", _ZERO)
    if wanted.name == "equiangular":
        goals |= _equal_angles(m, matrix.shape[0])
    return _Goals(goals, matrix.is_constant)


def _holding(matrix: Measured, wanted: Property, m: Expr, scale: Expr | None) -> _Goals:
    if wanted.of_gram:
        return _of_gram(matrix, wanted, m, scale)
    gram = _gram(m, matrix.side(wanted.of_frames))
    if scale is None:
        goals = {"spans": Relation(tree.call("det", gram), "!=", _ZERO)}
    else:
        goals = {"orthogonal": Relation(gram, "=", _times(scale, tree.identity(gram.shape[0])))}
        if scale.op != "number" and not tree.symbols([scale]):
            goals["nonzero"] = Relation(scale, "!=", _ZERO)
    if wanted.name in _BY_ENTRY:
        places = range(1, matrix.shape[0] + 1)
        goals["entries"] = _together(
            (_entry_sides(wanted.name, m, r, c) for c in places) for r in places
        )
    if wanted.name == "equiangular":
        goals |= _equal_angles(_gram(m, matrix.wide), max(matrix.shape))
    return _Goals(goals, wanted.name not in BY_FORM)


def _failing(matrix: Measured, wanted: Property, m: Expr, result: Result) -> _Goals:
    """The one equation that the result names as false."""
    details = result.details
    if "entry" in details and wanted.name in _BY_ENTRY:
        return _Goals({"entry": _together([[_entry_sides(wanted.name, m, *details["entry"])]])})
    if "pair" not in details or wanted.of_gram or wanted.name == "equiangular":
        return _Goals({})
    gram, (j, k) = _gram(m, matrix.side(wanted.of_frames)), details["pair"]
    usual = details.get("compared_with")
    right = _ZERO if j != k else _ONE if usual is None else tree.entry(gram, usual, usual)
    return _Goals({"inner_product": Relation(tree.entry(gram, j, k), "=", right)})


def _proof(goals: _Goals, lets: list[tuple[str, Expr]], seconds: float) -> Result:
    from exactframes.language.parser import make_claim
    from exactframes.prover.api import settle

    results = []
    for name, goal in goals.relations.items():
        results.append(settle(make_claim(name, goal, (), lets), seconds))
        if results[-1].basis != "certificate":
            break
    return all_of(results)


def _certified(result: _R, proof: Result, whole: bool) -> _R:
    if proof.refuted:
        raise OutOfReach("the check and the prover disagree, which is a bug worth reporting")
    if proof.basis != "certificate":
        return result
    basis = proof.basis if whole else result.basis
    return replace(result, basis=basis, certificate=proof.certificate)


def stated(matrix: Measured, wanted: Property, result: _R, certificate: bool | None) -> _R:
    """The result with its statement, and with a certificate where one is wanted and in reach."""
    size = matrix.grid.index.size
    if size > (_MOST_ENTRIES if certificate and result.proved else _FEW_ENTRIES):
        return _lacking(result, certificate)
    taken = {symbol.name for symbol in matrix.domain.symbols}
    name = min({"M" + "_" * n for n in range(len(taken) + 1)} - taken)
    with suppress(LimitError):
        m = matrix.grid.expr()
        if result.proved:
            goals = _holding(matrix, wanted, m, result._scale)
        else:
            goals = _failing(matrix, wanted, m, result)
        if goals.relations and size <= _FEW_ENTRIES:
            text = claim_text(*next(iter(goals.relations.items())), (), [(name, m)])
            result = replace(result, statement=text)
        if goals.relations and result.proved and certificate is not False and remaining() > 0:
            seconds = remaining() if certificate else min(remaining(), _QUICK_SECONDS)
            result = _certified(result, _proof(goals, [(name, m)], seconds), goals.whole)
    return _lacking(result, certificate)


def _lacking(result: _R, certificate: bool | None) -> _R:
    if not (certificate and result.proved) or result.basis == "certificate":
        return result
    note = "No certificate was made: it is too large for the checker, or out of its reach."
    if result.certificate is not None:
        note = "Its certificate covers the equations, and not the rest of the property."
    return replace(result, notes=(*result.notes, note))
