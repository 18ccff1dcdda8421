import pytest

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.readers import read_string
from tests.readers.oracle import (
    ALAMOUTI,
    H2,
    ROTATION,
    SKEW,
    UNIT_H2,
    assert_matrix,
    assert_reads,
    only,
)

PAULI_Y = "[0, -i; i, 0]"


@pytest.mark.parametrize(
    "text",
    [
        "[1 1; -1 1]",
        "[1,1;-1,1];",
        "H = [ 1  1\n     -1  1 ];  % it's skew",
        "H = [1, 1\n     -1, 1]",
        "% A matrix [2 2; 2 2]\nclear all; clc\nH = [1 ...\n 1; -1 +1];\ndisp(H'*H)\nG = H'*H;",
        "%{\nA = [2 2; 2 2]\n%}\nH = [1 -1; 1 1]';",
        "H = [1 2 - 1; -1 3-2]",
        "H = sym([1 1; -1 1])",
        "H = [[1 1]; [-1 1]]",
        "H = reshape([1 -1 1 1], 2, 2); % by column",
        ">> H = [1 1; -1 1]",
        "function H = skew()\n  H = [1 1; -1 1];\nend",
        "{{1, 1}, {-1, 1}}",
        "(* a {{2, 2}} *)\nh = {{1, 1},\n {-1, 1}} // MatrixForm",
        "In[1]:= Transpose[{{1, -1}, {1, 1}}]",
        "OrthogonalMatrixQ[{{1, 1}, {-1, 1}}]",
        "[[1, 1], [-1, 1]]",
        "H = [[1, 1],  # first\n     [-1, 1],\n]",
        "((1, 1), (-1, 1))",
        "H = [\n    [1, 1],\n    [-1, 1]\n]",
        'import numpy as np\n"""[[2, 2], [2, 2]]"""\nH = np.array([[1, 1], [-1, 1]], dtype=int)'
        "\nassert np.allclose(H @ H.T, 2 * np.eye(2))\nprint(H)",
        "H: np.ndarray = np.array([[1, -1], [1, 1]], dtype=np.float64).T",
        "array([[ 1.,  1.],\n       [-1.,  1.]])",
        ">>> np.array([[1, 1],\n...           [-1, 1]])",
        "np.array([1, 1, -1, 1]).reshape(2, 2)",
        'np.matrix("1 1; -1 1")',
        "tensor([[ 1.,  1.],\n        [-1.,  1.]])",
        "def skew():\n    return np.array([[1, 1], [-1, 1]])",
        "rows = [[1, 1], [-1, 1]]\nH = np.array(rows)\nprint(r'[[%d]]' % 1, Matrix(*H))",
        'H = ["++",\n     "-+"]',
        "Matrix([[1, 1], [-1, 1]])",
        "Matrix([\n[ 1, 1],\n[-1, 1]])",
        "sp.Matrix(2, 2, [1, 1, -1, 1])",
        "H = matrix(ZZ, 2, 2, [1, 1, -1, 1])",
        "gap> H := [ [ 1, 1 ],\n> [ -1, 1 ] ];;",
        "H := Matrix(2, 2, [[1, 1], [-1, 1]]):",
        "H := Matrix(Integers(), 2, 2, [1, 1, -1, 1]);",
        "H := <<1, -1> | <1, 1>>;",
        "H <- matrix(c(1, -1, 1, 1), nrow = 2)",
        "H <- matrix(c(1, 1,\n -1, 1), 2, 2, byrow = TRUE)",
        "H = rbind(c(1, 1), c(-1, 1))",
        "H: matrix([1, 1], [-1, 1]);",
        "const H = Int[1 1; -1 1]",
        "int H[2][2] = {{1, 1}, {-1, 1}};",
        "The matrix is\n\n[[1, 1], [-1, 1]]\n\nas Paley's paper says.",
        "The matrix [[1, 1], [-1, 1]] is orthogonal.",
        "Matrix: [[1, 1], [-1, 1]]",
    ],
)
def test_literals(text):
    assert_reads(text, SKEW)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("H = 1/sqrt(2) * [1 1; 1 -1]", UNIT_H2),
        ("H = [1 1; 1 -1] ./ sqrt(2);", UNIT_H2),
        ("H = [1 1; 1 -1];\nH = H / sqrt(2);", UNIT_H2),
        ("s = 1/sqrt(2);\nH = [s s; s -s];", UNIT_H2),
        ("H = np.array([[1, 1], [1, -1]])\nH /= np.sqrt(2)", UNIT_H2),
        ("H = 2**-0.5 * np.array([[1, 1], [1, -1]])", UNIT_H2),
        ("1/Sqrt[2] {{1, 1}, {1, -1}}", UNIT_H2),
        ("Matrix([[1, 1], [1, -1]]) * sqrt(Rational(1, 2))", UNIT_H2),
        ("H := 1/ER(2) * [[1, 1], [1, -1]];", UNIT_H2),
        ("1/√2 [1 1; 1 -1]", UNIT_H2),
        ("(1/√2) [[1, 1], [1, -1]]", UNIT_H2),
        ("[0 -1i; 1i 0]", PAULI_Y),
        ("[0 -j; i 0]", PAULI_Y),
        ("[[0, -1j], [1j, 0]]", PAULI_Y),
        ("{{0, -I}, {I, 0}}", PAULI_Y),
        ("Matrix([[0, -I], [I, 0]])", PAULI_Y),
        ("[[0, -I], [I, 0]]", PAULI_Y),
        ("[0 -im; im 0]", PAULI_Y),
        ("[[0, -E(4)], [E(4), 0]]", PAULI_Y),
        ("K.<z> = CyclotomicField(4)\nmatrix(K, [[0, -z], [z, 0]])", PAULI_Y),
        ("[x1 x2; -x2' x1']", ALAMOUTI),
        ("[x(1) x(2); -conj(x(2)) conj(x(1))]", ALAMOUTI),
        ("[x1 x2; -x2^* x1^*]", ALAMOUTI),
        ("[[x₁, x₂], [−x₂*, x₁*]]", ALAMOUTI),
        ("Matrix([[x1, x2], [-x2.conjugate(), conjugate(x1)]])", ALAMOUTI),
        ("{{x[1], x[2]}, {-x[2]\\[Conjugate], Conjugate[Subscript[x, 1]]}}", ALAMOUTI),
        ("[a* b; -b* a]", "[conj(a), b; -conj(b), a]"),
        ("R = @(theta) [cos(theta) -sin(theta); sin(theta) cos(theta)];", ROTATION),
        ("[cosθ -sinθ; sinθ cosθ]", ROTATION),
        ("[[cos θ, -sin θ], [sin θ, cos θ]]", ROTATION),
        (
            r"r[\[Theta]_] := {{Cos[\[Theta]], -Sin[\[Theta]]}, {Sin[\[Theta]], Cos[\[Theta]]}}",
            ROTATION,
        ),
        (
            "theta = 3\ndef rot(theta):\n    c, s = np.cos(theta), np.sin(theta)\n"
            "    return np.array([[c, -s], [s, c]])",
            ROTATION,
        ),
        ("{{1, 0}, {0, E^(I Pi/4)}}", "[1, 0; 0, exp(i*pi/4)]"),
        ("{{a b, 2 c}, {(-1)^(1/3), a (b + c)}}", "[a*b, 2*c; exp(i*pi/3), a*(b + c)]"),
        ("[[1, 0], [0, e^(iπ/4)]]", "[1, 0; 0, exp(i*pi/4)]"),
        ("np.diag([1, np.exp(1j * np.pi / 4)])", "[1, 0; 0, exp(i*pi/4)]"),
        (
            "w = exp(2i*pi/3);\nF = [1 w; w^2 -w^2]",
            "[1, exp(2*pi*i/3); exp(4*pi*i/3), -exp(4*pi*i/3)]",
        ),
        ("a, b = symbols('a b')\nM = Matrix([[a, b], [-b, a]])", "[a, b; -b, a]"),
        ("i, e = symbols('i e')\nM = Matrix([[i, e], [I, sp.E]])", "[i_, e; i, exp(1)]"),
        ("Matrix([[S.Half, S(1)/2], [S.One, S.Zero]])", "[1/2, 1/2; 1, 0]"),
        ("self.w = -1\nH = np.array([[1, 1], [1, self.w]])", H2),
        ("[a+bi, 2ac; 2ad, c]", "[a + b*i, 2*a*c; 2*a*d, c]"),
        ("[cx -sx; sx cx]", "[cx, -sx; sx, cx]"),
        ("[1 x.'; 1 exp(j2π/3)]", "[1, x; 1, exp(2*pi*i/3)]"),
        ("[1 -2^2; 1 - 2 (3)]", "[1, -4; -1, 3]"),
        ("[[a, ab], [b, ia]]", "[a, a*b; b, i*a]"),
        ("np.exp(1j*np.pi*np.array([[0, 0], [0, 1]]))", H2),
    ],
)
def test_entries_and_factors(text, expected):
    assert_reads(text, expected)


