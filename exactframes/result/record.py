"""The fields of a result. The views read this, and `Result` offers the views."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from exactframes.language.tree import Expr

Verdict = Literal["proved", "refuted", "undecided", "observed", "error"]
Basis = Literal["certificate", "computation", "solver", "cited", "experiment"]
Counterexample = Mapping[str, str | list[list[str]]]


@dataclass(frozen=True, repr=False, kw_only=True)
class Record:
    name: str
    verdict: Verdict
    scope: str = ""
    basis: Basis | None = None
    conditions: tuple[str, ...] = ()
    counterexample: Counterexample | None = None
    message: str = ""
    notes: tuple[str, ...] = ()
    statement: str = ""
    shape: tuple[int, int] | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    certificate: Mapping[str, Any] | None = None
    _scale: Expr | None = None


def assignments(counterexample: Counterexample | None) -> list[str]:
    """Each value as `name = value`, in the claims language."""
    return [
        f"{name} = {value}"
        if isinstance(value, str)
        else f"{name} = [{'; '.join(', '.join(row) for row in value)}]"
        for name, value in (counterexample or {}).items()
    ]
