"""z3, as an exact linear programmer and as the last resort for real polynomial inequalities."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from exactframes.exact import decide
from exactframes.exact.budget import OutOfTime, remaining, tick
from exactframes.exact.scalars import IMAGINARY_UNIT, as_fraction
from exactframes.numerals import format_rational, parse_rational
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.operations import Algebra
from exactframes.prover.algebra.polynomials import Poly, Variable

_PI_BOUNDS = (Fraction(314159265358979, 10**14), Fraction(314159265358980, 10**14))


def _number(value: Fraction) -> str:
    top, bottom = format_rational(abs(value.numerator)), format_rational(value.denominator)
    text = f"{top}.0" if bottom == "1" else f"(/ {top}.0 {bottom}.0)"
    return f"(- {text})" if value < 0 else text


def _sum(terms: Sequence[str]) -> str:
    return f"(+ 0.0 {' '.join(terms)})" if terms else "0.0"


def _solve(logic: str, names: Sequence[str], formulas: Sequence[str]) -> dict[str, Fraction] | None:
    """A solution, rounded where it is irrational, or None if there is none."""
    import z3

    tick()
    context = z3.Context()
    problem = z3.SolverFor(logic, ctx=context)
    problem.set(timeout=max(1, int(1000 * min(remaining(), 10**6))))
    lines = [f"(declare-const {name} Real)" for name in names]
    problem.from_string("\n".join(lines + [f"(assert {formula})" for formula in formulas]))
    answer = problem.check()
    if answer == z3.unsat:
        return None
    if answer != z3.sat:
        if "interrupt" in problem.reason_unknown():
            raise KeyboardInterrupt
        raise OutOfTime("the solver gave no answer")
    model, solution = problem.model(), dict.fromkeys(names, Fraction(0))
    for declaration in model.decls():
        if declaration.name() in solution:
            value = model[declaration]
            value = value.approx(12) if z3.is_algebraic_value(value) else value
            solution[declaration.name()] = parse_rational(value.as_string())
    return solution


def combination(
    target: Mapping[Any, Fraction],
    columns: Sequence[Mapping[Any, Fraction]],
    ops: Sequence[str],
    strict: bool,
) -> list[Fraction] | None:
    """Weights that give the target. They are nonnegative, but for columns whose op is `=`."""
    names = [f"w{k}" for k in range(len(columns))]
    rows: dict[Hashable, list[str]] = {place: [] for place in target}
    for name, column in zip(names, columns, strict=True):
        for place, value in column.items():
            rows.setdefault(place, []).append(f"(* {_number(value)} {name})")
    if not all(rows.values()):
        return None
    formulas = [f"(= {_sum(row)} {_number(target.get(k, Fraction(0)))})" for k, row in rows.items()]
    formulas += [f"(>= {name} 0.0)" for name, op in zip(names, ops, strict=True) if op != "="]
    if strict:
        formulas.append(
            f"(> {_sum([n for n, op in zip(names, ops, strict=True) if op == '>'])} 0.0)"
        )
    solution = _solve("QF_LRA", names, formulas)
    return None if solution is None else [solution[name] for name in names]


class RealProblem:
    """Scalar facts over the reals. Variable k has the parts xk and yk.

    Every formula holds of every true instance, so that a problem with no solution has no instance.
    """

    def __init__(self, algebra: Algebra, facts: Sequence[Fact], integers: Collection[str]) -> None:
        self.algebra, self.integers = algebra, integers
        self.names: list[str] = []
        self.formulas: list[str] = []
        self.parts: dict[int, tuple[str, str | None]] = {}
        self.formulas += [self.formula(fact.gap, fact.op) for fact in facts]

    def formula(self, gap: Poly, op: str) -> str:
        real, imaginary = self.split(gap)
        body = f"(and ({'=' if op == '!=' else op} {real} 0.0) (= {imaginary} 0.0))"
        return f"(not {body})" if op == "!=" else body

    def split(self, a: Poly) -> tuple[str, str]:
        reals, imaginaries = list[str](), list[str]()
        for (_, monomial), value in a.terms.items():
            tick()
            # Each product of parts, with the power of i that goes with it.
            products: list[tuple[list[str], int]] = [([], 0)]
            for k in monomial:
                choices = [(part, j) for j, part in enumerate(self._parts(k)) if part]
                products = [([*fs, part], t + j) for fs, t in products for part, j in choices]
            for factors, turns in products:
                weight = _number(as_fraction(value) * (-1 if turns % 4 > 1 else 1))
                (imaginaries if turns % 2 else reals).append(
                    f"(* {weight} 1.0 {' '.join(factors)})"
                )
        return _sum(reals), _sum(imaginaries)

    def _parts(self, k: int) -> tuple[str, str | None]:
        if k not in self.parts:
            variable = self.algebra.variables[k]
            if variable.kind == "constant" and variable.data == IMAGINARY_UNIT:
                return "", "1.0"
            x, y = self.parts[k] = f"x{k}", None if variable.conjugate is None else f"y{k}"
            self.names += [x, y] if y else [x]
            if variable.conjugate is not None:
                real, imaginary = self.split(variable.conjugate())
                self.formulas.append(f"(and (= {x} {real}) (= (- {y}) {imaginary}))")
            if variable.witness is not None:
                self.formulas.append(f"({'>' if variable.positive else '>='} {x} 0.0)")
            self._describe(variable, x, y or "0.0")
        return self.parts[k]

    def _describe(self, variable: Variable, x: str, y: str) -> None:
        """Which root of its equation a variable is."""
        if variable.kind == "pi":
            self.formulas.append(f"(< {_number(_PI_BOUNDS[0])} {x} {_number(_PI_BOUNDS[1])})")
        elif variable.kind == "size":
            self.formulas.append(f"(or (= {x} 1.0) (>= {x} 2.0))")
        elif variable.expr.op == "symbol" and variable.expr.name in self.integers:
            near = " ".join(f"(= {x} {_number(Fraction(k))})" for k in (-1, 0, 1))
            self.formulas.append(f"(or (<= {x} (- 2.0)) {near} (>= {x} 2.0))")
        elif variable.kind == "constant":
            ball = decide.ball(variable.data)
            for name, part in ((x, ball.real), (y, ball.imag)):
                low, high = (_number(decide.exactly(end)) for end in (part.lower(), part.upper()))
                self.formulas.append(f"(<= {low} {name} {high})")
        elif variable.kind == "root" and variable.witness is None and not variable.data[2]:
            base = variable.data[0]
            self.formulas.append(f"(=> {self.formula(base, '>=')} (= {y} 0.0))")
            self.formulas.append(f"(or (> {x} 0.0) (and (= {x} 0.0) (>= {y} 0.0)))")

    def solve(self, *more: str) -> dict[str, Fraction] | None:
        return _solve("QF_NRA", self.names, [*self.formulas, *more])

    def violate(self, gap: Poly, op: str) -> dict[str, Fraction] | None:
        """A solution at which the relation fails. Where its sides are not real, it says nothing."""
        opposite = {"=": (gap, "!="), "!=": (gap, "="), ">": (-gap, ">="), ">=": (-gap, ">")}
        return self.solve(self.formula(*opposite[op]))
