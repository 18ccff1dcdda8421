"""Section 3.2: Hadamard arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import exactframes as ef
from proofs_checks.common import computed, matrix_text, settled, undecided

ledger = ef.Ledger()

ORDERS = (1, 2, 4, 8)
# The paper's array, kept apart from the library's table so that the two can be compared.
PRINTED = """
     A  B  C  D  E  F  G  H
    -B  A  D -C  F -E -H  G
    -C -D  A  B  G  H -E -F
    -D  C -B  A  H -G  F -E
    -E -F -G -H  A  B  C  D
    -F  E -H  G -B  A -D  C
    -G  H  E -F -C  D  A -B
    -H -G  F  E -D -C  B  A
"""


def array_rows(order: int, names: str = "A B C D E F G H") -> list[list[str]]:
    """The library's array of this order, in the first so many of these names."""
    rename = dict(zip("ABCDEFGH", names.split(), strict=False))
    entries = ef.hadamard_array(order).tolist()
    return [["".join(rename.get(c, c) for c in str(entry)) for entry in row] for row in entries]


def named_array(order: int, letter: str) -> tuple[str, str]:
    """The names in an array's first row, and the array."""
    names = [f"{letter}{k}" for k in range(1, order + 1)]
    return ", ".join(names), matrix_text(array_rows(order, " ".join(names)))


def letters_counted(orders: Sequence[int]) -> ef.Result:
    """Whether each row and each column of these arrays holds each letter once, up to sign."""
    for order in orders:
        rows = array_rows(order)
        for line in (*rows, *zip(*rows, strict=True)):
            if sorted(entry.removeprefix("-") for entry in line) != list("ABCDEFGH"[:order]):
                message = f"A row or column is {', '.join(line)}, and not each letter once."
                return computed(False, f"order {order}", message)
    message = "Each letter was counted once, up to sign, in each row and each column of each array."
    return computed(True, f"orders {', '.join(map(str, orders))}", message)


def _compared_with_print() -> ef.Result:
    printed = [line.split() for line in PRINTED.strip().splitlines()]
    for order in ORDERS:
        if array_rows(order) != [row[:order] for row in printed[:order]]:
            return computed(False, f"order {order}", "The library's array is not the printed one.")
    return computed(True, "", "Each array was compared with the printed one, entry by entry.")


@ledger.entry(
    "array.h8",
    where="§3.2",
    brief="§3.2: the printed H[8,8,1] is a Hadamard array",
    claim="The printed H[8,8,1] and its top-left corners of orders 1, 2 and 4 are the arrays that "
    "hadamard_array returns. Each is a Hadamard array: for real entries, ΘᵀΘ = ΘΘᵀ = K·I, where K "
    "is the sum of the squares of its letters.",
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
    # The identities are the definition's second half. Its first half is a count of letters.
    parts = [settled(*texts), letters_counted(ORDERS), _compared_with_print()]
    result = ef.all_of(parts, scope="orders 1, 2, 4 and 8, all real entries")
    grids = {f"H[{order},{order},1]": array_rows(order) for order in (8, 4, 2)}
    # The count and the comparison only read off the table that the certificate holds.
    return (
        replace(result, basis=parts[0].basis, details={"grids": grids}) if result.proved else result
    )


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
    brief="§3.2: H[h,h,1] exists only for h = 1, 2, 4 and 8",
    claim="H[h,h,1] exists only for h = 1, 2, 4 and 8.",
    expect="proved",
    by_hand="The theorem is applied with u = 16^a, which is at least 1 + 15a, and c = 2^b; then "
    "a = 0 and odd = 1 leave h = 2^b. The search fixes the first row and column, as signs and "
    "swaps allow.",
    remark="Radon and Hurwitz: an orthogonal design of order h = 16^a·2^b·(odd), b < 4, has at "
    "most 8a + 2^b variables.",
)
def orders() -> ef.Result:
    found = tuple(order for order in range(1, 10) if array_exists(order))
    message = f"An exhaustive search up to h = 9 finds the orders {list(found)}."
    search = computed(set(found) <= set(ORDERS), "h up to 9", message)
    if search.proved and found != ORDERS:
        search = undecided("h up to 9", f"{message} It misses a known array, so it shows nothing.")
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
