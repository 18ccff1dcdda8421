"""Settles one claim: the provers and the search take turns, each turn longer than the last."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from exactframes import checker
from exactframes.errors import InputError, LimitError
from exactframes.exact.budget import OutOfReach, OutOfTime, remaining, tick, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, divisors, size_names
from exactframes.prover import verdicts
from exactframes.prover.any_size import Proof, derivation_of, prove_by_words
from exactframes.prover.evaluate import Evaluator, Values
from exactframes.prover.explicit import Expanded, prove_by_entries, prove_by_normal_form
from exactframes.prover.facts import certificate
from exactframes.prover.instances import holds, judge, read_back, written
from exactframes.prover.relevance import focused
from exactframes.prover.search import Search, dead_ends
from exactframes.prover.shrinking import shrink
from exactframes.result import Result

Prover = Callable[[Claim], Proof | None]

DEFAULT_TIMEOUT = 20.0
_FIRST_TURN = 0.5  # seconds
_FIRST_TRIALS = 12
_MOST_TRIALS = 4000
_WITNESS_TRIALS = (100, 400)  # before and after looking for a contradiction
_TIDYING = 2.0  # seconds for shrinking a counterexample, or for finding an instance
_CONTRADICTION = "its assumptions and conditions contradict each other"


def check_timeout(timeout: float) -> None:
    if not timeout >= 0:
        raise InputError(f"a timeout is a number of seconds from 0 up, not {timeout}")


def settle(claim: Claim, timeout: float = DEFAULT_TIMEOUT) -> Result:
    check_timeout(timeout)
    attempt = _Attempt(claim)
    try:
        with time_limit(timeout):
            return attempt.run()
    except OutOfTime:
        return attempt.undecided(f"Time ran out after {timeout:g} s.")
    except Undefined as error:
        return verdicts.vacuous(claim, f"it has {error}")


def _provers(claim: Claim) -> list[Prover]:
    provers: list[Prover] = [prove_by_words]
    if not size_names(claim.goal.sides):
        has_letters = any(not symbol.is_scalar for symbol in claim.symbols)
        provers.insert(int(has_letters), prove_by_normal_form)
    if not claim.size_names and claim.symbols:
        provers.append(prove_by_entries)
    return provers


class _Attempt:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.core, self.search = claim, focused(claim), Search(claim)
        self.is_constant = not claim.symbols and not claim.size_names
        self.remarks: dict[str, None] = {}
        self.unchecked: Result | None = None  # true by computation, if no certificate turns up

    def undecided(self, why: str) -> Result:
        return verdicts.undecided(self.claim, why, self.search, self.remarks)

    def run(self) -> Result:
        claim, provers = self.claim, _provers(self.core)
        turn, trials = _FIRST_TURN, _FIRST_TRIALS
        # A plain identity that is false fails almost everywhere, and needs no solver's help.
        suggested = claim.goal.op == "=" and not claim.assumptions
        while provers or self.search.trials < (1 if self.is_constant else _MOST_TRIALS):
            if (found := self._searched(turn / 5, trials)) is not None:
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
                if found is not None:
                    return self._refuted(found)
            turn, trials = 4 * turn, 6 * trials
        if not self.search.instances and self._is_contradictory():
            return verdicts.vacuous(claim, _CONTRADICTION)
        return self.undecided("The provers have nothing more to try.")

    def _tried(self, prover: Prover) -> Proof | None:
        try:
            return prover(self.core)
        except OutOfTime:
            raise
        except (OutOfReach, LimitError) as error:
            if isinstance(error, LimitError) and prover is prove_by_normal_form:
                raise
            self.remarks[f"A prover stopped: {error}."] = None
            return None

    def _searched(self, seconds: float, trials: int) -> Values | None:
        with suppress(OutOfTime), time_limit(seconds):
            for _ in range(int(not self.search.instances) if self.is_constant else trials):
                if (found := self.search.trial()) is not None:
                    return found
        tick()
        return None

    def _suggested(self) -> Values | None:
        names = self.claim.size_names
        for size in (1, 2) if names else (1,):
            with dead_ends():
                for values in Expanded(self.claim, dict.fromkeys(names, size)).suggestions():
                    if (found := self.search.near(values)) is not None:
                        return found
        return None

    def _checked(self, proof: Proof, prover: Prover) -> Result | None:
        claim = self.claim
        if proof.by_solver and self.unchecked is not None:
            return None
        stated = _as_assumed(claim) if proof.by_solver else claim
        document = certificate(stated, proof.mode, proof.steps)
        try:
            checker.check(document, tick)
        except (checker.Rejected, OutOfTime) as error:
            if prover is prove_by_normal_form:
                note = f"Proved by exact normal form. The checker could not follow ({error})."
                self.unchecked = verdicts.proved(claim, "computation", note)
                return self.unchecked if isinstance(error, OutOfTime | checker.PastLimit) else None
            self.remarks[f"The checker refused a proof, so it does not count: {error}."] = None
            return None
        if proof.by_solver:
            note = "The last step trusts z3; the checker accepted the facts that z3 was given."
            return verdicts.proved(claim, "solver", note)
        return verdicts.proved(claim, "certificate", certificate=document)

    def _unless_vacuous(self, result: Result) -> Result:
        """A claim with no instance is true, but not what anyone meant."""
        if not (self.claim.assumptions or result.conditions or divisors(self.claim.roots)):
            return result
        if self._has_instance(_WITNESS_TRIALS[0]):
            return result
        if self._is_contradictory():
            return verdicts.vacuous(self.claim, _CONTRADICTION)
        if self._has_instance(_WITNESS_TRIALS[1]):
            return result
        return verdicts.with_note(
            result, "No instance was found: it may hold only for want of any."
        )

    def _has_instance(self, trials: int) -> bool:
        with suppress(OutOfTime), time_limit(_TIDYING):
            for _ in range(trials):
                if not self.search.instances:
                    self.search.trial()
        return bool(self.search.instances)

    def _is_contradictory(self) -> bool:
        """Raises Undefined where something in the claim exists for no values at all."""
        claim, evaluator = self.claim, Evaluator({})
        with suppress(OutOfReach, LimitError), time_limit(_TIDYING):
            for relation in (*claim.assumptions, claim.goal):
                is_plain = not (tree.symbols(relation.sides) or size_names(relation.sides))
                if is_plain and not holds(evaluator, relation) and relation is not claim.goal:
                    return True
            if derivation_of(claim).is_contradictory():
                return True
            return not claim.size_names and Expanded(claim, {}).derivation.is_contradictory()
        return False

    def _refuted(self, values: Values) -> Result:
        claim = self.claim
        with time_limit(min(_TIDYING, remaining() * 0.8)):
            values = shrink(self.search, values)
        text = written(claim, values)
        values = read_back(claim, values, text)
        if judge(claim, values) is not False:
            return self.undecided("A counterexample did not survive being written down.")
        return verdicts.refuted(claim, values, text)


def _as_assumed(claim: Claim) -> Claim:
    """The claim's inverses exist here too, and the goal is 0 = 0. No step cites the old goal."""
    text = re.sub(r"(?m)^claim\b\s*[\w.-]*\s*:", "assume ", claim.text) + "claim: 0 = 0\n"
    return replace(claim, text=text)
