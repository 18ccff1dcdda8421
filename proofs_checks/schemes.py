"""Sections 3.1 to 3.5: the five schemes."""

from dataclasses import replace

import exactframes as ef
from proofs_checks.arrays import array_rows, letters_counted
from proofs_checks.common import matrix_text, settled

ledger = ef.Ledger()

DCT_ORDERS = (2, 3, 4, 5, 6, 7, 8)
PRINTED_H = [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]
_H = matrix_text([[str(entry) for entry in row] for row in PRINTED_H])


def dct(order: int, first: int) -> str:
    """The paper's formula, with k and n counted from `first`."""
    places = range(first, first + order)
    rows = [
        [f"cos({k}*pi/{order}*({n} + 1/2)){'/sqrt(2)' * (k == first)}" for n in places]
        for k in places
    ]
    return f"sqrt(2/{order})*{matrix_text(rows)}"


@ledger.entry(
    "scheme1.dct",
    where="§3.1",
    claim="The DCT as printed, with k, n = 1…M, is unitary.",
    expect="refuted",
    fault="misprint",
    by_hand="Order 2 is chosen for the counterexample. Every other order fails too, as row k = M "
    "holds cos(π(n + ½)) = 0.",
)
def dct_as_printed() -> ef.Result:
    result = settled(f"matrix C: 2 x 2\nassume C = {dct(2, 1)}\nclaim unitary: C'*C = I")
    return replace(result, scope="order 2")


@ledger.entry(
    "scheme1.dct.corrected",
    where="§3.1",
    claim="The DCT of each order M from 2 to 8 is unitary with k, n = 0…M − 1, and the factor 1/√2 "
    "in row 0.",
    expect="proved",
    by_hand="The orders are a choice. To reach any other, sum the last two identities over "
    "n = 0…M − 1, at angles that are multiples of π/M.",
)
def dct_corrected() -> ef.Result:
    return settled(
        *(f"let C = {dct(order, 0)}\nclaim order_{order}: C*C' = I" for order in DCT_ORDERS),
        """
        real a, b, n
        claim product: 2*cos(a*n)*cos(b*n) = cos((a - b)*n) + cos((a + b)*n)
        claim telescopes: 2*sin(a/2)*cos(a*(n + 1/2)) = sin(a*(n + 1)) - sin(a*n)
        """,
        scope=f"orders {DCT_ORDERS[0]} to {DCT_ORDERS[-1]}",
    )


_SCHEME_1 = """
    matrix C, D, P: p+q x p+q
    matrix m: p x 1
    matrix g: q x 1
    assume C'*C = I
    assume P'*P = I
    let c = C*D*P*[m; g]
"""


@ledger.entry(
    "scheme1.decrypts",
    where="§3.1",
    brief="§3.1: scheme 1 decrypts, with the corrected DCT",
    claim="For real square matrices with CᵀC = PᵀP = I and D invertible, "
    "Q Pᵀ D⁻¹ Cᵀ C D P (m ⊕ g) = m.",
    expect="proved",
    remark="CᵀC = I needs the corrected DCT.",
)
def scheme1_decrypts() -> ef.Result:
    return settled(
        _SCHEME_1 + "    let Q = [I(p), zeros(p, q)]\n    claim decrypts: Q*P'*inv(D)*C'*c = m"
    )


@ledger.entry(
    "scheme1.weak",
    where="§3.1, remark",
    brief="§3.1: anyone can undo the DCT",
    claim="For real square matrices with CᵀC = PᵀP = I, anyone can undo C: Cᵀc is the weighted, "
    "permuted input D P (m ⊕ g).",
    expect="proved",
)
def scheme1_weak() -> ef.Result:
    return settled(_SCHEME_1 + "    claim undone: C'*c = D*P*[m; g]")


@ledger.entry(
    "scheme2.decrypt-factor",
    where="§3.2",
    claim="For Θ = H[8,8,1] with scale K > 0, and c = Θ(m ⊕ g), K Θᵀ c is the block m ⊕ g.",
    expect="refuted",
    fault="misprint",
)
def decrypt_factor() -> ef.Result:
    return settled(f"""
        real A, B, C, D, E, F, G, H
        matrix m, g: 4 x 1
        let Theta = {matrix_text(array_rows(8))}
        let K = A^2 + B^2 + C^2 + D^2 + E^2 + F^2 + G^2 + H^2
        assume K > 0
        claim decrypts: K*Theta'*Theta*[m; g] = [m; g]
    """)


@ledger.entry(
    "scheme2.decrypt-factor.corrected",
    where="§3.2",
    claim="For a real square Θ with ΘᵀΘ = K·I and K ≠ 0, and c = Θw, K⁻¹ Θᵀ c is the block w.",
    expect="proved",
)
def decrypt_factor_corrected() -> ef.Result:
    return settled("""
        real K
        matrix Theta: n x n
        matrix w: n x 1
        assume Theta'*Theta = K*I
        claim decrypts: K^-1*Theta'*Theta*w = w
    """)


@ledger.entry(
    "scheme3.orthogonal",
    where="§3.3",
    brief="§3.3: the blow-up is orthogonal, with scale k(1 + p)",
    claim="The blow-up of two real orthogonal matrices of one size, with scales k and p, is "
    "orthogonal, with scale k(1 + p); so each iterate is orthogonal.",
    expect="proved",
    by_hand="The induction on the depth, from the one step that is proved.",
)
def blow_up() -> ef.Result:
    text = """
        real k, p
        matrix A, M: n x n
        assume A'*A = k*I
        assume M'*M = p*I
        let S = [A, M*A; -M'*A, A]
        claim blow_up: S'*S = k*(1 + p)*I
    """
    return settled(text, scope="every size; any depth, by induction")


