"""What the words mean, and the theorems that a certificate may cite.

Each holds for complex matrices of every size. A rule reads `parameters | premises | conclusions`.
A conclusion's inverses must be known to exist, except in the rules that show it, listed in GRANTS.
What follows from the rules is not trusted: it is in lemmas.json, with its proof.
"""

_ADJECTIVES = {
    "symmetric": "A: n x n | A^T = A",
    "hermitian": "A: n x n | A' = A",
    "skew": "A: n x n | A' = -A",
    "orthogonal": "A: n x n | A^T*A = I(n)",
    "unitary": "A: n x n | A'*A = I(n)",
    "normal": "A: n x n | A'*A = A*A'",
    "lower": "A: m x n | upper(A^T)",
    "diagonal": "A: m x n | upper(A) and upper(A^T)",
    "invertible": "A: n x n | det(A) != 0",
    "psd": "A: n x n | A >= zeros(n, n)",
    "pd": "A: n x n | A > zeros(n, n)",
}
ADJECTIVES = (*_ADJECTIVES, "upper")
DEFINITIONS = _ADJECTIVES | {
    "eigenvalue": "t: 1 x 1, A: n x n | det(A - t*I(n)) = 0",
    "abs": "a: 1 x 1 | norm(a)",
    "re": "a: 1 x 1 | (a + conj(a))/2",
    "im": "a: 1 x 1 | (a - conj(a))/(2*i)",
    "min": "a: 1 x 1, b: 1 x 1 | (a + b - norm(a - b))/2",
    "max": "a: 1 x 1, b: 1 x 1 | (a + b + norm(a - b))/2",
    "fro": "A: m x n | sqrt(tr(A'*A))",
}
# Where each function exists; `pow` is of a matrix. Elsewhere sqrtm, log, eigmin and eigmax are
# taken to be zero.
PROVISOS = {
    "inv": "A: n x n | invertible(A)",
    "sqrtm": "A: n x n | psd(A)",
    "log": "a: 1 x 1 | a > 0",
    **dict.fromkeys(("eigmin", "eigmax"), "A: n x n | hermitian(A)"),
    "pow": "A: n x n, k: 1 x 1 | integer(k) and (k >= 0 or invertible(A))",
    "power": "a: 1 x 1, k: 1 x 1 | a != 0 or k = 0 or re(k) > 0",
}

