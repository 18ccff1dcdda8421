"""Quotients, principal roots, conjugates and exponentials, and which scalars are not zero."""

from collections.abc import Hashable
from fractions import Fraction
from math import floor, gcd, lcm

from exactframes.checker.guards import Guard, need
from exactframes.checker.scalars.balls import locate
from exactframes.checker.scalars.ring import (
    UNIT,
    Atom,
    Monomial,
    Poly,
    Rational,
    Ring,
    constant,
    frozen,
)


class Field(Ring):
    """Dividing by x needs x known not to be zero, unless `given` says that the quotient exists."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.nonzero_sums: set[Hashable] = set()
        self.i = self.unity(Fraction(1, 4))
        self.pi = self.atom("pi", Atom("pi", constant=True, nonnegative=True, nonzero=True))

    def symbol(self, name: Hashable, kind: str, conjugated: bool = False) -> Poly:
        atom = Atom("free", nonnegative=kind in ("positive", "nonnegative"))
        atom.nonzero = kind == "positive"
        if kind == "complex":
            atom.conjugate = lambda: self.symbol(name, kind, not conjugated)
        return self.atom(("symbol", name, conjugated), atom)

    def content(self, x: Poly) -> Fraction:
        self.guard.number(sum(c.denominator.bit_length() - 1 for c in set(x.values())) // 8)
        top = gcd(*(value.numerator for value in x.values()))
        return Fraction(top, lcm(*(value.denominator for value in x.values())))

    def is_nonzero(self, x: Poly) -> bool:
        """True only on evidence. A form with terms left in it may still be zero."""
        if len(x) == 1:
            atoms = (self.atoms[k] for monomial in x for k, _ in monomial)
            return all(self.is_nonzero(a.base) if a.is_power else a.nonzero for a in atoms)
        if not x:
            return False
        base = self._primitive(x)[1]
        if frozen(base) in self.nonzero_sums or self._is_positive(base):
            return True
        return self.is_constant(base) and locate(self, base) is not None

    def grant_nonzero(self, x: Poly) -> None:
        """Record what the statement or a fact says. The factors of a product inherit it."""
        if len(x) > 1:
            self.nonzero_sums.add(frozen(self._primitive(x)[1]))
            return
        for atom in (self.atoms[k] for monomial in x for k, _ in monomial):
            if atom.is_power:
                self.grant_nonzero(atom.base)
            else:
                atom.nonzero = True

    def _primitive(self, x: Poly) -> tuple[Fraction, Poly]:
        """A sum as a rational times a form that its multiples share."""
        scale = self.content(x) * (1 if x[min(x)] > 0 else -1)
        return scale, self.scale(x, 1 / scale)

    def reciprocal(self, x: Poly, given: bool) -> Poly:
        need(x, "a division by zero")
        need(given or self.is_nonzero(x), "a divisor is not known to differ from zero")
        self.grant_nonzero(x)
        if len(x) == 1:
            ((monomial, value),) = x.items()
            factors = (self._raised(k, -e) for k, e in monomial)
            return self.mul(constant(1 / Fraction(value)), *factors)
        scale, base = self._primitive(x)
        return {((self._power_atom(base), -1),): 1 / scale}

    def _raised(self, k: int, exponent: Rational) -> Poly:
        """An atom to any power. The exponent is negative only if the atom is not zero."""
        atom = self.atoms[k]
        if exponent < 0 and atom.is_power and len(atom.base) == 1:
            whole = self.natural_power(self.reciprocal(atom.base, True), -floor(exponent))
            return self.mul(whole, self._raised(k, exponent % 1))
        return self.lowered(((k, exponent),) if exponent else ())

    def _power_atom(self, base: Poly, nonnegative: bool = False, kind: str = "power") -> int:
        k = self.number_of((kind, frozen(base)), Atom(kind, base, constant=self.is_constant(base)))
        self.atoms[k].nonnegative |= nonnegative or self.is_nonnegative(base)
        return k

    def is_real(self, x: Poly) -> bool:
        return self.vanishes(self.sub(x, self.conjugate(x)))

    def sign(self, x: Poly) -> int:
        """1 or -1 for a real constant whose sign is shown, else 0."""
        if set(x) <= {()}:
            return (x.get((), 0) > 0) - (x.get((), 0) < 0)
        found = self.is_constant(x) and self.is_real(x) and locate(self, x)
        return found[0] if found else 0

    def is_nonnegative(self, x: Poly) -> bool:
        return all(c > 0 and self._is_square(m) for m, c in x.items()) or self.sign(x) > 0

    def _is_positive(self, x: Poly) -> bool:
        strict = any(all(self.atoms[k].nonzero for k, _ in monomial) for monomial in x)
        return strict and self.is_nonnegative(x)

    def _is_square(self, monomial: Monomial) -> bool:
        """Whether it has only nonnegative atoms, even powers of real ones and pairs z·conj(z).

        Forms are not unique, so two atoms may have one conjugate. Each is used up by its pair.
        """
        unpaired = {k: e for k, e in monomial if not self.atoms[k].nonnegative}
        while unpaired:
            k, e = unpaired.popitem()
            if self.atoms[k].kind != "free":
                return False
            twin = self._conjugate_factor(k, 1)
            if twin == {((k, 1),): 1} and e % 2 == 0:
                continue
            partner = next((j for j in unpaired if twin == {((j, 1),): 1}), None)
            if partner is None or unpaired.pop(partner) != e:
                return False
        return True

    def power(self, x: Poly, exponent: Rational, given: bool, nonnegative: bool = False) -> Poly:
        """The principal value. (ab)^e = a^e·b^e is used only where a >= 0."""
        inverse = self.reciprocal(x, given) if exponent < 0 else x
        if exponent.denominator == 1 or not x:
            return self.natural_power(inverse, abs(exponent.numerator))
        content = self.content(x)
        x = self.scale(x, 1 / content)
        factors = [self._raised(self._power_atom(p), k * exponent) for p, k in self.primes(content)]
        if len(x) == 1:
            ((monomial, value),) = x.items()
            kept = []
            for k, e in monomial:
                if self.atoms[k].nonnegative:
                    factors.append(self._raised(k, e * exponent))
                elif self._is_square(((k, e),)):
                    square = self._power_atom({((k, 2),): 1})
                    factors.append(self._raised(square, Fraction(e * exponent, 2)))
                else:
                    kept.append((k, e))
            if all(self.atoms[k].kind == "unity" for k, _ in kept):
                turn = (sum(e for _, e in kept) + Fraction(value < 0, 2)) % 1
                return self.mul(self.unity((turn - (2 * turn > 1)) * exponent), *factors)
            x, nonnegative = {tuple(kept): value}, nonnegative and len(kept) == len(monomial)
        if self.sign(x) < 0:
            x = self.scale(x, -1)
            factors.append(self.unity(Fraction(exponent, 2)))
        return self.mul(self._raised(self._power_atom(x, nonnegative), exponent), *factors)

    def primes(self, value: Fraction) -> list[tuple[Poly, int]]:
        """A positive rational as a product of powers. The bases are primes, but for the last."""
        found = []
        for whole, direction in ((value.numerator, 1), (value.denominator, -1)):
            for prime in range(2, min(whole, 1000) + 1):
                count = 0
                while whole % prime == 0:
                    self.guard.spend(1 + whole.bit_length() // 1024)
                    whole, count = whole // prime, count + direction
                found += [(constant(prime), count)] if count else []
            self.guard.spend(min(value.numerator + value.denominator, 1000) // 16)
            found += [(constant(whole), direction)] if whole > 1 else []
        return found

    def conjugate(self, x: Poly) -> Poly:
        return self.add(
            self.mul({(): value}, *(self._conjugate_factor(k, e) for k, e in monomial))
            for monomial, value in x.items()
        )

    def _conjugate_factor(self, k: int, e: Rational) -> Poly:
        atom = self.atoms[k]
        if atom.nonnegative or (atom.kind == "free" and atom.conjugate is None):
            return {((k, e),): 1}
        if atom.conjugate is not None:
            return self.power(atom.conjugate(), e, given=True)
        if atom.kind == "unity":
            return self.lowered(((k, -e),))
        if atom.kind == "exp":
            return self.exp(self.scale(self.conjugate(atom.base), e))
        if e.denominator == 1:
            return self.power(self.conjugate(atom.base), e, given=True)
        kind = "mirror" if atom.kind == "power" else "power"
        return self._raised(self._power_atom(self.conjugate(atom.base), kind=kind), e)

    def exp(self, x: Poly) -> Poly:
        result = UNIT
        for monomial, value in x.items():
            base: Poly = {monomial: 1}
            if base == self.mul(self.i, self.pi):
                result = self.mul(result, self.unity(Fraction(value, 2)))
            else:
                atom = Atom("exp", base, constant=self.is_constant(base), nonzero=True)
                atom.nonnegative = self.is_real(base)
                result = self.mul(result, self.atom(("exp", monomial), atom, value))
        return result

    def wave(self, name: str, x: Poly) -> Poly:
        """cos or sin, by Euler's formulas."""
        ahead, behind = (self.exp(self.mul(x, self.i, constant(side))) for side in (1, -1))
        twice = self.add([ahead, behind]) if name == "cos" else self.sub(behind, ahead)
        return self.mul(twice, constant(Fraction(1, 2)), UNIT if name == "cos" else self.i)

    def size_power(self, x: Poly, size: Monomial) -> Poly:
        """x^(m − 1) for a product m of sizes, with 0^0 = 1. Whole powers distribute."""
        parts: list[tuple[Poly, Rational]] = [(x, 1)]
        if len(x) == 1:
            ((monomial, value),) = x.items()
            parts = [*self.primes(abs(Fraction(value))), *([(constant(-1), 1)] * (value < 0))]
            for k, e in monomial:
                plain = self.atoms[k].kind == "free"
                parts.append(({((k, 1),): 1}, e) if plain else ({((k, e),): 1}, 1))
        return self.mul(UNIT, *(self._size_atom(base, size, e) for base, e in parts))

    def _size_atom(self, base: Poly, size: Monomial, exponent: Rational) -> Poly:
        atom = Atom("free", nonnegative=self.is_nonnegative(base))
        atom.conjugate = lambda: self.size_power(self.conjugate(base), size)
        return self.atom(("size power", frozen(base), size), atom, exponent)
