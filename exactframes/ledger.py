"""A ledger: the statements of one paper, each with a function that settles it."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from contextvars import ContextVar
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Literal, TypeVar

from exactframes.errors import InputError
from exactframes.exact.budget import working_time
from exactframes.result import Basis, Result, Verdict

_Compute = TypeVar("_Compute", bound=Callable[[], Result])
_Item = TypeVar("_Item")
Fault = Literal["misprint", "gap"]

# How the note on a step by hand begins.
BY_HAND = "By hand, not checked by machine: "
# Within one piece of an audit, an entry that another cites is computed once.
_computed: ContextVar[dict[tuple[str, int], Result]] = ContextVar("computed")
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
    brief: str = ""

    def run(self) -> Result:
        known, key = _computed.get({}), (self.id, id(self.compute))
        try:
            result = known[key] = known[key] if key in known else self.compute()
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
        # A ledger states its own corrections, so no repairs are sought.
        details = {**result.details, **about}
        return replace(result, name=self.id, notes=notes, details=details, _repairs=())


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
        brief: str = "",
    ) -> Callable[[_Compute], _Compute]:
        """A decorator that enters a function of no arguments, which returns a `Result`.

        `fault` tells a misprint from a gap in an argument, `remark` is added to the result's notes,
        and `finding` heads the report if the verdict is the expected one. `by_hand` names any step
        from what the function settles to `claim` that no machine checks, such as an induction.
        `brief` stands for `where` and `claim` in the audit's one line on an entry that holds.
        """

        def register(compute: _Compute) -> _Compute:
            entry = Entry(id, where, claim, expect, compute, fault, remark, finding)
            self._add(replace(entry, by_hand=by_hand, brief=brief))
            return compute

        return register

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def __getitem__(self, id: str) -> Entry:
        return self._entries[id]


class Audit:
    """Runs the ledger that `load` gives, with its title. A worker that is no fork loads it anew."""

    def __init__(self, load: Callable[[], tuple[str, Ledger]]) -> None:
        self._load = load
        self.title, self.ledger = load()

    def __reduce__(self) -> tuple[object, ...]:
        return Audit, (self._load,)

    def chosen(self, patterns: Sequence[str]) -> list[Entry]:
        for pattern in patterns:
            if not any(fnmatchcase(entry.id, pattern) for entry in self.ledger):
                known = ", ".join(entry.id for entry in self.ledger)
                raise InputError(f"no entry is named {pattern}; there are {known}")
        return [e for e in self.ledger if any(fnmatchcase(e.id, pattern) for pattern in patterns)]

    def results(self, entries: Sequence[Entry], workers: int) -> Iterator[Result]:
        """In the entries' order, from that many processes, or with 0 from this one."""
        from exactframes.workers import on_processes

        # Experiments share their trials, so they make one piece. Being long, it starts first.
        together = [e.id for e in entries if e.expect == "observed" and workers]
        pieces = [together] if together else []
        pieces += [[e.id] for e in entries if e.id not in together]
        # On macOS, NumPy's linear algebra does not survive a fork.
        fork, found = sys.platform != "darwin", dict[str, Result]()
        with closing(on_processes(self._run, pieces, workers, lost=self._lost, fork=fork)) as parts:
            for entry in entries:
                while entry.id not in found:
                    found |= {result.name: result for result in next(parts)}
                yield found[entry.id]

    def all_results(
        self, entries: Sequence[Entry], workers: int, advance: Callable[[int], None]
    ) -> list[Result]:
        """Long entries tend to come last. Workers start with those, so that they end together."""
        step, results = -1 if workers else 1, []
        for result in self.results(entries[::step], workers):
            results.append(result)
            advance(1)
        return results[::step]

    def _run(self, ids: list[str]) -> list[Result]:
        token = _computed.set({})
        try:
            with working_time():
                return [self.ledger[id].run() for id in ids]
        finally:
            _computed.reset(token)

    def _lost(self, ids: list[str], status: int) -> list[Result]:
        why = f"Its process ended early (status {status}), as it does when memory runs out."
        result = Result(name="", verdict="undecided", message=why)
        return [replace(self.ledger[id], compute=lambda: result).run() for id in ids]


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
