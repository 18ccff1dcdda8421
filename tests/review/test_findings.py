"""Whole documents, and short ones for each way in which a finding could go wrong."""

import json
from functools import cache
from pathlib import Path

import pytest

import exactframes as ef
from exactframes.errors import InputError
from exactframes.reviewer.findings import formula_claims, review_document
from exactframes.reviewer.sources import read_document, read_formula

HERE = Path(__file__).parent
SAMPLES = ["documents/filter.tex", "documents/ridge.md", "documents/blocks.tex"]
SAMPLES += [
    f"derivations/{x}" for x in json.loads((HERE / "derivations/expected.json").read_text())
]


@cache
def reviewed(name):
    document = read_document(HERE / name)
    return document, review_document(document)


@pytest.fixture
def review(tmp_path):
    def run(text, **options):
        (tmp_path / "a.md").write_text(text, encoding="utf-8")
        return review_document(read_document(tmp_path / "a.md"), **options)

    return run


@pytest.mark.parametrize("name", SAMPLES)
def test_each_link_has_the_expected_finding(name):
    expected = json.loads(((HERE / name).parent / "expected.json").read_text())
    found = {}
    for result in reviewed(name)[1]:
        file, _, line = result.name.rpartition(":")
        found.setdefault(Path(file).name, {})[line] = result.details["finding"]
    for file, findings in found.items():
        assert findings.keys() == expected[file].keys()
        allowed = {k: x if isinstance(x, list) else [x] for k, x in expected[file].items()}
        assert {k: x for k, x in findings.items() if x not in allowed[k]} == {}


@pytest.mark.parametrize("name", SAMPLES[:3])
def test_prove_agrees_with_each_statement_and_repair(name):
    for result in reviewed(name)[1]:
        if result.verdict != "undecided":
            assert ef.prove_text(result.statement)[0].verdict == result.verdict
        assert bool(result.repairs) == (result.details["finding"] in ("slip", "holds-if"))
        assert all(ef.prove_text(x.statement)[0].proved for x in result.repairs)


@pytest.mark.parametrize("name", ["documents/ridge.md", "derivations/learning.tex"])
def test_a_document_with_its_fixes_put_in_has_no_slip(name, tmp_path):
    document, results = reviewed(name)
    (text,) = document.texts.values()
    fixes = [x.details["repairs"][0] for x in reversed(results) if x.refuted]
    for fix in fixes:
        text = text[: fix["span"]["start"]] + fix["latex"] + text[fix["span"]["end"] :]
    (path := tmp_path / Path(name).name).write_text(text, encoding="utf-8")
    after = review_document(read_document(path))
    assert len(fixes) > 1
    assert [x.proved for x in after] == [x.proved or x.refuted for x in results]


def test_a_fix_is_in_the_authors_own_macros():
    fixes = [x.details["repairs"][0]["latex"] for x in reviewed(SAMPLES[0])[1] if x.refuted]
    assert fixes == [r"P^{+} C\T R^{-1}", r"-Q - K\T R K"]


