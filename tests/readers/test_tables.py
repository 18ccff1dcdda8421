import pytest

from exactframes.errors import InputError
from exactframes.readers import read_file, read_string
from tests.readers.oracle import (
    ALAMOUTI,
    H2,
    H4,
    ROTATION,
    SKEW,
    UNIT_H2,
    assert_matrix,
    assert_reads,
    only,
)

ROWS = [
    ["1", "1", "1", "1"],
    ["-1", "1", "-1", "1"],
    ["-1", "1", "1", "-1"],
    ["-1", "-1", "1", "1"],
]
SIGNS = "++++\n-+-+\n-++-\n--++\n"


def table(separator, row="{1}"):
    return "".join(row.format(n, separator.join(cells)) + "\n" for n, cells in enumerate(ROWS, 1))


CSV, SPACED = table(","), table(" ")


@pytest.mark.parametrize(
    "text",
    [
        *map(table, (",", ", ", ";", "\t", "   ", " | ", " & ", "\u00a0")),
        table('","', '"{1}"'),
        table(",", "{1},"),
        table(",", ",{1},,"),
        table(" ", "{1};"),
        table(" ", "[{1}]"),
        table(", ", "[{1}]"),
        table(", ", "[{1}],"),
        table(" ", "({1})"),
        table(" ", "| {1} |"),
        table(" ", "⎢{1}⎥\n⎢   ⎥"),
        table(" ", "{1}  # row {0}"),
        table(",", "{1}\n"),
        table(",", "{1}\n,,,"),
        SPACED.strip().replace("\n", "; "),
        CSV.replace("-", "−"),
        CSV.replace("1", "1.000e+00"),
        CSV.replace("-1", "-").replace("1", "+"),
        SPACED.replace("-1", "-"),
        "Hadamard matrix of order 4\n\n" + CSV,
        "Table 1,,,\n" + CSV + "Source: Paley (1933),,,\n",
        "H4\n" + SPACED,
        "H =\n\n" + SPACED,
        "4\n" + SPACED,
        "4 4\n" + SPACED,
        "sep=;\n" + table(";"),
        "A,B,C,D\n" + CSV,
        "Column 1,Column 2,Column 3,Column 4\n" + CSV,
        "0,1,2,3\n" + CSV,
        "My design\nx1 x2 x3 x4\n-----------\n" + SPACED,
        table(",", "{0},{1}"),
        table(",", "r{0},{1}"),
        "A,B,C,D,Remarks\n" + table(",", "{1},checked"),
        table(",", "Row {0},{1}"),
        table(" ", "{0}: {1}"),
        ",0,1,2,3\n" + table(",", "{0},{1}"),
        '"","V1","V2","V3","V4"\n' + table(",", '"{0}",{1}'),
        "Run,A,B,C,D\n" + table(",", "{0},{1}"),
        "Run\tTemp\tTime\tSpeed\tLoad\n" + table("\t", "{0}\t{1}"),
        "   0  1  2  3\n" + table("  ", "{0}  {1}"),
        "     [,1] [,2] [,3] [,4]\n" + table("  ", "[{0},]  {1}"),
        "4×4 Matrix{Int64}:\n" + SPACED,
        "# name: H\n# type: matrix\n# rows: 4\n" + SPACED,
        "[[ 1  1  1  1]\n [-1  1 -1  1]\n [-1  1  1 -1]\n [-1 -1  1  1]]",
        "H = [[1. 1.\n 1. 1.]\n [-1.  1.\n  -1.  1.]\n [-1.  1.\n 1. -1.]\n [-1. -1.\n 1.  1.]]",
        "[ 1  1| 1  1]\n[-1  1|-1  1]\n[-----+-----]\n[-1  1| 1 -1]\n[-1 -1| 1  1]",
        "H =\n Columns 1 through 3\n1 1 1\n-1 1 -1\n-1 1 1\n-1 -1 1\n\n Column 4\n\n1\n1\n-1\n1\n",
        SIGNS,
        SIGNS.replace("+", "1"),
        SIGNS.replace("+", "+ ").replace("-", "- "),
        SIGNS.replace("+", "+1").replace("-", "-1"),
        SIGNS.replace("-", "–"),
        "++ ++\n-+ -+\n\n-+ +-\n-- ++",
        "had.4\n" + SIGNS,
        table(""),
        f"H = [{SIGNS}]",
        "[+ + + +; - + - +; - + + -; - - + +]",
        "[[+,+,+,+], [-,+,-,+],\n [-,+,+,-], [-,-,+,+]]",
        "\\begin{array}{c}" + SIGNS.replace("\n", "\\\\") + "\\end{array}",
        "4\n" + SIGNS,
        "H_4:\n" + SIGNS + "\nAutomorphism group has order 192\n",
        "1: ++++\n2: -+-+\n3: -++-\n4: --++",
    ],
)
def test_layouts(text):
    assert_reads(text, H4)


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("0,6;0,8\n-0,8;0,6", "[0.6, 0.8; -0.8, 0.6]", "decimal point"),
        ("0,6\t0,8\n-0,8\t0,6", "[0.6, 0.8; -0.8, 0.6]", "decimal point"),
        ("0,6 0,8\n-0,8 0,6", "[0.6, 0.8; -0.8, 0.6]", "decimal point"),
        ('"0,707",1\n1,"-0,707"', "[0.707, 1; 1, -0.707]", "decimal point"),
        ("[ [ 1, . ],\n  [ ., -1 ] ]", "[1, 0; 0, -1]", "dot"),
        ("1 w\nw2 1", "[1, w; w2, 1]", "not as a root of unity"),
        ("x1 x2\n−x∗2 x∗1", ALAMOUTI, "conjugate"),
        ("+0\n-0", "[1, 0; -1, 0]", None),
        ("0+\n-0", "[0, 1; -1, 0]", None),
        ("+++\n---\n+-+", "[1, 1, 1; -1, -1, -1; 1, -1, 1]", None),
        ("1,1\n-,-\n1,-", "[1, 1; -1, -1; 1, -1]", None),
        ("1 .\n. -1", "[1, 0; 0, -1]", "dot"),
        ("110\n011\n101", "[1, 1, 0; 0, 1, 1; 1, 0, 1]", "each character"),
        ("x1 x2\n-x2* x1*", ALAMOUTI, "conjugate"),
        ("x_1,x_2\n-x_2^*,\\bar{x}_1", ALAMOUTI, None),
        ("a,b\nc,d", "[a, b; c, d]", None),
        ("a,b\n1,0", "[a, b; 1, 0]", None),
        ("a b\n-b a\nb a", "[a, b; -b, a; b, a]", None),
        ("1,2,3\n-2,1,-4\n-3,4,1\n-4,-3,2", "[1, 2, 3; -2, 1, -4; -3, 4, 1; -4, -3, 2]", "counts"),
        ("cos(theta), -sin(theta)\nsin(theta), cos(theta)", ROTATION, None),
        ("cos θ   -sin θ\nsin θ   cos θ", ROTATION, None),
        ("1/√2 1/√2\n1/√2 -1/√2", UNIT_H2, None),
        ("=1/SQRT(2),=1/SQRT(2)\n=1/SQRT(2),=-1/SQRT(2)", UNIT_H2, None),
        ("H = 1/sqrt(2) *\n1 1\n1 -1", UNIT_H2, "factor"),
        ("1/sqrt(2)\n1 1\n1 -1", UNIT_H2, "factor"),
        ("ans =\n 1.0e+03 *\n\n 0.001 0.001\n 0.001 -0.001", H2, "factor"),
        ("1 w\nw 1\nwhere w = exp(i*pi/2)", "[1, i; i, 1]", "line 3"),
        ("a + b   a - b\nb - a   a + b", "[a + b, a - b; b - a, a + b]", None),
        ("0.5 + 0.5i 0.5 - 0.5i\n1.0 + 0.0i 0.0 - 1.0i", "[(1+i)/2, (1-i)/2; 1, -i]", None),
        ("[[0.5+0.5j 1. +0.j ]\n [0. -1.j  1. +0.j ]]", "[(1+i)/2, 1; -i, 1]", None),
        ("[[1 -1j]\n [1 1j]]", "[1, -i; 1, i]", None),
        (" (1+0j) (0-1j)\n (0+1j) (1+0j)", "[1, -i; i, 1]", None),
        ("(1,0) (0,-1)\n(0,1) (1,0)", "[1, -i; i, 1]", "complex number"),
        (
            "1 1 1 1\n1 i - -i\n1 - 1 -\n1 -i - i",
            "[1,1,1,1; 1,i,-1,-i; 1,-1,1,-1; 1,-i,-1,i]",
            None,
        ),
        ("[ a, b]\n[-b, a]", "[a, b; -b, a]", None),
        ("alpha beta\n-beta alpha", "[alpha, beta; -beta, alpha]", None),
        ("foo baz\n-baz foo", "[foo, baz; -baz, foo]", None),
        ("½ ½\n-½ 1½", "[1/2, 1/2; -1/2, 3/2]", None),
        ('[["1/2", "sqrt(3)/2"], [0.1, "-x"]]', "[1/2, sqrt(3)/2; 1/10, -x]", None),
        ('{"n": 2, "size": [2, 2], "H": [[1, 1], [-1, 1]]}', SKEW, None),
        ('{"scale": 0.5, "H": [[1, 1], [-1, 1]]}', SKEW, "not applied"),
        ('{"rows": ["++", "-+"]}', SKEW, None),
        ('[{"a": 1, "b": 1}, {"a": -1, "b": 1}]', SKEW, "as a row"),
        ('{"a": {"0": 1, "1": -1}, "b": {"0": 1, "1": 1}}', SKEW, "as a column"),
        ('{"re": [[1, 0], [0, 1]], "im": [[0, -1], [1, 0]]}', "[1, -i; i, 1]", None),
        ('[[{"re": 0, "im": -1}, 1], [1, {"real": 2, "imag": 3}]]', "[-i, 1; 1, 2 + 3*i]", None),
        ("[[[1, 0], [0, 1], [0, -1]]]", "[1, i, -i]", "pair"),
    ],
)
def test_entries(text, expected, note):
    assert_reads(text, expected, note)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,1,1\n1,1\n1,1,1", "line 2: row 2 has 2 entries, but row 1 has 3"),
        ("1 1\n1 1 1\n1 1 1", "row 1 has 2 entries"),
        ("A B\nB A C\nC B A", "row 1 has 2 entries"),
        ("+++\n+-+\n+-", "line 3: row 3 has 2 entries"),
        ("++++\n+-x+\n+--+\n++--", "row 2, column 3"),
        ("1,1,1\n1,,1\n1,1,1", "row 2, column 2: the cell is empty"),
        ("1\t1\t1\n1\t\t1\n1\t1\t1", "row 2, column 2: the cell is empty"),
        ("1,1\n1,NaN", "not a number"),
        ("1,1,1\n1,1,1\nTotal,2,2", "`Total` is text"),
        ("1,1\n1,one\n1,1", "`one` is text"),
        ("1,1\n#N/A,1\n1,1", "row 2, column 1"),
        ("1,1\n2-Jan,1\n1,1", "date"),
        ("1,1\n1/2/2024,1", "date"),
        ("1,1\n(1),1", "accountant"),
        ("A,B,C\n1,1,\n1,1,\n1,1,", "the cell is empty"),
        ("A,B\nn/a,1\n1,1", "`n/a` is not a number"),
        ("#DIV/0!\t1\n1\t1", "row 1, column 1"),
        ("about 0.6\t1\n1\t1", "is text"),
        ("A,B\nabout 0.6,1\n1,1", "is text"),
        ("A,B\n-,-\n0.6,1\n1,1", "a lone `-` may be"),
        ("1,1\n1-,1", "row 2, column 1"),
        ("1,1\n50%,1", "row 2, column 1"),
        ('"1,000",1\n1,"1,000"', "thousands"),
        ("1.234;0,5\n1;1", "thousands"),
        ("a + b a - b\nb - a a + b", "commas between"),
        ("[[1, 2], [3, null]]", "not a number"),
        ("[[[1, 0], [0, 1]], [[0, 1], [1, 0]]]", "2×2×2"),
    ],
)
def test_faults_are_named(text, message):
    assert message in str(only(text).error)


