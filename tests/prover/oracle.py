"""A claim at given values, in mpmath at 120 digits. It shares only the parser with the product."""

from functools import reduce

import mpmath
from mpmath import mp

from exactframes.language.parser import parse_expression

DIGITS = 120
TINY = mpmath.mpf(10) ** -80


class NoValue(Exception):
    """An inverse or a power does not exist, or a side of an inequality is not real."""


def _filled(rows, columns, entry):
    return mp.matrix([[entry(r, c) for c in range(columns)] for r in range(rows)])


def _pinv(a):
    u, s, v = mp.svd_c(a.apply(mpmath.mpc))
    return v.H * mp.diag([1 / x if x > TINY else 0 for x in s]) * u.H


def _det(a):
    """mpmath's own fails on a column of zeros."""
    rows, result = a.tolist(), mp.mpf(1)
    while rows:
        place = max(range(len(rows)), key=lambda k: abs(rows[k][0]))
        pivot, *top = rows.pop(place)
        if not pivot:
            return mp.mpf(0)
        result *= pivot * (-1) ** place
        rows = [
            [x - first * y / pivot for x, y in zip(row, top, strict=True)] for first, *row in rows
        ]
    return result


def _inverse(a):
    if abs(_det(a)) < TINY:
        raise NoValue
    return mp.inverse(a)


def power(x, exponent):
    """The principal value."""
    x, exponent = mpmath.chop(x, TINY), mpmath.chop(exponent, TINY)
    if not x and exponent and mpmath.re(exponent) <= 0:
        raise NoValue
    return x**exponent if x or not exponent else mp.mpf(0)


def _power(a, exponent):
    if a.rows == 1:
        return mp.matrix([power(a[0], exponent)])
    whole = int(mpmath.nint(mpmath.re(exponent)))
    if abs(exponent - whole) > TINY:
        raise NoValue
    return a**whole if whole >= 0 else _inverse(a) ** -whole


def _product(a, b):
    return b * a[0] if a.rows == a.cols == 1 else a * b[0] if b.rows == b.cols == 1 else a * b


def _kron(a, b):
    def entry(r, c):
        return a[r // b.rows, c // b.cols] * b[r % b.rows, c % b.cols]

    return _filled(a.rows * b.rows, a.cols * b.cols, entry)


OPERATIONS = {
    "add": lambda *terms: reduce(lambda a, b: a + b, terms),
    "neg": lambda a: -a,
    "mul": _product,
    "div": lambda a, b: _product(a, _inverse(b)),
    "pow": lambda a, b: _power(a, b[0]),
    "sqrt": lambda a: _power(a, mp.mpf(1) / 2),
    "kron": _kron,
    "transpose": lambda a: a.T,
    "adjoint": lambda a: a.H,
    "conj": lambda a: a.conjugate(),
    "inv": _inverse,
    "pinv": _pinv,
    "tr": lambda a: sum(a[k, k] for k in range(a.rows)),
    "det": _det,
    "norm": lambda a: max(mp.svd_c(a.apply(mpmath.mpc), compute_uv=False)),
    "abs": lambda a: abs(a[0]),
    "cos": lambda a: mp.cos(a[0]),
    "sin": lambda a: mp.sin(a[0]),
    "exp": lambda a: mp.exp(a[0]),
}


def value(node, known):
    args = [value(arg, known) for arg in node.args]
    rows, columns = (size.at(known) for size in node.shape)
    if node.op in OPERATIONS:
        found = OPERATIONS[node.op](*args)
    elif node.op == "block":
        cells = iter(args)
        bands = [[next(cells).tolist() for _ in range(width)] for width in node.data]
        found = mp.matrix([sum(parts, []) for band in bands for parts in zip(*band, strict=True)])  # noqa: RUF017
    elif node.op in ("identity", "zero"):
        found = _filled(rows, columns, lambda r, c: int(r == c and node.op == "identity"))
    else:
        found = {
            "number": lambda: mp.mpf(node.data.numerator) / node.data.denominator,
            "size": lambda: node.data.at(known),
            "symbol": lambda: known[node.name],
            "entry": lambda: args[0][node.data[0] - 1, node.data[1] - 1],
            "i": lambda: mp.j,
            "pi": lambda: +mp.pi,
        }[node.op]()
    found = found if isinstance(found, mp.matrix) else mp.matrix([found])
    assert (found.rows, found.cols) == (rows, columns)
    return found


def holds(relation, known):
    gap = value(relation.left, known) - value(relation.right, known)
    if relation.op in ("=", "!="):
        return (mp.mnorm(gap, 1) < TINY) == (relation.op == "=")
    if abs(mpmath.im(gap[0])) > TINY:
        raise NoValue
    size = mpmath.re(gap[0]) * (1 if relation.op[0] == ">" else -1)
    return size > (-TINY if relation.op[-1] == "=" else TINY)


def holds_at(claim, sizes, texts):
    """Whether the claim holds at values given as text, which must be an instance of it."""
    with mp.workdps(DIGITS):
        known = dict(sizes)
        for symbol in claim.symbols:
            rows = texts[symbol.name] if symbol.name in claim.matrices else [[texts[symbol.name]]]
            found = mp.matrix([[value(parse_expression(x), {})[0] for x in row] for row in rows])
            assert symbol.kind == "complex" or all(abs(mpmath.im(x)) < TINY for x in found)
            least = {"positive": TINY, "nonnegative": -TINY}.get(symbol.kind, -mp.inf)
            assert mpmath.re(found[0, 0]) > least
            known[symbol.name] = found
        for _, defined in claim.lets:
            value(defined, known)
        assert all(holds(relation, known) for relation in claim.assumptions)
        return holds(claim.goal, known)