_PENROSE = "A*X*A = A; X*A*X = X; (A*X)' = A*X; (X*A)' = X*A"
_KILLED = "x'*x = 1 and A*x = zeros(n, 1)"
_SIMILAR = "A = U*D*U'"
_POLAR = "A = U*sqrtm(A'*A)"
_QR = "R: m x n, A = U*R"
_BELOW = "forall(_j = 1..m, forall(_k = 1..n, _j > _k => A[_j, _k] = 0))"
_SPANS = "Q'*Q = I(r) and Q*Q'*A = A"
_SOLVABLE = (
    "exists(pd complex P: n x n, {0}); conj(A) = A and conj(Q) = Q => exists(pd P: n x n, {0})"
)
_SVD = "exists({0} U: m x m, exists(diagonal D: m x n, exists({0} V: n x n, A = U*D*V')))"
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
    "antisymmetry": "A: n x n | psd(A); psd(-A) | A = zeros(n, n)",
    # The real numbers are totally ordered, and no integer lies between 0 and 1.
    "trichotomy": "a: 1 x 1 | conj(a) = a | a >= 0 or a < 0",
    "discreteness": "a: 1 x 1 | integer(a); a > 0 | a >= 1",
    # log is the inverse of exp, and lies under its tangent at 1.
    "logarithm": "a: 1 x 1 | a > 0 | exp(log(a)) = a; log(a) <= a - 1",
    "log-exp": "a: 1 x 1 | conj(a) = a | log(exp(a)) = a",
    "real-power": "a: 1 x 1, c: 1 x 1 | a > 0 | a^c = exp(c*log(a))",
    # Cramer's rule, and Cauchy–Binet for the minors of order n - 1.
    "adjugate": "A: n x n, B: n x n | | A*adj(A) = det(A)*I(n); adj(A)*A = det(A)*I(n); "
    "adj(A*B) = adj(B)*adj(A); det(adj(A)) = det(A)^(n - 1)",
    "adjugate-scale": "c: 1 x 1, A: n x n | | adj(c*A) = c^(n - 1)*adj(A)",
    # The invertible matrix theorem.
    "null-vector": "A: n x n | det(A) = 0 | "
    f"exists(complex x: n x 1, {_KILLED}); conj(A) = A => exists(x: n x 1, {_KILLED})",
    # The determinant is the product of the eigenvalues.
    "semidefinite": "A: n x n | psd(A) | hermitian(A); det(A) >= 0; det(A) != 0 => pd(A)",
    "definite": "A: n x n | pd(A) | det(A) > 0",
    # The positive square root.
    "psd-root": "A: n x n | psd(A) | psd(sqrtm(A)); sqrtm(A)^2 = A",
    # Rayleigh–Ritz.
    "rayleigh": "A: n x n | hermitian(A) | A >= eigmin(A)*I(n); A <= eigmax(A)*I(n); "
    "eigenvalue(eigmin(A), A); eigenvalue(eigmax(A), A)",
    # rho is the greatest modulus of an eigenvalue, and the norm the greatest singular value.
    "spectral-radius": "A: n x n, s: 1 x 1 | | eigenvalue(s, A) => abs(s) <= rho(A); "
    "exists(complex t, eigenvalue(t, A) and abs(t) = rho(A))",
    "spectral-norm": "A: m x n | | norm(A)^2 = eigmax(A'*A); norm(A)^2 = eigmax(A*A')",
    # Vieta's formulas, and Newton's identities for the sums of powers of the roots.
    "vieta": "A: n x n, v: n x 1, k: 1 x 1 | "
    "forall(real _z, det(_z*I(n) - A) = prod(_j = 1..n, _z - v[_j])) | "
    "det(A) = prod(_j = 1..n, v[_j]); integer(k) and k >= 1 => tr(A^k) = sum(_j = 1..n, v[_j]^k)",
    "normal-norm": "A: n x n | normal(A) | norm(A) = rho(A)",
    # Of two commuting matrices, each has an eigenvector in every eigenspace of the other.
    "common-eigenvector": "A: n x n, B: n x n, s: 1 x 1 | A*B = B*A; eigenvalue(s, B) | "
    "exists(complex t, eigenvalue(t, A) and "
    "exists(complex x: n x 1, x'*x = 1 and A*x = t*x and B*x = s*x))",
    # The polar decomposition.
    "polar": f"A: n x n | | exists(unitary complex U: n x n, {_POLAR}); "
    f"conj(A) = A => exists(orthogonal U: n x n, {_POLAR})",
    # Minkowski's determinant inequality, that of the means of the eigenvalues, and Hadamard's.
    "minkowski": "A: n x n, B: n x n | psd(A); psd(B) | det(A + B) >= det(A) + det(B)",
    "am-gm": "A: n x n | psd(A) | det(A) <= (tr(A)/n)^n; det(A) <= prod(_j = 1..n, A[_j, _j])",
    # log det is concave: the log-det (Burg) divergence is not negative.
    "log-det": "A: n x n, B: n x n | pd(A); pd(B) | log(det(B)) - log(det(A)) <= tr(inv(A)*B) - n",
    # Fischer's inequality.
    "fischer": "A: m x m, B: m x n, C: n x n | psd([A, B; B', C]) | "
    "det([A, B; B', C]) <= det(A)*det(C)",
    # The spectral theorem, and the Schur, QR and singular value decompositions.
    "spectral-theorem": "A: n x n | normal(A) | "
    f"exists(unitary complex U: n x n, exists(diagonal complex D: n x n, {_SIMILAR})); "
    "conj(A) = A and symmetric(A) => "
    f"exists(orthogonal U: n x n, exists(diagonal D: n x n, {_SIMILAR}))",
    "schur-form": "A: n x n | | "
    f"exists(unitary complex U: n x n, exists(upper complex D: n x n, {_SIMILAR}))",
    "qr": f"A: m x n | | exists(unitary complex U: m x m, exists(upper complex {_QR})); "
    f"conj(A) = A => exists(orthogonal U: m x m, exists(upper {_QR}))",
    "svd": f"A: m x n | | {_SVD.format('unitary complex')}; "
    f"conj(A) = A => {_SVD.format('orthogonal')}",
    # The upper triangular matrices are an algebra, and the diagonal ones a commutative one.
    "upper-sum": "A: m x n, B: m x n, c: 1 x 1 | upper(A); upper(B) | "
    "upper(c*A + B); upper(conj(A))",
    "upper-product": "A: m x k, B: k x n | upper(A); upper(B) | upper(A*B)",
    "upper-identity": "A: n x n | | upper(I(n))",
    "upper-inverse": "A: n x n | upper(A) | upper(inv(A))",
    "diagonal": "A: n x n, B: n x n | diagonal(A); diagonal(B) | symmetric(A); A*B = B*A",
    # A product has no greater rank than a factor.
    "rank-product": "A: m x k, B: k x n | | rank(A*B) <= rank(A); rank(A*B) <= rank(B)",
    # Rank is subadditive, and additive where the ranges and the row spaces are orthogonal.
    "rank-sum": "A: m x n, B: m x n | | rank(A + B) <= rank(A) + rank(B); "
    "A'*B = zeros(n, n) and A*B' = zeros(m, m) => rank(A + B) = rank(A) + rank(B)",
    # Frobenius's rank inequality. With B = I it is Sylvester's.
    "rank-frobenius": "A: m x p, B: p x q, C: q x n | | "
    "rank(A*B) + rank(B*C) <= rank(B) + rank(A*B*C)",
    # The rank of an idempotent is its trace.
    "rank-projector": "A: n x n | A^2 = A | rank(A) = tr(A)",
    # Gram–Schmidt: the range has an orthonormal basis. R only gives the size r.
    "range-basis": f"A: m x n, R: r x r | rank(A) = r | exists(complex Q: m x r, {_SPANS}); "
    f"conj(A) = A => exists(Q: m x r, {_SPANS})",
    # The law of exponents, and that of transposes. An index of an identity picks out one entry.
    "power-sum": "A: n x n, j: 1 x 1, k: 1 x 1 | integer(j); integer(k); "
    "j >= 0 and k >= 0 or det(A) != 0 | A^(j + k) = A^j*A^k",
    "unit": "A: n x n, j: 1 x 1, k: 1 x 1 | | j != k => I(n)[j, k] = 0; "
    "integer(j) and 1 <= j <= n and j = k => I(n)[j, k] = 1",
    "upper-entries": f"A: m x n | | upper(A) => {_BELOW}; {_BELOW} => upper(A)",
    "diagonal-entries": "A: n x n | | diagonal(A) => A = diag(diag(A)); diagonal(diag(diag(A)))",
    "det-diagonal": "A: n x n | upper(A) | det(A) = prod(_j = 1..n, A[_j, _j])",
    # S is a sum or a product from a to b, and T is the same, cut in two after c.
    "range-split": "S: m x n, c: 1 x 1 | integer(c - a); c >= a - 1; b >= c | S = T",
    # Roth's lemma, and the Schur product theorem.
    "vec": "A: m x p, X: p x q, B: q x n, Y: p x q, c: 1 x 1 | | "
    "vec(A*X*B) = kron(B^T, A)*vec(X); vec(X + c*Y) = vec(X) + c*vec(Y); "
    "vec(X)^T*vec(Y) = tr(X^T*Y); conj(vec(X)) = vec(conj(X))",
    "schur-product": "A: n x n, B: n x n | psd(A); psd(B) | psd(A .* B); "
    "pd(A) and pd(B) => pd(A .* B)",
    # The exponential: of commuting matrices, on an invariant subspace, and Liouville's formula.
    "expm-sum": "A: n x n, B: n x n | A*B = B*A | expm(A + B) = expm(A)*expm(B)",
    "expm-intertwined": "A: m x m, X: m x n, B: n x n | A*X = X*B | expm(A)*X = X*expm(B)",
    "expm-scalar": "A: n x n, c: 1 x 1 | | expm(c*I(n)) = exp(c)*I(n); det(expm(A)) = exp(tr(A))",
    # Rodrigues's formula, and its limit.
    "expm-cubic": "A: n x n, c: 1 x 1 | A^3 = -c^2*A | c = 0 => expm(A) = I(n) + A + A^2/2; "
    "c^2*expm(A) = c^2*I(n) + c*sin(c)*A + (1 - cos(c))*A^2",
    # The stability theorems of Lyapunov and Stein.
    "lyapunov": "A: n x n, Q: n x n | pd(Q); forall(complex t, eigenvalue(t, A) => re(t) < 0) | "
    + _SOLVABLE.format("A'*P + P*A + Q = zeros(n, n)"),
    "stein": "A: n x n, Q: n x n | pd(Q); rho(A) < 1 | " + _SOLVABLE.format("P = A'*P*A + Q"),
}

GRANTS = ("one-sided-inverse", "det-nonzero")
