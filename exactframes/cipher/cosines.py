"""The discrete cosine transform of an even order M, exact in the real cyclotomic field ℚ(cos θ).

Here θ = π/(2M). The field has degree d = φ(4M)/2 and the basis cos(jθ), j = 0 … d−1. It holds
√M and √(M/2) too, by Gauss's sum Σ cos(2πa²/N) = √N over a < N, for N a multiple of 4.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from math import gcd, isqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from exactframes import limits
from exactframes.cipher.bases import Basis
from exactframes.cipher.blocks import Blocks, LinearMap, Number
from exactframes.cipher.operators import Dense
from exactframes.errors import InputError
from exactframes.exact.products import Integers, exact_matmul, integer_array

if TYPE_CHECKING:
    from exactframes.language.tree import Expr

# A member of the field: its coordinates, as an array of Python numbers.
_Member = Integers


@lru_cache(maxsize=4)
def cosine_field(order: int) -> "CosineField":
    limits.DENSE_KEY.check(order * order, "the cosine transform")
    field = CosineField(order)
    limits.DENSE_KEY.check(order * order * field.degree, "the cosine transform")
    return field


@dataclass(frozen=True)
class CosineField:
    order: int

    def __reduce__(self) -> tuple[Any, ...]:
        return cosine_field, (self.order,)

    @cached_property
    def degree(self) -> int:
        return sum(gcd(k, 4 * self.order) == 1 for k in range(2 * self.order))

    @cached_property
    def _twice_cosines(self) -> Integers:
        """Row j holds the coordinates of 2·cos(jθ), for j < 4M. They are integers.

        The cyclotomic polynomial Σ aᵢxⁱ of e^(iθ) is palindromic, so Σ aᵢ·cos((j − i)θ) = 0.
        """
        degree, period = self.degree, 4 * self.order
        table = np.zeros((period, degree), dtype=object)
        table[:degree] = 2 * np.eye(degree, dtype=int)
        terms = [(i, a) for i, a in enumerate(_cyclotomic(period)) if i and a]
        for j in range(degree, period):
            table[j] = -sum(a * table[abs(j - i)] for i, a in terms)
            if j == degree:  # the last term was cos(jθ) again
                table[j] //= 2
        return integer_array(table)

    def _times_root(self, square: int) -> Integers:
        """Row j holds the coordinates of 8·√square·cos(jθ), j < 4M. `square` must divide M."""
        period = 4 * self.order
        angles = np.arange(4 * square) ** 2 * (self.order // square)
        counts = np.bincount(np.concatenate((angles, -angles)) % period, minlength=period)
        shifts = counts[(np.arange(period) - np.arange(period)[:, None]) % period]
        return exact_matmul(shifts, self._twice_cosines)

    @cached_property
    def transform(self) -> LinearMap:
        """C, from rational vectors to coordinates: λₖ·√(2/M)·cos(k(2n + 1)θ), k and n from 0."""
        order = self.order
        angles = np.outer(np.arange(order), 2 * np.arange(order) + 1) % (4 * order)
        # √(2/M) = 2·√(M/2)/M, and λ₀·√(2/M) = √M/M.
        entries = 2 * self._times_root(order // 2)[angles]
        entries[0] = self._times_root(order)[0]
        common = int(np.gcd.reduce(entries, axis=None))
        matrix = entries.transpose(0, 2, 1).reshape(-1, order) // common
        return LinearMap(Dense(matrix), (Fraction(common, 8 * order),))

    @cached_property
    def inverse(self) -> LinearMap:
        """The first coordinates of Cᵀc, which are all of it when c is a ciphertext."""
        places = np.arange(self.degree)
        constant = self._twice_cosines[:, 0]
        pairing = constant[places + places[:, None]] + constant[abs(places - places[:, None])]
        assert isinstance(self.transform.operator, Dense)
        columns = self.transform.operator.matrix.T.reshape(-1, self.degree)
        matrix = exact_matmul(columns, pairing).reshape(self.order, -1)
        return LinearMap(Dense(matrix), (self.transform.weights[0] / 4,))

    def stripped(self, blocks: Blocks) -> Blocks | None:
        """Cᵀc for each block c, if all of it is rational."""
        rational = self.inverse(blocks).reduced()
        return rational if self.transform(rational).equals(blocks) else None

    @cached_property
    def basis(self) -> Basis:
        turns = [Fraction(j, 2 * self.order) for j in range(1, self.degree)]
        names = (f"cos({t.numerator}*pi/{t.denominator})".replace("(1*", "(") for t in turns)

        def symbolic() -> list[Any]:
            import sympy

            return [sympy.cos(sympy.pi * turn, evaluate=False) for turn in turns]

        return Basis(tuple(names), lambda node: self._value(node).tolist(), symbolic)

    def _cosine(self, j: int) -> _Member:
        member: _Member = self._twice_cosines[j % (4 * self.order)].astype(object) * Fraction(1, 2)
        return member

    def _product(self, left: _Member, right: _Member) -> _Member:
        total = 0 * left
        for i in np.flatnonzero(left).tolist():
            for j in np.flatnonzero(right).tolist():
                total += (self._cosine(i + j) + self._cosine(i - j)) * (left[i] * right[j] / 2)
        return total

    def _sqrt(self, member: _Member) -> _Member | None:
        """The root of r·cos²(jθ), r rational: the radicals that such cosines are written with."""
        if not member.any():
            return member
        lead = np.flatnonzero(member)[0]
        for j in range(self.order):
            square = (self._cosine(0) + self._cosine(2 * j)) / 2
            if not square[lead]:
                continue
            ratio = member[lead] / square[lead]
            if (square * ratio != member).any():
                continue
            for part in (k for k in range(1, self.order + 1) if self.order % k == 0):
                if (root := _rational_root(ratio / part)) is not None:
                    found: _Member = self._times_root(part)[j].astype(object) * (root / 8)
                    return found
        return None

    def _reciprocal(self, member: _Member) -> _Member | None:
        """Of a nonzero rational, or of the root of one."""
        square = self._product(member, member)
        return member / square[0] if square[0] and not square[1:].any() else None

    def _value(self, node: "Expr") -> _Member:
        from exactframes.language.printing import to_text

        member = self._evaluated(node)
        if member is None:
            raise InputError(
                f"{to_text(node)[:60]} is not a sum of rational multiples of "
                f"cos(j*pi/{2 * self.order}), as the entries of scheme 1 are"
            )
        return member

    def _evaluated(self, node: "Expr") -> _Member | None:
        from exactframes.language import tree

        if not node.is_scalar:
            return None
        if (number := tree.rational_value(node)) is not None:
            whole: _Member = self._cosine(0) * number
            return whole
        if node.op in ("cos", "sin"):
            turn = _multiple_of_pi(node.args[0])
            if turn is None or (j := turn * 2 * self.order).denominator != 1:
                return None
            return self._cosine(int(j) if node.op == "cos" else self.order - int(j))
        if node.op == "sqrt" or (node.op == "pow" and node.args[1].data == Fraction(1, 2)):
            return self._sqrt(self._value(node.args[0]))
        if node.op not in ("add", "neg", "mul", "div"):
            return None
        parts = [self._value(arg) for arg in node.args]
        if node.op == "div":
            inverse = self._reciprocal(parts[1])
            return None if inverse is None else self._product(parts[0], inverse)
        if node.op == "neg":
            return -parts[0]
        return reduce(np.add if node.op == "add" else self._product, parts)


def _cyclotomic(index: int) -> list[int]:
    from flint import fmpz_poly

    return [int(coefficient) for coefficient in fmpz_poly.cyclotomic(index).coeffs()]


def _rational_root(value: Number) -> Fraction | None:
    root = Fraction(isqrt(abs(value.numerator)), isqrt(value.denominator))
    return root if root * root == value else None


def _multiple_of_pi(node: "Expr") -> Fraction | None:
    from exactframes.language import tree

    if node.op == "pi":
        return Fraction(1)
    if node.op == "neg":
        return _multiple_of_pi(tree.mul(tree.number(-1), node.args[0]))
    if node.op in ("mul", "div"):
        left, right = node.args
        if node.op == "mul" and tree.rational_value(right) is None:
            left, right = right, left
        turn, factor = _multiple_of_pi(left), tree.rational_value(right)
        if turn is not None and factor:
            return turn * factor if node.op == "mul" else turn / factor
    return Fraction(0) if tree.rational_value(node) == 0 else None
