"""Section 4: how close a guess must be. N is the guess M̃."""

import exactframes as ef
from proofs_checks.arrays import array_rows
from proofs_checks.common import matrix_text, settled
from proofs_checks.schemes import TENSOR_STEP

ledger = ef.Ledger()

BOUND = "3*gamma^2*beta + 3*gamma*beta^2 + beta^3"

_GUESS = """
    positive k, l
    matrix M, P: n x n
    matrix w, e, f: n x 1
    assume M'*M = k*I
    assume (M + P)'*(M + P) = l*I
    assume e'*e = 1
    assume f'*f = 1
    let N = M + P
"""


@ledger.entry(
    "perturbation.expansion",
    where="§4",
    claim="The formula for the entry w̃ⱼ of what a guess M̃ = M + P decodes.",
    expect="proved",
    remark="e picks the place j, and f any other place i; Mᵀe is row j of M and Me is column j.",
)
def expansion() -> ef.Result:
    return settled(
        _GUESS
        + """\
    claim scale_is_the_norm: norm(N)^2 = l
    let own = ((P*e)'*(M*e) + (M'*e)'*(M'*e))/((N'*e)'*(N'*e))
    let others = (P*e)'*M*(I - e*e')*w/((N'*f)'*(N'*f))
    claim entry: e'*N'*M*w/l = own*(e'*w) + others
    """,
        scope="every size, where the guess M̃ is itself orthogonal",
    )


def _array(order: int, letter: str) -> tuple[str, str]:
    """The names in an array's first row, and the array."""
    names = [f"{letter}{k}" for k in range(1, order + 1)]
    return ", ".join(names), matrix_text(array_rows(order, " ".join(names)))


@ledger.entry(
    "perturbation.additive",
    where="§4",
    claim="M + P is orthogonal when P has M's structure, so that k̃ is the squared norm of a row.",
    expect="refuted",
    fault="gap",
    remark="A sum of tensor products is not a tensor product. The later argument, which perturbs "
    "each factor, does not need this.",
)
def additive() -> ef.Result:
    names, (a, b, c, d) = zip(*(_array(2, letter) for letter in "abcd"), strict=True)
    return settled(f"""
        real {", ".join(names)}
        let M = kron({a}, {b})
        let P = kron({c}, {d})
        let row = [1, 0, 0, 0]*(M + P)
        claim orthogonal: (M + P)'*(M + P) = (row*row')*I
    """)


@ledger.entry(
    "perturbation.additive.corrected",
    where="§4",
    claim="A sum of two arrays is orthogonal; so M̃ is, if each factor is perturbed by an array.",
    expect="proved",
)
def additive_corrected() -> ef.Result:
    sums = []
    for order in (2, 4, 8):
        (xs, x), (ys, y) = _array(order, "x"), _array(order, "y")
        scale = " + ".join(f"(x{k} + y{k})^2" for k in range(1, order + 1))
        sums.append(f"real {xs}, {ys}\nlet S = {x} + {y}\nclaim sum_{order}: S'*S = ({scale})*I")
    return settled(
        *sums, TENSOR_STEP, scope="any number of arrays of orders 2, 4 and 8, by induction"
    )


@ledger.entry(
    "perturbation.limits",
    where="§4, cases 1 and 2",
    claim="As P grows, both coefficients tend to 0. As P shrinks, the extra ones tend to 0 and the "
    "main one to 1.",
    expect="proved",
    remark="Each limit is shown with a rate in t, the smaller of ‖Mᵢ‖ and ‖Pᵢ‖ over the larger. "
    "m and p are those norms, s = ‖Mᵢ + Pᵢ‖, and d is an inner product's size.",
)
def limits() -> ef.Result:
    scalars = """
        positive m, p, s, t
        nonnegative d
        assume d <= m*p
        assume s <= m + p
        assume m - p <= s
        assume p - m <= s
        assume t <= 1/2
    """.rstrip(" ")
    return settled(
        """
        matrix M, P: n x 1
        claim inner_product: norm(P'*M) <= norm(M)*norm(P)
        claim at_most: norm(M + P) <= norm(M) + norm(P)
        claim at_least: norm(M) - norm(P) <= norm(M + P)
        """,
        scalars
        + """\
        assume m = t*p
        claim far_extra: d <= 4*t*s^2
        claim far_main: m^2 <= 4*t^2*s^2
        """,
        scalars
        + """\
        assume p = t*m
        claim near_extra: d <= 4*t*s^2
        claim near_main_above: m^2 <= (1 + 6*t)*s^2
        claim near_main_below: m^2 >= (1 - 2*t)*s^2
        """,
        scope="every size, where the rows and columns of P have one norm, as in a key",
    )


