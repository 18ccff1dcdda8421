"""Writes the checker's lemmas: `python -m benchmarks.lemmas [NAME...]`.

A lemma is what it says, and hints from which the prover fills in the steps. It may cite the rules
and the lemmas above it. With names, only those are proved anew.
"""

import json
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from exactframes.checker import Rejected, replay
from exactframes.exact.budget import OutOfTime, time_limit
from exactframes.language import tree
from exactframes.language.definitions import negated, unfolded
from exactframes.language.parser import parse_claims, parse_expression, parse_statement
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.prover.logic import signs, theorems
from exactframes.prover.logic.atoms import directly
from exactframes.prover.logic.context import Context, Shared, opened
from exactframes.prover.logic.deduction import prove, refute
from exactframes.prover.logic.known import Known, Writer, by_contradiction, citing, follows

PATH = Path(replay.__file__).with_name("lemmas.json")
_SECONDS = 10  # for one lemma


class Stuck(Exception):
    """The prover needs another hint."""


@dataclass
class Proof:
    """One scope of a lemma's proof. `names` holds the parameters, abbreviations and witnesses."""

    context: Context
    names: dict[str, Expr]

    def term(self, text: str) -> Expr:
        return unfolded(parse_expression(text, self.names))

    def statement(self, text: str) -> Expr:
        return unfolded(parse_statement(text, self.names))

    def show(self, goal: Expr, hints: Sequence["Hint"] = ()) -> Known:
        """Under an implication, the hints may use its left side."""
        if goal in self.context.facts:
            return self.context.facts[goal]
        if goal.op == "or" and hints:
            inner, supposed = self._supposing_not(goal)
            for part in goal.args[:-1]:
                inner.context.add(follows(negated(part), supposed), meet=True)
            inner.take(hints)
            return by_contradiction(goal, supposed, inner.show(goal.args[-1]))
        self.take(hints)
        if goal.op == "and":
            return follows(goal, *map(self.show, goal.args))
        context = self.context
        context.meet(goal)
        found = context.shows(goal) or context.shows(goal, 1)
        if not (found := found or prove(Context(context.shared, context), goal, 2)):
            raise Stuck(to_text(goal))
        return found

    def show_indirectly(self, goal: Expr, hints: Sequence["Hint"]) -> Known:
        inner, supposed = self._supposing_not(goal)
        inner.context.add(supposed, meet=True)
        inner.take(hints)
        absurd = inner.context.shows(signs.ABSURD) or refute(inner.context, 2)
        if not absurd:
            raise Stuck(f"{to_text(goal)}, by contradiction")
        return by_contradiction(goal, supposed, absurd, signs.TRIVIAL)

    def take(self, hints: Sequence["Hint"]) -> None:
        for hint in hints:
            hint(self)

    def conclusions(self, name: str, args: Sequence[str], only: Sequence[int]) -> list[Known]:
        values = [self.term(arg) for arg in args]
        premises = theorems.instance(theorems.says(name), theorems.PREMISES, values)
        given = [self.show(premise) for premise in premises]
        if not (found := self.context.conclusions(name, *values, only=only, given=given)):
            raise Stuck(f"{name} comes later")
        return found

    def _supposing_not(self, goal: Expr) -> tuple["Proof", Known]:
        inner, supposed = self.context.suppose_not(goal)
        return Proof(inner, dict(self.names)), supposed


Hint = Callable[[Proof], None]


def let(name: str, text: str) -> Hint:
    return lambda proof: proof.names.update({name: proof.term(text)})


def cite(name: str, *args: str, only: Sequence[int] = ()) -> Hint:
    """A theorem's conclusions, or `only` those at some places."""

    def hint(proof: Proof) -> None:
        for known in proof.conclusions(name, args, only):
            proof.context.add(known)

    return hint


def apply(name: str, *args: str, at: int = 0, part: int | None = None) -> Hint:
    """The right side of the implication `at` one place; or of one `part` of an equivalence."""

    def hint(proof: Proof) -> None:
        (known,) = proof.conclusions(name, args, [at])
        *left, right = (known.says if part is None else known.says.args[part]).args
        proof.context.add(follows(right, known, *(proof.show(negated(x)) for x in left)))

    return hint


def obtain(witness: str, name: str, *args: str, at: int = 0) -> Hint:
    """What a theorem says exists."""

    def hint(proof: Proof) -> None:
        proof.names[witness], known = proof.context.obtain(*proof.conclusions(name, args, [at]))
        proof.context.add(known)

    return hint


def invert(text: str) -> Hint:
    def hint(proof: Proof) -> None:
        proof.context.add(proof.show(proof.statement(f"det({text}) != 0")))
        proof.context.grant(proof.term(text))

    return hint


def have(text: str, *hints: Hint) -> Hint:
    return lambda proof: proof.context.add(proof.show(proof.statement(text), hints))


