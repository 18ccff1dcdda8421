"""Section 4, second part: how close a guess at each factor must be. N is the guess M̃."""

import exactframes as ef
from proofs_checks.common import settled

ledger = ef.Ledger()

BOUND = "3*gamma^2*beta + 3*gamma*beta^2 + beta^3"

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
_IF_NEAR = (
    "Let M = A ⊗ B ⊗ C and M̃ = (A + a) ⊗ (B + b) ⊗ (C + c), for real square matrices with "
    "‖A‖, ‖B‖, ‖C‖ ≤ γ and ‖a‖, ‖b‖, ‖c‖ ≤ β."
)


@ledger.entry(
    "perturbation.bound",
    where="§4",
    brief="§4: the error is at most (3γ²β + 3γβ² + β³)‖Mw‖",
    claim=f"{_IF_NEAR} Then ‖MᵀMw − M̃ᵀMw‖ ≤ (3γ²β + 3γβ² + β³)‖Mw‖. Equality holds if A, B and C "
    "are orthogonal with scale γ², and a = (β/γ)A, b = (β/γ)B, c = (β/γ)C.",
    expect="proved",
    remark="N is M̃. The certificate expands the tensor product, cites the triangle inequality, "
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
    "perturbation.guess-norm",
    where="§4",
    brief="§4: ‖M̃‖ ≤ γ³ + 3γ²β + 3γβ² + β³",
    claim=f"{_IF_NEAR} Then ‖M̃‖ ≤ γ³ + 3γ²β + 3γβ² + β³.",
    expect="proved",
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
    claim="The paper's first-order estimate, read as a strict implication: with δ = ε/‖Mw‖, "
    "3γ²β < δ makes the error ‖MᵀMw − M̃ᵀMw‖ less than ε.",
    expect="refuted",
    fault="gap",
    remark="The paper approximates on purpose: it takes the norms to be about γ and β, with "
    "γ ≫ β, drops 3γβ² + β³, and marks that with an ≈. As a first-order estimate this is sound "
    "(perturbation.tolerance-first-order), and the paper draws only a qualitative conclusion from "
    "it. What is wrong is the strict 'less than ε', which can fail however large γ/β is "
    "(perturbation.tolerance-any-ratio).",
)
def tolerance() -> ef.Result:
    return settled(_ALIGNED + "    assume gamma >= 10*beta\n" + _TOLERANCE.format("3*gamma^2*beta"))


@ledger.entry(
    "perturbation.tolerance.corrected",
    where="§4",
    claim=f"{_IF_NEAR} With Mw ≠ 0 and δ = ε/‖Mw‖, (γ + β)³ − γ³ < δ makes the error less than ε.",
    expect="proved",
)
def tolerance_corrected() -> ef.Result:
    return settled(_NEAR + _TOLERANCE.format("(gamma + beta)^3 - gamma^3"))


@ledger.entry(
    "perturbation.tolerance-first-order",
    where="§4",
    brief="§4: 3γ²β < δ suffices to first order",
    claim="The paper's estimate is right to first order. Under the assumptions of "
    "perturbation.bound, with Mw ≠ 0 and δ = ε/‖Mw‖, 3γ²β < δ makes the error less than "
    "(1 + t + t²/3)ε, where t = β/γ.",
    expect="proved",
    by_hand="The bound of perturbation.bound is put in as an assumption, with e for the error and "
    "s for ‖Mw‖.",
)
def tolerance_first_order() -> ef.Result:
    return settled(
        f"""
        positive gamma, t, s, delta
        real e
        let beta = t*gamma
        let epsilon = delta*s
        assume e <= ({BOUND})*s
        assume 3*gamma^2*beta < delta
        claim nearly_within: e < (1 + t + t^2/3)*epsilon
        """,
        scope="every size",
    )


@ledger.entry(
    "perturbation.tolerance-any-ratio",
    where="beyond the paper",
    brief="new: but it can fail at every ratio β/γ",
    claim="For all positive γ and β, δ = 3γ²β + β³ meets the paper's condition, and in the "
    "equality case of perturbation.bound the error is still at least δ‖Mw‖ = ε.",
    expect="proved",
    by_hand="The last claim is multiplied by ‖Mw‖, and joined to the one before it.",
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
    brief="new: p factors err by at most ((γ + β)ᵖ − γᵖ)‖Mw‖",
    claim="With p real square factors of norm at most γ, each perturbed by a matrix of norm at "
    "most β, the error ‖MᵀMw − M̃ᵀMw‖ is at most ((γ + β)ᵖ − γᵖ)‖Mw‖.",
    expect="proved",
    by_hand="The induction on p, which carries the bounds on ‖M‖ and ‖E‖ from p factors to p + 1.",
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
