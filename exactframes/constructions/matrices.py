"""The constructions, as SymPy matrices."""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod
from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from exactframes import limits
from exactframes.arguments import about, explicit_rows, flag, items, refusal, whole
from exactframes.constructions.arrays import LETTERS
from exactframes.constructions.hadamard import check_order, hadamard_signs
from exactframes.constructions.radon import Pattern, array_pattern, design_pattern
from exactframes.errors import InputError
from exactframes.language.objects.bridge import Bridge
from exactframes.language.objects.values import to_sympy

Entries = str | Iterable[Any] | None


def hadamard_array(order: int, entries: Entries = None) -> Any:
    """The Hadamard array H[h,h,1] of order h = 1, 2, 4 or 8, so that ΘᵀΘ = (A² + B² + …)I.

    `entries` is its first row: symbols, numbers, or names as for `sympy.symbols`.

    >>> hadamard_array(2)
    Matrix([
    [ A, B],
    [-B, A]])
    """
    order = whole(order, "the order")
    pattern = array_pattern(order)
    return _filled(pattern, _variables(entries, LETTERS[:order]))


def orthogonal_design(order: int, entries: Entries = None) -> Any:
    """The Radon–Hurwitz design OD(n; 1, …, 1) of any order n, in x1, x2, … or in `entries`.

    For n = odd·2^(4a+b) with b < 4 it has 8a + 2^b variables, and no design has more.

    >>> len(orthogonal_design(16).free_symbols)
    9
    """
    pattern = design_pattern(whole(order, "the order"))
    names = [f"x{place + 1}" for place in range(pattern.max())]
    return _filled(pattern, _variables(entries, names))


def hadamard_matrix(order: int) -> Any:
    """A normalised Hadamard matrix, from Sylvester, Paley I, Paley II and their products.

    Raises `InputError` if none can exist, and `OutOfReach` if these do not give the order.

    >>> H = hadamard_matrix(12)
    >>> H.T * H == 12 * sympy.eye(12)
    True
    """
    return _filled(hadamard_signs(whole(order, "the order")), [sympy.S.One])


def sylvester(order: int) -> Any:
    """Sylvester's Hadamard matrix: the Kronecker power of [1, 1; 1, -1] of this order."""
    order = check_order(whole(order, "the order"))
    if order & (order - 1):
        raise InputError(f"the order of a Sylvester matrix is a power of two, not {order}")
    return hadamard_matrix(order)


def blow_up(a: Any, m: Any) -> Any:
    """[A, MA; −MᴴA, A]. If AᴴA = kI and MᴴM = pI, it is orthogonal with scale k(1 + p).

    Symbols count as real unless M conjugates one, so for a real M the adjoint is Mᵀ.
    """
    a, m = as_matrix(a, "A"), as_matrix(m, "M")
    if not m.is_square or m.cols != a.rows:
        raise InputError(
            f"a blow-up needs a square M with as many rows as A, not A of {a.rows} x {a.cols} "
            f"and M of {m.rows} x {m.cols}"
        )
    _check_size(2 * a.rows, 2 * a.cols)
    adjoint = m.H
    if not m.has(sympy.conjugate):
        plain = (x for x in m.free_symbols if x.is_complex is None)
        adjoint = adjoint.xreplace({sympy.conjugate(x): x for x in plain})
    return sympy.Matrix.vstack(a.row_join(m * a), (-adjoint * a).row_join(a))


def tensor(*factors: Any, expand: bool = True) -> Any:
    """The Kronecker product. That of orthogonal matrices is orthogonal, and their scales multiply.

    With `expand=False` it stays a `sympy.KroneckerProduct`, which `check` decides factor by factor
    at any order.
    """
    if not factors:
        raise InputError("a tensor product needs at least one factor")
    matrices = [matrix for factor in factors for matrix in _factors(factor)]
    if not flag(expand, "expand"):
        return sympy.KroneckerProduct(*matrices)
    shape = prod(m.rows for m in matrices), prod(m.cols for m in matrices)
    _check_size(*shape, hint=", or pass expand=False to keep the factors")
    return reduce(_kron, matrices)


