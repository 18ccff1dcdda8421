import shutil
import subprocess

import pytest

from exactframes import Result
from tests.report.samples import CHECKED, LEDGER

AWKWARD = Result(
    name="a_b%{\\stop",
    verdict="refuted",
    scope="‖Θᵀ⊗x₁‖ ≤ γ², é, 中 & $ # ^ ~",
    statement=f"real x_y_z, α, 中, ℝ\nclaim: [{'α, ' * 11}x_y_z]' = 中*ℝ*[{'1; ' * 11}1]",
    counterexample={"x_y_z": "no } number", "α": [["sqrt(2)", "1 + i"]]},
)


def test_a_result_as_a_paragraph():
    text = LEDGER[1].latex()
    assert text.startswith(r"\noindent\textbf{scheme2.decrypt-factor}: refuted (every size;")
    assert r"\text{if} \quad & T^{\mathrm{T}} T = K I_{n} \\" in text
    assert r"T = \begin{bmatrix} - \frac{3}{2} & 0 \\ 0 & \frac{3}{2} \end{bmatrix}" in text
    assert "Provided: K is not zero." in LEDGER[2]._repr_latex_()
    assert r"Scale: $1 + \frac{\sqrt{2}}{3}$" in CHECKED[0].latex()


def test_a_statement_that_is_not_typeset_is_still_given():
    assert r"\texttt{a\_1 (}" in Result(name="x", verdict="proved", statement="a_1 (").latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_it_compiles(tmp_path):
    body = "\n".join(result.latex() for result in (*LEDGER, *CHECKED, AWKWARD))
    head = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{head}\n{body}\n\\end{{document}}\n", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]
