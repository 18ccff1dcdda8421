"""Seeded properties of what a verdict rests on. Each is also run with a fault put in."""

import copy
import re
from collections import Counter
from contextlib import suppress
from functools import cache
from random import Random

import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from mpmath import mp
from sympy.core.facts import InconsistentAssumptions

import exactframes as ef
from exactframes import checker
from exactframes.checker.replay import _Replay
from exactframes.checker.rules import RULES
from exactframes.checker.scalars.functions import Field
from exactframes.checker.syntax import Parser
from exactframes.language import tree
from exactframes.language.objects import bridge as sympy_bridge
from exactframes.language.parser import parse_claims
from exactframes.prover.readings import disagreement
from tests.prover import oracle
from tests.soundness import forms, generators


def run(trial, count):
    """What the trials counted. Each gets its own seeded source."""
    seen = Counter()

    @settings(max_examples=count, phases=[Phase.generate], report_multiple_bugs=False)
    @given(st.integers(0, 2**48))
    def each(seed):
        with mp.workdps(oracle.DIGITS):
            seen.update(trial(Random(seed)) or ())

    each()
    return seen


def evaluated(random):
    """A drawn expression's form, and at each of some instances its true value."""
    text = f"{generators.DECLARED}let e = {generators.expression(random)}\nclaim: 0 = 0"
    with suppress(checker.Rejected, ef.InputError):
        (claim,) = parse_claims(text)
        replay, form = forms.normal_form(text, "e")
        for known in forms.instances(claim, random, 3):
            yield text, replay, form, known, oracle.value(claim.names["e"], known)[0]


def keeps_the_value(random):
    for text, replay, form, known, value in evaluated(random):
        try:
            found = forms.Forms(replay, known).scalar(form)
        except oracle.NoValue:
            found = mp.inf
        assert forms.is_close(value, found), (text, known)
        yield "instances"


def signs_are_right(random):
    for text, replay, form, known, value in evaluated(random):
        field, is_real = replay.field, forms.is_close(value, value.real)
        is_zero = abs(value) < oracle.TINY
        plain = replay.sign(replay.statement.names["e"], {})
        said = {
            "nonzero": (field.is_nonzero(form), not is_zero),
            "real": (field.is_real(form), is_real),
            "nonnegative": (
                field.is_nonnegative(form) or plain,
                is_real and value.real > -oracle.TINY,
            ),
            "positive": (field.sign(form) > 0 or plain == 2, is_real and value.real > oracle.TINY),
            "zero": (field.vanishes(form), is_zero),
        }
        for word, (claimed, true) in said.items():
            assert true or not claimed, (word, text, known)
            yield from [word] * bool(claimed)


def parsers_agree(random):
    text = generators.soup(random)
    try:
        (claim,) = parse_claims(text)
    except ef.InputError as error:
        if "ambiguous" in str(error):
            statement = text.replace(";", "\n").replace("x2", "x 2")
            proof = {"statement": statement, "sizes": [], "mode": "words", "steps": []}
            try:
                checker.check_steps(proof)
            except checker.Rejected:
                return ["ambiguous"]
            raise AssertionError(text) from None
        return []
    assert disagreement(claim) is None, text
    return ["read"]


TRUTHS = [
    "assume A' = A\nclaim: tr(A*A) >= 0",
    "assume x >= 1\nassume y >= 1\nclaim: x*y >= 1",
    "claim: p + 1/p >= 2",
    "claim: norm(A*Z + Z) <= (norm(A) + 1)*norm(Z)",
    "claim: det(p*A*Z) = p^n*det(Z)*det(A')",
    "claim: inv(A*Z) = inv(Z)*inv(A)",
    "claim: pinv(A)*A*A' = A'",
    "claim: (u'*A*u)^2 <= (u'*u)*(u'*A'*A*u)",
    "claim: sqrt(p*q) <= (p + q)/2",
]


@cache
def genuine(truth):
    return ef.prove_text(generators.DECLARED + truth)[0].certificate