def otherwise(text: str, *hints: Hint) -> Hint:
    """A statement whose negation leads, with the hints, to a contradiction."""
    return lambda proof: proof.context.add(proof.show_indirectly(proof.statement(text), hints))


def exhibit(text: str, value: str) -> Hint:
    """An `exists` of a complex variable, from its witness."""

    def hint(proof: Proof) -> None:
        goal, at = proof.statement(text), proof.term(value)
        supposed = Known(negated(goal))
        absurd = proof.context.known(goal, [supposed, proof.show(opened(goal, at))], citing(at=at))
        proof.context.facts[goal] = by_contradiction(goal, supposed, absurd)

    return hint


def step(text: str, *uses: str, **fields: str) -> Hint:
    """One step as it stands. In `by` and `plus`, F1, F2, ... are the gaps of what it `uses`.

    With neither, it follows from them by the logic of `and`, `or` and `not`.
    """

    def hint(proof: Proof) -> None:
        says, names = proof.statement(text), dict(proof.names)
        used = [proof.show(proof.statement(x)) for x in uses]

        def reason(*holes: Expr) -> dict[str, object]:
            gaps = {f"F{k}": hole for k, hole in enumerate(holes, 1)}
            return {key: parse_expression(x, names | gaps) for key, x in fields.items()}

        known = proof.context.known(says, used, reason) if fields else follows(says, *used)
        proof.context.add(known)

    return hint


def root(name: str, of: str) -> list[Hint]:
    return [
        let(name, f"sqrtm({of})"),
        cite("psd-root", of),
        cite("semidefinite", name, only=[0]),
    ]


def eigenvector(name: str, of: str, value: str) -> Hint:
    return obtain(name, "null-vector", f"{of} - {value}*I(n)")


def no_more(*factors: str) -> Hint:
    """The rank of a product of three is at most that of the middle one."""
    return cite("rank-middle", *factors)


LEMMAS: dict[str, tuple[str, Sequence[Hint]]] = {}


def lemma(name: str, says: str, *hints: Hint) -> None:
    LEMMAS[name] = says, hints


# Real numbers

lemma(
    "unequal",
    "a: 1 x 1 | conj(a) = a; a != 0 | a > 0 or a < 0",
    cite("trichotomy", "a"),
    cite("trichotomy", "-a"),
    have(
        "a >= 0 and -a >= 0 => a = 0",
        cite("antisymmetry", "a"),
    ),
    step(
        "a > 0 or a < 0",
        "a >= 0 or a < 0",
        "-a >= 0 or -a < 0",
        "a >= 0 and -a >= 0 => a = 0",
        "a != 0",
    ),
)
lemma(
    "real-modulus",
    "a: 1 x 1 | conj(a) = a | a >= 0 and norm(a) = a or a < 0 and norm(a) = -a",
    cite("trichotomy", "a"),
    have("a >= 0 => norm(a) = a", cite("norm-nonnegative", "a")),
    have("a < 0 => norm(a) = -a", cite("norm-nonnegative", "-a")),
    step(
        "a >= 0 and norm(a) = a or a < 0 and norm(a) = -a",
        "a >= 0 or a < 0",
        "a >= 0 => norm(a) = a",
        "a < 0 => norm(a) = -a",
    ),
)
lemma(
    "log-product",
    "a: 1 x 1, b: 1 x 1 | a > 0; b > 0 | log(a*b) = log(a) + log(b)",
    cite("logarithm", "a", only=[0]),
    cite("logarithm", "b", only=[0]),
    cite("log-exp", "log(a) + log(b)"),
    step(
        "log(a*b) = log(a) + log(b)",
        "exp(log(a)) = a",
        "exp(log(b)) = b",
        "log(exp(log(a) + log(b))) = log(a) + log(b)",
        by="F3 + log(a*b) - log((a + F1)*(b + F2))",
    ),
)
lemma(
    "log-monotone",
    "a: 1 x 1, b: 1 x 1 | a > 0; b > 0 | b*(log(a) - log(b)) <= a - b",
    invert("b"),
    step("a/b > 0", "a > 0", "b > 0", plus="F1/F2"),
    cite("logarithm", "a/b", only=[1]),
    cite("log-product", "a/b", "b"),
    step(
        "b*(log(a) - log(b)) <= a - b",
        "b > 0",
        "log(a/b) <= a/b - 1",
        "log(a/b*b) = log(a/b) + log(b)",
        plus="F1*F2",
        by="-b*F3",
    ),
)

# The Loewner order

