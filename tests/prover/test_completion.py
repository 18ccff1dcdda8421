"""Completion proves implications about pseudo-inverses, and none that are false."""

import tomllib
from pathlib import Path
from random import Random

import pytest

from exactframes import checker
from exactframes.language.parser import parse_claims
from exactframes.language.sizes import Size
from exactframes.prover.algebra.facts import certificate
from exactframes.prover.algebra.rewriting import Equation, Rewriting, adjoint, difference, product
from exactframes.prover.any_size import finished, prove_by_words, setting_of
from exactframes.prover.api import settle
from exactframes.prover.tactics import products
from exactframes.prover.tactics.task import Task

TWO = "complex matrix A: m x n; complex matrix B: n x p\n"
BESIDE = "complex matrix A: m x n; complex matrix B: m x p\n"
REVERSED = TWO + "assume pinv(A*B) = pinv(B)*pinv(A)\n"
GREVILLE = "pinv(A)*A*B*B'*A'"


def implications():
    for name in ("reverse_order.toml", "pseudo_inverses.toml"):
        cases = tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
        yield from (pytest.param(case["text"], id=key) for key, case in cases.items())


MIXED = {
    "scalar": REVERSED + f"real t\nclaim t*{GREVILLE} = t*B*B'*A'",
    "vector": REVERSED + f"complex matrix x: m x 1\nclaim {GREVILLE}*x = B*B'*A'*x",
    "blocks": BESIDE + "assume A'*B = 0\nclaim pinv([A, B]) = [pinv(A); pinv(B)]",
    "kronecker": TWO + "claim pinv(kron(A'*A, B)) = kron(pinv(A)*pinv(A'), pinv(B))",
    "transposes": TWO + "claim pinv(A^T) = conj(A)*pinv(A^T*conj(A))",
    "weighted squares": BESIDE + "let S = 2*A*A' + B*B'/3\nclaim S*pinv(S)*B = B",
    "no adjoint": "matrix A, B, X: n x n\nassume X*A*X = X\nassume A*X = X*A\n"
    "assume A^4*X = A^3\nassume A*B = B*A\nclaim X*B = B*X",
}


@pytest.mark.parametrize(
    "text", [*implications(), *(pytest.param(text, id=key) for key, text in MIXED.items())]
)
def test_is_proved_with_a_certificate(text):
    for claim in parse_claims(text):
        proof = prove_by_words(claim)
        assert checker.check(certificate(claim, proof.mode, proof.steps))


@pytest.mark.parametrize(
    "text",
    [
        TWO + "claim pinv(A*B) = pinv(B)*pinv(A)",
        TWO + f"assume {GREVILLE} = B*B'*A'\nclaim pinv(A*B) = pinv(B)*pinv(A)",
        BESIDE + "let S = A*A' - B*B'\nclaim S*pinv(S)*A = A",
        "complex matrix A: n x n\nassume A*A = 0\nclaim pinv(A) = 0",
        "complex matrix A: m x n\nassume A^T*A = 0\nclaim pinv(A) = 0",
    ],
)
def test_what_is_false_is_not_derived(text):
    (claim,) = parse_claims(text)
    task = Task(setting_of(claim), claim.goal)
    task.theory.absorb()
    assert products.rewrite.run(task) is None
    assert settle(claim, 120).refuted


def test_an_equation_told_later_is_used():
    (claim,) = parse_claims(REVERSED + f"claim {GREVILLE} = B*B'*A'")
    full = setting_of(claim)
    setting = type(full)(full.algebra, [], full.roots)
    task = Task(setting, claim.goal)
    assert products.rewrite.run(task) is None
    setting.theory.tell(full.assumptions[0][1])
    proof = finished("words", claim, setting, products.rewrite.run(task))
    assert checker.check(certificate(claim, proof.mode, proof.steps))


@pytest.mark.parametrize("seed", range(20))
def test_each_equation_follows_from_its_parts(seed):
    random, system, letters = Random(seed), Rewriting(), "bcde"
    system.shapes = dict.fromkeys(letters, (Size.of("n"), Size.of("n")))

    def word():
        return "".join(random.choices(letters, k=random.randint(1, 4)))

    for _ in range(2):
        system.tell(Equation(difference({word(): 1}, {word(): random.choice((1, 1, -1, 2))})))
    system.complete(1000)
    words = [word() + word() for _ in range(20)]
    pending = [system.zero(difference({w: 1}, system.reduce({w: 1}))) for w in words]
    seen = set()
    while pending:
        equation = pending.pop()
        if equation in seen or equation.kind == "given":
            continue
        seen.add(equation)
        total = {}
        for value, left, used, right in equation.parts:
            total = difference(total, product({left: -value}, used.terms, {right: 1}))
            pending.append(used)
        x = equation.terms
        wanted = {"sum": x, "adjoint": adjoint(x), "gram": product(adjoint(x), x)}
        assert total == wanted[equation.kind]
