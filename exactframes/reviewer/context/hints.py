"""The author's comments in the claims language, such as `pd matrix P: n x n`."""

import re
from collections.abc import Mapping

from exactframes.reviewer.context.facts import Fact, Known, Shape
from exactframes.reviewer.context.statements import dimensions
from exactframes.reviewer.document import Hint
from exactframes.reviewer.notation.parser import parse
from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.notation.tree import Node, Unread, substituted, symbol

ADJECTIVES = frozenset(
    "symmetric hermitian skew orthogonal unitary normal diagonal upper lower invertible psd pd "  # noqa: SIM905
    "positive nonnegative".split()
)
_OTHER_WORDS = ("real", "complex", "random", "integer", "size", "matrix")
_DECLARATION = re.compile(
    rf"((?:(?:{'|'.join([*ADJECTIVES, *_OTHER_WORDS])})\s+)+)([^:]+?)\s*(?::(.+)\bx\b(.+))?"
)
_TOKEN = re.compile(r"[^\W\d]\w*|\.\*|\S")
_SPELLINGS = {"*": [], "'": ["^", "\\top"], ".*": ["\\odot"]}


def read_hint(known: Known, hint: Hint, names: Mapping[str, Node]) -> None:
    """`names` gives the document's symbol for each name in the claims language."""
    for line in filter(None, map(str.strip, re.split(r"[;\n]", hint.text))):
        if found := _DECLARATION.fullmatch(line):
            _declare(known, hint, found, names)
        elif found := re.fullmatch(r"assume\s+(\w+)\((.*)\)", line):
            if found[1] not in ADJECTIVES:
                raise Unread(f"the hint `{line}`")
            known.add(Fact(found[1], (_expression(found[2], names),), line, hint.span))
        elif found := re.fullmatch(r"(assume|let)\s+(.+?)(<=|>=|!=|[=<>])(.+)", line):
            sides = _expression(found[2], names), _expression(found[4], names)
            known.state(Fact(found[3], sides, line, hint.span), redefines=found[1] == "let")
        else:
            raise Unread(f"the hint `{line}`")


def _declare(known: Known, hint: Hint, found: re.Match[str], names: Mapping[str, Node]) -> None:
    said = found[1].split()
    shape: Shape | None = Shape("scalar")
    if "matrix" in said:
        shape = (
            found[3] and dimensions([*_TOKEN.findall(found[3]), ",", *_TOKEN.findall(found[4])])
        ) or None
    if shape is None or not re.fullmatch(r"\w+(\s*,\s*\w+)*", found[2]):
        raise Unread(f"the hint `{found[0]}`")
    shape = shape.with_(Shape(is_complex="complex" in said, is_random="random" in said))
    for word in re.findall(r"\w+", found[2]):
        name = names.get(word, symbol(word))
        known.declare(name, shape)
        for adjective in (x for x in said if x in ADJECTIVES):
            known.add(Fact(adjective, (name,), found[0], hint.span))


def _expression(text: str, names: Mapping[str, Node]) -> Node:
    """By way of the notation's own parser, with a stand-in letter for each name."""
    text = re.sub(r"\^(-?\d+)", r"^{\1}", re.sub(r"\^T\b", "'", text))
    marks: list[str] = []
    values: dict[str, Node] = {}
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word.isidentifier() and text[token.end() :].startswith("("):
            if word not in ("inv", "tr", "det", "rank", "diag", "E", "cov", "exp", "log"):
                raise Unread(f"{word} in a hint")
            marks.append("@" + word)
        elif word.isidentifier():
            if len(values) == 26:
                raise Unread("a hint this long")
            letter = f"\\mathfrak{{{chr(ord('a') + len(values))}}}"
            values[letter] = names.get(word, symbol(word))
            marks += ["(", letter, ")"]
        else:
            marks += _SPELLINGS.get(word, [word])
    return substituted(parse(marks, Style()), values).bare
