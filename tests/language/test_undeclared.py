from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactframes as ef
from exactframes import checker
from exactframes.language.parser import parse_claims


def chosen(claim):
    return "; ".join(x for x in claim.text.splitlines() if x.startswith(("matrix", "real", "size")))


@pytest.mark.parametrize(
    ("text", "declarations"),
    [
        ("(A*B)' = B'*A'", "matrix A: m x n; matrix B: n x p"),
        ("(A*B)' = A'*B'", "matrix A, B: n x n"),
        ("det(I + A*B) = det(I + B*A)", "matrix A: m x n; matrix B: n x m"),
        ("A*B = 0", "matrix A: m x n; matrix B: n x p"),
        ("det([A, B; 0, D]) = det(A)*det(D)", "matrix A: m x m; matrix B: m x n; matrix D: n x n"),
        (
            "kron(A, B)*x = y",
            "matrix A: m x n; matrix B: p x q; matrix x: n*q x 1; matrix y: m*p x 1",
        ),
        ("Sigma*Phi' = (Phi*Sigma')'", "matrix Sigma: m x n; matrix Phi: p x n"),
        ("A*I(n) = A", "size n; matrix A: m x n"),
        ("(a + b)^2 = a^2 + b^2", "real a, b"),
        ("A*c = c*A", "matrix A: m x n; real c"),
        ("A*t + B = B + t*A", "matrix A, B: m x n; real t"),
        ("tr(A)*c = c*tr(A)", "matrix A: n x n; real c"),
        ("A*x + b = b + A*x", "matrix A: m x n; matrix x: n x 1; matrix b: m x 1"),
        ("norm(c*x) = abs(c)*norm(x)", "real c; matrix x: n x 1"),
        ("det(I + u*v') = 1 + v'*u", "matrix u, v: n x 1"),
        ("norm(X)^2 = X'*X", "matrix X: n x 1"),
        ("assume A*x = t*x; claim: A*A*x = t^2*x", "matrix A: n x n; matrix x: n x 1; real t"),
        ("let S = H*P*H'; claim: S' = S", "matrix H: m x n; matrix P: n x n"),
    ],
)
def test_the_most_general_shapes_are_chosen(text, declarations):
    [claim] = parse_claims(text)
    assert chosen(claim) == declarations
    assert claim.notes == (f"Nothing was declared, so it is read with: {declarations}.",)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("tr(AB) = tr(BA)", 4, "write A*B"),
        ("(a + b)^2 = a^2 + 2*ab + b^2", 21, "write a*b"),
        ("det(c*A) = c^n*det(A)", 14, "may mean a size"),
        ("e^(i*pi) = -1", 1, "exp"),
        ("A*I_n = A", 3, "identity"),
        ("(A*B)^t = B^t*A^t", 7, "transpose"),
        ("A'*A >= 1", 1, "as a matrix"),
        ("A + 1 = 1 + A", 1, "as a matrix"),
        ("u*v' = v'*u", 1, "as a column"),
        ("A*I(2) + I(3) = A", 8, "with the declarations chosen"),
        ("x + real = 1", 5, "keyword"),
        ("claim: x = x; assume y +", 25, "ends early"),
        ("real x; claim: x = y", 20, "y is not declared; add"),
    ],
)
def test_a_doubtful_reading_is_refused(text, column, words):
    with pytest.raises(ef.InputError) as caught:
        parse_claims(text)
    assert type(caught.value) is ef.InputError
    assert (caught.value.line, caught.value.column) == (1, column)
    assert words in caught.value.message


def test_one_claim_does_not_narrow_the_shapes_of_another():
    first, second = parse_claims("claim: A*B = B*A\nclaim: A' = A'")
    assert (first.name, chosen(first)) == ("claim1", "matrix A, B: n x n")
    assert (second.name, chosen(second)) == ("claim2", "matrix A: m x n")


def test_the_verdict_is_of_the_declared_claim():
    true, false = ef.prove_text("claim: (A*B)' = B'*A'\nclaim: (A*B)' = A'*B'")
    assert true.proved and false.refuted
    checker.check(true.certificate)
    assert true.statement.startswith("matrix A: m x n\nmatrix B: n x p\n")
    assert "matrix A, B: n x n" in false.notes[0]


@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from("ABCD"), st.booleans()), min_size=1, max_size=6))
def test_a_product_has_as_many_sizes_as_its_graph_has_parts(word):
    part = {(name, side): {(name, side)} for name, _ in word for side in (False, True)}
    for (left, a), (right, b) in pairwise(word):
        joined = part[left, not a] | part[right, b]
        part.update(dict.fromkeys(joined, joined))
    product = "*".join(name + "'" * flipped for name, flipped in word)
    [claim] = parse_claims(f"{product} = 0")
    assert len(claim.size_names) == len({frozenset(sides) for sides in part.values()})
