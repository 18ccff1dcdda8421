"""Raw nodes to shape-checked trees, under the names declared so far."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import mul
from typing import cast

from exactframes import limits
from exactframes.errors import InputError, LimitError
from exactframes.language import indexed, tree
from exactframes.language.operators import BUILT_IN, KEYWORDS, OPERATORS
from exactframes.language.parser.inference import Inference, unknowns
from exactframes.language.parser.syntax import Raw, Source
from exactframes.language.sizes import SCALAR, Shape, Size
from exactframes.language.tree import Expr
from exactframes.numerals import parse_rational

_CONSTANTS = {"i": tree.IMAGINARY_UNIT, "pi": tree.PI, "π": tree.PI}
_ALSO_NAMES = ("rho", "lower", "upper", "expm")  # with no bracket after them, maybe a symbol
_ARITIES = {
    "I": 1, "zeros": 2, "ones": 2, "vec": 1, "diag": 1, "E": 1,
    **dict.fromkeys(tree.DERIVATIVES, 2),
    **{name: len(row.takes) for name, row in OPERATORS.items()},
}  # fmt: skip
_FUNCTIONS = (*_ARITIES, "kron", "cov", "sum", "prod", "matrix")


class Undeclared(InputError):
    """A name has no declaration."""


class NeedsDeclarations(InputError):
    """What is written cannot be read under declarations that were chosen for it."""


class Terms:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.names: dict[str, Expr] = {}
        self.integers: set[str] = set()
        self.defined: set[str] = set()  # by let
        self.declares_nothing = False
        self.built: dict[Raw, Expr] = {}
        self.aliases: dict[str, Size] = {}
        self.notes: dict[str, None] = {}
        self.latest: list[Shape] = []  # of each bare I and 0 in the statement in hand

    @contextmanager
    def at(self, offset: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error.at(*self.source.place(offset)) from None

    def declare(self, target: Raw, value: Expr) -> None:
        if target.data in KEYWORDS:
            raise self.source.error(f"{target.data} is a keyword, not a name", target.offset)
        if target.data in self.names:
            role = "a size" if self.names[target.data].op == "size" else "declared"
            raise self.source.error(f"{target.data} is already {role}", target.offset)
        self.names[target.data] = value

    def need_declarations(self, what: str) -> None:
        if self.declares_nothing:
            raise NeedsDeclarations(f"nothing is declared, but {what} needs the names declared")

    def size(self, node: Raw, declaring: bool = False) -> Size:
        value = self._size(node, declaring)
        if not value.is_positive:
            raise self.source.error("a size is a positive whole number or a name", node.offset)
        with self.at(node.offset):
            limits.NUMBER_LENGTH.check(len(str(value)), "a size")
        return value

    def _size(self, node: Raw, declaring: bool) -> Size:
        if node.op == "name" and node.data in self.aliases:
            return self.aliases[node.data]
        if node.op == "name":
            if declaring and node.data not in self.names:
                self.names[node.data] = tree.size(Size.of(node.data))
            if node.data in self.names and self.names[node.data] is tree.size(Size.of(node.data)):
                return Size.of(node.data)
            kind = InputError if node.data in self.names else Undeclared
            raise kind(f"{node.data} is not the name of a size", *self.source.place(node.offset))
        if node.op == "number" and node.data.isdigit() and len(node.data) < 100:
            return Size.of(int(node.data))
        if node.op in ("add", "mul", "group"):
            first, *rest = (self._size(arg, declaring) for arg in node.args)
            return reduce(mul, rest, first) if node.op == "mul" else sum(rest, first)
        message = "a size is a positive whole number, a name, or a sum or product of those"
        raise self.source.error(message, node.offset)

    def term(self, root: Raw) -> Expr:
        self._refuse_statement(root)
        return self.shaped(root)[0]

    def is_statement(self, node: Raw) -> bool:
        if node.op == "call":
            is_built_in = node.data in OPERATORS and node.data not in self.names
            return is_built_in and not OPERATORS[node.data].gives
        return node.op in ("relation", *tree.CONNECTIVES, *tree.QUANTIFIERS)

    def _refuse_statement(self, node: Raw) -> None:
        if self.is_statement(node):
            raise self.source.error("a statement cannot be part of an expression", node.offset)

    def shaped(self, root: Raw) -> list[Expr]:
        """The tree of an expression or a predicate, or of a relation's sides."""
        bare: list[Raw] = []
        self.built = {}
        self.resolve(root, bare, 1)
        bare.sort(key=lambda node: node.offset)
        try:
            return self._shaped(root, bare, plain_zeros=True)
        except LimitError:
            raise
        except InputError as error:
            try:
                return self._shaped(root, bare, plain_zeros=False)
            except InputError:
                raise error from None

    def _shaped(self, root: Raw, bare: list[Raw], plain_zeros: bool) -> list[Expr]:
        shapes = Inference(lambda leaf: leaf.data.shape, plain_zeros).shapes(root) if bare else {}
        for node, shape in shapes.items():
            if any(unknowns(size) for size in shape):
                form = "I(n)" if node.op == "I" else "zeros(m, n)"
                message = f"nothing here fixes the size of this {node.op}; write {form}"
                raise self.source.error(message, node.offset)
        built = [self.build(n, shapes) for n in (root.args if root.op == "relation" else [root])]
        self.latest += [shapes.get(node, SCALAR) for node in bare]
        return built

    def resolve(self, node: Raw, bare: list[Raw], depth: int) -> None:
        """Look names up, leaving leaves that hold their tree, and the bare `I` and `0`."""
        with self.at(node.offset):
            if depth > 20:
                limits.NESTING.check(depth - 1, "the expression's depth")
            if (node.op, node.data) == ("number", "0"):
                node.op = "0"
            elif (node.op, node.data) == ("name", "I") and "I" not in self.names:
                node.op = "I"
            elif node.op == "number":
                node.op, node.data = "leaf", tree.number(parse_rational(node.data))
            elif node.op == "name":
                node.op, node.data = "leaf", self.lookup(node.data)
            elif node.op == "call":
                self.resolve_call(node)
            elif node.op == "entry":
                self.resolve_entry(node)
            elif node.op == "range":
                raise InputError("a range belongs in sum, prod, matrix, forall or exists")
        if node.op in ("I", "0"):
            bare.append(node)
        self.resolve_args(node, bare, depth + (node.op != "group"))

    def resolve_args(self, node: Raw, bare: list[Raw], depth: int) -> None:
        for arg in node.args:
            self.resolve_arg(arg, bare, depth)

    def resolve_arg(self, arg: Raw, bare: list[Raw], depth: int) -> None:
        self._refuse_statement(arg)
        self.resolve(arg, bare, depth)

    def resolve_entry(self, node: Raw) -> None:
        raise NotImplementedError

    def lookup(self, name: str) -> Expr:
        found = self.names.get(name) or _CONSTANTS.get(name)
        if found is not None and found.op in ("family", "function"):
            use = "[k]" if found.op == "family" else "(t)"
            raise InputError(f"{name} is a {found.op}; write {name}{use}")
        if found is not None:
            return found
        if name in BUILT_IN and name not in _ALSO_NAMES:
            raise InputError(f"{name} is a function; write {name}(...)")
        raise Undeclared(f"{name} is not declared; add `real {name}` or `matrix {name}: m x n`")

    def resolve_call(self, node: Raw) -> None:
        name, given = node.data, len(node.args)
        if name in self.names:
            use = "[k]" if self.names[name].op == "family" else "*(...)"
            raise InputError(f"{name} is declared, so it is not a function; write {name}{use}")
        if name not in _FUNCTIONS:
            advice = f"declare one as in `real {name}(t)`, or use {', '.join(_FUNCTIONS)}"
            raise InputError(f"{name} is not a function; {advice}")
        wanted = {"kron": max(given, 2), "cov": min(given, 2)}.get(name) or _ARITIES[name]
        if given != wanted:
            raise InputError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}, not {given}")
        if name in ("I", "zeros", "ones"):
            sizes = [self.size(arg, declaring=True) for arg in node.args]
            filled = indexed.ones if name == "ones" else tree.zero
            value = tree.identity(sizes[0]) if name == "I" else filled((sizes[0], sizes[1]))
            node.op, node.args, node.data = "leaf", [], value
        else:
            node.op, node.data = name, None

    def build(self, node: Raw, shapes: dict[Raw, Shape]) -> Expr:
        if node.op == "leaf":
            found = cast(Expr, node.data)
        elif node.op in ("I", "0"):
            shape = shapes.get(node, SCALAR)
            found = tree.identity(shape[0]) if node.op == "I" else tree.zero(shape)
        else:
            args = [self.build(arg, shapes) for arg in node.args]
            with self.at(node.offset):
                found = self.applied(node, args)
        self.built[node] = found
        return found

    def applied(self, node: Raw, args: list[Expr]) -> Expr:
        if node.op in ("transpose", "adjoint") and node.data and node.data[-1] in self.names:
            self.mind_the_letter(node.data, args[0])
        if node.op == "mul" and node.data and not any(arg.is_scalar for arg in args):
            advice = f"write {node.data[:-1]} .* for an entrywise one"
            self.notes[f"{node.data}* is read as a number and a matrix product; {advice}."] = None
        return args[0] if node.op == "group" else tree.apply(node.op, args, node.data)

    def mind_the_letter(self, suffix: str, base: Expr) -> None:
        """^T and ^H always transpose. With that letter declared, a power may have been meant."""
        letter, advice = self.names[suffix[-1]], f"write ^({suffix}) for a power"
        if base.is_scalar and letter.is_scalar:
            raise InputError(f"^{suffix} is ambiguous here; {advice}")
        if base.is_square and letter.is_square and (base.is_scalar or letter.is_scalar):
            self.notes[f"^{suffix} is read as a transpose; {advice}."] = None