lemma(
    "eigmin-sign",
    "A: n x n | hermitian(A) | eigmin(A) >= 0 => psd(A); eigmin(A) > 0 => pd(A)",
    cite("rayleigh", "A", only=[0]),
    *(
        have(
            f"eigmin(A) {op} 0 => {word}(A)",
            step(f"{word}(A)", "A >= eigmin(A)*I(n)", f"eigmin(A) {op} 0", plus="F1 + F2*I(n)"),
        )
        for op, word in ((">=", "psd"), (">", "pd"))
    ),
)
lemma(
    "null-form",
    "A: n x n, X: n x m | psd(A); tr(X'*A*X) <= 0 | A*X = zeros(n, m); pd(A) => X = zeros(n, m)",
    *root("S", "A"),
    step("tr((S*X)'*(S*X)) >= 0", plus="tr((S*X)'*(S*X))"),
    step("-tr((S*X)'*(S*X)) >= 0", "tr(X'*A*X) <= 0", "S'*S = A", plus="F1", by="-tr(X'*F2*X)"),
    cite("antisymmetry", "tr((S*X)'*(S*X))"),
    cite("gram-zero", "S*X"),
    step("A*X = zeros(n, m)", "S*X = zeros(n, m)", "S^2 = A", by="S*F1 - F2*X"),
    have(
        "pd(A) => X = zeros(n, m)",
        cite("definite", "A"),
        invert("A"),
    ),
)
lemma(
    "positive-form",
    "A: n x n, X: n x m | pd(A); tr(X'*X) > 0 | tr(X'*A*X) > 0",
    cite("semidefinite", "A", only=[0]),
    cite("trichotomy", "-tr(X'*A*X)"),
    otherwise("not tr(X'*A*X) <= 0", apply("null-form", "A", "X", at=1)),
    step("tr(X'*A*X) > 0", "-tr(X'*A*X) >= 0 or -tr(X'*A*X) < 0", "not tr(X'*A*X) <= 0"),
)
lemma(
    "psd-inverse",
    "A: n x n | psd(A); det(A) != 0 | pd(A); pd(inv(A))",
    cite("semidefinite", "A", only=[0]),
    apply("semidefinite", "A", at=2),
    invert("A"),
    have("psd(inv(A))"),
    cite("det-product", "A", "inv(A)"),
    cite("det-identity", "A", only=[0]),
    otherwise("det(inv(A)) != 0"),
    apply("semidefinite", "inv(A)", at=2),
)
lemma(
    "psd-transpose",
    "A: n x n | psd(A) | psd(A^T); pd(A) => pd(A^T)",
    *root("S", "A"),
    step("psd(A^T)", "S^2 = A", "S' = S", plus="(S^T)'*S^T", by="-(F1 + S*F2)^T"),
    have(
        "pd(A) => pd(A^T)",
        cite("definite", "A"),
        cite("det-transpose", "A"),
        apply("semidefinite", "A^T", at=2),
    ),
)
lemma(
    "psd-kron",
    "A: m x m, B: n x n | psd(A); psd(B) | psd(kron(A, B)); pd(A) and pd(B) => pd(kron(A, B))",
    *root("S", "A"),
    *root("R", "B"),
    step(
        "psd(kron(A, B))",
        "S'*S = A",
        "R'*R = B",
        plus="kron(S, R)'*kron(S, R)",
        by="kron(A, B) - kron(A + F1, B + F2)",
    ),
    have(
        "pd(A) and pd(B) => pd(kron(A, B))",
        cite("definite", "A"),
        cite("definite", "B"),
        cite("det-kron", "A", "B"),
        step(
            "det(kron(A, B)) > 0",
            "det(A) > 0",
            "det(B) > 0",
            "det(kron(A, B)) = det(A)^n*det(B)^m",
            plus="F1^n*F2^m",
            by="F3",
        ),
        apply("semidefinite", "kron(A, B)", at=2),
    ),
)
lemma(
    "trace-product",
    "A: n x n, B: n x n | psd(A); psd(B) | tr(A*B) >= 0; tr(A*B) <= 0 => A*B = zeros(n, n)",
    *root("S", "A"),
    cite("semidefinite", "B", only=[0]),
    step("tr(A*B) >= 0", "psd(B)", "S*S' = A", plus="tr(S'*F1*S)", by="-tr(F2*B)"),
    have(
        "tr(A*B) <= 0 => A*B = zeros(n, n)",
        step("tr(S'*B*S) <= 0", "tr(A*B) <= 0", "S*S' = A", plus="F1", by="-tr(F2*B)"),
        cite("null-form", "B", "S", only=[0]),
    ),
)
lemma(
    "root-commutes",
    "A: n x n, B: n x n | psd(A); A*B = B*A | sqrtm(A)*B = B*sqrtm(A)",
    *root("S", "A"),
    let("C", "S*B - B*S"),
    step("S*C + C*S = zeros(n, n)", "S^2 = A", "A*B = B*A", by="F1*B - B*F1 + F2"),
    *(
        hint
        for one, other in (("C", "C'"), ("C'", "C"))
        for hint in (
            step(
                f"tr({one}'*S*{one}) <= 0",
                "psd(S)",
                "S*C + C*S = zeros(n, n)",
                plus=f"tr({other}'*F1*{other})",
                by="-tr(C'*F2)",
            ),
            cite("null-form", "S", one, only=[0]),
        )
    ),
    step(
        "tr(C'*C) = 0",
        "S*C = zeros(n, n)",
        "S*C' = zeros(n, n)",
        "S' = S",
        by="tr(F1'*B - C'*F3*B - B*F2)",
    ),
    cite("gram-zero", "C"),
)
lemma(
    "commuting-product",
    "A: n x n, B: n x n | psd(A); psd(B); A*B = B*A | psd(A*B)",
    *root("S", "A"),
    cite("root-commutes", "A", "B"),
    step("psd(A*B)", "psd(B)", "A*B = S'*B*S", plus="S'*F1*S", by="F2"),
)
lemma(
    "loewner-heinz",
    "A: n x n, B: n x n | psd(A); psd(B); A^2 <= B^2 | A <= B",
    cite("semidefinite", "A", only=[0]),
    cite("semidefinite", "B", only=[0]),
    let("t", "eigmin(B - A)"),
    cite("rayleigh", "B - A", only=[2]),
    eigenvector("v", "B - A", "t"),
    cite("trichotomy", "t"),
    otherwise(
        "not t < 0",
        step(
            "t*(v'*(A + B)*v) >= 0",
            "A^2 <= B^2",
            "(B - A - t*I(n))*v = zeros(n, 1)",
            "A' = A",
            "B' = B",
            plus="v'*F1*v",
            by="-v'*B*F2 - F2'*A*v + v'*(F4 - F3)*A*v",
        ),
        invert("t"),
        step("tr(v'*(A + B)*v) <= 0", "t*(v'*(A + B)*v) >= 0", "t < 0", plus="F1/F2"),
        step("v'*A*v >= 0", "psd(A)", plus="v'*F1*v"),
        step("v'*B*v >= 0", "psd(B)", plus="v'*F1*v"),
        have("t = v'*B*v - v'*A*v"),
    ),
    step("t >= 0", "t >= 0 or t < 0", "not t < 0"),
    apply("eigmin-sign", "B - A"),
)
lemma(
    "root-unique",
    "A: n x n, B: n x n | psd(B); B^2 = A | sqrtm(A) = B",
    cite("semidefinite", "B", only=[0]),
    cite("psd-root", "A"),
    cite("loewner-heinz", "sqrtm(A)", "B"),
    cite("loewner-heinz", "B", "sqrtm(A)"),
    cite("antisymmetry", "sqrtm(A) - B"),
)
lemma(
    "trace-bound",
    "A: n x n | psd(A) | A <= tr(A)*I(n)",
    cite("semidefinite", "A", only=[0]),
    cite("rayleigh", "A", only=[1, 3]),
    eigenvector("v", "A", "eigmax(A)"),
    let("P", "I(n) - v*v'"),
    step("tr(P'*A*P) >= 0", "psd(A)", plus="tr(P'*F1*P)"),
    step("A <= tr(A)*I(n)", "A <= eigmax(A)*I(n)", "tr(A) >= eigmax(A)", plus="F1 + F2*I(n)"),
)
lemma(
    "weighted-cauchy-schwarz",
    "A: n x n, X: n x m, Y: n x m | psd(A) | tr(X'*A*Y)*tr(Y'*A*X) <= tr(X'*A*X)*tr(Y'*A*Y)",
    *root("S", "A"),
    cite("cauchy-schwarz", "S*X", "S*Y"),
    step(
        "tr(X'*A*Y)*tr(Y'*A*X) <= tr(X'*A*X)*tr(Y'*A*Y)",
        "tr((S*X)'*(S*Y))*tr((S*Y)'*(S*X)) <= tr((S*X)'*(S*X))*tr((S*Y)'*(S*Y))",
        "S'*S = A",
        plus="F1",
        by="tr(X'*A*X)*tr(Y'*A*Y) - tr(X'*A*Y)*tr(Y'*A*X)"
        " - tr(X'*(A + F2)*X)*tr(Y'*(A + F2)*Y) + tr(X'*(A + F2)*Y)*tr(Y'*(A + F2)*X)",
    ),
)
lemma(
    "det-monotone",
    "A: n x n, B: n x n | psd(A); A <= B | det(A) <= det(B)",
    cite("minkowski", "A", "B - A"),
    cite("semidefinite", "B - A", only=[1]),
)

