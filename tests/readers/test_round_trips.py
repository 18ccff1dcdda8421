"""Print a random matrix, mostly with SymPy's and NumPy's own printers, and read it back."""

import io
import json
import re

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.printing.mathematica import mathematica_code

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.readers import read_string
from tests.readers.oracle import numbers, only, value

SYMBOLS = sympy.symbols("a b x1 x2 theta")
POINT = {symbol: value(tree.symbol(symbol.name)) for symbol in SYMBOLS}

rationals = st.builds(sympy.Rational, st.integers(-12, 12), st.integers(1, 6))
letters = st.sampled_from(SYMBOLS)
atoms = st.one_of(
    rationals,
    letters,
    letters.map(sympy.conjugate),
    st.integers(2, 7).map(sympy.sqrt),
    rationals.map(lambda turn: sympy.exp(sympy.I * sympy.pi * turn)),
    st.builds(
        lambda f, x, k: f(k * x), st.sampled_from([sympy.cos, sympy.sin]), letters, rationals
    ),
)
expressions = st.recursive(
    atoms,
    lambda inner: st.one_of(
        st.builds(lambda x, y: x - y, inner, inner),
        st.builds(lambda x, y: x * y, inner, inner),
        st.builds(lambda x, y: x / (y + 20), inner, letters),
        inner.map(lambda x: x**2),
    ),
    max_leaves=3,
)


def matrices(entries, most=3):
    def of_shape(shape):
        row = st.lists(entries, min_size=shape[1], max_size=shape[1])
        return st.lists(row, min_size=shape[0], max_size=shape[0])

    return st.tuples(st.integers(2, most), st.integers(2, most)).flatmap(of_shape)


def joined(rows, cell, between_cells, between_rows):
    return between_rows.join(between_cells.join(map(cell, row)) for row in rows)


def plain(entry):
    return str(entry).replace("**", "^")


def python(entry):
    return sympy.pycode(entry, strict=False, user_functions={"conjugate": "np.conj"})


SYMBOLIC = {
    "latex": lambda rows: sympy.latex(sympy.Matrix(rows)),
    "latex, folded": lambda rows: sympy.latex(
        sympy.Matrix(rows), mat_str="array", mul_symbol="dot", fold_func_brackets=True
    ),
    "latex, terse": lambda rows: re.sub(
        r"(?<=\\frac)\{(\d)\}\{(\d)\}|(?<=[_^])\{(\d)\}", r"\1\2\3", sympy.latex(sympy.Matrix(rows))
    ),
    "markdown": lambda rows: f"# M\n\n$$M = {sympy.latex(sympy.Matrix(rows), mat_str='pmatrix')}$$",
    "matlab": lambda rows: f"M = {sympy.octave_code(sympy.Matrix(rows))};",
    "mathematica": lambda rows: mathematica_code(rows),
    "sympy": lambda rows: str(sympy.Matrix(rows)),
    "python": lambda rows: f"M = np.array([[{joined(rows, python, ', ', '], [')}]])",
    "sage": lambda rows: f"M = matrix(SR, [[{joined(rows, plain, ', ', '], [')}]])",
    "maple": lambda rows: f"M := Matrix([[{joined(rows, plain, ', ', '], [')}]]);",
    "gap": lambda rows: "M := [[{}]];;".format(
        joined(rows, plain, ", ", "], [")
        .replace("I", "E(4)")
        .replace("conjugate", "ComplexConjugate")
    ),
    "julia": lambda rows: "using LinearAlgebra\nM = [{}]".format(
        joined(rows, lambda entry: f"({plain(entry)})", " ", "; ").replace("I", "im")
    ),
    "r": lambda rows: f"M <- rbind(c({joined(rows, plain, ', ', '), c(').replace('I', '1i')}))",
    "json": lambda rows: json.dumps([list(map(str, row)) for row in rows]),
}


@pytest.mark.parametrize("syntax", SYMBOLIC)
@settings(max_examples=25)
@given(rows=matrices(expressions))
def test_symbolic_matrices(syntax, rows):
    expected = [[complex(entry.xreplace(POINT)) for entry in row] for row in rows]
    np.testing.assert_allclose(numbers(only(SYMBOLIC[syntax](rows))), expected, atol=1e-9)


