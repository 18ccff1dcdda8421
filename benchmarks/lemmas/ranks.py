"""Lemmas on ranks."""

from benchmarks.lemmas.hints import (
    Hint,
    apply,
    cite,
    exhibit,
    have,
    invert,
    let,
    no_more,
    obtain,
    otherwise,
    step,
    table,
)

LEMMAS, lemma = table()

lemma(
    "rank-middle",
    "A: m x p, B: p x q, C: q x n | | rank(A*B*C) <= rank(B)",
    cite("rank-product", "A*B", "C", only=[0]),
    cite("rank-product", "A", "B", only=[1]),
)
lemma(
    "rank-pseudoinverse",
    "A: m x n | | rank(A) = tr(pinv(A)*A)",
    cite("penrose", "A", only=[0]),
    cite("rank-projector", "pinv(A)*A"),
    cite("rank-product", "pinv(A)", "A", only=[1]),
    cite("rank-product", "A", "pinv(A)*A", only=[1]),
    have("rank(A) = rank(pinv(A)*A)"),
)
lemma(
    "rank-bounds",
    "A: m x n | | rank(A) <= m; rank(A) <= n; rank(I(n)) = n; rank(A) = 0 <=> A = zeros(m, n)",
    cite("rank-projector", "I(m)"),
    cite("rank-projector", "I(n)"),
    cite("rank-product", "I(m)", "A", only=[0]),
    cite("rank-product", "A", "I(n)", only=[1]),
    cite("rank-pseudoinverse", "A"),
    have("A = zeros(m, n) => rank(A) = 0", have("tr(pinv(A)*A) = 0")),
    have(
        "rank(A) = 0 => A = zeros(m, n)",
        cite("penrose", "A", only=[0, 3]),
        have("(pinv(A)*A)'*(pinv(A)*A) = pinv(A)*A"),
        step(
            "tr((pinv(A)*A)'*(pinv(A)*A)) = 0",
            "(pinv(A)*A)'*(pinv(A)*A) = pinv(A)*A",
            "rank(A) = 0",
            "rank(A) = tr(pinv(A)*A)",
            by="tr(F1) + F2 - F3",
        ),
        cite("gram-zero", "pinv(A)*A"),
    ),
)
lemma(
    "rank-one",
    "A: m x n | rank(A) <= 1 | A = zeros(m, n) or rank(A) = 1",
    have(
        "A = zeros(m, n) or rank(A) = 1",
        otherwise("rank(A) != 0", apply("rank-bounds", "A", at=3, part=0)),
        cite("unequal", "rank(A)"),
        have("not rank(A) < 0"),
        step("rank(A) > 0", "rank(A) > 0 or rank(A) < 0", "not rank(A) < 0"),
        cite("discreteness", "rank(A)"),
    ),
)
lemma(
    "rank-transpose",
    "A: m x n | | rank(A') = rank(A); rank(A^T) = rank(A); rank(A'*A) = rank(A)",
    cite("penrose", "A", only=[0, 2]),
    no_more("A'", "A", "pinv(A)"),
    no_more("pinv(A)'", "A'*A", "I(n)"),
    cite("rank-product", "A'", "A", only=[0]),
    have("rank(A') = rank(A) and rank(A'*A) = rank(A)"),
    let("P", "(pinv(A)*A)^T"),
    cite("rank-pseudoinverse", "A"),
    cite("rank-projector", "P"),
    cite("rank-product", "P", "A^T", only=[0]),
    cite("rank-product", "A^T", "pinv(A)^T", only=[0]),
)
lemma(
    "rank-kron",
    "A: m x n, B: p x q | | rank(kron(A, B)) = rank(A)*rank(B)",
    cite("penrose", "A", only=[0]),
    cite("penrose", "B", only=[0]),
    let("K", "kron(A, B)"),
    let("X", "kron(pinv(A), pinv(B))"),
    step("K*X*K = K", "A*pinv(A)*A = A", "B*pinv(B)*B = B", by="kron(A + F1, B + F2) - K"),
    step("(X*K)^2 = X*K", "K*X*K = K", by="X*F1"),
    step("rank(K*X*K) = rank(K)", "K*X*K = K", by="rank(K + F1) - rank(K)"),
    cite("rank-projector", "X*K"),
    cite("rank-product", "X", "K", only=[1]),
    cite("rank-product", "K", "X*K", only=[1]),
    cite("rank-pseudoinverse", "A"),
    cite("rank-pseudoinverse", "B"),
)
lemma(
    "rank-norms",
    "A: m x n | | tr(A'*A) <= rank(A)*norm(A)^2",
    let("P", "pinv(A)*A"),
    cite("penrose", "A", only=[0, 3]),
    cite("rank-pseudoinverse", "A"),
    cite("frobenius-product", "A", "P", only=[1]),
    step(
        "tr(A'*A) <= rank(A)*norm(A)^2",
        "tr((A*P)'*(A*P)) <= norm(A)^2*tr(P'*P)",
        "(A*P)'*(A*P) = A'*A",
        "P'*P = P",
        "rank(A) = tr(P)",
        plus="F1",
        by="tr(F2) + norm(A)^2*(F4 - tr(F3))",
    ),
)


