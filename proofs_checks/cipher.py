"""Sections 2.1 and 3: the cipher in general. X and Y are the analysis operators Θx and Θy."""

import exactframes as ef
from proofs_checks.common import settled

ledger = ef.Ledger()

BANDS = """
    complex matrix X: M x p
    complex matrix Y: M x q
    complex matrix m: p x 1
    complex matrix g: q x 1
    assume X'*Y = 0
    let c = X*m + Y*g
"""
TIGHT = (
    BANDS.replace("complex ", "")
    + """\
    positive K
    assume X'*X = K*I
"""
)


@ledger.entry(
    "cipher.decrypts",
    where="§2.1, §3",
    brief="§2.1: Θx* takes the ciphertext to K m",
    claim="If Θx*Θx = K·I and Θx*Θy = 0, then Θx*(Θx m + Θy g) = K m. Over the reals, * is ᵀ.",
    expect="proved",
    remark="X and Y are Θx and Θy. The paper's definition of an orthogonal matrix allows K = 0, a "
    "key of no use.",
)
def decrypts() -> ef.Result:
    return settled(BANDS + "    real K\n    assume X'*X = K*I\n    claim decrypts: X'*c = K*m")


@ledger.entry(
    "cipher.garbage-term",
    where="§2.1",
    claim="For orthogonal frames with dim H = dim K, the derivation's Σ⟨m, yₙ⟩xₙ is Θx*Θy g.",
    expect="proved",
    fault="misprint",
    remark="It holds only because both sides vanish. ⟨g, yₙ⟩ is meant: ⟨m, yₙ⟩ exists only if "
    "dim H = dim K.",
)
def garbage_term() -> ef.Result:
    return settled(
        """
        complex matrix X, Y: M x p
        complex matrix m, g: p x 1
        assume X'*Y = 0
        claim as_printed: X'*Y*m = X'*Y*g
        claim it_vanishes: X'*Y*g = 0
        """,
        scope="every size with dim H = dim K",
    )


@ledger.entry(
    "cipher.any-frames",
    where="§2.1, notes 1 and 2",
    brief="§2.1: the two frames need not be Parseval",
    claim="Neither of two orthogonal frames need be Parseval: the standard dual of the first "
    "decrypts.",
    expect="proved",
)
def any_frames() -> ef.Result:
    return settled(BANDS + "    claim dual_decrypts: inv(X'*X)*X'*c = m")


@ledger.entry(
    "cipher.randomised",
    where="§2.1, note 3",
    brief="§2.1: different garbage gives different ciphertexts",
    claim="Under two orthogonal frames, different garbage gives different ciphertexts of one "
    "message.",
    expect="proved",
)
def randomised() -> ef.Result:
    return settled(
        BANDS
        + """\
    complex matrix h: q x 1
    let dual = inv(Y'*Y)*Y'
    assume X*m + Y*h = c
    claim same_garbage: h = g
    """
    )


_ONE_SCALE = "If (Θx | Θy) is real, with orthogonal columns of one squared norm K > 0, then"
_WHOLE = TIGHT + "    assume Y'*Y = K*I\n    claim whole_transpose: [X, Y]'*c = K*[m; {}]"


@ledger.entry(
    "cipher.full-transpose",
    where="§3",
    claim=f"{_ONE_SCALE} (Θx | Θy)ᵀc = K m ⊕ 0.",
    expect="refuted",
    fault="misprint",
    remark="The first half is K m all the same, so decryption works.",
)
def full_transpose() -> ef.Result:
    return settled(_WHOLE.format("zeros(q, 1)"))


@ledger.entry(
    "cipher.full-transpose.corrected",
    where="§3",
    claim=f"{_ONE_SCALE} (Θx | Θy)ᵀc = K(m ⊕ g).",
    expect="proved",
)
def full_transpose_corrected() -> ef.Result:
    return settled(_WHOLE.format("g"))
