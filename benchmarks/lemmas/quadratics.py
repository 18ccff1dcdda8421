"""Lemmas on quadratic functions that are bounded below."""

from benchmarks.lemmas.hints import (
    Hint,
    apply,
    at,
    cite,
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


def _value(x: str) -> str:
    return f"({x})'*M*({x}) + b'*({x}) + ({x})'*b + c >= 0"


def _nonnegative_quadratic(name: str, kind: str, real: str) -> None:
    always = f"forall({kind}x: n x 1, x'*M*x + b'*x + x'*b + c >= 0)"
    attained = f"exists({kind}x: n x 1, M*x + b = zeros(n, 1) and c + b'*x >= 0)"
    lemma(
        name,
        f"M: n x n, b: n x 1, c: 1 x 1 | {always}; hermitian(M){real} | "
        f"psd(M); psd([M, b; b', c]); {attained}",
        at(always, "zeros(n, 1)"),
        have("c >= 0"),
        cite("semidefinite", "c", only=[0]),
        # Far along an eigenvector with a negative eigenvalue, the function is negative.
        let("e", "eigmin(M)"),
        cite("rayleigh", "M", only=[2]),
        obtain("v", "null-vector", "M - e*I(n)", at=int(bool(real))),
        cite("trichotomy", "e"),
        otherwise(
            "not e < 0",
            invert("e"),
            let("t", "1 - c/e"),
            at(always, "t*v"),
            at(always, "-t*v"),
            step(
                "0 > 0",
                _value("t*v"),
                _value("-t*v"),
                "e < 0",
                "c >= 0",
                "2*t^2*e = 2*t*t'*(v'*M*v)",
                plus="F1 + F2 + 2*F3 + 2*F4 + 2*F4^2/F3",
                by="F5",
            ),
        ),
        step("e >= 0", "e >= 0 or e < 0", "not e < 0"),
        apply("eigmin-sign", "M"),
        # So it is along the part of b in the null space of M.
        let("w", "-pinv(M)*b"),
        let("r", "M*w + b"),
        cite("penrose", "M", only=[0, 2]),
        have("M*r = zeros(n, 1)"),
        have("b'*r = r'*r"),
        otherwise(
            "r = zeros(n, 1)",
            cite("norm-nonzero", "r", only=[1]),
            invert("tr(r'*r)"),
            let("s", "(c + 1)/tr(r'*r)"),
            at(always, "-s*r"),
            step(
                "0 > 0",
                _value("-s*r"),
                "c >= 0",
                "M*r = zeros(n, 1)",
                "b'*r = r'*r",
                "c' = c",
                plus="F1 + F2 + 2",
                by="-s*s'*r'*F3 + s*F4 + s'*F4' + F5",
            ),
        ),
        at(always, "w"),
        step("c + b'*w >= 0", _value("w"), "r = zeros(n, 1)", plus="F1", by="-w'*F2"),
        exhibit(attained, "w"),
        let("W", "[I(n), -w]"),
        let("E", "[zeros(1, n), 1]"),
        step(
            "psd([M, b; b', c])",
            "psd(M)",
            "c + b'*w >= 0",
            "[M, b; b', c] = W'*M*W + (c + b'*w)*(E'*E)",
            plus="W'*F1*W + F2*(E'*E)",
            by="F3",
        ),
    )


_nonnegative_quadratic("quadratic", "complex ", "")
_nonnegative_quadratic("real-quadratic", "", "; conj(M) = M; conj(b) = b")

_FORM = "forall(complex x: n x 1, x'*M*x >= 0)"


def _extreme(name: str, place: int) -> list[Hint]:
    """The form is real at an eigenvector of K, so the eigenvalue is zero."""
    return [
        cite("rayleigh", "K", only=[place, place + 2]),
        eigenvector("v", "K", f"{name}(K)"),
        at(_FORM, "v"),
        cite("semidefinite", "v'*M*v", only=[0]),
        step(
            f"{name}(K) = 0",
            f"(K - {name}(K)*I(n))*v = zeros(n, 1)",
            "v'*v = 1",
            "(v'*M*v)' = v'*M*v",
            by=f"-v'*F1 - {name}(K)*F2 - i*F3",
        ),
    ]


lemma(
    "nonnegative-form",
    f"M: n x n | {_FORM} | hermitian(M)",
    let("K", "i*(M - M')"),
    *_extreme("eigmin", 0),
    *_extreme("eigmax", 1),
    step("psd(K)", "K >= eigmin(K)*I(n)", "eigmin(K) = 0", plus="F1", by="F2*I(n)"),
    step("psd(-K)", "K <= eigmax(K)*I(n)", "eigmax(K) = 0", plus="F1", by="-F2*I(n)"),
    cite("antisymmetry", "K"),
    step("hermitian(M)", "K = zeros(n, n)", by="i*F1"),
)