def _moved(kind: str, at: int) -> list[Hint]:
    """A top eigenvector of A'*A is not in the null space of A."""
    return [
        obtain("v", "null-vector", "G - eigmax(G)*I(n)", at=at),
        step(
            "v'*G*v > 0",
            "norm(A) > 0",
            "norm(A)^2 = eigmax(G)",
            "(G - eigmax(G)*I(n))*v = zeros(n, 1)",
            "v'*v = 1",
            plus="F1^2",
            by="v'*F3 + eigmax(G)*F4 - F2",
        ),
        otherwise(
            "A*v != zeros(m, 1)",
            step("0 > 0", "v'*G*v > 0", "A*v = zeros(m, 1)", plus="F1", by="-F2'*F2"),
        ),
        exhibit(_MOVES.format(kind), "v"),
    ]


_MOVES = "exists({}x: n x 1, A*x != zeros(m, 1))"
lemma(
    "nonzero-column",
    f"A: m x n | A != zeros(m, n) | {_MOVES.format('complex ')}; "
    f"conj(A) = A => {_MOVES.format('')}",
    let("G", "A'*A"),
    cite("norm-nonzero", "A", only=[0]),
    cite("spectral-norm", "A", only=[0]),
    cite("rayleigh", "G", only=[3]),
    *_moved("complex ", 0),
    have(f"conj(A) = A => {_MOVES.format('')}", *_moved("", 1)),
)
lemma(
    "rank-nullity",
    "A: m x n, B: p x n | rank(B) < rank(A) | "
    "exists(complex x: n x 1, B*x = zeros(p, 1) and A*x != zeros(m, 1))",
    let("P", "I(n) - pinv(B)*B"),
    otherwise(
        "A*P != zeros(m, n)",
        step("rank(A) = rank(A*pinv(B)*B)", "A*P = zeros(m, n)", by="rank(A) - rank(A - F1)"),
        cite("rank-product", "A*pinv(B)", "B", only=[1]),
    ),
    obtain("v", "nonzero-column", "A*P"),
    cite("penrose", "B", only=[0]),
    step("B*(P*v) = zeros(p, 1)", "B*pinv(B)*B = B", by="-F1*v"),
    exhibit("exists(complex x: n x 1, B*x = zeros(p, 1) and A*x != zeros(m, 1))", "P*v"),
)
lemma(
    "rank-scale",
    "c: 1 x 1, A: m x n | c != 0 | rank(c*A) = rank(A)",
    invert("c"),
    cite("rank-product", "c*I(m)", "A", only=[1]),
    cite("rank-product", "I(m)/c", "c*A", only=[1]),
)
lemma(
    "square-rank",
    "A: n x n | | rank(A) = n <=> det(A) != 0",
    cite("rank-bounds", "A", only=[1, 2]),
    have("det(A) != 0 => rank(A) = n", invert("A"), cite("rank-product", "A", "inv(A)", only=[0])),
    have(
        "rank(A) = n => det(A) != 0",
        otherwise(
            "det(A) != 0",
            obtain("v", "null-vector", "A"),
            cite("rank-frobenius", "A", "I(n)", "v"),
            apply("rank-bounds", "A*v", at=3, part=1),
            cite("rank-projector", "v'*v"),
            cite("rank-product", "v'", "v", only=[1]),
        ),
    ),
)
lemma(
    "full-rank",
    "A: m x n | | rank(A) = n <=> det(A'*A) != 0",
    cite("rank-transpose", "A", only=[2]),
    have("rank(A) = n => det(A'*A) != 0", apply("square-rank", "A'*A", part=0)),
    have("det(A'*A) != 0 => rank(A) = n", apply("square-rank", "A'*A", part=1)),
)

