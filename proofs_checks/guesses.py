"""Section 4, first part: what a guess M̃ = M + P decodes. N is the guess."""

from dataclasses import replace

import exactframes as ef
from proofs_checks.arrays import named_array
from proofs_checks.common import settled
from proofs_checks.schemes import TENSOR_PRODUCT

ledger = ef.Ledger()


@ledger.entry(
    "perturbation.expansion",
    where="§4",
    brief="§4: the formula for w̃ⱼ, if the guess is orthogonal",
    claim="If M and the guess M̃ = M + P are both real and orthogonal, with positive scales, then "
    "k̃ = ‖M̃‖², and the paper's formula gives the entry w̃ⱼ of M̃ᵀMw/k̃.",
    expect="proved",
    remark="N is M̃ and l is k̃. The factor 1 − I[s, j] leaves out the term s = j.",
)
def expansion() -> ef.Result:
    return settled(
        """
        positive k, l
        integer j
        matrix M, P: n x n
        matrix w: n x 1
        let N = M + P
        assume M'*M = k*I
        assume N'*N = l*I
        claim scale_is_the_norm: norm(N)^2 = l
        let own = (P[:, j]'*M[:, j] + M[j, :]*M[j, :]')/(N[j, :]*N[j, :]')
        let others = sum(s = 1..n, (1 - I(n)[s, j])*P[:, j]'*M[:, s]/(N[s, :]*N[s, :]')*w[s])
        claim entry: (N'*M*w/l)[j] = own*w[j] + others
        """,
        scope="every size, where the guess M̃ is itself orthogonal",
    )


@ledger.entry(
    "perturbation.additive",
    where="§4",
    claim="M + P is orthogonal when P has M's structure, that of a tensor product of the paper's "
    "arrays, so that k̃ is the squared norm of a row.",
    expect="refuted",
    fault="gap",
    remark="A sum of tensor products need not be a tensor product. The later argument, which "
    "perturbs each factor, does not need this.",
)
def additive() -> ef.Result:
    names, (a, b, c, d) = zip(*(named_array(2, letter) for letter in "abcd"), strict=True)
    result = settled(f"""
        real {", ".join(names)}
        let M = kron({a}, {b})
        let P = kron({c}, {d})
        let row = [1, 0, 0, 0]*(M + P)
        claim orthogonal: (M + P)'*(M + P) = (row*row')*I
    """)
    return replace(result, scope="two factors of order 2")


@ledger.entry(
    "perturbation.additive.corrected",
    where="§4",
    claim="Two copies of the paper's array of one order, 2, 4 or 8, with real first rows x and y, "
    "add up to an orthogonal matrix of scale ‖x + y‖². So M̃ is orthogonal if each factor is "
    "perturbed by an array with that factor's own pattern of letters and signs.",
    expect="proved",
    by_hand="A tensor product is written as the ordinary product of its factors S, each padded "
    "with identities.",
    remark="The pattern matters: [1, 0; 0, 1] and [1, 0; 0, −1] are values of Hadamard arrays of "
    "two patterns, and their sum is not orthogonal.",
)
def additive_corrected() -> ef.Result:
    sums = []
    for order in (2, 4, 8):
        (xs, x), (ys, y) = named_array(order, "x"), named_array(order, "y")
        scale = " + ".join(f"(x{k} + y{k})^2" for k in range(1, order + 1))
        sums.append(f"real {xs}, {ys}\nlet S = {x} + {y}\nclaim sum_{order}: S'*S = ({scale})*I")
    return settled(
        *sums,
        *TENSOR_PRODUCT,
        scope="the paper's arrays of orders 2, 4 and 8; any number, by induction",
    )


@ledger.entry(
    "perturbation.limits",
    where="§4, cases 1 and 2",
    brief="§4: the limits for large and small perturbations",
    claim="Let the rows and columns of a real M have one norm m > 0, and those of a real P one "
    "norm p > 0, as in a key. As p/m grows, the main coefficient m²/‖Mᵢ + Pᵢ‖² and each extra one "
    "tend to 0. As p/m shrinks, the extra ones tend to 0 and the main one to 1.",
    expect="proved",
    by_hand="The bounds on vectors are put into those on scalars, with s = ‖Mᵢ + Pᵢ‖ and d the "
    "size of an inner product of a row or column of P with one of M. Dividing by s² and letting t "
    "tend to 0 gives the limits.",
    remark="An extra coefficient has the size d/s², and t is the smaller of m and p over the "
    "larger.",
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
        claim also_at_least: norm(P) - norm(M) <= norm(M + P)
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
        scope="every size, where the rows and columns of M have one norm, and so do those of P",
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
    claim="For real rows with Mⱼ + Pⱼ ≠ 0, "
    "⟨Mⱼ, Mⱼ⟩/⟨Mⱼ + Pⱼ, Mⱼ + Pⱼ⟩ = ‖Mⱼ‖²/(‖Mⱼ‖² + 2⟨Mⱼ, Pⱼ⟩ + ‖Pⱼ‖²).",
    expect="proved",
)
def last_display_corrected() -> ef.Result:
    return settled(_LAST_DISPLAY.format("(M + P)'*(M + P)"))
