"""The expression tree. Nodes are immutable, shape-checked and unique: equal nodes are one object.

A scalar is a 1×1 matrix. The constructors simplify nothing, so every inverse and quotient that
the user wrote stays in the tree, with the condition it carries.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count
from threading import Lock
from typing import Any, Literal
from weakref import WeakValueDictionary

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.operators import OPERATORS
from exactframes.language.sizes import SCALAR, Shape, Size, shape_text

Kind = Literal["real", "complex", "positive", "nonnegative"]

FUNCTIONS = tuple(OPERATORS)
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
CONNECTIVES = ("not", "and", "or", "=>", "<=>")
QUANTIFIERS = ("forall", "exists")
DERIVATIVES = ("diff", "grad", "jacobian", "hessian")
# How many of each one's first arguments are the variables that it binds.
BINDERS = {"forall": 1, "exists": 1, "sum": 1, "prod": 1, "matrix": 2}
TRUTH: Shape = (Size(()), Size(()))  # the shape of a statement


@dataclass(frozen=True, eq=False, repr=False)
class Expr:
    """One node. `op` says what `args` and `data` hold:

    number (data: Fraction), symbol (data: name and kind), size (data: Size), i, pi, identity,
    zero, add (any number of args), neg, mul, div, pow, kron, transpose, adjoint, a name in
    FUNCTIONS, block (args row by row; data: the number of cells in each row), entry (data: row
    and column, from 1). A statement is a predicate in FUNCTIONS, or is one of COMPARISONS,
    CONNECTIVES or QUANTIFIERS (args: the variable, whose op is `bound`, and the body). The nodes
    for indices, sums, derivatives and means are described in `indexed.py`.
    """

    op: str
    args: tuple["Expr", ...]
    data: Any
    shape: Shape
    depth: int
    serial: int  # order of creation: a cheap, repeatable way to sort nodes

    @property
    def is_scalar(self) -> bool:
        return self.shape == SCALAR

    @property
    def is_square(self) -> bool:
        return self.shape[0] == self.shape[1]

    @property
    def name(self) -> str:
        return str(self.data[0])

    @property
    def kind(self) -> Kind:
        kind: Kind = self.data[1]
        return kind

    @property
    def is_random(self) -> bool:
        return self.op in ("symbol", "family") and "random" in self.data[2:]

    @property
    def rows(self) -> list[tuple["Expr", ...]]:
        """A block's cells."""
        cells = iter(self.args)
        return [tuple(next(cells) for _ in range(width)) for width in self.data]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is the same node, since nodes are compared by identity."""
        return node_of, (self.op, self.args, self.shape, self.data)

    def __repr__(self) -> str:
        return f"Expr({self.op}, {self.args or self.data!r})"


_nodes: WeakValueDictionary[tuple[Any, ...], Expr] = WeakValueDictionary()
_serials = count()
_interning = Lock()


def node_of(op: str, args: tuple[Expr, ...], shape: Shape, data: Any = None) -> Expr:
    key = (op, args, data, shape)
    node = _nodes.get(key)
    if node is None:
        depth = 1 + max((arg.depth for arg in args), default=0)
        if depth > 20:
            limits.NESTING.check(depth, "the expression's depth")
        with _interning:
            node = _nodes.setdefault(key, Expr(op, args, data, shape, depth, next(_serials)))
    return node


def number(value: int | Fraction) -> Expr:
    return node_of("number", (), SCALAR, Fraction(value))


def symbol(name: str, kind: Kind = "real", shape: Shape = SCALAR) -> Expr:
    return node_of("symbol", (), shape, (name, kind))


def bound(name: str, kind: Kind, shape: Shape) -> Expr:
    """A quantifier's variable. It is real or complex."""
    return node_of("bound", (), SCALAR if shape == SCALAR else shape, (name, kind))


def size(value: Size) -> Expr:
    """A size used as a number."""
    return node_of("size", (), SCALAR, value) if value.fixed is None else number(value.fixed)


IMAGINARY_UNIT = node_of("i", (), SCALAR)
PI = node_of("pi", (), SCALAR)


def identity(order: Size) -> Expr:
    return number(1) if (order, order) == SCALAR else node_of("identity", (), (order, order))


