"""What stands round a LaTeX matrix: its name, its factor, a transpose sign."""

import re
from collections.abc import Sequence

from exactframes.errors import InputError, LimitError
from exactframes.language.grid import Grid
from exactframes.readers.found import Skipped, quoted
from exactframes.readers.latex.macros import ENDLESS, check_ending
from exactframes.readers.latex.parser import LatexParser
from exactframes.readers.latex.tokens import tokenize
from exactframes.readers.parsing import CLOSERS, STEP, Token
from exactframes.readers.symbols import CONSTANTS, spellings
from exactframes.readers.values import Array, Reading

WINDOW = 1000  # characters on each side
OTHER = "\0"  # stands for a neighbouring matrix

_MATRIX = Token("matrix", "")
_OPERATORS = frozenset((OTHER, "⊗", "⊕", "±", "\\otimes", "\\oplus", "\\pm", "\\det", "\\rangle"))
_ENDS = frozenset(("=", "relation", "boundary", "text", ",", ".", "&", "\\\\", "gap"))
# The rest of "Example 2.1" or "of order 4", which is no factor.
_TITLE_END = re.compile(r"[\w .:,()]*\n|[ :]*[1-9][0-9.]*:?\s*\Z")
_PROSE = re.compile(r"\n\s*\n|(?<![\\A-Za-z{])[A-Za-z]{3,}(?=[\s:.,])")


def _term_start(tokens: Sequence[Token], end: int) -> int:
    """Where the term that reaches to `end` begins."""
    depth = 0
    for place in range(end - 1, -1, -1):
        kind = tokens[place].kind
        depth = max(depth - STEP.get(kind, 0), 0)
        if kind == "boundary" or (kind in _ENDS and depth == 0):
            return place + 1
    return 0


def _joined(tokens: list[Token]) -> list[Token]:
    """Without the alignment marks, gaps and line breaks that fall inside a product."""
    kept: list[Token] = []
    pending: list[Token] = []
    for token in [*tokens, _MATRIX]:
        if token.kind in ("&", "\\\\", "gap"):
            pending.append(token)
            continue
        last = kept[-1].kind if kept else ""
        if pending and token.kind == last == "*":
            kept.pop()
        elif pending and last not in ("*", "=", "(") and token.kind not in ("*", "="):
            broken = any(mark.kind == "\\\\" for mark in pending)
            if broken or token.kind not in ("matrix", "(") or not _ends_in_factor(kept):
                kept += pending
        kept.append(token)
        pending = []
    return kept[:-1]


def _ends_in_factor(tokens: list[Token]) -> bool:
    """Whether these end in a fraction that is no equation's right side, but for a matrix's name."""
    start = _term_start(tokens, len(tokens))
    term = tokens[start:]
    if start > 0 and tokens[start - 1].kind == "=":
        left_side = tokens[_term_start(tokens, start - 1) : start - 1]
        name = next((token.text for token in left_side if token.kind == "name"), "")
        if not name[:1].isupper():
            return False
    return any(t.kind in ("frac", "sqrt", "/") for t in term) and all(t.text != OTHER for t in term)


def _before(text: str) -> list[Token]:
    text = re.sub(r"(?<=[^$\s])\s*\$\s+\$(?!\$)", r"\\quad ", re.sub(r"\{\s*\$", "{", text))
    # In a formula of its own, a blank line may stand between a factor and its matrix.
    stops = (match for match in _PROSE.finditer(text) if match[0].strip() or "$" in text)
    start = max((match.end() for match in stops), default=0)
    title = _TITLE_END.match(text, start) if start else None
    return _joined(tokenize(text[title.end() if title else start :]))


def label_of(before: str) -> str | None:
    """The first member of the chain of equations that leads to a matrix."""
    tokens = [
        t._replace(kind="name") if t.kind == "text" and t.text.isupper() else t
        for t in _before(before)
    ]
    start = end = _term_start(tokens, len(tokens))
    while start > 1 and tokens[start - 1].kind == "=":
        start, end = _term_start(tokens, start - 1), start - 1
    parts = (t.text for t in tokens[start:end] if t.kind not in ("bold", "font", "{", "}"))
    label = "".join(f"{part} " if part[:1] == "\\" else part for part in parts).strip()
    return label if label[:1].isalpha() and len(label) < 30 and label.isprintable() else None


