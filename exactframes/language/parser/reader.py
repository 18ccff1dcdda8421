"""Statements, one after another, to shape-checked trees and claims."""

import re
from collections.abc import Sequence

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.operators import ADJECTIVES, KEYWORDS, OPERATORS
from exactframes.language.parser.declarations import Declarations
from exactframes.language.parser.syntax import Raw, Source, spaced_binders, spaced_shape
from exactframes.language.sizes import SCALAR, Shape, Size
from exactframes.language.tree import Expr

Span = tuple[int, int]

# `integer` is no keyword: it is a declaration only where a name follows.
_INTEGER = r"(?:(?:positive|nonnegative)\s+)?integer(?=\s+[^\W\d])"
_MATRIX = rf"(?:(?:{'|'.join(('real', 'complex', 'random', *ADJECTIVES))}) +)*matrix(?!\s*\()"
# Nor is `random`: beside a kind of scalar, and before a name.
_KIND = r"(?:(?:positive|nonnegative) +integer|integer|real|complex|positive|nonnegative)"
_RANDOM = (
    rf"(?:random +{_KIND}|(?:positive|nonnegative) +random +integer|{_KIND} +random)(?= +[^\W\d])"
)
_OTHERS = "|".join(word for word in KEYWORDS if word != "matrix")
HEAD = re.compile(rf"({_MATRIX}|{_RANDOM}|{_INTEGER}|{_OTHERS})\b")
_CLAIM_NAME = re.compile(r"\s*([\w.-]*)\s*:")


class Reader(Declarations):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.matrices: set[str] = set()
        self.sizes: list[str] = []
        self.lets: list[tuple[str, Expr]] = []
        self.assumptions: list[Relation] = []
        self.declared: set[int] = set()
        self.lines: list[str] = []
        self.bare: list[Shape] = []
        self.claims: list[Claim] = []

    def read(self, spans: Sequence[Span]) -> list[Claim]:
        for span in spans:
            self.statement(*span, last=span == spans[-1])
        return self.claims

    def statement(self, start: int, end: int, last: bool) -> None:
        text, parse = spaced_binders(self.source.text[start:end]), self.source.parse
        head, self.latest = HEAD.match(text), []
        if head is None:
            if not last or self.claims or re.match(r"(?!not\b)\w+\s+(?!and\b|or\b)\w", text):
                raise self.source.error(f"a statement starts with {', '.join(KEYWORDS)}", start)
            return self.claim(f"claim: {text}", "", start, end)
        word, body = head[0].split()[-1], start + head.end()
        if word == "claim":
            name = _CLAIM_NAME.match(text, head.end())
            if name is None:
                return self.claim(f"claim:{text[head.end() :]}", "", body, end)
            return self.claim(text, name[1], start + name.end(), end)
        if word == "assume":
            self.assumptions.append(self.relation(body, end))
        elif word == "let":
            target, value = parse("definition", body, end)
            self.declare(target, self.term(value))
            self.lets.append((target.data, self.names[target.data]))
            self.defined.add(target.data)
        elif word == "matrix":
            targets, *extents = parse("matrices", body, end)
            rows, columns = (self.size(extent, declaring=True) for extent in extents)
            words = head[0].split()
            if {"real", "complex"} <= set(words):
                raise self.source.error("a matrix is real or complex, not both", start)
            self._introduce_all(targets, words, (rows, columns))
            self.matrices.update(target.data for target in targets)
            text = spaced_shape(text)
        elif word == "size":
            for target in parse("names", body, end):
                if target.op != "name":
                    raise self.source.error(f"a size cannot be a {target.op}", target.offset)
                self.declare(target, tree.size(Size.of(target.data)))
                self.sizes.append(target.data)
        else:
            self._introduce_all(parse("names", body, end), head[0].split(), SCALAR)
        self.lines.append(text)
        self.bare += self.latest
        return None

    def _introduce_all(self, targets: Sequence[Raw], words: Sequence[str], shape: Shape) -> None:
        for target in targets:
            with self.at(target.offset):
                for fact in self.introduce(target, words, shape):
                    self.declared.add(len(self.assumptions))
                    self.assumptions.append(Relation.of(fact))

    def claim(self, text: str, name: str, start: int, end: int) -> None:
        known, notes = len(self.names), dict(self.notes)
        goal = self.relation(start, end)
        bare = enumerate([*self.bare, *self.latest], 1)
        claim = Claim(
            name=name or f"claim{len(self.claims) + 1}",
            goal=goal,
            assumptions=tuple(self.assumptions),
            lets=tuple(self.lets),
            symbols=tuple(
                v for k, v in self.names.items() if v.op == "symbol" and k not in self.defined
            ),
            text="\n".join([*self.lines, text]) + "\n",
            implied_sizes=tuple((k, str(s[0]), str(s[1])) for k, s in bare if s != SCALAR),
            matrices=frozenset(self.matrices),
            sizes=tuple(self.sizes),
            integers=frozenset(self.integers),
            notes=tuple(self.notes),
            declared=frozenset(self.declared),
            indexed=tuple(x for x in self.names.values() if x.op in ("family", "function")),
        )
        self.claims.append(claim)
        self.notes = notes
        # A size that this claim is the first to name stays declared for the claims below it.
        if named := list(self.names)[known:]:
            self.lines.append(f"size {', '.join(named)}")
            self.sizes += named

    def relation(self, start: int, end: int) -> Relation:
        node = self.source.parse("statement", start, end, self.names)
        relation = Relation.of(self.formula(node))
        with self.at(node.offset):
            if relation.op not in ("=", "!=") and relation.is_plain and not self.assumptions:
                for side in relation.sides:
                    _refuse_complex(side)
        return relation


def _refuse_complex(side: Expr) -> None:
    """Without a conjugate or a norm, an expression in a complex symbol is not real."""
    ops = {node.op for node in tree.walk([side])}
    is_analytic = all(OPERATORS[op].analytic for op in ops & OPERATORS.keys())
    if is_analytic and ops.isdisjoint(("adjoint", "cov", *tree.DERIVATIVES)):
        for node in tree.declared([side]):
            if node.kind == "complex":
                raise InputError(f"an inequality is between real scalars; {node.name} is complex")