def zero(shape: Shape) -> Expr:
    return number(0) if shape == SCALAR else node_of("zero", (), shape)


def add(*terms: Expr) -> Expr:
    for term in terms[1:]:
        if term.shape != terms[0].shape:
            raise InputError(
                f"cannot add {shape_text(terms[0].shape)} and {shape_text(term.shape)}"
            )
    return terms[0] if len(terms) == 1 else node_of("add", terms, terms[0].shape)


def neg(value: Expr) -> Expr:
    if value.op == "number":
        return number(-value.data)
    return node_of("neg", (value,), value.shape)


def sub(left: Expr, right: Expr) -> Expr:
    return add(left, neg(right))


def mul(first: Expr, *rest: Expr) -> Expr:
    """The product, from left to right. A 1×1 factor multiplies anything."""
    for right in rest:
        if first.is_scalar or right.is_scalar:
            shape = right.shape if first.is_scalar else first.shape
        elif first.shape[1] == right.shape[0]:
            shape = (first.shape[0], right.shape[1])
        else:
            raise InputError(
                f"cannot multiply {shape_text(first.shape)} by {shape_text(right.shape)}: "
                f"{first.shape[1]} columns against {right.shape[0]} rows"
            )
        first = node_of("mul", (first, right), shape)
    return first


def div(top: Expr, bottom: Expr) -> Expr:
    if not bottom.is_scalar:
        raise InputError(f"cannot divide by a matrix ({shape_text(bottom.shape)}); use inv(...)")
    return node_of("div", (top, bottom), top.shape)


@lru_cache(maxsize=4096)
def rational_value(value: Expr) -> Fraction | None:
    """The value of an expression made of numbers and `+ - * / ^` alone, if it is one."""
    if value.op == "number":
        return Fraction(value.data)
    if value.op not in ("add", "neg", "mul", "div", "pow"):
        return None
    args = [part for arg in value.args if (part := rational_value(arg)) is not None]
    if len(args) < len(value.args):
        return None
    a, b = args[0], args[-1]
    if value.op == "add":
        return sum(args, Fraction(0))
    if value.op == "neg":
        return -a
    if value.op == "pow":
        if b.denominator != 1 or (b < 0 and not a):
            return None
        limits.NUMBER_LENGTH.check(int(_digits(a) * abs(b)), "a power's length")
        return a**b.numerator
    limits.NUMBER_LENGTH.check(int(_digits(a) + _digits(b)), "a product's length")
    return a * b if value.op == "mul" else a / b if b else None


def _digits(value: Fraction) -> Fraction:
    """Nearly the number of digits, as a lower bound that is 0 only for 0 and ±1."""
    bits = max(abs(value.numerator), value.denominator).bit_length() - 1
    return Fraction(3 * bits, 10)


def power(base: Expr, exponent: Expr | int | Fraction) -> Expr:
    """`base^exponent`. A rational exponent is stored as one number; roots are principal."""
    if not isinstance(exponent, Expr):
        exponent = number(exponent)
    if not exponent.is_scalar:
        raise InputError(f"an exponent must be a scalar, not {shape_text(exponent.shape)}")
    _need_square("raise to a power", base)
    value = rational_value(exponent)
    if value is not None:
        limits.EXPONENT.check(max(abs(value.numerator), value.denominator), "an exponent")
        if value.denominator != 1 and not base.is_scalar:
            raise InputError("a matrix can be raised only to a whole power")
        exponent = number(value)
    node = node_of("pow", (base, exponent), base.shape)
    rational_value(node)  # refuses a number too long to hold
    return node


def transpose(value: Expr) -> Expr:
    return node_of("transpose", (value,), (value.shape[1], value.shape[0]))


def adjoint(value: Expr) -> Expr:
    return node_of("adjoint", (value,), (value.shape[1], value.shape[0]))


def kron(first: Expr, *rest: Expr) -> Expr:
    for right in rest:
        shape = (first.shape[0] * right.shape[0], first.shape[1] * right.shape[1])
        first = node_of("kron", (first, right), shape)
    return first


