"""The hints from which the prover fills in the steps of a lemma."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exactframes.language.definitions import negated, unfolded
from exactframes.language.parser import parse_expression, parse_statement
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.prover.logic import signs, theorems
from exactframes.prover.logic.context import Context, opened
from exactframes.prover.logic.deduction import prove, refute
from exactframes.prover.logic.known import Known, by_contradiction, citing, follows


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

    def detach(self, known: Known, part: int | None = None) -> Known:
        """The right side of an implication, or of one `part` of an equivalence."""
        *left, right = (known.says if part is None else known.says.args[part]).args
        return follows(right, known, *(self.show(negated(x)) for x in left))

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
        proof.context.add(proof.detach(known, part))

    return hint


def obtain(witness: str, name: str, *args: str, at: int = 0) -> Hint:
    """What a theorem says exists."""

    def hint(proof: Proof) -> None:
        (known,) = proof.conclusions(name, args, [at])
        exists = known if known.says.op == "exists" else proof.detach(known)
        proof.names[witness], known = proof.context.obtain(exists)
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
    """An `exists`, from its witness."""

    def hint(proof: Proof) -> None:
        goal, at = proof.statement(text), proof.term(value)
        supposed = Known(negated(goal))
        uses = [supposed, proof.show(opened(goal, at))]
        if goal.args[0].kind == "real":
            uses.append(proof.show(proof.statement(f"conj({value}) = {value}")))
        absurd = proof.context.known(goal, uses, citing(at=at))
        proof.context.facts[goal] = by_contradiction(goal, supposed, absurd)

    return hint


def at(text: str, value: str) -> Hint:
    """An instance of a `forall` that is known."""

    def hint(proof: Proof) -> None:
        known, x = proof.show(proof.statement(text)), proof.term(value)
        uses = [known]
        if known.says.args[0].kind == "real":
            uses.append(proof.show(proof.statement(f"conj({value}) = {value}")))
        proof.context.add(proof.context.known(opened(known.says, x), uses, citing(at=x)))

    return hint


def each(text: str, name: str, *hints: Hint) -> Hint:
    """A `forall`, from hints on an arbitrary value."""

    def hint(proof: Proof) -> None:
        goal = proof.statement(text)
        context, supposed = proof.context.suppose_not(goal)
        value, fails = context.obtain(supposed)
        found = Proof(context, proof.names | {name: value}).show(opened(goal, value), hints)
        proof.context.add(by_contradiction(goal, supposed, found, fails))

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


Lemma = tuple[str, Sequence[Hint]]


def table() -> tuple[dict[str, Lemma], Callable[..., None]]:
    """An empty table of lemmas, and a function that enters a name, what it says and its hints."""
    found: dict[str, Lemma] = {}
    return found, lambda name, says, *hints: found.update({name: (says, hints)})
