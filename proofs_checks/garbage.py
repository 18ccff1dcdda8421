"""Section 4: what the garbage does to a guess."""

import exactframes as ef
from proofs_checks.common import settled

ledger = ef.Ledger()


@ledger.entry(
    "garbage.norm",
    where="§4",
    brief="§4: larger garbage makes δ smaller",
    claim="For a real orthogonal M of scale k, and w = m ⊕ g, ‖Mw‖² = k(‖m‖² + ‖g‖²). So for "
    "k > 0 and w ≠ 0, with M, m and ε > 0 fixed, a larger ‖g‖ makes δ = ε/‖Mw‖ smaller.",
    expect="proved",
    by_hand="The second sentence is read off the identity.",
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
    brief="new: the right first array removes all the garbage",
    claim="Let M = H₁ ⊗ B be real, with H₁ orthogonal, of even order and scale k, and let the "
    "message be the first half of a block. The guess H₁ ⊗ C decodes to k(I ⊗ CᵀB)m, before "
    "scaling: none of the garbage is left, whatever C is.",
    expect="proved",
    remark="H₁ = (L | R); B is the product of the other factors, and C the guess at it.",
    finding="In scheme 5 a guess with the first array right removes all the garbage, however large "
    "it is. What is left is the message, mixed by the other arrays and the guesses at them.",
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
