"""The macros that a Markdown page gets from its front matter and from its book's settings."""

import re
from pathlib import Path

from exactframes.errors import InputError
from exactframes.reviewer.sources.definitions import DEFINERS, Definitions, Macro, Parameter
from exactframes.reviewer.sources.latex import Reader
from exactframes.reviewer.sources.project import BOOKS, Project
from exactframes.reviewer.sources.tokens import Source, Stream, tokens_of

_SETTINGS = (*BOOKS, "_output.yml", "conf.py", "index.Rmd")
_NAMED_FILE = re.compile(r"(?<![\w./-])[\w./-]{1,200}+(?<=\.tex|\.sty|\.jax)")
_INCLUDED = re.compile(r"(?:\{\{<\s*include|```\{include\})\s+([\w./-]{1,200})")
_SCRIPT = re.compile(r"<script[^<]*+")
_TABLE = re.compile(r"""\b(?:[mM]acros|math)["']?\s*:""")
# `name: "body"` or `name: ["body", 2]`, which YAML, JavaScript and Python all write alike.
_ENTRY = re.compile(
    r"""(?:\s|[,{]|\#[^\n]*|//[^\n]*)*+["']?\\*(?P<name>[A-Za-z]+)["']?[ \t]*:\s*(?P<list>\[\s*)?"""
    r"""(?:(?P<raw>r?)(?P<quote>["'])(?P<body>(?:(?!(?P=quote))[^\n])*+)(?P=quote)"""
    r"""|(?P<bare>\\[^\n]*))(?(list)[^\]\n]*\])"""
)
_DEFINER = re.compile(r"%[^\n]*|<!--.*?(?:-->|\Z)|```.*?(?:```|\Z)|\\[A-Za-z]+", re.DOTALL)


def _table(text: str, known: Definitions) -> None:
    """MathJax's and KaTeX's tables of macros. They are matched, and never run."""
    for start in _TABLE.finditer(text):
        place = start.end()
        while entry := _ENTRY.match(text, place):
            place, body = entry.end(), entry["bare"] or entry["body"]
            if not entry["raw"] and not re.search(r"(?<!\\)\\(?:\\\\)*[A-Za-z]", body):
                body = body.replace("\\\\", "\\")
            count = max(map(int, re.findall(r"#([1-9])", body)), default=0)
            parameters = [Parameter()] * count
            if count and (default := re.search(r"""\d\s*,\s*["'](.*)["']\s*\]$""", entry[0])):
                value = tokens_of(default[1].replace("\\\\", "\\"))
                parameters[0] = Parameter("optional", ("[", "]"), value)
            known.define("\\" + entry["name"], Macro(tokens_of(body), tuple(parameters)))


def _definitions(text: str, known: Definitions) -> None:
    source, place = Source("", text), 0
    while match := _DEFINER.search(text, place):
        place = match.end()
        if match[0] in DEFINERS:
            stream = Stream(source, place)
            DEFINERS[match[0]](stream, known, match[0])
            place = stream.last.end


def _learn(text: str, folder: Path, project: Project, known: Definitions) -> None:
    """Learn from settings, and from the preambles that they name."""
    for name in dict.fromkeys(_NAMED_FILE.findall(re.sub(r"(?m)^[ \t]*#.*", "", text))):
        if path := project.find(name, [folder]):
            if path.suffix == ".jax":
                _table(project.source(path).text, known)
                _definitions(project.source(path).text, known)
            else:
                Reader(project, known, folder).learn(path)
    _table(text, known)
    _definitions(text, known)


def book_macros(project: Project, text: str, front_matter: str) -> Definitions:
    known = Definitions()
    for folder in reversed([each for each in project.path.parents if project.holds(each)]):
        for name in _SETTINGS:
            path = project.find(name, [folder])
            if path and path != project.path:
                try:
                    _learn(project.source(path).text, folder, project, known)
                except InputError as error:
                    project.note(f"the macros of {project.label(path)} are left out: {error}")
    _learn(front_matter, project.path.parent, project, known)
    for name in dict.fromkeys(_INCLUDED.findall(text)):
        if path := project.find(name, [project.path.parent, project.folder]):
            project.count(project.source(path))
            _definitions(project.source(path).text, known)
    for script in _SCRIPT.findall(text):
        _table(script, known)
    return known
