"""Settles one claim: the provers and the search take turns, each turn longer than the last."""

from collections.abc import Callable
from contextlib import suppress
from numbers import Real

from exactframes import checker
from exactframes.errors import InputError, LimitError
from exactframes.exact.budget import OutOfReach, OutOfTime, remaining, tick, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language.claims import Claim, size_names
from exactframes.language.definitions import unfolded_claim
from exactframes.language.evaluate import Values
from exactframes.language.relevance import focused
from exactframes.prover import verdicts
from exactframes.prover.algebra.facts import certificate, stepped
from exactframes.prover.any_size import Proof, prove_by_words
from exactframes.prover.constants import prove_by_constants
from exactframes.prover.counterexamples.instances import judge, read_back, written
from exactframes.prover.counterexamples.search import Search, dead_ends
from exactframes.prover.counterexamples.shrinking import shrink
from exactframes.prover.explicit import (
    Expanded,
    prove_by_entries,
    prove_by_evaluation,
    prove_by_normal_form,
)
from exactframes.prover.readings import disagreement
from exactframes.prover.vacuity import opened_claim, why_no_instance
from exactframes.result import Result

Prover = Callable[[Claim], Proof | None]

DEFAULT_TIMEOUT = 20.0
_FIRST_TURN = 0.5  # seconds
_FIRST_TRIALS = 12
_MOST_TRIALS = 4000
_WITNESS_TRIALS = (100, 400)  # before and after looking for a contradiction
_TIDYING = 2.0  # seconds for shrinking a counterexample, or for finding an instance
_LONGEST = 1e9  # seconds
_BY_SOLVER = "The last step trusts z3; the checker accepted the facts that z3 was given."
_NOT_ASKED = (
    "Proved by exact computation. The checker searches no quantifier, and computes no pinv and no "
    "norm, rank or eigenvalue of a matrix."
)


def check_timeout(timeout: float) -> None:
    if not isinstance(timeout, Real) or not timeout >= 0:
        raise InputError(f"a timeout is a number of seconds from 0 up, not {str(timeout)[:40]}")


def settle(claim: Claim, timeout: float = DEFAULT_TIMEOUT) -> Result:
    check_timeout(timeout)
    with time_limit(float(min(timeout, _LONGEST))):
        if reason := disagreement(claim):
            return verdicts.stopped(claim, f"No verdict is given, since {reason}.")
        attempt = _Attempt(claim)
        with suppress(OutOfTime):
            return attempt.run()
    if attempt.computed is not None and attempt.search.instances and not attempt.was_rejected:
        return attempt.computed
    return attempt.undecided(f"Time ran out after {float(timeout):g} s.")


def _provers(claim: Claim, core: Claim) -> list[Prover]:
    """`core` is the part of the claim that bears on its goal, with the definitions written out."""
    if not core.is_plain:
        return [lambda _: prove_by_evaluation(claim), _Deduction(claim)]
    provers: list[Prover] = [prove_by_words]
    if not size_names(core.goal.sides):
        has_letters = any(not symbol.is_scalar for symbol in core.symbols)
        provers.insert(int(has_letters), prove_by_normal_form)
    if not core.size_names and core.symbols:
        provers.append(prove_by_entries)
    if prove_by_normal_form in provers:
        provers.append(prove_by_constants)
    if any(node.op in ("min", "max") for node in claim.nodes):  # its cases give certificates
        return [_Deduction(claim), *provers]
    has_signs = any(r.op != "=" for r in (*core.assumptions, core.goal))
    has_matrices = any(not symbol.is_scalar for symbol in core.symbols)
    is_about_size = any(node.op in ("norm", "sqrt") for node in core.nodes)
    is_singular = any(r.left.op == "det" for r in (*core.assumptions, core.goal))
    is_worth_it = has_matrices and (has_signs or is_about_size or is_singular)
    is_worth_it |= any(
        x.op == "entry" or (x.op == "pow" and x.args[1].op != "number") for x in core.nodes
    )
    return provers + [_Deduction(claim)] * is_worth_it


def _has_instance(search: Search, trials: int, seconds: float) -> bool:
    with suppress(OutOfTime), time_limit(seconds):
        for _ in range(trials):
            if not search.instances:
                search.trial()
    return bool(search.instances)


class _Deduction:
    """It takes up, in its next turn, the effort at which time ran out."""

    def __init__(self, written: Claim) -> None:
        self.written, self.efforts = written, [0, 1, 2]

    def __call__(self, core: Claim) -> Proof | None:
        from exactframes.prover.logic.claims import deduce

        while self.efforts:
            steps = deduce(self.written, core, core.goal.statement, self.efforts[0])
            if steps is not None:
                return Proof("words", steps)
            del self.efforts[0]
        return None


