"""Lemmas on spectra."""

from benchmarks.lemmas.hints import (
    Hint,
    apply,
    at,
    cite,
    each,
    eigenvector,
    exhibit,
    have,
    invert,
    let,
    obtain,
    otherwise,
    step,
    table,
)

LEMMAS, lemma = table()

lemma(
    "hermitian-radius",
    "A: n x n | hermitian(A) | rho(A) >= eigmax(A); rho(A) >= -eigmin(A); "
    "rho(A) = eigmax(A) or rho(A) = -eigmin(A)",
    cite("rayleigh", "A"),
    apply("spectral-radius", "A", "eigmax(A)"),
    apply("spectral-radius", "A", "eigmin(A)"),
    cite("norm-real", "eigmax(A)", only=[0]),
    cite("norm-real", "eigmin(A)", only=[1]),
    have("rho(A) >= eigmax(A)"),
    have("rho(A) >= -eigmin(A)"),
    obtain("s", "spectral-radius", "A", "0", at=1),
    eigenvector("v", "A", "s"),
    have("s = v'*A*v"),
    step("conj(s) = s", "s = v'*A*v", "A' = A", by="F1' - F1 + v'*F2*v"),
    step("v'*(A - eigmin(A)*I(n))*v >= 0", "A >= eigmin(A)*I(n)", plus="v'*F1*v"),
    step("v'*(eigmax(A)*I(n) - A)*v >= 0", "A <= eigmax(A)*I(n)", plus="v'*F1*v"),
    cite("real-modulus", "s"),
    have("norm(s) = s => rho(A) = eigmax(A)", cite("antisymmetry", "rho(A) - eigmax(A)")),
    have("norm(s) = -s => rho(A) = -eigmin(A)", cite("antisymmetry", "rho(A) + eigmin(A)")),
    step(
        "rho(A) = eigmax(A) or rho(A) = -eigmin(A)",
        "s >= 0 and norm(s) = s or s < 0 and norm(s) = -s",
        "norm(s) = s => rho(A) = eigmax(A)",
        "norm(s) = -s => rho(A) = -eigmin(A)",
    ),
)
lemma(
    "norm-bound",
    "A: m x n, t: 1 x 1 | t >= 0 | norm(A) <= t <=> A'*A <= t^2*I(n); "
    "norm(A) < t <=> A'*A < t^2*I(n)",
    let("e", "eigmax(A'*A)"),
    cite("spectral-norm", "A", only=[0]),
    cite("rayleigh", "A'*A", only=[1, 3]),
    eigenvector("v", "A'*A", "e"),
    *(
        have(
            f"norm(A) {op} t => A'*A {op} t^2*I(n)",
            step(
                f"A'*A {op} t^2*I(n)",
                "A'*A <= e*I(n)",
                f"norm(A) {op} t",
                "norm(A)^2 = e",
                plus="F1 + F2*(F2 + 2*norm(A))*I(n)",
                by="F3*I(n)",
            ),
        )
        for op in ("<=", "<")
    ),
    have(
        "A'*A <= t^2*I(n) => norm(A) <= t",
        step("v'*(t^2*I(n) - A'*A)*v >= 0", "A'*A <= t^2*I(n)", plus="v'*F1*v"),
        cite("square-root", "norm(A)", "t"),
    ),
    have(
        "A'*A < t^2*I(n) => norm(A) < t",
        cite("positive-form", "t^2*I(n) - A'*A", "v"),
        have("t^2 > norm(A)^2"),
        cite("square-root", "norm(A)", "t"),
        otherwise("t + norm(A) != 0", have("0 > 0")),
        step(
            "norm(A) < t",
            "t^2 > norm(A)^2",
            "t >= 0",
            "t + norm(A) != 0",
            plus="F1/(F2 + norm(A))",
        ),
    ),
)
lemma(
    "singular",
    "A: n x n, x: n x 1 | A*x = zeros(n, 1); x'*x = 1 | det(A) = 0",
    otherwise("det(A) = 0", invert("A"), have("x = zeros(n, 1)"), have("0 > 0")),
)
lemma(
    "normal-kernel",
    "A: n x n, X: n x m | normal(A); A*X = zeros(n, m) | A'*X = zeros(n, m)",
    step("tr((A'*X)'*(A'*X)) = 0", "normal(A)", "A*X = zeros(n, m)", by="tr(X'*A'*F2 - X'*F1*X)"),
    cite("gram-zero", "A'*X"),
)
lemma(
    "adjoint-eigenvalue",
    "A: n x n, s: 1 x 1 | eigenvalue(s, A) | eigenvalue(conj(s), A')",
    cite("det-transpose", "conj(A - s*I(n))"),
    step(
        "eigenvalue(conj(s), A')",
        "eigenvalue(s, A)",
        "det(conj(A - s*I(n))^T) = det(conj(A - s*I(n)))",
        by="conj(F1) + F2",
    ),
)


