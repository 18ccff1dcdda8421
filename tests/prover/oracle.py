"""A claim at given values, in mpmath at 120 digits. It shares only the parser with the product."""

from contextlib import suppress
from fractions import Fraction
from functools import reduce

import mpmath
from mpmath import mp

from exactframes.language import tree
from exactframes.language.parser import parse_expression
from tests.prover import duals

DIGITS = 120
TINY = mpmath.mpf(10) ** -80


class NoValue(Exception):
    """An inverse, a power or a function's value does not exist, or a side is not real."""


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


def _is_zero(a):
    return mp.mnorm(a, 1) < TINY


def _real(x):
    if abs(mpmath.im(x)) > TINY:
        raise NoValue
    return mpmath.re(x)


def _spectrum(a):
    """Of a Hermitian matrix: the eigenvalues from the least, and the eigenvectors."""
    if not _is_zero(a - a.H):
        raise NoValue
    values, vectors = mp.eigh((a + a.H) / 2)
    return [mpmath.chop(mpmath.re(x), TINY) for x in values], vectors


def _is_psd(a, strict=False):
    return _is_zero(a - a.H) and min(_spectrum(a)[0]) > (0 if strict else -TINY)


def _sqrtm(a):
    if not _is_psd(a):
        raise NoValue
    values, vectors = _spectrum(a)
    return vectors * mp.diag([mp.sqrt(x) for x in values]) * vectors.H


def _radius(a):
    """Noise of ε moves a k-fold eigenvalue by its k-th root, so close ones are averaged."""
    values = [a[0]] if a.rows == 1 else mp.eig(a, left=False, right=False)
    clusters = ([y for y in values if abs(x - y) < 1e-15] for x in values)
    return max(abs(sum(cluster) / len(cluster)) for cluster in clusters)


def _adjugate(a):
    def cofactor(r, c):
        minor = _filled(a.rows, a.rows, lambda j, k: int(k == r) if j == c else a[j, k])
        return _det(minor)

    return _filled(a.rows, a.rows, cofactor)


def _log(a):
    is_small = 0 < _real(a[0]) < TINY**2  # as exp can be, and rounding cannot
    if _real(a[0]) < TINY and not is_small:
        raise NoValue
    return mp.log(_real(a[0]))


def _exponential(a):
    if mp.mnorm(a, 1) > 50:
        raise NotImplementedError("its derivative would need more digits")
    return mp.expm(a)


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
    "re": lambda a: mpmath.re(a[0]),
    "im": lambda a: mpmath.im(a[0]),
    "log": _log,
    "min": lambda a, b: min(_real(a[0]), _real(b[0])),
    "max": lambda a, b: max(_real(a[0]), _real(b[0])),
    "rank": lambda a: sum(x > TINY for x in mp.svd_c(a.apply(mpmath.mpc), compute_uv=False)),
    "adj": _adjugate,
    "fro": lambda a: mp.mnorm(a, "f"),
    "eigmin": lambda a: min(_spectrum(a)[0]),
    "eigmax": lambda a: max(_spectrum(a)[0]),
    "rho": _radius,
    "sqrtm": _sqrtm,
    "expm": _exponential,
}


def _is_upper(a):
    return all(abs(a[r, c]) < TINY for r in range(a.rows) for c in range(min(r, a.cols)))


PREDICATES = {
    "symmetric": lambda a: _is_zero(a - a.T),
    "hermitian": lambda a: _is_zero(a - a.H),
    "skew": lambda a: _is_zero(a + a.H),
    "orthogonal": lambda a: _is_zero(a.T * a - mp.eye(a.rows)),
    "unitary": lambda a: _is_zero(a.H * a - mp.eye(a.rows)),
    "normal": lambda a: _is_zero(a.H * a - a * a.H),
    "upper": _is_upper,
    "lower": lambda a: _is_upper(a.T),
    "diagonal": lambda a: _is_upper(a) and _is_upper(a.T),
    "invertible": lambda a: abs(_det(a)) > TINY,
    "psd": _is_psd,
    "pd": lambda a: _is_psd(a, strict=True),
    "eigenvalue": lambda t, a: abs(_det(a - t[0] * mp.eye(a.rows))) < TINY,
    "integer": lambda a: abs(a[0] - mpmath.nint(mpmath.re(a[0]))) < TINY,
}
CONNECTIVES = {
    "not": lambda p: not p,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "=>": lambda p, q: q or not p,
    "<=>": lambda p, q: p == q,
}


def _matrix(found):
    return mp.matrix(duals.each(duals.inexact, found)) if isinstance(found, list) else found


def _listed(found):
    """Values as `duals` takes them."""
    if isinstance(found, dict):
        return {key: _listed(x) for key, x in found.items()}
    return found.tolist() if isinstance(found, mp.matrix) else found


def _from_lists(function, *args):
    try:
        return mp.matrix(duals.each(duals.inexact, function(*args)))
    except (ZeroDivisionError, LookupError):
        raise NoValue from None


