"""The checker's statements at given matrices, in NumPy. It uses none of the checker's algebra."""

from functools import reduce

import numpy as np
from scipy import linalg

from exactframes.checker.nodes import cut
from exactframes.checker.sizes import fixed

TINY = 1e-8
PLACES = (-1, 0, 1, 1.5, 2, 3, 4)  # in and around the range of any index


def rank(a):
    return np.linalg.matrix_rank(a, tol=TINY)


def _det(a):
    return np.linalg.det(a) if rank(a) == len(a) else 0


def _inverse(a):
    assert rank(a) == len(a), "there is no inverse"
    return np.linalg.inv(a)


def _adjugate(a):
    def cofactor(r, c):
        return (-1) ** (r + c) * np.linalg.det(np.delete(np.delete(a, r, 0), c, 1))

    return [[cofactor(c, r) for c in range(len(a))] for r in range(len(a))]


def _is_hermitian(a):
    return np.abs(a - a.conj().T).max() < TINY * (1 + np.abs(a).max())


def _spectrum(a):
    assert _is_hermitian(a)
    values, vectors = np.linalg.eigh(a)
    return np.where(abs(values) < TINY, 0, values), vectors


def sqrtm(a):
    values, vectors = _spectrum(a)
    assert values[0] >= 0
    return vectors * np.sqrt(values) @ vectors.conj().T


def _log(a):
    assert _spectrum(a)[0][0] > 0
    return np.log(a.real)


def _power(a, exponent):
    if a.size == 1 and a.item().real > 0:
        return a**exponent
    count = round(exponent.item().real)
    assert exponent.item() == count
    return np.linalg.matrix_power(a if count >= 0 else _inverse(a), abs(count))


def _row(a, place):
    """A place outside its matrix holds zero."""
    return matrix([k + 1 == place.item() for k in range(len(a))]) @ a


def _column(a, place):
    return _row(a.T, place).T


OPERATIONS = {
    "add": lambda *terms: sum(terms),
    "neg": np.negative,
    "mul": lambda a, b: a * b if 1 in (a.size, b.size) else a @ b,
    "div": lambda a, b: a * _inverse(b),
    "pow": _power,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": _log,
    "kron": np.kron,
    "transpose": np.transpose,
    "conj": np.conj,
    "inv": _inverse,
    "pinv": lambda a: np.linalg.pinv(a, TINY),
    "tr": np.trace,
    "det": _det,
    "adj": _adjugate,
    "norm": lambda a: np.linalg.norm(a, 2),
    "rank": rank,
    "rho": lambda a: np.abs(np.linalg.eigvals(a)).max(),
    "eigmin": lambda a: _spectrum(a)[0][0],
    "eigmax": lambda a: _spectrum(a)[0][-1],
    "sqrtm": sqrtm,
    "expm": linalg.expm,
    "sin": np.sin,
    "cos": np.cos,
    "hadamard": np.multiply,
    "vec": lambda a: a.T.reshape(-1, 1),
    "diag": lambda a: np.diagflat(a) if a.shape[1] == 1 else a.diagonal()[:, None],
    "row": _row,
    "column": _column,
    "element": lambda a, j, k: _column(_row(a, j), k),
}


def matrix(x):
    return np.atleast_2d(np.asarray(x, complex))


def _ranged(node, known):
    variable, *ends, term = node.args
    first, last = (value(end, known).item().real for end in ends)
    places = np.arange(first, last + TINY)
    terms = [value(term, known | {variable.data[0]: matrix(k)}) for k in places]
    unit = matrix(np.eye(*map(fixed, node.shape)))
    return sum(terms, 0 * unit) if node.op == "sum" else reduce(np.matmul, terms, unit)


def value(node, known):
    if node.op in ("sum", "prod"):
        return _ranged(node, known)
    args, op = [value(arg, known) for arg in node.args], node.op
    shape = tuple(map(fixed, node.shape))
    if op in OPERATIONS:
        found = OPERATIONS[op](*args)
    elif op in ("symbol", "bound"):
        found = known[node.data[0]]
    elif op == "block":
        found = np.block(cut(args, node.data))
    elif op in ("identity", "zero"):
        found = np.eye(*shape) * (op == "identity")
    else:
        found = 1j if op == "i" else fixed(node.data) if op == "size" else float(node.data)
    assert matrix(found).shape == shape
    return matrix(found)


def is_true(node, known, witnesses=None):
    """`witnesses` gives the values to try for the variables of `exists`, real ones if asked to."""
    op, args = node.op, node.args
    if op in ("and", "or"):
        return (all if op == "and" else any)(is_true(x, known, witnesses) for x in args)
    if op == "not":
        return not is_true(args[0], known)
    if op in ("forall", "exists") and args[0].data[0] in (
        "_j",
        "_k",
        "_z",
    ):  # of an index, or the like
        cases = (is_true(args[1], known | {args[0].data[0]: matrix(k)}) for k in PLACES)
        return (all if op == "forall" else any)(cases)
    if op == "forall":  # only in premises: of each eigenvalue of A, or of each column for M
        values = np.linalg.eigvals(known["A"]) if "A" in known else known["M"].T[:, :, None]
        return all(is_true(args[1], known | {args[0].data[0]: matrix(t)}) for t in values)
    if op == "exists":
        name, kind = args[0].data
        if name not in known:
            plain = {key: x.real if kind == "real" else x for key, x in known.items()}
            known = known | {key: matrix(x) for key, x in witnesses(**plain).items()}
        return (kind == "complex" or not known[name].imag.any()) and is_true(args[1], known)
    terms = [value(x, known) for x in (args[0].args if args[0].op == "add" else args)]
    gap, tiny = sum(terms), TINY + 1e-11 * max(np.abs(x).max() for x in terms)
    if op in ("=", "!="):
        return (np.abs(gap).max() < tiny) == (op == "=")
    if op in ("upper", "integer"):
        return np.abs(np.tril(gap, -1) if op == "upper" else gap - gap.real.round()).max() < tiny
    least = {">=": -tiny, "psd": -tiny, ">": tiny, "pd": tiny}[op]
    return np.abs(gap - gap.conj().T).max() < tiny and np.linalg.eigvalsh(gap)[0] > least
