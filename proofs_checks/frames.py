"""Section 2: frames.

A frame is given by its analysis operator X, whose n-th row is xₙᴴ. So X·v lists the ⟨v, xₙ⟩, and
Σ⟨v, xₙ⟩yₙ is Yᴴ·X·v. Complex entries cover real ones.
"""

import exactframes as ef
from proofs_checks.common import settled

ledger = ef.Ledger()


@ledger.entry(
    "frames.operator",
    where="§2",
    brief="§2: the frame operator is positive and one-to-one",
    claim="The frame operator S of finitely many vectors has ⟨Sv, v⟩ ≥ 0, and a lower frame bound "
    "makes it one-to-one.",
    expect="proved",
    remark="Row n of X is xₙᴴ, and a is the lower frame bound.",
)
def operator() -> ef.Result:
    return settled("""
        positive a
        complex matrix X: m x n
        complex matrix v: n x 1
        let S = X'*X
        claim nonnegative_form: v'*S*v >= 0
        assume a*(v'*v) <= (X*v)'*(X*v)
        assume S*v = 0
        claim one_to_one: v = 0
    """)


@ledger.entry(
    "frames.reconstruction",
    where="§2",
    brief="§2: a frame and its dual recover each vector",
    claim="A vector is recovered from its coefficients in a finite frame by the standard dual, and "
    "from its coefficients in the dual by the frame.",
    expect="proved",
    remark="X and D are the analysis operators of the frame and its dual.",
)
def reconstruction() -> ef.Result:
    return settled("""
        complex matrix X: m x n
        complex matrix v: n x 1
        let D = (inv(X'*X)*X')'
        claim by_the_dual: D'*X*v = v
        claim by_the_frame: X'*D*v = v
    """)


@ledger.entry(
    "frames.parseval",
    where="Proposition 1",
    brief="Prop. 1: Parseval just when the columns are orthonormal",
    claim="A finite frame is Parseval just when its matrix has orthonormal columns, and just when "
    "that matrix extends to a unitary one.",
    expect="proved",
    by_hand="The extension is an induction that adds one column at a time: until X is square, "
    "I − XXᴴ has a nonzero trace, so it does not kill every w.",
    remark="The paper's proof says '1 and 2' twice where it means '1 and 3' once.",
)
def parseval() -> ef.Result:
    polarisation = """
        {kind} matrix X: m x n
        assume forall({kind} v: n x 1, norm(X*v)^2 = norm(v)^2)
        claim parseval_gives_orthonormal: X'*X = I
    """
    return settled(
        polarisation.format(kind="real"),
        polarisation.format(kind="complex"),
        """
        complex matrix X: m x n
        complex matrix v: n x 1
        complex matrix w: m x 1
        assume X'*X = I
        claim orthonormal_gives_parseval: norm(X*v)^2 = norm(v)^2
        claim rows_may_be_conjugated: conj(X)'*conj(X) = I
        claim room_is_left: tr(I - X*X') = m - n
        let y = (I - X*X')*w/norm((I - X*X')*w)
        claim one_more_column: [X, y]'*[X, y] = I
        """,
        """
        complex matrix X: n+k x n
        complex matrix Y: n+k x k
        assume [X, Y]'*[X, Y] = I
        claim square_is_unitary: [X, Y]*[X, Y]' = I
        claim unitary_gives_orthonormal: X'*X = I
        """,
        "complex matrix X: n x n; assume X'*X = I; claim already_square: X*X' = I",
    )


_PAIR = """
    complex matrix P: m x n
    complex matrix Q: m x k
"""


@ledger.entry(
    "frames.orthogonal-pair",
    where="Proposition 2",
    brief="Prop. 2: when two Parseval frames are orthogonal",
    claim="Two Parseval frames are orthogonal just when (P | Q) has orthonormal columns. "
    "Orthogonality is mutual.",
    expect="proved",
    by_hand="With the vectors as the rows of P and Q, 'Parseval' is read as PᴴP = I, by "
    "frames.parseval, and 'orthogonal' as Qᵀ·conj(P) = 0, by frames.complex-analysis.corrected.",
)
def orthogonal_pair() -> ef.Result:
    return settled(
        _PAIR
        + """
    assume [P, Q]'*[P, Q] = I
    claim orthonormal_gives_orthogonal: Q^T*conj(P) = 0
    """,
        _PAIR
        + """
    assume Q^T*conj(P) = 0
    claim mutual: P^T*conj(Q) = 0
    assume P'*P = I
    assume Q'*Q = I
    claim orthogonal_gives_orthonormal: [P, Q]'*[P, Q] = I
    """,
    )


@ledger.entry(
    "frames.complex-analysis",
    where="Proposition 2, equation (2)",
    claim="Over the complex numbers, Σ⟨v, xₙ⟩yₙ = Q*Pv, where P and Q hold the vectors as rows.",
    expect="refuted",
    fault="misprint",
    remark="It is right over the reals, and the proposition stands.",
)
def complex_analysis() -> ef.Result:
    return settled("""
        complex matrix x, v: n x 1
        complex matrix y: k x 1
        let P = x^T
        let Q = y^T
        claim one_vector_each: (x'*v)*y = Q'*P*v
    """)


@ledger.entry(
    "frames.complex-analysis.corrected",
    where="Proposition 2, equation (2)",
    claim="Σ⟨v, xₙ⟩yₙ = Qᵀ·conj(P)·v, where P and Q hold the vectors as rows.",
    expect="proved",
    remark="xⱼ is P[j, :]ᵀ and yⱼ is Q[j, :]ᵀ, so ⟨v, xⱼ⟩ is conj(P[j, :])·v.",
)
def complex_analysis_corrected() -> ef.Result:
    return settled(
        _PAIR
        + """
    complex matrix v: n x 1
    claim every_term: sum(j = 1..m, (conj(P[j, :])*v)*Q[j, :]^T) = Q^T*conj(P)*v
    """
    )


@ledger.entry(
    "frames.dimension",
    where="Proposition 3",
    brief="Prop. 3: orthogonal frames have M ≥ dim H + dim K",
    claim="Orthogonal frames of M vectors have M ≥ dim H + dim K.",
    expect="proved",
    remark="X and Y are the analysis operators, so m is M, n is dim H and k is dim K.",
)
def dimension() -> ef.Result:
    return settled("""
        complex matrix X: m x n
        complex matrix Y: m x k
        assume X'*Y = 0
        let R = I - X*inv(X'*X)*X' - Y*inv(Y'*Y)*Y'
        let spare = tr(R'*R)
        claim enough_vectors: m >= n + k
    """)
