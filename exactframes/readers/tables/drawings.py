"""Matrices drawn in plain text, with a name or a factor beside one of the rows."""

import re

from exactframes.readers import margins
from exactframes.readers.parsing import closing
from exactframes.readers.values import SIGNED_NUMBER

Line = tuple[int, str]

_LONGEST = 2000
_NAME = re.compile(r"\s*[^\W\d][\w(),^{}']{0,30} *:?= *")
_PAIRS = dict(zip("]|)⎤⎥⎦⎞⎟⎠", "[|(⎡⎢⎣⎛⎜⎝", strict=True))
_SLANTED = re.compile(r"(\s*+)(?:/ (.*) \\|\\ (.*) /)\s*")
_FACTOR_AFTER = re.compile(r"(.*[])|⎤⎥⎦⎞⎟⎠]) *([*×·/]) *(\S+?)[.,;]?")
_ROW = re.compile(r"\[[^;]*\]|\|.+\||\(.*\s.*\)|[⎡⎢⎣⎛⎜⎝].*")


def _opener(line: str) -> int:
    """Where the bracket is that the last character closes, or -1."""
    closer = line[-1:]
    if closer not in _PAIRS:
        return -1
    if closer == "|":
        return line.find("|", 0, -1)
    from_end = closing(line[::-1], _PAIRS[closer])
    return len(line) - 1 - from_end if from_end >= 0 else -1


def _is_row(line: str) -> bool:
    line = line.strip()
    return bool(_ROW.fullmatch(line)) and not line.startswith("[[") and _opener(line) == 0


def _fits(row: str, column: int, neighbour: str) -> bool:
    """Whether what begins in this column is one more row like its neighbour."""
    cells, others = (
        re.findall(r"[^][\s,|⎡-⎦⎛-⎠]+", text.strip("() ")) for text in (row, neighbour)
    )
    # `w = 1 + i` defines w, where `H = + + -` is a row.
    joined = set(cells) & set("+-*/") and not set(cells) <= set("+-01")
    indent = len(neighbour) - len(neighbour.lstrip())
    return len(others) > 1 and ((len(cells) == len(others) and not joined) or column == indent > 3)


def _split_bracketed(line: str, neighbour: str) -> tuple[str, str] | None:
    """The heading and the row of `Q = 1/3 [ 2 1 -2 ]`, beside a row in brackets."""
    after = _FACTOR_AFTER.fullmatch(line)
    line = after[1] if after else line
    start = _opener(line)
    if start < 0 or not _is_row(line[start:]) or not _fits(line[start:], start, neighbour):
        return None
    name = _NAME.match(line)
    factor = line[name.end() if name else 0 : start].strip(" *×·")
    if margins.is_prose(factor) or re.search(r"[][|=:>#%]|\w\s+\w", factor):
        return None
    called = line[start] == "(" and line[start - 1 : start].isalpha()
    if called or (line[-1] != neighbour[-1] and line[-1].isascii()):
        return None
    if after:
        factor = f"({factor or 1}){after[2]}{after[3]}"
    factor = f"({factor.replace(' ', '')}) *" if factor else ""
    return f"{name[0] if name else ''}{factor}".strip(), line[start:]


def _split_bare(line: str, neighbour: str) -> tuple[str, str] | None:
    """The heading and the row of `H = 1 1 1 1`, beside a row with no brackets."""
    name = _NAME.match(line)
    if not name or "=" in neighbour or margins.is_prose(line[name.end() :] + " " + neighbour):
        return None
    row, other = line[name.end() :], neighbour.strip()
    if len(row) == len(other) > 1 and not (row + other).strip("+-0"):
        return name[0].strip(), row
    aligned = len(neighbour) - len(other) >= name.end() - 2
    capital = re.match(r"\s*[A-Z](?![A-Za-z])", line)
    named = capital and SIGNED_NUMBER.fullmatch(other.split(" ")[-1])
    if (aligned or named) and not set(row) & set("[{;") and _fits(row, -1, neighbour):
        return name[0].strip(), row
    return None


def has_heading(text: str) -> bool:
    """Whether a name or a factor stands beside a row, as it does in no language."""
    lines = list(enumerate(text.split("\n")))
    return len(headed(lines)) > len(lines)


def headed(lines: list[Line]) -> list[Line]:
    """The lines, with what stands beside a row moved to a line of its own above the matrix."""
    short = [text.rstrip(" ") if len(text) < _LONGEST else "" for _, text in lines]
    short = [m.expand(r"\1| \2\3 |") if (m := _SLANTED.fullmatch(t)) else t for t in short]
    drawn = list(map(_is_row, short))
    result: list[Line] = []
    top = 0  # where the run of rows that reaches to this line begins
    for place, (number, text) in enumerate(lines):
        own, parts = short[place], None
        for other in (place + 1, place - 1):
            if own and not parts and not drawn[place] and 0 <= other < len(lines):
                split = _split_bracketed if drawn[other] else _split_bare
                parts = split(own, short[other])
        if parts:
            result.insert(top, (number, parts[0]))
        result.append((number, parts[1] if parts else short[place] or text))
        if not (drawn[place] or parts) and (not own or "=" in own or margins.is_prose(own)):
            top = len(result)
    return result