def test_matrices_built_from_others():
    text = "A = [1 1; 1 -1];\nB = [A A; A -A];\nC = kron(A, A);\nv = [1 2 3];"
    a, b, c = read_string(text)
    assert [(found.label, found.line) for found in (a, b, c)] == [("A", 1), ("B", 2), ("C", 3)]
    for found in (b, c):
        assert_matrix(found, "[1, 1, 1, 1; 1, -1, 1, -1; 1, 1, -1, -1; 1, -1, -1, 1]")


def test_a_dictionary_of_gates():
    x, h = read_string("gates = {'X': np.array([[0, 1], [1, 0]]), 'H': [[1, 1], [1, -1]]}")
    assert (x.label, h.label) == ("X", "H")
    assert_matrix(h, H2)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("H = [1 1; 1 1];\nH(2,2) = -1;", "line 2 changes it"),
        ("H = np.array([[1, 1], [1, 1]])\nH[1, 1] *= -1", "line 2 changes it"),
        ("H = [1 1; 1 -1];\nfor k = 1:3\n  H = [H H; H -H];\nend", "line 3 changes it"),
        ("H = [1 1; 1 -1];\nfor k = 1:3, H = kron(H, H); end", "changes it"),
        ("H = np.array([[1, 1], [1, -1]])\nfor _ in range(3): H = np.kron(H, H)", "changes it"),
        ("H = [1 1; 1 -1];\nH = orth(H);", "line 2 changes it"),
        ("H = hadamard(4);\nK = [H H; H -H];", "line 1"),
        ("w = roots(p);\nK = [1 w; w 1];", "--let"),
        ("C = np.array([[1, 1], [-1, 1]])\nnp.fill_diagonal(C, 0)", "line 2 changes it"),
        ("K = np.array([[r * c for c in range(2)] for r in range(2)])", "not evaluated"),
        ("import sympy\nK = np.array([[1, 1], [1, 2]]) * np.array([[1, 1], [1, 3]])", "two arrays"),
        ("K = expm([0 1; -1 0]);", "expm"),
        ("K = [A B; -B' A'];", "blocks"),
        ("K = [I I; I -I];", "blocks"),
        ("K = [[1, 1], [1, -1]] * 2 # import numpy as np.x", "Python lists"),
        ("K := [[Z(3), Z(3)], [Z(3), 0*Z(3)]];", "finite field"),
        ("K = matrix(GF(3), [[1, 1], [1, 2]])", "GF"),
        ("array([[1, ..., 1],\n ...,\n [1, ..., 1]])", "dots"),
        ("[[1 1 ... 1]\n ...\n [1 1 ... 1]]", "dots"),
    ],
)
def test_what_is_not_evaluated_is_skipped(text, reason):
    found = only(text)
    assert found.grid is None
    assert reason in found.skipped


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1 1 1\n 1 1\n 1 1 1]", "line 2: row 2 has 2 entries"),
        ("[[1, 1, 1],\n [1, 1, 1],\n [1, 1]]", "row 3 has 2 entries"),
        ("x = [[1, 1], [1 1], [1, 1]] # np.x", "separator"),
        ("[1 1; 1 1", "missing"),
        ("[1 NaN; 1 1]", "not a number"),
        ("[1 2^3^2; 1 1]", "bracket it"),
        ("[1 1/2a; 1 1]", "ambiguous"),
        ("[a b*c; c* b*]", "may be a product"),
        ("Matrix(2, 2, [1, 2, 3])", "do not fill"),
    ],
)
def test_faults_are_named(text, message):
    assert message in str(only(text).error)


