"""Lemmas on the Loewner order."""

from benchmarks.lemmas.hints import (
    apply,
    cite,
    eigenvector,
    have,
    invert,
    let,
    otherwise,
    root,
    step,
    table,
)

LEMMAS, lemma = table()

lemma(
    "eigmin-sign",
    "A: n x n | hermitian(A) | eigmin(A) >= 0 => psd(A); eigmin(A) > 0 => pd(A)",
    cite("rayleigh", "A", only=[0]),
    *(
        have(
            f"eigmin(A) {op} 0 => {word}(A)",
            step(f"{word}(A)", "A >= eigmin(A)*I(n)", f"eigmin(A) {op} 0", plus="F1 + F2*I(n)"),
        )
        for op, word in ((">=", "psd"), (">", "pd"))
    ),
)
lemma(
    "null-form",
    "A: n x n, X: n x m | psd(A); tr(X'*A*X) <= 0 | A*X = zeros(n, m); pd(A) => X = zeros(n, m)",
    *root("S", "A"),
    step("tr((S*X)'*(S*X)) >= 0", plus="tr((S*X)'*(S*X))"),
    step("-tr((S*X)'*(S*X)) >= 0", "tr(X'*A*X) <= 0", "S'*S = A", plus="F1", by="-tr(X'*F2*X)"),
    cite("antisymmetry", "tr((S*X)'*(S*X))"),
    cite("gram-zero", "S*X"),
    step("A*X = zeros(n, m)", "S*X = zeros(n, m)", "S^2 = A", by="S*F1 - F2*X"),
    have(
        "pd(A) => X = zeros(n, m)",
        cite("definite", "A"),
        invert("A"),
    ),
)
lemma(
    "positive-form",
    "A: n x n, X: n x m | pd(A); tr(X'*X) > 0 | tr(X'*A*X) > 0",
    cite("semidefinite", "A", only=[0]),
    cite("trichotomy", "-tr(X'*A*X)"),
    otherwise("not tr(X'*A*X) <= 0", apply("null-form", "A", "X", at=1)),
    step("tr(X'*A*X) > 0", "-tr(X'*A*X) >= 0 or -tr(X'*A*X) < 0", "not tr(X'*A*X) <= 0"),
)
lemma(
    "psd-inverse",
    "A: n x n | psd(A); det(A) != 0 | pd(A); pd(inv(A))",
    cite("semidefinite", "A", only=[0]),
    apply("semidefinite", "A", at=2),
    invert("A"),
    have("psd(inv(A))"),
    cite("det-product", "A", "inv(A)"),
    cite("det-identity", "A", only=[0]),
    otherwise("det(inv(A)) != 0"),
    apply("semidefinite", "inv(A)", at=2),
)
lemma(
    "pd-root",
    "A: n x n | pd(A) | pd(sqrtm(A)); det(sqrtm(A)) > 0; det(sqrtm(A))^2 = det(A)",
    *root("S", "A"),
    cite("definite", "A"),
    cite("det-product", "S", "S"),
    have("det(S)^2 = det(A)"),
    otherwise("det(S) != 0"),
    apply("semidefinite", "S", at=2),
    cite("definite", "S"),
)
lemma(
    "psd-transpose",
    "A: n x n | psd(A) | psd(A^T); pd(A) => pd(A^T)",
    *root("S", "A"),
    step("psd(A^T)", "S^2 = A", "S' = S", plus="(S^T)'*S^T", by="-(F1 + S*F2)^T"),
    have(
        "pd(A) => pd(A^T)",
        cite("definite", "A"),
        cite("det-transpose", "A"),
        apply("semidefinite", "A^T", at=2),
    ),
)
lemma(
    "psd-kron",
    "A: m x m, B: n x n | psd(A); psd(B) | psd(kron(A, B)); pd(A) and pd(B) => pd(kron(A, B))",
    *root("S", "A"),
    *root("R", "B"),
    step(
        "psd(kron(A, B))",
        "S'*S = A",
        "R'*R = B",
        plus="kron(S, R)'*kron(S, R)",
        by="kron(A, B) - kron(A + F1, B + F2)",
    ),
    have(
        "pd(A) and pd(B) => pd(kron(A, B))",
        cite("definite", "A"),
        cite("definite", "B"),
        cite("det-kron", "A", "B"),
        step(
            "det(kron(A, B)) > 0",
            "det(A) > 0",
            "det(B) > 0",
            "det(kron(A, B)) = det(A)^n*det(B)^m",
            plus="F1^n*F2^m",
            by="F3",
        ),
        apply("semidefinite", "kron(A, B)", at=2),
    ),
)
lemma(
    "trace-product",
    "A: n x n, B: n x n | psd(A); psd(B) | tr(A*B) >= 0; tr(A*B) <= 0 => A*B = zeros(n, n)",
    *root("S", "A"),
    cite("semidefinite", "B", only=[0]),
    step("tr(A*B) >= 0", "psd(B)", "S*S' = A", plus="tr(S'*F1*S)", by="-tr(F2*B)"),
    have(
        "tr(A*B) <= 0 => A*B = zeros(n, n)",
        step("tr(S'*B*S) <= 0", "tr(A*B) <= 0", "S*S' = A", plus="F1", by="-tr(F2*B)"),
        cite("null-form", "B", "S", only=[0]),
    ),
)
lemma(
    "root-commutes",
    "A: n x n, B: n x n | psd(A); A*B = B*A | sqrtm(A)*B = B*sqrtm(A)",
    *root("S", "A"),
    let("C", "S*B - B*S"),
    step("S*C + C*S = zeros(n, n)", "S^2 = A", "A*B = B*A", by="F1*B - B*F1 + F2"),
    *(
        hint
        for one, other in (("C", "C'"), ("C'", "C"))
        for hint in (
            step(
                f"tr({one}'*S*{one}) <= 0",
                "psd(S)",
                "S*C + C*S = zeros(n, n)",
                plus=f"tr({other}'*F1*{other})",
                by="-tr(C'*F2)",
            ),
            cite("null-form", "S", one, only=[0]),
        )
    ),
    step(
        "tr(C'*C) = 0",
        "S*C = zeros(n, n)",
        "S*C' = zeros(n, n)",
        "S' = S",
        by="tr(F1'*B - C'*F3*B - B*F2)",
    ),
    cite("gram-zero", "C"),
)
lemma(
    "commuting-product",
    "A: n x n, B: n x n | psd(A); psd(B); A*B = B*A | psd(A*B)",
    *root("S", "A"),
    cite("root-commutes", "A", "B"),
    step("psd(A*B)", "psd(B)", "A*B = S'*B*S", plus="S'*F1*S", by="F2"),
)
lemma(
    "loewner-heinz",
    "A: n x n, B: n x n | psd(A); psd(B); A^2 <= B^2 | A <= B",
    cite("semidefinite", "A", only=[0]),
    cite("semidefinite", "B", only=[0]),
    let("t", "eigmin(B - A)"),
    cite("rayleigh", "B - A", only=[2]),
    eigenvector("v", "B - A", "t"),
    cite("trichotomy", "t"),
    otherwise(
        "not t < 0",
        step(
            "t*(v'*(A + B)*v) >= 0",
            "A^2 <= B^2",
            "(B - A - t*I(n))*v = zeros(n, 1)",
            "A' = A",
            "B' = B",
            plus="v'*F1*v",
            by="-v'*B*F2 - F2'*A*v + v'*(F4 - F3)*A*v",
        ),
        invert("t"),
        step("tr(v'*(A + B)*v) <= 0", "t*(v'*(A + B)*v) >= 0", "t < 0", plus="F1/F2"),
        step("v'*A*v >= 0", "psd(A)", plus="v'*F1*v"),
        step("v'*B*v >= 0", "psd(B)", plus="v'*F1*v"),
        have("t = v'*B*v - v'*A*v"),
    ),
    step("t >= 0", "t >= 0 or t < 0", "not t < 0"),
    apply("eigmin-sign", "B - A"),
)
lemma(
    "root-unique",
    "A: n x n, B: n x n | psd(B); B^2 = A | sqrtm(A) = B",
    cite("semidefinite", "B", only=[0]),
    cite("psd-root", "A"),
    cite("loewner-heinz", "sqrtm(A)", "B"),
    cite("loewner-heinz", "B", "sqrtm(A)"),
    cite("antisymmetry", "sqrtm(A) - B"),
)
lemma(
    "trace-bound",
    "A: n x n | psd(A) | A <= tr(A)*I(n)",
    cite("semidefinite", "A", only=[0]),
    cite("rayleigh", "A", only=[1, 3]),
    eigenvector("v", "A", "eigmax(A)"),
    let("P", "I(n) - v*v'"),
    step("tr(P'*A*P) >= 0", "psd(A)", plus="tr(P'*F1*P)"),
    step("A <= tr(A)*I(n)", "A <= eigmax(A)*I(n)", "tr(A) >= eigmax(A)", plus="F1 + F2*I(n)"),
)
lemma(
    "weighted-cauchy-schwarz",
    "A: n x n, X: n x m, Y: n x m | psd(A) | tr(X'*A*Y)*tr(Y'*A*X) <= tr(X'*A*X)*tr(Y'*A*Y)",
    *root("S", "A"),
    cite("cauchy-schwarz", "S*X", "S*Y"),
    step(
        "tr(X'*A*Y)*tr(Y'*A*X) <= tr(X'*A*X)*tr(Y'*A*Y)",
        "tr((S*X)'*(S*Y))*tr((S*Y)'*(S*X)) <= tr((S*X)'*(S*X))*tr((S*Y)'*(S*Y))",
        "S'*S = A",
        plus="F1",
        by="tr(X'*A*X)*tr(Y'*A*Y) - tr(X'*A*Y)*tr(Y'*A*X)"
        " - tr(X'*(A + F2)*X)*tr(Y'*(A + F2)*Y) + tr(X'*(A + F2)*Y)*tr(Y'*(A + F2)*X)",
    ),
)
lemma(
    "psd-minor",
    "a: 1 x 1, b: 1 x 1, c: 1 x 1 | psd([a, c; c', b]) | c*c' <= a*b",
    cite("weighted-cauchy-schwarz", "[a, c; c', b]", "[1; 0]", "[0; 1]"),
)
lemma(
    "det-monotone",
    "A: n x n, B: n x n | psd(A); A <= B | det(A) <= det(B)",
    cite("minkowski", "A", "B - A"),
    cite("semidefinite", "B - A", only=[1]),
)
