"""The names of a claims text: how each is spelt, and how it is declared."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count

from exactframes.language.operators import KEYWORDS, OPERATORS
from exactframes.reviewer.notation.tree import Node
from exactframes.reviewer.reading.sizes import Size
from exactframes.reviewer.reading.terms import Arithmetic, Term

_RESERVED = frozenset(
    [*KEYWORDS, *OPERATORS, *"I E pi inv zeros ones sum prod grad diff cov and or not".split()]  # noqa: SIM905
)
_WORDS = {"*": "star", "\\star": "star", "+": "p", "-": "m", "'": "prime", "|": "_", ",": "_"}
_IMPLIED = {
    "pd": ("psd", "symmetric", "hermitian", "invertible"),
    "psd": ("symmetric", "hermitian"),
}
_SLOT = re.compile("⟦([^⟧]*)⟧")


def _word(text: str) -> str:
    r"""`\hat{\mathbf{x}}` is xhat, and `\Delta{x}` is Deltax."""
    if text in _WORDS:
        return _WORDS[text]
    *outer, core = re.findall(r"[A-Za-z0-9]+", text) or [""]
    changes = [x for x in outer if x in ("d", "delta", "Delta")]
    return "".join(
        [*changes, core, *(x for x in outer[::-1] if x not in changes and x[:4] != "math")]
    )


def spelling(node: Node) -> str:
    """What a name is called in the claims language, unless that is taken."""
    node = node.bare
    if node.op == "symbol":
        below, above = ("".join(map(_word, marks)) for marks in (node.below, node.above))
        return _word(node.name) + f"_{below}" * bool(below) + f"_{above}" * bool(above)
    if node.op == "opaque":
        return str(re.findall(r"[a-z]+", node.name.partition(" with")[0])[-1])
    own = [_word(node.name)] if node.op in ("apply", "number", "derivative") else []
    own = own or ([node.op] if node.op not in ("call", "add", "mul") else [])
    parts = [*own, *map(spelling, node.args), "".join(map(_word, node.below))]
    return "_".join(filter(None, parts))[:24].strip("_")


@dataclass
class Leaf:
    """Something to declare. `ranges` are those over which it is a family."""

    node: Node
    term: Term
    words: list[str] = field(default_factory=list)
    ranges: list[tuple[str, Size]] = field(default_factory=list)
    is_opaque: bool = False
    is_varying: bool = False


class Names(Arithmetic):
    def __init__(self) -> None:
        super().__init__()
        self.spelt: dict[str, str] = {}
        self.leaves: dict[str, Leaf] = {}

    def name(self, key: str, wanted: str) -> str:
        if key not in self.spelt:
            wanted = wanted if wanted[:1].isalpha() else f"v{wanted}"
            tries = (wanted + (f"_{k}" if k > 1 else "_" * k) for k in count())
            taken = {*self.spelt.values(), *_RESERVED}
            self.spelt[key] = next(x for x in tries if x not in taken)
        return self.spelt[key]

    def size_name(self, atom: str) -> str:
        """The author's size n is the same thing as a scalar n, but not as a vector n."""
        if atom[0] == "?":
            taken = self.spelt.values()
            return self.name(atom, next((x for x in "nmpqrs" if x not in taken), "n"))
        leaf = self.leaves.get(atom)
        is_number = leaf is not None and self.is_scalar(leaf.term) and not leaf.is_varying
        return self.name(atom if is_number else f"size {atom}", "".join(map(_word, atom.split())))

    def size_text(self, size: Size) -> str:
        size = self.value(size)
        whole = sum(int(x) for x in size if x.isdigit())
        parts = [
            "*".join(f"({self.size_text(y)})" for y in self.products[x])
            if x[0] == "#"
            else self.size_name(x)
            for x in size
            if not x.isdigit()
        ]
        return re.sub(r"\((\w+)\)", r"\1", " + ".join(parts + [str(whole)] * bool(whole)))

    def filled(self, text: str) -> str:
        return _SLOT.sub(lambda found: self.size_text(tuple(found[1].split("⊕"))), text)

    def declarations(self, keys: Iterable[str], body: str) -> list[str]:
        """Of these leaves, and of each size that `body` alone would use."""
        leaves = {key: self.leaves[key] for key in keys if key in self.leaves}
        sizes = [x.term.rows + x.term.columns for x in leaves.values()]
        sizes += [size for x in leaves.values() for _, size in x.ranges]
        implied = {atom for size in sizes for atom in self.atoms(size)}
        written = (tuple(x.split("⊕")) for x in _SLOT.findall(body))
        own = {x for size in written for x in self.atoms(size) if not x.isdigit()} - implied
        groups: dict[tuple[str, str], list[str]] = {}
        for key, leaf in leaves.items():
            if not (key in implied | own and self.is_scalar(leaf.term)):
                words, target, shape = self._declaration(leaf)
                groups.setdefault((words, shape), []).append(target)
        lines = [f"{words} {', '.join(names)}{shape}" for (words, shape), names in groups.items()]
        return [f"size {', '.join(map(self.size_name, sorted(own)))}"] * bool(own) + lines

    def _declaration(self, leaf: Leaf) -> tuple[str, str, str]:
        implied = {y for x in leaf.words for y in _IMPLIED.get(x, ())}
        words = [x for x in dict.fromkeys(leaf.words) if x not in implied]
        target, term = leaf.term.text, leaf.term
        words.sort(key=lambda word: word != "random")
        if leaf.ranges:
            ends = list(dict.fromkeys(self.size_text(size) for _, size in leaf.ranges))
            starts = {start for start, _ in leaf.ranges}
            if "random" in words:  # a family cannot be, but the entries of a column can
                return "random matrix", target, f": {' + '.join(ends)} x 1"
            last = " + ".join(ends) + " - 1" * (starts == {"0"})
            target += f"[{min(starts)}..{last}]"
        target += "(t)" * leaf.is_varying
        if not self.is_scalar(term):
            shape = f": {self.size_text(term.rows)} x {self.size_text(term.columns)}"
            return " ".join([*words, "matrix"]), target, shape
        signs = [x for x in ("integer", "positive", "nonnegative", "complex") if x in words]
        return "random " * ("random" in words) + [*signs, "real"][0], target, ""
