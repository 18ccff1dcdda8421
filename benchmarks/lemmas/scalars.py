"""Lemmas on real numbers."""

from benchmarks.lemmas.hints import cite, have, invert, step, table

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
