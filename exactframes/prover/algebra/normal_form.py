"""Expressions as polynomials. Quotients, roots, determinants and the like become variables."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from exactframes.checker.nodes import is_plainly_real as checker_is_real
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import Atom, Scalar, Undefined, as_fraction, atom_power
from exactframes.language import indexed, tree
from exactframes.language.claims import Relation
from exactframes.language.evaluate import scalar_of
from exactframes.language.express import to_expr
from exactframes.language.operators import OPERATORS
from exactframes.language.reality import is_plainly_real
from exactframes.language.tree import Expr
from exactframes.prover.algebra import spelling
from exactframes.prover.algebra.operations import Algebra
from exactframes.prover.algebra.polynomials import Monomial, Poly, Variable


@dataclass
class NormalForm(Algebra):
    """`identities` collects scalars that are zero by the meaning of their variables."""

    identities: list[Poly] = field(default_factory=list)
    atoms: dict[Hashable, Expr] = field(default_factory=dict)  # the powers and indexed nodes met
    _nonzero: set[Hashable] = field(default_factory=set)
    _known: dict[Expr, Poly] = field(default_factory=dict)
    _radicals: dict[Atom, set[int]] = field(default_factory=dict)
    _constants: dict[Expr, bool] = field(default_factory=dict)

    def of(self, node: Expr) -> Poly:
        if node not in self._known:
            tick()
            if node.op in ("bound", "family", "function"):
                raise OutOfReach(f"{node.name} has no value on its own")
            found = self._indexed(node) if node.op in spelling.OPS else None
            found = self._algebraic(node) if found is None else found
            if found is None:
                found = self._operation(node) if node.args else self._leaf(node)
            self._known[node] = found
        return self._known[node]

    def gap(self, relation: Relation) -> Poly:
        """The greater side less the smaller."""
        gap = self.of(relation.left) - self.of(relation.right)
        return -gap if relation.op[0] == "<" else gap

    def _indexed(self, node: Expr) -> Poly | None:
        """With no spelling at hand, each is an unknown, and an entry is left to `_operation`."""
        spelled = spelling.current()
        if spelled is None:
            return None if node.op == "entry" else self._opaque(node, node, is_plainly_real(node))
        if (form := spelled.form(node)) is not None:
            return self.of(form)
        atom = spelled.representative(node)
        if atom.op in spelling.WHOLES or not atom.args:
            return self._opaque(atom, atom, checker_is_real(spelled.mirror.node(atom)))
        is_leaf = atom.op in ("member", "value")
        parts = [self.of(arg) for arg in atom.args[is_leaf:]]
        key = (
            atom.op,
            atom.data,
            atom.args[0] if is_leaf else atom.args[0].shape,
            *(x.key for x in parts),
        )
        is_real = atom.args[0].kind != "complex" if is_leaf else all(map(self.is_real, parts))
        return self._opaque(key, atom, is_real)

    def _opaque(self, key: Hashable, node: Expr, is_real: bool) -> Poly:
        """The first node with this key stands for all."""
        node = self.atoms.setdefault(key, node)
        if is_real:
            self.reals.add(node)
        if node.is_scalar:
            return self._unknown(node, "real" if is_real else "complex")
        return self.single(self.symbol(node))

    def _is_whole(self, x: Poly) -> bool:
        spelled, variables = spelling.current(), (self.variables[k] for k in x.variables)
        names = spelled.whole if spelled else ()
        is_whole = (
            v.kind == "size" or (v.expr.op == "symbol" and v.expr.name in names) for v in variables
        )
        return bool(spelled) and all(is_whole) and all(c.q == 1 for c in x.terms.values())

    def _is_constant(self, node: Expr) -> bool:
        if node not in self._constants:
            own = node.op not in (
                "symbol",
                "size",
                "identity",
                "zero",
                "block",
                "expm",
                *indexed.OPS,
            )
            own &= node.op not in OPERATORS or not OPERATORS[node.op].is_spectral
            self._constants[node] = own and all(map(self._is_constant, node.args))
        return self._constants[node]

    def _algebraic(self, node: Expr) -> Poly | None:
        if node.op == "number":
            return Poly.number(node.data)
        if self._is_constant(node) and (value := scalar_of(node)).is_algebraic:
            return self.constant(value)
        return None

    def constant(self, value: Scalar) -> Poly:
        parts = []
        for monomial, coefficient in value.terms.items():
            powers = (self.power(self._radical(a, e.denominator), e.numerator) for a, e in monomial)
            parts.append(self.mul(Poly.number(coefficient), *powers))
        return Poly.sum(parts)

    def _radical(self, atom: Atom, degree: int) -> Poly:
        """atom^(1/degree), with the identities that bind it to the other powers of the atom."""
        value = atom_power(atom, Fraction(1, degree))
        degrees = self._radicals.setdefault(atom, set())
        is_new = degree not in degrees
        degrees.add(degree)

        def make() -> Variable:
            made = Variable("constant", value, to_expr(value))
            if not functions.is_real(value):
                made.conjugate = lambda: self.constant(functions.conjugate(value))
            elif decide.sign(value) > 0:
                made.witness, made.positive = made.expr, True
            return made

        variable = self.variable(value, make)
        if is_new and atom.period is not None:
            steps = int(atom.period * degree)
            self.identities.append(self.power(variable, steps) - self.constant(value**steps))
            for other in sorted(degrees - {degree}):
                small, large = sorted((degree, other))
                if large % small == 0:
                    finer = self.power(self._radical(atom, large), large // small)
                    self.identities.append(finer - self._radical(atom, small))
        return variable

    def _leaf(self, node: Expr) -> Poly:
        if node.op in ("identity", "zero"):
            return Poly.number(int(node.op == "identity"), node.shape)
        if node.op == "size":
            return self.size(node.data)
        if node.op == "pi":
            return self.variable(node, lambda: Variable("pi", None, node, None, node, True))
        return self._unknown(node, node.kind) if node.is_scalar else self.single(self.symbol(node))

    def _unknown(self, node: Expr, kind: str, conjugated: bool = False) -> Poly:
        made = Variable("symbol", node, tree.call("conj", node) if conjugated else node)
        if kind == "complex":
            made.conjugate = lambda: self._unknown(node, kind, not conjugated)
        elif kind != "real":
            made.witness, made.positive = node, kind == "positive"
        if node.op == "member" and node.args[0] in self.weights:
            made.weight = self.symbol(node).weight
        return self.variable(made.expr, lambda: made)

    def _operation(self, node: Expr) -> Poly:
        op = node.op
        if op == "entry" and node.args[0].op == "symbol" and not node.args[0].is_scalar:
            return self._unknown(node, node.args[0].kind)
        if op == "block":
            return self.block([[self.of(cell) for cell in row] for row in node.rows], node.shape)
        args = [self.of(arg) for arg in node.args]
        first = args[0]
        simple: dict[str, Callable[..., Poly]] = {
            "neg": Poly.__neg__,
            "mul": self.mul,
            "kron": self.kron,
            "transpose": self.transpose,
            "adjoint": self.adjoint,
            "conj": self.conjugate,
            "tr": self.trace,
        }
        if op in simple:
            return simple[op](*args)
        if op == "add":
            return Poly.sum(args, node.shape)
        if op == "entry":
            kind = "real" if self.is_real(first) else "complex"
            return first if first.is_scalar else self._unknown(node, kind)
        if op == "div":
            return self.mul(first, self.reciprocal(node.args[1]))
        if op == "inv":
            return self.reciprocal(node.args[0])
        if op == "pow":
            found = self._power(node.args[0], args[1])
            if found is not None:
                return found
            is_whole = self._is_whole(args[1]) or (spelling.current() and not node.is_scalar)
            key = (op, first.key, args[1].key)
            for turn in (
                (self.transpose, self.conjugate, self.adjoint) if not node.is_scalar else ()
            ):
                if key not in self.atoms and (
                    other := self.atoms.get((op, turn(first).key, key[2]))
                ):
                    return turn(self.of(other))
            return self._opaque(key, node, bool(is_whole) and self.is_real(first))
        if op == "sqrt":
            return self._root(first, 2, node)
        if op == "norm":
            return self._norm(first, node)
        if not node.is_scalar:  # each such function commutes with transposes and conjugates
            return self.single(self.inverse(op, first, node))
        if op == "expm":
            return self._function("exp", first, tree.call("exp", node.args[0]))
        if op == "adj":
            return _UNIT
        if op == "sqrtm" or OPERATORS[op].real:
            witness = node if OPERATORS[op].nonnegative else None
            return self.variable(
                (op, first.key), lambda: Variable(op, (first,), node, None, witness)
            )
        return first if op == "det" and first.is_scalar else self._function(op, first, node)

    def note_nonzero(self, x: Poly) -> None:
        """For what the statement divides by, or assumes not to be zero."""
        self._nonzero.update(factor.key for factor in _factors(x))

    def _is_nonzero(self, x: Poly) -> bool:
        def is_known(factor: Poly) -> bool:
            kinds = {self.variables[k].kind for k in factor.variables}
            is_unit = len(factor.terms) == 1 and kinds <= {"exp", "reciprocal"}
            # The checker encloses a constant.
            is_constant = all(self._is_constant(self.variables[k].expr) for k in factor.variables)
            return factor.key in self._nonzero or is_unit or is_constant or self.is_positive(factor)

        return bool(x) and all(is_known(f) or is_known(-f) for f in _factors(x))

    def reciprocal(self, node: Expr) -> Poly:
        """The inverse of an expression that the checker knows to have one."""
        x = self.of(node)
        if not x:
            raise Undefined("an inverse of zero")
        if not node.is_scalar:
            return self.single(self.inverse("inv", x, tree.call("inv", node)))
        if x.rational is not None:
            return Poly.number(1 / x.rational)
        return self._function("reciprocal", x, tree.div(tree.number(1), node))

    def _function(self, kind: str, x: Poly, expr: Expr, detail: Hashable = None) -> Poly:
        """A function that commutes with conjugation."""
        if not x and kind in ("cos", "sin", "exp"):
            return x if kind == "sin" else _UNIT
        count = len(self.variables)

        def make() -> Variable:
            made = Variable(kind, (x, detail), expr)
            if not self.is_real(x):
                mirrored = tree.call("conj", expr)
                made.conjugate = lambda: self._function(kind, self.conjugate(x), mirrored, detail)
            elif kind == "exp":
                made.witness, made.positive = expr, True
            elif kind == "reciprocal" and (witness := self.witness(x)):
                made.witness, made.positive = tree.div(tree.number(1), witness), True
            elif kind == "power" and (witness := self.witness(x)):
                made.witness = tree.power(witness, expr.args[1])
            return made

        variable = self.variable((kind, x.key, detail), make)
        if variable.variables[0] >= count and kind in ("cos", "sin", "exp"):
            self._addition_formulas(kind, x, variable)
        return variable

    def _addition_formulas(self, kind: str, x: Poly, variable: Poly) -> None:
        def at(name: str, argument: Poly) -> Poly:
            return self.of(tree.call(name, self.spell(argument)))

        term, value = next(iter(x.terms.items()))
        if kind == "cos":
            self.identities.append(self.power(variable, 2) + self.power(at("sin", x), 2) - _UNIT)
        elif kind == "sin":
            at("cos", x)
        if len(x.terms) == 1 and value < 0:
            mirror = at(kind, -x)
            parity = variable - mirror if kind == "cos" else variable + mirror
            self.identities.append(self.mul(variable, mirror) - _UNIT if kind == "exp" else parity)
        elif len(x.terms) > 1 or (1 < value <= 8 and value.q == 1):
            a = Poly({term: value if len(x.terms) > 1 else value / value})
            pairs = {
                "exp": ["exp exp"],
                "cos": ["cos cos", "sin sin"],
                "sin": ["sin cos", "cos sin"],
            }
            parts = [self.mul(at(p[:3], a), at(p[4:], x - a)) for p in pairs[kind]]
            total = parts[0] - parts[1] if kind == "cos" else Poly.sum(parts)
            self.identities.append(variable - total)

    def _root(self, x: Poly, degree: int, expr: Expr, mirrored: bool = False) -> Poly:
        """The principal root of x, or the conjugate of that."""
        count = len(self.variables)

        def make() -> Variable:
            made = Variable("root", (x, degree, mirrored), expr)
            if (witness := self.witness(x)) is not None:
                made.witness = tree.power(witness, Fraction(1, degree))
                made.positive = self.is_positive(x)
            else:
                other = tree.call("conj", expr)
                made.conjugate = partial(self._root, x, degree, other, not mirrored)
            return made

        variable = self.variable(("root", x.key, degree, mirrored), make)
        if variable.variables[0] >= count:
            base = self.conjugate(x) if mirrored else x
            self.identities.append(self.power(variable, degree) - base)
        return variable

    def _norm(self, x: Poly, node: Expr) -> Poly:
        if not x.is_scalar:
            return self.variable(("norm", x.key), lambda: Variable("norm", (x,), node, None, node))
        square = self.mul(self.conjugate(x), x)
        if square.rational is not None:
            return self.constant(functions.sqrt(Scalar.of(square.rational)))
        root = self._root(square, 2, node)
        variable = self.variables[root.variables[0]]
        variable.conjugate, variable.witness = None, variable.witness or node
        return root

    def _power(self, node: Expr, exponent: Poly) -> Poly | None:
        """None if it has no expansion that holds wherever it exists. It is then an unknown."""
        base = self.of(node)
        if exponent.rational is None:
            return self._size_power(node, exponent)
        value = as_fraction(exponent.rational)
        if value.denominator > 1 and not node.is_scalar:
            raise OutOfReach("a matrix is raised to a power that is not whole")
        if value.denominator > 1:
            node = tree.power(node, Fraction(1, value.denominator))
            base = self._root(base, value.denominator, node)
        return self.power(base if value >= 0 else self.reciprocal(node), abs(value.numerator))

    def _size_power(self, node: Expr, exponent: Poly) -> Poly | None:
        """x^(k·m + c) = (x^(m − 1))^k · x^(k + c), for a product m of sizes."""
        kinds = {self.variables[k].kind for k in exponent.variables}
        counts = {monomial: value for (_, monomial), value in exponent.terms.items() if monomial}
        values: list[Any] = [*counts.values(), sum(exponent.terms.values())]
        if not node.is_scalar or kinds != {"size"} or any(value.q != 1 for value in values):
            return None
        # That the power exists shows its base is not zero only if the exponent is always negative.
        if min(values) < 0 <= max(values) and not self._is_nonzero(self.of(node)):
            return None
        powers = []
        for monomial, value in zip([*counts, None], values, strict=True):
            base = self.of(node) if value >= 0 else self.reciprocal(node)
            base = base if monomial is None else self._lowered_power(base, monomial)
            powers.append(self.power(base, abs(int(value.p))))
        return self.mul(*powers)

    def _lowered_power(self, x: Poly, size: Monomial) -> Poly:
        """x^(size − 1). It distributes over a number and plain variables."""
        bases = [x]
        plain = all(self.variables[k].kind in ("symbol", "det", "trace") for k in x.variables)
        if len(x.terms) == 1 and plain:
            (((_, monomial), value),) = x.terms.items()
            bases = [Poly.monomial([k]) for k in monomial]
            bases += [Poly.number(part) for part in (abs(value), value / abs(value)) if part != 1]
        less = self.spell(Poly.monomial(size) - _UNIT)
        parts = (self._function("power", b, tree.power(self.spell(b), less), size) for b in bases)
        return self.mul(_UNIT, *parts)


def _factors(x: Poly) -> list[Poly]:
    """The variables of a single term; or a sum, scaled as all its multiples are."""
    if len(x.terms) > 1:
        return [x.scaled(1 / x.terms[min(x.terms)])]
    return [Poly.monomial([k]) for k in x.variables]


_UNIT = Poly.number(1)