# Spectra

lemma(
    "hermitian-radius",
    "A: n x n | hermitian(A) | rho(A) >= eigmax(A); rho(A) >= -eigmin(A); "
    "rho(A) = eigmax(A) or rho(A) = -eigmin(A)",
    cite("rayleigh", "A"),
    apply("spectral-radius", "A", "eigmax(A)"),
    apply("spectral-radius", "A", "eigmin(A)"),
    cite("norm-real", "eigmax(A)", only=[0]),
    cite("norm-real", "eigmin(A)", only=[1]),
    have("rho(A) >= eigmax(A)"),
    have("rho(A) >= -eigmin(A)"),
    obtain("s", "spectral-radius", "A", "0", at=1),
    eigenvector("v", "A", "s"),
    have("s = v'*A*v"),
    step("conj(s) = s", "s = v'*A*v", "A' = A", by="F1' - F1 + v'*F2*v"),
    step("v'*(A - eigmin(A)*I(n))*v >= 0", "A >= eigmin(A)*I(n)", plus="v'*F1*v"),
    step("v'*(eigmax(A)*I(n) - A)*v >= 0", "A <= eigmax(A)*I(n)", plus="v'*F1*v"),
    cite("real-modulus", "s"),
    have("norm(s) = s => rho(A) = eigmax(A)", cite("antisymmetry", "rho(A) - eigmax(A)")),
    have("norm(s) = -s => rho(A) = -eigmin(A)", cite("antisymmetry", "rho(A) + eigmin(A)")),
    step(
        "rho(A) = eigmax(A) or rho(A) = -eigmin(A)",
        "s >= 0 and norm(s) = s or s < 0 and norm(s) = -s",
        "norm(s) = s => rho(A) = eigmax(A)",
        "norm(s) = -s => rho(A) = -eigmin(A)",
    ),
)
lemma(
    "norm-bound",
    "A: m x n, t: 1 x 1 | t >= 0 | norm(A) <= t <=> A'*A <= t^2*I(n); "
    "norm(A) < t <=> A'*A < t^2*I(n)",
    let("e", "eigmax(A'*A)"),
    cite("spectral-norm", "A", only=[0]),
    cite("rayleigh", "A'*A", only=[1, 3]),
    eigenvector("v", "A'*A", "e"),
    *(
        have(
            f"norm(A) {op} t => A'*A {op} t^2*I(n)",
            step(
                f"A'*A {op} t^2*I(n)",
                "A'*A <= e*I(n)",
                f"norm(A) {op} t",
                "norm(A)^2 = e",
                plus="F1 + F2*(F2 + 2*norm(A))*I(n)",
                by="F3*I(n)",
            ),
        )
        for op in ("<=", "<")
    ),
    have(
        "A'*A <= t^2*I(n) => norm(A) <= t",
        step("v'*(t^2*I(n) - A'*A)*v >= 0", "A'*A <= t^2*I(n)", plus="v'*F1*v"),
        cite("square-root", "norm(A)", "t"),
    ),
    have(
        "A'*A < t^2*I(n) => norm(A) < t",
        cite("positive-form", "t^2*I(n) - A'*A", "v"),
        have("t^2 > norm(A)^2"),
        cite("square-root", "norm(A)", "t"),
        otherwise("t + norm(A) != 0", have("0 > 0")),
        step(
            "norm(A) < t",
            "t^2 > norm(A)^2",
            "t >= 0",
            "t + norm(A) != 0",
            plus="F1/(F2 + norm(A))",
        ),
    ),
)
lemma(
    "named-eigenvalue",
    "A: n x n, s: 1 x 1 | eigenvalue(s, A); conj(s) = s | "
    "exists(real t, t = s and eigenvalue(t, A))",
)

