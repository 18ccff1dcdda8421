"""The project's folder, out of which nothing is read, and the files in it."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from exactframes import files, limits
from exactframes.errors import InputError
from exactframes.reviewer.sources.tokens import Source

BOOKS = ("_config.yml", "_quarto.yml", "_bookdown.yml", "myst.yml")
_MARKERS = (".git", ".hg", "latexmkrc", ".latexmkrc", *BOOKS)
_INCLUSION = re.compile(
    r"\\(?:input|include|subfile|(?:sub)?import\*?\s*\{([^{}\n]{0,200})\})\s*\{([^{}\n]{1,200})\}"
)
_CLASS = re.compile(r"^[^%\n]*?\\(?:documentclass|begin\s*\{document\})", re.MULTILINE)
_SUBFILE = re.compile(r"\\documentclass\s*\[[^\]\n]{0,200}\]\s*\{subfiles\}")
# A chapter's main file is looked for this many folders up, among this many files in each.
_LEVELS, _NEIGHBOURS = 3, 200


def is_main(text: str) -> bool:
    return bool(_CLASS.search(text)) and not _SUBFILE.search(text)


def _folders(path: Path) -> Iterator[Path]:
    """From the file's own folder up, short of the user's home and the root."""
    home = Path(os.path.realpath(os.path.expanduser("~")))
    for folder in path.parents:
        if folder != path.parent and folder in (home, folder.parent):
            return
        yield folder


class Project:
    """The folder is the nearest that holds a repository or a book's settings, or the file's own."""

    def __init__(self, name: str) -> None:
        self.name, self.path = name, Path(os.path.realpath(name))
        marked = (
            folder
            for folder in _folders(self.path)
            if any(os.path.lexists(folder / marker) for marker in _MARKERS)
        )
        self.folder = next(marked, self.path.parent)
        if not self.holds(self.path.parent):
            self.folder = self.path.parent
        self.sources: dict[Path, Source] = {}
        self.notes: dict[str, None] = {}
        self.size = 0

    def holds(self, path: Path) -> bool:
        """Hidden files, such as those of `.git`, are no part of it."""
        if not path.is_relative_to(self.folder):
            return False
        return not any(part.startswith(".") for part in path.relative_to(self.folder).parts)

    def find(self, name: str, folders: list[Path], suffix: str = "") -> Path | None:
        """A plain file in the project, whatever links lead to it."""
        for folder in folders:
            for ending in dict.fromkeys((suffix, "")):
                with suppress(OSError, ValueError):
                    path = Path(os.path.realpath(folder / (name + ending)))
                    if self.holds(path) and path.is_file():
                        return path
        return None

    def why_not(self, name: str, folder: Path) -> str:
        with suppress(OSError, ValueError):
            if not all(
                self.holds(Path(os.path.realpath(folder / (name + x)))) for x in ("", ".tex")
            ):
                return "is outside the project's folder"
        return "was not found"

    def label(self, path: Path) -> str:
        """A name that leads to the file from where the reviewed file's own name does."""
        if path == self.path:
            return self.name
        relative = os.path.relpath(path, self.path.parent)
        label = os.path.normpath(os.path.join(os.path.dirname(self.name), relative))
        return label if Path(os.path.realpath(label)) == path else str(path)

    def source(self, path: Path) -> Source:
        if path not in self.sources:
            label = self.label(path)
            self.sources[path] = Source(label, read(label, limits.DOCUMENT_SIZE))
        return self.sources[path]

    def count(self, source: Source) -> None:
        """A file counts each time that it is included, and an empty one is not free."""
        self.size += len(source.text) + 256
        limits.DOCUMENT_SIZE.check(self.size, f"{self.name}, with the files that it includes,")

    def note(self, text: str) -> None:
        self.notes[text] = None

    def main_file(self) -> Path | None:
        """The file that includes this chapter. Its folder joins the project.

        It is looked for up to the project's folder, or up to the working directory.
        """
        own, here = self.folder, Path(os.path.realpath(os.curdir))
        for folder in list(_folders(self.path))[: _LEVELS + 1]:
            if not (folder.is_relative_to(own) or folder.is_relative_to(here)):
                break
            self.folder = own if folder.is_relative_to(own) else folder
            with suppress(OSError):
                listed = sorted(entry for entry in os.listdir(folder) if entry.endswith(".tex"))
                for name in listed[:_NEIGHBOURS]:
                    path = self.find(name, [folder])
                    if path and path != self.path and self._includes(path):
                        return path
        self.folder = own
        return None

    def _includes(self, main: Path) -> bool:
        """An inclusion that is commented out counts, as authors do that while they write."""
        seen, waiting = {main}, [main]
        # The main file may name it in a macro of its own, such as `\inputchapter{intro}`.
        stem = re.escape(self.path.stem)
        while waiting:
            path = waiting.pop()
            with suppress(InputError):
                text = self.source(path).text
                if path == main and not is_main(text):
                    return False
                if path == main and re.search(
                    rf"\\(?:input|include)\w{{0,20}}[ {{]{stem}(?:\.tex)?[\s}}]", text
                ):
                    return True
                for match in _INCLUSION.finditer(text):
                    name = os.path.join(match[1] or "", match[2].strip())
                    found = self.find(name, [main.parent, path.parent], ".tex")
                    if found == self.path:
                        return True
                    if found and found not in seen:
                        seen.add(found)
                        waiting.append(found)
        return False


def read(name: str, limit: limits.Limit) -> str:
    try:
        text = files.decode_text(files.read_bytes(name, limit))
    except InputError as error:
        raise error if name in error.message else type(error)(f"{name}: {error}") from None
    if "\0" in text or text.startswith("%PDF-"):
        raise InputError(f"{name} is not text; review reads LaTeX, Markdown and notebooks")
    return text
