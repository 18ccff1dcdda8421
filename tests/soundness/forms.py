"""The value of a checker's normal form at a point, from what its atoms are said to mean."""

from fractions import Fraction

from mpmath import mp

from exactframes.checker.guards import Guard
from exactframes.checker.replay import _Replay
from exactframes.language.sizes import Size
from tests.prover import oracle
from tests.prover.oracle import OPERATIONS


def normal_form(text, name, mode="words"):
    """The checker's state once it has read a statement, and the form of one of its names."""
    claim = {"statement": text, "sizes": [], "mode": mode, "steps": [{"shows": "0 = 0"}]}
    replay = _Replay(claim, Guard())
    replay.run(concludes=False)
    return replay, replay.values.poly(replay.statement.names[name])


def point(random):
    def drawn(imaginary):
        pool = (-2, -1, 0, 1, 2, 3, mp.mpf(1) / 2)
        return mp.mpc(random.choice(pool), imaginary * random.choice(pool))

    def matrix(rows, columns, imaginary=0):
        return mp.matrix([[drawn(imaginary) for _ in range(columns)] for _ in range(rows)])

    n = random.choice((1, 2, 2, 3))
    known = {"n": n, "x": matrix(1, 1), "y": matrix(1, 1), "z": matrix(1, 1, 1)}
    known |= {"p": mp.matrix([random.choice((1, 2, 5))]), "q": mp.matrix([random.choice((0, 3))])}
    return known | {"A": matrix(n, n), "Z": matrix(n, n, 1), "u": matrix(n, 1)}


def instances(claim, random, count):
    """Points at which all of a claim exists and its assumptions hold."""
    for _ in range(count):
        known = point(random)
        try:
            for root in claim.roots:
                oracle.value(root, known)
            if all(oracle.holds(relation, known) for relation in claim.assumptions):
                yield known
        except oracle.NoValue:
            continue


def number(rational):
    return mp.mpf(rational.numerator) / rational.denominator


class Forms:
    def __init__(self, replay, known):
        self.field, self.words, self.known = replay.field, replay.values, known
        self.keys = {k: key for key, k in self.field.numbers.items()}
        self.unknowns = {node.data[0]: key for key, node in self.words.unknowns.items()}

    def scalar(self, form):
        terms = dict(form).items()
        return sum(number(c) * mp.fprod(self.factor(*f) for f in m) for m, c in terms) + mp.mpc(0)

    def factor(self, k, exponent):
        atom, e = self.field.atoms[k], number(Fraction(exponent))
        if atom.kind in ("unity", "exp"):
            return mp.exp(e * (2j * mp.pi if atom.kind == "unity" else self.scalar(atom.base)))
        if atom.kind == "mirror":
            return mp.conj(oracle.power(mp.conj(self.scalar(atom.base)), e))
        return oracle.power(self.base(k), e)

    def base(self, k):
        atom, key = self.field.atoms[k], self.keys[k]
        if atom.kind != "free":
            return +mp.pi if atom.kind == "pi" else self.scalar(atom.base)
        if key[0] == "symbol" and key[1][0] == "size":
            return self.known[key[1][1]]
        if key[0] == "symbol":
            value = self.symbol(key[1])[0]
            return mp.conj(value) if key[2] else value
        if key[0] == "size power":
            return oracle.power(self.scalar(key[1]), self.scalar({key[2]: 1}) - 1)
        if key[0] == "trace":
            return OPERATIONS["tr"](self.word(key[1]))
        number, shape = key[:0:-1] if key[0] == "norm" else key[1:]
        value = OPERATIONS[key[0]](self.argument(number, shape))
        return value[0] if key[0] == "pinv" else value

    def symbol(self, name):
        if name not in self.unknowns:
            value = self.known[name]
            return value if isinstance(value, mp.matrix) else mp.matrix([value])
        op, _, *parts = self.unknowns[name]
        shapes, numbers = parts[: len(parts) // 2], parts[len(parts) // 2 :]
        args = list(map(self.argument, numbers, shapes))
        return mp.matrix([args[0][0, 0]]) if op == "entry" else OPERATIONS[op](*args)

    def size(self, size):
        return Size(size).at(self.known)

    def argument(self, number, shape):
        total = mp.zeros(*map(self.size, shape))
        for word, x in self.words.arguments[number].items():
            total += (self.word(word) if word else mp.eye(total.rows)) * self.scalar(x)
        return total

    def word(self, word):
        first, *rest = map(self.letter, word)
        for factor in rest:
            first = first * factor
        return first

    def letter(self, x):
        if x.kind == "symbol":
            value = self.symbol(x.data[0])
            value = value.T if x.data[2] else value
            value = value.conjugate() if x.data[3] else value
        elif x.kind in ("inv", "pinv"):
            value = OPERATIONS[x.kind](self.argument(x.data, (x.columns, x.rows)))
        else:
            cuts = [self.size(cut) for cut in x.data[0]]
            start = sum(cuts[: x.data[1]])
            value = mp.eye(sum(cuts))[:, start : start + cuts[x.data[1]]]
            value = value if x.kind == "in" else value.T
        kron = OPERATIONS["kron"]
        return kron(kron(mp.eye(self.size(x.left)), value), mp.eye(self.size(x.right)))


def is_close(a, b):
    return abs(a - b) < mp.mpf(10) ** -20 * (1 + abs(a))