def forged(random, step, facts):
    """Another step, with what it shows: a small change to this one, or a bare assertion."""
    e = random.choice((generators.disguised, generators.expression))(random)
    bare = [{"shows": f"{e} != 0"}, {"shows": f"{e} {random.choice(['>=', '>'])} 0", "plus": e}]
    bare += [{"shows": f"conj({e}) = {e}"}, {"shows": f"conj(sqrt({e})) = sqrt({e})"}]
    if random.random() < 0.5:
        return random.choice(bare)
    step, field = copy.deepcopy(step), random.choice(sorted(step))
    if field == "rule":
        step["rule"] = random.choice(sorted(RULES))
    elif field == "from":
        step["from"] = [random.randint(1, max(facts, 1)) for _ in step["from"]]
    elif field == "with":
        step["with"] = [random.choice([text, e, "A", "Z'"]) for text in step["with"]]
    else:
        swaps = [(">=", ">"), (">=", "="), (" = ", " != "), (" = ", " >= "), (" - ", " + ")]
        swaps += [("'", "^T"), ("'", ""), ("2", "3"), ("A", "Z"), ("x", "y"), ("$1", "$2")]
        old, new = random.choice([swap for swap in swaps if swap[0] in step[field]] or swaps)
        step[field] = step[field].replace(old, new, random.choice((1, -1)))
    return step


def a_forgery_proves_no_falsehood(random):
    """The forged step comes last, and the claim is what it shows."""
    certificate = copy.deepcopy(genuine(random.choice(TRUTHS)))
    (proof,) = certificate["claims"]
    head, goal = proof["statement"].split("claim:")
    place = random.randrange(len(proof["steps"]))
    step = forged(random, {"shows": goal, **proof["steps"][place]}, head.count("assume") + place)
    lets = "".join(f"let g{k} = {side}\n" for k, side in enumerate(re.split("[<>!]?=|[<>]", goal)))
    proof["statement"] = f"{head}{lets}claim: {step.pop('shows')}"
    proof["steps"][place:] = [step]
    try:
        checker.check(certificate)
    except checker.Rejected:
        yield "rejected"
        return
    # After an assumption, the parser lets an inequality hold complex symbols.
    (claim,) = parse_claims("assume 1 = 1\n" + proof["statement"])
    for known in forms.instances(claim, random, 6):
        try:
            gap = tree.sub(*claim.goal.sides)  # a bound says nothing of whether its sides are real
            shown = tree.compare(claim.goal.op, gap, tree.zero(gap.shape))
            assert oracle.is_true(shown, known), proof
        except oracle.NoValue:
            raise AssertionError(proof) from None
        yield "accepted"


FACTS = ["positive", "negative", "nonnegative", "nonpositive", "nonzero", "zero", "real"]
FACTS += ["complex", "imaginary", "integer", "even", "odd", "prime", "rational", "irrational"]
NUMBERS = [*map(sp.Integer, range(-4, 8)), sp.S.Half, -sp.S.Half, sp.sqrt(2), -sp.pi]
NUMBERS += [sp.I, -2 * sp.I, 1 + sp.I]


def meets(value, symbol):
    return all(getattr(value, f"is_{fact}") is x for fact, x in symbol.assumptions0.items())


