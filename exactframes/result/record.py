"""The fields of a result. The views read this, and `Result` offers the views."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from exactframes.language.tree import Expr

Verdict = Literal["proved", "refuted", "undecided", "observed", "error"]
Basis = Literal["certificate", "computation", "solver", "cited", "experiment"]
Counterexample = Mapping[str, str | list[list[str]]]


class Splice(NamedTuple):
    """`text` takes the place of a span of characters. An empty span is an insertion."""

    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Repair:
    """A change that makes a false claim true. `statement` is the whole new text, and is proved.

    An edit has the kind of `slip` that it undoes, and its `splices` of the old text, in order.
    An assumption has the statements `assumed`. A lower `cost` is a smaller or likelier change.
    """

    kind: Literal["edit", "assumption"]
    message: str
    statement: str
    cost: float = 0.0
    slip: str = ""
    splices: tuple[Splice, ...] = ()
    assumed: tuple[str, ...] = ()
    shown: str = ""  # the lines of `statement` that an edit has changed

    def to_json(self) -> dict[str, str]:
        return {"kind": self.kind, "message": self.message, "statement": self.statement}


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
    # Or the search for them, which is made only if they are asked for.
    _repairs: tuple[Repair, ...] | Callable[[], tuple[Repair, ...]] = field(
        default=(), compare=False
    )

    @cached_property
    def repairs(self) -> tuple[Repair, ...]:
        """For a false claim, up to three changes that make it true, best first."""
        if callable(self._repairs):
            return self._repairs() if self.verdict == "refuted" else ()
        return self._repairs


def assignments(counterexample: Counterexample | None) -> list[str]:
    """Each value as `name = value`, in the claims language."""
    return [
        f"{name} = {value}"
        if isinstance(value, str)
        else f"{name} = [{'; '.join(', '.join(row) for row in value)}]"
        for name, value in (counterexample or {}).items()
    ]
