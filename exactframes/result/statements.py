"""A result's statement and counterexample, typeset in any notation."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from exactframes.errors import ExactFramesError
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.operators import RESERVED
from exactframes.language.parser import parse_claims, parse_expression
from exactframes.language.tree import Expr
from exactframes.language.typeset.layout import Notation, Typesetter
from exactframes.language.typeset.logic import Formula, StatementSetter, adjective
from exactframes.result.outline import claims_files
from exactframes.result.record import Record, Repair, assignments

# Past this many characters a formula is no easier to read typeset, and parsing it takes time.
_LONGEST = 20_000
_NAME = re.compile(r"\b[^\W\d]\w*")
_CALLED = re.compile(r"\b(\w+)\(")
_SIGN_WORDS = {">": "positive", ">=": "nonnegative"}
# Their groups are words and formulas in turn.
_SENTENCES = (
    re.compile(r"()(.+)( is invertible| is not zero| != 0)"),
    re.compile(r"()(.+)( is Hermitian| is positive| is positive semidefinite)"),
    re.compile(r"(The left side is )(.+)( and the right side is )(.+)(\.)"),
)

# Text in parts, each with its typeset form if it has one.
Sentence = list[tuple[str | None, str]]


@dataclass
class Statement:
    """Claims that share their declarations, definitions and assumptions."""

    symbols: list[Formula]
    lets: list[Formula]
    assumptions: list[Formula]
    goals: list[Formula] = field(default_factory=list, compare=False)
    has_logic: bool = False  # in an assumption, whose reach a comma would leave in doubt

    def lines(self, wrapping: bool = False) -> list[tuple[str, list[Formula]]]:
        """Each line's opening word, and its formulas. Assumptions share a line that can wrap."""
        lines = [("for", self.symbols)] if self.symbols else []
        lines += [("let", [formula]) for formula in self.lets]
        if wrapping and self.assumptions and not self.has_logic:
            lines.append(("if", self.assumptions))
        else:
            lines += [("if", [formula]) for formula in self.assumptions]
        return lines + [("claim", [formula]) for formula in self.goals]


def _parse(text: str) -> list[Claim] | None:
    if len(text) > _LONGEST:
        return None
    try:
        return parse_claims(text, choosing=False)
    except (ExactFramesError, RecursionError):
        return None


@lru_cache(maxsize=1)
def _claims(text: str) -> list[Claim]:
    if len(text) > 5 * _LONGEST:
        return []
    parts = [_parse(part) for part in claims_files(text)]
    if all(parts):
        return [claim for part in parts for claim in part or ()]
    return _parse(text) or []


def _declared_words(claim: Claim, leaf: Expr) -> list[str]:
    """What a declaration says of a symbol, of each member of a family, or of each value."""
    words = ["random"] * leaf.is_random + ["smooth"] * (leaf.op == "function")
    for fact in (claim.assumptions[k].statement for k in sorted(claim.declared)):
        while fact.op in ("forall", "=>"):
            fact = fact.args[1]
        if leaf in (fact.args[0], *fact.args[0].args[:1]):
            words.append(_SIGN_WORDS.get(fact.op) or adjective(fact))
    return list(dict.fromkeys(words))


def _declarations(claim: Claim, n: Notation) -> list[Formula]:
    setter = Typesetter(n)
    groups: dict[tuple[str, str], list[str]] = {}
    for leaf in (*claim.symbols, *claim.indexed):
        words, name = _declared_words(claim, leaf), setter.name(leaf.name)
        is_whole = "integer" in words or (leaf.op == "symbol" and leaf.name in claim.integers)
        letter = "ℂ" if leaf.kind == "complex" else "ℤ" if is_whole else "ℝ"
        numbers = setter.numbers(letter, leaf.shape)
        if said := [word for word in words if word != "integer"]:
            numbers = n.row(numbers, n.words(f" ({', '.join(said)})"))
        parts = [("∈", numbers)]
        if leaf.op == "function":
            parts = [(":", n.row(n.word("ℝ"), n.sign("→"), numbers))]
        elif leaf.op == "family":
            ends = (setter.expr(tree.size(end)) for end in leaf.data[2:4])
            name = setter.span(*(setter.member(leaf.name, end) for end in ends))
        elif sign := {"positive": ">", "nonnegative": "≥"}.get(leaf.kind):
            parts = [*(parts if is_whole or leaf.is_random else ()), (sign, n.digits("0"))]
        for part in parts:
            groups.setdefault(part, []).append(name)
    return [
        (*(n.row(name, n.sign(",")) for name in names[:-1]), n.row(names[-1], n.sign(sign), what))
        for (sign, what), names in groups.items()
    ]


