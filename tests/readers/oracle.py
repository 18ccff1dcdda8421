"""Compares what was read with a matrix in the claims language, by its own evaluation."""

import cmath
import math
import operator
import random
import re

import numpy as np

from exactframes.language import tree
from exactframes.language.operators import BUILT_IN
from exactframes.language.parser import parse_expression
from exactframes.readers import read_string

H2 = "[1, 1; 1, -1]"
UNIT_H2 = "[1/sqrt(2), 1/sqrt(2); 1/sqrt(2), -1/sqrt(2)]"
# Neither is symmetric, so a transposed reading shows.
SKEW = "[1, 1; -1, 1]"
H4 = "[1, 1, 1, 1; -1, 1, -1, 1; -1, 1, 1, -1; -1, -1, 1, 1]"
ALAMOUTI = "[x1, x2; -conj(x2), conj(x1)]"
ROTATION = "[cos(theta), -sin(theta); sin(theta), cos(theta)]"

_OPERATIONS = {
    "add": lambda *terms: sum(terms),
    "neg": operator.neg,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": lambda base, exponent: (base + 0) ** exponent,
    "conj": complex.conjugate,
    "norm": abs,
    "sqrt": lambda value: cmath.sqrt(value + 0),  # adding 0 clears a negative zero
    "cos": cmath.cos,
    "sin": cmath.sin,
    "exp": cmath.exp,
    "i": lambda: 1j,
    "pi": lambda: math.pi,
}


def value(node):
    if node.op == "number":
        return complex(node.data)
    if node.op == "symbol":
        point = random.Random(node.name)
        return complex(point.uniform(0.5, 1.5), point.uniform(0.5, 1.5))
    return complex(_OPERATIONS[node.op](*map(value, node.args)))


def numbers(found):
    assert found.grid is not None, found.skipped or found.error
    return np.array([value(entry) for entry in found.grid.entries])[found.grid.index]


def assert_matrix(found, expected):
    names = set(re.findall(r"[A-Za-z]\w*", expected)) - set(BUILT_IN)
    block = parse_expression(expected, map(tree.symbol, names))
    wanted = np.array([[value(cell) for cell in row] for row in block.rows])
    np.testing.assert_allclose(numbers(found), wanted, atol=1e-12, rtol=1e-12, strict=True)


def only(text, **options):
    (found,) = read_string(text, **options)
    return found


def assert_reads(text, expected, note=None, **options):
    found = only(text, **options)
    assert_matrix(found, expected)
    assert note is None or any(note in said for said in found.notes), found.notes
