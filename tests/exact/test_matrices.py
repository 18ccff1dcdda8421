"""Exact matrices against SymPy and NumPy."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactframes.exact import decide
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Undefined
from exactframes.language.evaluate import evaluate
from exactframes.language.express import to_expr
from exactframes.language.objects.bridge import Bridge
from exactframes.language.objects.values import to_sympy

ENTRIES = st.sampled_from([0, 0, 1, -1, 2, sympy.I, sympy.sqrt(2), 1 + sympy.I])


def matrices(rows, columns):
    cells = st.lists(ENTRIES, min_size=rows * columns, max_size=rows * columns)
    return cells.map(lambda entries: sympy.Matrix(rows, columns, entries))


def exact(matrix):
    return evaluate(Bridge().expr(matrix))


def floats(matrix):
    return np.array([[decide.approximately(x) for x in row] for row in matrix.rows])


@given(matrices(3, 3))
def test_determinant_and_inverse(matrix):
    determinant = sympy.expand(matrix.det(method="berkowitz"))
    assert sympy.expand(to_sympy(to_expr(exact(matrix).det()))) == determinant
    if determinant == 0:
        with pytest.raises(Undefined):
            exact(matrix).inverse()
    else:
        assert (exact(matrix).inverse() @ exact(matrix) - Matrix.identity(3)).is_zero()


@given(matrices(2, 3))
def test_pseudo_inverse_rank_and_norm(matrix):
    ours, theirs = exact(matrix), np.array(matrix, dtype=complex)
    assert np.allclose(floats(ours.pinv()), np.linalg.pinv(theirs, rtol=1e-9))
    assert ours.rank() == np.linalg.matrix_rank(theirs)
    assert decide.approximately(ours.norm()) == pytest.approx(np.linalg.norm(theirs, 2))


def test_eigenvalues_of_degree_three_are_in_order():
    rows = [[1, 2, 0], [2, -1, 1], [0, 1, 3]]
    found = [decide.approximately(x).real for x in Matrix(rows).real_eigenvalues()]
    assert found == pytest.approx(np.linalg.eigvalsh(rows))


def test_a_large_symbolic_determinant():
    x = sympy.Symbol("x", real=True)
    matrix = sympy.Matrix(8, 8, lambda r, c: x if r == c else (r * c) % 3)
    assert to_sympy(to_expr(exact(matrix).det())) == matrix.charpoly().as_expr(0).expand()
