"""Derivatives by dual numbers, with no rule for a matrix function. Fractions stay exact.

A matrix is a list of rows. `known` maps names and bound variables to matrices, sizes to numbers,
a family to a dict by index, a function to its argument's name and its tree, and "the table" to
pairs of a probability and the values at that outcome.
"""

from fractions import Fraction
from functools import reduce
from itertools import count, permutations, product
from math import prod

from mpmath import mp

_tags = count(1)


class Dual:
    """a + b·ε, with ε² = 0. The parts may be dual numbers with lower tags."""

    def __init__(self, a, b, tag):
        self.a, self.b, self.tag = a, b, tag

    def __add__(self, other):
        (a, b), (c, d), tag = _aligned(self, other)
        return Dual(a + c, b + d, tag)

    def __mul__(self, other):
        (a, b), (c, d), tag = _aligned(self, other)
        return Dual(a * c, a * d + b * c, tag)

    __radd__, __rmul__ = __add__, __mul__


def _split(x, tag):
    return (x.a, x.b) if isinstance(x, Dual) and x.tag == tag else (x, 0)


def _aligned(x, y):
    tag = max(x.tag, getattr(y, "tag", 0))
    return _split(x, tag), _split(y, tag), tag


def _chain(function, slope):
    def extended(x):
        return Dual(extended(x.a), slope(x.a) * x.b, x.tag) if isinstance(x, Dual) else function(x)

    return extended


