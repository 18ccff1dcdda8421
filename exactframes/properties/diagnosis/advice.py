"""What more can be said of a matrix: its typo, its rounding, and when the property would hold.

Each remark is checked exactly. None changes the verdict, and one that is out of reach is left out.
To check one, this stage goes back to measure and decide a changed matrix: repaired, rounded to
whole numbers, or with other values for its symbols.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, cast

import numpy as np

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import IMAGINARY_UNIT, Scalar, Undefined
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.properties.decision import solutions
from exactframes.properties.decision.catalogue import Property
from exactframes.properties.decision.equations import Fault, Finding, Unmet, unmet
from exactframes.properties.decision.verdicts import Decision
from exactframes.properties.diagnosis import rounding, typos
from exactframes.properties.diagnosis.typos import Changes
from exactframes.properties.display import as_typed, decimal, exact_text, shorten, show
from exactframes.properties.measurement.gram import Pair
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.optional import if_in_reach

_MOST_REPAIRS = 4
_MOST_ROWS_COMPARED = 256
_MOST_EQUATIONS_SHOWN = 4
_ANY_SCALE = ("orthogonal", "tight-frame")


@dataclass(frozen=True)
class Remark:
    """A sentence, the same as JSON `details`, and the entries that it `marks`, counted from 0."""

    note: str | None
    details: Mapping[str, Any] = field(default_factory=dict)
    marks: Sequence[Pair] = ()


def diagnose(decision: Decision, decimals: int | None) -> tuple[Remark, ...]:
    """`decimals` is the most decimal places in an entry, if any is written as a decimal."""
    matrix, outcome = decision.matrix, decision.outcome
    if isinstance(outcome, Finding):
        return tuple(_rounded_scale(outcome.scale, decimals))
    if decision.factor is not None:
        _, own = decision.factor
        return Remark(cast(Fault, own.outcome).message), *diagnose(own, None)
    if matrix is None:
        return ()
    if matrix.is_constant:
        return tuple(_of_numbers(decision, matrix, decimals))
    return tuple(_of_symbols(decision, matrix, decimals))


def _in_reach(remarks: Iterator[Remark]) -> list[Remark]:
    """As many of the remarks as can be found."""
    found: list[Remark] = []
    with if_in_reach():
        found.extend(remarks)
    return found


def _of_numbers(decision: Decision, matrix: Measured, decimals: int | None) -> list[Remark]:
    wanted = decision.wanted
    if not decimals or not (rounded := _in_reach(_rounding(matrix, wanted, decimals))):
        near = _in_reach(_near_miss(decision, matrix))
        return near + _in_reach(_repair(matrix, wanted, decimals))
    if decimals <= 2:  # so few places may just as well be exact, with a typo
        return rounded + _in_reach(_repair(matrix, wanted, None))
    return rounded


def _of_symbols(decision: Decision, matrix: Measured, decimals: int | None) -> list[Remark]:
    wanted = decision.wanted
    if decimals and decimals > 2:
        note = "Its decimals look rounded, and are read exactly: 0.7071 is not 1/sqrt(2)."
        remarks = [Remark(note), Remark(decision.near_miss)]
    else:
        remarks = _in_reach(_near_miss(decision, matrix))
    repair = _in_reach(_repair(matrix, wanted, None))
    values = _in_reach(_values(matrix, wanted, decision.unmet, bool(repair)))
    known = [x for found in values for x in found.details.get("holds_for", {}).get("values", [])]
    remarks += repair + values + _in_reach(_complex_values(matrix, wanted, known))
    return remarks + _in_reach(_real_angles(matrix, wanted))


def _rounded_scale(scale: Scalar | None, decimals: int | None) -> Iterator[Remark]:
    """With 0.7071 for 1/√2, a matrix can be exactly orthogonal, with a scale just short of 1."""
    if scale is None or (k := scale.rational) is None or not decimals or decimals <= 2:
        return
    if round(k) > 0 and 0 < abs(k - round(k)) < k / 200:
        yield Remark(
            "The entries look rounded. This verdict is about the decimals as written, whose "
            f"scale is about {decimal(scale)}, and not about what they stand for."
        )


def _rounding(matrix: Measured, wanted: Property, decimals: int) -> Iterator[Remark]:
    near = rounding.nearness(matrix, wanted)
    if near is not None and rounding.looks_rounded(near, matrix, decimals):
        yield Remark(
            f"The entries look rounded, and decimals are read exactly. {near.text} "
            "That is a rigorous bound, and no proof of the property.",
            {"rounded": True, "distance_bound": f"{near.bound:.1e}"},
        )


def _near_miss(decision: Decision, matrix: Measured) -> Iterator[Remark]:
    """A weaker property that holds, or else that only the lengths are wrong."""
    if decision.near_miss:
        yield Remark(decision.near_miss)
    elif matrix.is_square and decision.wanted.name in ("orthogonal", "unitary"):
        for side in (matrix, matrix.transposed) if matrix.shape[0] <= _MOST_ROWS_COMPARED else ():
            gram = side.gram
            if all(decide.vanishes(gram[pair]) for pair in gram.off_diagonal()):
                usual, *others = (gram[j, j] for j in gram.norms())
                if not all(decide.vanishes(length - usual) for length in others):
                    yield Remark(f"Its {side.noun}s are orthogonal, but differ in length.")
                    return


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
    side = matrix.side(wanted.of_frames)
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


def _repair(matrix: Measured, wanted: Property, decimals: int | None) -> Iterator[Remark]:
    """Each proposed repair is made, and the repaired matrix is decided afresh."""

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
                yield _changes(matrix, found, outcome, works is exact)
                return


def _best(matrix: Measured, working: Iterator[Changes]) -> list[Changes]:
    """The first repair, and any others of one entry, each at its own place."""
    found: dict[tuple[Pair, ...], Changes] = {}
    for changes in working:
        found.setdefault(tuple(changes), changes)
        if len(changes) > 1 or len(found) == _MOST_REPAIRS:
            break
    return list(found.values())


def _changes(matrix: Measured, found: list[Changes], outcome: str, exact: bool) -> Remark:
    first, *others = ([_change(matrix, p, c[p]) for p in sorted(c)] for c in found)
    note = f"Changing {' and '.join(map(_in_words, first))} {outcome}."
    if others:
        note += f" So does changing {', or '.join(_in_words(other[0]) for other in others)}."
    details = {"repair": first, "other_repairs": others, "repair_is_exact": exact}
    return Remark(note, details, tuple(found[0]))


def _solved(
    matrix: Measured, wanted: Property, equations: Sequence[Scalar]
) -> dict[str, Any] | None:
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


def _values(
    matrix: Measured, wanted: Property, left: Unmet | None, repaired: bool
) -> Iterator[Remark]:
    """The values of the symbols for which the property holds, or else their equations."""
    if left is None:
        return
    if solved := _solved(matrix, wanted, left.residuals):
        note = f"It {_holds_for(solved, matrix.domain.symbols[0].kind)}."
        yield Remark(note, {"holds_for": solved})
    elif left.residuals and _only_equations(wanted):
        texts = [f"{exact_text(x)} = 0" for x in left.residuals[:_MOST_EQUATIONS_SHOWN]]
        exactly = left.complete and len(left.residuals) == len(texts)
        lead = "It holds exactly" if exactly else "It can hold only"
        tail = ", unless every entry is zero" * (exactly and wanted.name in _ANY_SCALE)
        note = f"{lead} where {' and '.join(map(shorten, texts))}{tail}."
        details = {"holds_where": {"equations": texts, "complete": exactly}}
        # Beside a repair, several equations would only distract.
        yield Remark(None if repaired and len(texts) > 1 else note, details)
    yield from _where_real(matrix, wanted)


def _only_equations(wanted: Property) -> bool:
    """Whether the property is no more than its equations, for a matrix that is not zero."""
    needs_more = ("equiangular", "frame", "hadamard-array", "orthogonal-design")
    return not wanted.of_gram and wanted.name not in needs_more


def _where_real(matrix: Measured, wanted: Property) -> Iterator[Remark]:
    """A root such as sqrt(1 - p) is not real for every p. Where it is, MᴴM is MᵀM."""
    roots = {a for x in matrix.values for a in x.atoms if a.kind == "power" and not a.real}
    if not roots or wanted.name not in ("orthogonal", "unitary", "tight-frame", "parseval"):
        return
    side = matrix.side(wanted.of_frames).dense()
    rows = (side.transpose() @ side).rows
    k = Scalar.of(1) if wanted.name in ("unitary", "parseval") else rows[0][0]
    gaps = (x - k * int(r == c) for r, row in enumerate(rows) for c, x in enumerate(row))
    if (
        (matrix.is_square or wanted.name != "unitary")
        and not decide.vanishes(k)
        and all(map(decide.vanishes, gaps))
    ):
        yield Remark(
            f"It holds, with scale {show(k)}, wherever the entries are real and not all zero."
        )


def _real_angles(matrix: Measured, wanted: Property) -> Iterator[Remark]:
    """One conjugated symbol makes them all complex, but an angle was probably meant to be real."""
    swaps = {x: tree.symbol(x.name, "real") for x in matrix.domain.angles if x.kind == "complex"}
    if swaps and wanted.holds(_substituted(matrix, swaps)):
        names = ", ".join(sorted(angle.name for angle in swaps))
        yield Remark(f"It holds for all real {names}, with the other symbols complex.")


def _complex_values(matrix: Measured, wanted: Property, known: list[str]) -> Iterator[Remark]:
    """Symbols are real if none is conjugated, but one such as ω was probably meant as complex."""
    domain = matrix.domain
    if domain.angles or not _only_equations(wanted):
        return
    names = ", ".join(symbol.name for symbol in domain.symbols)
    if _holds_on_unit_circle(matrix, wanted):
        note = f"It holds for all complex {names} of modulus 1."
        yield Remark(note, {"holds_on_unit_circle": True})
    elif len(domain.symbols) == 1 and domain.symbols[0].kind == "real":
        wider = _substituted(matrix, {domain.symbols[0]: tree.symbol(names, "complex")})
        solved = _solved(wider, wanted, unmet(wanted.equations(wider)).residuals)
        if solved and not set(solved["values"]) <= set(known):
            yield Remark(
                f"Over the complex numbers it {_holds_for(solved, 'complex')}; "
                f"--let {names}=VALUE gives {names} a value.",
                {"holds_for_complex": solved},
            )


def _substituted(matrix: Measured, swaps: dict[Expr, Expr]) -> Measured:
    return Measured.of(matrix.grid.map(lambda entry: tree.substitute(entry, swaps)))


def _holds_on_unit_circle(matrix: Measured, wanted: Property) -> bool:
    """With each symbol as exp(i·t), for a real t of its own."""
    names = (symbol.name for symbol in matrix.domain.symbols)
    point = {name: functions.exp(IMAGINARY_UNIT * Scalar.symbol(name)) for name in names}
    try:
        on_circle = matrix.at(point)
    except Undefined:
        return False
    return wanted.holds(on_circle)
