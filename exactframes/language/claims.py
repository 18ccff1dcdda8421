"""A claim: a relation, with the declarations and assumptions that it stands under."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Literal, cast

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.operators import OPERATORS
from exactframes.language.printing import built_in_word, to_text
from exactframes.language.sizes import Size, shape_text
from exactframes.language.tree import Expr

Comparison = Literal["=", "!=", "<", "<=", ">", ">="]


@dataclass(frozen=True)
class Relation:
    """A comparison; or, with `holds`, any other statement as `left`."""

    left: Expr
    op: Comparison | Literal["holds"]
    right: Expr

    def __post_init__(self) -> None:
        self.statement  # noqa: B018 (it checks the shapes)

    @staticmethod
    def of(statement: Expr) -> "Relation":
        if statement.op not in tree.COMPARISONS:
            return Relation(statement, "holds", tree.number(1))
        return Relation(statement.args[0], cast(Comparison, statement.op), statement.args[1])

    @property
    def statement(self) -> Expr:
        return self.left if self.op == "holds" else tree.compare(self.op, self.left, self.right)

    @property
    def is_plain(self) -> bool:
        """An equation, its negation, or an inequality between scalars."""
        return self.op in ("=", "!=") or self.left.is_scalar

    @property
    def sides(self) -> tuple[Expr, Expr]:
        return self.left, self.right

    @property
    def ordered(self) -> tuple[Expr, Expr]:
        """The sides, with the greater first in an inequality."""
        return (self.right, self.left) if self.op[0] == "<" else self.sides

    @property
    def gap(self) -> Expr:
        return tree.sub(*self.ordered)


@dataclass(frozen=True)
class Restriction:
    """A premise that the language cannot state, such as that a number is prime.

    Every instance must pass `test`, which gets the exact values of the scalar `nodes`. No proof
    uses it, so a proof shows more than was asked.
    """

    text: str
    nodes: tuple[Expr, ...]
    test: Callable[..., bool]


@dataclass(frozen=True)
class Claim:
    """`text` is the statement as the user gave it: a claims file with this one claim.

    `implied_sizes` holds (k, rows, columns) where the k-th bare `I` or `0` in it is not 1×1.
    `matrices` names the symbols declared as matrices, and `sizes` those declared with `size`.
    `integers` names the scalars that are whole numbers. `notes` are remarks on the reading.
    `declared` holds the places of the assumptions that are a declaration's adjectives.
    `indexed` holds the declared families and functions.
    """

    name: str
    goal: Relation
    assumptions: tuple[Relation, ...]
    lets: tuple[tuple[str, Expr], ...]
    symbols: tuple[Expr, ...]
    text: str
    implied_sizes: tuple[tuple[int, str, str], ...] = ()
    matrices: frozenset[str] = frozenset()
    sizes: tuple[str, ...] = ()
    integers: frozenset[str] = frozenset()
    restrictions: tuple[Restriction, ...] = ()
    notes: tuple[str, ...] = ()
    declared: frozenset[int] = frozenset()
    indexed: tuple[Expr, ...] = ()

    @property
    def roots(self) -> list[Expr]:
        """Every expression that must exist for an instance to count."""
        relations = (*self.assumptions, self.goal)
        return [value for _, value in self.lets] + [side for r in relations for side in r.sides]

    @property
    def is_plain(self) -> bool:
        """Whether it is about equations and scalars alone, in the functions of algebra."""
        ops = {node.op for node in tree.walk(self.roots)}
        is_spectral = any(OPERATORS[op].is_spectral for op in ops & OPERATORS.keys())
        is_algebra = ops.isdisjoint((*indexed.OPS, "expm")) and not is_spectral
        return is_algebra and all(r.is_plain for r in (*self.assumptions, self.goal))

    @property
    def nodes(self) -> list[Expr]:
        """Each expression and statement in it."""
        return list(
            tree.walk([*self.roots, *(r.statement for r in (*self.assumptions, self.goal))])
        )

    @property
    def size_names(self) -> list[str]:
        restricted = (node for restriction in self.restrictions for node in restriction.nodes)
        nodes = [*self.symbols, *self.indexed, *self.roots, *restricted]
        return sorted({*self.sizes, *size_names(nodes)})

    @cached_property
    def names(self) -> dict[str, Expr]:
        """What each declared name stands for."""
        sizes = {name: tree.size(Size.of(name)) for name in self.size_names}
        leaves = {node.name: node for node in (*self.symbols, *self.indexed)}
        return {**sizes, **leaves, **dict(self.lets)}

    @cached_property
    def constants(self) -> dict[Expr, str]:
        """Other spellings of i and π, where a declared name hides the usual one.

        With both of its names hidden π has none, and is shown in a way that no parser reads.
        """
        names, found = self.names, {}
        if "i" in names:
            found[tree.IMAGINARY_UNIT] = "((-1)^(1/2))" if "sqrt" in names else "sqrt(-1)"
        if "pi" in names:
            found[tree.PI] = "<pi>" if "π" in names else "π"
        return found

    def show(self, what: Expr | Relation) -> str:
        """An expression or relation as text, using the claim's `let` names."""
        names = {value: name for name, value in self.lets if value.args} | self.constants
        node = what if isinstance(what, Expr) else what.statement
        return to_text(node, names | self.renamed(node))

    def renamed(self, node: Expr) -> dict[Expr, str]:
        """New names for those of a statement's variables that a later declaration has taken."""
        return _renamed(node, self.names)


