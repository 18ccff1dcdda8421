"""A plain text's lines, sorted into the rows of tables and the text round them."""

import re
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from exactframes.language.grid import Grid
from exactframes.readers import margins, scalars, signs
from exactframes.readers.code import printouts
from exactframes.readers.entries import entry
from exactframes.readers.found import quoted
from exactframes.readers.symbols import spellings, substituted
from exactframes.readers.tables.drawings import Line, headed
from exactframes.readers.values import SIGNED_NUMBER, Reading

_LONGEST_TITLE = 400
_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#(?![A-Z][A-Z/0-9]{2}|\s*[,;\t|])|%|//)|^!")
_RULE = re.compile(r"[-=_*+|:─━┼═┌┐└┘├┤┬┴\s]*")
_ASSIGNMENT = re.compile(r"(?:where |with |let )?([^\W\d][\w(),\[\]]{0,30}) *:?= *(.*)")
_BANNER = re.compile(r"\d+ ?[×x] ?\d+(?: .*)?|\[\d+ rows x \d+ columns\]|sep=.|>>? .*")
_FACTOR = re.compile(r"\S+ +[*×]|\(?1/(?:√|sqrt)[(0-9)]+\*?|\(?1/[0-9]+\)?\*")
_USED_AS_SYMBOL = re.compile(r"(?:(?<![\w-])-|\*)([A-Za-z]{3,})\b|\b([A-Za-z]{3,})\*\w")


@dataclass
class Block:
    """Rows that follow one another, with the lines of text above them."""

    rows: list[Line] = field(default_factory=list)
    titles: list[Line] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)  # the rows that come after a blank line


def _lines(text: str) -> list[Line]:
    """The lines without comments, brackets and rules. A blank one is kept, as empty."""
    printouts.check_flat(text)
    text = printouts.unwrapped(printouts.sign_rows(text) or text, brackets=False)
    numbered = list(enumerate(text.split("\n"), 1))
    filled = [line for line in numbered if line[1].strip()]
    if len(filled) == 1 and re.match(r"[^;]*[^;\s][ ,]+[^;\s,]+\s*;", filled[0][1][:2000]):
        numbered = [(filled[0][0], row) for row in filled[0][1].split(";")]  # 1 1; 1 -1
    lines = []
    for number, line in printouts.side_by_side(headed(numbered)):
        if any(mark in line for mark in "#%/!") and (comment := _COMMENT.search(line)):
            line = line[: comment.start()]
            if not line.strip():
                continue
        line = printouts.unbracketed(line.strip(" "))
        lines.append((number, line if line.strip(' \t,;"') else ""))
    if not any(_is_rule(line) for _, line in lines):
        return lines
    # Among rows of signs, a line of dashes is one more row.
    signed = sum(_is_signs(line) for _, line in lines if line.strip("-+") or "+" in line[:2])
    others = sum(not _is_signs(line) for _, line in lines if line)
    return [
        (number, line)
        for number, line in lines
        if not _is_rule(line) or (signed >= others and _is_signs(line))
    ]


def _is_signs(line: str) -> bool:
    return signs.is_row(line) or (bool(line) and not line.strip("+- "))


def _is_rule(line: str) -> bool:
    if len(line) > _LONGEST_TITLE and signs.is_row(line) and "++" in line:
        return False
    return bool(_RULE.fullmatch(line) and re.search(r"---|:-|-:|[=_*]{3}|[─━═]|--\|-", line))


def _words(line: str) -> list[str]:
    return re.findall(r'[^\s,;|"]+', line)


def _is_faulty_row(line: str, neighbour: str) -> bool:
    """Whether a line with words in it has a number too, and divides as its neighbour does."""
    cells = re.split("[,;\t]", line)
    if len(cells) > 1 and len(cells) == len(re.split("[,;\t]", neighbour)):
        return all(cells) and any(SIGNED_NUMBER.fullmatch(cell.strip()) for cell in cells)
    words = line.split()
    numbers = [word for word in words if SIGNED_NUMBER.fullmatch(word)]
    return len(words) == len(neighbour.split()) and any(word[0] == "-" for word in numbers)


def _is_title(line: str, above: str, below: str, symbols: set[str]) -> bool:
    """Whether a line is text. `above` is the row before it, and `below` the next line."""
    if len(line) > _LONGEST_TITLE:
        return False
    line = line.strip(' \t,;"')
    if any(form.fullmatch(line) for form in (_BANNER, _ASSIGNMENT)) or line.endswith((":", "=")):
        return True
    if _FACTOR.fullmatch(line):
        return not above
    words = _words(line)
    wordy = list(map(margins.is_prose, words))
    if not any(wordy) or any(word.lstrip("+-") in symbols for word in words):
        return False
    if len(words) == len(_words(above)) and any(map(SIGNED_NUMBER.fullmatch, words)):
        return False
    if _is_faulty_row(line, above or below):
        return False
    numbers = sum(bool(SIGNED_NUMBER.fullmatch(word)) or word in "+-" for word in words)
    return 2 * sum(wordy) >= len(words) or (sum(wordy) > max(numbers, 1) and line[0].isalpha())


def blocks(text: str) -> list[Block]:
    lines = _lines(text)
    short = (line for _, line in lines if len(line) <= _LONGEST_TITLE)
    symbols = {a or b for line in short for a, b in _USED_AS_SYMBOL.findall(line)}
    found, above = [Block()], ""
    for (number, line), (_, below) in pairwise([*lines, (0, "")]):
        if line and _is_title(line, above, below, symbols):
            if found[-1].rows:
                found.append(Block())
            found[-1].titles.append((number, line))
            line = ""
        elif line:
            if not above and found[-1].rows:
                found[-1].breaks.append(len(found[-1].rows))
            found[-1].rows.append((number, line))
        above = line
    for block in found:
        _drop_numbering(block)
    return found


def _drop_numbering(block: Block) -> None:
    numbers = [re.match(r"([0-9]+)[:)]\s+", line) for _, line in block.rows]
    if numbers and margins.counts_upwards([number[1] if number else "" for number in numbers]):
        block.rows = [(place, line.split(None, 1)[-1]) for place, line in block.rows]


def titled(
    grid: Grid, titles: list[Line], others: list[Line], reading: Reading
) -> tuple[Grid, str | None]:
    """Take a name and a factor from a table's titles, and definitions from `others` too."""
    label, used = None, set()
    for number, line in [*titles, *others]:
        match = _ASSIGNMENT.fullmatch(line)
        if match and match[2] and match[1] in spellings(grid):
            grid = substituted(grid, {match[1]: entry(match[2].rstrip(";,."), reading)})
            reading.note(f"{match[1]} has the value given on line {number}")
            used.add(number)
    for number, line in titles:
        line = line.strip(' \t,;"')
        match = _ASSIGNMENT.fullmatch(line)
        rest = match[2] if match else line
        scales = (_FACTOR.fullmatch(rest) or rest.endswith(("*", "×"))) and "**" not in rest
        if number in used:
            continue
        if match and (scales or not rest):
            label = match[1]
        if scales and not margins.is_prose(rest):
            factor = entry(rest.rstrip("*×"), reading)
            grid = grid.map(partial(scalars.mul, factor))
            reading.note(f"each entry is multiplied by the factor on line {number}")
        elif rest and len(reading.notes) < 5:
            reading.note(f"line {number}, {quoted(line)}, is read as a title")
    return grid, label
