"""The sweep as the paper's pseudo-code has it: a dense matrix of fractions for each guess."""

from collections import Counter
from fractions import Fraction
from functools import reduce
from itertools import product
from math import floor

from exactframes.constructions.arrays import array_from_row


def kron(left, right):
    return [[a * b for a in upper for b in lower] for upper in left for lower in right]


def matrix(rows):
    return reduce(kron, map(array_from_row, rows))


def encrypt(rows, *vectors):
    dense = matrix(rows)
    return [[sum(a * b for a, b in zip(r, v, strict=True)) for r in dense] for v in vectors]


def decode(rows, blocks):
    """None for a guess of scale zero."""
    columns = list(zip(*matrix(rows), strict=True))
    scale = sum(entry * entry for entry in columns[0])
    if not scale:
        return None
    return [
        floor(Fraction(sum(a * b for a, b in zip(column, c, strict=True)), scale) + Fraction(1, 2))
        for c in blocks
        for column in columns[: len(columns) // 2]
    ]


def around(rows, radius):
    reach = range(-radius, radius + 1)
    return product(*(product(*([entry + d for d in reach] for entry in row)) for row in rows))


def over(sizes, low, high):
    return product(*(product(range(low, high + 1), repeat=size) for size in sizes))


def assert_same(histogram, guesses, blocks, length=None):
    texts = [decode(rows, blocks) for rows in guesses]
    counts = Counter(value for text in texts if text for value in text[:length])
    values = histogram.values
    assert histogram.counts == tuple(counts[value] for value in values)
    assert histogram.below == sum(n for value, n in counts.items() if value < values[0])
    assert histogram.above == sum(n for value, n in counts.items() if value > values[-1])
    assert (histogram.guesses, histogram.skipped) == (len(texts), texts.count(None))