def _balanced(left: list[Token], right: list[Token]) -> tuple[list[Token], list[Token]]:
    """Cut off a bracket on either side that the other side does not match."""
    loose = [place for place in _outside(left) if left[place].kind in STEP]
    depth, end = 0, 0
    for token in right:
        if token.kind == "boundary" or (token.kind in _ENDS and depth == 0):
            break
        depth += STEP.get(token.kind, 0)
        if depth < 0:
            if not loose or left[loose[-1]].kind not in CLOSERS:
                break
            depth = 0
            loose.pop()
        end += 1
    return left[loose[-1] + 1 if loose else 0 :], right[:end]


def _outside(tokens: Sequence[Token]) -> list[int]:
    """The places of the tokens that no bracket among them encloses."""
    places: list[int] = []
    opened: list[int] = []
    for place, token in enumerate(tokens):
        if token.kind in CLOSERS:
            opened.append(len(places))
        elif token.kind in STEP and opened:
            del places[opened.pop() :]
            continue
        places.append(place)
    return places


def _is_operand(token: Token) -> bool:
    """Whether a token begins another matrix or an operator, and so is not a scalar."""
    capital = token.kind == "name" and token.text[0].isupper()
    return capital or token.kind in ("bold", "junk", "accent", "dots")


def _parsed(tokens: list[Token], grid: Grid, reading: Reading) -> Grid | None:
    trial = Reading(reading.dialect, budget=reading.budget)
    try:
        value = LatexParser(tokens, trial, Array(grid)).whole()
    except LimitError:
        raise
    except InputError:
        return None
    if not isinstance(value, Array):
        return None
    reading.absorb(trial)
    if letters := spellings(value.grid) - spellings(grid) - CONSTANTS:
        reading.note(f"{', '.join(sorted(letters))} beside the matrix is read as a scalar factor")
    return value.grid


def in_context(grid: Grid, before: str, after: str, reading: Reading) -> Grid:
    """The matrix times its factors. Of a longer expression, it is read with its own factor."""
    tokens = _before(before)
    after = re.sub(r"\$\s*\}", "}", after)
    prose = _PROSE.search(after)
    following = tokenize(after[: prose.start()] if prose else after)
    if re.match(r"[^$=]{0,40}\\(?:[pb]?mod\b|in\s*\\math\w+\s*\{?F)", after):
        raise Skipped("its entries are residues or lie in a finite field")
    start = _term_start(tokens, len(tokens))
    left, right = _balanced(tokens[start:], following)
    if any(token.text == ENDLESS for token in left):
        check_ending(before)
    while left and right and left[-1].kind + right[0].kind in ("()", "||"):
        left, right = left[:-1], right[1:]
    tail = [token for token in right if token.kind not in (")", "}")]
    suffixed = not tail or tail[0].kind in ("^", "_", "'", "/", "*", "frac", "sqrt", "{", "over")
    suffixed |= [token.text for token in tail[:2]] == ["e", "^"]
    marks = [place for place in _outside(left) if _is_operand(left[place])]
    foreign = [p for p in _outside(right) if _is_operand(right[p]) and right[p - 1].kind != "^"]
    plain = suffixed and not marks and not foreign
    if plain and (whole := _parsed([*left, _MATRIX, *right], grid, reading)):
        return whole
    while left and left[-1].kind == "{":
        left = left[:-1]
    outside = _outside(left)
    cuts = [p for p in outside if _is_operand(left[p]) or left[p].kind in ("+", "-", "(", "|")]
    cuts += [p for p in outside if left[p].kind == "function" and p == len(left) - 1]
    factor = left[max(cuts) + (left[max(cuts)].kind != "-") :] if cuts else left
    if factor and factor[0].kind in ("^", "_", "*", "'", ")"):
        factor = factor[next((p for p, t in enumerate(factor) if t.kind == "frac"), len(factor)) :]
    alone = _parsed([*factor, _MATRIX], grid, reading)
    unknown = [t for t in left if t.kind == "junk" and t.text not in _OPERATORS]
    if alone is None or (unknown and unknown[-1] is left[max(cuts, default=0)]):
        shown = quoted(" ".join(token.text for token in left).replace(OTHER, "[...]"))
        raise Skipped(f"what stands before it, {shown}, is not evaluated")
    reading.note(
        "it is part of a longer expression, and is read "
        + ("with only the factor just before it" if factor else "alone")
    )
    return alone
