"""The theorems that a certificate may cite. Each holds for complex matrices of every size.

A rule reads `parameters | premises | conclusions`. A conclusion's inverses must be known to exist,
except in the rules that show it, which are listed in GRANTS.
"""

_PENROSE = "A*X*A = A; X*A*X = X; (A*X)' = A*X; (X*A)' = X*A"
_BLOCKS = "A: n x n, B: n x n, C: n x n, D: n x n"

RULES = {
    "inverse": "A: n x n | | A*inv(A) = I(n); inv(A)*A = I(n)",
    "one-sided-inverse": "A: n x n, B: n x n | A*B = I(n) | B*A = I(n); inv(A) = B",
    "scaled-isometry": "A: n x n, k: 1 x 1 | A'*A = k*I(n) | A*A' = k*I(n)",
    "gram-zero": "A: m x n | tr(A'*A) = 0 | A = zeros(m, n)",
    "cancel": "c: 1 x 1, A: m x n | c != 0; c*A = zeros(m, n) | A = zeros(m, n)",
    "square-zero": "a: 1 x 1 | a^2 = 0 | a = 0",
    "penrose": "A: m x n | | " + _PENROSE.replace("X", "pinv(A)"),
    "penrose-unique": f"A: m x n, X: n x m | {_PENROSE} | pinv(A) = X",
    # S is the block matrix A with each block B replaced by kron(B, X).
    "kron-blocks": "A: m x n, X: p x q | | kron(A, X) = S",
    "det-identity": "A: n x n | | det(I(n)) = 1; det(zeros(n, n)) = 0",
    "det-product": "A: n x n, B: n x n | | det(A*B) = det(A)*det(B)",
    "det-transpose": "A: n x n | | det(A^T) = det(A)",
    "det-scale": "c: 1 x 1, A: n x n | | det(c*A) = c^n*det(A)",
    "det-kron": "A: m x m, B: n x n | | det(kron(A, B)) = det(A)^n*det(B)^m",
    "det-triangular": "A: k x k, P: k x m, Q: k x n | P'*P = I(m); Q'*Q = I(n); "
    "P*P' + Q*Q' = I(k); Q'*A*P = zeros(n, m) | det(A) = det(P'*A*P)*det(Q'*A*Q)",
    "det-commuting-blocks": f"{_BLOCKS} | C*D = D*C | det([A, B; C, D]) = det(A*D - B*C); "
    "det([D, C; B, A]) = det(A*D - B*C); det([A, C; B, D]) = det(D*A - C*B); "
    "det([D, B; C, A]) = det(D*A - C*B)",
    "det-sylvester": "A: m x n, B: n x m, c: 1 x 1 | | "
    "c^n*det(c*I(m) + A*B) = c^m*det(c*I(n) + B*A)",
    "det-swap": "A: n x n, B: n x n, c: 1 x 1 | | det(c*I(n) + A*B) = det(c*I(n) + B*A)",
    "det-gram": "A: m x n | | det(A'*A) >= 0",
    "det-nonzero": "A: n x n | det(A) != 0 | A*inv(A) = I(n)",
    "norm-identity": "A: m x n | | norm(I(m)) = 1; norm(zeros(m, n)) = 0",
    "norm-zero": "A: m x n | norm(A) <= 0 | A = zeros(m, n)",
    "norm-nonzero": "A: m x n | A != zeros(m, n) | norm(A) > 0; tr(A'*A) > 0",
    "norm-scale": "c: 1 x 1, A: m x n | | norm(c*A) = norm(c)*norm(A)",
    "norm-sum": "A: m x n, B: m x n | | norm(A + B) <= norm(A) + norm(B)",
    "norm-product": "A: m x k, B: k x n | | norm(A*B) <= norm(A)*norm(B)",
    "norm-kron": "A: m x n, B: p x q | | norm(kron(A, B)) = norm(A)*norm(B)",
    "norm-adjoint": "A: m x n | | norm(A') = norm(A); norm(A^T) = norm(A); norm(conj(A)) = norm(A)",
    "norm-gram": "A: m x n | | norm(A'*A) = norm(A)^2; norm(A*A') = norm(A)^2",
    "norm-vector": "u: n x 1 | | norm(u)^2 = u'*u; norm(u')^2 = u'*u",
    "norm-frobenius": "A: m x n | | norm(A)^2 <= tr(A'*A); "
    "tr(A'*A) <= m*norm(A)^2; tr(A'*A) <= n*norm(A)^2",
    "norm-trace": "A: n x n | | norm(tr(A)) <= n*norm(A)",
    "norm-real": "a: 1 x 1 | | a + conj(a) <= 2*norm(a); -a - conj(a) <= 2*norm(a)",
    "norm-nonnegative": "a: 1 x 1 | a >= 0 | norm(a) = a",
    "frobenius-product": "A: m x k, B: k x n | | tr((A*B)'*(A*B)) <= tr(A'*A)*tr(B'*B); "
    "tr((A*B)'*(A*B)) <= norm(A)^2*tr(B'*B); tr((A*B)'*(A*B)) <= tr(A'*A)*norm(B)^2",
    "cauchy-schwarz": "A: m x n, B: m x n | | tr(A'*B)*tr(B'*A) <= tr(A'*A)*tr(B'*B)",
    "square-root": "a: 1 x 1, b: 1 x 1 | a >= 0; b >= 0; a^2 <= b^2 | a <= b",
    "real-root": "a: 1 x 1 | a >= 0 | conj(sqrt(a)) = sqrt(a); sqrt(a) >= 0",
    "antisymmetry": "a: 1 x 1 | a >= 0; a <= 0 | a = 0",
}

GRANTS = ("one-sided-inverse", "det-nonzero")