@ledger.entry(
    "scheme4.hadamard-gram",
    where="§3.4",
    claim="A Hadamard matrix has HᵀH = Iₙ.",
    expect="refuted",
    fault="misprint",
    remark="The paper's display, with its factors of 4, uses the right value.",
)
def hadamard_gram() -> ef.Result:
    result = settled(f"matrix H: 4 x 4\nassume H = {_H}\nclaim gram: H'*H = I")
    return replace(result, scope="the printed H")


@ledger.entry(
    "scheme4.hadamard-gram.corrected",
    where="§3.4",
    claim="A real Hadamard matrix of order n has HᵀH = n·Iₙ.",
    expect="proved",
    remark="H is orthogonal, with some scale k, and each entry is ±1: its square is 1.",
)
def hadamard_gram_corrected() -> ef.Result:
    text = """
        real k
        matrix H: n x n
        assume H'*H = k*I
        assume forall(r = 1..n, forall(c = 1..n, H[r, c]^2 = 1))
        claim gram: tr(H'*H) = sum(r = 1..n, sum(c = 1..n, H[r, c]^2)) = n^2 and H'*H = n*I
    """
    return settled(text, f"let H = {_H}\nclaim printed: H'*H = 4*I", scope="every size")


_C = "let C = [kron(H, A), kron(H, B)*kron(H, A); -kron(H, B)'*kron(H, A), kron(H, A)]"


@ledger.entry(
    "scheme4.orthogonal",
    where="§3.4",
    brief="§3.4: C is orthogonal, for A and B of one size",
    claim="If H is real, of order h, with HᵀH = h·I, and A and B are real orthogonal matrices of "
    "one size, with scales k_A and k_B, then C is orthogonal, with scale h·k_A(1 + h·k_B).",
    expect="proved",
    remark="A and B must have one size, or (H ⊗ B)(H ⊗ A) does not exist; the paper leaves "
    "that unsaid.",
)
def scheme4_orthogonal() -> ef.Result:
    return settled(f"""
        real k_A, k_B
        matrix H: h x h
        matrix A, B: n x n
        assume H'*H = h*I
        assume A'*A = k_A*I
        assume B'*B = k_B*I
        {_C}
        claim orthogonal: C'*C = h*k_A*(1 + h*k_B)*I
    """)


@ledger.entry(
    "scheme4.sparse",
    where="§3.4",
    brief="§3.4: C is as displayed, with 3/8 of its blocks zero",
    claim="For the printed H, and real square A and B of one size, C has the displayed block form, "
    "in which 3/8 of the blocks are zero.",
    expect="proved",
    by_hand="The count of the display's zero blocks, 24 of 64.",
    remark="The lower left quarter is block diagonal for every Hadamard matrix, and the upper "
    "right one for every symmetric Hadamard matrix, such as the printed one.",
)
def sparse() -> ef.Result:
    def diagonal(entry: str) -> str:
        return matrix_text([[entry if r == c else "0" for c in range(4)] for r in range(4)])

    signed = matrix_text([["A" if sign > 0 else "-A" for sign in row] for row in PRINTED_H])
    return settled(
        f"""
        matrix A, B: n x n
        let H = {_H}
        {_C}
        let D = {signed}
        claim displayed: C = [D, {diagonal("4*B*A")}; {diagonal("-4*B'*A")}, D]
        """,
        """
        matrix H: h x h
        matrix A, B: n x n
        assume H'*H = h*I
        claim lower_left: kron(H, B)'*kron(H, A) = h*kron(I(h), B'*A)
        assume H' = H
        claim upper_right: kron(H, B)*kron(H, A) = h*kron(I(h), B*A)
        """,
        scope="the printed H, with A and B of every size",
    )


TENSOR_PRODUCT = (
    """
    real k
    matrix A: m x m
    assume A'*A = k*I
    let F = kron(I(p), A, I(q))
    claim padded: F'*F = k*I
    """,
    """
    matrix F[1..p]: n x n
    real k[1..p]
    assume forall(j = 1..p, F[j]'*F[j] = k[j]*I)
    let M = prod(j = 1..p, F[j])
    claim any_number: M'*M = prod(j = 1..p, k[j])*I
    """,
)


@ledger.entry(
    "scheme5.orthogonal",
    where="§3.4, §3.5",
    brief="§3.5: tensor products keep orthogonality",
    claim="A tensor product of real orthogonal matrices is orthogonal, and their scales multiply.",
    expect="proved",
    by_hand="A tensor product is written as the ordinary product of its factors, each padded "
    "with identities.",
)
def scheme5_orthogonal() -> ef.Result:
    return settled(*TENSOR_PRODUCT, scope="every size; any number of factors, by induction")


@ledger.entry(
    "scheme5.dense",
    where="§3.5",
    brief="§3.5: a key with no zero gives a matrix with no zero",
    claim="The key of scheme 5 is e₁ + … + eₚ real numbers. If none of them is zero, no entry of "
    "the matrix is.",
    expect="proved",
    by_hand="An entry of a tensor product is a product of one entry of each factor. The key's "
    "length is the sum of the arrays' numbers of letters.",
    remark="Different keys can give one matrix: a nonzero scalar moves freely between factors.",
)
def dense() -> ef.Result:
    products = settled(
        """
        real a[1..p]
        assume forall(j = 1..p, a[j] != 0)
        claim product_is_not_zero: prod(j = 1..p, a[j]) != 0
        """,
        """
        real t
        matrix A: m x m
        matrix B: n x n
        claim keys_can_coincide: kron(t*A, B/t) = kron(A, B)
        """,
    )
    scope = "keys with no zero entry; any number of arrays of orders 2, 4 and 8, by induction"
    return ef.all_of([letters_counted((2, 4, 8)), products], scope=scope)