def inexact(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpmathify(x)


reciprocal = _chain(lambda x: (Fraction(1) * x) ** -1, lambda x: -1 * power(x, -2))
sqrt = _chain(lambda x: mp.sqrt(inexact(x)), lambda x: reciprocal(2 * sqrt(x)))
log = _chain(lambda x: mp.log(inexact(x)), reciprocal)
exp = _chain(lambda x: mp.exp(inexact(x)), lambda x: exp(x))
sin = _chain(lambda x: mp.sin(inexact(x)), lambda x: cos(x))
cos = _chain(lambda x: mp.cos(inexact(x)), lambda x: -1 * sin(x))


def power(x, k):
    return prod([x if k > 0 else reciprocal(x) for _ in range(abs(k))], start=Fraction(1))


def conj(x):
    return Dual(conj(x.a), conj(x.b), x.tag) if isinstance(x, Dual) else x.conjugate()


def grid(rows, columns, entry):
    return [[entry(r, c) for c in range(columns)] for r in range(rows)]


def each(function, *matrices):
    return [list(map(function, *rows)) for rows in zip(*matrices, strict=True)]


def transpose(a):
    return [list(column) for column in zip(*a, strict=True)]


def adjoint(a):
    return each(conj, transpose(a))


def add(*terms):
    return each(lambda *entries: sum(entries), *terms)


def scaled(factor, a):
    return each(lambda x: x * factor, a)


def times(a, b):
    if len(a) == len(a[0]) == 1 or len(b) == len(b[0]) == 1:
        return scaled(a[0][0], b) if len(a) == len(a[0]) == 1 else scaled(b[0][0], a)
    return grid(len(a), len(b[0]), lambda r, c: sum(x * b[k][c] for k, x in enumerate(a[r])))


def unit(order):
    return grid(order, order, lambda r, c: Fraction(r == c))


def det(a):
    def sign(p):
        return (-1) ** sum(x > y for k, x in enumerate(p) for y in p[k:])

    places = permutations(range(len(a)))
    return sum(sign(p) * prod(row[k] for row, k in zip(a, p, strict=True)) for p in places)


def adjugate(a):
    def cofactor(r, c):
        return det([unit(len(a))[r] if j == c else row for j, row in enumerate(a)])

    return grid(len(a), len(a), cofactor)


def inverse(a):
    return scaled(reciprocal(det(a)), adjugate(a))


def whole(x):
    found = round(complex(x).real)
    if abs(complex(x) - found) > 1e-12:
        raise IndexError
    return found


def place(index, extent):
    if not 1 <= (k := whole(index[0][0])) <= extent:
        raise IndexError
    return k - 1


def raised(a, k):
    if isinstance(k[0][0], Dual) or (len(a) == 1 and abs(complex(k[0][0]).real % 1) > 1e-12):
        return [[exp(k[0][0] * log(a[0][0]))]]
    exponent = whole(k[0][0])
    return reduce(times, [a if exponent >= 0 else inverse(a)] * abs(exponent), unit(len(a)))


def expm(a):
    """The series at A/2²⁰, squared 20 times."""
    small, total = scaled(mp.mpf(2) ** -20, a), unit(len(a))
    for k in range(24, 0, -1):
        total = add(unit(len(a)), scaled(Fraction(1, k), times(small, total)))
    for _ in range(20):
        total = times(total, total)
    return total


def length(a):
    return [[sqrt(sum(x * conj(x) for row in a for x in row))]]


def norm(a):
    if min(len(a), len(a[0])) > 1:
        raise NotImplementedError("the norm of a matrix")
    return length(a)


def kron(a, b):
    return [[x * y for x in left for y in right] for left in a for right in b]


OPERATIONS = {
    "add": add,
    "neg": lambda a: scaled(-1, a),
    "mul": times,
    "div": lambda a, b: scaled(reciprocal(b[0][0]), a),
    "pow": raised,
    "kron": kron,
    "transpose": transpose,
    "adjoint": adjoint,
    "conj": lambda a: each(conj, a),
    "inv": inverse,
    "adj": adjugate,
    "expm": expm,
    "det": lambda a: [[det(a)]],
    "tr": lambda a: [[sum(row[k] for k, row in enumerate(a))]],
    **dict.fromkeys(("norm", "abs"), norm),
    "fro": length,
    **{
        name: lambda a, f=f: each(f, a)
        for name, f in {"sqrt": sqrt, "log": log, "exp": exp, "sin": sin, "cos": cos}.items()
    },
    "hadamard": lambda a, b: each(lambda x, y: x * y, a, b),
    "vec": lambda a: [[x] for column in transpose(a) for x in column],
    "element": lambda a, j, k: [[a[place(j, len(a))][place(k, len(a[0]))]]],
    "row": lambda a, j: [a[place(j, len(a))]],
    "column": lambda a, k: [[row[place(k, len(a[0]))]] for row in a],
}
DERIVATIVES = ("diff", "grad", "jacobian", "hessian")
INDEXED = (*DERIVATIVES, "member", "value", "sum", "prod", "matrix", "E", "cov", "ones", "diag")


def _key(variable):
    return variable if variable.op == "bound" else variable.name


def _partial(function, known, key, row, column):
    tag, moved = next(_tags), [list(entries) for entries in known[key]]
    moved[row][column] = Dual(moved[row][column], 1, tag)
    return each(lambda x: _split(x, tag)[1], function({**known, key: moved}))


def _derivative(node, known, rows, columns):
    of, by = node.args

    def first(at, r, c):
        return _partial(lambda moved: value(of, moved), at, _key(by), r, c)

    if node.op == "grad":
        return grid(rows, columns, lambda r, c: first(known, r, c)[0][0])
    if node.op == "jacobian":
        return transpose([transpose(first(known, c, 0))[0] for c in range(columns)])
    if node.op == "hessian":
        return grid(
            rows,
            columns,
            lambda r, c: _partial(lambda at: first(at, r, 0), known, _key(by), c, 0)[0][0],
        )
    where = [k - 1 for k in by.data] if by.op == "entry" else [0, 0]
    if by.op == "element":
        extents = (size.at(known) for size in by.args[0].shape)
        where = [place(value(k, known), n) for k, n in zip(by.args[1:], extents, strict=True)]
    by = by.args[0] if by.args else by
    return first(known, *where)


def indexed(node, known, of):
    """A node of INDEXED. `of` gives the value of a part."""
    op, args = node.op, node.args
    rows, columns = (size.at(known) for size in node.shape)
    if op in DERIVATIVES:
        return _derivative(node, known, rows, columns)
    if op == "member":
        return known[args[0].name][whole(of(args[1], known)[0][0])]
    if op == "value":
        name, body = known[args[0].name]
        assert not node.data
        return value(body, {name: of(args[1], known)})
    if op == "matrix":
        places = product(*([[[Fraction(k + 1)]] for k in range(n)] for n in (rows, columns)))
        entries = iter([of(args[2], {**known, args[0]: j, args[1]: k}) for j, k in places])
        return grid(rows, columns, lambda r, c: next(entries)[0][0])
    if op in ("sum", "prod"):
        first, last = (whole(of(end, known)[0][0]) for end in args[1:3])
        terms = [of(args[3], {**known, args[0]: [[Fraction(k)]]}) for k in range(first, last + 1)]
        zero = grid(rows, columns, lambda r, c: Fraction(0))
        return add(zero, *terms) if op == "sum" else reduce(times, terms, unit(rows))
    if op == "ones":
        return grid(rows, columns, lambda r, c: Fraction(1))
    if op == "diag":
        a = of(args[0], known)
        if len(a[0]) == 1:
            return grid(rows, rows, lambda r, c: a[r][0] * (r == c))
        return [[row[k]] for k, row in enumerate(a)]
    table = [(p, [of(arg, {**known, **drawn}) for arg in args]) for p, drawn in known["the table"]]
    left, right = (add(*(scaled(p, row[k]) for p, row in table)) for k in (0, -1))
    if op == "E":
        return left
    second = add(*(scaled(p, times(x, adjoint(y))) for p, (x, y) in table))
    return add(second, scaled(-1, times(left, adjoint(right))))


def value(node, known):
    """Raises ZeroDivisionError or LookupError where there is none."""
    op, (rows, columns) = node.op, (size.at(known) for size in node.shape)
    if op in INDEXED:
        return indexed(node, known, value)
    if op == "pow" and node.args[0].op in ("norm", "abs", "fro") and node.args[1].data == 2:
        inner = value(node.args[0].args[0], known)
        if node.args[0].op == "fro" or 1 in (len(inner), len(inner[0])):
            return [[sum(x * conj(x) for row in inner for x in row)]]
    args = [value(arg, known) for arg in node.args]
    if op in OPERATIONS:
        return OPERATIONS[op](*args)
    if op in ("symbol", "bound"):
        return known[_key(node)]
    if op == "block":
        cells = iter(args)
        bands = [[next(cells) for _ in range(width)] for width in node.data]
        return [[x for row in rows for x in row] for b in bands for rows in zip(*b, strict=True)]
    if op in ("identity", "zero"):
        return grid(rows, columns, lambda r, c: Fraction(r == c and op == "identity"))
    scalars = {
        "number": lambda: node.data,
        "size": lambda: Fraction(node.data.at(known)),
        "entry": lambda: args[0][node.data[0] - 1][node.data[1] - 1],
        "i": lambda: mp.j,
        "pi": lambda: +mp.pi,
    }
    if op not in scalars:
        raise NotImplementedError(op)
    return [[scalars[op]()]]
