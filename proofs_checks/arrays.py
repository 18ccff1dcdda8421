"""Section 3.2: Hadamard arrays."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import exactframes as ef
from proofs_checks.common import matrix_text, settled

ledger = ef.Ledger()

ORDERS = (1, 2, 4, 8)


def array_rows(order: int, names: str = "A B C D E F G H") -> list[list[str]]:
    """The paper's array of this order, in the first so many of these names."""
    rename = dict(zip("ABCDEFGH", names.split(), strict=False))
    entries = ef.hadamard_array(8)[:order, :order].tolist()
    return [["".join(rename.get(c, c) for c in str(entry)) for entry in row] for row in entries]


@ledger.entry(
    "array.h8",
    where="§3.2",
    claim="The printed H[8,8,1] is a Hadamard array, with ΘᵀΘ = ΘΘᵀ = (A² + … + H²)I; so are its "
    "top-left corners of orders 1, 2 and 4.",
    expect="proved",
)
def h8() -> ef.Result:
    texts = []
    for order in reversed(ORDERS):
        letters = "ABCDEFGH"[:order]
        texts.append(f"""
            real {", ".join(letters)}
            let Theta = {matrix_text(array_rows(order))}
            let K = {" + ".join(f"{letter}^2" for letter in letters)}
            claim columns: Theta'*Theta = K*I
            claim rows: Theta*Theta' = K*I
        """)
    theta = ef.hadamard_array(8)
    definitions = [ef.check(theta[:order, :order], "hadamard-array") for order in ORDERS]
    identities = settled(*texts, scope="orders 1, 2, 4 and 8, all real entries")
    # The identities are the definition's second half. Its first half is a count of letters.
    if not identities.proved or not all(result.proved for result in definitions):
        return ef.all_of([identities, *definitions])
    grids = {f"H[{order},{order},1]": array_rows(order) for order in (8, 4, 2)}
    note = "Each letter was also counted once in each row and each column."
    return replace(identities, notes=(note,), details={"grids": grids})


# Entry j of a row is ±x_k, held as ±k.
Row = tuple[int, ...]


def _orthogonal(first: Row, second: Row) -> bool:
    """Each product x_j·x_k must meet its mirror image, with the other sign."""
    signs = {(abs(a), abs(b)): a * b > 0 for a, b in zip(first, second, strict=True)}
    return all(signs.get((k, j)) == (not sign) for (j, k), sign in signs.items())


def _pairings(places: tuple[int, ...]) -> Iterator[list[tuple[int, int]]]:
    if not places:
        yield []
    for k in places[1:]:
        for rest in _pairings(tuple(place for place in places[1:] if place != k)):
            yield [(places[0], k), *rest]


def array_exists(order: int) -> bool:
    """An exhaustive search. By signs and swaps, row 1 is x_1 … x_h and so is column 1."""
    candidates = []
    for pairs in _pairings(tuple(range(1, order + 1))):
        for signs in product((1, -1), repeat=len(pairs)):
            row: dict[int, Any] = {}
            for (j, k), sign in zip(pairs, signs, strict=True):
                row[j], row[k] = sign * k, -sign * j
            candidates.append(tuple(row[j] for j in range(1, order + 1)))

    def extends(place: int, rows: list[Row]) -> bool:
        return place > order or any(
            extends(place + 1, [other for other in rows if _orthogonal(row, other)])
            for row in rows
            if row[0] == place
        )

    return extends(2, candidates)


@ledger.entry(
    "array.orders",
    where="§3.2",
    claim="H[h,h,1] exists only for h = 1, 2, 4 and 8.",
    expect="proved",
    remark="Radon and Hurwitz: an orthogonal design of order h = 16^a·2^b·(odd), b < 4, has at "
    "most 8a + 2^b variables. Here 16^a is u, 2^b is c, and h variables force a = 0 and odd = 1.",
)
def orders() -> ef.Result:
    found = tuple(order for order in range(1, 10) if array_exists(order))
    search = ef.Result(
        name="search",
        verdict="proved" if found == ORDERS else "refuted",
        scope="h up to 9",
        basis="computation",
        message=f"An exhaustive search up to h = 9 finds the orders {', '.join(map(str, found))}.",
    )
    count = settled("""
        nonnegative a
        positive u, c, odd
        assume u >= 1 + 15*a
        assume c >= 1
        assume odd >= 1
        assume u*c*odd <= 8*a + c
        claim no_factor_16: a <= 0
        claim no_odd_factor: odd <= 1
    """)
    scope = "h up to 9 by exhaustive search; every h by the Radon–Hurwitz theorem"
    result = ef.all_of([search, count], scope=scope)
    return replace(result, basis="cited") if result.proved else result
