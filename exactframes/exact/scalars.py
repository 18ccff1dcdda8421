"""A normal form for scalars: rational combinations of products of powers of atoms.

Atoms are symbols, π, roots of unity, radicals, reciprocals, exponentials and logarithms. Every
rewriting here is an identity, so equal forms are equal values. The converse can fail (√3 against
2·cos(π/6), x/x against 1): `exact.decide` has the zero test. Quotients, roots and conjugates,
which need that test, are in `exact.functions`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import floor
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

from flint import fmpq, fmpz

from exactframes import limits
from exactframes.errors import ExactFramesError
from exactframes.exact.budget import OutOfReach, tick

Exponent = int | Fraction
Monomial = tuple[tuple["Atom", Exponent], ...]

_MOST_TERMS = 10**6


class Undefined(ExactFramesError):
    """An inverse or quotient does not exist."""


@dataclass(frozen=True, eq=False)
class Atom:
    """By `kind`, the atom to the power e stands for:

    symbol: data^e, or conj(data)^e when `conjugated`. pi: π^e.
    unity: exp(2πi·e), where e is a fraction over a power of the prime `data`.
    power: the principal value of data^e, or its conjugate. exp: exp(e·data).
    root: r^e, where `data` is an irreducible polynomial's coefficients, from the constant up, and
    the place of r among its real roots, from 0 at the least; or, unless it is `real`, in
    `decide.nonreal_roots`. log: log(data)^e, for a positive constant other than 1.

    A power e ≥ `period` is lowered by atom^period = `wraps_to`.
    """

    kind: str
    data: Any
    serial: int
    real: bool = False
    nonnegative: bool = False
    conjugated: bool = False
    constant: bool = False
    algebraic: bool = False
    period: Exponent | None = None
    wraps_to: "Scalar | None" = None


_atoms: WeakValueDictionary[tuple[Any, ...], Atom] = WeakValueDictionary()
_serials = count()
_interning = Lock()


def make_atom(
    kind: str,
    data: Any,
    wraps_to: "Callable[[], Scalar] | None" = None,
    period: Exponent | None = None,
    **flags: bool,
) -> Atom:
    key = (kind, data, *sorted(name for name, value in flags.items() if value))
    atom = _atoms.get(key)
    if atom is None:
        target = wraps_to() if wraps_to else None  # first, so that it holds only older atoms
        atom = Atom(kind, data, next(_serials), period=period, wraps_to=target, **flags)
        with _interning:
            atom = _atoms.setdefault(key, atom)
    return atom


class Scalar:
    """Immutable. `terms` maps monomials to nonzero `fmpq` coefficients. `==` compares forms."""

    __slots__ = ("_hash", "terms")

    def __init__(self, terms: dict[Monomial, Any]) -> None:
        self.terms = terms
        self._hash: int | None = None

    @staticmethod
    def of(value: Any) -> "Scalar":
        """From an int, a Fraction, a FLINT number or a Scalar."""
        if isinstance(value, Scalar):
            return value
        if type(value) is int and value in _SMALL:
            return _SMALL[value]
        if type(value) not in (int, fmpq) and isinstance(value, Fraction):  # a slow test
            value = fmpq(value.numerator, value.denominator)
        return Scalar({(): fmpq(value)} if value else {})

    @staticmethod
    def symbol(name: Any, kind: str = "real") -> "Scalar":
        nonnegative = kind in ("positive", "nonnegative")
        return atom_power(
            make_atom("symbol", name, real=kind != "complex", nonnegative=nonnegative)
        )

    @staticmethod
    def sum(parts: Iterable["Scalar"]) -> "Scalar":
        total: dict[Monomial, Any] = {}
        for part in parts:
            for monomial, value in part.terms.items():
                total[monomial] = total[monomial] + value if monomial in total else value
        return Scalar({monomial: value for monomial, value in total.items() if value})

    @property
    def is_rational(self) -> bool:
        return not self.terms or (len(self.terms) == 1 and () in self.terms)

    @property
    def rational(self) -> Fraction | None:
        """The value, if the form is a plain rational number."""
        return as_fraction(self.terms.get((), fmpq(0))) if self.is_rational else None

    @property
    def atoms(self) -> set[Atom]:
        return {atom for monomial in self.terms for atom, _ in monomial}

    @property
    def is_constant(self) -> bool:
        return all(atom.constant for atom in self.atoms)

    @property
    def is_algebraic(self) -> bool:
        return all(atom.algebraic for atom in self.atoms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scalar) and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset((m, c.p, c.q) for m, c in self.terms.items()))
        return self._hash

    def __add__(self, other: Any) -> "Scalar":
        part = Scalar.of(other)
        if not part.terms or not self.terms:
            return self if self.terms else part
        return Scalar.sum((self, part))

    def __neg__(self) -> "Scalar":
        return Scalar({monomial: -value for monomial, value in self.terms.items()})

    def __sub__(self, other: Any) -> "Scalar":
        return self + -Scalar.of(other)

    def __rsub__(self, other: object) -> "Scalar":
        return -self + other

    def __mul__(self, other: object) -> "Scalar":
        factor = Scalar.of(other)
        if not self.terms or not factor.terms:
            return ZERO
        if len(factor.terms) == 1 and (by := factor.terms.get(())) is not None:
            return _trimmed({monomial: value * by for monomial, value in self.terms.items()})
        return dot([self], [factor])

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Scalar":
        if exponent.denominator != 1 or exponent < 0:
            raise TypeError("only natural powers are products; use exact.functions.power")
        limits.EXPONENT.check(exponent.numerator, "an exponent")
        bits = max((c.height_bits() - 1 for c in self.terms.values()), default=0)
        limits.NUMBER_LENGTH.check(bits * exponent.numerator * 3 // 10, "a power's length")
        result = self if exponent else ONE
        for bit in bin(exponent.numerator)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __repr__(self) -> str:
        parts = (
            "*".join([str(c), *(f"{a.kind}({a.data})^{e}" for a, e in monomial)])
            for monomial, c in self.terms.items()
        )
        return " + ".join(parts) or "0"


_SMALL = {n: Scalar({(): fmpq(n)} if n else {}) for n in range(-16, 17)}
ZERO, ONE = _SMALL[0], _SMALL[1]


def as_fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def term(monomial: Monomial, coefficient: Any = 1) -> Scalar:
    """One term, from a monomial that is in normal form already."""
    return Scalar({monomial: fmpq(coefficient)})


def atom_power(atom: Atom, exponent: Exponent = 1) -> Scalar:
    return monomial_product((), ((atom, _added(0, exponent)),))


class _Interned(Fraction):
    """An exponent that keeps its hash. A `Fraction` inverts modulo a prime at each look-up."""

    _hash = 0

    def __hash__(self) -> int:  # type: ignore[override]
        self._hash = self._hash or super().__hash__()
        return self._hash


@lru_cache(maxsize=4096)
def _added(first: Exponent, second: Exponent) -> Exponent:
    total = first + second
    return total.numerator if total.denominator == 1 else _Interned(total)


def _merge(left: Monomial, right: Monomial) -> tuple[Monomial, bool]:
    """The product of two monomials, and whether some power in it must still be lowered."""
    powers = dict(left)
    wraps = False
    for atom, exponent in right:
        total = _added(powers[atom], exponent) if atom in powers else exponent
        if total:
            powers[atom] = total
            wraps = wraps or (atom.period is not None and total >= atom.period)
        else:
            powers.pop(atom, None)
    return tuple(sorted(powers.items(), key=_by_serial)), wraps


def _by_serial(factor: tuple[Atom, Exponent]) -> int:
    return factor[0].serial


@lru_cache(maxsize=256)
def _lower(monomial: Monomial) -> Scalar:
    plain, result = [], ONE
    for atom, exponent in monomial:
        if atom.period is not None and atom.wraps_to is not None and exponent >= atom.period:
            result *= _lower_one(atom, exponent, atom.period, atom.wraps_to)
        else:
            plain.append((atom, exponent))
    return term(tuple(plain)) * result


def _lower_one(atom: Atom, exponent: Exponent, period: Exponent, wraps_to: Scalar) -> Scalar:
    if atom.kind == "unity" and exponent >= 1:
        return atom_power(atom, exponent - floor(exponent))
    if atom.kind == "unity":
        # The p-th roots of unity sum to zero.
        steps = (_added(exponent, Fraction(-k, atom.data)) for k in range(1, atom.data))
        return Scalar({((atom, e),) if e else (): fmpq(-1) for e in steps})
    if atom.kind == "root":
        *lower, lead = atom.data[0]
        rest: dict[Monomial, Any] = {
            ((atom, k),) if k else (): fmpq(-c, lead) for k, c in enumerate(lower) if c
        }
        return Scalar(rest) * atom_power(atom, exponent - period)
    return wraps_to ** floor(exponent) * atom_power(atom, exponent - floor(exponent))


def monomial_product(left: Monomial, right: Monomial) -> Scalar:
    monomial, wraps = _merge(left, right)
    return _lower(monomial) if wraps else term(monomial)


def dot(lefts: Iterable[Scalar], rights: Iterable[Scalar]) -> Scalar:
    """The sum of the products, with no conjugation."""
    total: dict[Monomial, Any] = {}
    unlowered: dict[Monomial, Any] = {}
    for left, right in zip(lefts, rights, strict=True):
        for m, a in left.terms.items():
            if len(right.terms) > 8:
                tick()
                if len(total) + len(unlowered) > _MOST_TERMS:
                    raise OutOfReach(f"an expansion passed {_MOST_TERMS:,} terms")
            for n, b in right.terms.items():
                monomial, wraps = _merge(m, n) if m and n else (m or n, False)
                target = unlowered if wraps else total
                target[monomial] = target[monomial] + a * b if monomial in target else a * b
    for monomial, a in unlowered.items():
        if a:
            for lowered, b in _lower(monomial).terms.items():
                total[lowered] = total[lowered] + a * b if lowered in total else a * b
    return _trimmed(total)


def _trimmed(total: dict[Monomial, Any]) -> Scalar:
    for value in total.values():
        if value.height_bits() > 4096:
            limits.NUMBER_LENGTH.check(value.height_bits() * 3 // 10, "a number's length")
    return Scalar({monomial: value for monomial, value in total.items() if value})


@lru_cache(maxsize=256)
def root_of_unity(turn: Fraction) -> Scalar:
    """exp(2πi·turn), as a product over the primes of the denominator: a basis of all such."""
    limits.FIELD_DEGREE.check(turn.denominator // 8, "the degree of a root of unity, at least")
    factors = [(int(p), int(p) ** int(k)) for p, k in fmpz(turn.denominator).factor()]
    result, degree = ONE, 1
    for prime, order in factors:
        degree *= order - order // prime
        limits.FIELD_DEGREE.check(degree, "the degree of a root of unity")
        period = Fraction(prime - 1, prime)
        atom = make_atom("unity", prime, lambda: ZERO, period, constant=True, algebraic=True)
        share = turn.numerator * pow(turn.denominator // order, -1, order) % order
        result *= atom_power(atom, Fraction(share, order))
    return result


IMAGINARY_UNIT = root_of_unity(Fraction(1, 4))
PI = atom_power(make_atom("pi", None, real=True, nonnegative=True, constant=True))
