"""The five schemes as plain dense matrices, written from the paper and sharing no code."""

import random
from fractions import Fraction
from functools import reduce

import sympy
from hypothesis import strategies as st

TEXT = (
    b"A frame is a spanning set with room to spare. Split that room in two, send the message "
    b"through one half and noise through the other, and the receiver can filter the noise out. "
    b"Sadly every step is linear, so anyone who watches long enough can do just the same. "
)


def prose(length, seed=0):
    return b" ".join(random.Random(seed).choices(TEXT.split(), k=length))[:length]


def array(row):
    A, B, C, D, E, F, G, H = [Fraction(x) for x in row] + [0] * (8 - len(row))
    full = [
        [A, B, C, D, E, F, G, H],
        [-B, A, D, -C, F, -E, -H, G],
        [-C, -D, A, B, G, H, -E, -F],
        [-D, C, -B, A, H, -G, F, -E],
        [-E, -F, -G, -H, A, B, C, D],
        [-F, E, -H, G, -B, A, -D, C],
        [-G, H, E, -F, -C, D, A, -B],
        [-H, -G, F, E, -D, -C, B, A],
    ]
    return [line[: len(row)] for line in full[: len(row)]]


def apply(matrix, vector):
    return [sum(a * x for a, x in zip(row, vector, strict=True)) for row in matrix]


def transpose(matrix):
    return [list(column) for column in zip(*matrix, strict=True)]


def times(left, right):
    return transpose([apply(left, column) for column in transpose(right)])


def kron(left, right):
    return [[a * b for a in top for b in bottom] for top in left for bottom in right]


def blow_up(a, m):
    top = [x + y for x, y in zip(a, times(m, a), strict=True)]
    return top + [[-v for v in x] + y for x, y in zip(times(transpose(m), a), a, strict=True)]


def matrix(scheme, rows, sizes=None):
    if scheme == 1:
        return cosine_matrix(*rows).tolist()
    arrays = [array(row) for row in rows]
    if scheme == 3:
        while len(arrays) > 1:
            arrays = [blow_up(a, m) for a, m in zip(arrays[::2], arrays[1::2], strict=True)]
    if scheme == 4:
        h = [[(-1) ** (i & j).bit_count() for j in range(sizes[0])] for i in range(sizes[0])]
        return blow_up(kron(h, arrays[0]), kron(h, arrays[1]))
    return reduce(kron, arrays)


def cosine_matrix(weights, permutation):
    order = len(weights)
    c = sympy.Matrix(
        order,
        order,
        lambda k, n: (
            sympy.sqrt(sympy.Rational(2 if k else 1, order))
            * sympy.cos(k * sympy.pi * (2 * n + 1) / (2 * order))
        ),
    )
    p = sympy.Matrix(order, order, lambda i, j: int(permutation[i] == j))
    return c * sympy.diag(*map(sympy.Rational, weights)) * p


def foreign_text(matrix, plaintext, garbage):
    """A ciphertext with no header. `garbage` is called for each entry."""
    half = len(matrix) // 2
    padded = plaintext + bytes(-len(plaintext) % half)
    blocks = (
        apply(matrix, [*padded[start : start + half], *(garbage() for _ in range(half))])
        for start in range(0, len(padded), half)
    )
    return "".join(" ".join(str(x).replace(" ", "") for x in c) + "\n" for c in blocks).encode()


def without_header(text):
    return b"".join(line for line in text.splitlines(True) if not line.startswith(b"#"))


numbers = st.one_of(
    st.integers(-9, 9),
    st.sampled_from([12, 24, 53, 63, 200]).flatmap(lambda k: st.integers(-(2**k), 2**k)),
    st.fractions(-100, 100, max_denominator=30),
)

_SIZES = {
    2: [(2,), (4,), (8,)],
    3: [(2, 2), (8, 8), (4, 4, 4, 4), (2,) * 8],
    4: [(1, 4, 4), (2, 8, 8), (4, 2, 2), (8, 2, 2)],
    5: [(8,), (2, 2, 2), (2, 4), (4, 2), (8, 4), (2, 8, 2)],
}


@st.composite
def array_keys(draw, scheme, entries=numbers):
    """The arguments of `make_key` and of `matrix`."""
    sizes = draw(st.sampled_from(_SIZES[scheme]))
    orders = sizes[1:] if scheme == 4 else sizes
    rows = [draw(st.lists(entries, min_size=e, max_size=e).filter(any)) for e in orders]
    return scheme, rows, sizes
