"""Any orthogonal pair of frames, real or complex, tight or not, as exact matrices."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactframes import limits
from exactframes.arguments import about, explicit_rows
from exactframes.cipher.bases import Basis, rational
from exactframes.cipher.blocks import Blocks, LinearMap, Number
from exactframes.cipher.operators import Dense
from exactframes.cipher.schemes import Transform
from exactframes.errors import InputError
from exactframes.exact import decide, linear
from exactframes.exact.matrices import Matrix
from exactframes.exact.products import magnitude
from exactframes.exact.scalars import Monomial, Scalar, Undefined, as_fraction, term
from exactframes.language import tree
from exactframes.language.evaluate import scalar_of
from exactframes.language.express import to_expr
from exactframes.language.grid import Grid
from exactframes.language.objects.bridge import Bridge
from exactframes.language.objects.values import to_sympy
from exactframes.language.printing import to_text
from exactframes.properties.display import tidy


def _constant(node: tree.Expr) -> Scalar:
    if not node.is_scalar or tree.symbols([node]):
        raise InputError(f"the cipher takes numbers, and {to_text(node)[:60]} is not one")
    try:
        return scalar_of(node)
    except Undefined:
        raise InputError(f"{to_text(node)[:60]} divides by zero") from None


def _read(rows: Any, what: str) -> tuple[Grid, Matrix]:
    with about(what):
        grid = Bridge().grid(rows)
        return grid, _matrix(grid)


def _matrix(grid: Grid) -> Matrix:
    values = [_constant(entry) for entry in grid.entries]
    return Matrix([[values[place] for place in row] for row in grid.index.tolist()])


def _number(value: Scalar) -> Any:
    exact = value.rational
    return to_sympy(to_expr(value)) if exact is None else rational(exact)


def _numbers(matrix: Matrix) -> list[list[Any]]:
    return [[_number(value) for value in row] for row in matrix.rows]


def _name(node: tree.Expr) -> str:
    text = to_text(node).replace(" ", "")
    return f"({text})" if node.op in ("add", "neg") else text


@dataclass(frozen=True, eq=False)
class FramePair:
    """The analysis operators Θx and Θy, with ΘxᴴΘy = 0 and independent columns."""

    message: Matrix
    garbage: Matrix
    written: tuple[Grid, Grid]
    inherited: tuple[tree.Expr, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        """Scalars belong to one process, so a copy is made from the entries as written."""
        return _rebuilt, (*self.written, tuple(self._products().values()))

    @staticmethod
    def of(message_frame: Any, garbage_frame: Any) -> "FramePair":
        left, x = _analysis_operator(message_frame, "the message frame")
        right, y = _analysis_operator(garbage_frame, "the garbage frame")
        if x.shape[0] != y.shape[0]:
            raise InputError(
                f"the frames have {x.shape[0]} and {y.shape[0]} vectors, but need equally many"
            )
        for i, row in enumerate((x.adjoint() @ y).rows, 1):
            for j, product in enumerate(row, 1):
                if not decide.is_zero(product):
                    raise InputError(
                        f"the frames are not orthogonal: column {i} of Θx and column {j} of Θy "
                        f"have the inner product {to_text(to_expr(product))[:60]}"
                    )
        return FramePair(x, y, (left, right))

    @property
    def sizes(self) -> tuple[int, int, int]:
        return (*self.message.shape, self.garbage.shape[1])

    @cached_property
    def matrix(self) -> Matrix:
        return Matrix.block([[self.message, self.garbage]])

    @cached_property
    def _duals(self) -> Matrix:
        """(ΘᴴΘ)⁻¹Θᴴ for each band: the synthesis operators of the canonical duals."""
        bands = (self.message, self.garbage)
        return Matrix.block([[(t.adjoint() @ t).inverse() @ t.adjoint()] for t in bands])

    def rows(self) -> tuple[tuple[Any, ...], ...]:
        return tuple(map(tuple, _numbers(self.matrix)))

    def mixed(self, messages: list[list[Any]], garbage: list[list[Any]]) -> list[list[Any]]:
        """The block of each m⊕g, whose entries may be any exact numbers."""
        (_, m), (_, g) = _read(messages, "the message"), _read(garbage, "the garbage")
        if any(all(map(decide.is_zero, row)) for row in g.rows):
            raise InputError("the garbage of a block must not be the zero vector")
        return _numbers(Matrix.block([[m, g]]) @ self.matrix.transpose())

    def unmixed(self, blocks: Sequence[Sequence[Any]]) -> list[list[Any]] | None:
        """The m⊕g of each block, or None if one is outside the range of (Θx | Θy)."""
        given = _read(blocks, "the ciphertext")[1].transpose()
        found = self._duals @ given
        if sum(self.sizes[1:]) < self.sizes[0] and not (self.matrix @ found - given).is_zero():
            return None
        return _numbers(found.transpose().map(tidy))

    def _products(self) -> dict[Monomial, tree.Expr]:
        """The basis after 1, in order.

        A product's spelling depends on which atom a process met first. A copy inherits the
        spellings, and so reads the ciphertexts of the original.
        """
        used = {monomial for value in self.matrix.entries for monomial in value.terms if monomial}
        known = {monomial: node for node in self.inherited for monomial in _constant(node).terms}
        if known.keys() == used:
            return known
        spelled = ((monomial, to_expr(term(monomial))) for monomial in used)
        return dict(sorted(spelled, key=lambda pair: _name(pair[1])))

    def transform(self) -> Transform:
        """For bytes: the entries' coordinates on the products that their normal forms use.

        Those products may be dependent. A formal left inverse undoes the formal map all the same.
        """
        used = self._products()
        monomials: list[Monomial] = [(), *used]
        rows, columns = self.matrix.shape
        limits.DENSE_KEY.check(rows * columns * len(monomials), "this pair of frames")

        def coordinates(value: Scalar) -> list[Number]:
            if not value.terms.keys() <= {(), *used}:
                raise InputError("an entry is not written with the numbers of this key")
            return [as_fraction(value.terms[m]) if m in value.terms else 0 for m in monomials]

        basis = Basis(
            tuple(map(_name, used.values())),
            lambda node: coordinates(_constant(node)),
            lambda: [_number(term(monomial)) for monomial in monomials[1:]],
        )
        images = self.matrix.transpose().rows
        cleared = Blocks.of([[x for entry in row for x in coordinates(entry)] for row in images])
        forward = cleared.numerators.T
        pivots = linear.independent_rows(forward)
        backward = np.zeros(cleared.numerators.shape, dtype=object)
        backward[:, pivots], divisor = linear.solve(forward[pivots], np.eye(columns, dtype=int))
        return Transform(
            LinearMap(Dense(forward), (Fraction(1, cleared.denominator),)),
            LinearMap(Dense(backward), (Fraction(cleared.denominator, divisor),)),
            basis,
            (columns * magnitude(forward) + cleared.denominator).bit_length(),
        )


def _rebuilt(message: Grid, garbage: Grid, products: tuple[tree.Expr, ...]) -> FramePair:
    return FramePair(_matrix(message), _matrix(garbage), (message, garbage), products)


def _analysis_operator(frame: Any, what: str) -> tuple[Grid, Matrix]:
    rows = explicit_rows(getattr(frame, "analysis_operator", frame), what)
    grid, matrix = _read(rows, what)
    if (rank := matrix.rank()) < matrix.shape[1]:
        raise InputError(
            f"{what}'s vectors span {rank} of {matrix.shape[1]} dimensions; "
            "an analysis operator has a row for each vector"
        )
    return grid, matrix
