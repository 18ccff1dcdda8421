"""SymPy and NumPy objects as trees, by an allow-list: whatever is not on it is refused by name.

A class is known by its identity, never by its name or its bases. Nothing here asks SymPy to parse,
or to simplify more than a polynomial index.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from operator import mul
from typing import Any

import numpy as np
import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices import expressions as matrix

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Comparison, Relation
from exactframes.language.grid import Grid
from exactframes.language.objects.containers import is_container, rows_of
from exactframes.language.objects.floats import Float
from exactframes.language.objects.premises import FACTS, Premises, facts_of
from exactframes.language.objects.scope import (
    Plan,
    Position,
    Scope,
    is_small_polynomial,
    without_idx,
)
from exactframes.language.objects.values import to_sympy
from exactframes.language.operators import OPERATORS, RESERVED
from exactframes.language.sizes import Shape, Size
from exactframes.language.tree import Expr, Kind
from exactframes.numerals import parse_rational

_ONE, _TWO = tree.number(1), tree.number(2)
_conj, _cos, _sin, _exp = (partial(tree.call, name) for name in ("conj", "cos", "sin", "exp"))


def _modulus(x: Expr) -> Expr:
    if not x.is_scalar:
        raise InputError("Abs of a matrix has no one meaning; for its norm, use prove_text")
    return tree.call("norm", x)


def _transpose(x: Expr) -> Expr:
    return x if x.is_scalar else tree.transpose(x)


def _product(first: Expr, *rest: Expr) -> Expr:
    return (
        tree.neg(tree.mul(*rest)) if rest and first is tree.number(-1) else tree.mul(first, *rest)
    )


def _power(base: Expr, exponent: Expr) -> Expr:
    if base is _exp(_ONE):
        return _exp(exponent)
    is_root = base.is_scalar and exponent is tree.number(Fraction(1, 2))
    return tree.call("sqrt", base) if is_root else tree.power(base, exponent)


def _logarithm(x: Expr, base: Expr | None = None) -> Expr:
    return tree.call("log", x) if base is None else tree.div(_logarithm(x), _logarithm(base))


def _extreme(name: str, *values: Expr) -> Expr:
    return reduce(partial(tree.call, name), values)


# Each takes the trees of the object's arguments.
_OPERATIONS: dict[type, Callable[..., Expr]] = {
    **{
        getattr(sympy, row.sympy): partial(tree.call, name)
        for name, row in OPERATORS.items()
        if row.sympy and not row.provided
    },
    sympy.Add: tree.add,
    sympy.Mul: _product,
    sympy.Pow: _power,
    sympy.UnevaluatedExpr: lambda x: x,
    sympy.Abs: _modulus,
    sympy.adjoint: tree.adjoint,
    sympy.transpose: _transpose,
    sympy.re: lambda x: tree.div(tree.add(x, _conj(x)), _TWO),
    sympy.im: lambda x: tree.div(tree.sub(x, _conj(x)), tree.mul(_TWO, tree.IMAGINARY_UNIT)),
    sympy.tan: lambda x: tree.div(_sin(x), _cos(x)),
    sympy.cot: lambda x: tree.div(_cos(x), _sin(x)),
    sympy.sec: lambda x: tree.div(_ONE, _cos(x)),
    sympy.csc: lambda x: tree.div(_ONE, _sin(x)),
    sympy.cosh: lambda x: tree.div(tree.add(_exp(x), _exp(tree.neg(x))), _TWO),
    sympy.sinh: lambda x: tree.div(tree.sub(_exp(x), _exp(tree.neg(x))), _TWO),
    matrix.MatAdd: tree.add,
    matrix.MatMul: tree.mul,
    matrix.MatPow: tree.power,
    matrix.Inverse: lambda x, _=None: tree.call("inv", x),
    matrix.Transpose: _transpose,
    matrix.Adjoint: tree.adjoint,
    matrix.KroneckerProduct: tree.kron,
}
# These exist only under a proviso, which a claim carries and an explicit matrix does not.
_OF_CLAIMS: dict[type, Callable[..., Expr]] = {
    sympy.log: _logarithm,
    sympy.Min: partial(_extreme, "min"),
    sympy.Max: partial(_extreme, "max"),
}
_CONJUGATING = (sympy.conjugate, sympy.adjoint, sympy.re, sympy.im, matrix.Adjoint)
_CONSTANTS: dict[Any, Expr] = {
    sympy.I: tree.IMAGINARY_UNIT,
    sympy.pi: tree.PI,
    sympy.E: _exp(_ONE),
    sympy.GoldenRatio: tree.div(tree.add(_ONE, tree.call("sqrt", tree.number(5))), _TWO),
}
_NUMPY_PRECISIONS = (11, 24, 53)  # bits; SymPy makes the first two only from NumPy's floats
_WORDS = (
    *tree.FUNCTIONS, *tree.CONNECTIVES, *tree.QUANTIFIERS, *tree.DERIVATIVES, "sum", "prod", "ones",
    "diag", "vec", "E", "cov",
)  # fmt: skip

Reader = Callable[["Bridge", Any], Expr]
Readers = dict[type, Reader]


def plain_name(label: Any) -> str:
    name = re.sub(r"\W+", "_", re.sub(r"[\\{}\[\])]", "", str(label)))
    return name if re.match(r"[^\W\d]", name) else f"x{name}"


def family_of(value: Any) -> tuple[Any, int]:
    """Of an Indexed, or of an undefined function's value."""
    is_indexed = type(value) is sympy.Indexed
    return (value.base, value.rank) if is_indexed else (value.func, len(value.args))


