"""What more can be said of a refuted matrix: its typo, its rounding, and when it would hold.

Each remark is checked exactly. None changes the verdict, and one that is out of reach is left out.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from exactframes.errors import LimitError
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.properties.decision import solutions
from exactframes.properties.decision.catalogue import PROPERTIES, Property
from exactframes.properties.decision.equations import all_hold, equal_lengths
from exactframes.properties.diagnosis import rounding, typos
from exactframes.properties.diagnosis.typos import Changes
from exactframes.properties.display import as_typed, exact_text, shorten, show, tidy
from exactframes.properties.measurement.gram import Pair
from exactframes.properties.measurement.measured import Measured

_SECONDS = 20
_MOST_REPAIRS = 4
_MOST_EQUATIONS = 200
_MOST_TERMS = 500
_MOST_ROWS_COMPARED = 256
_MOST_EQUATIONS_SHOWN = 4
_ANY_SCALE = ("orthogonal", "tight-frame")
_SCALABLE = ("hadamard", "complex-hadamard", "weighing", "conference")


@dataclass
class Advice:
    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    marks: list[Pair] = field(default_factory=list)


def quietly(step: Callable[[], None]) -> None:
    """Run a step that the verdict does not need."""
    out_of_reach = suppress(OutOfReach, LimitError, Undefined, OverflowError)
    with out_of_reach, time_limit(_SECONDS), np.errstate(all="ignore"):
        step()


def advise(matrix: Measured, wanted: Property, decimals: int | None) -> Advice:
    advice = Advice()
    if decimals and not matrix.is_constant:
        if decimals > 2:
            advice.notes.append(
                "Its decimals look rounded, and are read exactly: 0.7071 is not 1/sqrt(2)."
            )
        decimals = None
    if decimals:
        quietly(lambda: _rounding(advice, matrix, wanted, decimals))
    if not advice.details.get("rounded"):
        quietly(lambda: _near_misses(advice, matrix, wanted))
        quietly(lambda: _repair(advice, matrix, wanted, decimals))
    elif decimals and decimals <= 2:  # so few places may just as well be exact, with a typo
        quietly(lambda: _repair(advice, matrix, wanted, None))
    if not matrix.is_constant:
        quietly(lambda: _values(advice, matrix, wanted))
        quietly(lambda: _complex_values(advice, matrix, wanted))
        quietly(lambda: _real_angles(advice, matrix, wanted))
    return advice


def _rounding(advice: Advice, matrix: Measured, wanted: Property, decimals: int) -> None:
    near = rounding.nearness(matrix, wanted)
    if near is not None and rounding.looks_rounded(near, matrix, decimals):
        advice.details |= {"rounded": True, "distance_bound": f"{near.bound:.1e}"}
        advice.notes.append(
            f"The entries look rounded, and decimals are read exactly. {near.text} "
            "That is a rigorous bound, and no proof of the property."
        )


def scaled_design(matrix: Measured, wanted: Property) -> str | None:
    """ "1/2 times a Hadamard matrix of order 4", if it is such a multiple."""
    if not matrix.is_square or not matrix.is_constant:
        return None
    first = next((x for x in matrix.values if not decide.is_zero(x)), None)
    if first is None:
        return None
    size = first * functions.conjugate(first)
    squares = (x * functions.conjugate(x) for x in matrix.values)
    if decide.is_zero(size - 1) or not all(decide.is_zero(x * (x - size)) for x in squares):
        return None
    factor = functions.sqrt(tidy(size), nonnegative=True)
    values = [functions.divide(value, factor) for value in matrix.values]
    plain = Measured(matrix.grid, values, matrix.domain)
    return f"{show(factor)} times {wanted.finding(plain).title}" if wanted.holds(plain) else None


def _near_misses(advice: Advice, matrix: Measured, wanted: Property) -> None:
    rows, columns = matrix.shape
    orthogonal = PROPERTIES["orthogonal"]
    if wanted.name in _SCALABLE and (multiple := scaled_design(matrix, wanted)):
        advice.notes.append(f"It is {multiple}.")
    elif not wanted.of_frames and rows < columns and orthogonal.holds(matrix.transposed):
        advice.notes.append("Its rows are orthogonal and equally long: it is a tight frame.")
    elif not wanted.of_frames and rows > columns and orthogonal.holds(matrix):
        advice.notes.append("Its columns are orthogonal and equally long: M'*M = k*I.")
    elif wanted.name == "conference" and matrix.is_constant:
        weighing = PROPERTIES["weighing"]
        if weighing.holds(matrix):
            advice.notes.append(f"It is {weighing.finding(matrix).title}.")
    if matrix.is_square and not advice.notes and wanted.name in ("orthogonal", "unitary"):
        for side in (matrix, matrix.transposed) if rows <= _MOST_ROWS_COMPARED else ():
            angles = (side.gram[pair] for pair in side.gram.off_diagonal())
            if all(map(decide.vanishes, angles)) and not all_hold(equal_lengths(side)):
                advice.notes.append(f"Its {side.noun}s are orthogonal, but differ in length.")
                break


def _change(matrix: Measured, place: Pair, new: Expr) -> dict[str, Any]:
    old = matrix.grid.entries[matrix.grid.index[place]]
    return {"row": place[0] + 1, "column": place[1] + 1, "from": as_typed(old), "to": as_typed(new)}


def _in_words(change: dict[str, Any]) -> str:
    old, new = shorten(change["from"]), shorten(change["to"])
    return f"row {change['row']}, column {change['column']} from {old} to {new}"


def _proposals(matrix: Measured, wanted: Property, slack: float) -> Iterator[Iterator[Changes]]:
    if wanted.of_gram:
        yield _mirrored(matrix)
        return
    side = wanted.side(matrix)
    if side.shape[0] >= side.shape[1] and wanted.name != "frame":
        for group in typos.proposals(side, slack):
            yield ({(c, r) if side.turned else (r, c): x for (r, c), x in g.items()} for g in group)


def _mirrored(gram: Measured) -> Iterator[Changes]:
    """A typo in a Gram matrix breaks its symmetry, and the mirror image has the right value."""
    if gram.is_square:
        index, places = gram.grid.index, {x: k for k, x in enumerate(gram.values)}
        own = np.array([places[x] for x in gram.values])
        mirror = np.array([places.get(functions.conjugate(x), -1) for x in gram.values])
        for r, c in np.argwhere(own[index] != mirror[index.T])[:_MOST_REPAIRS].tolist():
            entry = gram.grid.entries[index[c, r]]
            yield {(r, c): entry if functions.is_real(gram[c, r]) else tree.call("conj", entry)}


def _repair(advice: Advice, matrix: Measured, wanted: Property, decimals: int | None) -> None:
    def exact(changes: Changes) -> bool:
        return wanted.holds(matrix.edited(changes))

    def nearly(changes: Changes) -> bool:
        near = rounding.nearness(matrix.edited(changes), wanted)
        return near is not None and rounding.looks_rounded(near, matrix, decimals or 0)

    attempts = [(exact, 0.0, f"makes it {wanted.title}")]
    if decimals and decimals > 1:
        outcome = f"leaves it as near to being {wanted.title} as rounding explains"
        attempts.append((nearly, rounding.slack(matrix, decimals), outcome))
    for works, slack, outcome in attempts:
        for group in _proposals(matrix, wanted, slack):
            found = _best(matrix, filter(works, islice(group, 4 * _MOST_REPAIRS)))
            if found:
                _tell(advice, matrix, found, outcome)
                advice.details["repair_is_exact"] = works is exact
                return


def _best(matrix: Measured, working: Iterator[Changes]) -> list[Changes]:
    """The first repair, and any others of one entry, each at its own place."""
    found: dict[tuple[Pair, ...], Changes] = {}
    for changes in working:
        found.setdefault(tuple(changes), changes)
        if len(changes) > 1 or len(found) == _MOST_REPAIRS:
            break
    return list(found.values())


def _tell(advice: Advice, matrix: Measured, found: list[Changes], outcome: str) -> None:
    first, *others = ([_change(matrix, p, c[p]) for p in sorted(c)] for c in found)
    note = f"Changing {' and '.join(map(_in_words, first))} {outcome}."
    if others:
        note += f" So does changing {', or '.join(_in_words(other[0]) for other in others)}."
    advice.notes.append(note)
    advice.details |= {"repair": first, "other_repairs": others}
    advice.marks += found[0]


def _equations(matrix: Measured, wanted: Property) -> tuple[list[Scalar], bool]:
    """What must be zero, and whether that is all. Nothing, if it is hopeless or huge."""
    residuals, count = [], 0
    for equation in islice(wanted.equations(matrix), _MOST_EQUATIONS + 1):
        count += 1
        if not decide.vanishes(equation.residual):
            if equation.residual.is_constant or len(equation.residual.terms) > _MOST_TERMS:
                return [], False
            residuals.append(equation.residual)
    return solutions.distinct_equations(residuals), count <= _MOST_EQUATIONS


def _solved(matrix: Measured, wanted: Property, equations: list[Scalar]) -> dict[str, Any] | None:
    if len(matrix.domain.symbols) != 1 or not equations:
        return None
    with suppress(OutOfReach):
        found = solutions.solve(matrix, equations, wanted.holds)
        if found is not None and (found.values or found.complete):
            return {
                "symbol": matrix.domain.symbols[0].name,
                "values": [*map(exact_text, found.values)],
                "complete": found.complete,
                "period": found.period and exact_text(found.period),
            }
    return None


def _holds_for(solved: dict[str, Any], kind: str) -> str:
    name, values = solved["symbol"], solved["values"]
    if not values:
        return f"holds for no {kind} {name}"
    text = f"{name} = {values[0]}" if len(values) == 1 else f"{name} in {{{', '.join(values)}}}"
    text += f", up to multiples of {solved['period']}" if solved["period"] else ""
    return f"holds {'exactly ' * solved['complete']}for {text}"


def _values(advice: Advice, matrix: Measured, wanted: Property) -> None:
    equations, all_there = _equations(matrix, wanted)
    if solved := _solved(matrix, wanted, equations):
        advice.details["holds_for"] = solved
        advice.notes.append(f"It {_holds_for(solved, matrix.domain.symbols[0].kind)}.")
    elif equations and _formal(wanted):
        texts = [f"{exact_text(x)} = 0" for x in equations[:_MOST_EQUATIONS_SHOWN]]
        exactly = all_there and len(equations) == len(texts)
        advice.details["holds_where"] = {"equations": texts, "complete": exactly}
        if "repair" not in advice.details or len(equations) == 1:
            lead = "It holds exactly" if exactly else "It can hold only"
            tail = ", unless every entry is zero" * (exactly and wanted.name in _ANY_SCALE)
            advice.notes.append(f"{lead} where {' and '.join(map(shorten, texts))}{tail}.")
    _where_real(advice, matrix, wanted)


def _formal(wanted: Property) -> bool:
    """Whether the property is no more than its equations, for a matrix that is not zero."""
    needs_more = ("equiangular", "frame", "hadamard-array", "orthogonal-design")
    return not wanted.of_gram and wanted.name not in needs_more


def _where_real(advice: Advice, matrix: Measured, wanted: Property) -> None:
    """A root such as sqrt(1 - p) is not real for every p. Where it is, MᴴM is MᵀM."""
    roots = {a for x in matrix.values for a in x.atoms if a.kind == "power" and not a.real}
    if not roots or wanted.name not in ("orthogonal", "unitary", "tight-frame", "parseval"):
        return
    side = wanted.side(matrix).dense()
    rows = (side.transpose() @ side).rows
    k = Scalar.of(1) if wanted.name in ("unitary", "parseval") else rows[0][0]
    gaps = (x - k * int(r == c) for r, row in enumerate(rows) for c, x in enumerate(row))
    if (
        (matrix.is_square or wanted.name != "unitary")
        and not decide.vanishes(k)
        and all(map(decide.vanishes, gaps))
    ):
        advice.notes.append(
            f"It holds, with scale {show(k)}, wherever the entries are real and not all zero."
        )


def _real_angles(advice: Advice, matrix: Measured, wanted: Property) -> None:
    """An angle is seldom meant to be complex, though another symbol is conjugated."""
    swaps = {x: tree.symbol(x.name, "real") for x in matrix.domain.angles if x.kind == "complex"}
    if swaps and wanted.holds(Measured.of(matrix.grid.map(lambda x: tree.substitute(x, swaps)))):
        names = ", ".join(sorted(angle.name for angle in swaps))
        advice.notes.append(f"It holds for all real {names}, with the other symbols complex.")


def _complex_values(advice: Advice, matrix: Measured, wanted: Property) -> None:
    """A symbol such as ω is seldom meant to be real, though nothing conjugates it."""
    domain = matrix.domain
    if domain.angles or not _formal(wanted):
        return
    names = ", ".join(symbol.name for symbol in domain.symbols)
    if any(wanted.holds(instance) for instance in solutions.on_unit_circle(matrix)):
        advice.details["holds_on_unit_circle"] = True
        advice.notes.append(f"It holds for all complex {names} of modulus 1.")
    elif len(domain.symbols) == 1 and domain.symbols[0].kind == "real":
        swap = {domain.symbols[0]: tree.symbol(names, "complex")}
        wider = Measured.of(matrix.grid.map(lambda entry: tree.substitute(entry, swap)))
        solved = _solved(wider, wanted, _equations(wider, wanted)[0])
        own = advice.details.get("holds_for", {}).get("values", [])
        if solved and not set(solved["values"]) <= set(own):
            advice.details["holds_for_complex"] = solved
            advice.notes.append(
                f"Over the complex numbers it {_holds_for(solved, 'complex')}; "
                f"--let {names}=VALUE gives {names} a value."
            )