_LAST_DISPLAY = """
    matrix M, P: n x 1
    claim display: M'*M/({}) = norm(M)^2/(norm(M)^2 + 2*M'*P + norm(P)^2)
"""


@ledger.entry(
    "perturbation.last-display",
    where="§4, case 2",
    claim="⟨Mⱼ, Mⱼ⟩/⟨Mⱼ, Pⱼ⟩ = ‖Mⱼ‖²/(‖Mⱼ‖² + 2⟨Mⱼ, Pⱼ⟩ + ‖Pⱼ‖²), in absolute value.",
    expect="refuted",
    fault="misprint",
)
def last_display() -> ef.Result:
    return settled(_LAST_DISPLAY.format("norm(M'*P)"))


@ledger.entry(
    "perturbation.last-display.corrected",
    where="§4, case 2",
    claim="The left denominator is ⟨Mⱼ + Pⱼ, Mⱼ + Pⱼ⟩.",
    expect="proved",
)
def last_display_corrected() -> ef.Result:
    return settled(_LAST_DISPLAY.format("(M + P)'*(M + P)"))


_NEAR = """
    positive gamma, beta
    matrix A, a: p x p
    matrix B, b: q x q
    matrix C, c: r x r
    matrix w: p*q*r x 1
    assume norm(A) <= gamma; assume norm(B) <= gamma; assume norm(C) <= gamma
    assume norm(a) <= beta; assume norm(b) <= beta; assume norm(c) <= beta
    let M = kron(A, B, C)
    let N = kron(A + a, B + b, C + c)
"""
# Each perturbation points along its own factor, whose norm is gamma.
_ALIGNED = """
    positive gamma, beta
    matrix A: p x p
    matrix B: q x q
    matrix C: r x r
    matrix w: p*q*r x 1
    assume A'*A = gamma^2*I; assume B'*B = gamma^2*I; assume C'*C = gamma^2*I
    let M = kron(A, B, C)
    let N = kron(A + beta/gamma*A, B + beta/gamma*B, C + beta/gamma*C)
"""
_ERROR = "norm(M'*M*w - N'*M*w)"


@ledger.entry(
    "perturbation.bound",
    where="§4",
    claim="‖MᵀMw − M̃ᵀMw‖ ≤ (3γ²β + 3γβ² + β³)‖Mw‖, with equality at a = (β/γ)A, b = (β/γ)B, "
    "c = (β/γ)C.",
    expect="proved",
    remark="The certificate expands the tensor product, cites the triangle inequality, "
    "submultiplicativity and ‖A ⊗ B‖ = ‖A‖‖B‖, and then settles the scalar inequality.",
)
def bound() -> ef.Result:
    terms = (f"kron({x}, {y}, {z})" for x in "Aa" for y in "Bb" for z in "Cc")
    return settled(
        _NEAR
        + f"""\
    claim expansion: N = {" + ".join(terms)}
    claim bound: {_ERROR} <= ({BOUND})*norm(M*w)
    """,
        _ALIGNED
        + f"""\
    claim factor_norm: norm(A) = gamma
    claim perturbation_norm: norm(beta/gamma*A) = beta
    claim equality: {_ERROR} = ({BOUND})*norm(M*w)
    """,
    )


@ledger.entry(
    "perturbation.guess-norm", where="§4", claim="‖M̃‖ ≤ γ³ + 3γ²β + 3γβ² + β³.", expect="proved"
)
def guess_norm() -> ef.Result:
    return settled(_NEAR + f"    claim guess: norm(N) <= gamma^3 + {BOUND}")


_TOLERANCE = f"""\
    positive epsilon
    let delta = epsilon/norm(M*w)
    assume {{}} < delta
    claim within_tolerance: {_ERROR} < epsilon
"""


