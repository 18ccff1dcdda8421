"""The matrices of a LaTeX source, from one environment to a whole paper."""

import re
from collections.abc import Iterator

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.readers import scalars
from exactframes.readers.found import Found, Skipped, failure, is_vector
from exactframes.readers.latex.context import OTHER, WINDOW, in_context, label_of
from exactframes.readers.latex.definitions import Definitions
from exactframes.readers.latex.environments import MARK, Environment, environments, grid_of
from exactframes.readers.latex.macros import check_ending, expanded, without_comments
from exactframes.readers.latex.parser import INVERTED, is_capital
from exactframes.readers.names import plain_name
from exactframes.readers.symbols import Options, finish, spellings
from exactframes.readers.values import Budget, Reading

_SIGNS = {scalars.ZERO, scalars.ONE, scalars.MINUS_ONE}
_OPENER = re.compile(r"(?:\\left\s*(?:[(\[|]|\\[|lbv])\w*|[(\[])[\s{]*\Z")


def read_latex(text: str, options: Options, comments: bool = True) -> list[Found]:
    text = text.replace("&amp;", "&")  # as copied from a web page
    text = expanded(without_comments(text) if comments else text)
    text = text.partition("\\end{document}")[0]
    if not MARK.search(text) and "&" in text and "\\begin" not in text and comments:
        text = f"\\begin{{bmatrix}}{text}\\end{{bmatrix}}"  # the rows alone
    scan = _Scan(text, options)
    results = list(scan.read(environments(text), 0, len(text)))
    if not results:
        check_ending(text)
    if not all(map(is_vector, results)) or len(results) > 1:
        vector = "it is a single row or column"
        return [
            Found(found.line, found.label, "latex", skipped=vector) if is_vector(found) else found
            for found in results
        ]
    return results or scan.tables


class _Scan:
    def __init__(self, text: str, options: Options) -> None:
        self.text, self.options = text, options
        self.definitions = Definitions(text)
        self.budget = Budget()
        self.matrices: set[str] = set()  # the names that the source has given to matrices
        self.tables: list[Found] = []  # which count only if there is nothing else

    def read(self, listed: list[Environment], start: int, end: int) -> Iterator[Found]:
        for place, body in enumerate(listed):
            low = max(listed[place - 1].end, listed[place - 1].start) if place else start
            high = listed[place + 1].start if place + 1 < len(listed) else end
            before = self.text[max(low, body.start - WINDOW) : body.start]
            after = self.text[body.end : min(high, body.end + WINDOW)]
            before = OTHER + before if place and body.start - low <= WINDOW else before
            after += OTHER if place + 1 < len(listed) else ""
            found = self.matrix(body, before, after)
            bare = body.is_layout and not _OPENER.search(before[-60:])
            if body.children and (body.end < 0 or (bare and not self.is_block_matrix(body, found))):
                yield from [found] if body.end < 0 else []
                yield from self.read(body.children, body.inside.start, body.inside.stop or high)
            elif bare and body.name == "tabular" and not is_design(found):
                self.tables.append(found)
            else:
                yield found

    def is_block_matrix(self, body: Environment, found: Found) -> bool:
        """Whether the inner matrices are parts of this one, rather than laid out by it."""
        return found.grid is not None and all(child.is_layout for child in body.children)

    def matrix(self, body: Environment, before: str, after: str) -> Found:
        reading, label = Reading("latex", budget=self.budget), label_of(before)
        try:
            grid = grid_of(self.text, body, reading)
            self.check_letters(grid, reading)
            grid = in_context(grid, before, after, reading)
            grid = self.definitions.applied(grid, body.start, body.end, reading, self.options)
            self.check_inverses(grid)
            if body.name.startswith("vmatrix"):
                reading.note("the bars of a determinant are read as a matrix's brackets")
            found = finish(grid, reading, self.options, body.line, label, "latex")
        except InputError as error:
            found = failure(error, body.line, label, "latex")
        if label and not is_vector(found):
            self.matrices.add(plain_name(label))
        return found

    def check_inverses(self, grid: Grid) -> None:
        """Refuse the inverse of a W that has been given no value."""
        for node in tree.walk(entry for entry in grid.entries if entry.args):
            if node.op == "pow" and node.args[0].op == "symbol":
                name, inverted = plain_name(node.args[0].name), node.args[1] is scalars.MINUS_ONE
                if inverted and name[0] == "W" and name not in self.options.lets:
                    raise Skipped(INVERTED)

    def check_letters(self, grid: Grid, reading: Reading) -> None:
        """Refuse capital letters that stand for blocks."""
        names = {plain_name(name) for name in spellings(grid)} - set(self.options.lets)
        capitals = {name for name in names if is_capital(name)}
        if not capitals or grid.shape == (1, 1):
            return
        if capitals <= self.matrices:
            raise Skipped(f"{min(capitals)} names a matrix, so its entries are blocks")
        signed = all(e is scalars.ZERO or e.op in ("symbol", "neg") for e in grid.entries)
        if len(names) == 1 and signed and not any(n.op == "pow" for n in tree.walk(grid.entries)):
            raise Skipped(f"it repeats {min(capitals)} alone, so its entries are blocks")
        if capitals & {"O", "J"} and not {"G", "H", "I"} <= capitals:
            raise Skipped(f"it has {min(capitals & {'O', 'J'})}, so its entries are blocks")
        for node in tree.walk(grid.entries):
            sides = [scalars.symbol_names(arg) & capitals for arg in node.args]
            if node.op == "mul" and all(sides) and any(len(n) == 1 for n in sides[0] ^ sides[1]):
                raise Skipped("it multiplies capital letters, so its entries are blocks")
        if capitals & self.matrices or any(node.op == "conj" for node in tree.walk(grid.entries)):
            reading.note("capital letters are read as commuting scalars, not as blocks")


def is_design(found: Found) -> bool:
    return found.grid is not None and {scalars.MINUS_ONE} < set(found.grid.entries) <= _SIGNS
