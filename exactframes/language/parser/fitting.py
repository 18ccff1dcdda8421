"""Declarations for a claim that came with none: the most general real shapes that fit.

A capital is a matrix. Any other name is a scalar, or a column where it is used as one. A name that
its writer may well have meant otherwise is refused, since a misreading is a wrong verdict.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations, count

from exactframes.errors import InputError
from exactframes.language.operators import ADJECTIVES
from exactframes.language.parser.inference import Inference, Layout, unknowns
from exactframes.language.parser.syntax import Raw, Source
from exactframes.language.sizes import ONE, SCALAR, Shape, Size, shape_text
from exactframes.language.typeset.layout import GREEK

_MOST_TRIED = 10  # names that could each be a scalar or a column
_MOST_COPIED = 500  # nodes, in writing out the `let`s
_OF_COLUMNS = ("norm", "fro", "rank", "kron", "pinv", "hadamard", "diag", "vec")
_OF_MATRICES = (
    *_OF_COLUMNS, *ADJECTIVES, "transpose", "adjoint", "det", "tr", "adj", "rho", "eigmin",
    "eigmax", "eigenvalue", "sqrtm", "expm",
)  # fmt: skip
_IDENTITY = re.compile(r"I(d|[mnpk]|_\w+|[0-9]+)")

# What a `let` defines, or None for a relation, and the tree with its names resolved.
Statement = tuple[str | None, Raw]


def _walk(node: Raw) -> Iterator[Raw]:
    yield node
    for arg in node.args:
        yield from _walk(arg)


def _written_out(source: Source, statements: Sequence[Statement]) -> list[Raw]:
    """With each use of a `let` replaced by its tree, so that naming a part changes no reading."""
    defined: dict[str, Raw] = {}
    roots, copied = [], 0
    for target, root in statements:
        uses = (name for x in _walk(root) if x.op == "leaf" for name in _names(x))
        copied += sum(1 for name in uses if name in defined for _ in _walk(defined[name]))
        if copied > _MOST_COPIED:
            raise source.error("too long to choose shapes for; declare the names", root.offset)
        roots.append(_replaced(root, defined))
        defined.update({target: roots[-1]} if target else {})
    return roots


def _replaced(node: Raw, defined: Mapping[str, Raw]) -> Raw:
    if node.op == "leaf" and node.data.op == "symbol" and node.data.name in defined:
        return _replaced(defined[node.data.name], {})
    return replace(node, args=[_replaced(arg, defined) for arg in node.args])


def _names(node: Raw) -> list[str]:
    """The name that `node` is, or the names that it adds up."""
    if node.op == "leaf":
        return [node.data.name] if node.data.op == "symbol" else []
    is_scaled = node.op == "mul" and any(map(_is_number, node.args))
    is_linear = is_scaled or node.op in ("add", "neg", "group", "div")
    terms = node.args[: 1 if node.op == "div" else None] if is_linear else []
    return [name for arg in terms for name in _names(arg)]


def _is_number(node: Raw) -> bool:
    return all(x.op != "leaf" or x.data.op == "number" for x in _walk(node))


def _operands(node: Raw) -> list[str]:
    """The names that a function of matrices is applied to, alone or side by side."""
    rows = (x.args if x.op == "block" and not x.data[1:] else [x] for x in node.args)
    return [name for row in rows for x in row for name in _names(x)]


def _columns(node: Raw) -> list[str]:
    """Nobody writes x' or x'*y of real scalars."""
    if node.op in ("transpose", "adjoint"):
        return [name for name in _names(node.args[0]) if not name[0].isupper()]
    follows_a_row = node.op == "mul" and node.args[0].op != "mul" and _columns(node.args[0])
    return _names(node.args[1]) if follows_a_row else []


class _Fit(Inference):
    """The shapes that follow once `columns` are columns and the other small names are scalars."""

    def __init__(
        self, roots: Sequence[Raw], names: Collection[str], columns: Collection[str]
    ) -> None:
        super().__init__(lambda leaf: leaf.data.shape, plain_zeros=True)
        self.layouts: dict[Raw, Layout] = {}
        self.named: dict[str, Layout] = {}
        self.acted_on: set[str] = set()  # by a matrix from the left, or by one of _OF_COLUMNS
        for name in names:
            if name[0].isupper() or name in columns:
                width = ONE if name in columns else next(self.fresh)
                self.named[name] = (next(self.fresh),), (width,)
        for root in roots:
            self.visit(root)
        self.solve()
        self.found: dict[str, Shape] = {
            name: (self.value(self.named[name][0][0]), self.value(self.named[name][1][0]))
            for name in self.named
        }
        self.thin = [x for x, shape in self.found.items() if x[0].isupper() and ONE in shape]

    def visit(self, node: Raw) -> Layout:
        name = node.data.name if node.op == "leaf" and node.data.op == "symbol" else ""
        self.layouts[node] = self.named.get(name) or super().visit(node)
        left = self.layouts.get(node.args[0]) if node.op == "mul" else None
        if left and not self.is_scalar(left):
            self.acted_on.update(_names(node.args[1]))
        self.acted_on.update(_operands(node) if node.op in _OF_COLUMNS else ())
        if node.op in ("grad", "jacobian", "hessian"):
            self.acted_on.update(_names(node.args[1]))
        return self.layouts[node]


def choices(
    source: Source, statements: Sequence[Statement], sizes: Collection[str]
) -> Iterator[list[str]]:
    """Lists of declarations, best first. The caller keeps the first under which the shapes fit.

    `sizes` are the names that stand as sizes in `I(...)` or `zeros(...)`.
    """
    roots = _written_out(source, statements)
    nodes = sorted((x for root in roots for x in _walk(root)), key=lambda x: x.offset)
    defined = {target for target, _ in statements}
    places: dict[str, int] = {}
    for node in nodes:
        for name in _names(node) if node.op == "leaf" else ():
            if name not in defined and name not in sizes:
                places.setdefault(name, node.offset)

    def refusal(name: str, reason: str) -> InputError:
        return source.error(f"{name} is not declared, and {reason}", places[name])

    bound = {x.data.name for x in nodes if x.op == "leaf" and x.data.op == "bound"}
    for name in places:
        if name in bound:
            raise refusal(name, "a quantifier or a sum has a variable of that name; rename one")
        if doubt := _doubt(name, places):
            raise refusal(name, doubt)
    for node in (x for x in nodes if x.op in ("re", "im", "conj")):
        for name in (name for x in _walk(node) for name in _names(x) if name in places):
            raise refusal(name, f"under {node.op} may be complex; declare the names")
    for end in (end for x in nodes if x.op in ("sum", "prod") for end in x.args[1:3]):
        for name in (name for x in _walk(end) for name in _names(x) if name in places):
            raise refusal(
                name, f"ends a range; add `size {name}` or `integer {name}`, and the rest"
            )
    small = [name for name in places if not name[0].isupper()]
    certain = {name for node in nodes for name in _columns(node)} & set(small)
    likely = _Fit(roots, places, certain).acted_on
    is_ordered = bool(_orders(nodes))

    thin: list[_Fit] = []
    first: str | None = None
    for columns in _subsets([name for name in small if name not in certain], likely):
        fit = _Fit(roots, places, {*certain, *columns})
        # Between matrices, an inequality is not to be read as one between a row's products.
        unfit = [x for x in fit.found if fit.found[x] == SCALAR or (is_ordered and x in fit.thin)]
        first = first or next(iter(unfit), None)
        if not unfit:
            for name in small:
                if name not in fit.found and (doubt := _doubt_of_scalar(name, nodes, fit)):
                    raise refusal(name, doubt)
            if fit.thin:
                thin.append(fit)
            else:
                yield _declarations(fit, places, sizes, source.text)
    for fit in sorted(thin, key=lambda fit: len(fit.thin)):
        yield _declarations(fit, places, sizes, source.text)
    if first:
        kind = "matrix" if first[0].isupper() else "column"
        raise refusal(first, f"it does not fit here as a {kind}; declare the names")


def _orders(nodes: Sequence[Raw]) -> list[Raw]:
    return [x for x in nodes if x.op == "relation" and set(x.data) - {"=", "!="}]


def _subsets(names: Sequence[str], likely: Collection[str]) -> list[tuple[str, ...]]:
    """Those with the most of `likely` come first, and among them the smallest."""
    if len(names) > _MOST_TRIED:
        return [tuple(name for name in names if name in likely), tuple(names)]
    every = chain.from_iterable(combinations(names, k) for k in range(len(names) + 1))
    return sorted(every, key=lambda subset: -sum(name in likely for name in subset))


def _doubt(name: str, names: Collection[str]) -> str | None:
    if _IDENTITY.fullmatch(name):
        return "may mean the identity; write I or I(n), or declare the names"
    if len(name) > 1 and name.isalpha() and name not in GREEK:
        letters = {letter for other in names if other != name for letter in other}
        if name.isupper() or set(name) <= letters:
            return f"may mean a product; write {'*'.join(name)}, or declare the names"
    return None


def _doubt_of_scalar(name: str, nodes: Sequence[Raw], fit: _Fit) -> str | None:
    if name in ("m", "n") and fit.found:
        return f"may mean a size; declare the shapes, as in `matrix A: {name} x {name}`"
    if name in fit.acted_on and not all(fit.is_scalar(fit.layouts[x]) for x in _orders(nodes)):
        return "may mean a column, but only square matrices are ordered; declare the names"
    for node in nodes:
        operands = node.args[node.op == "eigenvalue" :] if node.op in _OF_MATRICES else []
        if node.op in ("rank", "det"):
            rows = (x for x in _walk(node) if x.op == "block" and not x.data[1:])
            operands = [*operands, *(entry for row in rows for entry in row.args)]
        for operand in operands:
            names = {x for part in _walk(operand) for x in _names(part)}
            is_scalar = operand in fit.layouts and fit.is_scalar(fit.layouts[operand])
            if is_scalar and name in names and names.isdisjoint(fit.named):
                return f"under {node.op} may be a matrix or a column; declare the names"
    for base, exponent in (node.args for node in nodes if node.op == "pow"):
        if name == "e" and _names(base) == ["e"]:
            return "may mean Euler's number; write exp(...), or declare the names"
        if name == "t" and _names(exponent) == ["t"] and not fit.is_scalar(fit.layouts[base]):
            return "^t may mean a transpose; write ^T, or declare the names"
    return None


def _declarations(
    fit: _Fit, places: Mapping[str, int], sizes: Collection[str], text: str
) -> list[str]:
    shapes = fit.found.values()
    free = list(dict.fromkeys(x for shape in shapes for size in shape for x in unknowns(size)))
    letters = chain("nm" if len(free) == 1 else "mn", "pqrs", (f"n{k}" for k in count(1)))
    taken = set(re.findall(r"\w+", text))
    fresh = dict(zip(free, (Size.of(x) for x in letters if x not in taken), strict=False))
    groups: dict[tuple[str, str], list[str]] = {("size", ""): list(sizes)}
    for name in places:
        key = ("real", "")
        if name in fit.found:
            rows, columns = (size.substitute(fresh) for size in fit.found[name])
            key = ("matrix", f": {shape_text((rows, columns))}")
        groups.setdefault(key, []).append(name)
    return [f"{word} {', '.join(names)}{shape}" for (word, shape), names in groups.items() if names]
