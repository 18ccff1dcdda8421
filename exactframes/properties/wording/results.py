"""A decision and its diagnosis, as the `Result` that the user gets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.printing import to_text
from exactframes.properties.decision.catalogue import PROPERTIES
from exactframes.properties.decision.equations import Fault, Finding
from exactframes.properties.decision.verdicts import Decision
from exactframes.properties.diagnosis.advice import Remark
from exactframes.properties.display import as_typed, exact_text, shorten
from exactframes.properties.measurement.points import Domain
from exactframes.properties.wording import statements
from exactframes.result import Result

# A property is left out of the summary if the matrix has one of these that says more.
_SAID_BY = {
    "complex-hadamard": {"hadamard"},
    "weighing": {"hadamard", "conference"},
    "orthogonal-design": {"hadamard-array"},
    "frame": {"tight-frame", "equiangular"},
    "tight-frame": {"parseval", "equiangular"},
    "parseval": {"equiangular"},
}


@dataclass(frozen=True, repr=False, kw_only=True)
class CheckResult(Result):
    """A result that knows which of the caller's SymPy symbols each name stands for."""

    _originals: Mapping[str, Any] = field(default_factory=dict)

    @property
    def scale(self) -> Any:
        from exactframes.language.objects.values import to_sympy

        return None if self._scale is None else to_sympy(self._scale, self._originals)


def word(
    decision: Decision, remarks: Sequence[Remark], most_drawn: int, certificate: bool | None
) -> CheckResult:
    """A matrix of up to `most_drawn` entries gets `details["grid"]`, for a report to draw."""
    outcome, matrix = decision.outcome, decision.matrix
    if isinstance(outcome, Finding):
        result = _proved(decision, outcome, remarks)
    else:
        result = _refuted(decision, outcome, remarks)
    notes, details = list(result.notes), dict(result.details)
    if decision.others is not None:
        said = (result.message, *notes)
        notes += [note for note in _summary(decision, decision.others) if note not in said]
        details["properties"] = {name: found.parameters for name, found in decision.others.items()}
    if matrix is not None and matrix.grid.index.size <= most_drawn:
        details["grid"] = _as_texts(matrix.grid)
    result = replace(result, notes=tuple(notes), details=details)
    if matrix is None:
        return result
    return statements.stated(matrix, decision.wanted, result, certificate)


def _proved(decision: Decision, finding: Finding, remarks: Sequence[Remark]) -> CheckResult:
    nonzero = [*decision.domain.divisors, *(x for x in decision.nonzero if tree.symbols([x]))]
    return CheckResult(
        name="",
        verdict="proved",
        scope=_scope(decision.domain),
        basis="computation",
        conditions=tuple(dict.fromkeys(f"{to_text(x)} != 0" for x in nonzero)),
        message=f"It is {finding.title}.",
        notes=(*finding.notes, *(remark.note for remark in remarks if remark.note)),
        details={"parameters": finding.parameters},
        _scale=decision.scale,
    )


def _refuted(decision: Decision, fault: Fault, remarks: Sequence[Remark]) -> CheckResult:
    wanted, matrix = decision.wanted, decision.matrix
    lead, details = f"It is not {wanted.title}", dict(fault.details)
    notes = [remark.note for remark in remarks if remark.note]
    if decision.factor is not None:
        notes = [f"In factor {decision.factor[0]}: {note}" for note in notes]
    if matrix is not None:
        if wanted.of_frames and not wanted.of_gram:
            lead += f", with the {matrix.wide.noun}s as its vectors"
        for remark in remarks:
            details |= remark.details
        marks = [place for remark in remarks for place in remark.marks] or fault.marks
        details["marks"] = [[row + 1, column + 1] for row, column in marks]
    return CheckResult(
        name="",
        verdict="refuted",
        scope=_scope(decision.domain),
        basis="computation",
        counterexample={name: exact_text(x) for name, x in (fault.point or {}).items()},
        message=f"{lead}. {fault.message}",
        notes=tuple(notes),
        details=details,
    )


def _scope(domain: Domain) -> str:
    kinds: dict[str, list[str]] = {}
    for symbol in domain.symbols:
        kinds.setdefault(symbol.kind, []).append(symbol.name)
    parts = [f"all {kind} {_some(names)}" for kind, names in kinds.items()]
    scope = " and ".join(parts) or "the entries as given, exactly"
    return f"{scope} that meet the assumptions" if domain.premises else scope


def _some(names: Sequence[str]) -> str:
    if len(names) <= 12:
        return ", ".join(names)
    return f"{', '.join(names[:3])}, ..., {names[-1]} ({len(names)} symbols)"


def _summary(decision: Decision, found: Mapping[str, Finding]) -> Iterator[str]:
    """All that the matrix is, less what goes without saying."""
    matrix = decision.matrix
    for name, finding in found.items():
        if matrix is None:
            obvious = PROPERTIES[name].of_frames
        else:  # every orthogonal basis is an equiangular tight frame, at right angles
            obvious = matrix.is_square and "orthogonal" in found and PROPERTIES[name].of_frames
            obvious = obvious or not _SAID_BY.get(name, set()).isdisjoint(found)
        if not obvious:
            yield from (f"It is {finding.title}.", *finding.notes)
    if decision.multiple:
        yield decision.multiple


def _as_texts(grid: Grid) -> list[list[str]]:
    texts = np.array([shorten(as_typed(entry)) for entry in grid.entries], dtype=object)
    rows: list[list[str]] = texts[grid.index].tolist()
    return rows