def test_a_definition_overrides_the_script():
    assert_reads("w = roots(p);\nK = [1 w; w 1];", "[1, i; i, 1]", lets={"w": "i"})
    assert_reads("w = 3;\nK = [1 w; w 1];", "[1, 2; 2, 1]", lets={"w": "2"})


def test_symbols_declared_real_stay_real_under_a_transpose():
    assert not only("syms a b real\n[a b; -b a]'").complex_symbols
    assert only("syms a b\n[a b; -b a]'").complex_symbols


def test_the_format_can_be_named():
    assert_reads("[1, 1\n-1, 1]", SKEW, format="matlab")
    assert only("[1, 1,\n-1, 1]", format="python").grid.shape == (1, 4)
    with pytest.raises(InputError, match="not a format"):
        read_string("1", format="fortran")
    with pytest.raises(InputError, match="no matrix was found in the format latex"):
        read_string("[1 1; 1 1]", format="latex")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{{a, b}, {-Conjugate@b, Conjugate@a^2}}", "[a, b; -conj(b), conj(a)^2]"),
        ("{{1, w}, {w^2, v}} /. w -> 2 I", "[1, 2*i; -4, v]"),
        ("{{a, b}, {1/.5, 0}} /. {a -> b, b -> 3}", "[b, 3; 2, 0]"),
        ("for k = 1:2:n\nG = [x(k) x(k+1); 1 x(k)];\nend", "[x_k, x_kp1; 1, x_k]"),
        ("np.array([[x[2*n], 1], [0, x[n]]])", "[x2n, 1; 0, x_n]"),
        ("[cθ -sθ; sθ cθ]", "[cos(theta), -sin(theta); sin(theta), cos(theta)]"),
        ("cψcθ sψ\nsθ 1", "[cos(psi)*cos(theta), sin(psi); sin(theta), 1]"),
    ],
)
def test_shorthands(text, expected):
    assert_reads(text, expected)


def test_a_block_that_is_not_evaluated_is_no_typo():
    found = only("A = ones(3); B = toeplitz([1 -1 -1]);\nH = [A B; -B A];")
    assert "`B` gets its value on line 1" in found.skipped


def test_a_symbol_declared_real_stays_real_beside_complex_ones():
    found = only("syms a\nsyms t real\n[a t; -t conj(a)]")
    assert {x.name: x.kind for x in tree.symbols(found.grid.entries)} == {
        "a": "complex",
        "t": "real",
    }