# Ranks

lemma(
    "rank-middle",
    "A: m x p, B: p x q, C: q x n | | rank(A*B*C) <= rank(B)",
    cite("rank-product", "A*B", "C", only=[0]),
    cite("rank-product", "A", "B", only=[1]),
)
lemma(
    "rank-pseudoinverse",
    "A: m x n | | rank(A) = tr(pinv(A)*A)",
    cite("penrose", "A", only=[0]),
    cite("rank-projector", "pinv(A)*A"),
    cite("rank-product", "pinv(A)", "A", only=[1]),
    cite("rank-product", "A", "pinv(A)*A", only=[1]),
    have("rank(A) = rank(pinv(A)*A)"),
)
lemma(
    "rank-bounds",
    "A: m x n | | rank(A) <= m; rank(A) <= n; rank(I(n)) = n; rank(A) = 0 <=> A = zeros(m, n)",
    cite("rank-projector", "I(m)"),
    cite("rank-projector", "I(n)"),
    cite("rank-product", "I(m)", "A", only=[0]),
    cite("rank-product", "A", "I(n)", only=[1]),
    cite("rank-pseudoinverse", "A"),
    have("A = zeros(m, n) => rank(A) = 0", have("tr(pinv(A)*A) = 0")),
    have(
        "rank(A) = 0 => A = zeros(m, n)",
        cite("penrose", "A", only=[0, 3]),
        have("(pinv(A)*A)'*(pinv(A)*A) = pinv(A)*A"),
        step(
            "tr((pinv(A)*A)'*(pinv(A)*A)) = 0",
            "(pinv(A)*A)'*(pinv(A)*A) = pinv(A)*A",
            "rank(A) = 0",
            "rank(A) = tr(pinv(A)*A)",
            by="tr(F1) + F2 - F3",
        ),
        cite("gram-zero", "pinv(A)*A"),
    ),
)
lemma(
    "rank-transpose",
    "A: m x n | | rank(A') = rank(A); rank(A^T) = rank(A); rank(A'*A) = rank(A)",
    cite("penrose", "A", only=[0, 2]),
    no_more("A'", "A", "pinv(A)"),
    no_more("pinv(A)'", "A'*A", "I(n)"),
    cite("rank-product", "A'", "A", only=[0]),
    have("rank(A') = rank(A) and rank(A'*A) = rank(A)"),
    let("P", "(pinv(A)*A)^T"),
    cite("rank-pseudoinverse", "A"),
    cite("rank-projector", "P"),
    cite("rank-product", "P", "A^T", only=[0]),
    cite("rank-product", "A^T", "pinv(A)^T", only=[0]),
)
lemma(
    "rank-kron",
    "A: m x n, B: p x q | | rank(kron(A, B)) = rank(A)*rank(B)",
    cite("penrose", "A", only=[0]),
    cite("penrose", "B", only=[0]),
    let("K", "kron(A, B)"),
    let("X", "kron(pinv(A), pinv(B))"),
    step("K*X*K = K", "A*pinv(A)*A = A", "B*pinv(B)*B = B", by="kron(A + F1, B + F2) - K"),
    step("(X*K)^2 = X*K", "K*X*K = K", by="X*F1"),
    step("rank(K*X*K) = rank(K)", "K*X*K = K", by="rank(K + F1) - rank(K)"),
    cite("rank-projector", "X*K"),
    cite("rank-product", "X", "K", only=[1]),
    cite("rank-product", "K", "X*K", only=[1]),
    cite("rank-pseudoinverse", "A"),
    cite("rank-pseudoinverse", "B"),
)
lemma(
    "rank-norms",
    "A: m x n | | tr(A'*A) <= rank(A)*norm(A)^2",
    let("P", "pinv(A)*A"),
    cite("penrose", "A", only=[0, 3]),
    cite("rank-pseudoinverse", "A"),
    cite("frobenius-product", "A", "P", only=[1]),
    step(
        "tr(A'*A) <= rank(A)*norm(A)^2",
        "tr((A*P)'*(A*P)) <= norm(A)^2*tr(P'*P)",
        "(A*P)'*(A*P) = A'*A",
        "P'*P = P",
        "rank(A) = tr(P)",
        plus="F1",
        by="tr(F2) + norm(A)^2*(F4 - tr(F3))",
    ),
)
lemma(
    "rank-nullity",
    "A: m x n, B: p x n | rank(B) < rank(A) | "
    "exists(complex x: n x 1, B*x = zeros(p, 1) and A*x != zeros(m, 1))",
    let("P", "I(n) - pinv(B)*B"),
    let("G", "(A*P)'*(A*P)"),
    otherwise(
        "A*P != zeros(m, n)",
        step("rank(A) = rank(A*pinv(B)*B)", "A*P = zeros(m, n)", by="rank(A) - rank(A - F1)"),
        cite("rank-product", "A*pinv(B)", "B", only=[1]),
    ),
    cite("norm-nonzero", "A*P", only=[0]),
    cite("spectral-norm", "A*P", only=[0]),
    cite("rayleigh", "G", only=[3]),
    eigenvector("v", "G", "eigmax(G)"),
    step(
        "v'*G*v > 0",
        "norm(A*P) > 0",
        "norm(A*P)^2 = eigmax(G)",
        "(G - eigmax(G)*I(n))*v = zeros(n, 1)",
        "v'*v = 1",
        plus="F1^2",
        by="v'*F3 + eigmax(G)*F4 - F2",
    ),
    otherwise(
        "A*(P*v) != zeros(m, 1)",
        step("0 > 0", "v'*G*v > 0", "A*(P*v) = zeros(m, 1)", plus="F1", by="-F2'*F2"),
    ),
    cite("penrose", "B", only=[0]),
    step("B*(P*v) = zeros(p, 1)", "B*pinv(B)*B = B", by="-F1*v"),
    exhibit("exists(complex x: n x 1, B*x = zeros(p, 1) and A*x != zeros(m, 1))", "P*v"),
)
lemma(
    "rank-scale",
    "c: 1 x 1, A: m x n | c != 0 | rank(c*A) = rank(A)",
    invert("c"),
    cite("rank-product", "c*I(m)", "A", only=[1]),
    cite("rank-product", "I(m)/c", "c*A", only=[1]),
)
lemma(
    "square-rank",
    "A: n x n | | rank(A) = n <=> det(A) != 0",
    cite("rank-bounds", "A", only=[1, 2]),
    have("det(A) != 0 => rank(A) = n", invert("A"), cite("rank-product", "A", "inv(A)", only=[0])),
    have(
        "rank(A) = n => det(A) != 0",
        otherwise(
            "det(A) != 0",
            obtain("v", "null-vector", "A"),
            cite("rank-frobenius", "A", "I(n)", "v"),
            apply("rank-bounds", "A*v", at=3, part=1),
            cite("rank-projector", "v'*v"),
            cite("rank-product", "v'", "v", only=[1]),
        ),
    ),
)
lemma(
    "full-rank",
    "A: m x n | | rank(A) = n <=> det(A'*A) != 0",
    cite("rank-transpose", "A", only=[2]),
    have("rank(A) = n => det(A'*A) != 0", apply("square-rank", "A'*A", part=0)),
    have("det(A'*A) != 0 => rank(A) = n", apply("square-rank", "A'*A", part=1)),
)

