"""The value of a node. What depends on how matrices are held is left to the two modes."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import Any, Generic, TypeVar

from exactframes.checker.calculus.places import Places
from exactframes.checker.guards import need
from exactframes.checker.nodes import INDEXED, REAL_VALUED, WHOLES, Node, is_plainly_real
from exactframes.checker.scalars.functions import Field
from exactframes.checker.scalars.ring import UNIT, Atom, Poly, constant
from exactframes.checker.sizes import ONE, SCALAR, Shape, Size

M = TypeVar("M")


class Values(ABC, Generic[M]):
    """`existing` holds the nodes that exist by the statement's word, or by a rule's.

    `given` says that the node in hand is one of them. Any other must be shown to exist.
    """

    has_entries = False

    def __init__(self, field: Field, places: Places) -> None:
        self.field, self.places = field, places
        self.existing: set[Node] = set()
        self.given = False
        self.forms: dict[Node, Node] = {}  # each equals its key, which is tidy
        self.unknowns: dict[Hashable, Node] = {}
        self.known: dict[Node, M] = {}
        self.size_atoms: set[int] = set()
        self.whole: set[int] = set()  # the other atoms that are whole numbers

    @abstractmethod
    def multiple(self, x: Poly, shape: Shape) -> M:
        """x times the identity; or the zero matrix of any shape."""

    @abstractmethod
    def scalar(self, a: M) -> Poly: ...
    @abstractmethod
    def polys(self, a: M) -> list[Poly]: ...
    @abstractmethod
    def key(self, a: M) -> Hashable: ...
    @abstractmethod
    def scaled(self, a: M, x: Poly) -> M: ...
    @abstractmethod
    def product(self, a: M, b: M) -> M: ...
    @abstractmethod
    def transposed(self, a: M) -> M: ...
    @abstractmethod
    def conjugated(self, a: M) -> M: ...
    @abstractmethod
    def inverse(self, a: M, shape: Shape) -> M: ...
    @abstractmethod
    def special(self, node: Node, args: list[M]) -> M:
        """A matrix symbol, or an operation that each mode does in its own way."""

    def vanishes(self, node: Node) -> bool:
        return all(self.field.vanishes(x) for x in self.polys(self.of(node)))

    def poly(self, node: Node) -> Poly:
        need(node.shape == SCALAR, "a scalar is needed here")
        return self.scalar(self.of(node))

    def is_whole(self, x: Poly) -> bool:
        whole = self.whole | self.size_atoms
        factors = (factor for monomial in x for factor in monomial)
        is_natural = all(k in whole and e > 0 and e % 1 == 0 for k, e in factors)
        return is_natural and not any(value % 1 for value in x.values())

    def size(self, size: Size) -> Poly:
        terms = []
        for names, count in size:
            factors = [self.field.symbol(("size", name), "positive") for name in names]
            self.size_atoms.update(k for factor in factors for m in factor for k, _ in m)
            terms.append(self.field.mul(constant(count), *factors))
        return self.field.add(terms)

    def of(self, node: Node) -> M:
        if node not in self.known:
            self.field.guard.spend(1)
            need(not node.free, "a variable is outside its quantifier")
            is_indexed = node.op in (*INDEXED, *WHOLES, "entry")
            form = self.forms.get(self.places.tidy(node)) if is_indexed and self.forms else None
            is_whole = node.op in WHOLES or form is not None
            args = [] if is_whole else [self.of(arg) for arg in node.args]
            self.given = node in self.existing
            if form is not None:
                self.known[node] = self.of(form)
            elif node.op in ("family", "function"):
                leaf = replace(node, op="symbol", data=(f"!{node.data[0]}", node.data[1]))
                self.known[node] = self.of(leaf)
            elif is_whole or node.op in INDEXED or self._is_opaque(node, args):
                self.known[node] = self.of(self._unknown(node, args))
            elif node.shape == SCALAR and (x := self._scalar(node, args)) is not None:
                self.known[node] = self.multiple(x, SCALAR)
            else:
                self.known[node] = self._matrix(node, args)
        return self.known[node]

    def _is_opaque(self, node: Node, args: list[M]) -> bool:
        """An entry of a word, or a power with no expansion that holds wherever it exists."""
        if node.op != "pow":
            return node.op == "entry" and not self.has_entries and node.args[0].shape != SCALAR
        exponent = self.scalar(args[1])
        if set(exponent) <= {()}:
            return False
        factors = (factor for monomial in exponent for factor in monomial)
        of_sizes = all(k in self.size_atoms and e > 0 and e % 1 == 0 for k, e in factors)
        if node.shape != SCALAR or not of_sizes or any(c % 1 for c in exponent.values()):
            return True
        counts = [count for monomial, count in exponent.items() if monomial]
        counts.append(sum(exponent.values()))
        # That the power exists shows its base is not zero only if the exponent is always negative.
        if min(counts) >= 0 or (self.given and max(counts) < 0):
            return False
        return not self.field.is_nonzero(self.scalar(args[0]))

    def _unknown(self, node: Node, args: list[M]) -> Node:
        """A fresh symbol for the value. Equal arguments get the same one."""
        shapes = (arg.shape for arg in node.args)
        key = (
            (node.op, node.data, *shapes, *map(self.key, args)) if args else self.places.tidy(node)
        )
        is_due = key not in self.unknowns and node.op == "pow" and node.shape != SCALAR
        if is_due and (turned := self._turned_power(node, key, args[0])) is not None:
            return turned
        if key not in self.unknowns:
            parts = args[:1] if node.op in ("member", "value", "pow") else args
            real = all(self.key(self.conjugated(x)) == self.key(x) for x in parts)
            if node.op == "pow" and node.shape == SCALAR:
                real &= self.is_whole(self.scalar(args[1]))
            kind = "real" if (real if args else is_plainly_real(node)) else "complex"
            data = (f"?{len(self.unknowns)}", kind)
            self.unknowns[key] = replace(node, op="symbol", args=(), data=data)
        return self.unknowns[key]

    def _turned_power(self, node: Node, key: Any, base: M) -> Node | None:
        """A whole power commutes with transposes and conjugates."""
        make, turned = self.places.node, self.transposed(base)
        for other, ops in (
            (turned, ["transpose"]),
            (self.conjugated(base), ["conj"]),
            (self.conjugated(turned), ["conj", "transpose"]),
        ):
            if found := self.unknowns.get((*key[:-2], self.key(other), key[-1])):
                return reduce(lambda x, op: make(op, x), ops, found)
        return None

    def _scalar(self, node: Node, args: list[M]) -> Poly | None:
        field, op = self.field, node.op
        if op == "number":
            return constant(node.data)
        if op in ("i", "pi"):
            return field.i if op == "i" else field.pi
        if op == "symbol":
            return field.symbol(*node.data[:2])
        if op == "size":
            return self.size(node.data)
        if op == "norm":
            return self._norm(args[0], node.args[0].shape)
        if op in (*REAL_VALUED, "sqrtm"):
            atom = Atom("free", nonnegative=op in ("rank", "rho", "sqrtm"))
            found = field.atom((op, node.args[0].shape, self.key(args[0])), atom)
            self.whole.update(k for monomial in found for k, _ in monomial if op == "rank")
            return found
        if op == "adj":
            return UNIT
        if op not in ("inv", "det", "entry", "sqrt", "exp", "expm", "cos", "sin", "pow"):
            return None
        if node.args[0].shape != SCALAR:
            return None
        x = self.scalar(args[0])
        if op == "pow":
            return self._power(x, self.scalar(args[1]))
        if op in ("det", "entry"):
            return x
        if op in ("inv", "sqrt"):
            return field.power(x, -1 if op == "inv" else Fraction(1, 2), self.given)
        return field.exp(x) if op in ("exp", "expm") else field.wave(op, x)

    def _matrix(self, node: Node, args: list[M]) -> M:
        op = node.op
        if op in ("identity", "zero"):
            return self.multiple(UNIT if op == "identity" else {}, node.shape)
        if op in ("neg", "fact"):
            return self.scaled(args[0], constant(-1 if op == "neg" else 1))
        if op == "div":
            return self.scaled(args[0], self.field.reciprocal(self.scalar(args[1]), self.given))
        if op == "mul" and node.args[0].shape == SCALAR:
            return self.scaled(args[1], self.scalar(args[0]))
        if op == "mul" and node.args[1].shape == SCALAR:
            return self.scaled(args[0], self.scalar(args[1]))
        if op == "mul":
            return self.product(*args)
        if op in ("transpose", "conj"):
            return self.conjugated(args[0]) if op == "conj" else self.transposed(args[0])
        if op in ("inv", "pow"):
            return self._matrix_power(args[0], self.scalar(args[1]) if args[1:] else {(): -1}, node)
        return self.special(node, args)

    def _matrix_power(self, a: M, exponent: Poly, node: Node) -> M:
        whole = exponent.get((), 0)
        need(whole.denominator == 1, "a matrix's power must be whole")
        base = self.inverse(a, node.shape) if whole < 0 else a
        result = self.multiple(UNIT, node.shape)
        for bit in bin(abs(whole.numerator))[2:]:
            result = self.product(result, result)
            result = self.product(result, base) if bit == "1" else result
        return result

    def _power(self, x: Poly, exponent: Poly) -> Poly:
        """x^(Σ k·m + c) = Π (x^(m − 1))^k · x^(Σ k + c), for products m of sizes.

        Where a count is negative, `_is_opaque` has found that x is not zero.
        """
        field = self.field
        if set(exponent) <= {()}:
            return field.power(x, exponent.get((), 0), self.given)
        total = sum(exponent.values())
        parts = [field.power(field.size_power(x, m), k, True) for m, k in exponent.items() if m]
        return field.mul(field.power(x, total, True), *parts)

    def _norm(self, a: M, shape: Shape) -> Poly:
        if shape != SCALAR and not (self.has_entries and ONE in shape):
            return self.field.atom(("norm", shape, self.key(a)), Atom("free", nonnegative=True))
        other = self.conjugated(self.transposed(a))
        square = self.product(other, a) if shape[1] == ONE else self.product(a, other)
        return self.field.power(self.scalar(square), Fraction(1, 2), False, nonnegative=True)
