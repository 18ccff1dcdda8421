"""The properties that `check` decides, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from exactframes.errors import InputError
from exactframes.properties.decision import equations, gramians, spanning, squares
from exactframes.properties.decision.equations import Equations, Finding
from exactframes.properties.measurement.measured import Measured


@dataclass(frozen=True)
class Property:
    """`title` completes "It is not …". `finding` is called only once every equation is met."""

    name: str
    title: str
    equations: Callable[[Measured], Equations]
    finding: Callable[[Measured], Finding]
    of_frames: bool = False
    of_gram: bool = False

    def holds(self, matrix: Measured) -> bool:
        """True only if it is shown to."""
        return equations.all_hold(self.equations(matrix))


_OF_SQUARES = (
    ("orthogonal", "orthogonal", equations.orthogonal, squares.name_orthogonal),
    ("unitary", "unitary", squares.unitary, squares.name_unitary),
    ("hadamard", "a Hadamard matrix", squares.hadamard, squares.name_hadamard),
    (
        "complex-hadamard",
        "a complex Hadamard matrix",
        squares.complex_hadamard,
        squares.name_complex_hadamard,
    ),
    ("weighing", "a weighing matrix", squares.weighing, squares.name_weighing),
    ("conference", "a conference matrix", squares.conference, squares.name_conference),
    ("hadamard-array", "a Hadamard array", squares.hadamard_array, squares.name_hadamard_array),
    (
        "orthogonal-design",
        "an orthogonal design",
        squares.orthogonal_design,
        squares.name_orthogonal_design,
    ),
)


def _of_frames(gram: bool) -> dict[str, Property]:
    source, lead = (gramians, "the Gram matrix of ") if gram else (spanning, "")
    rows = (
        ("frame", "a frame", source.frame, source.name_frame),
        ("tight-frame", "a tight frame", source.tight_frame, source.name_frame),
        ("parseval", "a Parseval frame", source.parseval, source.name_frame),
        ("equiangular", "an equiangular frame", source.equiangular, source.name_equiangular),
    )
    return {name: Property(name, lead + title, a, b, True, gram) for name, title, a, b in rows}


PROPERTIES = {row[0]: Property(*row) for row in _OF_SQUARES} | _of_frames(gram=False)
GRAM_PROPERTIES = _of_frames(gram=True)


def lookup(name: str, gram: bool) -> Property:
    known = GRAM_PROPERTIES if gram else PROPERTIES
    found = known.get(str(name).lower().replace("_", "-"))
    if found is None:
        what = "a property of a Gram matrix" if gram else "a property"
        raise InputError(f"{str(name)[:40]!r} is not {what}; there are {', '.join(known)}")
    return found


def usual(shape: tuple[int, int], gram: bool) -> Property:
    """What gives the verdict when no property is named."""
    return lookup("tight-frame" if gram or shape[0] < shape[1] else "orthogonal", gram)