def _statement(claim: Claim, n: Notation) -> Statement:
    names: dict[Expr, str] = {}
    lets: list[Formula] = []
    for name, value in claim.lets:
        setter = Typesetter(n, names | claim.renamed(value))
        lets.append((n.row(setter.name(name), n.sign("=")), *setter.terms(value)))
        if value.args:
            names.setdefault(value, name)

    def formula(relation: Relation) -> Formula:
        node = relation.statement
        return StatementSetter(n, names | claim.renamed(node)).formula(node)

    assumptions = [formula(r) for k, r in enumerate(claim.assumptions) if k not in claim.declared]
    has_logic = any(r.left.op in (*tree.CONNECTIVES, *tree.QUANTIFIERS) for r in claim.assumptions)
    return Statement(_declarations(claim, n), lets, assumptions, [formula(claim.goal)], has_logic)


def statements(result: Record, notation: Notation) -> list[Statement]:
    """The statement, typeset. The list is empty if it is not claims text, or is huge."""
    found: list[Statement] = []
    for claim in _claims(result.statement):
        statement = _statement(claim, notation)
        if found and found[-1] == statement:
            found[-1].goals += statement.goals
        else:
            found.append(statement)
    return found


def repaired(repair: Repair, notation: Notation) -> list[Statement]:
    """The claim after an edit, and the lets if one of them has changed. An assumption has words."""
    claims = _parse(repair.statement) if repair.kind == "edit" else None
    found = [_statement(claim, notation) for claim in claims or ()]
    has_lets = re.search(r"(?m)^let\b", repair.shown) is not None
    return [Statement([], x.lets * has_lets, [], x.goals) for x in found]


def _expression(text: str, symbols: Iterable[Expr], n: Notation) -> str | None:
    try:
        return Typesetter(n).expr(parse_expression(text, symbols))
    except (ExactFramesError, RecursionError):
        return None


def scalar(text: str, n: Notation) -> str | None:
    """A matrix entry or other scalar, typeset; None if it is not in the claims language."""
    names = set(_NAME.findall(text)).difference(RESERVED, _CALLED.findall(text))
    return _expression(text, [tree.symbol(name, "complex") for name in names], n)


def sentence(text: str, result: Record, n: Notation) -> Sentence:
    """A message or condition, with the formulas of the usual ones typeset."""
    short = text if len(text) < _LONGEST // 10 else ""
    match = next(filter(None, (pattern.fullmatch(short) for pattern in _SENTENCES)), None)
    if match is None:
        return [(None, text)]
    claims = _claims(result.statement)
    symbols = {symbol for claim in claims for symbol in (*claim.symbols, *claim.indexed)}
    if len({symbol.name for symbol in symbols}) < len(symbols):  # two files differ on a name
        return [(None, text)]
    parts: Sentence = []
    for place, part in enumerate(match.groups()):
        if part == "." and (last := parts[-1][0]):  # or it could wrap to a line of its own
            parts[-1] = n.row(last, n.sign(".")), parts[-1][1] + part
        elif not place % 2:
            parts.append((n.row(n.sign("≠"), n.digits("0")) if part == " != 0" else None, part))
        elif math := scalar(part, n) if result.shape else _expression(part, symbols, n):
            parts.append((math, part))
        else:
            return [(None, text)]
    return parts


def _target(name: str, n: Notation) -> str:
    """A name, a family's member such as x[1], a function's value such as f(t), or an outcome's."""
    setter = Typesetter(n)
    if match := re.fullmatch(r"(\w+)\[(-?[0-9]+)\]", name):
        return setter.member(match[1], n.digits(match[2]))
    if match := re.fullmatch(r"(\w+)\((\w+)\)", name):
        return n.row(setter.name(match[1]), n.fenced("(", setter.name(match[2]), ")"))
    if match := re.fullmatch(r"(.+)( at outcome [0-9]+)", name):
        return n.row(_target(match[1], n), n.words(match[2]))
    return n.words(name) if " " in name else setter.name(name)


def counterexample(result: Record, n: Notation) -> list[tuple[str | None, str]]:
    """Each `name = value`: typeset, or None where it cannot be, and as text."""
    shown: list[tuple[str | None, str]] = []
    values = (result.counterexample or {}).items()
    for (name, value), text in zip(values, assignments(result.counterexample), strict=True):
        rows = [[value]] if isinstance(value, str) else value
        cells = {cell for row in rows for cell in row} if len(text) < _LONGEST // 10 else set()
        typeset = {cell: math for cell in cells if (math := scalar(cell, n))}
        if not cells or len(typeset) < len(cells):
            shown.append((None, text))
            continue
        table = [[typeset[cell] for cell in row] for row in rows]
        right = table[0][0] if isinstance(value, str) else n.matrix(table)
        shown.append((n.row(_target(name, n), n.sign("="), right), text))
    return shown
