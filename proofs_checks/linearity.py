"""Section 4.1: the attacks that need only linear algebra. X and Y are Θx and Θy."""

from dataclasses import replace

import exactframes as ef
from proofs_checks import attacks
from proofs_checks.cipher import BANDS, TIGHT
from proofs_checks.common import settled
from proofs_checks.schemes import dct

ledger = ef.Ledger()


@ledger.entry(
    "cpa.recovers",
    where="§4.1, Theorem 1",
    brief="Theorem 1: the chosen-plaintext attack works, if ΘxᵀΘx = K·I",
    claim="Let the bands be real, with ΘxᵀΘy = 0, ΘxᵀΘx = K·I and K > 0, and let Θy have "
    "independent columns. Given a basis of the garbage band among step 1's differences, and a "
    "basis of chosen messages, the four steps "
    "recover Θx and then decrypt. The library's attack does so on each key tried.",
    expect="proved",
    remark="X and Y are Θx and Θy. Column j of F is the difference of two ciphertexts of m, whose "
    "garbage is column j of H + G and of H. The columns of W are the chosen messages, and those of "
    "R the garbage that went with them.",
    finding="The paper's chosen-plaintext attack works at every size, when the columns of Θx are "
    "orthogonal, of one norm and orthogonal to the garbage band, and the garbage drawn spans it.",
)
def recovers() -> ef.Result:
    steps = settled(
        TIGHT
        + """\
    matrix G, H: q x q
    matrix W: p x p
    matrix R: q x p
    let F = Y*G
    claim step_1: forall(j = 1..q, F[:, j] = (X*m + Y*(H + G)[:, j]) - (X*m + Y*H[:, j]))
    let projected = (I - F*inv(F'*F)*F')*(X*W + Y*R)
    claim step_2: projected = X*W
    let found = projected*inv(W)
    claim step_3: found = X
    claim step_4: found'*c/K = m
    """
    )
    runs = attacks.recovers_on_instances()
    return ef.all_of([steps, runs], scope=f"every size; also {runs.scope}")


@ledger.entry(
    "cpa.unequal-weights",
    where="§4.1, step 4",
    claim="Step 4, with one K for all the columns of Θx, decrypts scheme 1.",
    expect="refuted",
    fault="gap",
    remark="Scheme 1 may weight its columns unequally; here K is the first one's squared norm. The "
    "theorem stands, with the left inverse.",
)
def unequal_weights() -> ef.Result:
    result = settled(f"""
        positive d1, d2, d3, d4
        matrix m, g: 2 x 1
        let Theta = {dct(4, 0)}*[d1, 0, 0, 0; 0, d2, 0, 0; 0, 0, d3, 0; 0, 0, 0, d4]
        let X = Theta*[I(2); zeros(2, 2)]
        let K = norm(X*[1; 0])^2
        claim step_4: X'*Theta*[m; g]/K = m
    """)
    return replace(result, scope="the corrected DCT of order 4, with no permutation")


@ledger.entry(
    "cpa.unequal-weights.corrected",
    where="§4.1, step 4",
    claim="If Θx*Θy = 0 and Θx has independent columns, the left inverse (Θx*Θx)⁻¹Θx* decrypts; so "
    "it decrypts scheme 1, whatever its nonzero weights.",
    expect="proved",
    by_hand="Scheme 1 meets both conditions, since the columns of C D P are nonzero multiples of "
    "distinct columns of the corrected DCT, which is unitary.",
)
def left_inverse() -> ef.Result:
    return settled(BANDS + "    claim step_4: inv(X'*X)*X'*c = m")


@ledger.entry(
    "kpa.generic",
    where="the paper's open question",
    brief="new: n independent known blocks break every scheme",
    claim="Under any real n×n matrix, and so in every scheme, n known blocks with independent "
    "ciphertexts give the decryption map. The library's attack finds it for each key tried.",
    expect="proved",
    remark="The columns of W are the known messages, and those of G their unknown garbage.",
    finding="The paper leaves known-plaintext security open. There is none: with blocks of n "
    "entries, n known ones with independent ciphertexts give the decryption map.",
)
def known_plaintext() -> ef.Result:
    formula = settled("""
        matrix Theta: p+q x p+q
        matrix W: p x p+q
        matrix G: q x p+q
        matrix m: p x 1
        matrix g: q x 1
        let C = Theta*[W; G]
        claim decrypts: W*inv(C)*Theta*[m; g] = m
    """)
    runs = attacks.known_plaintext_on_instances()
    return ef.all_of([formula, runs], scope=f"every size; also {runs.scope}")