@pytest.mark.parametrize("text", ["⎡ 2   ⎤\n⎢w   1⎥\n⎢     ⎥\n⎣1   w⎦", "⎡1  1⎤\n⎢─  ─⎥\n⎣2  2⎦"])
def test_drawings_over_several_lines_are_refused(text):
    with pytest.raises(InputError, match="several lines"):
        read_string(text)


@pytest.mark.parametrize("kind", ["sparse matrix", "sparse complex matrix", "diagonal matrix"])
def test_octaves_storage_is_not_read_as_the_matrix(kind):
    with pytest.raises(InputError, match=kind):
        read_string(f"# name: M\n# type: {kind}\n# rows: 3\n# columns: 3\n1 1 1\n2 2 1\n3 3 1\n")


def test_several_matrices_in_one_file():
    first, second, third = read_string(f"{SIGNS}\n++\n-+\nThe last one:\n1 1\n1 -1\n")
    assert [found.line for found in (first, second, third)] == [1, 6, 9]
    for found, expected in ((first, H4), (second, SKEW), (third, H2)):
        assert_matrix(found, expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, ending):
    text = "Plan d'expérience\n" + table(";").replace("-", "–")
    (tmp_path / "h").write_bytes(text.replace("\n", ending).encode(encoding))
    (found,) = read_file(tmp_path / "h")
    assert_matrix(found, H4)


