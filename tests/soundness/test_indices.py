"""The terms of an expression in index notation add up to its value, entry by entry."""

from collections import Counter
from functools import reduce
from itertools import product
from math import floor, prod
from random import Random

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from exactframes.checker.calculus.indices import Indices
from exactframes.checker.guards import Guard
from exactframes.checker.nodes import cut, walk
from exactframes.checker.statement import read_statement
from exactframes.checker.syntax import Parser
from tests.soundness.numerical import OPERATIONS, matrix

SIZES = {"1": "1", "2": "2", "n": "n", "m": "m", "s": "n + m"}
HALVES = {"2": "11", "s": "nm"}
WEIGHTS = (0.25, 0.75)  # of the outcomes


class Writer:
    """Random expressions of a given shape. `declared` has a line for each name that they use."""

    def __init__(self, seed):
        self.random, self.declared = Random(seed), {}

    def pick(self, *choices):
        return self.random.choice(choices)

    def size(self):
        return self.pick(*"11nnnm2s")

    def index(self, bound):
        fixed = self.pick(
            "0", "1", "1", "2", "3", "n", "m", "n + 1", "n - 1", "n*m", "(n - 1)*(m + 1)"
        )
        if not bound or self.random.random() < 0.2:
            return fixed
        k = self.pick(*bound)
        return self.pick(k, k, k, f"{k} + 1", f"{k} - 1", f"n + 1 - {k}")

    def leaf(self, r, c, bound):
        letter = self.pick(*"AABFGZ1")
        if letter == "1":
            shape = f"{SIZES[r]}, {SIZES[c]}"
            special = [f"I({SIZES[r]})"] * 2 * (r == c) + ["i", "n", *bound] * (r == c == "1")
            return self.pick(f"ones({shape})", f"ones({shape})", f"zeros({shape})", *special)
        name = letter + r + c
        kind = {"B": "real", "Z": "random complex", "G": "random"}.get(letter, "complex")
        head = f"{name}[1..n]" if letter in "FG" else name
        self.declared[name] = f"{kind} matrix {head}: {SIZES[r]} x {SIZES[c]}\n"
        return f"{name}[{self.index(bound)}]" if letter in "FG" else name

    def term(self, r, c, depth, bound=()):
        if not depth:
            return self.leaf(r, c, bound)

        def part(rows=r, columns=c, *new):
            return f"({self.term(rows, columns, self.pick(0, depth - 1, depth - 1), bound + new)})"

        def ranged(op):
            first = self.pick("1", "1", self.index(bound))
            last = self.pick("n", "m", self.index(bound))
            return f"{op}({j} = {first}..{last}, {part(r, c, j)})"

        def place():
            return self.index(bound)

        j, k, p, q = f"j{depth}", f"k{depth}", self.size(), self.size()
        ranges = f"{j} = 1..{SIZES[r]}, {k} = 1..{SIZES[c]}"
        ways = [
            lambda: f"{part()} {self.pick('+', '-', '.*')} {part()}",
            lambda: f"{part(r, p)}*{part(p, c)}",
            lambda: f"{part('1', '1')}*{part()}/2",
            lambda: part(c, r) + self.pick("'", "^T"),
            lambda: f"E({part()})",
            lambda: f"cov({part(r, '1')}, {part(c, '1')})",
            lambda: f"matrix({ranges}, {part('1', '1', j, k)})",
            *[lambda: ranged("sum")] * 3,
        ]
        if r == c:
            ways += [lambda: f"diag({part(r, '1')})", lambda: f"{part()}^{self.pick(0, 2)}"]
            ways += [lambda: ranged("prod")]
        if c == "1":
            ways += [lambda: f"diag({part(r, r)})", lambda: f"{part(r, p)}[:, {place()}]"]
        if r == "1":
            ways += [lambda: f"{part(p, c)}[{place()}, :]"]
        if r == c == "1":
            ways += [lambda: f"tr({part(p, p)})", lambda: f"norm({part(p, '1')})^2"]
            ways += [lambda: f"{part(p, q)}[{place()}, {place()}]"] * 4
        if r in HALVES:
            ways += [lambda: "[" + "; ".join(part(h, c) for h in HALVES[r]) + "]"] * 3
        if c in HALVES:
            ways += [lambda: "[" + ", ".join(part(r, h) for h in HALVES[c]) + "]"] * 3
        return self.pick(*ways)()


