"""The provers' public face."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.parser import make_claim, parse_claims
from exactframes.prover.settling import DEFAULT_TIMEOUT, settle
from exactframes.result import Result

__all__ = ["prove", "prove_text", "settle"]


def prove_text(text: str, *, timeout: float = DEFAULT_TIMEOUT) -> list[Result]:
    """Settle each claim of a text in the claims language, taking at most `timeout` seconds on each.

    >>> prove_text("matrix A, B: n x n; claim cyclic: tr(A*B) = tr(B*A)")[0].verdict
    'proved'
    """
    if not isinstance(text, str):
        raise InputError(f"prove_text takes claims text, not {type(text).__name__}")
    return [settle(claim, timeout) for claim in parse_claims(text)]


def prove(
    lhs: Any,
    rhs: Any = None,
    given: Iterable[Any] = (),
    *,
    name: str = "claim",
    symbols: Literal["real", "complex"] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Result:
    """Settle lhs = rhs, or with no `rhs` the SymPy relation `lhs`, under the relations `given`.

    A relation may also be a pair (left, right) of equal things. Symbols keep their SymPy
    assumptions (real, positive, nonnegative). The others, and the entries of a `MatrixSymbol`, are
    real unless the claim conjugates something, and then complex; `symbols` overrides that.
    """
    from exactframes.language.sympy_bridge import Bridge

    if symbols not in (None, "real", "complex"):
        raise InputError(f"symbols is 'real' or 'complex', not {symbols!r}")
    statements = [lhs if rhs is None else (lhs, rhs)]
    statements += [given] if hasattr(given, "free_symbols") else list(given)

    def read(plain: tree.Kind) -> list[Relation]:
        bridge = Bridge(plain)
        bridge.note_sizes(statements)
        return [bridge.statement(statement) for statement in statements]

    relations = read(symbols or "real")
    nodes = tree.walk(side for relation in relations for side in relation.sides)
    if symbols is None and any(node.op in ("conj", "adjoint") for node in nodes):
        relations = read("complex")
    claim = make_claim(name, relations[0], relations[1:])
    result = settle(claim, timeout)
    real = [node.name for node in claim.symbols if node.kind == "real"]
    notes = (f"Taken as real: {', '.join(real)}.",) if real and result.proved else ()
    return replace(result, name=name, notes=(*result.notes, *notes))