@ledger.entry(
    "perturbation.tolerance",
    where="§4",
    claim="With δ = ε/‖Mw‖, 3γ²β < δ makes the error less than ε.",
    expect="refuted",
    fault="gap",
    remark="The paper gets there through an ≈, so it is a fair first-order estimate and no "
    "implication. It fails in the bound's equality case, however large γ/β is.",
)
def tolerance() -> ef.Result:
    return settled(_ALIGNED + "    assume gamma >= 10*beta\n" + _TOLERANCE.format("3*gamma^2*beta"))


@ledger.entry(
    "perturbation.tolerance.corrected",
    where="§4",
    claim="(γ + β)³ − γ³ < δ makes the error less than ε.",
    expect="proved",
)
def tolerance_corrected() -> ef.Result:
    return settled(_NEAR + _TOLERANCE.format("(gamma + beta)^3 - gamma^3"))


@ledger.entry(
    "perturbation.tolerance-any-ratio",
    where="beyond the paper",
    claim="For every γ and β, δ = 3γ²β + β³ meets the paper's condition, and in the equality case "
    "the error is still at least δ‖Mw‖ = ε.",
    expect="proved",
)
def tolerance_any_ratio() -> ef.Result:
    return settled(
        _ALIGNED
        + f"""\
    let delta = 3*gamma^2*beta + beta^3
    claim condition_holds: 3*gamma^2*beta < delta
    claim equality: {_ERROR} = ({BOUND})*norm(M*w)
    claim which_is_too_large: {BOUND} >= delta
    """
    )


@ledger.entry(
    "perturbation.any-factors",
    where="beyond the paper",
    claim="With p factors, the error is at most ((γ + β)ᵖ − γᵖ)‖Mw‖.",
    expect="proved",
    remark="M is a product of p factors and M + E the guess at it; A is one more factor.",
)
def any_factors() -> ef.Result:
    return settled(
        """
        size p
        positive gamma, beta
        matrix M, E: m x m
        matrix A, a: n x n
        matrix w: m x 1
        assume norm(A) <= gamma
        assume norm(a) <= beta
        claim one_factor: norm((A + a) - A) <= (gamma + beta)^1 - gamma^1
        assume norm(M) <= gamma^p
        assume norm(E) <= (gamma + beta)^p - gamma^p
        claim error: norm(M'*M*w - (M + E)'*M*w) <= ((gamma + beta)^p - gamma^p)*norm(M*w)
        claim next_product: norm(kron(M, A)) <= gamma^(p + 1)
        claim next_gap: norm(kron(M + E, A + a) - kron(M, A))
            <= (gamma + beta)^(p + 1) - gamma^(p + 1)
        """,
        scope="every size; any number of factors, by induction",
    )


@ledger.entry(
    "garbage.norm",
    where="§4",
    claim="‖Mw‖² = k(‖m‖² + ‖g‖²), so larger garbage makes δ = ε/‖Mw‖ smaller.",
    expect="proved",
)
def garbage_norm() -> ef.Result:
    return settled("""
        real k
        matrix M: p+q x p+q
        matrix m: p x 1
        matrix g: q x 1
        assume M'*M = k*I
        claim grows: norm(M*[m; g])^2 = k*(norm(m)^2 + norm(g)^2)
    """)


@ledger.entry(
    "garbage.first-factor",
    where="beyond the paper",
    claim="A guess with H₁ right removes all the garbage, whatever its other factors are.",
    expect="proved",
    remark="H₁ = (L | R); B is the product of the other factors, and C the guess at it.",
    finding="In scheme 5 the garbage protects only the first array: a guess with that one right "
    "decodes with no garbage at all.",
)
def first_factor() -> ef.Result:
    return settled("""
        real k
        matrix L, R: 2*h x h
        matrix B, C: n x n
        matrix m, g: h*n x 1
        assume [L, R]'*[L, R] = k*I
        let c = kron([L, R], B)*[m; g]
        let decoded = [I(h*n), zeros(h*n, h*n)]*kron([L, R], C)'*c
        claim no_garbage: decoded = k*kron(I(h), C'*B)*m
    """)
