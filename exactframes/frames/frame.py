"""A finite frame: vectors x₁, …, x_N that span a space of dimension d."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy

from exactframes import limits
from exactframes.arguments import about, explicit_rows, refusal, whole
from exactframes.constructions.matrices import as_matrix
from exactframes.errors import InputError
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import ZERO, Scalar, Undefined
from exactframes.frames import algebra
from exactframes.language.objects.bridge import without_floats
from exactframes.language.objects.statements import check_symbols
from exactframes.language.objects.values import to_sympy
from exactframes.properties.decision import equations, spanning
from exactframes.properties.decision.catalogue import PROPERTIES
from exactframes.properties.display import tidy
from exactframes.properties.measurement import eigenvalues
from exactframes.properties.measurement.gram import squared_modulus
from exactframes.properties.measurement.measured import Measured, measure
from exactframes.properties.measurement.points import Domain
from exactframes.properties.reading.objects import from_python


def welch_bound(count: int, dimension: int) -> Any:
    """The least coherence that N = `count` vectors can have: √((N − d)/(d(N − 1))).

    >>> welch_bound(6, 3)
    sqrt(5)/5
    """
    count, dimension = whole(count, "the count"), whole(dimension, "the dimension")
    if min(count, dimension) < 1:
        raise InputError("the count and the dimension are positive whole numbers")
    return sympy.sqrt(sympy.Rational(spanning.squared_welch_bound(count, dimension)))


def _listed(vectors: Any) -> Any:
    if not isinstance(vectors, list | tuple):
        return vectors
    return [v.flat() if isinstance(v, sympy.MatrixBase) else v for v in vectors]


class Frame:
    """The frame of these vectors: a list of them, or the rows of a matrix. They must span.

    Entries are numbers or SymPy expressions. ⟨u, v⟩ is linear in u. As in `check`, symbols are real
    unless one is conjugated or `symbols="complex"`; what is said of a frame with symbols holds
    where its vectors span. A question that exact arithmetic cannot settle raises `OutOfReach`.

    >>> frame = Frame([[1, 0], [0, 1], [1, 1]])
    >>> frame.bounds
    (1, 3)
    >>> frame.canonical_dual().synthesise(frame.analyse([5, 7])).T
    Matrix([[5, 7]])
    """

    def __init__(self, vectors: Any, *, symbols: str | None = None) -> None:
        check_symbols(symbols)
        if isinstance(vectors, type) or not getattr(vectors, "shape", None):
            vectors = explicit_rows(vectors, "the vectors")
        with about("the vectors"):
            given, bridge = from_python(_listed(vectors), symbols)
            if len(given.factors) != 1:
                raise InputError("a frame needs its vectors written out, not as Kronecker factors")
            (self._rows,) = measure(given)
        bridge.refuse_unstated()
        self._originals, self._symbols = bridge.originals, bridge.plain
        self._check_span()

    @classmethod
    def from_columns(cls, matrix: Any, *, symbols: str | None = None) -> "Frame":
        """The frame whose synthesis operator is this matrix."""
        return cls(as_matrix(matrix).T, symbols=symbols)

    def _check_span(self) -> None:
        if len(self) < self.dimension:
            raise InputError(
                f"{len(self)} vectors cannot span {self.dimension} dimensions; "
                "if they are the columns, use Frame.from_columns"
            )
        domain, best = self._rows.domain, 0
        for point in filter(
            domain.meets_premises, (domain.generic_point(), *domain.small_points(20))
        ):
            with suppress(Undefined):
                best = max(best, spanning.rank(self._rows.at(point).dense()))
            if best == self.dimension or not point:
                break
        if best < self.dimension:
            tried = " at every point tried" if domain.symbols else ""
            raise InputError(f"the vectors span {best} of {self.dimension} dimensions{tried}")

    def __len__(self) -> int:
        return self._rows.shape[0]

    @property
    def dimension(self) -> int:
        return self._rows.shape[1]

    def __repr__(self) -> str:
        return f"Frame({len(self)} vectors in dimension {self.dimension})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frame):
            return NotImplemented
        if self._rows.shape != other._rows.shape:
            return False
        own, theirs, joint = self._beside(other)
        return _is_zero(own - theirs, joint)

    def __hash__(self) -> int:
        return hash(self._rows.shape)

    def __getstate__(self) -> dict[str, Any]:
        """A `Scalar` is valid only in its own process, so keep the expressions that give them."""
        state = {k: v for k, v in vars(self).items() if k not in ("_analysis", "_operator")}
        domain = self._rows.domain
        return state | {"_rows": (self._rows.grid, domain.nodes, domain.premises)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        grid, *domain = state["_rows"]
        vars(self).update(state, _rows=replace(Measured.of(grid), domain=Domain(*domain)))

    @cached_property
    def _analysis(self) -> Matrix:
        return self._rows.dense().conjugate()

    @cached_property
    def _operator(self) -> Matrix:
        return self._analysis.adjoint() @ self._analysis

    def _out(self, matrix: Matrix) -> Any:
        return algebra.matrix_out(matrix, self._originals)

    def _with_analysis(self, analysis: Matrix) -> "Frame":
        """A frame in the same symbols, whose vectors are known to span."""
        rows = [[tidy(x) for x in row] for row in analysis.conjugate().rows]
        frame = Frame.__new__(Frame)
        frame._rows = Measured.of_scalars(rows, self._rows.domain)
        frame._originals, frame._symbols = self._originals, self._symbols
        return frame

    def _entries(self, conjugated: bool) -> Any:
        """The vectors as rows, in the form in which they were given."""
        entries = [
            algebra.scalar_out(functions.conjugate(value), self._originals)
            if conjugated and not functions.is_real(value)
            else to_sympy(entry, self._originals)
            for entry, value in zip(self._rows.grid.entries, self._rows.values, strict=True)
        ]
        return sympy.Matrix([[entries[k] for k in row] for row in self._rows.grid.index.tolist()])

    @property
    def vectors(self) -> list[Any]:
        """Each as a column matrix."""
        synthesis = self.synthesis_operator
        return [synthesis[:, n] for n in range(len(self))]

    @property
    def analysis_operator(self) -> Any:
        """Θ, N × d, with (Θv)ₙ = ⟨v, xₙ⟩: its rows are the conjugates of the vectors."""
        return self._entries(conjugated=True)

    @property
    def synthesis_operator(self) -> Any:
        """Θᴴ, d × N: its columns are the vectors."""
        return self._entries(conjugated=False).T

    @property
    def frame_operator(self) -> Any:
        """S = ΘᴴΘ, with Sv = Σ ⟨v, xₙ⟩xₙ."""
        return self._out(self._operator)

    @property
    def gram_matrix(self) -> Any:
        """ΘΘᴴ, whose entry (m, n) is ⟨xₙ, xₘ⟩."""
        return self._out(self._analysis @ self._analysis.adjoint())

    def analyse(self, vector: Any) -> Any:
        """The coefficients ⟨v, xₙ⟩, as a column."""
        return _applied(self.analysis_operator, vector, "the vector", self._symbols)

    def synthesise(self, coefficients: Any) -> Any:
        """Σ cₙxₙ, as a column."""
        return _applied(self.synthesis_operator, coefficients, "the coefficients", self._symbols)

    def _meets(self, required: equations.Equations) -> bool:
        return equations.first_fault(required, self._rows.domain) is None

    @property
    def is_tight(self) -> bool:
        return self._meets(spanning.tight_frame(self._rows))

    @property
    def is_parseval(self) -> bool:
        return self._meets(spanning.parseval(self._rows))

    @property
    def is_equiangular(self) -> bool:
        """Whether the vectors are equally long and their inner products have one modulus."""
        return self._meets(spanning.equal_lengths_and_angles(self._rows.transposed))

    @property
    def bounds(self) -> tuple[Any, Any]:
        """The best A and B in A‖v‖² ≤ Σ|⟨v, xₙ⟩|² ≤ B‖v‖²: the extreme eigenvalues of S."""
        if PROPERTIES["tight-frame"].holds(self._rows):
            return (algebra.scalar_out(equations.scale(self._rows), self._originals),) * 2
        if all(x.is_algebraic for x in self._rows.values):
            limits.EIGENVALUE_WORK.check(
                eigenvalues.work(self._rows.values, self.dimension),
                "finding exactly the bounds that numpy.linalg.eigvalsh would estimate",
            )
        lower, upper = eigenvalues.extremes(self._operator)
        return algebra.scalar_out(lower, {}), algebra.scalar_out(upper, {})

    @property
    def coherence(self) -> Any:
        """The largest |⟨xₘ, xₙ⟩|/(‖xₘ‖‖xₙ‖) for m ≠ n. It is at least `welch_bound`."""
        gram = self._rows.transposed.gram
        if any(decide.vanishes(gram[n, n]) for n in gram.norms()):
            raise InputError("a frame with a zero vector has no coherence")
        pairs = ((m, n) for n in range(len(self)) for m in range(n))
        triples = {(gram[m, n], gram[m, m], gram[n, n]) for m, n in pairs}
        angles = {
            tidy(functions.divide(squared_modulus(x), a * b)): (x, a * b) for x, a, b in triples
        }
        if len(angles) > 1 and not all(x.is_constant for x in angles):
            raise OutOfReach("which angle is the smallest depends on the symbols")
        largest = max(angles, key=decide.BY_SIZE, default=ZERO)
        if (
            largest.is_constant
            and not largest.is_rational
            and functions.is_real(angles[largest][0])
        ):
            product, lengths = angles[largest]  # |x|/√l has no nested root, unlike √(x²/l)
            unit = functions.sqrt(tidy(functions.reciprocal(lengths)), nonnegative=True)
            return algebra.scalar_out(functions.absolute(product) * unit, self._originals)
        return algebra.scalar_out(functions.sqrt(largest, nonnegative=True), self._originals)

    @property
    def welch_bound(self) -> Any:
        return welch_bound(len(self), self.dimension)

    def canonical_dual(self) -> "Frame":
        """The frame of the S⁻¹xₙ, so that v = Σ ⟨v, xₙ⟩S⁻¹xₙ."""
        if PROPERTIES["tight-frame"].holds(self._rows):
            unit = functions.reciprocal(tidy(equations.scale(self._rows)))
            return self._with_analysis(self._analysis.scaled(unit))
        return self._with_analysis(self._analysis @ self._operator.inverse())

    @property
    def _reading(self) -> tuple[Any, ...]:
        domain = self._rows.domain
        return self._originals, domain.symbols, domain.premises and domain.premises.text

    def _beside(self, other: "Frame") -> tuple[Matrix, Matrix, Domain]:
        """Both analysis operators, with their symbols read in one way."""
        if not isinstance(other, Frame):
            raise refusal(other, "the other frame", "a Frame")
        if len(other) != len(self):
            raise InputError(f"the frames have {len(self)} and {len(other)} vectors")
        same = self._reading == other._reading
        if same or not (self._originals and other._originals):
            entries = (*self._rows.domain.nodes, *other._rows.domain.nodes)
            premises = self._rows.domain.premises or other._rows.domain.premises
            return self._analysis, other._analysis, Domain(entries, premises)
        kind = "complex" if "complex" in (self._symbols, other._symbols) else "real"
        both, _ = from_python(self.analysis_operator.row_join(other.analysis_operator), kind)
        (joint,) = measure(both)
        rows, cut = joint.dense().rows, self.dimension
        return (
            Matrix([row[:cut] for row in rows]),
            Matrix([row[cut:] for row in rows]),
            joint.domain,
        )

    def is_orthogonal_to(self, other: "Frame") -> bool:
        """Whether Σ ⟨v, xₙ⟩yₙ = 0 for every v. The two dimensions may differ."""
        own, theirs, joint = self._beside(other)
        return _is_zero(theirs.adjoint() @ own, joint)

    def is_dual_to(self, other: "Frame") -> bool:
        """Whether Σ ⟨v, xₙ⟩yₙ = v for every v."""
        own, theirs, joint = self._beside(other)
        if own.shape != theirs.shape:
            return False
        return _is_zero(theirs.adjoint() @ own - Matrix.identity(self.dimension), joint)

    def _check_redundant(self) -> None:
        if len(self) == self.dimension:
            raise InputError("a basis has no complement: nothing is orthogonal to it")

    def orthogonal_complement(self) -> "Frame":
        """A frame in dimension N − d that is orthogonal to this one. It takes no square roots."""
        self._check_redundant()
        return self._with_analysis(algebra.kernel(self._analysis.adjoint()))

    def naimark_complement(self) -> "Frame":
        """For a tight frame with bound A: the tight one with ΘΘᴴ + ΨΨᴴ = A·I, up to a rotation."""
        self._check_redundant()
        if not self.is_tight:
            raise InputError(
                "only a tight frame has a Naimark complement; see orthogonal_complement"
            )
        total = Matrix.identity(len(self)).scaled(tidy(equations.scale(self._rows)))
        rest = total - self._analysis @ self._analysis.adjoint()
        return self._with_analysis(algebra.cholesky(rest))


def _is_zero(matrix: Matrix, domain: Domain) -> bool:
    def equation(x: Scalar) -> equations.Equation:
        return equations.Equation(x, lambda: equations.Fault("an entry is not zero"))

    return equations.first_fault(map(equation, set(matrix.entries)), domain) is None


def _applied(operator: Any, vector: Any, what: str, kind: str) -> Any:
    column = without_floats(as_matrix(vector, what))
    if 1 not in column.shape or len(column) != operator.cols:
        shape = f"{column.rows} x {column.cols}"
        raise InputError(f"{what} must be a vector of {operator.cols} entries, not {shape}")
    product = operator * column.reshape(operator.cols, 1)
    with about(what):
        given, bridge = from_python(product, "complex" if kind == "complex" else None)
        return algebra.matrix_out(Measured.of(given.factors[0]).dense(), bridge.originals)
