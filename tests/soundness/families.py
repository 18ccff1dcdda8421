"""Small matrices that meet each theorem's premises, and witnesses for what it says exists."""

from random import Random

import numpy as np
from scipy import linalg

from tests.soundness.numerical import PLACES, matrix, rank, sqrtm


def adjoint(a):
    return a.conj().T


class Draw:
    """One instance: sizes from 1 to 3, and Gaussian integers, often real or of low rank."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.sizes = {label: self.random.randint(1, 3) for label in "kmnpq"} | {"1": 1}
        self.m, self.n, self.p = (self.sizes[label] for label in "mnp")
        self.unit = self.pick(0, 1j)

    def pick(self, *choices):
        return self.random.choice(choices)

    def dense(self, m, n):
        whole = self.random.randint
        return matrix(
            [[whole(-2, 2) + self.unit * whole(-1, 1) for _ in range(n)] for _ in range(m)]
        )

    def any(self, m, n):
        inner = self.pick(0, 1, 1, 2, None, None, None, None)
        if inner is None or inner >= min(m, n):
            return self.dense(m, n)
        return self.dense(m, inner) @ self.dense(inner, n) if inner else matrix(np.zeros((m, n)))

    def of_rank(self, m, n, wanted):
        while rank(a := self.dense(m, n)) < min(m, n):
            pass
        u, s, v = np.linalg.svd(a if self.unit else a.real)
        return u[:, :wanted] * s[:wanted] @ v[:wanted]

    def invertible(self, n):
        return self.of_rank(n, n, n)

    def unitary(self, n):
        return np.linalg.qr(self.dense(n, n))[0]

    def psd(self, n):
        a = self.any(n, n)
        return adjoint(a) @ a / 4

    def pd(self, n):
        return self.psd(n) + np.eye(n) / 2

    def hermitian(self, n):
        a = self.any(n, n)
        return self.pick(a + adjoint(a), self.psd(n), -self.psd(n))

    def diagonal(self, n):
        return np.diag(self.dense(1, n)[0])

    def normal(self, n):
        u = self.unitary(n)
        return self.pick(u @ self.diagonal(n) @ adjoint(u), u, self.hermitian(n))

    def real(self):
        return self.pick(-3, -1, -0.5, 0, 0, 0.25, 1, 2)

    def positive(self):
        return self.pick(0.125, 0.5, 1, 2, 7)


def _commuting(x, sign):
    u = x.unitary(x.n)
    a, b = abs(x.diagonal(x.n)).round(), sign(x.diagonal(x.n))
    return {"A": u @ a @ adjoint(u), "B": u @ b @ adjoint(u)}


def _with_eigenvalue(x, s):
    return {"A": x.of_rank(x.n, x.n, x.random.randrange(x.n)) + s * np.eye(x.n), "s": s}


def _idempotent(x):
    a = x.invertible(x.n)
    return {"A": a * [x.pick(0, 1) for _ in a] @ np.linalg.inv(a)}


def _summands(x):
    a, b = x.any(x.m, x.n), x.any(x.m, x.n)
    inverse = np.linalg.pinv(a, 1e-8)
    apart = (np.eye(x.m) - a @ inverse) @ b @ (np.eye(x.n) - inverse @ a)
    return {"A": a, "B": x.pick(b, apart, apart, -a, a)}


def _null_form(x):
    a = x.psd(x.n)
    return {"A": a, "X": (np.eye(x.n) - np.linalg.pinv(a, 1e-8) @ a) @ x.any(x.n, x.m)}


def _fischer(x):
    whole, m = x.psd(x.m + x.n), x.m
    return {"A": whole[:m, :m], "B": whole[:m, m:], "C": whole[m:, m:]}


def _norm_bound(x):
    a = x.any(x.m, x.n)
    return {"A": a, "t": np.linalg.norm(a, 2) * x.pick(0, 0.5, 1, 1) + x.pick(0, 0, 1)}


def _nullity(x):
    own = x.random.randint(1, min(x.m, x.n))
    less = x.random.randint(0, min(own - 1, x.p))
    return {"A": x.of_rank(x.m, x.n, own), "B": x.of_rank(x.p, x.n, less)}


def _stable(x, moved):
    a = x.any(x.n, x.n)
    return {"A": moved(a, np.linalg.eigvals(a)), "Q": x.pd(x.n)}


def _lyapunov_pair(x, name):
    """A, a matrix P that shows it stable, and one of its eigenvalues."""
    drawn = FAMILIES[name](x)
    values = np.linalg.eigvals(drawn["A"])
    return {"A": drawn["A"], "s": x.pick(*values), **WITNESSES[name](**drawn)}


def _any_pair(x):
    drawn = _lyapunov_pair(x, x.pick("lyapunov", "stein"))
    turned = {"A": adjoint(drawn["A"]), "s": drawn["s"].conjugate()}
    return drawn | x.pick({}, turned, {"P": x.pd(x.n)})


def _common(x):
    a = x.any(x.n, x.n)
    b = a @ a + x.real() * a
    return {"A": a, "B": b, "s": x.pick(*np.linalg.eigvals(b)) if rank(b) == x.n else 0}


def _with_kernel(x):
    u = x.unitary(x.n)
    return {
        "A": u @ np.diag([0, *x.dense(1, x.n)[0, 1:]]) @ adjoint(u),
        "X": u[:, :1],
        "x": u[:, :1],
    }


def _nonnegative_quadratic(x, unit):
    x.unit = unit
    whole = x.psd(x.n + 1)
    return {"M": whole[:-1, :-1], "b": whole[:-1, -1:], "c": whole[-1:, -1:]}


def _of_known_rank(x):
    x.sizes["r"] = x.random.randint(1, min(x.m, x.n))
    return {"A": x.of_rank(x.m, x.n, x.sizes["r"])}


def _exponents(x):
    a, least = x.pick((x.any(x.n, x.n), 0), (x.unitary(x.n) @ x.pd(x.n), -2))
    return {"A": a, "j": x.random.randint(least, 2), "k": x.random.randint(least, 2)}


def _commuting_polynomial(x):
    a = x.any(x.n, x.n) / 4
    return {"A": a, "B": a @ a + x.real() * a}


def _intertwined(x):
    """A and B share a block, each in a basis of its own."""
    shared = x.random.randint(1, min(x.m, x.n))
    a, b, u, v = x.dense(x.m, x.m), x.dense(x.n, x.n), x.unitary(x.m), x.unitary(x.n)
    a[shared:, :shared], b[:shared, shared:], b[:shared, :shared] = 0, 0, a[:shared, :shared]
    between = u[:, :shared] @ adjoint(v[:, :shared])
    return {"A": u @ a @ adjoint(u), "X": between, "B": v @ b @ adjoint(v)}


def _cubic(x):
    """Nilpotent, or with its eigenvalues among 0 and ±ic."""
    c, basis = x.dense(1, 1).item(), x.unitary(x.n) @ x.pd(x.n)
    a = basis * [x.pick(0, 1j * c, -1j * c) for _ in basis] @ np.linalg.inv(basis)
    return x.pick({"A": a, "c": c}, {"A": np.triu(x.dense(x.n, x.n), 1), "c": 0})


def _minor(x):
    whole = x.psd(2)
    return {"a": whole[0, 0], "b": whole[1, 1], "c": whole[0, 1]}


def _each(names, family):
    return dict.fromkeys(names.split(), family)


# The parameters that a family leaves out are any matrices of their shapes.
def _axis(x):
    similar, roots = x.invertible(x.n), [x.pick(0, 1j, -1j) for _ in range(x.n)]
    return {"A": similar @ np.diag(roots) @ np.linalg.inv(similar)}


def _with_roots(x):
    similar, upper = x.invertible(x.n), np.triu(x.dense(x.n, x.n))
    a = similar @ upper @ np.linalg.inv(similar)
    return {"A": a, "v": upper.diagonal()[::-1, None], "k": x.pick(0, 1, 2, 3)}


FAMILIES = {
    "antisymmetry": lambda x: {"A": np.zeros((x.n, x.n))},
    **_each("trichotomy real-modulus log-exp", lambda x: {"a": x.real()}),
    "unequal": lambda x: {"a": x.real() or 5},
    "discreteness": lambda x: {"a": x.pick(1, 2, 9)},
    **_each("logarithm log-product log-monotone", lambda x: {"a": x.positive(), "b": x.positive()}),
    "null-vector": lambda x: _with_eigenvalue(x, 0),
    "spectral-radius": lambda x: _with_eigenvalue(x, x.dense(1, 1).item()),
    "named-eigenvalue": lambda x: _with_eigenvalue(x, x.real()),
    **_each(
        "semidefinite psd-root trace-bound am-gm psd-transpose weighted-cauchy-schwarz",
        lambda x: {"A": x.psd(x.n)},
    ),
    **_each("minkowski trace-product", lambda x: {"A": x.psd(x.n), "B": x.psd(x.n)}),
    **_each("definite psd-inverse log-det pd-root", lambda x: {"A": x.pd(x.n), "B": x.pd(x.n)}),
    **_each("rayleigh eigmin-sign hermitian-radius", lambda x: {"A": x.hermitian(x.n)}),
    **_each("normal-norm spectral-theorem", lambda x: {"A": x.normal(x.n)}),
    "psd-kron": lambda x: {"A": x.psd(x.m), "B": x.psd(x.n)},
    "root-commutes": lambda x: _commuting(x, np.negative),
    "commuting-product": lambda x: _commuting(x, abs),
    "root-unique": lambda x: {"B": (b := x.psd(x.n)), "A": b @ b},
    "loewner-heinz": lambda x: {"A": sqrtm(a := x.psd(x.n)), "B": sqrtm(a + x.psd(x.n))},
    "det-monotone": lambda x: {"A": (a := x.psd(x.n)), "B": a + x.psd(x.n)},
    "null-form": _null_form,
    "positive-form": lambda x: {"A": x.pd(x.n), "X": x.of_rank(x.n, x.m, 1)},
    "fischer": _fischer,
    "norm-bound": _norm_bound,
    "upper-sum": lambda x: {name: np.triu(x.any(x.m, x.n)) for name in "AB"},
    "upper-product": lambda x: {
        "A": np.triu(x.any(x.m, x.sizes["k"])),
        "B": np.triu(x.any(x.sizes["k"], x.n)),
    },
    "upper-inverse": lambda x: {"A": np.triu(x.any(x.n, x.n), 1) + np.diag(x.pd(x.n).diagonal())},
    "diagonal": lambda x: {"A": x.diagonal(x.n), "B": x.diagonal(x.n)},
    "rank-sum": _summands,
    "rank-projector": _idempotent,
    "rank-complement": lambda x: x.pick({}, _idempotent(x)),
    "rank-nullity": _nullity,
    "rank-one": lambda x: {"A": x.of_rank(x.m, x.n, x.pick(0, 1))},
    "rank-deficient": lambda x: {"A": x.of_rank(x.m, x.n, x.random.randrange(min(x.m + 1, x.n)))},
    "nonnegative-form": lambda x: {"M": x.psd(x.n)},
    "range-basis": _of_known_rank,
    "common-eigenvector": _common,
    "singular": _with_kernel,
    "normal-kernel": lambda x: (drawn := _with_kernel(x)) | {"X": drawn["X"] @ x.any(1, x.m)},
    "adjoint-eigenvalue": lambda x: _with_eigenvalue(x, x.dense(1, 1).item()),
    "lyapunov-bound": lambda x: _lyapunov_pair(x, "lyapunov"),
    "stein-bound": lambda x: _lyapunov_pair(x, "stein"),
    "stability": _any_pair,
    "lyapunov-dual": lambda x: FAMILIES["lyapunov"](x),
    "stein-dual": lambda x: FAMILIES["stein"](x),
    "quadratic": lambda x: _nonnegative_quadratic(x, 1j),
    "real-quadratic": lambda x: _nonnegative_quadratic(x, 0),
    "nonzero-column": lambda x: {"A": x.of_rank(x.m, x.n, 1)},
    "lyapunov": lambda x: _stable(x, lambda a, t: a - (t.real.max() + x.positive()) * np.eye(x.n)),
    "stein": lambda x: _stable(x, lambda a, t: a / (abs(t).max() + x.positive())),
    "rank-scale": lambda x: {"c": x.invertible(1)},
    "rank-swap": lambda x: {
        "A": (a := x.any(x.m, x.n)),
        "B": x.pick(np.linalg.pinv(a, 1e-8), x.any(x.n, x.m)),
    },
    "rank-triangular": lambda x: x.pick(
        {"B": np.zeros((x.m, x.sizes["q"]))}, {"C": np.zeros((x.p, x.n))}
    ),
    "guttman": lambda x: {"A": x.invertible(x.m)},
    "guttman-last": lambda x: {"D": x.invertible(x.p)},
    "power-sum": _exponents,
    "unit": lambda x: {"j": (j := x.pick(*PLACES)), "k": x.pick(j, x.pick(*PLACES))},
    "upper-entries": lambda x: {"A": np.triu(x.any(x.m, x.n), x.pick(-2, -1, 0))},
    "diagonal-entries": lambda x: x.pick({}, {"A": x.diagonal(x.n)}),
    "det-diagonal": lambda x: {"A": np.triu(x.any(x.n, x.n))},
    "schur-product": lambda x: {name: x.pick(x.psd, x.pd)(x.n) for name in "AB"},
    "expm-sum": _commuting_polynomial,
    "expm-intertwined": _intertwined,
    "expm-scalar": lambda x: {"A": x.any(x.n, x.n) / 4},
    "expm-cubic": _cubic,
    "psd-minor": _minor,
    "real-power": lambda x: {"a": x.positive()},
    "log-power": lambda x: {"a": x.positive(), "c": x.real()},
    "log-tangent": lambda x: {"a": x.positive(), "b": x.positive()},
    "exp-tangent": lambda x: {"a": x.real(), "b": x.real()},
    "log-of-exp": lambda x: {"b": (b := x.real()), "a": np.exp(b)},
    "root-bound": lambda x: {"a": (a := x.dense(1, 1)), "b": abs(a) + x.pick(0, 0, 1)},
    "root-of-square": lambda x: {"b": (b := x.pick(0, x.positive())), "a": b * b},
    "right-inverse": lambda x: {"A": (a := x.invertible(x.n)), "B": np.linalg.inv(a)},
    "rodrigues": _axis,
    "vieta": _with_roots,
}


def _svd(A):
    u, s, v = np.linalg.svd(A)
    return {"U": u, "D": linalg.diagsvd(s, *A.shape), "V": adjoint(v)}


def _similar(A):
    d, u = linalg.schur(A)
    return {"U": u, "D": d}


def _unshared(A, B):
    kernel = adjoint(np.linalg.svd(B)[2][rank(B) :])
    return {"x": kernel @ adjoint(np.linalg.svd(A @ kernel)[2][:1])}


def _shared(A, B, s):
    shifted = B - s.item() * np.eye(len(B))
    kernel = adjoint(np.linalg.svd(shifted)[2][min(rank(shifted), len(B) - 1) :])
    values, vectors = np.linalg.eig(adjoint(kernel) @ A @ kernel)
    return {"t": values[0], "x": kernel @ vectors[:, :1]}


WITNESSES = {
    "common-eigenvector": _shared,
    "range-basis": lambda A, R: {"Q": np.linalg.svd(A)[0][:, : len(R)]},
    "rank-deficient": lambda A: {"x": adjoint(np.linalg.svd(A)[2][-1:])},
    "lyapunov-dual": lambda A, Q: WITNESSES["lyapunov"](adjoint(A), Q),
    "stein-dual": lambda A, Q: WITNESSES["stein"](adjoint(A), Q),
    **_each("quadratic real-quadratic", lambda M, b, c: {"x": -np.linalg.pinv(M, 1e-8) @ b}),
    "null-vector": lambda A: {"x": adjoint(np.linalg.svd(A)[2][-1:])},
    "spectral-radius": lambda A, s: {"t": max(np.linalg.eigvals(A), key=abs)},
    "named-eigenvalue": lambda A, s: {"t": s},
    "polar": lambda A: {"U": linalg.polar(A)[0]},
    "qr": lambda A: dict(zip("UR", np.linalg.qr(A, "complete"), strict=True)),
    "svd": _svd,
    **_each("spectral-theorem schur-form", _similar),
    "rank-nullity": _unshared,
    "nonzero-column": lambda A: {"x": adjoint(np.linalg.svd(A)[2][:1])},
    "lyapunov": lambda A, Q: {"P": linalg.solve_continuous_lyapunov(adjoint(A), -Q)},
    "stein": lambda A, Q: {"P": linalg.solve_discrete_lyapunov(adjoint(A), Q)},
}