_KILLS = "exists({}x: n x 1, x'*x = 1 and A*x = zeros(m, 1))"


def _killed(kind: str, at: int) -> list[Hint]:
    return [
        obtain("v", "null-vector", "A'*A", at=at),
        step("tr((A*v)'*(A*v)) = 0", "A'*A*v = zeros(n, 1)", by="v'*F1"),
        cite("gram-zero", "A*v"),
        exhibit(_KILLS.format(kind), "v"),
    ]


lemma(
    "rank-deficient",
    f"A: m x n | rank(A) != n | {_KILLS.format('complex ')}; conj(A) = A => {_KILLS.format('')}",
    otherwise("det(A'*A) = 0", apply("full-rank", "A", part=1)),
    *_killed("complex ", 0),
    have(f"conj(A) = A => {_KILLS.format('')}", *_killed("", 1)),
)

# The block rows of an identity, which pick out a block's rows, and its block columns.
_PICKERS = [
    let("U", "[I(m), zeros(m, p)]"),
    let("V", "[zeros(p, m), I(p)]"),
    let("L", "[I(n); zeros(q, n)]"),
    let("R", "[zeros(n, q); I(q)]"),
]
lemma(
    "rank-diagonal",
    "A: m x n, D: p x q | | rank([A, zeros(m, q); zeros(p, n), D]) = rank(A) + rank(D)",
    *_PICKERS,
    apply("rank-sum", "U'*A*L'", "V'*D*R'", at=1),
    no_more("U'", "A", "L'"),
    no_more("V'", "D", "R'"),
    no_more("U", "U'*A*L'", "L"),
    no_more("V", "V'*D*R'", "R"),
)
lemma(
    "rank-augmented",
    "A: m x n, B: m x p | | rank([A, B]) = rank(A) + rank(B - A*pinv(A)*B)",
    let("C", "B - A*pinv(A)*B"),
    let("L", "[I(n), zeros(n, p)]"),
    let("R", "[zeros(p, n), I(p)]"),
    cite("penrose", "A", only=[0, 2]),
    apply("rank-sum", "A*L", "C*R", at=1),
    *(
        cite("rank-product", left, right, only=[0])
        for left, right in [
            ("A", "L"),
            ("A*L", "L'"),
            ("C", "R"),
            ("C*R", "R'"),
            ("[A, B]", "[I(n), -pinv(A)*B; zeros(p, n), I(p)]"),
            ("[A, C]", "[I(n), pinv(A)*B; zeros(p, n), I(p)]"),
        ]
    ),
)
lemma(
    "rank-augmented-last",
    "A: m x n, B: m x p | | rank([A, B]) = rank(B) + rank(A - B*pinv(B)*A)",
    let("P", "[zeros(n, p), I(n); I(p), zeros(p, n)]"),
    cite("rank-augmented", "B", "A"),
    cite("rank-product", "[A, B]", "P", only=[0]),
    cite("rank-product", "[B, A]", "P'", only=[0]),
)
lemma(
    "rank-triangular",
    "A: m x n, B: m x q, C: p x n, D: p x q | | "
    "B = zeros(m, q) or C = zeros(p, n) => rank([A, B; C, D]) >= rank(A) + rank(D)",
    *_PICKERS,
    let("M", "[A, B; C, D]"),
    have(
        "B = zeros(m, q) => rank(M) >= rank(A) + rank(D)",
        apply("rank-bounds", "B", at=3, part=1),
        cite("rank-frobenius", "U", "M", "R"),
        cite("rank-product", "U*M", "L", only=[0]),
        cite("rank-product", "V", "M*R", only=[1]),
    ),
    have(
        "C = zeros(p, n) => rank(M) >= rank(A) + rank(D)",
        apply("rank-bounds", "C", at=3, part=1),
        cite("rank-frobenius", "V", "M", "L"),
        cite("rank-product", "V*M", "R", only=[0]),
        cite("rank-product", "U", "M*L", only=[1]),
    ),
    step(
        "B = zeros(m, q) or C = zeros(p, n) => rank(M) >= rank(A) + rank(D)",
        "B = zeros(m, q) => rank(M) >= rank(A) + rank(D)",
        "C = zeros(p, n) => rank(M) >= rank(A) + rank(D)",
    ),
)
lemma(
    "guttman",
    "A: m x m, B: m x q, C: p x m, D: p x q | det(A) != 0 | "
    "rank([A, B; C, D]) = m + rank(D - C*inv(A)*B)",
    invert("A"),
    let("S", "D - C*inv(A)*B"),
    apply("square-rank", "A", part=1),
    cite("rank-diagonal", "A", "S"),
    no_more(
        "[I(m), zeros(m, p); C*inv(A), I(p)]",
        "[A, zeros(m, q); zeros(p, m), S]",
        "[I(m), inv(A)*B; zeros(q, m), I(q)]",
    ),
    no_more(
        "[I(m), zeros(m, p); -C*inv(A), I(p)]",
        "[A, B; C, D]",
        "[I(m), -inv(A)*B; zeros(q, m), I(q)]",
    ),
)
lemma(
    "guttman-last",
    "A: m x n, B: m x p, C: p x n, D: p x p | det(D) != 0 | "
    "rank([A, B; C, D]) = p + rank(A - B*inv(D)*C)",
    invert("D"),
    let("P", "[zeros(p, m), I(p); I(m), zeros(m, p)]"),
    let("Q", "[zeros(n, p), I(n); I(p), zeros(p, n)]"),
    cite("guttman", "D", "C", "B", "A"),
    no_more("P", "[A, B; C, D]", "Q"),
    no_more("P'", "[D, C; B, A]", "Q'"),
)
lemma(
    "rank-swap",
    "A: m x n, B: n x m | | rank(I(m) - A*B) - m = rank(I(n) - B*A) - n",
    cite("det-identity", "I(m)", only=[0]),
    cite("det-identity", "I(n)", only=[0]),
    invert("I(m)"),
    invert("I(n)"),
    cite("guttman", "I(m)", "A", "B", "I(n)"),
    cite("guttman-last", "I(m)", "A", "B", "I(n)"),
)
lemma(
    "rank-complement",
    "A: n x n | | rank(A) + rank(I(n) - A) = n + rank(A - A^2)",
    cite("rank-bounds", "A", only=[2]),
    cite("rank-frobenius", "A", "I(n)", "I(n) - A"),
    cite("det-identity", "A", only=[0]),
    invert("I(n)"),
    cite("guttman", "I(n)", "A", "A", "A"),
    cite("rank-diagonal", "I(n) - A", "A"),
    let("P", "[I(n), I(n); zeros(n, n), I(n)]"),
    no_more("P", "[I(n) - A, zeros(n, n); zeros(n, n), A]", "P'"),
)
