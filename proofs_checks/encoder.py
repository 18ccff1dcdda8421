"""Section 5: the pseudo-code of the encoder."""

from dataclasses import replace

import exactframes as ef
from proofs_checks.arrays import named_array
from proofs_checks.common import settled

ledger = ef.Ledger()


@ledger.entry(
    "encoder.tensor-sign",
    where="§5.1, step 1c",
    claim="The tensor product of the 4×4 arrays A, B and C is A ⊕ B ⊕ C.",
    expect="refuted",
    fault="misprint",
    by_hand="The direct sum is 12×12 and the tensor product 64×64, so their traces are compared: "
    "equal matrices would have equal traces.",
    remark="⊗ is meant, and step 2b has it.",
)
def tensor_sign() -> ef.Result:
    names, (a, b, c) = zip(*(named_array(4, letter) for letter in "abc"), strict=True)
    result = settled(f"""
        positive {", ".join(names)}
        let A = {a}
        let B = {b}
        let C = {c}
        claim same_trace: tr([A, 0, 0; 0, B, 0; 0, 0, C]) = tr(kron(A, B, C))
    """)
    return replace(result, scope="three arrays of order 4")


@ledger.entry(
    "encoder.tensor-sign.corrected",
    where="§5.1, step 1c",
    claim="A ⊗ B ⊗ C is what step 2b needs. For real orthogonal A, B and C of orders p, q and r, "
    "it is orthogonal, of order pqr, and their scales multiply.",
    expect="proved",
)
def tensor_sign_corrected() -> ef.Result:
    return settled("""
        real k_A, k_B, k_C
        matrix A: p x p
        matrix B: q x q
        matrix C: r x r
        assume A'*A = k_A*I; assume B'*B = k_B*I; assume C'*C = k_C*I
        let M = kron(A, B, C)
        claim orthogonal: M'*M = k_A*k_B*k_C*I(p*q*r)
    """)
