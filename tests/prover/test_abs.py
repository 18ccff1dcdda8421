import pytest

import exactframes as ef
from exactframes import checker

HEAD = "real x, y; positive p; complex z, w; matrix A: n x n; matrix u, v: n x 1\n"


def settled(claim):
    return ef.prove_text(f"{HEAD}claim: {claim}")[0]


@pytest.mark.parametrize(
    "claim",
    [
        "abs(3 - 4*i) = 5",
        "abs(-p) = p",
        "abs(x)^2 = x^2",
        "abs(z)^2 = z*conj(z)",
        "abs(z*w) = abs(z)*abs(w)",
        "abs(x + y) <= abs(x) + abs(y)",
        "abs(u'*v) <= norm(u)*norm(v)",
        "norm(x*A) = abs(x)*norm(A)",
    ],
)
def test_a_true_claim_is_proved(claim):
    result = settled(claim)
    assert result.proved
    assert "abs(" in result.statement


@pytest.mark.parametrize(
    "claim", ["abs(x) = x", "abs(z)^2 = z^2", "abs(x) > 0", "abs(x + y) = abs(x) + abs(y)"]
)
def test_a_false_claim_is_refuted(claim):
    assert settled(claim).refuted


def test_it_takes_a_scalar():
    with pytest.raises(ef.InputError, match="abs takes a scalar"):
        settled("abs(A) = norm(A)")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("abs(p)", "abs(A)", "wrong shape"), ("= p", "= -p", ""), ("real x", "real abs", "declared")],
)
def test_the_checker_reads_it_for_itself(old, new, words):
    certificate = settled("abs(p) = p").certificate
    checker.check(certificate)
    [entry] = certificate["claims"]
    forged = {**entry, "statement": entry["statement"].replace(old, new)}
    with pytest.raises(checker.Rejected, match=words or None):
        checker.check({**certificate, "claims": [forged]})


def test_a_declared_name_hides_it():
    assert ef.prove_text("real abs; claim: abs*(2) = abs + abs")[0].proved
