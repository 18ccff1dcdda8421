"""Reads LaTeX, Markdown and notebooks into a `Document`. Nothing in them is run."""

import os
import re

from exactframes import files, limits
from exactframes.errors import InputError
from exactframes.reviewer.document import Document
from exactframes.reviewer.sources import formulas
from exactframes.reviewer.sources.blocks import front_matter
from exactframes.reviewer.sources.books import book_macros
from exactframes.reviewer.sources.definitions import Definitions
from exactframes.reviewer.sources.expansion import Expander
from exactframes.reviewer.sources.latex import read_latex
from exactframes.reviewer.sources.markdown import Page
from exactframes.reviewer.sources.notebooks import markdown_cells
from exactframes.reviewer.sources.parts import Parts
from exactframes.reviewer.sources.project import Project, is_main, read
from exactframes.reviewer.sources.tokens import ALLOWANCE, Source, Stream

_MARKDOWN = (".md", ".markdown", ".rmd", ".qmd", ".jmd", ".myst", ".mdx")
_LATEX = (".tex", ".ltx", ".latex", ".rnw", ".sty", ".cls")
_DELIMITED = re.compile(r"\s*+(?:\$\$(.*)\$\$|\$(.*)\$|\\\[(.*)\\\]|\\\((.*)\\\))\s*+", re.DOTALL)


def read_document(path: files.PathLike) -> Document:
    """The file's suffix gives its format, or failing that its text does."""
    name = files.path_name(path)
    suffix = os.path.splitext(name)[1].lower()
    # A notebook's pictures are no part of the document.
    text = read(name, limits.FILE_SIZE if suffix == ".ipynb" else limits.DOCUMENT_SIZE)
    if suffix not in (*_MARKDOWN, *_LATEX, ".ipynb"):
        suffix = _guessed_suffix(text)
    if suffix == ".ipynb":
        source, ranges = markdown_cells(name, text)
    else:
        source, ranges = Source(name, text), [(len(front_matter(text)), len(text))]
    project = Project(name)
    project.sources[project.path] = source
    parts = read_latex(project) if suffix in _LATEX else _read_markdown(project, source, ranges)
    found = tuple(parts.flush())
    used = dict.fromkeys([name, *(part.span.file for part in found)])
    texts = {each.file: each.text for each in project.sources.values() if each.file in used}
    return Document(found, texts, tuple(project.notes))


def _guessed_suffix(text: str) -> str:
    if re.match(r'\s*\{\s*"', text):
        return ".ipynb"
    is_latex = is_main(text) or re.search(r"\\(?:section|input|begin\{(?:proof|theorem)\})", text)
    return ".tex" if is_latex else ".md"


def _read_markdown(project: Project, source: Source, ranges: list[tuple[int, int]]) -> Parts:
    project.count(source)
    known = book_macros(project, source.text, front_matter(source.text))
    known.spent -= ALLOWANCE * len(source.text)
    page = Page(source, known)
    for start, end in ranges:
        page.read(start, end)
    return page.parts


def read_formula(text: str) -> Document:
    """One display, with or without its delimiters."""
    limits.DOCUMENT_SIZE.check(len(text), "the formula")
    match = _DELIMITED.fullmatch(text)
    start, end = match.span(match.lastindex or 0) if match else (0, len(text))
    source = Source("formula", text)
    expander = Expander(Stream(source, start, end), Definitions())
    formula = formulas.whole(expander, "display", source.span(0, len(text)))
    if formula.trouble or not formula.tokens:
        raise InputError(f"cannot read the formula: {formula.trouble or 'it is empty'}")
    return Document((formula,), {source.file: text})