SQUARE = r"Let $A, B \in \mathbb{R}^{n \times n}$ and $x, y \in \mathbb{R}^n$. "
LAST_FINDINGS = [
    # What looks like a slip, and is none.
    (SQUARE + r"They are such that $$x^T A y = y^T A x$$", "given"),
    (SQUARE + r"It is tempting to write $$(AB)^T = A^T B^T$$", "open"),
    (SQUARE + r"Hence $$x^T y + y^T x = 0$$", "given"),
    (SQUARE + r"Then $$x = x + A y$$", "given"),
    (SQUARE + r"Put $C = A + B$. Now define $$C = A - B$$", "given"),
    (SQUARE + r"Then $$\|x + y\|^2 = (x + y)^T (x + y) = x^T x + y^T y$$", "holds-if"),
    (SQUARE + r"Up to a constant, $$f = 2 x^T y + 4 y^T y = x^T y + 4 y^T y$$", "holds-if"),
    (r"For the matrix $\Sigma$, $$z = (\Sigma x)^T y = x^T \Sigma y$$", "holds-if"),
    (r"Then $$z = g(x) + 2 h(x) = 2 h(x) - g(y)$$", "open"),
    (r"Then $$z = \sum_{j \ne i} a_{ij} u_j = \sum_{j=1}^n a_{ij} u_j$$", "open"),
    (r"Then $$\frac{\partial x^T A y}{\partial x} = y^T A^T$$", "holds"),
    (r"Let $f(A) = A^2$. In the next case, $$f(M) = M^3$$", "given"),
    # What must not hold.
    (SQUARE + r"Then $$\|x\|^2 = x x^T$$", "slip"),
    (SQUARE + r"Then $$(AB)^{-1} = A^{-1} B^{-1}$$", "slip"),
    (r"Then $$\mathbf{ABC}^T = \mathbf{C}^T \mathbf{B}^T \mathbf{A}^T$$", "given"),
    (SQUARE + r"If $Ax = y$ and $Ax = -y$, then $$z = B y = B^2 y$$", "open"),
    (SQUARE + "$A$ is not symmetric, and $$z = A^T B = A B$$", "holds-if"),
    ("Let $Q$ be orthogonal.\n\nNow let $Q$ be any matrix. Then $$z = Q^T Q x = x$$", "holds-if"),
    (r"For random variables $X$ and $Y$, $$z = E[g(X) Y] = g(X) E[Y]$$", "open"),
    (r"Let $r = b - Ax$ and $Az = b$. It satisfies $$r = A (x - z)$$", "slip"),
    (r"Let $\|\cdot\|$ be any norm. Then $$z = \|x\|^2 = x^T x$$", "open"),
    (r"In a weighted inner product, $$z = \langle x, y \rangle = x^T y$$", "open"),
    (r"Here $A$ depends on $x$. $$\nabla_x (x^T A y) = A y$$", "given"),
    (r"Here $A$ does not depend on $x$. $$\nabla_x (x^T A y) = A y$$", "holds"),
    (r"$$z = \sin^{-1}(x) \sin(x) = 1$$", "open"),
    (r"$$(i A)^H = i A^H$$", "unread"),
    (r"$$z = \bar c A^H$$ $$(c A)^H = c A^H$$", "holds-if"),
    (r"$$z = A \otimes B = B \otimes A$$", "holds-if"),
    (r"The matrix $H$ is nearly symmetric. $$z = H^T B = H B$$", "holds-if"),
    (r"The matrix $Y$ is orthogonal to $W$. $$z = x^T Y^T Y x = x^T x$$", "holds-if"),
    (r"We have $a = 0$ on $S$. Then $$z = a x + x = x$$", "given"),
    # What is only asked about, taken back or replaced.
    (r"We must check whether $AB = BA$. $$z = A^T B^T = (AB)^T$$", "holds-if"),
    (r"Is $AB = BA$? $$z = A^T B^T = (AB)^T$$", "holds-if"),
    (r"We want to show that $B^T B = I$. $$z = x^T B^T B x = x^T x$$", "holds-if"),
    (r"We want to show that if $B^T B = I$, then $$x^T B^T B x = x^T x$$", "holds"),
    (r"Either $J = I$ or $J = -I$. $$z = J^T x + x = 2 x$$", "holds-if"),
    *(
        (f"Let $A$ be symmetric. {change} $$z = A^T B = A B$$", "holds-if")
        for change in (
            "We drop the assumption that $A$ is symmetric.",
            "Here $A$ is not symmetric.",
            "Suppose $A$ is skew-symmetric.",
            "We overwrite $A$ with $MA$.",
            r"Update $A \leftarrow MA$.",
            r"$$A \gets MA$$",
        )
    ),
    (r"Let $Ax = b$. Suppose instead that $Ax = c$. $$z = B A x = B b$$", "open"),
    ("$$K = A^T B$$\n\n# Next\n\nWe use $$K = A^T C$$ $$z = K x = A^T B x$$", "open"),
    (r"Descent gives $$v = w - c g$$ and ascent gives $$v = w + c g$$", "given"),
    # Slips that are easy to miss.
    (r"$$X^T (X w - y) + \lambda w = (X^T X + \lambda I) w + X^T y$$", "slip"),
    (r"For matrices, $$\operatorname{tr}(DAB) = \operatorname{tr}(BAD)$$", "slip"),
    (r"With $r = y - Xw$, $$z = -2 X^T (y - Xw) = 2 X^Tr$$", "slip"),
    # Where the context comes from.
    (r"$$K S = P C^T$$ where $K = P C^T S^{-1}$.", "holds"),
    (r"$$K S = P C^T$$ where $$K = P C^T S^{-1}$$", "given"),
    (r"$$Q^T Q x = x \qquad \text{since $Q$ is orthogonal}$$", "holds"),
    (r"Let $v$ be an eigenvector of $A$ with eigenvalue $c$. $$A^2 v = c^2 v$$", "holds"),
    (r"$$A x = b \implies x = A^{-1} b$$", "holds"),
    (r"$$(A - B) x = b \implies x = (A + B)^{-1} b$$", "slip"),
    (r"Let $f(x) = x^T A x$. Then $$f(2 y) = 4 y^T A y$$", "holds"),
    (r"Let $e_i = y_i - c$. $$\sum_{j=1}^n e_j = \sum_{j=1}^n y_j - n c$$", "holds"),
    ("<!-- exactframes: pd matrix P: n x n -->\n\n$$P^{-1} \\succ 0$$", "holds"),
    ("<!-- exactframes: assume A*B = B*A -->\n\n$$A^T B^T = (A B)^T$$", "holds"),
    # After a slip.
    (SQUARE + r"$$(A + B)^T x = A^T x - B^T x = (A^T + B^T) x$$", "open"),
    (SQUARE + r"$$(A + B)^T x = A^T x - B^T x = (A^T - B^T) x$$", "holds"),
    # Notation.
    (r"$$‖Ax‖² = xᵀAᵀAx$$", "holds"),
    (r"$$(AB)_{ij} = \sum_k A_{ik} B_{kj}$$", "holds"),
    (r"$$\min_x \|A x\|^2 = \min_x x^T A^T A x$$", "holds"),
    (r"$$\int x \, dx = \int y \, dy$$", "unread"),
    (r"$$\{ x : A x = 0 \} = N$$", "unread"),
    (r"$$\partial (X Y) = (\partial X) Y + X (\partial Y)$$", "holds"),
]