@dataclass
class Bridge:
    """Turns objects into trees, giving each symbol a name that claims text can hold.

    A symbol whose assumptions are silent is of the kind `plain`, as are the entries of a
    `MatrixSymbol`. `sizes` are the symbols that are sizes, and `facts` add to a symbol's own
    assumptions; both grow as it reads.
    With `folds`, an imaginary z is written (z − conj z)/2, for a caller that uses no premises.
    With `proves`, it reads what only a claim can hold. `words` are those of the claims language
    that were needed; a symbol of such a name would hide one, and is renamed in the next reading.
    `reader_of` gives the function that reads a class, for those that have one elsewhere.
    """

    plain: Kind = "real"
    sizes: set[Any] = field(default_factory=set)
    facts: dict[Any, dict[str, bool]] = field(default_factory=dict)
    folds: bool = False
    proves: bool = False
    words: set[str] = field(default_factory=set)
    plan: Plan = field(default_factory=Plan)
    reader_of: Callable[[type], Reader | None] = lambda _: None

    def __post_init__(self) -> None:
        self.originals: dict[str, Any] = {}  # each name's SymPy object
        self.premises = Premises()
        self.floats: list[Float] = []
        self.conjugates = False  # whether a symbol was met under a conjugate
        self.unstated: list[str] = []  # premises that nothing here can test
        self.notes: dict[str, None] = {}
        self.conditions: dict[str, None] = {}  # what the translation took for granted
        self.doubts: dict[str, None] = {}  # why a counterexample may not be one to what was asked
        self.position = Position()
        self.spellings: dict[Any, Any] = {}  # a member written another way, to its first spelling
        self.whole_sizes: set[Size] = set()
        self._binary = False
        self._ranges: dict[Any, Any] = {}
        self._names: dict[Any, str] = {}
        self._done: dict[tuple[Any, bool, Scope], Expr] = {}
        self._members: dict[Any, dict[tuple[Any, ...], Expr]] = {}
        self._tied: dict[Any, int] = {}

    def name(self, symbol: Any) -> str:
        if symbol not in self._names:
            label = symbol if isinstance(symbol, AppliedUndef) else symbol.name
            name = plain_name(label)
            while name in self.originals or name in RESERVED or name in self.words:
                name += "_"
            self._names[symbol], self.originals[name] = name, symbol
        return self._names[symbol]

    def using(self, node: Expr) -> Expr:
        """The node, once its words are recorded."""
        parts = list(tree.walk([node]))
        self.words |= {part.op for part in parts}.intersection(_WORDS)
        self.words |= {"random" for part in parts if part.is_random}
        return node

    def size(self, value: Any) -> Size:
        if isinstance(value, int | sympy.Integer) and value > 0:
            return Size.of(int(value))
        if isinstance(value, sympy.Symbol):
            if self.position.scope.counter(value):
                raise InputError(f"cannot state a size that changes with {value}")
            self.sizes.add(value)
            self.expr(value)  # for its assumptions
            return Size.of(self.name(value))
        if type(value) in (sympy.Add, sympy.Mul):
            first, *rest = (self.size(arg) for arg in value.args)
            return sum(rest, first) if value.is_Add else reduce(mul, rest, first)
        if type(value) is sympy.Pow and value.exp.is_Integer and 0 < value.exp < 100:
            return reduce(mul, [self.size(value.base)] * int(value.exp))
        raise InputError(f"{value} is not a size: use positive integers, symbols, sums, products")

    def shape(self, value: Any) -> Shape:
        shape = (self.size(value.shape[0]), self.size(value.shape[1]))
        self.whole_sizes.update(shape)
        return shape

    def grid(self, value: Any) -> Grid:
        """An explicit matrix: SymPy's, NumPy's, SciPy's or a list of rows."""
        rows = rows_of(value)
        with self.as_one_matrix(cell for row in rows for cell in row):
            return Grid.from_rows([[self.expr(cell) for cell in row] for row in rows])

    @contextmanager
    def as_one_matrix(self, cells: Iterable[Any]) -> Iterator[None]:
        """One rounded entry shows that all were computed, and so are binary fractions."""
        before, self._binary = self._binary, any(map(_has_rounded, cells))
        try:
            yield
        finally:
            self._binary = before

    def expr(self, value: Any) -> Expr:
        if is_container(value):
            return self.grid(value).expr()
        if not isinstance(value, sympy.Basic):
            return self._number(value)
        key = (value, self._binary, self.position.scope)
        if key not in self._done:
            self._done[key] = self._translated(value)
        return self._done[key]

    def _translated(self, value: Any) -> Expr:
        kind = type(value)
        if isinstance(value, sympy.Rational):
            return tree.number(Fraction(int(value.p), int(value.q)))
        if kind is sympy.Float:
            return self._float(_float_of(value))
        if isinstance(value, sympy.Symbol):
            counter = self.position.scope.counter(value)
            return counter.node if counter else self._scalar_symbol(value)
        if kind is not sympy.Indexed and (reader := self.reader_of(kind)):
            return reader(self, value)
        if kind in _OPERATIONS and value.args:
            args = [self.expr(arg) for arg in value.args]
            self.conjugates |= kind in _CONJUGATING and bool(tree.declared(args))
            if kind is sympy.exp and self.proves and not args[0].is_scalar:
                return tree.call("expm", args[0])
            if kind in (sympy.Mul, matrix.MatMul):
                _check_order(value, args)
            return _OPERATIONS[kind](*args)
        if kind in _OF_CLAIMS and self.proves:
            return self.using(_OF_CLAIMS[kind](*map(self.scalar, value.args)))
        if isinstance(value, matrix.MatrixSymbol) or kind in (matrix.ZeroMatrix, matrix.Identity):
            shape = self.shape(value)
            if isinstance(value, matrix.MatrixSymbol):
                return tree.symbol(self.name(value), self.plain, shape)
            return tree.identity(shape[0]) if kind is matrix.Identity else tree.zero(shape)
        if kind in (matrix.BlockMatrix, matrix.BlockDiagMatrix):
            return self.grid(value.blocks if value.args else []).expr()
        if kind is matrix.matexpr.MatrixElement:
            return self._entry(value)
        if kind is sympy.Indexed:
            if type(value.base) is not sympy.IndexedBase or not value.base.label.is_Symbol:
                raise InputError(f"cannot state {value}: its base is no plain IndexedBase")
            return self._joined(sympy.Indexed, value) or self._member(_indices(value), value)
        if isinstance(value, AppliedUndef) and not hasattr(value, "_imp_"):
            return self._joined(AppliedUndef, value) or self._member(_expanded(value.args), value)
        if kind is sympy.Idx:
            return self._counter(value)
        if value in _CONSTANTS:
            return _CONSTANTS[value]
        raise InputError(f"cannot state {kind.__name__} in the claims language")

    def add_fact(self, symbol: Any, fact: str, answer: bool) -> None:
        """It takes effect in a bridge that starts with these `facts`."""
        # Two spellings of one member share a name, which is the first one's.
        own = next((self.originals[x.name] for x in tree.symbols([self.expr(symbol)])), symbol)
        known = facts_of(own) | self.facts.setdefault(own, {})
        if known.get(fact, answer) != answer:
            raise InputError(f"{symbol} is assumed both to be {fact} and not to be")
        self.facts[own][fact] = answer

    def _scalar_symbol(self, symbol: Any) -> Expr:
        facts, name = facts_of(symbol) | self.facts.get(symbol, {}), self.name(symbol)
        own = symbol.assumptions0
        if symbol in self.plan.wholes and symbol not in self.sizes and not facts.get("integer"):
            if not facts.setdefault("integer", True):
                raise InputError(f"{symbol} counts or is an index, but is not a whole number")
            self.conditions[f"{name} is a whole number"] = None
        self.unstated += [f"{symbol} is {fact}" for fact in own if fact not in FACTS and own[fact]]
        node = self.premises.declare(name, facts, self.plain, symbol in self.sizes)
        is_folded = self.folds and facts.get("imaginary")
        return tree.div(tree.sub(node, _conj(node)), _TWO) if is_folded else node

    def _entry(self, value: Any) -> Expr:
        parent, places = self.expr(value.parent), []
        for index, extent in zip((value.i, value.j), parent.shape, strict=True):
            if not index.is_Integer or (index < 0 and extent.fixed is None):
                raise InputError(f"cannot state {value}: its place is not one fixed number")
            places.append(int(index) + 1 + (extent.fixed or 0) * (int(index) < 0))
        return tree.entry(parent, *places)

    def _counter(self, index: Any) -> Expr:
        if self.position.scope.counter(index.label):
            return self.expr(index.label)
        if self._ranges.setdefault(index.label, index) != index:
            raise InputError(f"two Idx have the label {index.label}, with different ranges")
        node = self.expr(index.label)
        ends: dict[Comparison, Any] = {">=": index.lower, "<=": index.upper}
        for op, end in ends.items():
            if end is not None and not end.is_infinite:
                self.premises.relations.append(Relation(node, op, self.expr(end)))
        return node

    def _joined(self, kind: type, value: Any) -> Expr | None:
        """Once a sum or derivative moves one member, the claim is about them all together."""
        if self.position.scope.moves(value) or (self.plan.has_means and _is_random(value)):
            self.plan.joined.add(family_of(value))
        reader = self.reader_of(kind) if family_of(value) in self.plan.joined else None
        return reader(self, value) if reader else None

    def _member(self, place: tuple[Any, ...], value: Any) -> Expr:
        """An indexed value, or one of an undefined function, is a symbol of its own."""
        for index in value.atoms(sympy.Idx):
            self.expr(index)  # for its range
        members = self._members.setdefault(family_of(value), {})
        if place not in members:
            members[place] = self._scalar_symbol(value)
        self.spellings[value] = self.originals[tree.symbols([members[place]])[0].name]
        return members[place]

    def tie_members(self) -> None:
        """Once all is read: a member's place must exist, and fix its value."""
        while pending := [f for f, x in self._members.items() if self._tied.get(f, 0) < len(x)]:
            base, members = pending[0][0], dict(self._members[pending[0]])
            self._tied[pending[0]] = len(members)
            is_indexed = isinstance(base, sympy.IndexedBase)
            extents = (base.shape if is_indexed else None) or ()
            parts = [part for place in members for part in place]
            is_lone = len(members) == 1 and not extents and all(x.is_Symbol for x in parts)
            if is_lone or all(part.is_Integer for part in parts):
                continue
            try:
                places = [[self.scalar(part) for part in place] for place in members]
                ends = [None if n.is_infinite else self.scalar(n) for n in extents]
            except InputError as error:
                if not is_indexed:
                    raise
                self.unstated += [f"the indices of {base} ({error})"] * (len(members) > 1)
                continue
            self.premises.tie(str(base), list(zip(members.values(), places, strict=True)))
            for place in places if is_indexed else ():
                for k, index in enumerate(place):
                    self.premises.bound(str(base), index, ends[k] if ends else None)

    def refuse_unstated(self) -> None:
        """A proof can do without a premise. A counterexample cannot."""
        if self.unstated:
            raise InputError(f"cannot state {self.unstated[0]}, and no proof does without it")

    def scalar(self, value: Any) -> Expr:
        if not (node := self.expr(value)).is_scalar:
            raise InputError(f"expected a scalar, not {value}")
        return node

    def _number(self, value: Any) -> Expr:
        if isinstance(value, int | np.integer | np.bool_) and not isinstance(value, np.timedelta64):
            return tree.number(int(value))
        if isinstance(value, Fraction):
            return tree.number(value)
        if isinstance(value, Decimal):
            return tree.number(parse_rational(str(value)))
        if isinstance(value, float | np.floating):
            return self._float(Float.of(value))
        if isinstance(value, complex | np.complexfloating):
            imaginary = tree.mul(self._number(value.imag), tree.IMAGINARY_UNIT)
            return tree.add(self._number(value.real), imaginary)
        if np.ma.is_masked(value):
            raise InputError("the value is masked")
        if getattr(value, "shape", None) == () and not isinstance(value, np.generic | type):
            return self._number(np.asarray(value)[()])
        hint = "; for claims text use prove_text" if isinstance(value, str) else ""
        kind = type(value).__name__
        raise InputError(f"expected a number or a SymPy expression, not {kind}{hint}")

    def _float(self, value: Float) -> Expr:
        self.floats.append(value)
        return tree.number(value.binary if self._binary else value.meant)


