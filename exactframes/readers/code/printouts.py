"""What NumPy, MATLAB, Sage, SymPy, Julia and R print, as plain tables, line for line."""

import re
from itertools import islice

from exactframes.errors import InputError
from exactframes.readers.parsing import closing
from exactframes.readers.values import NUMBER

_NUMPY = re.compile(r"\[\[(?=[^][,;]*+\]\s*\n\s*(?:\[|\.\.\.))[^,;]*?\]\]")
_ROW = re.compile(r"^[ \t]*+(?:\[[^\n;]*\],?|[⎡⎢⎣⎛⎜⎝][^\n]*)[ \t]*+$", re.MULTILINE)
_COLUMNS = re.compile(r"\s*Columns? \d+(?: (?:through|and|to) \d+)?:?\s*")
_REAL_PART = re.compile(rf"(?<=[0-9.]) ++(?=[-+](?>{NUMBER})j)")
_OPENERS, _CLOSERS = "[(|⎡⎢⎣⎛⎜⎝{", "])|⎤⎥⎦⎞⎟⎠}"


def is_printout(text: str) -> bool:
    """Whether rows stand in brackets of their own, with no commas between the rows."""
    if _NUMPY.search(text[:200_000] + "]]") and not re.search(r"\]\s*[,;]|=\s*\[\[", text):
        return True
    rows = [row[0].strip() for row in islice(_ROW.finditer(text), 3)]
    lines = text[:100_000].split("\n")[:-1] if len(text) > 100_000 else text.split("\n")
    closed = all(sum(map(line.count, "[({")) == sum(map(line.count, "])}")) for line in lines)
    return len(rows) > 1 and closed and not any(row.startswith("[[") for row in rows)


def check_flat(text: str) -> None:
    """Refuse a drawing in which fractions, powers or bars take lines of their own."""
    if "⎡" not in text and "⎛" not in text:
        return
    for drawing in re.finditer(r"(?m)(?:^[^\n⎡⎢⎣⎛⎜⎝]*+[⎡⎢⎣⎛⎜⎝].*\n?)+", text):
        filled = "".join(
            "x" if row.strip(" ⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠") else " " for row in drawing[0].splitlines()
        )
        if ("x x" in filled and "xx" in filled) or re.search("[─╱‾]|__", drawing[0]):
            raise InputError(
                "entries are drawn over several lines; print the matrix with str() or latex()",
                text.count("\n", 0, drawing.start()) + 1,
            )


def sign_rows(text: str) -> str | None:
    """The rows of a bracketed matrix that has bare signs or dots, which no language can read."""
    match = re.fullmatch(r"(\s*+(?:\w++ *+:?=)?\s*+)([\[{(][][(){}\s,;+\-01.]*+)", text)
    if not match or not re.search(r"[-+][ \t]*+[-+,;\]})\n]|[\s,\[]\.[\s,\]]", match[2]):
        return None
    rows = re.sub(r"(?:[\]})][ ,;]*+|;)[ \t]*+\n?", "\n", match[2])
    return "\n" * match[1].count("\n") + re.sub(r"[\[{(]", "", rows)


def unwrapped(text: str, brackets: bool) -> str:
    """NumPy breaks long rows, and pads complex entries between their two parts."""
    if "[[" not in text:
        return text

    def row(match: re.Match[str]) -> str:
        words = match[1].replace("\n", " ")
        if "j" in words and len(re.findall(r"[0-9]\.", words)) == 2 * words.count("j"):
            words = _REAL_PART.sub("", words)
        return (f"[{words}]" if brackets else words) + "\n" * match[1].count("\n")

    def matrix(match: re.Match[str]) -> str:
        rows = re.sub(r"\[([^][]*+)\]", row, match[0][1:-1])
        return f"[{rows}]" if brackets else rows

    return re.sub(r"\[\[[^][,;]*+\](?:[\s.]*+\[[^][,;]*+\])++\]", matrix, text)


def unbracketed(line: str) -> str:
    """A row without the brackets or bars at its ends."""
    if len(line) < 2 or line[0] not in _OPENERS:
        return line
    inner = line.removesuffix(",").rstrip()
    if inner[-1] not in _CLOSERS or (line[0] == "(" and closing(inner, ")") != len(inner) - 1):
        return line
    if line[0] == "[" and re.match(r"\[\d*,\d*\](?:\s|$)", line):
        return line  # R's labels
    return inner[1:-1].strip()


def side_by_side(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """MATLAB and R print a wide matrix in several bands of columns; join them."""
    starts = [
        place
        for place, (_, line) in enumerate(lines)
        if len(line) < 2000 and (_COLUMNS.fullmatch(line) or line.lstrip().startswith("[,"))
    ]
    if not starts:
        return lines
    joined, previous = lines[: starts[0]], 0
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        band = [(n, line) for n, line in lines[start + 1 : end] if line.strip()]
        count = next((p for p, (_, line) in enumerate(band) if re.search("[=>]", line)), len(band))
        rows = [(n, re.sub(r"^\s*\[\d+,\]", "", line)) for n, line in band[:count]]
        if re.search(r"(?<!\d)1(?!\d)", lines[start][1]) or not previous:
            joined += [(lines[start][0], ""), *rows]
        elif len(rows) != previous:
            raise InputError("the bands of columns differ in height", lines[start][0])
        else:
            pairs = zip(joined[-previous:], rows, strict=True)
            joined[-previous:] = [(n, f"{left} {right}") for (n, left), (_, right) in pairs]
        joined += band[count:]
        previous = 0 if band[count:] else count
    return joined