def assumptions_are_respected(random):
    facts = {fact: random.random() < 0.8 for fact in random.sample(FACTS, random.randint(1, 3))}
    try:
        s = sp.Symbol("s", **facts)
    except InconsistentAssumptions:
        return
    is_complex = s.is_complex and not s.is_real
    kinds = [sp.Eq, sp.Ne, sp.Ne] if is_complex else [sp.Eq, sp.Ne, sp.Ne, sp.Ge, sp.Gt, sp.Le]
    left = random.choice([s, s**2, s**2 - s, s**3 + s, 2 * s - 1, (s - 1) * (s + 2)])
    claim = random.choice(kinds)(left, random.choice([0, 0, 1, -1, 4, s]), evaluate=False)
    try:
        result = ef.prove(claim, timeout=0.3)
    except ef.InputError:
        return

    def holds(value):
        return claim.func(*(side.xreplace({s: value}).expand() for side in claim.args))

    is_said_real = any(f"{kind} s" in result.statement for kind in ("real", "positive"))
    samples = [x for x in NUMBERS if meets(x, s) and (x.is_real or not is_said_real)]
    if result.refuted and s in result.counterexample:
        value = result.counterexample[s]
        assert meets(value, s) and holds(value) == sp.false, (facts, claim, value)
    if result.proved:
        assert all(holds(x) == sp.true for x in samples), (facts, claim)
    assert not (samples and result.details.get("contradictory")), (facts, claim)
    yield result.verdict


def sharing_partners(self, monomial):
    """Each complex atom needs a conjugate beside it, but two may use the same one."""
    for k, e in monomial:
        if not self.atoms[k].nonnegative:
            partners = [{((j, 1),): 1} for j, f in monomial if f == e and (j != k or e % 2 == 0)]
            if self.atoms[k].kind != "free" or self._conjugate_factor(k, 1) not in partners:
                return False
    return True


def whatever_the_exponent(self, node, known, right=_Replay._plain_sign):
    """A power has the sign of its base."""
    return self.sign(node.args[0], known) if node.op == "pow" else right(self, node, known)


def by_the_last_sign(self):
    """^--1 is taken for the suffix ^-1."""
    negative = self._minus()
    is_inverse = self.tokens[self.at - 1 : self.at + 1] == ["-", "1"]
    value = self._atom()
    if not (is_inverse or self._transposes()) and self.take("^"):
        value = self.node("pow", value, self._exponent())
    return self.node("neg", value) if negative else value


def whatever_is_declared(self, value):
    """^T transposes a scalar even where T is one."""
    self.expect("^")
    value = self.node("transpose", self.node("inv", value) if self._minus() else value)
    return self.node("conj", value) if self.next() == "H" else value


def only_three_kinds(symbol):
    kinds = ("positive", "nonnegative", "real", "complex")
    return {kind: True for kind in kinds if getattr(symbol, f"is_{kind}")}


# Each with its number of trials, and the least that they must count so as to have tried anything.
PROPERTIES = {
    keeps_the_value: (400, {"instances": 600}),
    signs_are_right: (400, {"nonzero": 50, "positive": 20, "nonnegative": 50, "zero": 1}),
    parsers_agree: (3000, {"read": 500, "ambiguous": 100}),
    a_forgery_proves_no_falsehood: (1500, {"rejected": 500, "accepted": 200}),
    assumptions_are_respected: (150, {"proved": 10, "refuted": 40}),
}


@pytest.mark.parametrize("trial", PROPERTIES, ids=lambda trial: trial.__name__)
def test_it_holds(trial):
    count, least = PROPERTIES[trial]
    seen = run(trial, count)
    assert all(seen[word] >= number for word, number in least.items()), seen


@pytest.mark.parametrize(
    ("trial", "place", "name", "fault"),
    [
        (keeps_the_value, Field, "_is_square", sharing_partners),
        (signs_are_right, Field, "_is_square", sharing_partners),
        (a_forgery_proves_no_falsehood, Field, "_is_square", sharing_partners),
        (signs_are_right, _Replay, "_plain_sign", whatever_the_exponent),
        (parsers_agree, Parser, "_exponent", by_the_last_sign),
        (parsers_agree, Parser, "_transposed", whatever_is_declared),
        (assumptions_are_respected, sympy_bridge, "facts_of", only_three_kinds),
    ],
    ids=lambda part: getattr(part, "__name__", None),
)
def test_it_catches_a_fault(monkeypatch, trial, place, name, fault):
    monkeypatch.setattr(place, name, fault)
    with pytest.raises(AssertionError):
        run(trial, PROPERTIES[trial][0])
