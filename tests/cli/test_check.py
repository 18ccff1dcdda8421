import json
from pathlib import Path

import pytest
import sympy

import exactframes as ef
from exactframes import checker
from exactframes.language import tree
from exactframes.language.objects.values import to_sympy
from exactframes.language.parser import parse_expression

PAPER = r"""\documentclass{article}\begin{document}
$$\begin{bmatrix} a & b \\ -b & a \end{bmatrix}$$
$$\begin{bmatrix} 1 & \cdots & 1 \\ \vdots & \ddots & \vdots \\ 1 & \cdots & 1 \end{bmatrix}$$
\end{document}
"""


def results(run):
    return json.loads(run.out)["results"]


def test_the_exit_status_and_the_other_files(cli):
    Path("good.csv").write_text("1,1\n1,-1\n")
    Path("bad.csv").write_text("1,1\n1,2\n")
    Path("ragged.csv").write_text("1,1\n1\n1,1\n")
    assert cli("check", "good.csv").status == 0
    assert cli("check", "good.csv", "bad.csv").status == 1
    run = cli("check", "ragged.csv", "gone.csv", "bad.csv", "good.csv", "--json")
    assert run.status == 2 and "row 2" in run.err
    assert [r["verdict"] for r in results(run)] == ["error", "error", "refuted", "proved"]
    assert [results(run)[3][key] for key in ("name", "shape", "scale")] == ["good.csv", [2, 2], "2"]


def test_a_sketch_does_not_spoil_the_status_unless_it_stands_alone(cli):
    Path("paper.tex").write_text(PAPER)
    run = cli("check", "paper.tex", "--json")
    assert run.status == 0
    assert [(r["name"], r["verdict"]) for r in results(run)] == [
        ("paper.tex:2", "proved"),
        ("paper.tex:3", "undecided"),
    ]
    assert ef.check("paper.tex").proved and len(ef.check_file(Path("paper.tex"))) == 2
    assert cli("check", "-", stdin=PAPER.splitlines()[2].encode()).status == 3


def test_check_takes_one_matrix(cli):
    Path("two.m").write_text("A = [1 0; 0 1];\nB = [1 1; 1 1];\n")
    with pytest.raises(ef.InputError, match="check_file"):
        ef.check("two.m")


def test_let_gram_and_symbols(cli):
    fourier = b"[1 1 1; 1 w w^2; 1 w^2 w]"
    assert cli("check", "-", stdin=fourier).status == 1
    assert cli("check", "-", "--let", "w=exp(2*pi*i/3)", stdin=fourier).status == 0
    gram = b"2 -1 -1\n-1 2 -1\n-1 -1 2\n"
    assert "3 vectors in dimension 2" in cli("check", "-", "--gram", stdin=gram).out
    assert cli("check", "-", "--symbols", "complex", stdin=b"[a b; -b a]").status == 1


@pytest.mark.parametrize(
    "options",
    [["--is", "round"], ["--let", "w"], ["--let", "w=1", "--let", "w=2"], ["--format", "x"]],
)
def test_bad_options(cli, options):
    run = cli("check", "-", *options, stdin=b"1 1\n1 -1\n")
    assert run.status == 2 and run.err.startswith("error: ")


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("[9^9^9^9, 1; 1, 1]", "EXPONENT"),
        ("[" * 100_000, "NESTING"),
        ("[exp(2*pi*i/1000003), 1; 1, 1]", "FIELD_DEGREE"),
        ("+" * 9000 + "\n" + "-" * 9000, "MATRIX_ORDER"),
    ],
    ids=range(4),
)
def test_limits(cli, text, limit):
    run = cli("check", "-", stdin=text.encode())
    assert run.status == 2 and f"EXACTFRAMES_MAX_{limit}" in run.err


def test_report_and_certificates(cli):
    Path("typo.txt").write_text("++++\n+-+-\n++--\n+---\n")
    Path("array.m").write_text("[a b; -b a]")
    cli("check", "typo.txt", "array.m", "--report", "r.html", "--certificates", "out")
    assert "row 4, column 4 from -1 to 1" in Path("r.html").read_text()
    (certificate,) = Path("out").iterdir()
    checker.check(json.loads(certificate.read_text()))
    assert cli("check", "array.m", "--report", "r.html").status == 2


def test_the_sample_matrices(cli, cases):
    for name, expected in json.loads((cases / "matrices/expected.json").read_text()).items():
        (result,) = results(cli("check", cases / "matrices" / name, *expected["args"], "--json"))
        assert (result["verdict"], result["shape"]) == (expected["verdict"], expected["shape"]), (
            name
        )
        if "scale" in expected:
            names = [*"ABCD", *(f"{x}{k}" for x in "sx" for k in range(8))]
            symbols = [tree.symbol(name, "complex") for name in names]
            gap = parse_expression(f"{result['scale']} - ({expected['scale']})", symbols)
            assert sympy.expand(to_sympy(gap)) == 0, name


def test_the_sample_typos_and_the_paper(cli, cases):
    repair = ef.check(cases / "matrices/typo_euler_zyx_two_signs.m").details["repair"]
    assert [(change["row"], change["column"]) for change in repair] == [(1, 3), (2, 2)]
    assert cli("check", *(cases / "hadamard").iterdir(), "--is", "hadamard").status == 0
    rows = [list(row) for row in (cases / "hadamard/order_428.txt").read_text().split()]
    rows[299][76] = "+-"[rows[299][76] == "+"]
    run = cli("check", "-", "--is", "hadamard", stdin="\n".join(map("".join, rows)).encode())
    assert run.status == 1 and "row 300, column 77" in run.out
    run = cli("check", cases.parent / "paper.tex")
    assert run.status == 0 and "H[8,8,1]" in run.out


def test_matrices_on_one_line_have_different_names(cli):
    Path("two.m").write_text("X = [0 1; 1 0]; Z = [1 0; 0 -1];\nH = [1 1; 1 -1];")
    names = [result["name"] for result in results(cli("check", "two.m", "--json"))]
    assert names == ["two.m:1", "two.m:1#2", "two.m:2"]
