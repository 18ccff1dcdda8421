"""Claims and certificates at which a verdict is easily wrong."""

import json
from pathlib import Path

import pytest

import exactframes as ef
from exactframes import checker
from exactframes.checker.syntax import Parser
from exactframes.prover import turns as settling
from exactframes.prover import vacuity
from exactframes.prover.algebra import smt as solver
from exactframes.prover.any_size import Proof

INPUTS = Path(__file__).parent / "inputs"


def one(text, **options):
    (result,) = ef.prove_text(text, **options)
    return result


def of_file(name):
    return one((INPUTS / f"{name}.txt").read_text(), timeout=3)


@pytest.mark.parametrize("path", sorted(INPUTS.glob("*.json")), ids=lambda path: path.stem)
def test_a_false_certificate_is_rejected(cli, path):
    run = cli("recheck", path)
    assert run.status == 1 and ": rejected: " in run.out


def test_two_signs_in_an_exponent():
    assert of_file("parsers_disagree_checker_overruled").basis == "certificate"


@pytest.mark.parametrize(
    "text",
    [
        "2^--1^2 = 2",
        "2^-+1^2 = 1/4",
        "2^+-1^2 = 1/4",
        "2^---1^2 = 1/4",
        "2^-1.0^2 = 1/2",
        "2^3^-1^2 = 4^(1/3)",
        "matrix A: m x n; claim: A^--T = A^+T",
        "matrix A: n x n; claim: A^+-T = inv(A')",
        "matrix A: 2 x3; claim: A'' = A",
        "size T; claim: 2^(T)*2 = 2^(T + 1)",
        "let T = [3, 1]; claim: 2^T[1, 1] = 8",
        "real integer; claim: integer - integer = 0",
        "real π; claim: π + sin(pi) = π",
    ],
)
def test_both_parsers_read_it_in_the_one_way(text):
    assert one(text).basis == "certificate"


@pytest.mark.parametrize("power", ["^T", "^-T", "^+T", "^--T", "^H", "^-H", "^2^T"])
def test_a_declared_letter_after_a_scalar_is_ambiguous(power):
    with pytest.raises(ef.InputError, match=r"ambiguous here; write \^\(-?[TH]\)"):
        one(f"positive r; size T, H; claim: (1 + r){power} = 1")
    with pytest.raises(ef.InputError, match="line 3, column 15"):
        of_file("declared_T_negative_power")


def test_a_declared_letter_after_a_matrix_transposes_and_says_so():
    result = one("size T; matrix A: n x n; claim: A^T = A'")
    assert result.proved and result.notes == ("^T is read as a transpose; write ^(T) for a power.",)
    assert one("matrix X: T x n; claim: X^T = X'").notes == ()


def test_a_size_that_an_earlier_claim_named():
    results = ef.prove_text("claim a: tr(I(k)) = k; claim b: k > 0; claim c: k = 1")
    assert [(r.verdict, r.basis) for r in results[:2]] == [("proved", "certificate")] * 2
    assert results[2].counterexample == {"k": "2"}


@pytest.mark.parametrize("text", ["2^3^2 = 512", "2^3^2 = 64", "let a = 2^3^2; claim: 1 = 1"])
def test_no_verdict_where_the_readings_differ(monkeypatch, text):
    monkeypatch.setattr(Parser, "_exponent", Parser._atom)  # so that ^ groups to the left
    result = one(text)
    assert result.verdict == "undecided" and "in another way" in result.message


@pytest.mark.parametrize(
    "text",
    [
        "1 + 1 = 2",
        "real a, b; claim: [a, b; -b, a]'*[a, b; -b, a] = (a^2 + b^2)*I",
        "real x; assume x^(1/3) <= 2; claim: x >= 0",
        "pinv([1, 2; 2, 4]) = pinv([1, 2; 2, 4])",
    ],
)
def test_a_rejected_step_leaves_it_undecided(monkeypatch, text):
    def refuse(*_, **__):
        raise checker.Rejected("no")

    assert one(text).proved
    monkeypatch.setattr("exactframes.checker.replay._Replay.step", refuse)
    result = one(text, timeout=2)
    assert result.verdict == "undecided" and "refused a proof" in result.notes[0]


def test_a_wrong_prover_is_not_believed(monkeypatch):
    monkeypatch.setattr(settling, "prove_by_normal_form", lambda _: Proof("entries", [{}]))
    assert not one("real x; claim: x^2 != 2^(1/5)*pi + exp(1/7)", timeout=1).proved


@pytest.mark.parametrize("text", ["norm([1, 1; 0, 1]) = (1 + sqrt(5))/2"])
def test_what_the_checker_cannot_compute_rests_on_computation(text):
    result = one(text)
    assert (result.basis, result.certificate) == ("computation", None)