def _factors(value: Any) -> list[Any]:
    if isinstance(value, sympy.KroneckerProduct):
        return [matrix for arg in value.args for matrix in _factors(arg)]
    return [as_matrix(value, "a factor")]


def _kron(left: Any, right: Any) -> Any:
    """Each distinct product is formed once."""
    blocks = {x: (x * right).tolist() for x in set(left.flat())}
    rows = range(right.rows)
    return _matrix([[y for x in row for y in blocks[x][r]] for row in left.tolist() for r in rows])


def as_matrix(value: Any, what: str = "the matrix") -> Any:
    """A SymPy matrix, a NumPy array or a list of rows as an exact SymPy matrix."""
    if isinstance(value, sympy.MatrixBase) and 0 not in value.shape:
        with about(what):
            for entry in set(value.values()):
                _check_scalar(entry)
        return sympy.Matrix(value)
    rows, bridge = explicit_rows(value, what), Bridge()
    with about(what):
        grid = bridge.grid(rows)
        entries = [_scalar(to_sympy(entry, bridge.originals)) for entry in grid.entries]
    return _matrix([[entries[place] for place in row] for row in grid.index.tolist()])


def _scalar(value: Any) -> Any:
    """Text is never parsed, and a float becomes the exact number that it stands for."""
    if isinstance(value, str):
        if not value.isidentifier():
            raise InputError(f"{value[:40]!r} is not a name; pass numbers as numbers")
        return sympy.Symbol(value)
    if isinstance(value, list | tuple) or getattr(value, "is_Matrix", False):
        raise InputError("an entry must be a scalar, not a matrix")
    if not isinstance(value, sympy.Expr) or value.is_Float:
        value = to_sympy(Bridge().expr(value))
    _check_scalar(value)
    return value


def _check_scalar(value: Any) -> None:
    if not isinstance(value, sympy.Expr) or value.is_Matrix:
        raise refusal(value, "an entry", "a scalar")
    if value.has(sympy.nan, sympy.zoo) or value in (sympy.oo, -sympy.oo):
        raise InputError(f"{str(value)[:40]} is not a finite number")


def _variables(entries: Entries, names: Sequence[str]) -> list[Any]:
    expected = "a list of symbols or numbers, or their names"
    try:
        given = sympy.symbols(entries, seq=True) if isinstance(entries, str) else entries
    except ValueError:
        raise InputError(f"the entries are {expected}") from None
    values = list(names if given is None else items(given, "the entries", expected))
    if len(values) != len(names):
        raise InputError(f"this order takes {len(names)} entries, not {len(values)}")
    with about("the entries"):
        return [_scalar(value) for value in values]


def _check_size(rows: int, columns: int, hint: str = "") -> None:
    try:
        limits.MATRIX_ORDER.check(max(rows, columns), "the matrix")
        limits.SYMPY_ENTRIES.check(rows * columns, "the matrix")
    except InputError as error:
        raise type(error)(error.message + hint) from None


def _filled(pattern: Pattern, variables: Sequence[Any]) -> Any:
    _check_size(*pattern.shape)
    values = [sympy.S.Zero, *variables, *(-x for x in reversed(variables))]
    return _matrix(np.array(values, dtype=object)[pattern].tolist())


def _matrix(rows: list[list[Any]]) -> Any:
    """`sympy.Matrix(rows)`, without a call of `sympify` for each entry."""
    distinct = {id(x): x for row in rows for x in row}
    integers = all(x.is_Integer for x in distinct.values())
    domain = sympy.ZZ if integers else sympy.EXRAW
    kept = {key: domain.from_sympy(x) for key, x in distinct.items() if x is not sympy.S.Zero}
    sparse = ({c: kept[id(x)] for c, x in enumerate(row) if id(x) in kept} for row in rows)
    nonzero = {r: row for r, row in enumerate(sparse) if row}
    return DomainMatrix(nonzero, (len(rows), len(rows[0])), domain).to_Matrix()