# The block rows of an identity, which pick out a block's rows, and its block columns.
_PICKERS = [
    let("U", "[I(m), zeros(m, p)]"),
    let("V", "[zeros(p, m), I(p)]"),
    let("L", "[I(n); zeros(q, n)]"),
    let("R", "[zeros(n, q); I(q)]"),
]
lemma(
    "rank-diagonal",
    "A: m x n, D: p x q | | rank([A, zeros(m, q); zeros(p, n), D]) = rank(A) + rank(D)",
    *_PICKERS,
    apply("rank-sum", "U'*A*L'", "V'*D*R'", at=1),
    no_more("U'", "A", "L'"),
    no_more("V'", "D", "R'"),
    no_more("U", "U'*A*L'", "L"),
    no_more("V", "V'*D*R'", "R"),
)
lemma(
    "rank-triangular",
    "A: m x n, B: m x q, C: p x n, D: p x q | | "
    "B = zeros(m, q) or C = zeros(p, n) => rank([A, B; C, D]) >= rank(A) + rank(D)",
    *_PICKERS,
    let("M", "[A, B; C, D]"),
    have(
        "B = zeros(m, q) => rank(M) >= rank(A) + rank(D)",
        apply("rank-bounds", "B", at=3, part=1),
        cite("rank-frobenius", "U", "M", "R"),
        cite("rank-product", "U*M", "L", only=[0]),
        cite("rank-product", "V", "M*R", only=[1]),
    ),
    have(
        "C = zeros(p, n) => rank(M) >= rank(A) + rank(D)",
        apply("rank-bounds", "C", at=3, part=1),
        cite("rank-frobenius", "V", "M", "L"),
        cite("rank-product", "V*M", "R", only=[0]),
        cite("rank-product", "U", "M*L", only=[1]),
    ),
    step(
        "B = zeros(m, q) or C = zeros(p, n) => rank(M) >= rank(A) + rank(D)",
        "B = zeros(m, q) => rank(M) >= rank(A) + rank(D)",
        "C = zeros(p, n) => rank(M) >= rank(A) + rank(D)",
    ),
)
lemma(
    "guttman",
    "A: m x m, B: m x q, C: p x m, D: p x q | det(A) != 0 | "
    "rank([A, B; C, D]) = m + rank(D - C*inv(A)*B)",
    invert("A"),
    let("S", "D - C*inv(A)*B"),
    apply("square-rank", "A", part=1),
    cite("rank-diagonal", "A", "S"),
    no_more(
        "[I(m), zeros(m, p); C*inv(A), I(p)]",
        "[A, zeros(m, q); zeros(p, m), S]",
        "[I(m), inv(A)*B; zeros(q, m), I(q)]",
    ),
    no_more(
        "[I(m), zeros(m, p); -C*inv(A), I(p)]",
        "[A, B; C, D]",
        "[I(m), -inv(A)*B; zeros(q, m), I(q)]",
    ),
)
lemma(
    "guttman-last",
    "A: m x n, B: m x p, C: p x n, D: p x p | det(D) != 0 | "
    "rank([A, B; C, D]) = p + rank(A - B*inv(D)*C)",
    invert("D"),
    let("P", "[zeros(p, m), I(p); I(m), zeros(m, p)]"),
    let("Q", "[zeros(n, p), I(n); I(p), zeros(p, n)]"),
    cite("guttman", "D", "C", "B", "A"),
    no_more("P", "[A, B; C, D]", "Q"),
    no_more("P'", "[D, C; B, A]", "Q'"),
)
lemma(
    "rank-swap",
    "A: m x n, B: n x m | | rank(I(m) - A*B) - m = rank(I(n) - B*A) - n",
    cite("det-identity", "I(m)", only=[0]),
    cite("det-identity", "I(n)", only=[0]),
    invert("I(m)"),
    invert("I(n)"),
    cite("guttman", "I(m)", "A", "B", "I(n)"),
    cite("guttman-last", "I(m)", "A", "B", "I(n)"),
)
lemma(
    "rank-complement",
    "A: n x n | | rank(A) + rank(I(n) - A) = n + rank(A - A^2)",
    cite("rank-bounds", "A", only=[2]),
    cite("rank-frobenius", "A", "I(n)", "I(n) - A"),
    cite("det-identity", "A", only=[0]),
    invert("I(n)"),
    cite("guttman", "I(n)", "A", "A", "A"),
    cite("rank-diagonal", "I(n) - A", "A"),
    let("P", "[I(n), I(n); zeros(n, n), I(n)]"),
    no_more("P", "[I(n) - A, zeros(n, n); zeros(n, n), A]", "P'"),
)


