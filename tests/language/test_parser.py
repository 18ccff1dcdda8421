import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactframes.errors import InputError, LimitError
from exactframes.language import tree
from exactframes.language.evaluate import scalar_of
from exactframes.language.parser import parse_claims, parse_expression
from exactframes.language.printing import to_text


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("matrix A: m x n\nclaim: A*A = A", 2, 9, "n columns against m rows"),
        ("matrix A: m x n\nclaim: A + A' = A", 2, 10, "m x n and n x m"),
        ("matrix A: m x n\nclaim: A = A'", 2, 10, "m x n with n x m"),
        ("matrix A: m x n\nclaim: inv(A) = A", 2, 8, "not square"),
        ("matrix A: m x n\nclaim: A <= A", 2, 10, "real scalars"),
        ("complex z\nclaim: z < 1", 2, 10, "z is complex"),
        ("real x\nclaim: x = y", 2, 12, "y is not declared"),
        ("real x\nclaim: 2x = x", 2, 9, "write * between"),
        ("real x\nclaim: (x + 1 = x", 2, 8, "never closed"),
        ("real x\nclaim: x + = x", 2, 12, "expected a name"),
        ("real x\nreal x\nclaim: x = x", 2, 6, "already declared"),
        ("real size\nclaim: 1 = 1", 1, 6, "keyword"),
        ("matrix A: 0 x 2\nclaim: A = A", 1, 11, "positive"),
        ("claim: tr(I) = 1", 1, 11, "size of this I"),
        ("claim: [1, 2; 3] = 0", 1, 8, "row 2"),
        ("claim: __import__(1) = 1", 1, 8, "not a function"),
        ("claim: 1 = 1 @ 2", 1, 14, "'@'"),
    ],
)
def test_an_error_names_its_place_and_cause(text, line, column, words):
    with pytest.raises(InputError) as caught:
        parse_claims(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert words in caught.value.message


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("9^9^9^9", "EXPONENT"),
        ("(" * 100_000, "NESTING"),
        ("1" + "*2" * 5000, "NESTING"),
        ("1" * 200_000, "NUMBER_LENGTH"),
        ("1e999999999", "EXPONENT"),
        ("(10^99999)^99999", "NUMBER_LENGTH"),
    ],
    ids=lambda text: text[:12],
)
def test_a_limit_says_how_to_raise_it(text, variable):
    with pytest.raises(LimitError, match=f"EXACTFRAMES_MAX_{variable}"):
        parse_claims(f"claim: {text} = 1")


def test_a_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_NUMBER_LENGTH", "300000")
    assert parse_expression("1" * 200_000).data % 10 == 1


def test_bare_identities_and_zeros_take_their_sizes_from_context():
    (claim,) = parse_claims("matrix B: m x n\nclaim: [I, B; 0, I]*[I, -B; 0, I] = I")
    assert [size[1:] for size in claim.implied_sizes[:3]] == [("m", "m"), ("n", "m"), ("n", "n")]
    assert claim.implied_sizes[-1][1:] == ("m + n", "m + n")


def test_text_as_word_processors_save_it():
    (plain,) = parse_claims("matrix A: 2 x 3\nclaim c: -A'*A = 0")
    (saved,) = parse_claims("\ufeffmatrix A: 2×3 # note\r\n\r\nclaim c:\u00a0−A’·A =\r\n 0\r\n")
    assert saved.goal == plain.goal


X = tree.symbol("x")
TREES = st.recursive(
    st.sampled_from([X, tree.number(2), tree.number(-3), tree.div(tree.number(1), tree.number(2))]),
    lambda part: (
        st.builds(tree.neg, part)
        | st.builds(tree.power, part, st.sampled_from([0, 2, 3]))
        | st.builds(
            lambda op, a, b: op(a, b), st.sampled_from([tree.add, tree.sub, tree.mul]), part, part
        )
    ),
    max_leaves=6,
)


@given(TREES)
def test_what_is_printed_reads_back_with_its_value(node):
    assert scalar_of(parse_expression(to_text(node), [X])) == scalar_of(node)
