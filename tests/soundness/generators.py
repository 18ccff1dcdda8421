"""Random texts in the claims language, drawn to meet the places where normal forms are weak."""

DECLARED = """\
real x, y
positive p
nonnegative q
complex z
matrix A: n x n
complex matrix Z: n x n
matrix u: n x 1
let w = exp(2*pi*i/3)
"""
# Each row is one number, in spellings that have different forms.
DISGUISES = [
    ["(-w)", "(1/(1 + w))", "(1 + w^2)", "conj(1 + w)"],
    ["(1 + sqrt(2))", "sqrt(3 + 2*sqrt(2))", "(1/(sqrt(2) - 1))"],
    ["sqrt(3)", "(2*cos(pi/6))", "(-i*(1 + 2*w))"],
    ["i", "(-i*w^2/(1 + w))", "((1 + i)/(1 - i))"],
]
OPAQUE = ["pinv({})", "pinv({}*z)", "det({}*Z)", "det({}*A)", "({})^n", "norm({}*Z)", "sqrt({}*z)"]
LEAVES = ["x", "y", "p", "q", "z", "n", "w", "i", "pi", "2", "3", "(-1)", "(1/2)", "0"]
SCALARS = [
    *("({s} + {s})", "({s} - {s})", "{s}*{s}", "{s}*{s}", "{s}/({s})", "conj({s})", "conj({s})"),
    *("sqrt({s})", "sqrt({s})", "({s})^2", "({s})^(-1)", "({s})^(1/3)", "({s})^(-3/2)"),
    *("({s})^n", "({s})^(n - 2)", "({s})^(-n)", "({s})^x", "norm({s})", "pinv({s})"),
    *("({l})^z", "({s})^i", "exp({l})^(i*{l})", "abs({s})"),
    *("exp({l})", "exp(i*{l})", "cos({l})", "sin({l})"),
    *("tr({m})", "det({m})", "norm({m})", "(u'*{m}*u)", "({m})[1, 1]", "tr(kron({m}, {m}))"),
]
MATRICES = [
    *("({m} + {m})", "{m}*{m}", "({s})*{m}", "({m})'", "({m})^T", "conj({m})", "inv({m})"),
    *("pinv({m})", "({m})^n", "([{m}, {m}]*[{m}; {m}])"),
]


def _filled(random, form, depth):
    while "{" in form:
        start = form.index("{")
        make = {"s": scalar, "m": matrix, "l": lambda *_: random.choice(LEAVES)}[form[start + 1]]
        form = form[:start] + make(random, depth - 1) + form[start + 3 :]
    return form


def matrix(random, depth):
    if depth <= 0:
        return random.choice(["A", "Z", "I(n)", "(u*u')"])
    return _filled(random, random.choice(MATRICES), depth)


def scalar(random, depth):
    if depth <= 0:
        return random.choice(LEAVES if random.random() < 0.8 else random.choice(DISGUISES))
    return _filled(random, random.choice(SCALARS), random.randint(1, depth))


def disguised(random):
    """Factors that are equal, or conjugate, and do not look it; often under a root or beside 1."""
    spellings, outer = random.choice(DISGUISES + DISGUISES[::3]), random.choice(OPAQUE)
    factors = [outer.format(spelling) for spelling in random.sample(spellings, 2)]
    factors += [f"conj({outer.format(random.choice(spellings))})"] * random.choice((1, 1, 2))
    around = random.choice(["{}", "1 + {}", "p + ({})^2", "conj(sqrt({}))", "sqrt(-{})", "1 - {}"])
    return "(" + around.format("*".join(random.sample(factors, len(factors)))) + ")"


def expression(random):
    return disguised(random) if random.random() < 0.4 else scalar(random, 3)


def soup(random):
    """A text with signs, powers and suffixes in any order. It may not be valid."""

    def term(depth):
        atoms = ["1", "1", "2", "3", "1.0", "x", "T", "H", "A", "i", "pi", "π", "n", "I", "0"]
        if depth and random.random() < 0.3:
            form = random.choice(["({})", "({})", "tr({})", "conj({})", "[{0}, {0}]", "inv({})"])
            return form.format(chain(depth - 1))
        return random.choice(atoms) + random.choice([""] * 12 + ["[1, 1]", "'"])

    def chain(depth):
        text = term(depth)
        for _ in range(random.choice((0, 1, 2, 2, 3))):
            signs = "".join(random.choices("+--", k=random.choice((0, 0, 1, 1, 2, 3))))
            gap = random.choice(["", "", "", " ", "\n"])
            text += random.choice("^^^^*/+-") + gap + signs + term(depth)
        return text

    lines = ["real x", random.choice(["matrix A: n x n", "matrix A: 2 x2; size n", "size A, n"])]
    for letter in "TH":
        forms = ["", "", "real {}", "size {}", "matrix {}: n x n", "let {} = 2", "integer {}"]
        lines.append(random.choice(forms).format(letter))
    side = chain(2)
    return "\n".join([*lines, f"claim: {side} {random.choice(['=', '!='])} {side}"])
