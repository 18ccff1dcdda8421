"""Adjectives, the Loewner order, logic and the functions of rank and spectra, as text."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.operators import ADJECTIVES, OPERATORS, RESERVED
from exactframes.language.parser import make_claim, parse_claims
from exactframes.language.printing import to_text
from exactframes.language.typeset.latex import Latex
from exactframes.language.typeset.logic import StatementSetter
from exactframes.prover.readings import disagreement

HEAD = "real a, b\ncomplex z\nmatrix A, B: n x n\nmatrix F: m x n\nassume a = a\n"
WORDS = ["not", "and", "or", "forall", "exists", *(x for x in OPERATORS if x not in RESERVED)]


def claim(text):
    (found,) = parse_claims(text)
    assert disagreement(found) is None
    return found


def statement(text):
    return claim(f"{HEAD}claim: {text}").goal.statement


@st.composite
def terms(draw, is_matrix, names, depth):
    """Text that has no needless bracket: a sum is only at the top."""

    def factor(is_matrix, depth):
        leaves = names[is_matrix] + ([] if is_matrix else ["2", "n"])
        forms = ["adj(M)", "sqrtm(M)", "inv(M)", "(M - M)'", "S*M", "M*M"]
        if not is_matrix:
            forms = [f"{f}(M)" for f in ("rank", "fro", "eigmin", "eigmax", "rho", "tr")]
            forms += [f"{f}(S)" for f in ("abs", "re", "im", "log")] + ["min(S, S)", "max(S, -S)"]
        if not depth or draw(st.booleans()):
            return draw(st.sampled_from(leaves))
        form = draw(st.sampled_from(forms))
        return re.sub("[MS]", lambda kind: factor(kind[0] == "M", depth - 1), form)

    return " - ".join(factor(is_matrix, depth) for _ in range(draw(st.integers(1, 2))))


@st.composite
def formulas(draw, scalars=("a", "b", "z"), matrices=("A", "B"), depth=3):
    def term(is_matrix):
        return draw(terms(is_matrix, (list(scalars), list(matrices)), 2))

    def part(scalars=scalars, matrices=matrices):
        return draw(formulas(scalars, matrices, depth - 1))

    kind = draw(st.integers(0, 8 if depth else 2))
    if kind == 0:
        is_matrix, signs = draw(st.booleans()), st.sampled_from(tree.COMPARISONS)
        links = draw(st.lists(signs, min_size=1, max_size=2))
        ends = [draw(st.sampled_from(["0", "I(n)" if is_matrix else "1"])), term(is_matrix)]
        return term(is_matrix) + "".join(f" {op} {ends.pop()}" for op in links)
    if kind == 1:
        return f"{draw(st.sampled_from(ADJECTIVES))}({term(True)})"
    if kind == 2:
        return f"eigenvalue({term(False)}, {term(True)})"
    if kind == 3:
        return f"not {part()}"
    if kind in (4, 5):
        return f"{part()} {draw(st.sampled_from(['and', 'or']))} {part()}"
    if kind == 6:
        return f"({part()} {draw(st.sampled_from(['and', 'or', '=>', '<=>']))} {part()})"
    quantifier, name = draw(st.sampled_from(tree.QUANTIFIERS)), f"x{depth}"
    if kind == 7:
        binder = draw(
            st.sampled_from(["real _", "complex _", "positive _", "integer _", "_ = 1..n"])
        )
        return f"{quantifier}({binder.replace('_', name)}, {part(scalars=(*scalars, name))})"
    words = draw(st.lists(st.sampled_from(["complex", *ADJECTIVES]), max_size=2, unique=True))
    return f"{quantifier}({' '.join(words)} {name}: n x n, {part(matrices=(*matrices, name))})"


@settings(max_examples=250, derandomize=True, deadline=None)
@given(formulas())
def test_a_statement_prints_and_reads_back_and_the_checker_agrees(text):
    node = statement(text)
    assert statement(to_text(node)) is node
    assert make_claim("c", Relation.of(node), [Relation.of(node)]).goal.statement is node
    assert StatementSetter(Latex()).formula(node)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("not a = 1 and b = 1 or a = b => b = 2", "(((not (a = 1)) and b = 1) or a = b) => b = 2"),
        ("a = 1 or b = 1 and not not a = b", "a = 1 or (b = 1 and (not (not (a = b))))"),
        ("0 < a <= b != 1", "0 < a and a <= b and b != 1"),
        ("not 0 < a < 1", "not (0 < a and a < 1)"),
        ("0 < A <= I", "zeros(n, n) < A and A <= I(n)"),
        ("psd(I - A)", "psd(I(n) - A)"),
        ("(a + b)*a = 1", "((a + b)*a = 1)"),
        ("forall(pd X: n x n, X > A)", "forall(X: n x n, pd(X) => X > A)"),
        ("exists(positive c, c = a)", "exists(real c, c > 0 and c = a)"),
        ("forall(k=1..n, k > a)", "forall(real k, integer(k) and 1 <= k and k <= n => k > a)"),
        ("forall(x: 2x1, x = x)", "forall(x: 2 x 1, x = x)"),
        ("forall(x: n×1, x = x)", "forall(x: n x 1, x = x)"),
        ("a = 1 and\n  b = 1", "a = 1 and b = 1"),
        ("a = 1\n  or b = 1", "a = 1 or b = 1"),
        ("a = 1 or # why\n\n  not b = 1", "a = 1 or not b = 1"),
        ("psd(A)\n  and (a = 1 or\n b = 1)", "psd(A) and (a = 1 or b = 1)"),
        ("a = 1\n  and -b = 1", "a = 1 and -b = 1"),
        ("a = 1\n  and(b = 1)", "a = 1 and b = 1"),
        ("a = 1 and not\n  b = 1", "a = 1 and not b = 1"),
        ("a = 1 =>\n  b = 1", "a = 1 => b = 1"),
        ("a = 1\n  <=> b = 1", "a = 1 <=> b = 1"),
    ],
)
def test_two_spellings(text, meaning):
    assert statement(text) is statement(meaning)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("F @>= 0", "square"),
        ("F @> F", "square"),
        ("A @>= a", "cannot compare"),
        ("@eigmin(F) > 0", "not square"),
        ("@psd(F)", "not square"),
        ("@log(A) = 0", "takes a scalar"),
        ("@min(a) = 0", "2 arguments"),
        ("@eigenvalue(A, a)", "takes a scalar"),
        ("forall(real t, t > @s)", "s is not declared"),
        ("forall(real t, t > 0) and @t > 0", "t is not declared"),
        ("forall(x: @k x 1, x = x)", "not the name of a size"),
        ("forall(@t, t > 0)", "bound like"),
        ("forall(pd @t, t > 0)", "bound like"),
        ("forall(positive @X: n x n, X > 0)", "bound like"),
        ("forall(real complex @X: n x n, X > 0)", "bound like"),
        ("forall(pd @X: m x n, X = X)", "not square"),
        ("forall(real @a, a > 0)", "already declared"),
        ("forall(real t, exists(real @t, t > 0))", "already declared"),
        ("forall(real t, @t)", "expected ="),
        ("forall(@k = 1..A, k > 0)", "cannot compare"),
        ("1 + (a @> 0) = 1", "cannot be part"),
        ("@psd(A) = 1", "cannot be part"),
        ("tr(@psd(A)) = 1", "cannot be part"),
        ("(a @> 0) = (b > 0)", "cannot be part"),
        ("a > 0 and @b", "expected ="),
        ("not @rank(A)", "expected ="),
        ("a > 0 => b > 0 @=> a = b", "add brackets"),
        ("a > 0 and @or b > 0", "unexpected 'or'"),
        ("a > 0 and@", "ends early"),
        ("@rank = 1", "is a function"),
    ],
)
def test_an_error_at_its_place(text, words):
    with pytest.raises(InputError, match=words) as caught:
        parse_claims(f"{HEAD}claim: {text.replace('@', '')}")
    assert (caught.value.line, caught.value.column) == (6, 8 + text.index("@"))


@pytest.mark.parametrize(
    "text",
    [
        "pd matrix P: m x n\nP = P",
        "real complex matrix P: n x n\nP = P",
        "pd real a\na = a",
        "real a\nlet b = a > 0\nb = b",
        "real a\nlet b = (a > 0)\nb = b",
        "real a\nlet b = psd(a)\nb = b",
        "real a\n" + "not " * 5000 + "a = 1",
        "real a\n" + "(" * 5000 + "a = 1" + ")" * 5000,
        "real a\n" + "".join(f"forall(real t{k}, " for k in range(500)) + "a = 1" + ")" * 500,
    ],
    ids=range(9),
)
def test_bad_text(text):
    with pytest.raises(InputError) as caught:
        parse_claims(text)
    assert caught.value.line


@pytest.mark.parametrize(
    "text",
    [
        "real W, y\nclaim: W - y = -y + W",
        "real y, W\nassume y = W\nW - y = 0",
        "real y, W\nassume y = 2*W\nclaim W: W = y",
        "real y, W\nassume W = y\nW * y = y^W",
        "real y\nlet W = y\nclaim: y = W\nclaim: W = y",
        "real y, W\nlet u = y\nW\n  + y = u",
        "matrix W: 2 x 2\nW[1, 1] = 0",
        "matrix W: 2 x 2\nW [1, 1] = 0",
        "matrix W: 2 x 2\nassume W = W\nW [1, 1] = 0",
        "matrix Y: W x W\ntr(Y) = W",
        "matrix Y: 2 x W\nclaim: Y = Y",
        "matrix Y: 2 x W\nY = Y",
        "real y\nclaim: tr(I(W)) = W",
        "size W\nW = W",
        "real W\nW = 1",
        "real y, W\nassume y = W\ny = W",
        "real y\nassume y = tr(I((W + 1)*2)) + W\nW = y",
        "complex matrix W, Y: 2 x 2\nW' = Y",
    ],
)
@pytest.mark.parametrize("word", WORDS)
def test_a_declared_name_hides_a_word(word, text):
    def outline(name):
        found = parse_claims(text.replace("W", name))
        assert not any(map(disagreement, found))
        relations = [r for c in found for r in (*c.assumptions, c.goal)]
        return [re.sub(rf"\b{name}\b", "W", to_text(r.statement)) for r in relations]

    assert outline(word) == outline("W")


@pytest.mark.parametrize(
    ("text", "declarations"),
    [
        ("psd(A'*A)", "matrix A: m x n"),
        ("A >= B => tr(A) >= tr(B)", "matrix A, B: n x n"),
        ("rank(A*B) <= min(rank(A), rank(B))", "matrix A: m x n; matrix B: n x p"),
        ("not pd(A) or x'*A*x >= 0", "matrix A: n x n; matrix x: n x 1"),
        ("eigenvalue(t, A) => abs(t) <= rho(A)", "real t; matrix A: n x n"),
        ("forall(x: n x 1, x'*A*x >= 0)", "size n; matrix A: n x n"),
        ("exists(real t, A + t*I > 0)", "matrix A: n x n"),
        ("forall(positive c, c > a) => a <= 0", "real a"),
        ("rho*A = A*rho", "real rho; matrix A: m x n"),
        ("assume pd(A)\nclaim: pd(inv(A))", "matrix A: n x n"),
    ],
)
def test_a_text_that_declares_nothing(text, declarations):
    assert claim(text).notes == (f"Nothing was declared, so it is read with: {declarations}.",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("assume forall(real t, t^2 >= a)\nclaim: t > a", "rename one"),
        ("A*x >= 0", "may mean a column"),
        ("A*x <= B*y", "may mean a column"),
        ("A*x <= b", "not declared"),
    ],
)
def test_a_doubtful_reading_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_claims(text)


def test_a_bare_statement_goes_on_too():
    assert claim("real a\na = 1 or\n  a = 2").goal == claim("real a\na = 1 or a = 2").goal
