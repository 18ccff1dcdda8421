"""Symbols that the text round a matrix defines, as in "where $\\omega = e^{2\\pi i/3}$"."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.latex.parser import latex_entry
from exactframes.readers.names import GREEK, plain_name
from exactframes.readers.symbols import CONSTANTS, Options, spellings, substituted
from exactframes.readers.values import Reading

_LETTER = rf"(?:\\[A-Za-z]{{2,12}}|[A-Za-z{''.join(GREEK)}])(?:_\w|_\{{\w{{1,9}}\}})?"
_ORDINALS = {"cube": 3, "cubic": 3, "third": 3, "fourth": 4, "fifth": 5, "sixth": 6, "seventh": 7}
_ORDINALS |= {"eighth": 8, "ninth": 9, "tenth": 10, "twelfth": 12}
_DEFINITION = re.compile(
    rf"""(?:^|\$|\\[(\[]|[,&]|\\q?quad|\b(?:where|with|and|[lL]et)\s*\}}?|\\\\)
    (?:\s|\\[,;\ ]){{0,9}}+
    (?P<name>{_LETTER})
    (?:\s{{0,9}}&?:?=(?=(?P<value>(?:(?!\\q?quad|\\[\])\\]|\\end|\\text\b|\\approx|\.\s|\sand\s)
            (?:\\,|[^$=,;&\n])){{1,200}}+)(?P<next>.?))
      |(?:\$|\\\))?\s+(?:is|be|denotes?)\s+(?:an?|the)\s+(?:primitive|principal)\s+
        \$?(?P<order>[a-z]+|[0-9]{{1,4}})\S{{0,16}}\s+root\s+of\s+(?:unity|1))""",
    re.VERBOSE | re.MULTILINE,
)
_ROOT_NAME = re.compile(r"(omega|zeta|xi|eta|(var)?epsilon|w|W)(_\w+)?")
_WORD = re.compile(r"(?<![\\A-Za-z])(?<!\\end\{)(?<!\\begin\{)(?<!\\label\{)[A-Za-z]{2,}(?![\w:])")
_LET = re.compile(r"(?i)\b(?:let|define)\b(?:[^.=]*=[^.]*(?:and|,))?\W*$")
_INDICES = ("i", "j", "k", "l", "m", "n", "ij", "jk", "mn")
_WAVES = ("cos", "sin")


@dataclass(frozen=True)
class _Definition:
    place: int
    line: int
    value: Expr
    reading: Reading

    @property
    def letters(self) -> set[str]:
        return scalars.symbol_names(self.value)


class Definitions:
    """Reads the definitions of a source when a matrix with free symbols first asks for one."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def known(self) -> dict[str, list[_Definition]]:
        known: dict[str, list[_Definition]] = {}
        for name, definition in self._scan():
            known.setdefault(name, []).append(definition)
        return known

    def _scan(self) -> Iterator[tuple[str, _Definition]]:
        line, counted = 1, 0
        for match in _DEFINITION.finditer(self.text):
            place = match.start("name")
            line, counted = line + self.text.count("\n", counted, place), place
            reading = Reading("latex")
            try:
                name = latex_entry(match["name"], reading)
                if order := match["order"]:
                    count = int(order) if order.isdigit() else _ORDINALS.get(order, 0)
                    value = scalars.root_of_unity(tree.number(count))
                    reading.note("a primitive n-th root of unity is read as exp(2*pi*i/n)")
                elif re.match(r",\s*[-0-9\\]\S*\s*[,$]", self.text[match.start("next") :][:30]):
                    continue  # a range of values, as in k = 0, 1, 2
                else:
                    value = latex_entry(match["value"], reading)
            except InputError:
                continue
            if name.op == "symbol" and match["value"] != " " and name not in tree.symbols([value]):
                yield name.name, _Definition(place, line, value, reading)

    def _clause(self, end: int) -> tuple[int, bool]:
        """Where the "where" clause after a matrix ends, and whether that word is there."""
        after = self.text[end : end + 600]
        word = _WORD.search(after)
        if word and word[0].lower() in ("where", "with", "here"):
            stop = re.search(r"\.\$*\s|\n\s*\n|\\begin\{\w*(matrix|array)", after[word.end() :])
            return end + (word.end() + stop.start() if stop else len(after)), True
        stop = re.search(r"\$|\\[\])]|\\end\{|\\begin\{", after)
        return end + min(m.start() if m else len(after) for m in (word, stop)), False

    def _of_family(self, name: str, start: int, end: int) -> _Definition | None:
        """c_{12}, from a definition of c_{ij} in which those indices come again."""
        stem, _, digits = name.partition("_")
        if not digits.isdecimal() or len(digits) > 9:
            return None
        for index in _INDICES:
            found = self._find(f"{stem}_{index}", start, end)
            if found is None or len(index) not in (1, len(digits)):
                continue
            values = {
                letter: tree.symbol(letter.removesuffix(index) + digits)
                for letter in found.letters
                if letter.endswith(f"_{index}")
            }
            if index in found.letters:
                if index in CONSTANTS:  # it may also be the imaginary unit
                    continue
                values[index] = tree.number(int(digits))
            if values:
                value = substituted(grids.single(found.value), values).entries[0]
                return replace(found, value=value)
        return None

    def _find(self, name: str, start: int, end: int) -> _Definition | None:
        listed = self.known.get(name, [])
        split = bisect_left(listed, start, key=lambda definition: definition.place)
        if split < len(listed) and end <= listed[split].place < self._clause(end)[0]:
            return listed[split]
        if split and start - (last := listed[split - 1]).place < 400:
            between = self.text[last.place : start]
            introduced = _LET.search(self.text[max(last.place - 120, 0) : last.place])
            same_formula = not re.search(r"\$|\\[\])]|\\end", between)
            if same_formula or (introduced and "\n\n" not in between):
                return last if last.letters <= CONSTANTS or last.value.op in _WAVES else None
        for definition in [*listed[max(split - 1, 0) : split], *listed[split : split + 1]]:
            imaginary = definition.letters & {"i", "j"} or tree.PI in tree.walk([definition.value])
            if _ROOT_NAME.fullmatch(name) and imaginary and definition.letters <= CONSTANTS:
                return definition
        return None

    def applied(self, grid: Grid, start: int, end: int, reading: Reading, options: Options) -> Grid:
        """The matrix between `start` and `end`, with the values that the text gives its symbols."""
        tried = {"i", "e", "pi"}
        for _ in range(4):  # a definition may use another
            values = {}
            for name in sorted(spellings(grid) - tried):
                tried.add(name)
                if plain_name(name) in options.lets:
                    continue
                if found := self._find(name, start, end) or self._of_family(name, start, end):
                    values[name] = found.value
                    reading.absorb(found.reading)
                    reading.note(f"{plain_name(name)} has the value given on line {found.line}")
            grid = substituted(grid, values)
        free = set(map(plain_name, spellings(grid) - CONSTANTS)) - set(options.lets)
        if free and self._clause(end)[1]:
            reading.note("the text after it may restrict its symbols, but they are read as free")
        return grid
