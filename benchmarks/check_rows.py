"""`check` beside SymPy's `DomainMatrix` and FLINT, and at ten times the usual size."""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import sympy
from flint import fmpz_mat
from sympy.polys.matrices import DomainMatrix

import exactframes as ef
from benchmarks.harness import Row, agree, best_time, peak_mb, run_process
from exactframes.constructions.hadamard import hadamard_signs
from exactframes.constructions.writing import write_pattern


def _arrays(sizes: Sequence[int]) -> list[Any]:
    return [ef.hadamard_array(n, f"{x}0:{n}") for x, n in zip("abcdef", sizes, strict=False)]


def _peer_scale(matrix: Any) -> Any:
    """k, if MᵀM = kI over the polynomial ring."""
    own = DomainMatrix.from_Matrix(matrix)
    gram = own.transpose() * own
    k = gram[0, 0].element
    same = (gram - DomainMatrix.eye(matrix.rows, gram.domain) * k).is_zero_matrix
    return gram.domain.to_sympy(k) if same else None


def _entry_by_entry(sizes: Sequence[int], target: float, with_peer: bool) -> Row:
    # Rebuilt entry by entry, so that equal entries are not one object.
    product = ef.tensor(*_arrays(sizes))
    matrix = sympy.Matrix(*product.shape, [sympy.Mul(*x.args) for x in product.flat()])
    seconds, result = best_time(lambda: ef.check(matrix, "orthogonal"), 5)
    expected = sympy.expand(sympy.prod(array[0, :].dot(array[0, :]) for array in _arrays(sizes)))
    agree(result.proved and result.scale == expected, "the tensor's scale")
    peer_seconds = None
    if with_peer:
        peer_seconds, scale = best_time(lambda: _peer_scale(matrix), 1)
        agree(scale == result.scale, "the tensor's scale in SymPy")
    work = f"orthogonality of a symbolic {matrix.rows}×{matrix.rows} tensor, entry by entry"
    memory = peak_mb(lambda: ef.check(matrix, "orthogonal"))
    return Row(work, seconds, memory, "SymPy DomainMatrix", peer_seconds, target)


def _as_factors(count: int) -> Row:
    arrays = _arrays([8] * count)
    product = ef.tensor(*arrays, expand=False)
    seconds, result = best_time(lambda: ef.check(product, "orthogonal"))
    expected = sympy.prod(array[0, :].dot(array[0, :]) for array in arrays)
    agree(result.proved and result.scale == expected, "the product's scale")
    work = f"orthogonality of a symbolic tensor of order 2^{3 * count}, as {count} factors"
    return Row(work, seconds, peak_mb(lambda: ef.check(product, "orthogonal")))


def _shuffled(order: int) -> Any:
    return np.random.default_rng(0).permutation(hadamard_signs(order))


def _hadamard() -> Row:
    signs = _shuffled(2048).astype(np.int64)
    seconds, result = best_time(lambda: ef.check(signs, "hadamard"), 5)
    peer_seconds, answer = best_time(fmpz_mat(signs.tolist()).is_hadamard, 1)
    agree(result.proved and answer, "the Hadamard matrix")
    memory = peak_mb(lambda: ef.check(signs, "hadamard"))
    work = "Hadamard check of order 2048, rows shuffled"
    return Row(work, seconds, memory, "FLINT is_hadamard", peer_seconds, 20)


def _from_a_file(order: int) -> Row:
    """The command fails the run unless its verdict is proved."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "signs.txt")
        path.write_text("\n".join(write_pattern(_shuffled(order), [], "signs")))
        command = [sys.executable, "-m", "exactframes", "check", str(path), "--is", "hadamard"]
        seconds, memory = run_process(command, 2)
    return Row(f"`check` of a file of signs, order {order}", seconds, memory)


def rows(full: bool) -> Iterator[Row]:
    yield _entry_by_entry((4, 4, 4), 50, with_peer=True)
    yield _entry_by_entry((8, 8, 4), 100, with_peer=full)
    yield _as_factors(3)
    yield _as_factors(6)
    yield _hadamard()
    yield _from_a_file(2048)
    yield _from_a_file(6480)  # ten times the entries