class World:
    """Sizes, and a table of values for each name. None of the checker's algebra is used."""

    def __init__(self, seed):
        self.random, self.tables = Random(seed), {}
        self.sizes = {name: self.random.randint(1, 3) for name in "nm"}

    def count(self, size):
        return sum(times * prod(self.sizes[name] for name in names) for names, times in size)

    def drawn(self, leaf, place=0):
        if (leaf, place) not in self.tables:
            rows, columns = map(self.count, leaf.shape)
            unit, whole = 1j * (leaf.data[1] == "complex"), self.random.randint
            cells = [whole(-3, 3) + unit * whole(-2, 2) for _ in range(rows * columns)]
            self.tables[leaf, place] = matrix(cells).reshape(rows, columns)
        return self.tables[leaf, place]

    def number(self, node, at):
        return self.value(node, at).item().real

    def mean(self, of, at):
        return sum(w * of(at | {"outcome": k}) for k, w in enumerate(WEIGHTS, 1))

    def value(self, node, at):
        """`at` has the value of each variable, and the outcome."""
        found = matrix(self._value(node, at, tuple(map(self.count, node.shape))))
        assert found.shape == tuple(map(self.count, node.shape))
        return found

    def _value(self, node, at, shape):
        op, args = node.op, node.args
        if op in ("sum", "prod"):
            places = np.arange(self.number(args[1], at), self.number(args[2], at) + 0.25)
            terms = [self.value(args[3], at | {args[0]: k}) for k in places]
            if op == "sum":
                return sum(terms, np.zeros(shape))
            return reduce(np.matmul, terms, np.eye(*shape))
        if op == "matrix":
            places = (at | {args[0]: j + 1, args[1]: k + 1} for j, k in np.ndindex(shape))
            return np.reshape([self.value(args[2], x) for x in places], shape)
        if op == "E":
            return self.mean(lambda x: self.value(args[0], x), at)
        if op == "cov":
            y, z = (self.mean(lambda x, arg=arg: self.value(arg, x), at) for arg in args)
            both = self.mean(lambda x: self.value(args[0], x) @ self.value(args[1], x).conj().T, at)
            return both - y @ z.conj().T
        if op == "member" and node.varies:
            family, *outcome = args[0].args or args[:1]
            which = self.number(outcome[0], at) if outcome else at["outcome"]
            return self.drawn(family, (self.number(args[1], at), which))
        if op in ("member", "outcome"):
            return self.drawn(args[0], self.number(args[1], at))
        if op == "symbol":
            return self.drawn(node, at["outcome"] if node.varies else 0)
        values = [self.value(arg, at) for arg in args]
        if op in OPERATIONS:
            return OPERATIONS[op](*values)
        return {
            "bound": lambda: at[node],
            "number": lambda: float(node.data),
            "size": lambda: self.count(node.data),
            "i": lambda: 1j,
            "zero": lambda: np.zeros(shape),
            "ones": lambda: np.ones(shape),
            "identity": lambda: np.eye(*shape),
            "block": lambda: np.block(cut(values, node.data)),
            "entry": lambda: values[0][tuple(self.count(k) - 1 for k in node.data)],
            "delta": lambda: OPERATIONS["element"](np.eye(self.count(node.data)), *values),
        }[op]()

    def summed(self, factors, at):
        """A product of factors, summed over each variable that has a range among them."""
        ready = [x for x in factors if x.free <= {k.data for k in at if k != "outcome"}]
        found = prod(self.value(x, at).item() for x in ready)
        rest = [x for x in factors if x not in ready]
        if not (rest and found):
            return found
        for x in rest:
            if x.op == "range" and all(k in at for k in walk(list(x.args[1:])) if k.data in x.free):
                weights = [1] * floor(self.number(x.args[1], at)) if x.args[1:] else WEIGHTS
                rest.remove(x)
                terms = enumerate(weights, 1)
                return found * sum(w * self.summed(rest, at | {x.args[0]: k}) for k, w in terms)
        raise AssertionError("a variable has no range")


