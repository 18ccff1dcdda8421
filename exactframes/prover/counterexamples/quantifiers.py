"""Quantifiers at exact values. One answer needs a witness, and the other a proof."""

from collections.abc import Iterator
from functools import partial
from math import ceil, floor
from random import Random

from exactframes.errors import LimitError
from exactframes.exact import functions, spectra
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.matrices import Matrix
from exactframes.exact.polynomials import has_closed_form
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.language import tree
from exactframes.language.evaluate import Evaluator
from exactframes.language.evaluation.scopes import range_of
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.constraints import Translation, Truth
from exactframes.prover.counterexamples.families import Families
from exactframes.prover.counterexamples.outcomes import dead_ends
from exactframes.prover.counterexamples.solutions import Piece, pieces

_DRAWS = 12
_LONGEST_RANGE = 1000


def has_value(evaluator: Evaluator, variable: Expr, body: Expr, wanted: bool, truth: Truth) -> bool:
    """Whether at some value the body exists and has the wanted truth. Else raises OutOfReach."""
    tried: dict[tuple[Scalar, ...], bool | None] = {}

    def is_witness(point: Matrix) -> bool | None:
        key = tuple(point.entries)
        if key not in tried:
            tried[key] = None
            with dead_ends():
                try:
                    fits = variable.kind == "complex" or all(map(functions.is_real, key))
                    tried[key] = fits and truth(evaluator.given(variable, point), body) == wanted
                except Undefined:
                    tried[key] = False
        return tried[key]

    if (indices := finite_range(evaluator, variable, body, wanted)) is not None:
        if any(is_witness(Matrix([[k]])) for k in indices):
            return True
        if None not in tried.values():
            return False
    guesses = _guesses(evaluator, variable, body)
    if any(is_witness(point) for _, point in zip(range(2), guesses, strict=False)):
        return True
    is_complete, probes = True, []
    has_order = any(map(_is_order, tree.walk([body])))
    for value in _constants(evaluator, body) if has_order else ():
        with dead_ends():
            probes += spectra.eigenvectors(value) if value.shape[0] == value.shape[1] > 1 else []
    for point, is_isolated in _pieces(
        evaluator, variable, body, wanted, Translation(truth, probes, False)
    ):
        verdict = None if point is None else is_witness(point)
        if verdict:
            return True
        is_complete = is_complete and is_isolated and verdict is False
    if is_complete:
        return False
    solved = _pieces(evaluator, variable, body, wanted, Translation(truth, (), True))
    if has_order and any(point and is_witness(point) for point, _ in solved):
        return True
    if any(map(is_witness, guesses)):
        return True
    raise OutOfReach(f"a quantifier over {variable.name} is not decided")


def finite_range(evaluator: Evaluator, variable: Expr, body: Expr, is_some: bool) -> range | None:
    if (found := range_of(variable, body, is_some)) is None:
        return None
    first, last = (evaluator(end)[0, 0].rational for end in found[:2])
    if first is None or last is None or last - first > _LONGEST_RANGE:
        return None
    return range(ceil(first), floor(last) + 1)


def _is_order(node: Expr) -> bool:
    return node.op in ("psd", "pd", "<", "<=", ">", ">=") and not node.args[0].is_scalar


def _constants(evaluator: Evaluator, body: Expr) -> list[Matrix]:
    """The values of the parts that have one already."""
    found = (evaluator.known.get(node) for node in tree.walk([body]))
    return [value for value in found if value is not None]


def _pieces(
    evaluator: Evaluator, variable: Expr, body: Expr, wanted: bool, translation: Translation
) -> Iterator[Piece]:
    try:
        unknown = translation.unknown(evaluator, variable)
    except OutOfReach:
        yield Piece(None, False)
        return
    for case in translation.cases(evaluator.given(variable, unknown), body, wanted):
        try:
            yield from pieces(case, unknown)
        except OutOfTime:
            raise
        except (OutOfReach, Undefined, LimitError):
            yield Piece(None, False)


def _guesses(evaluator: Evaluator, variable: Expr, body: Expr) -> Iterator[Matrix]:
    """Plain values, those made from what the body mentions, and some at random."""
    shape = evaluator.shape(variable)
    for unit in (1, 0, -1):
        yield Matrix([[unit * (r == c) for c in range(shape[1])] for r in range(shape[0])])
    for value in _constants(evaluator, body):
        for make in (partial(_itself, shape), partial(_spectral, shape)):
            with dead_ends():
                yield from (x for x in make(value) if x.shape == shape)
    families = Families(Random(0))
    for turn in range(_DRAWS):
        families.is_complex = variable.kind == "complex" and turn % 2 == 0
        yield families.matrix(shape, [], 0.5)
    if shape == (1, 1):
        yield from (Matrix([[10**k]]) ** side for k in (1, 3, 9) for side in (1, -1))


def _itself(shape: tuple[int, int], value: Matrix) -> Iterator[Matrix]:
    if value.shape in (shape, shape[::-1]):
        yield from (value, value.adjoint(), value.pinv())
    if shape == (value.shape[1], 1):
        yield from spectra.kernel(value)


def _spectral(shape: tuple[int, int], value: Matrix) -> Iterator[Matrix]:
    order = value.shape[0]
    if value.shape != (order, order) or shape not in ((1, 1), (order, 1), value.shape):
        return
    is_easy = all(map(has_closed_form, spectra.eigenvalues(value)))
    if shape == value.shape and is_easy and spectra.is_psd(value):
        yield spectra.sqrtm(value)
    if shape == (1, 1):
        yield from (Matrix([[x]]) for x in spectra.eigenvalues(value))
    elif vectors := spectra.eigenvectors(value):
        yield from vectors
        yield Matrix.block([vectors])
        yield Matrix.block([[v.scaled(functions.reciprocal(v.norm())) for v in vectors]])
