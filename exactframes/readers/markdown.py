"""The matrices of a Markdown page: in its mathematics, its code blocks and its tables."""

import re
from collections.abc import Callable, Iterator

from exactframes.errors import InputError
from exactframes.readers.found import Found, failure, is_vector, shifted
from exactframes.readers.latex.macros import without_comments
from exactframes.readers.latex.matrices import is_design, read_latex
from exactframes.readers.symbols import Options
from exactframes.readers.tables.plain import read_table

# Reads an excerpt, given its text and the language that its fence names.
ExcerptReader = Callable[[str, str], list[Found]]

_FENCE = re.compile(r"[ \t]*(`{3,}|~{3,})[ \t]*\{?\.?([\w+#-]*)[^`]*")
_RULE = re.compile(r"[ \t]*\|?(?:[ \t]*:?-+:?[ \t]*\|)++(?:[ \t]*:?-+:?)?[ \t]*")
_INLINE = re.compile(r"(?<![`$])`([^`\n]{5,2000})`")
_MATH = ("math", "latex", "tex")
_OTHER = ("sh", "bash", "shell", "toml", "yaml", "ini", "html", "xml", "diff", "mermaid")


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line)) and ("--" in line or ":" in line)


def is_markdown(text: str) -> bool:
    if re.search(r"(?m)^[ \t]*```", text):
        return True
    if "|" in text and any(map(_is_rule, re.findall(r"(?m)^[ \t]*\|[-:| \t]*$", text))):
        return True
    return bool(re.search(r"(?m)^#{1,6} \w", text)) and "$" in text and "\\begin{doc" not in text


def _excerpts(lines: list[str]) -> Iterator[tuple[int, int, str]]:
    """Each block's first line, the line after it, and its language."""
    place = 0
    while place < len(lines):
        line, end = lines[place], place + 1
        if fence := _FENCE.fullmatch(line):
            while end < len(lines) and not lines[end].strip().startswith(fence[1]):
                end += 1
            yield place + 1, end, fence[2].lower()
            end += 1
        elif "|" in line and end < len(lines) and _is_rule(lines[end]):
            while end < len(lines) and "|" in lines[end]:
                end += 1
            yield place, end, "|"
        elif line.startswith(("    ", "\t")) and (place == 0 or not lines[place - 1].strip()):
            while end < len(lines) and lines[end].startswith(("    ", "\t")):
                end += 1
            if not any(re.search(r"\\|\$|&", row) for row in lines[place:end]):
                yield place, end, ""
        place = end


def read_markdown(text: str, options: Options, read: ExcerptReader) -> list[Found]:
    text = re.sub(r"(?s)<!--.*?(?:-->|\Z)", lambda match: "\n" * match[0].count("\n"), text)
    lines = text.split("\n")
    prose = ["$$" if _FENCE.fullmatch(line) else re.sub(r"^(?:> ?)+", "", line) for line in lines]
    results: list[Found] = []
    spare: list[Found] = []  # tables of data and stray text, which count only if there is no matrix
    for start, end, language in _excerpts(lines):
        if language in _MATH:
            continue
        prose[start:end] = [""] * (end - start)
        excerpt = "\n".join(lines[start:end])
        try:
            if language == "|":
                listed = read_table(excerpt, options, "markdown")
            else:
                listed = [] if language in _OTHER else read(excerpt, language)
        except InputError as error:
            listed = [failure(error, 1, None, "markdown")]
        for found in listed:
            tabular = found.format in ("table", "csv", "tsv", "markdown")
            doubtful = tabular and not (is_design(found) or (language != "|" and found.grid))
            (spare if doubtful or is_vector(found) else results).append(shifted(found, start))
    for place, line in enumerate(prose):
        for code in _INLINE.findall(line):
            if re.search(r"\[\[|\{\{|\[.*;", code) and "\\" not in code:
                results += [shifted(found, place) for found in read(code, "") if found.grid]
    source = "\n".join(map(_uncommented, prose)).replace("`", " ")
    source = re.sub(r"\\\\|\\([_*])", lambda escape: escape[1] or escape[0], source)
    results += read_latex(source, options, comments=False)
    return sorted(results or spare, key=lambda found: found.line or 0)


def _uncommented(line: str) -> str:
    """`%` begins a comment in a row of a matrix, but not in prose."""
    return without_comments(line) if "&" in line and "$" not in line else line
