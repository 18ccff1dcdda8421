"""How a table's lines divide into cells."""

import csv
import re
from collections.abc import Callable, Sequence

from exactframes.errors import InputError
from exactframes.readers.found import quoted
from exactframes.readers.values import NUMBER, Reading

Splitter = Callable[[str], list[str]]

_QUOTED = re.compile(r'"[^"]*+"')
_BRACKETED = re.compile(r"\([^()]*+\)|\[[^][]*+\]|\{[^{}]*+\}")
_COMMA_NUMBER = re.compile(r"[-+]?[0-9]+(?:,[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_COMPLEX = re.compile(rf"(?<=[0-9.]) ([-+]) ++(?=(?>{NUMBER})(?:i|j|im)\b)")
_LONE_SIGN = re.compile(r"(?:^|\s)[-+](?:\s|$)")
_SIMPLE = frozenset(("+", "-", "0", "1", "+1", "-1", ".", "i", "-i", "j", "-j", "|"))
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([,.])[0-9]{3}")


def _outside(line: str) -> str:
    """The line with whatever is quoted or bracketed made opaque, character for character."""
    line = _QUOTED.sub(lambda match: "x" * len(match[0]), line) if '"' in line else line
    for _ in range(10):
        if not any(mark in line for mark in "([{"):
            break
        line, count = _BRACKETED.subn(lambda match: "x" * len(match[0]), line)
        if not count:
            break
    return line


def _by_pattern(pattern: str, line: str) -> list[str]:
    return [line[match.start() : match.end()] for match in re.finditer(pattern, _outside(line))]


def _by_mark(mark: str) -> Splitter:
    def split(line: str) -> list[str]:
        if '"' in line:
            try:
                return next(csv.reader([line], delimiter=mark, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"the quotation marks cannot be read: {error}") from None
        if not any(bracket in line for bracket in "([{"):
            return line.split(mark)
        cells, start = [], 0
        for piece in _outside(line).split(mark):
            cells.append(line[start : start + len(piece)])
            start += len(piece) + 1
        return cells

    return split


def _by_spaces(line: str) -> list[str]:
    line = line.replace("|", " ")
    if any(mark in line for mark in '([{"s'):
        return [cell.strip('"') for cell in _by_pattern(r"(?:(?:cos|sin) +|\S)+", line)]
    return line.split()


def _by_complex(line: str) -> list[str]:
    return _by_spaces(_COMPLEX.sub(r"\1", line))


def _by_gaps(line: str) -> list[str]:
    return _by_pattern(r"\S+(?: \S+)*", line)


def _spaced(sample: Sequence[str], height: int) -> Splitter:
    """A sign with a space on each side may be an entry, or may join two terms."""
    if not any(_LONE_SIGN.search(_outside(line)) for line in sample):
        return _by_spaces
    words = [_by_spaces(line) for line in sample]
    if all(word in _SIMPLE for row in words for word in row[1:]):
        return _by_spaces
    if not any(_LONE_SIGN.search(_COMPLEX.sub("", line)) for line in sample):
        return _by_complex
    gaps = [_by_gaps(line) for line in sample]
    if len({len(row) for row in gaps}) == 1 and len(gaps[0]) > 1:
        return _by_gaps
    edge = any(row[-1] in "+-" or re.search(r"[-+] [-+] ", " ".join(row)) for row in words)
    if edge or (len(words[-1]) == height and all(len(row) == height for row in words)):
        return _by_spaces
    raise InputError(
        "a sign between spaces may be an entry or join two terms; put commas between the entries"
    )


def splitter(lines: Sequence[str], format: str) -> tuple[Splitter, str]:
    """How to split these lines, and the name of that format."""
    if format in ("tsv", "markdown"):
        return _by_mark("\t" if format == "tsv" else "|"), format
    sample, height = lines[:: -max(1, len(lines) // 16)], len(lines)
    outside = [_outside(line[:20_000]).strip(" ") for line in sample]

    def common(mark: str) -> bool:
        return 2 * sum(mark in line for line in outside) > len(outside)

    if common("\t") and not any(re.search(r"[,;] *\t", line) for line in outside):
        aligned = any("\t\t" in line or re.search(r"\d +[-+]?\d", line) for line in outside)
        widths = {line.count("\t") for line in sample}
        if not aligned or (len(widths) == 1 and not any(" " in line for line in outside)):
            return _by_mark("\t"), "tsv"
    if common(";"):
        return _by_mark(";"), "csv"
    if common("&"):
        return _by_mark("&"), "table"
    words = [line.split() for line in outside]
    commas = sum(len(row) > 1 and all(map(_COMMA_NUMBER.fullmatch, row[:-1])) for row in words)
    if format == "csv" or (common(",") and 2 * commas <= len(words)):
        return _by_mark(","), "csv"
    if common("|") and not any(re.search(r"[\w+-] +-?\w|[-+] [-+]", line) for line in outside):
        return _by_mark("|"), "table"
    return _spaced(sample, height), "table"


def with_points(texts: list[str], pointed: str, reading: Reading) -> list[str]:
    """The cells with decimal commas made points. What could be a thousands mark is refused.

    `pointed` is a number of the same table that has a point, if there is one.
    """
    commas = [text for text in texts if re.search("[0-9],[0-9]", _outside(text))]
    if not commas:
        return texts
    pointed = pointed or next((text for text in texts if re.search(r"\.[0-9]", text)), "")
    if pointed:
        raise InputError(
            f"{quoted(commas[0])} has a comma and {quoted(pointed)} a point, so one may mark "
            "thousands; save the numbers with no thousands marks"
        )
    if all(map(_THOUSANDS.fullmatch, commas)):
        raise InputError(
            f"the comma of {quoted(commas[0])} may mark decimals or thousands; save the numbers "
            "with a decimal point and no thousands marks"
        )
    reading.note("a comma between digits is read as a decimal point")
    marked = set(commas)
    return [re.sub("(?<=[0-9]),(?=[0-9])", ".", t) if t in marked else t for t in texts]