def test_a_code_page_can_be_named(tmp_path):
    (tmp_path / "h").write_bytes("α β\n-β α".encode("cp1253"))
    assert "encoding" in str(read_file(tmp_path / "h")[0].error)
    assert_matrix(read_file(tmp_path / "h", encoding="cp1253")[0], "[alpha, beta; -beta, alpha]")


@pytest.mark.parametrize(
    ("text", "places"),
    [("1 2\n3 4", None), ("1.0 2.00\n3 4", None), ("0.7071 0.5\n1 1", 4), ("7.07e-1 1\n1 1", 3)],
)
def test_decimal_places_are_counted(text, places):
    assert only(text).decimals == places


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X = ⎡  x₁   x₂  ⎤\n    ⎣ −x₂*  x₁* ⎦", "[x1, x2; -conj(x2), conj(x1)]"),
        ("C = (  1 1 )\n    ( -1 1 )", "[1, 1; -1, 1]"),
        ("H = 1/√2 [  1 1 ]\n         [ -1 1 ]", "[1/sqrt(2), 1/sqrt(2); -1/sqrt(2), 1/sqrt(2)]"),
        ("        | 1 2 |\nQ = 1/3 | 2 1 |\n        | 0 3 |", "[1/3, 2/3; 2/3, 1/3; 0, 1]"),
        ("[  1 1 ]\n[ -1 1 ] / 2", "[1/2, 1/2; -1/2, 1/2]"),
        ("H2 =  1 1\n     -1 1", "[1, 1; -1, 1]"),
        ("H = +++\n    -+0", "[1, 1, 1; -1, 1, 0]"),
        ("/  1 1 \\\n\\ -1 1 /", "[1, 1; -1, 1]"),
        ("t = (1 + a)/2\n( 1 t 0 )\n( 0 1 t )", "[1, (1 + a)/2, 0; 0, 1, (1 + a)/2]"),
        ("w = 1 + i\n1 w 0\n0 1 w", "[1, 1 + i, 0; 0, 1, 1 + i]"),
        ("weights = 1 2\n1 1\n-1 1", "[1, 1; -1, 1]"),
    ],
)
def test_a_name_or_factor_beside_a_row(text, expected):
    assert_reads(text, expected)


@pytest.mark.parametrize(
    "text",
    [
        "\tPattern\tX1\tX2\n1\t++\t+1\t+1\n2\t-+\t-1\t+1",
        "StdOrder,RunOrder,PtType,Blocks,A,B,Yield\n2,1,1,1,1,1,7.5\n1,2,1,1,-1,1,8",
    ],
)
def test_the_records_of_an_experiment_are_no_factors(text):
    assert_reads(text, "[1, 1; -1, 1]", "not read as a factor")
