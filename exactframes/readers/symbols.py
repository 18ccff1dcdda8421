"""What the letters of a matrix mean: constants, defined names, blocks or free symbols.

The letters are judged together. `i` is the imaginary unit, but not in a matrix of a to i.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.found import Found, Skipped, quoted
from exactframes.readers.names import GREEK_NAMES, distinct_names, plain_name
from exactframes.readers.values import Reading

EULER = tree.symbol("Euler's e")
CONSTANTS = frozenset(("i", "j", "e", "pi"))  # letters that may turn out to be numbers
BARRED = "a bar over a letter is read as the complex conjugate, not as a minus sign"
_IMAGINARY_CAPITAL_I = ("mathematica", "sympy", "sage", "maple", "python")
_ROOT_NAME = re.compile(r"(omega|zeta|xi|w|W)[0-9]*")


@dataclass(frozen=True)
class Options:
    """The user's definitions, by plain name, and their choice of `real` or `complex` symbols."""

    lets: Mapping[str, tuple[Expr, Reading]] = field(default_factory=dict)
    symbols: str | None = None


def spellings(grid: Grid) -> set[str]:
    return scalars.symbol_names(*grid.entries)


def rewritten(grid: Grid, change: Callable[[Expr], Expr | None]) -> Grid:
    """The grid with each node replaced by what `change` gives for it, from the leaves up."""
    done: dict[Expr, Expr] = {}
    for node in tree.walk(entry for entry in grid.entries if entry.op != "number"):
        args = tuple(done[arg] for arg in node.args)
        new = node if args == node.args else scalars.rebuild(node, args)
        done[node] = change(new) or new
    return grid.map(lambda entry: done.get(entry, entry)) if done else grid


def substituted(grid: Grid, values: Mapping[str, Expr]) -> Grid:
    if not values:
        return grid
    return rewritten(grid, lambda node: values.get(node.name) if node.op == "symbol" else None)


def constants(grid: Grid, reading: Reading, defined: Mapping[str, object]) -> Grid:
    """Put in π, Euler's e and the imaginary unit, where the letters mean those."""
    names = spellings(grid)
    if not names:
        return grid
    open_names = {name for name in names - reading.declared if plain_name(name) not in defined}
    open_names -= reading.unread.keys()

    def exponential(node: Expr) -> Expr | None:
        if node.op != "pow" or node.args[0].op != "symbol":
            return None
        base, exponent = node.args
        lettered = base.name in open_names & {"e", "E"} and exponent.op != "number"
        return scalars.exp(exponent) if lettered or base is EULER else None

    grid = rewritten(grid, exponential)
    values = {EULER.name: scalars.exp(scalars.ONE)} if EULER.name in names else {}
    values |= dict.fromkeys(open_names & {"pi"}, tree.PI)
    values |= dict.fromkeys(_imaginary(grid, names, open_names, reading), scalars.IMAGINARY_UNIT)
    return substituted(grid, values)


def _imaginary(grid: Grid, names: set[str], open_names: set[str], reading: Reading) -> set[str]:
    """Which of i, j and I stand for the imaginary unit."""
    units = open_names & {"i", "j", "I"}
    for run, letters in (({"g", "h", "i"}, {"i", "j"}), ({"G", "H", "I"}, {"I"})):
        if run <= names and units & letters:
            reading.note(f"{min(letters)} is read as one more letter, not as the imaginary unit")
            units -= letters
    if "I" in units and reading.dialect not in _IMAGINARY_CAPITAL_I:
        capitals = any(name[0].isupper() for name in names - {"I"})
        if reading.dialect not in ("code", "table") or capitals:
            raise Skipped("it has the identity I, so its entries are blocks")
        reading.note("I is read as the imaginary unit")
    if "j" in units and reading.dialect != "matlab":
        if {"i", "k"} <= open_names:
            raise Skipped("it has i, j and k, so its entries are quaternions")
        nodes = tree.walk(grid.entries)
        squared = any(n.op == "pow" and n.args[0] is tree.symbol("j") for n in nodes)
        if "i" in units or squared:
            raise InputError(
                "j may be the imaginary unit, its negative or a cube root of unity; say which, as "
                "in --let j=-i"
            )
        reading.note("j is read as the imaginary unit")
    return units