def written(write):
    def run(array):
        stream = io.StringIO()
        write(stream, array)
        return stream.getvalue()

    return run


NUMERIC = {
    "print": lambda array: np.array2string(array, max_line_width=30),
    "repr": lambda array: np.array_repr(array, max_line_width=40),
    "savetxt": written(np.savetxt),
    "csv": written(lambda stream, array: np.savetxt(stream, array, delimiter=",")),
    "tsv": written(lambda stream, array: np.savetxt(stream, array, delimiter="\t", header="M")),
    "list": lambda array: str(array.tolist()),
}
quarters = st.integers(-9, 9).map(lambda n: n / 4)


@pytest.mark.parametrize("syntax", NUMERIC)
@given(rows=matrices(quarters, 5) | matrices(st.builds(complex, quarters, quarters), 4))
def test_numpy_output(syntax, rows):
    assert (numbers(only(NUMERIC[syntax](np.array(rows)))) == rows).all()


SIGNS = {
    "signs": lambda rows: joined(rows, "0+-".__getitem__, "", "\n"),
    "spaced signs": lambda rows: joined(rows, "0+-".__getitem__, " ", "\n"),
    "table": lambda rows: joined(rows, "{:2}".format, " ", "\n"),
    "semicolons": lambda rows: joined(rows, "{},0".format, ";", "\r\n"),
    "pretty": lambda rows: sympy.pretty(sympy.Matrix(rows), use_unicode=True),
    "bars": lambda rows: joined(rows, ["0", "1", r"\bar1"].__getitem__, "&", r"\\"),
    "pipes": lambda rows: "|{}|\n|{}\n|{}|".format(
        "|".join("ABCDEF"[: len(rows[0])]), "---|" * len(rows[0]), joined(rows, str, "|", "|\n|")
    ),
}


@pytest.mark.parametrize("syntax", SIGNS)
@given(rows=matrices(st.sampled_from([1, -1, 0]), 6))
def test_sign_matrices(syntax, rows):
    assert numbers(only(SIGNS[syntax](rows))).tolist() == rows


@pytest.mark.parametrize("syntax", ["latex", "matlab", "mathematica", "sympy", "python", "json"])
def test_long_rows_take_the_fast_path(syntax):
    rows = np.random.default_rng(0).choice([1, -1, 20], (3, 150)).tolist()
    text = SYMBOLIC[syntax]([list(map(sympy.Integer, row)) for row in rows])
    assert numbers(only(text)).tolist() == rows


@pytest.mark.parametrize("layout", ["{}", "[{}]", "[[{}]]", r"\pmatrix{{{}}}"])
@given(
    cells=st.lists(st.sampled_from(["1", "-1", "0", " 1"]), min_size=110, max_size=110),
    odd=st.sampled_from(["1", "11", "-10", "1-1", "-1.5", "-0", "1e1"]),
    mark=st.sampled_from([" ", ",", ", ", ";", "\t"]),
)
@settings(max_examples=20)
def test_long_rows_of_signs_with_one_other_entry(layout, cells, odd, mark):
    marks = {"{}": (mark, "\n"), "[{}]": (" ", ";"), "[[{}]]": (",", "],\n[")}
    rows = [[*cells, odd], ["1", *cells]]
    text = layout.format(joined(rows, str, *marks.get(layout, ("&", r"\cr"))))
    expected = [[0 if cell == "1-1" else float(cell) for cell in row] for row in rows]
    assert numbers(only(text + " # np" * (layout == "[[{}]]"))).tolist() == expected


PIECES = (
    r"\begin{matrix}", r"\end{matrix}", r"\frac", r"\def\x", r"\x", "\\\\", "\n", "sqrt", "```",
    *"[](){}&,; -+*/^_'=.|\"$%#01xiθ",
)  # fmt: skip


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_matrices_or_a_clean_error(text):
    try:
        results = read_string(text)
    except InputError:
        return
    for found in results:
        assert [found.grid, found.skipped, found.error].count(None) == 2
