"""`check`: is this matrix what it says, and if not, where is the fault?

A matrix goes through five stages, each a folder here: read, measure, decide, diagnose and word.
"""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from exactframes import readers
from exactframes.arguments import flag
from exactframes.errors import InputError, refusing_depth
from exactframes.exact.budget import OutOfReach, OutOfTime, time_limit
from exactframes.files import PathLike, path_name
from exactframes.properties.decision import catalogue, kronecker, survey, verdicts
from exactframes.properties.decision.catalogue import Property
from exactframes.properties.decision.verdicts import Decision
from exactframes.properties.diagnosis.advice import diagnose
from exactframes.properties.measurement.measured import Measured, measure, written_out
from exactframes.properties.reading.given import Given
from exactframes.properties.wording import statements
from exactframes.properties.wording.results import CheckResult, word
from exactframes.readers import Found
from exactframes.result import Result

TIMEOUT = 300.0
_CELLS_DRAWN = 32**2


@dataclass(frozen=True)
class Request:
    """What is asked of each matrix. One of up to `drawn` entries gets `details["grid"]`."""

    property: str | None = None
    gram: bool = False
    symbols: str | None = None
    timeout: float = TIMEOUT
    certificate: bool | None = None
    drawn: int = _CELLS_DRAWN

    def __post_init__(self) -> None:
        if self.property is not None:
            catalogue.lookup(self.property, self.gram)
        if not isinstance(self.timeout, Real) or not self.timeout > 0:
            raise InputError("the timeout is a positive number of seconds")
        flag(self.gram, "gram")
        flag(self.certificate, "certificate")

    def wanted(self, shape: tuple[int, int]) -> Property:
        if self.property is None:
            return catalogue.usual(shape, self.gram)
        return catalogue.lookup(self.property, self.gram)


def _decided(given: Given, factors: Sequence[Measured], wanted: Property, every: bool) -> Decision:
    """A Kronecker product may be huge, so it is written out only if its factors do not decide."""
    if len(factors) == 1:
        decision = verdicts.decide(factors[0], wanted)
    else:
        by_factors = kronecker.decide(factors, wanted, every)
        decision = by_factors or verdicts.decide(written_out(given), wanted)
    return survey.surveyed(decision, every)


def _checked(name: str, given: Given, request: Request) -> CheckResult:
    """Take a matrix that has been read through the other four stages."""
    wanted = request.wanted(given.shape)
    try:
        with time_limit(request.timeout):
            factors = measure(given)
            decision = _decided(given, factors, wanted, every=request.property is None)
            remarks = diagnose(decision, given.decimals)
            result = word(decision, remarks, request.drawn, request.certificate)
    except OutOfReach as reason:
        why = (
            f"time ran out after {request.timeout:g} s" if isinstance(reason, OutOfTime) else reason
        )
        message = f"Whether it is {wanted.title} is undecided: {why}."
        result = CheckResult(name=name, verdict="undecided", message=message)
    details = {"property": wanted.name, **result.details}
    return replace(result, name=name, shape=given.shape, details=details)


def _of_found(name: str, found: Found, request: Request) -> Result:
    if found.error is not None:
        raise found.error
    about = {"line": found.line, "label": found.label, "format": found.format}
    if found.grid is None:
        details = {**about, "skipped": found.skipped}
        return Result(
            name=name, verdict="undecided", message=f"Skipped: {found.skipped}.", details=details
        )
    try:
        result = _checked(name, Given((found.grid,), found.decimals), request)
    except InputError as error:
        raise error.at(found.line) from None
    return replace(result, notes=(*found.notes, *result.notes), details={**result.details, **about})


def results_of_file(path: PathLike, request: Request, **reading: Any) -> Iterator[Result]:
    """A result for each matrix in a file. Bad input is a result too, with the verdict `error`."""
    name = os.fspath(path)
    try:
        matrices = readers.read_file(path, symbols=request.symbols, **reading)
    except InputError as error:
        yield Result(name=name, verdict="error", message=str(error))
        return
    seen: Counter[str] = Counter()
    for found in matrices:
        place = f"{name}:{found.line or found.label}" if len(matrices) > 1 else name
        seen[place] += 1
        place += f"#{seen[place]}" * (seen[place] > 1)
        try:
            yield _of_found(place, found, request)
        except InputError as error:
            yield Result(name=place, verdict="error", message=str(error))


@refusing_depth()
def check_file(
    path: PathLike,
    property: str | None = None,
    *,
    gram: bool = False,
    symbols: str | None = None,
    lets: Mapping[str, str] | None = None,
    format: str | None = None,
    timeout: float = TIMEOUT,
    certificate: bool | None = None,
) -> list[Result]:
    """`check` for every matrix in a file, such as a whole paper.

    A schematic matrix is undecided, with the reason in `details["skipped"]`. What cannot be read
    has the verdict `error`.
    """
    request = Request(property, gram, symbols, timeout, certificate)
    if not isinstance(path, str):
        path = path_name(path)
    return list(results_of_file(path, request, lets=lets, format=format))


@refusing_depth()
def check(
    matrix: Any,
    property: str | None = None,
    *,
    gram: bool = False,
    symbols: str | None = None,
    lets: Mapping[str, str] | None = None,
    format: str | None = None,
    timeout: float = TIMEOUT,
    certificate: bool | None = None,
) -> Result:
    """Decide exactly whether a matrix has a property, such as "orthogonal" or "tight-frame".

    `matrix` is a SymPy matrix or `KroneckerProduct`, a NumPy array, a list of rows, or the path of
    a file with one matrix; `lets` and `format` are for a path. With no property, the notes say all
    that the matrix is. `gram` reads it as a Gram matrix. `symbols` is "real" or "complex". A
    certificate is made for a small matrix, or always or never if `certificate` says so.

    >>> from exactframes import hadamard_array
    >>> check(hadamard_array(4), "orthogonal").scale
    A**2 + B**2 + C**2 + D**2
    """
    request = Request(property, gram, symbols, timeout, certificate)
    if isinstance(matrix, str | os.PathLike):
        matrices = readers.read_file(matrix, symbols=symbols, lets=lets, format=format)
        usable = [found for found in matrices if found.skipped is None] or matrices[:1]
        if len(usable) != 1:
            raise InputError(f"{matrix} holds {len(usable)} matrices; use check_file")
        return _of_found(os.fspath(matrix), usable[0], request)
    if format is not None or (lets is not None and (not isinstance(lets, Mapping) or lets)):
        raise InputError("lets and format are for a path; in a SymPy matrix, use subs")
    from exactframes.language.objects.values import Substitutions
    from exactframes.properties.reading.objects import from_python

    by_form = property is not None and catalogue.lookup(property, gram).name in statements.BY_FORM
    given, bridge = from_python(matrix, symbols, folds=not by_form)
    result = _checked("matrix", given, request)
    if result.counterexample:
        bridge.refuse_unstated()
        found = Substitutions.of(result.counterexample, {}, bridge.originals, bridge.spellings)
        result = replace(result, counterexample=found)
    return replace(result, _originals=bridge.originals)
