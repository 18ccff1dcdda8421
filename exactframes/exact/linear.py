"""Exact linear algebra on integer arrays, done by FLINT."""

from fractions import Fraction
from math import floor, isqrt

import numpy as np
from flint import nmod_mat

from exactframes.exact.products import Integers, from_flint, to_flint

# A prime of no special form, so that no natural input is a multiple of it.
_PRIME = 1_077_216_049_539_418_223


def independent_rows(matrix: Integers) -> list[int]:
    """The places of the rows that are independent of the rows above them.

    The work is done modulo a prime of 60 bits. The rows returned are certainly independent; one
    is missed only if the prime divides every minor that would show it.
    """
    if not matrix.size:
        return []
    reduced, rank = nmod_mat(to_flint(matrix.T), _PRIME).rref()
    places, column = [], 0
    for row in range(rank):
        while not int(reduced[row, column]):
            column += 1
        places.append(column)
    return places


def solve(left: Integers, right: Integers) -> tuple[Integers, int]:
    """The numerators and least denominator of left⁻¹·right. `left` must be invertible."""
    numerators, denominator = to_flint(left).solve(to_flint(right)).numer_denom()
    return from_flint(numerators), int(denominator)


def lattice_basis(rows: Integers) -> Integers:
    """The Hermite basis of the lattice that the rows generate."""
    basis = from_flint(to_flint(rows).hnf())
    kept: Integers = basis[(basis != 0).any(axis=1)]
    return kept


def kernel_modulo(matrix: Integers, modulus: int) -> Integers:
    """An LLL-reduced basis, as rows, of the lattice {x : matrix·x ≡ 0 mod modulus}."""
    multiples = modulus * np.eye(matrix.shape[1], dtype=int).astype(object)
    conditions = lattice_basis(np.concatenate((multiples, matrix.astype(object) % modulus)))
    dual, _ = solve(conditions, multiples)
    return from_flint(to_flint(dual.T).lll())


def vectors_of_norm(basis: Integers, norm: int, most_steps: int) -> list[tuple[int, ...]]:
    """One of each pair ±x of lattice vectors with ‖x‖² = norm, by Fincke and Pohst's search.

    The search stops with what it has after `most_steps` steps.
    """
    rows = basis.astype(object)
    # Elimination writes the Gram form as Σ form[i][i]·(xᵢ + Σ_{j>i} form[i][j]·xⱼ)².
    form = [[Fraction(entry) for entry in row] for row in (rows @ rows.T).tolist()]
    for i, pivot in enumerate(form):
        for j in range(i + 1, len(form)):
            ratio = pivot[j] / pivot[i]
            form[j][j:] = [a - ratio * b for a, b in zip(form[j][j:], pivot[j:], strict=True)]
        pivot[i + 1 :] = [entry / pivot[i] for entry in pivot[i + 1 :]]
    found = []
    pending: list[tuple[tuple[int, ...], Fraction]] = [((), Fraction(norm))]
    while pending and most_steps > 0:
        chosen, left = pending.pop()
        level = len(form) - 1 - len(chosen)
        if level < 0:
            if not left:
                found.append(tuple((np.array(chosen, dtype=object) @ rows).tolist()))
            continue
        weight, *ratios = form[level][level:]
        centre = -sum(r * x for r, x in zip(ratios, chosen, strict=True) if x)
        reach = min(isqrt(floor(left / weight)) + 1, most_steps)
        most_steps -= reach
        for x in range(floor(centre) - reach + 1 if any(chosen) else 0, floor(centre) + reach + 1):
            if (rest := left - weight * (x - centre) ** 2) >= 0:
                pending.append(((x, *chosen), rest))
    return found