class _Attempt:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.core, self.search = claim, focused(unfolded_claim(claim)), Search(claim)
        self.is_constant = not (claim.symbols or claim.indexed or claim.size_names)
        self.remarks: dict[str, None] = {}
        self.computed: Result | None = None  # the verdict if no certificate turns up
        self.met_undefined = self.was_rejected = self.deduces = False

    def undecided(self, why: str) -> Result:
        return verdicts.undecided(self.claim, why, self.search, self.remarks)

    def run(self) -> Result:
        claim, provers = self.claim, _provers(self.claim, self.core)
        # Then a certificate gets one turn before z3's word is taken.
        self.deduces = isinstance(provers[-1], _Deduction)
        # Deduction cannot take up an effort where it stopped, so its second turn is a long one.
        turn, trials, growth = _FIRST_TURN, _FIRST_TRIALS, 4 if self.core.is_plain else 24
        # A plain identity that is false fails almost everywhere, and needs no solver's help.
        suggested = claim.goal.op == "=" and not claim.assumptions
        while provers or self.search.trials < (1 if self.is_constant else _MOST_TRIALS):
            if (found := self._searched(min(turn / 5, 1.5), trials // 2)) is not None:
                return self._refuted(found)
            for prover in list(provers):
                proof = None
                with suppress(OutOfTime), time_limit(turn):
                    proof = self._tried(prover)
                    provers.remove(prover)
                tick()
                if proof is not None and (result := self._checked(proof, prover)) is not None:
                    return self._unless_vacuous(result)
            if self.computed is not None and not self.was_rejected:
                return self._unless_vacuous(self.computed)
            if self.met_undefined and (vacuous := self._vacuous()) is not None:
                return vacuous
            self.met_undefined = False
            if (found := self._searched(turn / 2, 8 * trials)) is not None:
                return self._refuted(found)
            if not suggested:
                with suppress(OutOfTime), time_limit(turn):
                    found, suggested = self._suggested(), True
                if found is not None:
                    return self._refuted(found)
            turn, trials = growth * turn, 6 * trials
        if (vacuous := self._vacuous()) is not None:
            return vacuous
        return self.undecided("The provers have nothing more to try.")

    def _tried(self, prover: Prover) -> Proof | None:
        try:
            return prover(self.core)
        except OutOfTime:
            raise
        except (OutOfReach, InputError, Undefined, checker.Rejected) as error:
            self.met_undefined |= isinstance(error, Undefined)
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
        names, claim = self.claim.size_names, unfolded_claim(self.claim)
        for size in ((1, 2) if names else (1,)) if claim.is_plain else ():
            with dead_ends():
                for values in Expanded(claim, dict.fromkeys(names, size)).suggestions():
                    if (found := self.search.near(values)) is not None:
                        return found
        return None

    def _checked(self, proof: Proof, prover: Prover) -> Result | None:
        """The checker has the last word: a proof that it rejects counts for nothing."""
        claim = self.claim
        if proof.basis == "computation":
            self.computed = verdicts.proved(claim, "computation", _NOT_ASKED)
            return None
        # These would rest on the same values, which the checker cannot compute.
        if self.computed is not None and (proof.basis == "solver" or proof.mode == "entries"):
            return None
        try:
            if proof.basis == "solver":
                gap = claim.show(self.core.goal.gap)
                checker.check_steps(stepped(claim, proof.mode, proof.steps), tick, gap)
                self.computed = verdicts.proved(claim, "solver", _BY_SOLVER)
                return None if self.deduces and not self.was_rejected else self.computed
            document = certificate(claim, proof.mode, proof.steps)
            checker.check(document, tick)
        except (checker.PastLimit, checker.CannotCompute, OutOfTime) as error:
            if prover is prove_by_normal_form and not self.was_rejected:
                note = f"Proved by exact normal form. The checker stopped short ({error})."
                return verdicts.proved(claim, "computation", note)
            self.remarks[f"The checker stopped short, so a proof does not count: {error}."] = None
            return None
        except checker.Rejected as error:
            self.was_rejected = True
            self.remarks[f"The checker refused a proof, so it does not count: {error}."] = None
            return None
        return verdicts.proved(claim, "certificate", certificate=document)

    def _unless_vacuous(self, result: Result) -> Result:
        """A claim with no instance is true, but not what anyone meant."""
        claim = opened_claim(self.claim)
        if not (claim.assumptions or claim.restrictions or result.conditions):
            return result
        search = self.search if claim is self.claim else Search(claim)
        seconds = _TIDYING if claim is self.claim else _TIDYING / 4
        if _has_instance(search, _WITNESS_TRIALS[0], seconds):
            return result
        if (vacuous := self._vacuous()) is not None:
            return vacuous
        if _has_instance(search, _WITNESS_TRIALS[1], seconds):
            return result
        missing = "instance" if claim is self.claim else "instance that meets its premises"
        return verdicts.with_note(
            result, f"No {missing} was found: it may hold only for want of any."
        )

    def _vacuous(self) -> Result | None:
        with time_limit(_TIDYING):
            reason = None if self.search.instances else why_no_instance(self.claim)
        return None if reason is None else verdicts.vacuous(self.claim, reason)

    def _refuted(self, values: Values) -> Result:
        claim = self.claim
        with time_limit(min(_TIDYING, remaining() * 0.8)):
            smallest = shrink(self.search, values)
        for found in (smallest, values):
            with dead_ends():
                text = written(claim, found)
                read = read_back(claim, found, text)
                if read is not None and judge(claim, read) is False:
                    return verdicts.refuted(claim, read, text)
        return self.undecided("A counterexample did not survive being written down.")
