from itertools import pairwise

import pytest

from exactframes.errors import InputError, LimitError
from exactframes.readers import read_file, read_string
from tests.readers.oracle import only

SYNTAXES = {
    "latex": r"\begin{bmatrix} @ & 1 \\ 1 & 1 \end{bmatrix}",
    "matlab": "[@ 1; 1 1]",
    "mathematica": "{{@, 1}, {1, 1}}",
    "python": "np.array([[@, 1], [1, 1]])",
    "csv": "@,1\n1,1",
    "json": '[["@", 1], [1, 1]]',
}


def refusal(text, **options):
    try:
        return read_string(text, **options)[-1].error
    except InputError as error:
        return error


def assert_limited(text, variable, **options):
    error = refusal(text, **options)
    assert isinstance(error, LimitError), error
    assert f"EXACTFRAMES_MAX_{variable}" in str(error)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_tower_of_powers(syntax):
    tower = "9^{9^{9^9}}" if syntax == "latex" else "9^9^9^9"
    assert_limited(SYNTAXES[syntax].replace("@", tower), "EXPONENT")
    assert_limited(SYNTAXES[syntax].replace("@", "1e999999999"), "EXPONENT")


def test_a_tower_in_a_definition():
    assert_limited("a 1\n1 1", "EXPONENT", lets={"a": "9^9^9^9"})
    assert_limited("a^a 1\n1 1", "EXPONENT", lets={"a": "9^9"})
    assert_limited("H = [1 1; 1 1];\na = 9^9^9^9;", "EXPONENT")


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_open_brackets_in_an_entry(syntax):
    assert_limited(SYNTAXES[syntax].replace("@", "(" * 100_000), "NESTING")


@pytest.mark.parametrize("opener", ["[", "{", "(", r"\begin{matrix}", r"\matrix{", '{"a":'])
def test_open_brackets_alone(opener):
    assert_limited(opener * 100_000, "NESTING")


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_brackets_within_the_limit_are_read(syntax):
    found = only(SYNTAXES[syntax].replace("@", "(" * 90 + "1+6" + ")" * 90))
    assert found.grid.rows()[0][0].data == 7


@pytest.mark.parametrize(
    "definition",
    [
        r"\newcommand{\x}{\x}",
        r"\newcommand{\x}{1\x\x}",
        r"\def\x{\y}\def\y{\x}",
        r"\newcommand{\y}[1]{\y{#1}}\newcommand{\x}{\y1}",
    ],
)
def test_a_recursive_macro(definition):
    assert_limited(definition + SYNTAXES["latex"].replace("@", r"\x"), "NESTING")
    assert_limited(definition + r"\x", "NESTING")


def test_definitions_that_double():
    names = ["m" * length for length in range(1, 42)]
    macros = "".join(rf"\def\{a}{{\{b}\{b}}}" for a, b in pairwise(names))
    assert_limited(macros + SYNTAXES["latex"].replace("@", r"\m"), "EXPANSION")
    assert_limited(r"\def\y#1{\y{#1#1}}\y1", "EXPANSION")
    assert_limited("a = x;\n" + "a = a*a + a;\n" * 40 + "[a 1; 1 1]", "EXPANSION")
    assert_limited("H = [1 1; 1 1];\na = 9;\n" + "a = a*a;\n" * 40, "NUMBER_LENGTH")
    assert_limited("H = [1 1; 1 -1];\n" + "H = kron(H, H);\n" * 6, "MATRIX_ORDER")
    assert "circle" in str(refusal("a 1\n1 1", lets={"a": "b + 1", "b": "a"}))


@pytest.mark.parametrize("syntax", [*SYNTAXES.values(), "[[@, 1], [1, 1]]", "@ 1\n1 1"])
def test_numbers_past_pythons_own_limit(syntax):
    assert only(syntax.replace("@", "1" + "0" * 5000)).grid.rows()[0][0].data == 10**5000
    assert only(syntax.replace("@", "0." + "0" * 5000 + "1")).decimals == 5001
    assert_limited(syntax.replace("@", "7" * 100_001), "NUMBER_LENGTH")


def test_long_numbers_in_other_places():
    long = "1" * 5000
    assert only(f"[x({long}) 1; 1 1]").grid.rows()[0][0].name == "x" + long
    for text in (f"Matrix({long}, 1, [1, 2])", f"[eye({long}) 1; 1 1]", f"{long}\n1 1 1\n1 1 1"):
        assert "4300" not in str(refusal(text) or pytest.fail(text[:20]))


@pytest.mark.parametrize(
    "text", ["+++\n+++\n+++", "1 1 1\n1 1 1", "[1 1 1; 1 1 1]", r"1&1&1\\1&1&1", "[[1, 1, 1]]"]
)
def test_limits_can_be_set(text, monkeypatch):
    assert only(text).grid.shape[1] == 3
    monkeypatch.setenv("EXACTFRAMES_MAX_MATRIX_ORDER", "2")
    assert_limited(text, "MATRIX_ORDER")
    monkeypatch.setenv("EXACTFRAMES_MAX_FILE_SIZE", "5")
    assert_limited(text, "FILE_SIZE")


def test_distinct_entries(monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_DISTINCT_ENTRIES", "1000")
    rows = (",".join(str(100 * r + c) for c in range(100)) for r in range(100))
    assert_limited("\n".join(rows), "DISTINCT_ENTRIES")


def test_missing_and_empty_files(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_file(tmp_path / "absent")
    (tmp_path / "empty").touch()
    with pytest.raises(InputError, match="no matrix"):
        read_file(tmp_path / "empty")
