"""A script's tokens cut into statements, and what a statement's outline shows."""

import re
from collections.abc import Iterator
from itertools import pairwise

from exactframes import limits
from exactframes.errors import InputError
from exactframes.readers import margins
from exactframes.readers.code.parser import ELEMENT_TYPE
from exactframes.readers.parsing import CLOSERS, END, STEP, Token

_CONSTRUCTORS = ("matrix", "immutablematrix", "rbind", "cbind", "array")
_QUESTION = re.compile(r"\w+Q|(?:is|Is|check|test|verify)\w+")


def statements(tokens: Iterator[Token], dialect: str) -> Iterator[list[Token]]:
    statement: list[Token] = []
    steps, depth = STEP | ({"<": 1, ">": -1} if dialect == "maple" else {}), 0
    for token in tokens:
        kind = token.kind
        depth = max(depth + steps.get(kind, 0), 0)
        if depth > 10:
            try:
                limits.NESTING.check(depth, "the depth of brackets")
            except InputError as error:
                raise error.at(token.line) from None
        if depth or kind not in (";", "\n"):
            if not (depth == 0 and kind == "," and dialect == "matlab"):
                statement.append(token)
                continue
        elif kind == "\n" and statement and statement[-1].kind in ("=", "<-", "*", "+", "-", "/"):
            continue
        if statement:
            yield statement
        statement = []
    if statement:
        yield statement


def has_literal(tokens: list[Token]) -> bool:
    """Whether a statement spells out something with rows."""
    opened: list[str] = []
    for last, token in pairwise([END, *tokens]):
        kind = token.kind
        if kind == "list" or (kind in (";", "\n") and opened[-1:] in (["["], ["{"], ["<"])):
            return True
        if kind in CLOSERS:
            if opened[-1:] == [kind] and kind != "(" and last.kind in (kind, ",", "\n"):
                return True
            indexes = last.kind in ("name", ")", "]") and not token.spaced
            indexes &= not ELEMENT_TYPE.fullmatch(last.text)
            opened.append("(" if indexes else kind)
        elif kind in CLOSERS.values() and opened:
            opened.pop()
    constructs = any(token.text.lower() in _CONSTRUCTORS for token in tokens)
    text = "".join(token.kind[0] if token.kind == "string" else token.text for token in tokens)
    return constructs and bool(re.search(r"[(,=](?:c\(|\[|\(|s\))", text))


def has_stars(tokens: list[Token], dialect: str) -> bool:
    """Whether `*` is used after a letter where no product can be meant."""
    spaces_separate = dialect in ("code", "matlab") and all(token.kind != "," for token in tokens)
    for last, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.text == "*" and not token.spaced and last.kind in ("name", ")"):
            if after.kind in (",", ";", "]", "}", ")", "/"):
                return True
            if spaces_separate and (after.spaced or after.kind == "\n"):
                return True
    return False


def without_prose(tokens: list[Token]) -> list[Token]:
    """The formula of a sentence such as `The matrix [[1, 1], [1, -1]] is orthogonal.`"""
    start = next((p for p, t in enumerate(tokens) if t.kind not in ("name", ":")), len(tokens))
    if start == len(tokens) or not margins.is_prose(tokens[0].text):
        start = 0
    elif tokens[start].kind not in ("[", "{", "list", "number") or not tokens[start].spaced:
        start = max(start - 1, 0) * (tokens[start - 1].kind == "name")
    ends = [p for p, token in enumerate(tokens) if token.kind in ("]", "}", "list")]
    rest = tokens[ends[-1] + 1 :] if ends else []
    words = [t for t in rest[:3] if t.kind == "name" and t.spaced and len(t.text) > 1]
    if words and rest[0].kind in ("name", ",", ".") and all(t.kind != "=" for t in rest[:2]):
        return tokens[start : ends[-1] + 1]
    return tokens[start:]


def without_wrappers(tokens: list[Token]) -> list[Token]:
    """Without `// MatrixForm`, a question about it, a closing mark or a lambda's head."""
    if len(tokens) > 2 and tokens[-2].kind == "//" and tokens[-1].text.endswith(("Form", "lify")):
        tokens = tokens[:-2]
    if len(tokens) > 3 and _QUESTION.fullmatch(tokens[0].text) and tokens[1].kind in ("(", "["):
        tokens = tokens[2:-1]
    while tokens and tokens[-1].text in (":", "$", ".", ","):
        tokens = tokens[:-1]
    if tokens and (tokens[0].kind == "@" or tokens[0].text == "lambda"):
        closer = ")" if tokens[0].kind == "@" else ":"
        return tokens[next((p + 1 for p, t in enumerate(tokens) if t.kind == closer), 0) :]
    return tokens