def _bounded(form: str, bound: str, gap: str, by: str) -> list[Hint]:
    """At an eigenvector, the form of the pd matrix is `gap` times that of P."""
    return [
        eigenvector("v", "A", "s"),
        cite("positive-form", "P", "v"),
        cite("positive-form", form, "v"),
        step(
            f"({gap})*(v'*P*v) > 0",
            f"v'*({form})*v > 0",
            "(A - s*I(n))*v = zeros(n, 1)",
            plus="F1",
            by=by,
        ),
        step(bound, f"({gap})*(v'*P*v) > 0", "v'*P*v > 0", plus="F1/F2"),
    ]


lemma(
    "lyapunov-bound",
    "A: n x n, P: n x n, s: 1 x 1 | pd(P); eigenvalue(s, A); A'*P + P*A < zeros(n, n) | re(s) < 0",
    *_bounded("-(A'*P + P*A)", "-s - conj(s) > 0", "-s - conj(s)", "F2'*P*v + v'*P*F2"),
)
lemma(
    "stein-bound",
    "A: n x n, P: n x n, s: 1 x 1 | pd(P); eigenvalue(s, A); A'*P*A < P | abs(s) < 1",
    *_bounded("P - A'*P*A", "1 > s*conj(s)", "1 - s*conj(s)", "F2'*P*A*v + conj(s)*v'*P*F2"),
    step("abs(s) < 1", "1 > s*conj(s)", plus="F1/(1 + abs(s))"),
)
_STABLE = [
    ("A'*P + P*A < zeros(n, n) => re(s) < 0", "lyapunov-bound", "A", "s"),
    ("A*P + P*A' < zeros(n, n) => re(s) < 0", "lyapunov-bound", "A'", "conj(s)"),
    ("A'*P*A < P => abs(s) < 1", "stein-bound", "A", "s"),
    ("A*P*A' < P => abs(s) < 1", "stein-bound", "A'", "conj(s)"),
]
lemma(
    "stability",
    "A: n x n, P: n x n, s: 1 x 1 | pd(P); eigenvalue(s, A) | " + "; ".join(x[0] for x in _STABLE),
    cite("adjoint-eigenvalue", "A", "s"),
    *(have(says, cite(name, a, "P", s)) for says, name, a, s in _STABLE),
)
_REAL = "conj(A) = A and conj(Q) = Q => exists(pd P: n x n, {0})"
_SOLVED = "exists(pd complex P: n x n, {0}); " + _REAL
_LEFT = "forall(complex t, eigenvalue(t, {}) => re(t) < 0)"


def _dual(name: str, equation: str) -> list[Hint]:
    return [
        obtain("X", name, "A'", "Q"),
        exhibit(f"exists(pd complex P: n x n, {equation})", "X"),
        have(
            _REAL.format(equation),
            obtain("Y", name, "A'", "Q", at=1),
            exhibit(f"exists(pd P: n x n, {equation})", "Y"),
        ),
    ]


lemma(
    "lyapunov-dual",
    f"A: n x n, Q: n x n | pd(Q); {_LEFT.format('A')} | "
    + _SOLVED.format("A*P + P*A' + Q = zeros(n, n)"),
    each(
        _LEFT.format("A'"),
        "s",
        cite("adjoint-eigenvalue", "A'", "s"),
        at(_LEFT.format("A"), "conj(s)"),
    ),
    *_dual("lyapunov", "A*P + P*A' + Q = zeros(n, n)"),
)
lemma(
    "stein-dual",
    "A: n x n, Q: n x n | pd(Q); rho(A) < 1 | " + _SOLVED.format("P = A*P*A' + Q"),
    obtain("s", "spectral-radius", "A'", "0", at=1),
    cite("adjoint-eigenvalue", "A'", "s"),
    apply("spectral-radius", "A", "conj(s)"),
    have("rho(A') < 1"),
    *_dual("stein", "P = A*P*A' + Q"),
)
lemma(
    "named-eigenvalue",
    "A: n x n, s: 1 x 1 | eigenvalue(s, A); conj(s) = s | "
    "exists(real t, t = s and eigenvalue(t, A))",
)
lemma(
    "rodrigues",
    "A: n x n, c: 1 x 1 | A^3 = -A | expm(c*A) = I(n) + sin(c)*A + (1 - cos(c))*A^2",
    cite("expm-cubic", "c*A", "c"),
    have("c = 0 => expm(c*A) = I(n) + sin(c)*A + (1 - cos(c))*A^2"),
    have("c != 0 => expm(c*A) = I(n) + sin(c)*A + (1 - cos(c))*A^2", invert("c")),
)
