"""The float screen agrees with claims whose truth is known."""

import tomllib
from collections import Counter
from pathlib import Path

import pytest

from exactframes.language.parser import parse_claims
from exactframes.prover.repairs.screen import THOROUGH, screen

_CLAIMS = Path(__file__).parents[1] / "prover"


def screened(text, batches=3):
    return screen(parse_claims(text)[-1], batches)


def test_it_agrees_with_labelled_claims():
    counts = Counter()
    for name in ("wider_claims", "calculus_claims", "calculus_false"):
        cases = tomllib.loads((_CLAIMS / f"{name}.toml").read_text(encoding="utf-8"))
        for label, case in cases.items():
            is_true, answer = case.get("verdict", "proved") == "proved", screened(case["text"])
            assert not (is_true and answer is False), label
            counts[is_true, answer is is_true] += 1
    for is_true in (True, False):
        assert counts[is_true, True] > 4 * counts[is_true, False]


@pytest.mark.parametrize(
    ("context", "true", "false"),
    [
        ("matrix A, B: n x n; assume A*B = B*A", "A^2*B = B*A^2", "A*B' = B'*A"),
        ("pd matrix A, B: n x n; assume A >= B", "inv(A) <= inv(B)", "inv(A) >= inv(B)"),
        ("matrix A, B, K: n x n; assume K = inv(A)*B", "A*K = B", "K*A = B"),
        ("matrix A: n x n; assume rank(A) <= 1", "A^2 = tr(A)*A", "A^2 = A"),
        ("unitary complex matrix U: n x n", "U*U' = I", "U*U^T = I"),
        ("random matrix x: n x 1; assume E(x) = 0", "cov(x) = E(x*x')", "cov(x) = x*x'"),
        ("orthogonal matrix R(t): n x n; real t", "skew(R(t)'*diff(R(t), t))", "skew(R(t))"),
        ("positive w[1..N]", "sum(k = 1..N, w[k]) >= w[1]", "sum(k = 1..N, w[k]) <= w[1]"),
        ("matrix A: n x n", "A' = A => A*A' = A^2", "A*A' = A'*A => A' = A"),
        ("matrix A: m x n", "A'*A >= 0", "rank(A) = min(m, n)"),
    ],
)
def test_instances_meet_the_assumptions_and_no_more(context, true, false):
    assert screened(f"{context}; {true}", THOROUGH) is True
    assert screened(f"{context}; {false}", THOROUGH) is False


@pytest.mark.parametrize(
    "text",
    [
        "matrix A: n x n; exists(X: n x n, A*X*A = A)",
        "real a; assume a^2 = -1; a = 5",
        "matrix A: n x n; assume A'*A = 0; A = 0",
        "matrix A: 5000 x 5000; A*A' = A",
        "matrix A: 60 x 60; kron(A, A, A) = 0",
        "sum(k = 1..10^5, k) = 0",
    ],
)
def test_it_says_when_it_cannot_tell(text):
    assert screened(text) is None