def _need_square(action: str, value: Expr) -> None:
    if not value.is_square:
        raise InputError(f"cannot {action} a matrix that is not square ({shape_text(value.shape)})")


def call(function: str, *values: Expr) -> Expr:
    """One of FUNCTIONS, applied."""
    row, sizes = OPERATORS[function], {"1": SCALAR[0]}
    for (rows, columns), value in zip(row.takes, values, strict=True):
        if rows == columns == "1" and not value.is_scalar:
            shape = shape_text(value.shape)
            raise InputError(f"{function} takes a scalar, not a matrix ({shape})")
        if rows == columns:
            _need_square(f"apply {function} to", value)
        sizes |= {rows: value.shape[0], columns: value.shape[1]}
    found = (sizes[row.gives[0]], sizes[row.gives[1]]) if row.gives else TRUTH
    return node_of(function, values, SCALAR if found == SCALAR else found)


def compare(op: str, left: Expr, right: Expr) -> Expr:
    """Between square matrices, an inequality is in the Loewner order."""
    shapes = f"{shape_text(left.shape)} with {shape_text(right.shape)}"
    if left.shape != right.shape:
        raise InputError(f"cannot compare {shapes}")
    if op not in ("=", "!=") and not left.is_square:
        raise InputError(f"{op} compares real scalars or square matrices, not {shapes}")
    return node_of(op, (left, right), TRUTH)


def connect(op: str, *parts: Expr) -> Expr:
    """One of CONNECTIVES, or of QUANTIFIERS with a `bound` variable and a statement."""
    return parts[0] if op in ("and", "or") and not parts[1:] else node_of(op, parts, TRUTH)


def block(rows: Sequence[Sequence[Expr]]) -> Expr:
    """A matrix of blocks or of entries. Each row may be cut in its own way."""
    heights, widths = [], []
    for place, row in enumerate(rows, 1):
        if all(cell.shape is SCALAR for cell in row):
            heights.append(SCALAR[0])
            widths.append(Size.of(len(row)))
        else:
            for cell in row:
                if cell.shape[0] != row[0].shape[0]:
                    raise InputError(
                        f"row {place} puts {shape_text(row[0].shape)} beside "
                        f"{shape_text(cell.shape)}: their heights differ"
                    )
            heights.append(row[0].shape[0])
            widths.append(sum((cell.shape[1] for cell in row), Size(())))
        if widths[-1] != widths[0]:
            raise InputError(f"row {place} has {widths[-1]} columns, but row 1 has {widths[0]}")
    cells = tuple(cell for row in rows for cell in row)
    if len(cells) == 1:
        return cells[0]
    shape = (sum(heights, Size(())), widths[0])
    return node_of("block", cells, shape, tuple(len(row) for row in rows))


def entry(value: Expr, row: int, column: int) -> Expr:
    """The entry at a place that exists for every size."""
    for place, extent in zip((row, column), value.shape, strict=True):
        if not 1 <= place <= extent.at(dict.fromkeys(extent.names, 1)):
            raise InputError(f"a matrix of {shape_text(value.shape)} may have no such entry")
    return node_of("entry", (value,), SCALAR, (row, column))


def apply(op: str, args: Sequence[Expr], data: Any = None) -> Expr:
    """The node with this `op`, for any that has arguments."""
    if op == "entry":
        return entry(args[0], *data)
    if op == "block":
        cells = iter(args)
        return block([[next(cells) for _ in range(width)] for width in data])
    if op in WITH_DATA:
        return WITH_DATA[op](*args, data)
    return call(op, *args) if op in FUNCTIONS else BUILDERS[op](*args)


def rebuild(node: Expr, args: Sequence[Expr]) -> Expr:
    """A node like this one, with other arguments."""
    return apply(node.op, args, node.data) if node.args else node


# indexed.py adds to both.
WITH_DATA: dict[str, Callable[..., Expr]] = {}
BUILDERS: dict[str, Callable[..., Expr]] = {
    "add": add,
    "neg": neg,
    "mul": mul,
    "div": div,
    "pow": power,
    "kron": kron,
    "transpose": transpose,
    "adjoint": adjoint,
    **{op: partial(compare, op) for op in COMPARISONS},
    **{op: partial(connect, op) for op in (*CONNECTIVES, *QUANTIFIERS)},
}