@pytest.mark.parametrize(("text", "finding"), LAST_FINDINGS)
def test_the_last_link(review, text, finding):
    assert review(text)[-1].details["finding"] == finding


def test_a_display_can_be_skipped(review):
    results = review("<!-- exactframes: skip -->\n\n$$(AB)^T = A^T B^T$$\n\n$$a + b = b + a$$")
    assert [x.verdict for x in results] == ["proved"]


def test_a_bad_hint_is_refused_with_its_place(review):
    with pytest.raises(InputError, match="line 3"):
        review("Text.\n\n<!-- exactframes: matrices galore -->\n")


def test_progress_is_reported_and_a_link_can_be_passed_over(review):
    calls = []
    results = review("$$a + b = b + a = a + b$$", progress=lambda *x: calls.append(x), skip={0})
    assert calls == [(0, 2), (1, 2), (2, 2)]
    assert [x.details["finding"] for x in results] == ["open", "holds"]
    assert results[1].name.endswith(":1#2")


def test_one_formula_is_plainly_true_or_false():
    text = formula_claims(read_formula(r"(AB)^\top = B^\top A^\top = A^\top B^\top").parts[0])
    assert [x.verdict for x in ef.prove_text(text)] == ["proved", "refuted"]


@pytest.mark.parametrize("formula", [r"\int x = 1", r"f(x) = f(y)", r"A + B", r"a/bc = ac/b"])
def test_a_formula_that_would_be_guessed_at_is_refused(formula):
    with pytest.raises(InputError):
        formula_claims(read_formula(formula).parts[0])


@pytest.mark.parametrize(
    "formula",
    [
        r"e^{i\pi} = -1",
        r"\log e = 1",
        r"\delta_{ij} = \delta_{ji}",
        r"e_i^T e_i = 1",
        r"A A^+ A = A",
        r"A A^\dagger A = A",
        r"x^* x \ge 0",
    ],
)
def test_a_formula_that_is_true_as_usually_meant_is_not_refuted(formula):
    with pytest.raises(InputError, match="may be"):
        formula_claims(read_formula(formula).parts[0])


def test_a_formula_that_is_true_of_any_pi_is_proved():
    text = formula_claims(read_formula(r"(\pi A)^T = \pi A^T").parts[0])
    assert ef.prove_text(text)[0].proved