def _is_random(value: Any) -> bool:
    return any(hasattr(part, "pspace") for part in sympy.preorder_traversal(value))


def _check_order(product: Any, factors: list[Expr]) -> None:
    """SymPy takes a scalar's derivative by a matrix for a scalar, and moves it about."""
    matrices = [arg for arg, x in zip(product.args, factors, strict=True) if not x.is_scalar]
    for arg in matrices if matrices[1:] else ():
        if arg.is_commutative and not arg.is_Matrix:
            raise InputError(f"cannot state a product of {arg} and a matrix: SymPy loses its order")


def _float_of(value: Any) -> Float:
    _, mantissa, exponent, _ = value._mpf_
    limits.NUMBER_LENGTH.check(abs(int(exponent)) * 3 // 10 + value._prec // 3, "a Float's length")
    binary = int(mantissa) * Fraction(2) ** int(exponent) * (-1 if value.is_negative else 1)
    if value._prec in _NUMPY_PRECISIONS and abs(binary) < 2**1023 and float(binary) == binary:
        return Float.of(float(binary))
    decimal = Decimal(str(value))
    held = len(decimal.as_tuple().digits)
    is_near = abs(Fraction(decimal) - binary) * 2**value._prec <= abs(binary)
    # A decimal that does not round to it is no reading of it, and counts as too long.
    return Float(binary, decimal, held if is_near else 0)


def _floats_in(cell: Any) -> Iterator[Float]:
    if isinstance(cell, sympy.Basic):
        yield from () if cell.is_Rational else map(_float_of, cell.atoms(sympy.Float))
    elif isinstance(cell, float | complex | np.inexact) and np.isfinite(cell):
        yield from map(Float.of, (cell.real, cell.imag))


def _has_rounded(cell: Any) -> bool:
    return any(number.is_rounded for number in _floats_in(cell))


def without_floats(value: Any) -> Any:
    """A SymPy matrix with exact numbers for its floats, so that SymPy's arithmetic is exact."""
    numbers, bridge = list(value.atoms(sympy.Float)), Bridge()
    with bridge.as_one_matrix(numbers):
        return value.xreplace({number: to_sympy(bridge.expr(number)) for number in numbers})


def _expanded(parts: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(p.expand() if is_small_polynomial(p) else p for p in map(without_idx, parts))


def _indices(value: Any) -> tuple[Any, ...]:
    """Where the base has a shape, a negative number counts from the end."""
    ends: Mapping[int, Any] = dict(enumerate(value.base.shape or ()))
    places = enumerate(value.indices)
    found = [x + ends.get(k, 0) if x.is_Integer and x < 0 else x for k, x in places]
    if any(x.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan) for x in found):
        raise InputError(f"{value} has no finite place")
    return _expanded(found)
