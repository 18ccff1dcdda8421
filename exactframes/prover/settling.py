"""Settles one claim: the provers and the search take turns, each turn longer than the last."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from exactframes import checker
from exactframes.errors import InputError, LimitError
from exactframes.exact.budget import OutOfReach, OutOfTime, remaining, tick, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, divisors
from exactframes.language.printing import to_text
from exactframes.prover.any_size import Proof, derivation_of, prove_by_words
from exactframes.prover.evaluate import Evaluator, Values
from exactframes.prover.explicit import Expanded, prove_by_normal_form
from exactframes.prover.express import to_expr
from exactframes.prover.facts import certificate
from exactframes.prover.instances import judge, read_back, written
from exactframes.prover.search import Search, dead_ends
from exactframes.prover.shrinking import shrink
from exactframes.result import Result

DEFAULT_TIMEOUT = 20.0
_FIRST_TURN = 0.6  # seconds
_FIRST_TRIALS = 12
_MOST_TRIALS = 4000
_WITNESS_TRIALS = 400
_TIDYING = 2.0  # seconds for shrinking a counterexample, or for finding an instance


def check_timeout(timeout: float) -> None:
    if not timeout >= 0:
        raise InputError(f"a timeout is a number of seconds from 0 up, not {timeout}")


def settle(claim: Claim, timeout: float = DEFAULT_TIMEOUT) -> Result:
    check_timeout(timeout)
    attempt = _Attempt(claim)
    with time_limit(timeout):
        try:
            return attempt.run()
        except OutOfTime:
            return attempt.undecided(f"Time ran out after {timeout:g} s.")
        except Undefined as error:
            return attempt.vacuous(f"it has {error}")


class _Attempt:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.search = claim, Search(claim)
        self.is_constant = not claim.symbols and not claim.size_names
        self.remarks: dict[str, None] = {}
        self.unchecked: Result | None = None  # true by computation, if no certificate turns up
        self.blank = Result(
            name=claim.name,
            verdict="undecided",
            statement=claim.text,
            conditions=tuple(
                claim.show(node) + (" is not zero" if node.is_scalar else " is invertible")
                for node in divisors(claim.roots)
            ),
        )

    def run(self) -> Result:
        claim = self.claim
        provers: list[Callable[[Claim], Proof | None]] = [prove_by_words]
        if not claim.size_names:
            has_letters = any(not symbol.is_scalar for symbol in claim.symbols)
            provers.insert(int(has_letters), prove_by_normal_form)
            if any(not node.is_scalar for node in tree.walk(claim.roots)) or claim.assumptions:
                provers.append(_prove_by_entries)
        turn, trials = _FIRST_TURN, _FIRST_TRIALS
        # A plain identity that is false fails almost everywhere, and needs no solver's help.
        suggested = claim.goal.op == "=" and not claim.assumptions
        while provers or self.search.trials < (1 if self.is_constant else _MOST_TRIALS):
            if (found := self._searched(turn / 8, trials)) is not None:
                return self._refuted(found)
            for prover in list(provers):
                proof = None
                with suppress(OutOfTime), time_limit(turn):
                    proof = self._tried(prover)
                    provers.remove(prover)
                tick()
                if proof is not None and (result := self._checked(proof, prover)) is not None:
                    return self._unless_vacuous(result)
            if self.unchecked is not None:
                return self._unless_vacuous(self.unchecked)
            if (found := self._searched(turn / 2, 8 * trials)) is not None:
                return self._refuted(found)
            if not suggested:
                with suppress(OutOfTime), time_limit(turn):
                    found, suggested = self._suggested(), True
                if found:
                    return self._refuted(found)
            turn, trials = 3 * turn, 6 * trials
        if not self.search.instances and self._is_contradictory():
            return self.vacuous("its assumptions contradict each other")
        return self.undecided("The provers have nothing more to try.")

    def _tried(self, prover: Callable[[Claim], Proof | None]) -> Proof | None:
        try:
            return prover(self.claim)
        except OutOfTime:
            raise
        except (OutOfReach, LimitError) as error:
            if isinstance(error, LimitError) and prover is prove_by_normal_form:
                raise
            self.remarks[f"A prover stopped: {error}."] = None
            return None

    def _searched(self, seconds: float, trials: int) -> Values | None:
        if self.is_constant:
            trials = int(not self.search.instances)
        with suppress(OutOfTime), time_limit(seconds):
            for _ in range(trials):
                if (found := self.search.trial()) is not None:
                    return found
        tick()
        return None

    def _suggested(self) -> Values | None:
        names = self.claim.size_names
        for size in (1, 2) if names else (1,):
            with dead_ends():
                for values in Expanded(self.claim, dict.fromkeys(names, size)).suggestions():
                    if found := self.search.near(values):
                        return found
        return None

    def _checked(self, proof: Proof, prover: Callable[[Claim], Proof | None]) -> Result | None:
        if proof.by_solver and self.unchecked is not None:
            return None
        proved = replace(self.blank, verdict="proved", scope=_scope(self.claim))
        claim = _as_assumed(self.claim) if proof.by_solver else self.claim
        document = certificate(claim, proof.mode, proof.steps)
        try:
            checker.check(document, tick)
        except (checker.Rejected, OutOfTime) as error:
            if prover is prove_by_normal_form:
                note = f"Proved by exact normal form. There is no certificate: {error}."
                self.unchecked = replace(proved, basis="computation", notes=(note,))
                return self.unchecked if isinstance(error, OutOfTime | checker.PastLimit) else None
            self.remarks[f"The checker refused a proof, so it does not count: {error}."] = None
            return None
        if proof.by_solver:
            note = "The last step trusts z3; the checker accepted the facts that z3 was given."
            return replace(proved, basis="solver", notes=(note,))
        return replace(proved, basis="certificate", certificate=document)

    def _unless_vacuous(self, result: Result) -> Result:
        """A claim with no instance is true, but not what anyone meant."""
        claim, search = self.claim, self.search
        if search.instances or not (claim.assumptions or result.conditions or claim.goal.op != "="):
            return result
        if self._has_instance(_WITNESS_TRIALS // 10):
            return result
        if self._is_contradictory():
            return self.vacuous("its assumptions contradict each other")
        if self._has_instance(_WITNESS_TRIALS):
            return result
        if self.is_constant and claim.assumptions and remaining() > 0:
            return self.vacuous("an assumption is false")
        note = "No instance was found: the claim may hold only because it has none."
        return replace(result, notes=(*result.notes, note))

    def _has_instance(self, trials: int) -> bool:
        with suppress(OutOfTime), time_limit(_TIDYING):
            for _ in range(trials):
                if not self.search.instances:
                    self.search.trial()
        return bool(self.search.instances)

    def _is_contradictory(self) -> bool:
        with suppress(OutOfReach, LimitError), time_limit(_TIDYING):
            if derivation_of(self.claim).is_contradictory():
                return True
            if not self.claim.size_names:
                return Expanded(self.claim, {}).derivation.is_contradictory()
        return False

    def vacuous(self, reason: str) -> Result:
        message = f"The claim has no instance: {reason}."
        return replace(self.blank, message=message, details={"contradictory": True})

    def undecided(self, why: str) -> Result:
        search = self.search
        sizes = f", at sizes up to {search.largest}" if search.largest else ""
        tried = (
            f"It held at each of {search.instances:,} exact instances{sizes}, which proves nothing."
        )
        if not search.instances:
            tried = f"No instance was found in {search.trials:,} trials."
        methods = "reduction by the assumptions, Gröbner completion, and the named rules"
        return replace(
            self.blank,
            message=f"{why} No proof came from {methods}. {tried}",
            notes=tuple(self.remarks),
            details={"trials": search.trials, "instances": search.instances},
        )

    def _refuted(self, values: Values) -> Result:
        claim = self.claim
        with time_limit(min(_TIDYING, remaining() * 0.8)):
            values = shrink(self.search, values)
        text = written(claim, values)
        values = read_back(claim, values, text)
        if judge(claim, values) is not False:
            return self.undecided("A counterexample did not survive being written down.")
        sizes = {name: values[name] for name in claim.size_names}
        details: dict[str, Any] = {"sizes": sizes}
        with suppress(OutOfReach):
            details |= {
                side: _value_text(values, getattr(claim.goal, side)) for side in ("left", "right")
            }
        shown = "left" in details and len(details["left"]) + len(details["right"]) < 400
        return replace(
            self.blank,
            verdict="refuted",
            scope=", ".join(f"{name} = {size}" for name, size in sizes.items()) or "exact values",
            basis="computation",
            counterexample=text,
            message=f"The left side is {details['left']} and the right side is {details['right']}."
            if shown
            else "",
            details=details,
        )


def _prove_by_entries(claim: Claim) -> Proof | None:
    return Expanded(claim, {}).prove()


def _value_text(values: Values, node: tree.Expr) -> str:
    return to_text(tree.block([[to_expr(x) for x in row] for row in Evaluator(values)(node).rows]))


def _as_assumed(claim: Claim) -> Claim:
    """The claim's inverses exist here too, and the goal is 0 = 0. No step cites the old goal."""
    text = re.sub(r"(?m)^claim\b\s*[\w.-]*\s*:", "assume ", claim.text) + "claim: 0 = 0\n"
    return replace(claim, text=text)


def _scope(claim: Claim) -> str:
    if claim.size_names:
        return "every size"
    kinds = {"complex" if symbol.kind == "complex" else "real" for symbol in claim.symbols}
    if not kinds:
        return "exact values"
    values = f"all {' and '.join(sorted(kinds, reverse=True))} values"
    restricted = claim.assumptions or any(
        s.kind in ("positive", "nonnegative") for s in claim.symbols
    )
    values += " that meet the assumptions" if restricted else ""
    return (
        values
        if claim.goal.left.is_scalar and not claim.matrices
        else f"the stated sizes, {values}"
    )