def _split_products(grid: Grid, reading: Reading, defined: Mapping[str, object]) -> Grid:
    """In plain text, `ab` beside a and b is their product, and `ix` is i times x."""
    names = spellings(grid)
    short = {name for name in names if re.fullmatch("[A-Za-z]_?[0-9]*", name)} | set(defined)
    others = names - short - reading.declared - GREEK_NAMES - reading.unread.keys()
    parts = {name: re.findall("[A-Za-z]_?[0-9]*", name) for name in sorted(others)}
    parts = {name: listed for name, listed in parts.items() if "".join(listed) == name}
    clear = [name for name, listed in parts.items() if set(listed) <= short | {"i", "j"}]
    products = {}
    for name, listed in parts.items():
        if name in clear or (len(listed) == 2 and (clear or {"i", "j"} & set(listed))):
            products[name] = tree.mul(*map(tree.symbol, listed))
            reading.note("letters side by side are read as a product")
        elif len(listed) == 2:
            reading.note("a name of two letters is read as one symbol, not as a product")
    return substituted(grid, products)


def _defined(grid: Grid, reading: Reading, options: Options) -> Grid:
    """Put in the user's definitions, which may use one another."""
    unused = set(options.lets)
    for _ in range(len(options.lets) + 1):
        used = {name: plain_name(name) for name in spellings(grid)}
        used = {name: key for name, key in used.items() if key in options.lets}
        if not used:
            if unused and spellings(grid):
                reading.note(f"the matrix has no symbol {', '.join(sorted(unused))} to define")
            return grid
        for key in used.values():
            reading.absorb(options.lets[key][1])
        unused -= set(used.values())
        grid = substituted(grid, {name: options.lets[key][0] for name, key in used.items()})
    raise InputError(f"the definition of {min(used.values())} goes round in a circle")


def _abbreviations(grid: Grid, reading: Reading) -> Grid:
    """`c_θ` and `s_θ` are a cosine and a sine. `c_1` and `s_1` may be, so they get a note."""
    plain = {plain_name(name): name for name in spellings(grid) - reading.declared}
    values = {}
    for name in sorted(plain):
        partner = {"c": "s", "C": "S"}.get(name[0], "?") + name[1:]
        angle = name[1:].lstrip("_")
        if partner in plain and angle.rstrip("0123456789") in GREEK_NAMES:
            symbol = tree.symbol(plain.get(angle, angle))
            values[plain[name]] = scalars.cos(symbol)
            values[plain[partner]] = scalars.sin(symbol)
            reading.note(f"{name} and {partner} are read as cos({angle}) and sin({angle})")
        elif partner in plain and (angle or not plain.keys() & {"b", "B", "d", "D"}):
            reading.note(
                f"{name} and {partner} are read as free symbols; if they are a cosine and a sine, "
                "define them with --let"
            )
    return substituted(grid, values)


def bars_as_signs(grid: Grid, reading: Reading, because: str) -> Grid:
    del reading.notes[BARRED]
    reading.note(f"a bar over a letter is read as a minus sign, {because}")
    return rewritten(grid, lambda n: scalars.neg(n.args[0]) if n.op == "conj" else None)


