"""A result's statement as short plain text."""

import re
from collections.abc import Iterator

from exactframes.language.operators import KEYWORDS

_CLAIM = re.compile(r"^\s*claim\b", re.MULTILINE)
_RELATION = re.compile(r"\b(?:assume|claim)\b")
# A declaration or definition starts with two words. Any other line continues the one above it.
_LOGIC = rf"(?:not|and|or)\b|(?!(?:{'|'.join(KEYWORDS)}|integer) )\w+ +(?:and|or)\b"
_BREAK = re.compile(rf"\n(?={_RELATION.pattern}|(?!{_LOGIC})[a-z]+ +[^\W\d])")
# A longer definition is a table of entries. Assumptions and claims are never cut.
_LONGEST_LET, _KEPT = 300, 100


def claims_files(text: str) -> Iterator[str]:
    """A blank line ends a file once the file has a claim. Assumptions do not outlive their file."""
    pending = ""
    for paragraph in re.split(r"\n[ \t]*\n", text):
        pending += paragraph + "\n"
        if _CLAIM.search(paragraph):
            yield pending
            pending = ""
    if pending.strip():
        yield pending


def merged(text: str) -> list[list[str]]:
    """The lines of each claims file. A file that only adds to the one before it is joined to it."""
    files: list[list[str]] = []
    setting: list[str] = []
    for file in claims_files(text):
        lines = [" ".join(line.split()) for line in _BREAK.split(file.strip())]
        if setting and lines[: len(setting)] == setting:
            files[-1] += lines[len(setting) :]
        else:
            files.append(lines)
        setting = [line for line in lines if not _CLAIM.match(line)]
    return files


def _shortened(line: str) -> str:
    if len(line) > _LONGEST_LET and line.startswith("let ") and not _RELATION.search(line):
        return f"{line[:_KEPT]} … (the rest is in --json)"
    return line


def outline(text: str) -> list[str]:
    """A numbered line for each claims file, in which a claim rests on all that precedes it."""
    lines = ["; ".join(map(_shortened, file)) for file in merged(text)]
    return lines if len(lines) == 1 else [f"({n}) {line}" for n, line in enumerate(lines, 1)]
