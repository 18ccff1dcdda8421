"""Proofs in mode `words`: matrices stay letters, so the proof covers every size."""

from dataclasses import dataclass

from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.existence import divisors
from exactframes.prover.algebra.facts import Fact, Step, comparison, write_steps
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.weights import letter_weights
from exactframes.prover.tactics.schedule import derive
from exactframes.prover.tactics.task import BySolver, Setting
from exactframes.result import Basis


@dataclass(frozen=True)
class Proof:
    """By `basis`, the steps show the claim, or show what the solver was told, or are none."""

    mode: str
    steps: list[Step]
    basis: Basis = "certificate"


def finished(mode: str, claim: Claim, setting: Setting, outcome: Fact | BySolver) -> Proof:
    first, known = setting.first, len(claim.assumptions)
    if isinstance(outcome, Fact):
        return Proof(mode, write_steps(setting.algebra, outcome, known, first))
    first = [*first, *(fact for fact in outcome.facts if fact.number is None)]
    *steps, _ = write_steps(setting.algebra, Fact(Poly({})), known, first)
    return Proof(mode, steps + [{"shows": identity} for identity in outcome.identities], "solver")


def setting_of(claim: Claim) -> Setting:
    algebra = NormalForm(weights=letter_weights(claim))
    nonzero = [tree.sub(*r.sides) for r in claim.assumptions if comparison(r) in (">", "!=")]
    for node in (*divisors(claim.roots), *nonzero):
        if node.is_scalar:
            algebra.note_nonzero(algebra.of(node))
    facts = [
        (relation, Fact(algebra.gap(relation), comparison(relation), number=number))
        for number, relation in enumerate(claim.assumptions, 1)
    ]
    return Setting(algebra, facts, claim.roots, claim.integers)


def prove_by_words(claim: Claim) -> Proof | None:
    setting = setting_of(claim)
    outcome = derive(setting, claim.goal)
    return None if outcome is None else finished("words", claim, setting, outcome)
