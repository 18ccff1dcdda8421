"""Lemmas on real numbers."""

from benchmarks.lemmas.hints import cite, have, invert, otherwise, step, table

LEMMAS, lemma = table()

lemma(
    "unequal",
    "a: 1 x 1 | conj(a) = a; a != 0 | a > 0 or a < 0",
    cite("trichotomy", "a"),
    cite("trichotomy", "-a"),
    have(
        "a >= 0 and -a >= 0 => a = 0",
        cite("antisymmetry", "a"),
    ),
    step(
        "a > 0 or a < 0",
        "a >= 0 or a < 0",
        "-a >= 0 or -a < 0",
        "a >= 0 and -a >= 0 => a = 0",
        "a != 0",
    ),
)
lemma(
    "real-modulus",
    "a: 1 x 1 | conj(a) = a | a >= 0 and norm(a) = a or a < 0 and norm(a) = -a",
    cite("trichotomy", "a"),
    have("a >= 0 => norm(a) = a", cite("norm-nonnegative", "a")),
    have("a < 0 => norm(a) = -a", cite("norm-nonnegative", "-a")),
    step(
        "a >= 0 and norm(a) = a or a < 0 and norm(a) = -a",
        "a >= 0 or a < 0",
        "a >= 0 => norm(a) = a",
        "a < 0 => norm(a) = -a",
    ),
)
lemma(
    "log-product",
    "a: 1 x 1, b: 1 x 1 | a > 0; b > 0 | log(a*b) = log(a) + log(b)",
    cite("logarithm", "a", only=[0]),
    cite("logarithm", "b", only=[0]),
    cite("log-exp", "log(a) + log(b)"),
    step(
        "log(a*b) = log(a) + log(b)",
        "exp(log(a)) = a",
        "exp(log(b)) = b",
        "log(exp(log(a) + log(b))) = log(a) + log(b)",
        by="F3 + log(a*b) - log((a + F1)*(b + F2))",
    ),
)
lemma(
    "log-monotone",
    "a: 1 x 1, b: 1 x 1 | a > 0; b > 0 | b*(log(a) - log(b)) <= a - b",
    invert("b"),
    step("a/b > 0", "a > 0", "b > 0", plus="F1/F2"),
    cite("logarithm", "a/b", only=[1]),
    cite("log-product", "a/b", "b"),
    step(
        "b*(log(a) - log(b)) <= a - b",
        "b > 0",
        "log(a/b) <= a/b - 1",
        "log(a/b*b) = log(a/b) + log(b)",
        plus="F1*F2",
        by="-b*F3",
    ),
)
lemma(
    "log-tangent",
    "a: 1 x 1, b: 1 x 1 | a > 0; b > 0 | log(a) - log(b) <= a/b - 1",
    invert("b"),
    step("a/b > 0", "a > 0", "b > 0", plus="F1/F2"),
    cite("logarithm", "a/b", only=[1]),
    cite("log-product", "a/b", "b"),
    step(
        "log(a) - log(b) <= a/b - 1",
        "log(a/b) <= a/b - 1",
        "log(a/b*b) = log(a/b) + log(b)",
        plus="F1",
        by="-F2",
    ),
)
lemma(
    "exp-tangent",
    "a: 1 x 1, b: 1 x 1 | conj(a) = a; conj(b) = b | exp(a) >= exp(b)*(1 + a - b)",
    *(step(f"exp(re({x})) > 0", plus=f"exp(re({x}))") for x in "ab"),
    cite("log-monotone", "exp(re(a))", "exp(re(b))"),
    cite("log-exp", "re(a)"),
    cite("log-exp", "re(b)"),
)
lemma(
    "log-of-exp",
    "a: 1 x 1, b: 1 x 1 | a = exp(b); conj(b) = b | a > 0; log(a) = b",
    step("exp(re(b)) > 0", plus="exp(re(b))"),
    cite("log-exp", "b"),
    step("log(a) = b", "a = exp(b)", "log(exp(b)) = b", by="F2 + log(a) - log(a - F1)"),
)
lemma(
    "log-power",
    "a: 1 x 1, c: 1 x 1 | a > 0; conj(c) = c | a^c > 0; log(a^c) = c*log(a)",
    cite("real-power", "a", "c"),
    step("exp(re(c)*log(a)) > 0", plus="exp(re(c)*log(a))"),
    cite("log-exp", "c*log(a)"),
)
lemma(
    "root-bound",
    "a: 1 x 1, b: 1 x 1 | a*conj(a) <= b^2; b >= 0 | a + conj(a) <= 2*b; -a - conj(a) <= 2*b",
    cite("square-root", "norm(a)", "b"),
    cite("norm-real", "a"),
)
lemma(
    "root-of-square",
    "a: 1 x 1, b: 1 x 1 | b^2 = a; b >= 0 | sqrt(a) = b",
    step("a >= 0", "b^2 = a", "b >= 0", by="-F1", plus="F2*F2"),
    cite("real-root", "a"),
    cite("square-root", "sqrt(a)", "b"),
    cite("square-root", "b", "sqrt(a)"),
    cite("antisymmetry", "sqrt(a) - b"),
)
lemma(
    "right-inverse",
    "A: n x n, B: n x n | A*B = I(n) | det(A) != 0",
    cite("det-product", "A", "B"),
    cite("det-identity", "A", only=[0]),
    otherwise("det(A) != 0"),
)