def _parameters(says: str) -> dict[str, Expr]:
    shapes = dict(x.strip().split(":") for x in says.split("|")[0].split(","))
    lines = (f"complex matrix {x}:{shape}\nassume {x} = {x}\n" for x, shape in shapes.items())
    (claim,) = parse_claims("".join(lines) + "claim: 1 = 1")
    symbols = {x.name: x for x in claim.symbols}
    return {name: symbols[name] for name in shapes}


def derive(name: str) -> list[Any]:
    """The steps of one lemma, from its hints."""
    (says, hints), order = LEMMAS[name], list(LEMMAS)
    names = _parameters(says)
    args = list(names.values())
    names |= {str(k): tree.size(k) for x in args for k in x.shape if k.fixed is None}
    shared = Shared(
        directly=directly,
        proves=prove,
        names=(f"w{k}" for k in count(1)),
        flips=["adjoint", "transpose", "conj"] if "^T" in says else ["adjoint"],
        weights={},
        integers=frozenset(),
        effort=0,
        banned=frozenset(order[order.index(name) :]),
    )
    proof = Proof(Context(shared), names)
    premises = theorems.instance(says, theorems.PREMISES, args)
    for number, premise in enumerate(premises, 1):
        proof.context.add(Known(premise, number=number), meet=True)
    with time_limit(_SECONDS):
        proof.take(hints)
        found = proof.show(
            tree.connect("and", *theorems.instance(says, theorems.CONCLUSIONS, args))
        )
    # What the outermost scope knows is written there, and not once in each scope that uses it.
    used = _used(found, set())
    outer = [known for known in proof.context.facts.values() if known in used]
    last = Known(found.says, [found, *reversed(outer)], lambda hole, *_: citing()(hole))
    writer = Writer(shared.witnesses, frozenset(), len(premises))
    return list(map(_written, writer.steps(last)))