def value(node, known):
    if node.op in duals.INDEXED:
        return _from_lists(duals.indexed, node, _listed(known), lambda *x: value(*x).tolist())
    if node.op in duals.OPERATIONS and node.op not in OPERATIONS:
        return _from_lists(
            duals.OPERATIONS[node.op], *(value(x, known).tolist() for x in node.args)
        )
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
            "symbol": lambda: _matrix(known[node.name]),
            "bound": lambda: _matrix(known[node if node in known else node.name]),
            "entry": lambda: args[0][node.data[0] - 1, node.data[1] - 1],
            "i": lambda: mp.j,
            "pi": lambda: +mp.pi,
        }[node.op]()
    found = found if isinstance(found, mp.matrix) else mp.matrix([found])
    assert (found.rows, found.cols) == (rows, columns)
    return found


def is_true(statement, known):
    """Of a statement with no quantifier. Every part is evaluated, so none hides a NoValue."""
    op = statement.op
    if op in ("forall", "exists"):
        raise NotImplementedError("no finite test settles a quantifier")
    if op in CONNECTIVES:
        return CONNECTIVES[op](*[is_true(part, known) for part in statement.args])
    args = [value(arg, known) for arg in statement.args]
    if op in PREDICATES:
        return bool(PREDICATES[op](*args))
    gap = args[0] - args[1]
    if op in ("=", "!="):
        return _is_zero(gap / max(1, mp.mnorm(args[0], 1) * TINY**0.25)) == (op == "=")
    if statement.args[0].is_scalar:
        gap = mp.matrix([_real(args[0][0]) - _real(args[1][0])])
    return _is_psd(gap if op[0] == ">" else -gap, strict=op[-1] != "=")


def holds(relation, known):
    return is_true(relation.statement, known)


def _rows(text):
    return [[text]] if isinstance(text, str) else text


def _read(node, text):
    found = mp.matrix([[value(parse_expression(x), {})[0] for x in row] for row in _rows(text)])
    assert node.kind == "complex" or all(abs(mpmath.im(x)) < TINY for x in found)
    least = {"positive": TINY, "nonnegative": -TINY}.get(node.kind, -mp.inf)
    assert mpmath.re(found[0, 0]) > least
    return found


def _declared(node, sizes, texts, when=""):
    if node.op == "family":
        first, last = (end.at(sizes) for end in node.data[2:4])
        return {k: _read(node, texts[f"{node.name}[{k}]{when}"]) for k in range(first, last + 1)}
    if node.op == "symbol":
        return _read(node, texts[node.name])
    (heading,) = (key for key in texts if key.startswith(node.name + "("))
    argument = tree.symbol(heading[len(node.name) + 1 : -1])
    rows = [[parse_expression(x, [argument]) for x in row] for row in _rows(texts[heading])]
    return argument.name, tree.block(rows)


def _table(claim, sizes, texts):
    table, objects = [], [x for x in claim.symbols if x.is_random]
    families = [x for x in claim.indexed if x.is_random]
    while text := texts.get(f"probability of outcome {(k := len(table) + 1)}"):
        drawn = {x.name: _read(x, texts[f"{x.name} at outcome {k}"]).tolist() for x in objects}
        drawn |= {x.name: _declared(x, sizes, texts, f" at outcome {k}") for x in families}
        table.append((Fraction(text), drawn))
    assert not objects or (sum(p for p, _ in table) == 1 and all(p > 0 for p, _ in table))
    return table or [(1, {})]


def _is_assumed(claim, statement, known):
    """What is assumed of all members, or of a function, is tried at some indices or arguments."""
    is_indexed = claim.indexed or any(node.op == "element" for node in claim.nodes)
    if not (is_indexed and statement.op == "forall" and statement.args[0].is_scalar):
        return is_true(statement, known)
    verdicts = []
    for point in (Fraction(-7, 3), *map(Fraction, range(-1, 8))):
        with suppress(NoValue):
            verdicts.append(is_true(statement.args[1], {**known, statement.args[0]: [[point]]}))
    return all(verdicts)


def holds_at(claim, sizes, texts):
    """Whether the claim holds at values given as text, which must be an instance of it."""
    with mp.workdps(DIGITS):
        fixed = (x for x in (*claim.symbols, *claim.indexed) if not x.is_random)
        known = {**sizes, **{x.name: _declared(x, sizes, texts) for x in fixed}}
        known["the table"], verdicts = _table(claim, sizes, texts), []
        for _, drawn in known["the table"]:
            known |= drawn
            for _, defined in claim.lets:
                value(defined, known)
            assert all(_is_assumed(claim, r.statement, known) for r in claim.assumptions)
            verdicts.append(holds(claim.goal, known))
        return all(verdicts)


def agrees(claim, sizes, texts, verdict):
    """It has no opinion on a quantifier; tests/prover/test_truth.py is about those."""
    with suppress(NotImplementedError):
        return holds_at(claim, sizes, texts) == verdict
    return True