def _is_barred_design(grid: Grid) -> bool:
    """Whether this is laid out as an orthogonal design, with bars and no other signs.

    With conjugates it could not be orthogonal, for nothing in an inner product would cancel. It
    could be Hermitian, and then the bars are signs only if the columns are then orthogonal,
    but for a typo.
    """
    bare = [entry.args[0] if entry.op == "conj" else entry for entry in grid.entries]
    letters = {letter: place for place, letter in enumerate(bare)}
    if min(grid.shape) < 3 or not all(x.op == "symbol" or x is scalars.ZERO for x in letters):
        return False
    index = np.array([letters[x] for x in bare])[grid.index]
    if np.array_equal(index, index.T):
        barred = np.array([entry.op == "conj" for entry in grid.entries])[grid.index]
        if not (barred & barred.T).any():
            sample = np.where(barred, -1, 1) * (index + 2.0) ** 2
            sample *= np.array([x is not scalars.ZERO for x in bare])[grid.index]
            faults = np.argwhere(np.triu(sample.T @ sample, 1))
            # One wrong sign spoils only the pairs that have its column.
            return not faults.size or (
                len(index) > 3 and np.bincount(faults.ravel()).max() == len(faults)
            )
    contents = np.unique(np.sort(index, axis=0), axis=1, return_counts=True)[1]
    return bool(2 * contents.max() > grid.shape[1])  # most columns, since one may have a typo


def _check_size(grid: Grid) -> None:
    """A chain of definitions can double an entry's written length with each link."""
    sizes: dict[Expr, int] = {}
    for node in tree.walk(entry for entry in grid.entries if entry.args):
        sizes[node] = 1 + sum(sizes[arg] for arg in node.args)
    limits.EXPANSION.check(max(sizes.values(), default=0), "an entry, written out")


def _named(grid: Grid, reading: Reading, options: Options) -> tuple[Grid, bool]:
    """Symbols with names of the claims language, and whether they are complex."""
    names = distinct_names(sorted(spellings(grid)))
    nodes = list(tree.walk(grid.entries)) if names else []
    conjugated = scalars.symbol_names(*(node for node in nodes if node.op == "conj"))
    conjugates = bool(conjugated - reading.real)
    is_complex = bool(names) and (options.symbols == "complex" if options.symbols else conjugates)
    angles = scalars.symbol_names(*(node for node in nodes if node.op in ("cos", "sin", "exp")))
    real = set() if options.symbols else reading.real
    if is_complex and not options.symbols and angles - real:
        reading.note("one symbol is conjugated, so all are complex, angles too")
    values = {}
    for spelling, name in names.items():
        values[spelling] = tree.symbol(
            name, "complex" if is_complex and spelling not in real else "real"
        )
        if name != plain_name(spelling):
            reading.note(f"the symbol {quoted(spelling)} is called {name} here")
    if names and all(map(_ROOT_NAME.fullmatch, names.values())):
        listed = ", ".join(sorted(names.values())[:3])
        reading.note(f"{listed}: read as free, not as a root of unity; define one with --let")
    return substituted(grid, values), is_complex


def unevaluated(name: str, reading: Reading) -> Skipped:
    return Skipped(
        f"{quoted(name)} gets its value on line {reading.unread[name]}, from code that is not "
        "evaluated; if it is a number, define it with --let"
    )


def finish(
    grid: Grid, reading: Reading, options: Options, line: int | None, label: str | None, format: str
) -> Found:
    """The matrix as it is handed back."""
    grids.check_order(*grid.shape)
    is_complex = False
    if any(entry.op != "number" for entry in grid.entries):
        grid = grids.compact(grid)
        if reading.dialect in ("table", "code", "matlab"):
            grid = _split_products(grid, reading, options.lets)
        grid = _defined(constants(grid, reading, options.lets), reading, options)
        if unread := spellings(grid) & reading.unread.keys():
            raise unevaluated(min(unread), reading)
        _check_size(grid)
        if BARRED in reading.notes and options.symbols != "complex" and _is_barred_design(grid):
            grid = bars_as_signs(grid, reading, "as in a design; --symbols complex conjugates")
        grid, is_complex = _named(_abbreviations(grid, reading), reading, options)
    notes = tuple(reading.notes)
    grid = grids.compact(grid)
    return Found(line, label, format, grid, None, None, notes, is_complex, reading.decimals)