def _used(known: Known, found: set[Known]) -> set[Known]:
    for other in known.uses:
        if other not in found:
            found.add(other)
            _used(other, found)
    return found


def _written(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _written(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_written(part) for part in value]
    return to_text(value) if isinstance(value, Expr) else value


def _lines(steps: list[Any], indent: str) -> str:
    """A step to a line. Those of a scope are indented under it."""
    lines = []
    for own in steps:
        text = json.dumps({key: x for key, x in own.items() if key != "steps"})
        if "steps" in own:
            inner = _lines(own["steps"], indent + "  ")
            text = f'{text[:-1]}{", " * (len(own) > 1)}"steps": [\n{inner}]}}'
        lines.append(indent + text)
    return ",\n".join(lines)


def text_of(lemmas: dict[str, dict[str, Any]]) -> str:
    entries = (
        f'"{name}": {{"says": {json.dumps(x["says"])}, "steps": [\n{_lines(x["steps"], "  ")}]}}'
        for name, x in lemmas.items()
    )
    return "{\n" + ",\n\n".join(entries) + "\n}\n"


def main(wanted: Sequence[str]) -> int:
    """The file is written only if every lemma replays."""
    if unknown := [name for name in wanted if name not in LEMMAS]:
        print(f"there is no lemma {unknown[0]!r}", file=sys.stderr)
        return 2
    lemmas, failed = replay.lemmas(), False
    old = dict(lemmas)
    lemmas.clear()  # the prover and the checker both read this table
    for name, (says, _) in LEMMAS.items():
        lemmas[name] = {"says": says, "steps": old.get(name, {}).get("steps", [])}
    for place, (name, entry) in enumerate(lemmas.items()):
        try:
            if name in wanted or not (wanted and entry["steps"]):
                entry["steps"] = derive(name)
            start = time.process_time()
            replay.check_lemma(entry["says"], entry["steps"], list(lemmas)[:place])
            print(f"{name:25}{1000 * (time.process_time() - start):4.0f} ms")
        except (Stuck, Rejected, OutOfTime) as error:
            print(f"{name:25}{type(error).__name__}: {error}")
            failed = True
    if not failed:
        PATH.write_text(text_of(lemmas), encoding="utf-8")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