def walk(roots: Iterable[Expr]) -> Iterator[Expr]:
    """Each node under the roots, once, arguments first."""
    seen: set[Expr] = set()

    def visit(node: Expr) -> Iterator[Expr]:
        seen.add(node)
        for arg in node.args:
            if arg not in seen:
                yield from visit(arg)
        yield node

    for root in roots:
        if root not in seen:
            yield from visit(root)


def values(roots: Iterable[Expr]) -> Iterator[Expr]:
    """Those of the nodes under the roots that have a value on their own."""
    nodes = (node for node in walk(roots) if node.op not in ("family", "function"))
    return (node for node in nodes if not free_variables(node))


def symbols(roots: Iterable[Expr]) -> list[Expr]:
    return [node for node in walk(roots) if node.op == "symbol"]


def declared(roots: Iterable[Expr]) -> list[Expr]:
    """The symbols, families and functions."""
    return [node for node in walk(roots) if node.op in ("symbol", "family", "function")]


def own_size_names(node: Expr) -> set[str]:
    """Those in a node that do not come from its arguments."""
    if node.args and node.op != "matrix":
        return set()
    ends = node.data[2:4] if node.op == "family" else ()
    sizes = (node.data,) if node.op == "size" else (*node.shape, *ends)
    return {name for size in sizes for name in size.names}


@lru_cache(maxsize=4096)
def free_variables(node: Expr) -> frozenset[Expr]:
    """The `bound` variables in it whose binders are not."""
    found = frozenset([node] if node.op == "bound" else ()).union(*map(free_variables, node.args))
    return found.difference(node.args[: BINDERS.get(node.op, 0)])


def variable_of(derivative: Expr) -> Expr:
    by = derivative.args[1]
    return by.args[0] if by.args else by


@lru_cache(maxsize=4096)
def mentions(node: Expr, part: Expr) -> bool:
    """Whether `part` is in it. A variable does not count under its own binder."""
    if part in node.args[: BINDERS.get(node.op, 0)]:
        return False
    return node is part or any(mentions(arg, part) for arg in node.args)


def substitute(root: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """A variable stays under its own binder, and a binder that would capture one is renamed."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node in replacements:
            return replacements[node]
        if node not in done:
            if node.op in BINDERS:
                done[node] = _under_binder(node, replacements)
            else:
                if node.op in DERIVATIVES:
                    _keep_derivative(node, replacements)
                done[node] = rebuild(node, [visit(arg) for arg in node.args])
        return done[node]

    return visit(root)


def _under_binder(node: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """A replaced expression that has the variable in it, such as log(x), is matched as written."""
    args, variables = node.args, node.args[: BINDERS[node.op]]
    hidden = {x for x in variables if x in replacements}
    inner = {
        old: new
        for old, new in replacements.items()
        if mentions(node, old) and hidden.isdisjoint(free_variables(old))
    }
    if not inner:
        return node
    for x in variables:
        if any(x in free_variables(new) - free_variables(old) for old, new in inner.items()):
            leaves = walk([*args, *inner.values()])
            taken = {y.name for y in leaves if y.op in ("bound", "symbol", "family", "function")}
            name = next(name for k in count(1) if (name := x.name + "_" * k) not in taken)
            renamed = {x: bound(name, x.kind, x.shape)}
            args = tuple(substitute(arg, renamed) for arg in args)
            inner = {
                substitute(old, renamed): substitute(new, renamed if mentions(old, x) else {})
                for old, new in inner.items()
            }
    return rebuild(node, [substitute(arg, inner) for arg in args])


def _keep_derivative(node: Expr, replacements: Mapping[Expr, Expr]) -> None:
    """diff(a*t, t) at a = t is not diff(t*t, t), and the tree has no node for it."""
    x = variable_of(node)
    after = replacements.get(x, x)
    gains = any(
        mentions(node, old) and not mentions(old, x) and mentions(new, after)
        for old, new in replacements.items()
    )
    merges = after is not x and after not in replacements and mentions(node, after)
    if gains or merges or after.args:
        raise InputError(f"this substitution would change what varies with {x.name} in {node.op}")
