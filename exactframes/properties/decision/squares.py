"""What the square designs require of their entries, and what they are then called."""

from collections import Counter
from itertools import chain, pairwise
from math import lcm

import numpy as np

from exactframes.exact import decide
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, ZERO, Scalar, atom_power
from exactframes.properties.decision import equations
from exactframes.properties.decision.equations import Equations, Finding
from exactframes.properties.display import tidy, turn_of
from exactframes.properties.measurement.gram import squared_modulus
from exactframes.properties.measurement.measured import Measured

_UNITS = (ONE, -ONE, IMAGINARY_UNIT, -IMAGINARY_UNIT)


def _square_and_orthogonal(matrix: Measured, *rules: Equations) -> Equations:
    return chain(equations.square(matrix), *rules, equations.orthogonal(matrix))


def name_orthogonal(matrix: Measured) -> Finding:
    return Finding("orthogonal: M'*M = k*I", equations.scale(matrix))


def unitary(matrix: Measured) -> Equations:
    return chain(equations.square(matrix), equations.orthonormal(matrix))


def name_unitary(matrix: Measured) -> Finding:
    return Finding("unitary: M'*M = I", ONE)


def hadamard(matrix: Measured) -> Equations:
    signs = equations.entries(matrix, lambda x: x * x - 1, "1 or -1")
    return _square_and_orthogonal(matrix, signs)


def name_hadamard(matrix: Measured) -> Finding:
    order = matrix.shape[0]
    return Finding(f"a Hadamard matrix of order {order}", Scalar.of(order), {"order": order})


def complex_hadamard(matrix: Measured) -> Equations:
    units = equations.entries(matrix, lambda x: squared_modulus(x) - 1, "of modulus 1")
    return _square_and_orthogonal(matrix, units)


def _butson_order(matrix: Measured) -> int | None:
    """The least q for which every entry is a q-th root of unity."""
    order = 1
    for turn in map(turn_of, matrix.values):
        if turn is None:
            return None
        order = lcm(order, turn.denominator)
    return order


def name_complex_hadamard(matrix: Measured) -> Finding:
    order, roots = matrix.shape[0], _butson_order(matrix)
    title = f"a complex Hadamard matrix of order {order}"
    title += f", of Butson type BH({order}, {roots})" if roots else ""
    return Finding(title, Scalar.of(order), {"order": order, "roots_of_unity": roots})


def _signs_or_zeros(matrix: Measured) -> Equations:
    return equations.entries(matrix, lambda x: x * x * x - x, "0, 1 or -1")


def weighing(matrix: Measured) -> Equations:
    return _square_and_orthogonal(matrix, _signs_or_zeros(matrix))


def name_weighing(matrix: Measured) -> Finding:
    order, weight = matrix.shape[0], tidy(equations.scale(matrix))
    if weight.rational is None:
        return Finding(f"a weighing matrix of order {order}", weight, {"order": order})
    parameters = {"order": order, "weight": int(weight.rational)}
    return Finding(f"a weighing matrix W({order}, {weight.rational})", weight, parameters)


def _zero_diagonal_and_signs(matrix: Measured) -> Equations:
    index = matrix.grid.index
    for j in np.sort(np.unique(index.diagonal(), return_index=True)[1]).tolist():
        yield equations.entry(matrix, (j, j), matrix[j, j], "0")
    wrong = np.array([not decide.vanishes(x * x - 1) for x in matrix.values])[index]
    np.fill_diagonal(wrong, False)
    for row, column in np.argwhere(wrong):
        value = matrix[row, column]
        yield equations.entry(matrix, (int(row), int(column)), value * value - 1, "1 or -1")


def conference(matrix: Measured) -> Equations:
    return _square_and_orthogonal(matrix, _zero_diagonal_and_signs(matrix))


def name_conference(matrix: Measured) -> Finding:
    order, index = matrix.shape[0], matrix.grid.index
    symmetry = None
    if matrix.is_constant:
        signs = np.array([decide.sign(value) for value in matrix.values], dtype=np.int8)[index]
        kinds = {"symmetric": signs, "skew": -signs}
        symmetry = next((k for k, other in kinds.items() if np.array_equal(signs.T, other)), None)
    title = f"a {symmetry + ' ' if symmetry else ''}conference matrix of order {order}"
    return Finding(title, Scalar.of(order - 1), {"order": order, "symmetry": symmetry})


def _variable(value: Scalar) -> tuple[str, bool] | None:
    """For ±x, ±ix or a conjugate of those: the name of x, and whether the entry is real."""
    for atom in value.atoms:
        for unit in _UNITS if atom.kind == "symbol" else ():
            if decide.vanishes(value - unit * atom_power(atom)):
                return str(atom.data), atom.real and unit.is_rational
    return None


def _is_real_variable(value: Scalar) -> bool:
    found = _variable(value)
    return found is not None and found[1]


def orthogonal_design(matrix: Measured) -> Equations:
    def residual(value: Scalar) -> Scalar:
        return ZERO if decide.vanishes(value) or _variable(value) else ONE

    return _square_and_orthogonal(matrix, equations.entries(matrix, residual, "0 or ± a symbol"))


def _type(matrix: Measured) -> dict[str, int]:
    """How often each variable stands in a column. Orthogonality makes that one number."""
    variables = [_variable(value) for value in matrix.values]
    column = (variables[place] for place in matrix.grid.index[:, 0].tolist())
    counts = Counter(found[0] for found in column if found)
    return {s.name: counts[s.name] for s in matrix.domain.symbols if s.name in counts}


def name_orthogonal_design(matrix: Measured) -> Finding:
    order, counts = matrix.shape[0], _type(matrix)
    real = all(found[1] for found in map(_variable, matrix.values) if found)
    kind = "an orthogonal design OD" if real else "a complex orthogonal design COD"
    title = f"{kind}({order}; {', '.join(map(str, counts.values()))}) in {', '.join(counts)}"
    parameters = {"order": order, "type": [*counts.values()], "variables": [*counts], "real": real}
    return Finding(title, equations.scale(matrix), parameters)


def hadamard_array(matrix: Measured) -> Equations:
    forms = equations.entries(
        matrix, lambda x: ZERO if _is_real_variable(x) else ONE, "± a real symbol"
    )
    yield from _square_and_orthogonal(matrix, forms)
    for (first, usual), (name, count) in pairwise(_type(matrix).items()):
        if count != usual:
            yield equations.failed(
                f"Each column holds {usual} of ±{first}, but {count} of ±{name}."
            )


def name_hadamard_array(matrix: Measured) -> Finding:
    order, counts = matrix.shape[0], _type(matrix)
    k, repeats = len(counts), order // len(counts)
    title = f"a Hadamard array H[{order},{k},{repeats}] in {', '.join(counts)}"
    parameters = {"h": order, "k": k, "lambda": repeats, "variables": [*counts]}
    return Finding(title, equations.scale(matrix), parameters)