def _renamed(node: Expr, names: Collection[str]) -> dict[Expr, str]:
    nodes = list(tree.walk([node]))
    own = {x for binder in nodes for x in binder.args[: tree.BINDERS.get(binder.op, 0)]}
    variables = [x for x in nodes if x.op == "bound" and (node.shape == tree.TRUTH or x in own)]
    taken = {*names, *(x.name for x in nodes if x.op == "bound")}
    return {
        x: next(new for k in count(1) if (new := x.name + "_" * k) not in taken)
        for x in variables
        if x.name in names
    }


def size_names(roots: Iterable[Expr]) -> list[str]:
    return sorted({name for node in tree.walk(roots) for name in tree.own_size_names(node)})


def _declaration(node: Expr, integers: Collection[str]) -> tuple[str, str, str]:
    """The words before the name, the name with its range or its argument, and the shape."""
    target, words = node.name, "random " * node.is_random
    if node.op != "symbol":
        target += f"[{node.data[2]}..{node.data[3]}]" if node.op == "family" else "(t)"
    if not node.is_scalar:
        words += "complex matrix" if node.kind == "complex" else "matrix"
        return words, target, f": {shape_text(node.shape)}"
    is_whole = node.op == "symbol" and node.name in integers
    words += f"{node.kind} integer".removeprefix("real ") if is_whole else node.kind
    return words, target, ""


def claim_text(
    name: str,
    goal: Relation,
    assumptions: Sequence[Relation] = (),
    lets: Sequence[tuple[str, Expr]] = (),
    integers: Collection[str] = (),
    also: Sequence[Expr] = (),
) -> str:
    """A claims file that states `goal`, with a declaration for each symbol in it or in `also`."""
    relations = (*assumptions, goal)
    roots = [value for _, value in lets] + [side for r in relations for side in r.sides]
    roots += also
    groups: dict[tuple[str, str], list[str]] = {}
    declared = sorted(tree.declared(roots), key=lambda node: (not node.is_scalar, node.name))
    spelled = {word for node in tree.walk(roots) if (word := built_in_word(node))}
    for node in declared:
        if node.op == "function" and node.name in spelled:
            raise InputError(f"the function {node.name} hides a built-in one that is used too")
        words, target, shape = _declaration(node, integers)
        groups.setdefault((words, shape), []).append(target)
    taken = {*size_names(roots), *(node.name for node in declared)}
    lines = [f"{word} {', '.join(names)}{shape}" for (word, shape), names in groups.items()]
    if bare := sorted(set(size_names(roots)) - set(size_names(declared))):
        lines.insert(0, f"size {', '.join(bare)}")
    known: dict[Expr, str] = {}
    # Beside a larger block, a bare 0 would be read back with a size taken from its context.
    mixed = (
        x for x in tree.walk(roots) if x.op == "block" and not all(c.is_scalar for c in x.args)
    )
    if tree.number(0) in tree.walk(cell for x in mixed for cell in x.args if cell.is_scalar):
        known[tree.number(0)] = "zeros(1, 1)"
    for label, value in lets:
        lines.append(f"let {label} = {to_text(value, known | _renamed(value, taken))}")
        taken.add(label)
        if value.args:
            known[value] = label
    heads = ["assume"] * len(assumptions) + [f"claim {name}:"]
    for head, r in zip(heads, relations, strict=True):
        lines.append(f"{head} {to_text(r.statement, known | _renamed(r.statement, taken))}")
    return "\n".join(lines) + "\n"
