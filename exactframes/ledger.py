"""A ledger: the statements of one paper, each with a function that settles it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

from exactframes.errors import InputError
from exactframes.result import Basis, Result, Verdict

_Compute = TypeVar("_Compute", bound=Callable[[], Result])
_Item = TypeVar("_Item")
Fault = Literal["misprint", "gap"]

# How the note on a step by hand begins.
BY_HAND = "By hand, not checked by machine: "
# From most trusted to least.
_BASES: tuple[Basis, ...] = ("certificate", "computation", "solver", "cited", "experiment")


@dataclass(frozen=True)
class Entry:
    """One statement. `expect` is only compared with the verdict that `compute` reaches."""

    id: str
    where: str
    claim: str
    expect: Verdict
    compute: Callable[[], Result]
    fault: Fault | None = None
    remark: str = ""
    finding: str = ""
    notice: str = ""
    by_hand: str = ""

    def run(self) -> Result:
        try:
            result = self.compute()
        except InputError as error:
            result = Result(name=self.id, verdict="error", message=str(error))
        about = {
            "where": self.where,
            "claim": self.claim,
            "expected": self.expect,
            "fault": self.fault,
        }
        if self.finding and result.verdict == self.expect:
            about["finding"] = self.finding
        if self.notice:
            about["notice"] = self.notice
        notes = result.notes
        if self.by_hand:
            about["by_hand"] = self.by_hand
            notes = (*notes, BY_HAND + self.by_hand)
        if self.remark:
            notes = (*notes, self.remark)
        return replace(result, name=self.id, notes=notes, details={**result.details, **about})


class Ledger:
    """Entries in order. Iterate over it, or look one up by its ID.

    A `notice` is shown once, wherever any of their results are.
    """

    def __init__(self, *parts: Iterable[Entry], notice: str = "") -> None:
        self._notice = notice
        self._entries: dict[str, Entry] = {}
        for part in parts:
            for entry in _each(part, Entry, "a part of a ledger"):
                self._add(entry)

    def _add(self, entry: Entry) -> None:
        entry = replace(entry, notice=entry.notice or self._notice)
        if self._entries.setdefault(entry.id, entry) is not entry:
            raise InputError(f"the ledger has two entries named {entry.id}")

    def entry(
        self,
        id: str,
        *,
        where: str,
        claim: str,
        expect: Verdict,
        fault: Fault | None = None,
        remark: str = "",
        finding: str = "",
        by_hand: str = "",
    ) -> Callable[[_Compute], _Compute]:
        """A decorator that enters a function of no arguments, which returns a `Result`.

        `fault` tells a misprint from a gap in an argument, `remark` is added to the result's notes,
        and `finding` heads the report if the verdict is the expected one. `by_hand` names any step
        from what the function settles to `claim` that no machine checks, such as an induction.
        """

        def register(compute: _Compute) -> _Compute:
            self._add(
                Entry(id, where, claim, expect, compute, fault, remark, finding, by_hand=by_hand)
            )
            return compute

        return register

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def __getitem__(self, id: str) -> Entry:
        return self._entries[id]


def _each(values: Iterable[_Item], kind: type[_Item], what: str) -> list[_Item]:
    is_listed = isinstance(values, Iterable) and getattr(values, "shape", None) != ()
    found = list(values) if is_listed else None
    if found is None or not all(isinstance(value, kind) for value in found):
        raise InputError(f"{what} must be a collection of {kind.__name__} objects")
    return found


def all_of(results: Iterable[Result], *, scope: str | None = None) -> Result:
    """The result of claiming all of `results` at once.

    That is the first error, else the first refutation, else the first undecided one. When all
    hold, the basis is the least trusted of theirs, and one certificate covers those that have
    one. `scope` then replaces the list of their scopes; it must say no more than they do.
    """
    parts = _each(results, Result, "the argument of all_of")
    if not parts:
        raise InputError("all_of needs at least one result")
    for verdict in ("error", "refuted", "undecided"):
        for part in parts:
            if part.verdict == verdict:
                return part

    def distinct(texts: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text for text in texts if text))

    certificates = [part.certificate for part in parts if part.certificate is not None]
    proofs = [proof for certificate in certificates for proof in certificate["claims"]]
    return Result(
        name=parts[0].name,
        verdict="proved" if all(part.proved for part in parts) else "observed",
        scope=scope or "; ".join(distinct(part.scope for part in parts)),
        basis=max((part.basis or "computation" for part in parts), key=_BASES.index),
        conditions=distinct(text for part in parts for text in part.conditions),
        message=" ".join(distinct(part.message for part in parts)),
        notes=distinct(text for part in parts for text in part.notes),
        statement="\n".join(distinct(part.statement for part in parts)),
        details={key: value for part in parts for key, value in part.details.items()},
        certificate={**certificates[0], "claims": proofs} if certificates else None,
    )
