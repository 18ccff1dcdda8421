"""Expressions laid out as mathematics. A `Notation`, LaTeX or MathML, spells the layout."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Protocol

from exactframes.language import indexed, tree
from exactframes.language.operators import OPERATORS
from exactframes.language.reality import is_plainly_real
from exactframes.language.sizes import ONE, SCALAR, Shape, Size
from exactframes.language.tree import Expr
from exactframes.numerals import format_rational

# How tightly each form binds.
_SUM, _KRON, _PRODUCT, _POWER, _ATOM = range(5)

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.upper().replace('MB', 'M')}"
    )
    for name in f"{_SMALL} tau upsilon phi chi psi omega {_CAPITAL}".split()
}
_SUBSCRIPTED = re.compile(r"([^\W\d_]+)(?:_([^\W_]+)|([0-9]+))")


class Notation(Protocol):
    """`name`, `word`, `words` and `digits` take plain text; the others, what it has spelled."""

    def name(self, text: str) -> str: ...
    def word(self, text: str) -> str: ...
    def words(self, text: str) -> str: ...
    def digits(self, text: str) -> str: ...
    def sign(self, symbol: str) -> str: ...
    def bracket(self, symbol: str) -> str: ...
    def row(self, *parts: str) -> str: ...
    def fenced(self, left: str, inner: str, right: str) -> str: ...
    def fraction(self, top: str, bottom: str) -> str: ...
    def above(self, base: str, script: str) -> str: ...
    def below(self, base: str, script: str) -> str: ...
    def limits(self, symbol: str, lower: str, upper: str) -> str: ...
    def root(self, inner: str) -> str: ...
    def bar(self, inner: str) -> str: ...
    def matrix(self, rows: Sequence[Sequence[str]]) -> str: ...


@dataclass(frozen=True)
class _Form:
    """`body`, after a minus if `negative`. A dot must part it from a factor where it is `shy`."""

    body: str
    binding: int = _ATOM
    negative: bool = False
    shy_left: bool = False
    shy_right: bool = False
    terms: tuple[str, ...] = ()  # of a sum, each but the last with the sign after it


class Typesetter:
    """Typesets in one notation. A subexpression found in `names` is shown by its name."""

    def __init__(self, notation: Notation, names: Mapping[Expr, str] | None = None) -> None:
        self._n = notation
        self._known = {node: self._name(name) for node, name in (names or {}).items()}

    def expr(self, node: Expr) -> str:
        return self._show(node, _SUM)

    def terms(self, node: Expr) -> tuple[str, ...]:
        """`expr` in parts, between which a line may break."""
        return self._form(node).terms or (self.expr(node),)

    def name(self, text: str) -> str:
        return self._name(text).body

    def numbers(self, letter: str, shape: Shape) -> str:
        """The set of scalars, such as ℝ, or of matrices over it."""
        n = self._n
        if shape == SCALAR:
            return n.word(letter)
        return n.above(n.word(letter), n.row(self.size(shape[0]), n.sign("×"), self.size(shape[1])))

    def size(self, size: Size) -> str:
        return self._wrap(self._size(size), _KRON)

    def span(self, first: str, last: str) -> str:
        n = self._n
        return n.row(first, n.sign(","), n.sign("⋯"), n.sign(","), last)

    def member(self, name: str, index: str) -> str:
        return self._member(name, index).body

    def _member(self, name: str, index: str) -> _Form:
        n, form = self._n, self._name(name)
        if _SUBSCRIPTED.fullmatch(name):
            form = _Form(n.fenced("(", form.body, ")"))
        return replace(form, body=n.below(form.body, index))

    def _name(self, text: str) -> _Form:
        match = _SUBSCRIPTED.fullmatch(text)
        stem, script = (match[1], match[2] or match[3]) if match else (text, "")
        stem = GREEK.get(stem, stem)
        body = self._n.name(stem)
        if script:
            spell = self._n.digits if script.isascii() and script.isdigit() else self._n.name
            body = self._n.below(body, spell(GREEK.get(script, script)))
        return _Form(body, shy_left=len(stem) > 1, shy_right=len(stem) > 1)

    def _number(self, value: Fraction | int) -> _Form:
        parts = abs(value.numerator), value.denominator
        top, bottom = (self._n.digits(format_rational(part)) for part in parts)
        if value.denominator == 1:
            return _Form(top, _ATOM, value < 0, shy_left=True)
        return _Form(self._n.fraction(top, bottom), _POWER, value < 0, shy_left=True)

    def _size(self, size: Size) -> _Form:
        terms = []
        for names, count in size.terms:
            factors = [self._name(name) for name in names]
            if count != 1 or not names:
                factors.insert(0, self._number(count))
            term = factors[0]
            for factor in factors[1:]:
                term = self._product(term, factor)
            terms.append(term)
        return self._sum(terms) if terms else self._number(0)

    def _form(self, node: Expr) -> _Form:
        if node not in self._known:
            self._known[node] = self._compound(node) if node.args else self._leaf(node)
        return self._known[node]

    def _signed(self, form: _Form) -> str:
        return self._n.row(self._n.sign("−"), form.body) if form.negative else form.body

    def _bound(self, form: _Form, needed: int) -> _Form:
        if needed == _SUM or (form.binding >= needed and not form.negative):
            return form
        return _Form(self._n.fenced("(", self._signed(form), ")"))

    def _wrap(self, form: _Form, needed: int) -> str:
        return self._signed(self._bound(form, needed))

    def _show(self, node: Expr, needed: int) -> str:
        return self._wrap(self._form(node), needed)

    def _sum(self, terms: Sequence[_Form]) -> _Form:
        if len(terms) == 1:
            return terms[0]
        parts = [self._signed(terms[0])]
        for term in terms[1:]:
            unsigned = self._wrap(replace(term, negative=False), _KRON)
            parts += [self._n.sign("−" if term.negative else "+"), unsigned]
        pieces = (self._n.row(*parts[first : first + 2]) for first in range(0, len(parts), 2))
        return _Form(self._n.row(*parts), _SUM, terms=tuple(pieces))

    def _product(self, left: _Form, right: _Form) -> _Form:
        first = self._bound(replace(left, negative=False), _PRODUCT)
        right = self._bound(right, _POWER)
        dot = [self._n.sign("⋅")] if first.shy_right or right.shy_left else []
        body = self._n.row(first.body, *dot, right.body)
        return _Form(body, _PRODUCT, left.negative, first.shy_left, right.shy_right)

    def _quotient(self, top: Expr, bottom: Expr) -> _Form:
        """A matrix is not set above a bar: AB/k is shown as (1/k)AB."""
        form = self._form(top)
        upper = form.body if top.is_scalar else self._n.digits("1")
        fraction = _Form(self._n.fraction(upper, self.expr(bottom)), _POWER, form.negative, True)
        if top.is_scalar:
            return fraction
        binding = _POWER if form.binding == _PRODUCT else form.binding
        return self._product(fraction, replace(form, binding=binding, negative=False))

    def _raised(self, node: Expr, script: str) -> _Form:
        base = self._bound(self._form(node), _ATOM)
        return _Form(self._n.above(base.body, script), _POWER, shy_left=base.shy_left)

    def _leaf(self, node: Expr) -> _Form:
        n = self._n
        if node.op == "number":
            return self._number(node.data)
        if node.op in ("symbol", "bound", "family", "function"):
            return self._name(node.name)
        if node.op == "size":
            return self._size(node.data)
        if node.op == "identity":
            return _Form(n.below(n.name("I"), self._signed(self._size(node.shape[0]))))
        if node.op == "ones":
            rows, columns = map(self.size, node.shape)
            return _Form(n.below(n.word("𝟏"), n.row(rows, n.sign("×"), columns)), shy_left=True)
        if node.op == "zero":
            return self._number(0)
        return _Form(n.word("i") if node.op == "i" else n.name("π"))

    def _compound(self, node: Expr) -> _Form:
        n, op, first, last = self._n, node.op, node.args[0], node.args[-1]
        if op == "add":
            return self._sum([self._form(arg) for arg in node.args])
        if op == "neg":
            return replace(self._bound(self._form(first), _KRON), negative=True)
        if op == "mul" and first is tree.number(-1):
            return replace(self._bound(self._form(last), _KRON), negative=True)
        if op == "mul":
            return self._product(self._form(first), self._form(last))
        if op == "div":
            return self._quotient(first, last)
        if op in ("kron", "hadamard"):
            left = self._show(first, _KRON if first.op == op else _POWER)
            sign = n.sign("⊗" if op == "kron" else "⊙")
            return _Form(n.row(left, sign, self._show(last, _POWER)), _KRON)
        if op == "pow":
            return self._raised(first, self.expr(last))
        if op in ("transpose", "adjoint"):
            return self._raised(
                first, n.word("T" if op == "transpose" or is_plainly_real(first) else "H")
            )
        if op == "block":
            return _Form(n.matrix([[self.expr(cell) for cell in row] for row in node.rows]))
        if op == "entry":
            row, column = (n.digits(format_rational(place)) for place in node.data)
            whole = n.fenced("(", self.expr(first), ")")  # a bare A₁₂ would look like a name
            return _Form(n.below(whole, n.row(row, n.sign(","), column)))
        if op in tree.DERIVATIVES:
            head = self._derivative(op, last)
            return _Form(n.row(head, n.fenced("(", self.expr(first), ")")), _POWER)
        return self._indexed(node) if op in indexed.OPS else self._call(op, node.args)

    def _derivative(self, op: str, by: Expr) -> str:
        n = self._n
        if op == "grad":
            return n.below(n.word("∇"), self.expr(by))
        if op == "hessian":
            return n.above(n.below(n.word("∇"), self.expr(by)), n.digits("2"))
        variable = self._raised(by, n.word("T")).body if op == "jacobian" else self.expr(by)
        return n.fraction(n.word("∂"), n.row(n.word("∂"), variable))

    def _indexed(self, node: Expr) -> _Form:
        n, op, first = self._n, node.op, node.args[0]
        parts, comma = [self.expr(arg) for arg in node.args], n.sign(",")
        if op == "member":
            return self._member(first.name, parts[1])
        if op == "value":
            order = n.fenced("(", self._number(node.data).body, ")")
            head = n.above(parts[0], order) if node.data else parts[0]
            return _Form(n.row(head, n.fenced("(", parts[1], ")")), shy_left=True)
        if op in ("element", "row", "column"):
            row = n.sign(":") if op == "column" else parts[1]
            column = n.sign(":") if op == "row" else parts[-1]
            is_flat = op == "element" and first.shape[1] == ONE and node.args[2] is tree.number(1)
            place = row if is_flat else n.row(row, comma, column)
            return _Form(n.below(n.fenced("(", parts[0], ")"), place))
        if op in ("sum", "prod"):
            start = n.row(parts[0], n.sign("="), parts[1])
            head = n.limits("∑" if op == "sum" else "∏", start, parts[2])
            # It reaches over any factor after it, so as a factor it is bracketed.
            return _Form(n.row(head, self._show(node.args[3], _PRODUCT)), _KRON)
        if op == "matrix":
            rows, columns = (
                n.row(x, n.sign("="), self.span(n.digits("1"), self._signed(self._size(size))))
                for x, size in zip(parts, node.shape, strict=False)
            )
            return _Form(n.below(n.fenced("[", parts[2], "]"), n.row(rows, n.sign(";"), columns)))
        if op == "E":
            return _Form(n.row(n.word("𝔼"), n.fenced("[", parts[0], "]")), _POWER)
        inner = parts[0] if node.args[-1] is first else n.row(parts[0], comma, parts[1])
        return _Form(n.row(n.word(op), n.fenced("(", inner, ")")), _POWER)

    def _call(self, name: str, args: Sequence[Expr]) -> _Form:
        n, inner = self._n, self.expr(args[0])
        for arg in args[1:]:
            inner = n.row(inner, n.sign(","), self.expr(arg))
        before, _, after = OPERATORS[name].typeset.rpartition("x")
        if after.startswith("^"):
            return self._raised(args[0], self._script(after[1:]))
        if before == "√":
            return _Form(n.root(inner), _POWER)
        if before and after != ")":
            fenced = n.fenced(before, inner, after[0])
            return _Form(n.below(fenced, n.word(after[2:])) if after[1:] else fenced)
        if not before and after and args[0].op in ("symbol", "bound"):
            return replace(self._form(args[0]), body=n.bar(inner))
        word, _, script = (before[:-1] or name).partition("_")
        head = n.name(word) if word in GREEK.values() else n.word(word)
        head = n.below(head, n.word(script)) if script else head
        return _Form(n.row(head, n.fenced("(", inner, ")")), _POWER)

    def _script(self, text: str) -> str:
        n = self._n
        if text == "1/2":
            return n.row(n.digits("1"), n.sign("/"), n.digits("2"))
        return self._signed(self._number(-1)) if text == "-1" else n.sign(text)
