"""Lemmas on spectra."""

from benchmarks.lemmas.hints import (
    apply,
    cite,
    eigenvector,
    have,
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
    "named-eigenvalue",
    "A: n x n, s: 1 x 1 | eigenvalue(s, A); conj(s) = s | "
    "exists(real t, t = s and eigenvalue(t, A))",
)
