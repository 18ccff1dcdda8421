"""Reads LaTeX into prose, formulas, breaks and hints, following the files that it includes."""

import os
import re
from contextlib import suppress
from pathlib import Path

from exactframes import limits
from exactframes.errors import InputError
from exactframes.readers.latex.macros import ENDLESS
from exactframes.reviewer.document import Hint, Token
from exactframes.reviewer.sources import formulas, names
from exactframes.reviewer.sources.definitions import Definitions
from exactframes.reviewer.sources.expansion import Expander
from exactframes.reviewer.sources.parts import Parts
from exactframes.reviewer.sources.project import Project, is_main
from exactframes.reviewer.sources.tokens import (
    ALLOWANCE,
    PARAGRAPH,
    Source,
    Stream,
    joined,
    name_of,
)

_SPACES = ("~", "\\ ", "\\\\", "\\,", "\\;", "\\quad", "\\qquad", "\\newline", "\\footnote", "&")
_ESCAPED = ("\\%", "\\&", "\\$", "\\#", "\\_")
_LISTS = ("itemize", "enumerate", "description")
_PREAMBLES = ("preamble", "macros", "header", "defs", "notation", "commands")


class _Reached(Exception):
    """The main file has come to the chapter whose macros were wanted."""


class Reader:
    def __init__(self, project: Project, known: Definitions, base: Path) -> None:
        self.project, self.known = project, known
        self.parts = Parts()
        self.folders = [base]  # where a file's name starts from, the likeliest last
        self.open: list[Path] = []
        self.loaded: set[Path] = set()
        self.wanted: Path | None = None
        self.is_quiet = False

    def read(self, path: Path) -> None:
        source = self.project.source(path)
        self.project.count(source)
        limits.INCLUSION_DEPTH.check(len(self.open), f"the chain of files down to {source.file}")
        self.open.append(path)
        try:
            self.read_source(source)
        finally:
            self.open.pop()

    def learn(self, path: Path) -> None:
        """Read a file for its definitions alone."""
        before = self.parts, self.is_quiet
        self.parts, self.is_quiet = Parts(), True
        try:
            self.read(path)
        finally:
            self.parts, self.is_quiet = before
            self.known.groups.clear()

    def note(self, token: Token, text: str) -> None:
        if not self.is_quiet:
            self.project.note(f"{token.span.file}:{token.span.line}: {text}")

    def read_source(self, source: Source) -> None:
        self.known.spent -= ALLOWANCE * len(source.text)
        first = len(self.parts.flush())
        stream = Stream(source, on_hint=self.parts.add)
        expander = Expander(stream, self.known)
        braces: list[bool] = []  # for each that is open, whether it is a group and no argument
        previous = ""
        while True:
            if token := stream.words():
                self.parts.say(token.text, token.span)
            elif not (token := expander.take()) or token.text in ("\\end{document}", "\\endinput"):
                break
            elif token.text == "{":
                braces.append(not re.fullmatch(r"\\(?!par$)[A-Za-z@]+|.*[]}]", previous))
                if braces[-1]:
                    self.known.open_group()
            elif token.text == "}":
                if braces and braces.pop():
                    self.known.close_group()
            elif token.text == "\\begin{document}":
                found = self.parts.flush()
                found[first:] = [part for part in found[first:] if isinstance(part, Hint)]
            else:
                self.act(expander, token)
            previous = token.text.strip() or previous
        if test := expander.branches.unclosed:
            self.note(test, f"{test.text} has no \\fi, so the rest of the file is left out")
        self.parts.flush()

    def act(self, expander: Expander, token: Token) -> None:
        stream, text, span = expander.stream, token.text, token.span
        if text == "$" and stream.peek(skipping=False) == "$":
            stream.take()
            token = Token("$$", joined(span, stream.last))
        if text in formulas.CLOSERS:
            self.parts.flush()
            self.known.open_group()
            self.parts.add(formulas.gather(expander, token))
            self.known.close_group()
        elif text == "\\ensuremath":
            inner = stream.argument(long=False)
            stream.put([Token("\\(", span), *inner, Token("\\)", stream.last)])
        elif text in _SPACES or text in _ESCAPED or len(text) == 1:
            self.parts.say(" " if text in _SPACES else text[-1], span)
        elif text == PARAGRAPH:
            self.parts.divide("paragraph", "", span)
        elif text == "\\item":
            self.parts.divide("item", "", span)
        elif text in names.HEADINGS:
            stream.accept("*")
            stream.option()
            self.parts.divide("heading", names.HEADINGS[text], span)
            stream.put([*stream.argument(long=False), Token(PARAGRAPH, stream.last)])
        elif text in names.REFERENCES:
            stream.accept("*")
            labels = name_of(stream.argument(long=False)).split(",")
            self.parts.say(", ".join(f"\\ref{{{label.strip()}}}" for label in labels), span)
        elif text in names.SILENT:
            stream.accept("*")
            while stream.option() is not None:
                pass
            for _ in range(names.SILENT[text]):
                stream.argument(long=False)
        elif text.endswith("}") and text.startswith(("\\begin{", "\\end{")):
            self.environment(stream, token)
        elif text in ("\\begingroup", "\\endgroup"):
            (self.known.open_group if text == "\\begingroup" else self.known.close_group)()
        elif text in names.INCLUDERS or text in names.IMPORTERS:
            self.include(expander, token)
        elif text in names.PACKAGES:
            stream.option()
            for name in name_of(stream.argument(long=False)).split(","):
                self.load(name.strip() + names.PACKAGES[text])
        elif text == ENDLESS:
            self.note(token, expander.trouble)

    def environment(self, stream: Stream, token: Token) -> None:
        side, name = token.text[1:-1].split("{", 1)
        # Solutions that one edition hides are printed in another.
        if name in self.known.hidden and name not in self.known.theorems:
            if side == "begin" and not stream.skip_past(f"\\end{{{name}}}"):
                self.note(token, f"{token.text} has no end, so the rest of the file is left out")
            return
        (self.known.open_group if side == "begin" else self.known.close_group)()
        if name in self.known.theorems:
            kind = self.known.theorems[name]
            self.parts.divide("begin" if side == "begin" else "end", kind, token.span)
        elif side == "begin":
            stream.option()
        elif name in _LISTS:
            self.parts.divide("paragraph", "", token.span)

    def load(self, name: str) -> None:
        """A package or a class is read if it is the project's own."""
        path = self.project.find(name, self.folders[::-1])
        if path and path not in self.loaded and path not in self.open:
            self.loaded.add(path)
            self.learn(path)

    def include(self, expander: Expander, token: Token) -> None:
        expander.stream.accept("*")
        inner = _file_name(expander) if token.text in names.IMPORTERS else ""
        name = os.path.join(inner, _file_name(expander))
        folders = [*self.folders[::-1], self.open[-1].parent if self.open else self.folders[0]]
        path = self.project.find(name, folders, ".tex")
        if path is None:
            why = self.project.why_not(name, folders[0])
            self.note(token, f"{name[:200]} {why}, and is left out")
        elif path == self.wanted:
            raise _Reached
        elif path in self.open:
            ring = [*self.open[self.open.index(path) :], path]
            raise InputError(
                f"{token.span.file}:{token.span.line}: a file includes itself: "
                + " -> ".join(map(self.project.label, ring))
            )
        else:
            before = self.folders
            self.folders = [*before, path.parent] if inner or token.text == "\\subfile" else before
            try:
                self.read(path)
            finally:
                self.folders = before


def _file_name(expander: Expander) -> str:
    """In braces, or up to a space as plain TeX has it."""
    closer = "}" if expander.stream.accept("{") else " "
    letters: list[Token] = []
    while len(letters) < 1000 and (token := expander.take()):
        if token.text == PARAGRAPH or (token.text == closer and (letters or closer == "}")):
            break
        letters += [token] if letters or token.text != " " else []
    return name_of(letters).strip('"')


def _preambles(project: Project) -> list[Path]:
    found = (project.find(name + ".tex", [project.path.parent]) for name in _PREAMBLES)
    return [path for path in found if path and path != project.path]


def read_latex(project: Project) -> Parts:
    """A chapter first learns the macros that its main file has on coming to it."""
    is_chapter = not is_main(project.source(project.path).text)
    main = project.main_file() if is_chapter else None
    reader = Reader(project, Definitions(), (main or project.path).parent)
    reader.wanted = project.path
    for path in [main] if main else _preambles(project) if is_chapter else []:
        try:
            with suppress(_Reached):
                reader.learn(path)
        except InputError as error:
            project.note(f"some macros of {project.label(path)} are left out: {error}")
    reader.wanted, reader.known.spent, project.size = None, 0, 0
    reader.read(project.path)
    return reader.parts
