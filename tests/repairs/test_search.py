"""The repair that was meant is offered, and whatever is offered is proved."""

from itertools import islice

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import exactframes as ef
from benchmarks.planted import planted, true_claims
from benchmarks.repairs import errata, is_meant
from exactframes.language.parser import parse_claims
from exactframes.prover.repairs import search
from exactframes.prover.repairs.screen import screen
from exactframes.prover.repairs.search import best, repairs

SQUARES = "matrix A, B, C: n x n\nmatrix x, y: n x 1\n"
# The benchmark has all of them.
ERRATA = [case for case in errata("errata.toml") if case[0] != "geometric_limit"]
ERRATA += islice(errata("own_errata.toml"), 2, None, 8)
IDENTITIES = list(true_claims("sample_claims.toml", "calculus_claims.toml"))


def spliced(text, repair):
    for start, end, new in reversed(repair.splices):
        text = text[:start] + new + text[end:]
    return text


@pytest.mark.parametrize(("wrong", "right"), [x[1:] for x in ERRATA], ids=[x[0] for x in ERRATA])
def test_an_erratum_gets_its_correction(wrong, right):
    for repair in islice(repairs(wrong, 30), 3):
        assert ef.prove_text(repair.statement)[0].proved
        assert repair.kind == "assumption" or spliced(wrong, repair) == repair.statement
        if is_meant(repair.statement, right):
            return
    pytest.fail("the correction was not offered")


def test_the_measure_can_say_no():
    right = SQUARES + "(A*B)' = B'*A'"
    assert is_meant(SQUARES + "(A*B)' = (A*B)'", right)
    assert not is_meant(SQUARES + "(B*A)' = A'*B'", right)
    assert not is_meant(SQUARES + "assume A' = A\n(A*B)' = B'*A'", right)


@settings(max_examples=10, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(st.sampled_from(IDENTITIES), st.integers(0, 99))
def test_a_planted_slip_gets_a_small_proved_edit(right, seed):
    wrong = planted(right, seed, ("sign", "transpose", "factor", "order"))
    assume(wrong is not None and parse_claims(right)[0].goal.op == "=")
    try:
        assume(screen(parse_claims(wrong)[0]) is False and screen(parse_claims(right)[0]))
    except ef.InputError as error:
        assume("cannot" in error.message)
    repair = next(repairs(wrong, 30, assumptions=False))
    assert repair.cost < 2
    assert ef.prove_text(repair.statement)[0].proved


@pytest.mark.parametrize(
    ("wrong", "message", "mended"),
    [
        ("(A*B)' = B'*A", "transpose the last A", "(A*B)' = B'*A'"),
        ("(A*B)^T = B^T*A", "transpose the last A", "(A*B)^T = B^T*A^T"),
        ("A*(B-C) = A * B+A * C", "change the sign of A * C", "A*(B-C) = A * B-A * C"),
        ("A*(B − C) = A·B + A·C # hm", "change the sign of A*C", "A*(B − C) = A·B - A·C # hm"),
        ("(A*B)^-T = A^-T*B^-1", "transpose B^-1", "(A*B)^-T = A^-T*(B^-1)^T"),
        ("(A*x)'*y = x'*y", "replace the last y by A'*y", "(A*x)'*y = x'*A'*y"),
        ("x'*y = y*x", "transpose the last y", "x'*y = y'*x"),
        ("A*(A + B) = A^2", "add A*B to the right side", "A*(A + B) = A^2 + A*B"),
        ("A'*A > 0", "replace > by >=", "A'*A >= 0"),
        (
            "let S = A + B'\nS*x = A*x + B*x",
            "transpose B",
            "let S = A + B'\nS*x = A*x + B'*x",
        ),
        (
            "let S = A + B*A\nS*x = (I - B)*A*x",
            "change the sign of B",
            "let S = A + B*A\nS*x = (I + B)*A*x",
        ),
        (
            "let S = A*A\nsymmetric(S)",
            "transpose the first A in the definition of S",
            "let S = A'*A\nsymmetric(S)",
        ),
        (
            "(A*(I - B))' = A' + B*A'",
            "change the sign of B*A', and transpose the last B",
            "(A*(I - B))' = A' - B'*A'",
        ),
    ],
)
def test_an_edit_keeps_the_spelling(wrong, message, mended):
    repair = next(repairs(SQUARES + wrong, 30, assumptions=False))
    assert (repair.message, repair.statement) == (message, SQUARES + mended)


def test_a_repeated_slip_is_one_repair():
    text = SQUARES + "let S = A*B + A*C\nS' = B'*A + C'*A\n"
    found = repairs(text, 30, assumptions=False, within=(text.index("S' ="), len(text)))
    assert next(found).message == "transpose A in both places"


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ("x'*A*x >= 0; ", "holds if A is positive semidefinite"),
        ("(A*B)' = B*A", "holds if A and B are symmetric"),
        ("norm(A*x)^2 = x'*A*x", "holds if A is symmetric and idempotent"),
    ],
)
def test_the_weakest_assumption_is_offered_and_no_stronger(wrong, message):
    found = [x.message for x in repairs(SQUARES + wrong, 30, edits=False)]
    assert message in found
    assert "holds if A is positive definite" not in found


@pytest.mark.parametrize(
    "wrong", ["A = 2*A", "A = B", "A*x = x", "A = I", "A = 1", "real a, b; let c = a*b; c = 1"]
)
def test_what_makes_a_claim_trivial_is_no_repair(wrong):
    assert best(SQUARES + wrong, 30) == ()


def test_the_claim_itself_is_no_assumption():
    assert list(repairs(SQUARES + "A*B = B*A", 30, most_cost=2)) == []


def test_an_edit_may_not_just_leave_out_the_instances_that_fail():
    found = repairs("matrix A: m x n; pinv(A)*A = I", 30)
    assert next(found).message == "holds if A has full column rank"


def test_nothing_is_offered_that_the_provers_do_not_prove(monkeypatch):
    undecided = ef.Result(name="", verdict="undecided")
    monkeypatch.setattr(search, "settle", lambda *_: undecided)
    assert list(repairs(SQUARES + "(A*B)' = B'*A", 30, most_cost=2)) == []


def test_the_search_can_be_narrowed():
    text = SQUARES + "(A*B)' = B'*A"
    left = len(SQUARES), text.index(" =")
    assert [x.shown for x in repairs(text, 30, assumptions=False, within=left)] == [
        "(A'*B)' = B'*A"
    ]
    assert [x.assumed for x in repairs(text, 30, edits=False)] == [("A' = A",)]
    assert [x.slip for x in repairs(text, 30, most_cost=1.1)] == ["transpose"]


@pytest.mark.parametrize("text", [SQUARES + "(A*B)' = B'*A'", SQUARES + "A = (", "", "A = Z"])
def test_a_true_or_unreadable_text_has_none(text):
    assert best(text, 30) == ()


def test_no_time_gives_none():
    assert best(SQUARES + "(A*B)' = B'*A", 0) == ()