def test_the_goal_is_never_assumed():
    result = of_file("solver_assumes_goal")
    assert result.counterexample == {"A": [["7"]]}
    steps = [{"shows": "1/d = 1/d"}]
    claim = {"statement": "real d\nclaim: d != 0", "sizes": [], "mode": "words", "steps": steps}
    with pytest.raises(checker.Rejected, match="not known to differ from zero"):
        checker.check_steps(claim)


@pytest.mark.parametrize("exponent", ["n*(n - 1)", "n - m", "1 - n", "n - 2", "2 - n", "x"])
def test_a_power_that_exists_at_zero_gives_no_inverse(exponent):
    declared = f"size m, n; real x, d; let y = (d - 12345)^({exponent})"
    assert one(f"{declared}; claim: d != 12345").counterexample["d"] == "12345"


def test_what_the_solver_is_told_is_checked(monkeypatch):
    told = solver.RealProblem._parts

    def with_a_false_sign(self, k):
        variable = self.algebra.variables[k]
        variable.witness, variable.positive = variable.expr, True
        return told(self, k)

    monkeypatch.setattr(solver.RealProblem, "_parts", with_a_false_sign)
    result = one("real x; assume x^(1/3) <= 2; claim: x >= 0", timeout=2)
    assert result.verdict == "undecided" and "refused a proof" in result.notes[0]


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("real x; assume sqrt(x) <= 2; claim: x = x", ["sqrt(x) is real"]),
        ("real x; size n; let y = x^(-n); claim: x = x", ["x is not zero"]),
        ("real x; size n; let y = x^(n - 2); claim: x = x", ["y exists"]),
        ("real x; size n; let y = x^(n*n - n); claim: x = x", []),
        (
            "positive r; size n; claim: (1 + r)^(n - 2) = (1 + r)^(n - 1)/(1 + r)",
            ["1 + r is not zero"],
        ),
        ("real x, y; claim: x^y = x^y", ["x^y exists"]),
        ("real x; claim: x^(-sqrt(4))*x^2 = 1", ["x^(-sqrt(4)) exists"]),
        ("matrix A: n x n; claim: A^(-n) = A^(-n)", ["A is invertible"]),
        ("real x; claim: x/sqrt(2) = x*sqrt(2)/2", []),
    ],
)
def test_every_condition_is_listed(text, conditions):
    result = one(text)
    assert (result.basis, list(result.conditions)) == ("certificate", conditions)


def test_a_condition_of_an_assumption_is_listed():
    result = of_file("missing_condition_real_assumption")
    assert result.proved and result.conditions == ("x^(1/3) is real",)


def test_a_power_is_expanded_once_its_base_is_known_not_to_be_zero():
    assert one("real x; size n; assume x != 0; claim: x^(n - 2)*x = x^(n - 1)").proved


def test_no_instance_is_said_when_it_is_so_and_only_then():
    assert of_file("silent_vacuous_symbolic_exponent").details == {"contradictory": True}
    result = of_file("false_no_instance")
    assert not result.refuted and result.details.get("instances", 1) > 0
    assert "no instance" not in result.message


def test_no_instance_needs_a_proof_that_the_checker_accepts(monkeypatch):
    monkeypatch.setattr(vacuity, "finished", lambda *_: Proof("words", [{"plus": "1"}]))
    result = one("real x; assume x > 1; assume x < 0; claim: x = x")
    assert "contradictory" not in result.details
    assert result.notes == ("No instance was found: it may hold only for want of any.",)


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ((INPUTS / "counterexample_hidden_pi.txt").read_text(), "x", "π"),
        ("size pi; real x; claim: cos(x) != -1", "x", "π"),
        ("let pi = 3; real x; claim: cos(x) != -1", "x", "π"),
        ("real i; complex z; claim: z = conj(z)", "z", "sqrt(-1)"),
        ("real i, sqrt; complex z; claim: z = conj(z)", "z", "((-1)^(1/2))"),
        ("real sqrt, x; assume x^2 = 2; claim: x < 0", "x", "2^(1/2)"),
    ],
)
def test_a_counterexample_is_one_as_the_declarations_read_it(text, name, value):
    result = one(text)
    assert result.counterexample[name] == value
    pinned = result.statement.replace("claim:", f"assume {name} = {value}\nclaim:")
    assert one(pinned, timeout=2).verdict != "proved"


def test_a_value_with_no_spelling_refutes_nothing():
    assert not one("real pi, π, x; claim: cos(x) != -1", timeout=1).refuted


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("integer k; claim: k^2 >= k", "proved"),
        ("positive integer k; claim: k >= 1", "proved"),
        ("nonnegative integer k; claim: k >= 1", "refuted"),
        ("integer k; claim: k^2 != 144", "refuted"),
        ("matrix A: n x n; claim: A[1, 1]^2 >= 0", "proved"),
        ("complex matrix A: n x n; claim: A[1, 1] = conj(A[1, 1])", "refuted"),
        ("matrix A: n x n; claim: (A^n)' = (A^n)'", "proved"),
    ],
)
def test_integers_and_what_does_not_expand(text, verdict):
    assert one(text).verdict == verdict