def written(seed):
    writer = Writer(seed)
    text = writer.term(writer.size(), writer.size(), writer.pick(1, 2, 2, 3))
    return "".join(writer.declared.values()), text


def read(declarations, text):
    parser = Parser(Guard())
    names = read_statement(parser, f"size n, m\n{declarations}claim: 1 = 1", {}).names
    return parser.indices, parser.read(text, parser.term, names)


def keeps_the_value(seed, case=None):
    indices, node = read(*(case or written(seed)))
    form, world = indices.form(node), World(seed)
    expected = world.value(node, {"outcome": 1})
    found = np.zeros_like(expected)
    for (j, k), (factors, times) in product(np.ndindex(found.shape), form.items()):
        at = {"outcome": 1, indices.row: j + 1, indices.column: k + 1}
        found[j, k] += float(times) * world.summed(factors, at)
    return np.allclose(found, expected)


SQUARE = "complex matrix A: n x n\n"


@settings(phases=[Phase.explicit, Phase.generate], max_examples=300)
@given(seed=st.integers(0, 2**32), case=st.none())
@example(seed=0, case=(SQUARE, "sum(j = 1..n, sum(k = 1..j, A[j, k]*conj(A[k, j])))"))
@example(seed=0, case=(SQUARE, "sum(j = 0..n, A[j + 1, j + 1]) + sum(j = n + 2..n, A[1, 1])"))
def test_the_terms_have_the_value_of_the_expression(seed, case):
    assert keeps_the_value(seed, case), case or written(seed)


def triangle(seed):
    writer = Writer(seed)
    inner = writer.pick("1..j", "1..j - 1", "0..j", "j..n", "j + 1..n", "1..n - j", "j..m", "2..j")
    outer = writer.pick("1..n", "1..n", "2..n", "1..n - 1", "0..n", "1..n - m", "1..n/2", "m..n")
    factors = "A[j, k]", "A[k, j]", "x[j]", "x[k]", "A[k, k]", "j", "k", "x[j - k]", "I(n)[j, k]"
    term = "*".join(writer.pick(*factors) for _ in range(writer.pick(1, 2, 2, 3)))
    return SQUARE + "complex x[1..n]\n", f"sum(j = {outer}, sum(k = {inner}, {term}))"


@settings(phases=[Phase.generate], max_examples=300)
@given(seed=st.integers(0, 2**32))
def test_a_sum_over_a_triangle_keeps_its_value(seed):
    assert keeps_the_value(seed, triangle(seed)), triangle(seed)


def test_the_expressions_have_each_construction():
    seen = Counter(x.op for seed in range(100) for x in walk([read(*written(seed))[1]]))
    wanted = "sum prod matrix element row column diag hadamard ones block member E cov conj"
    assert min(seen[op] for op in wanted.split()) >= 2


FAULTS = {
    "a conjugate is dropped": ("_conjugate", lambda self, x: x),
    "every range starts at 1": ("_kth", lambda self, x, k: k),
    "every range is as long as its last value": ("_count", lambda self, x: x.args[2]),
    "no count is negative": ("least", lambda self, x: 1),
    "every entry of an identity is 1": ("delta", lambda self, *_: self.times()),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_caught(name, monkeypatch):
    monkeypatch.setattr(Indices, *FAULTS[name])
    assert not all(map(keeps_the_value, range(500)))
