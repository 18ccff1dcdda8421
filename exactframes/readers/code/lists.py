"""List literals: where their entries and rows end, and what matrix they make."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids
from exactframes.readers.code import calls
from exactframes.readers.code.tokens import PYTHONS
from exactframes.readers.parsing import CLOSERS, STEP, Parser, Token
from exactframes.readers.values import Array, Bundle, Reading, Value, Word, as_grid, scalar

_COMMA_LANGUAGES = (*PYTHONS, "gap", "maple", "mathematica", "r")


class ListParser(Parser):
    def __init__(self, tokens: Sequence[Token], reading: Reading) -> None:
        super().__init__(tokens, reading)
        self.inside = _separators(self.tokens)

    @abstractmethod
    def _entry(self, text: str) -> Expr:
        """A signed number or name."""

    def cell_ends(self) -> bool:
        token = self.peek()
        if self.modes[-1] != "spaced":
            return False
        if token.kind in ("+", "-"):
            return token.spaced and not self.peek(1).spaced
        return token.spaced or (token.kind in ("[", "list") and self.peek(-1).kind in ("]", "list"))

    def _join_lines(self) -> None:
        """Drop the line breaks directly inside the bracket that was just opened."""
        if "\n" in self.inside[self.place - 1]:
            depth, place, kept = 0, self.place, []
            while place < len(self.tokens) and depth >= 0:
                token = self.tokens[place]
                depth += STEP.get(token.kind, 0)
                if token.kind != "\n" or depth:
                    kept.append(place)
                place += 1
            start = place - len(kept)
            moved = [(self.tokens[old], self.inside[old]) for old in kept]
            for new, (token, inside) in enumerate(moved, start):
                self.tokens[new], self.inside[new] = token, inside
            self.place = start

    def _arguments(self) -> list[Value]:
        closer = CLOSERS[self.take().kind]
        with self.nested("commas"):
            self._join_lines()
            return self._items(closer, [])

    def _items(self, closer: str, lines: list[int | None]) -> list[Value]:
        items: list[Value] = []
        while not self.accept(closer):
            lines.append(self.peek().line)
            if self.peek().kind in ("name", "string") and self.peek(1).kind in ("=", ":", "->"):
                key = self.take().text
                self.place += 1
                items.append(Word(key, self.sum()))
            else:
                items.append(self.sum())
            if self.peek().kind != closer and not self.accept(","):
                raise self.unexpected(f"; `,` or `{closer}` is missing")
        return items

    def _is_spaced(self, opener: str, inside: frozenset[str]) -> bool:
        """Whether spaces and line breaks separate this list's entries, as in MATLAB."""
        dialect = self.reading.dialect
        if opener != "[":
            return False
        if ";" in inside or dialect == "matlab":
            return True
        if "," not in inside:
            return dialect not in _COMMA_LANGUAGES
        return dialect == "code" and self.modes[-1] in ("top", "group") and "[" not in inside

    def _list(self) -> Value:
        inside = self.inside[self.place]
        opener = self.take().kind
        lines: list[int | None] = []
        spaced = self._is_spaced(opener, inside)
        with self.nested("spaced" if spaced else "commas"):
            if spaced:
                rows = self._rows(lines)
            else:
                self._join_lines()
                rows = [self._items(CLOSERS[opener], lines)]
        return self._assembled(rows, lines, spaced, "," in inside)

    def _rows(self, lines: list[int | None]) -> list[list[Value]]:
        rows: list[list[Value]] = [[]]
        while not self.accept("]"):
            if self.accept(";", "\n"):
                rows.append([])
                continue
            if not rows[-1]:
                lines.append(self.peek().line)
            rows[-1].append(self.sum())
            if not self.accept(",", "|") and self.peek().kind == "end":
                raise self.unexpected("; `]` is missing")
        return [row for row in rows if row]

    def _assembled(
        self, rows: list[list[Value]], lines: list[int | None], spaced: bool, commas: bool
    ) -> Value:
        cells = [cell for row in rows for cell in row]
        dialect = self.reading.dialect
        if not cells or any(isinstance(cell, Word | Bundle) for cell in cells):
            return Bundle(tuple(cells))
        if all(isinstance(cell, Expr) for cell in cells):
            if len(rows) > 1:
                grids.check_widths([len(row) for row in rows], lines)
            grid = Grid.from_rows([[scalar(cell) for cell in row] for row in rows])
            return Array(grid, len(rows) == 1 and (commas or dialect != "julia"), not spaced)
        lists = all(isinstance(cell, Array) and cell.flat for cell in cells)
        if lists and dialect == "julia" and spaced:
            rows = [[Array(as_grid(cell).transposed()) for cell in row] for row in rows]
        elif lists and len(rows) == 1:
            lines = lines if len(lines) == len(cells) else []
            return replace(calls.blocks([[cell] for cell in cells], self.reading, lines), bare=True)
        elif not spaced:
            if any(isinstance(cell, Expr) for cell in cells) and self.modes[-1] == "top":
                raise InputError("the list mixes rows with single entries; check its brackets")
            return Bundle(tuple(cells))
        return calls.blocks(rows, self.reading, lines)

    def _simple_list(self, token: Token) -> Value:
        """A long list of signed numbers and names, parsed once for each distinct one."""
        body, cells = token.text[1:-1], grids.Cells()
        inside = frozenset(mark for mark in ",;" if mark in body)
        spaced = self._is_spaced(token.text[0], inside)
        rows, lines = [], []
        if spaced:
            for line, text in enumerate(body.split("\n"), token.line or 1):
                for part in filter(str.strip, text.replace(",", " ").split(";")):
                    rows.append(cells.split(part, " "))
                    lines.append(line)
        else:
            rows, lines = [cells.split(body.rstrip().removesuffix(","), ",")], [token.line or 1]
        index = rows[0][None, :] if len(rows) == 1 else grids.stacked(rows, lines)
        grid = grids.from_cells(list(cells), index, self._entry, lines)
        return Array(grid, len(rows) == 1, not spaced)

    def _angled(self) -> Value:
        """Maple's `<<a | b>, <c | d>>` and `<a, b; c, d>`."""
        self.place += 1
        rows: list[list[Value]] = [[]]
        marks = set()
        with self.nested("commas"):
            while True:
                while self.accept("\n"):
                    pass
                rows[-1].append(self.sum())
                while self.accept("\n"):
                    pass
                if not self.accept(",", "|", ";"):
                    break
                marks.add(self.peek(-1).kind)
                if self.peek(-1).kind == ";":
                    rows.append([])
            self.expect(">")
        if marks >= {",", "|"}:
            raise InputError("`,` and `|` are mixed within one pair of angle brackets")
        return calls.blocks([[cell] for cell in rows[0]] if marks == {","} else rows, self.reading)


def _separators(tokens: Sequence[Token]) -> list[frozenset[str]]:
    """For each opening bracket, the separators and brackets directly inside it."""
    nothing: frozenset[str] = frozenset()
    inside = [nothing] * len(tokens)
    opened: list[int] = []
    for place, token in enumerate(tokens):
        kind = "[" if token.kind == "list" else token.kind
        indexes = kind == "[" and tokens[place - 1].kind == "name" and not token.spaced
        if opened and kind in (",", ";", "\n", "[") and not indexes:
            inside[opened[-1]] |= {kind}
        if token.kind in CLOSERS:
            opened.append(place)
        elif kind in CLOSERS.values() and opened:
            opened.pop()
    return inside