def test_a_counterexample_in_integers_is_whole():
    assert not one("integer k; claim: 4*k^2 != 1", timeout=1).refuted


def certificate(statement, *steps, mode="words"):
    claim = {"statement": statement, "sizes": [], "mode": mode, "steps": list(steps)}
    return {"format": checker.FORMAT, "version": 1, "claims": [claim]}


@pytest.mark.parametrize("mode", ["words", "entries"])
@pytest.mark.parametrize("power", ["exp(1)^(i*pi)", "2^i", "2^z", "p^sqrt(x)", "(p^2)^z"])
def test_only_a_real_power_has_the_sign_of_its_base(power, mode):
    declared = "complex z\nreal x\npositive p\n"
    with pytest.raises(checker.Rejected, match="not plainly nonnegative"):
        checker.check(certificate(f"{declared}claim: {power} >= 0", {"plus": power}, mode=mode))
    assert checker.check(certificate(f"{declared}claim: p^x > 0", {"plus": "p^x"}, mode=mode))


def test_the_solver_gets_the_goal_of_the_statement(monkeypatch):
    text = "real x; assume x^(1/3) <= 2; claim: x >= 0"
    (proof,) = certificate("real x\nclaim: x <= 1", {"shows": "x = x"})["claims"]
    checker.check_steps(proof, gap="1 - x")
    with pytest.raises(checker.Rejected, match="not the claim's gap"):
        checker.check_steps(proof, gap="x - 1")
    assert one(text).basis == "solver"
    hidden = "let a = pi; positive pi, π; claim: a^2 > 9"
    assert one(hidden, timeout=2).basis != "solver"


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("norm(1 + sqrt(2)) = 1 + sqrt(2)", "certificate"),
        ("norm(1 - sqrt(2)) + 1 <= sqrt(2)", "certificate"),
        ("real x; claim: x*norm(norm(1 - sqrt(3)) - 1) = (2 - sqrt(3))*x", "certificate"),
        ("norm(sin(1)) = sin(1)", "certificate"),
        ("sqrt(1009*1013) = sqrt(1009)*sqrt(1013)", "certificate"),
        ("(1009*1013)^(2/3) = 1009^(2/3)*1013^(2/3)", "certificate"),
        ("2^(1/(sqrt(2) + 1) - sqrt(2)) = 1/2", "certificate"),
        ("size n; claim: conj(cos(2)^(1 - n)) = cos(2)^(1 - n)", "certificate"),
        ("norm(sqrt(1 + i)) > 1", "computation"),
        ("sin(sqrt(1 + i)) != 7", "computation"),
        ("real x; claim: norm([1, 0; 0, 0])/x = 1/x", "computation"),
        ("real x; claim: norm(pinv([1, 0; 0, 0])) = 1 + 0*x", "computation"),
    ],
)
def test_constants_that_the_checker_writes_in_another_way(text, basis):
    assert one(text).basis == basis


@pytest.mark.parametrize(
    "statement",
    ["let sqrt = 3\nclaim: sqrt(4) = 2", "matrix I: 2 x 2\nclaim: tr(I(2)) = 2"],
)
def test_a_hidden_function_is_not_called_in_a_statement(statement):
    with pytest.raises(checker.Rejected, match="is declared, so it is not a function"):
        checker.check(certificate(statement, {}))


def test_an_invisible_letter_is_shown(cli, tmp_path):
    path = tmp_path / "hidden.json"
    path.write_text(json.dumps(certificate("let x\u3164 = 1\nreal x\nclaim: x\u3164 = 1", {})))
    assert "claim: x\\u3164 = 1" in cli("recheck", path).out


@pytest.mark.parametrize(
    "text",
    [
        "matrix A: (0 + 2) x 2; claim: A[0 + 1, 1] = A[1, 0*5 + 01]",
        "positive integer; integer k; claim: integer + k^2 > 0",
    ],
)
def test_the_checker_reads_what_the_prover_does(text):
    assert one(text).basis == "certificate"


@pytest.mark.parametrize("size", ["0", "0*n", "(0 + 0)", "0" * 5000 + "1"])
def test_the_checker_refuses_an_empty_or_overlong_size(size):
    with pytest.raises(checker.Rejected):
        checker.check(certificate(f"matrix A: {size} x 2\nclaim: A = A", {}))


def test_half_a_power_of_a_matrix_is_undecided():
    result = one("matrix A: n x n; claim: A^(sqrt(1/4)) = A^(sqrt(1/4))", timeout=2)
    assert result.verdict == "undecided"
