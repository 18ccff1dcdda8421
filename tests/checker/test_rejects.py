"""The checker must say no: to altered certificates, and to forged ones of false claims."""

import copy
import json
import re
import subprocess
import sys
from functools import cache

import pytest

import exactframes as ef
from exactframes import checker

SQUARE = "matrix A, B: n x n\n"
TRUE = {
    "by": SQUARE + "assume A*B = B*A\nclaim c: (A + B)^2 = A^2 + 2*A*B + B^2",
    "rule": SQUARE + "assume A'*A = I\nclaim c: A*A' = I",
    "plus": "real x, y\nassume x >= 2\nassume y >= 3\nclaim c: x*y >= 6",
    "norm": SQUARE + "claim c: norm(A*B - B*A) <= 2*norm(A)*norm(B)",
    "inverse": SQUARE + "claim c: inv(A) - inv(B) = inv(A)*(B - A)*inv(B)",
    "entries": "matrix A: 2 x 2\nclaim c: A^2 = tr(A)*A - det(A)*I",
    "radical": "claim c: sqrt(5 + 2*sqrt(6)) = sqrt(2) + sqrt(3)",
}
# What to replace in the statement, to make it false.
FALSE = [
    ("by", "2*A*B", "3*A*B"),
    ("by", "assume A*B = B*A\n", ""),
    ("by", "assume A*B = B*A", "assume A*B != B*A"),
    ("rule", "A'*A = I", "A*A = I"),
    ("plus", ">= 6", "> 6"),
    ("plus", ">= 6", "<= 6"),
    ("plus", ">= 6", "= 6"),
    ("plus", "x >= 2", "x <= 2"),
    ("norm", "<= 2*", "<= 1*"),
    ("norm", "<=", "<"),
    ("inverse", "(B - A)", "(A - B)"),
    ("entries", "- det", "+ det"),
    ("radical", "= sqrt(2) + sqrt(3)", "= -sqrt(2) - sqrt(3)"),
]


@cache
def _genuine(name):
    return ef.prove_text(TRUE[name])[0].certificate


def genuine(name):
    return copy.deepcopy(_genuine(name))


def forged(statement, *steps, mode="words", sizes=()):
    claim = {
        "statement": statement,
        "sizes": list(sizes),
        "mode": mode,
        "steps": list(steps) or [{}],
    }
    return {"format": checker.FORMAT, "version": 1, "claims": [claim]}


def rule(name, arguments, premises=(), **shows):
    return {"rule": name, "with": arguments, "from": list(premises), **shows}


def altered_statements():
    for name, old, new in FALSE:
        certificate = genuine(name)
        claim = certificate["claims"][0]
        assert old in claim["statement"]
        claim["statement"] = claim["statement"].replace(old, new)
        yield certificate


def _changes(field, value):
    if field == "shows":
        left, op, right = re.split(r" (>=|!=|>|=) ", value)
        yield f"{left} {'=' if op == '!=' else '!=' if op == '=' else '<'} {right}"
    if field in ("by", "plus"):
        yield f"2*({value})" if value != "0" else "1"
    if field == "rule":
        yield from ("no-such-rule", "det-transpose")
    if field == "from" and value:
        yield from ([999] * len(value), value[1:], [0] * len(value))
    if field == "with":
        yield from (value[1:], [*value[:-1], "zeros(7, 9)"])


def altered_steps():
    """Each field of each step, changed so that the step no longer follows."""
    for name in TRUE:
        for place, step in enumerate(genuine(name)["claims"][0]["steps"]):
            for field, value in step.items():
                for changed in _changes(field, value):
                    certificate = genuine(name)
                    certificate["claims"][0]["steps"][place][field] = changed
                    yield certificate


WIDE = "matrix A: m x n\nmatrix B: n x m\n"
FORGED = [
    # `by` must be made of equations, and `plus` must have a sign.
    forged(SQUARE + "claim: A = B", {"by": "A - B"}),
    forged("real x\nassume x >= 0\nclaim: x = 0", {"by": "$1"}),
    forged("real x\nassume x = 0\nclaim: 1 = 0", {"by": "$1^0"}),
    forged("real x\nassume x = 0\nclaim: 1 = 0", {"by": "$1/x"}),
    forged("real x\nassume x = 0\nclaim: 1 = 0", {"by": "$1/$1"}),
    forged("real x\nclaim: x = 0", {"by": "$1"}),
    forged("real x\nclaim: x = 0", {"shows": "x = 0", "by": "$1"}, {"by": "$1"}),
    forged("real x\nclaim: x >= 0", {"plus": "x"}),
    forged("real x\nclaim: x^3 >= 0", {"plus": "x^3"}),
    forged("real x\nclaim: x^2 > 0", {"plus": "x^2"}),
    forged("real x\nclaim: sqrt(x)^2 >= 0", {"plus": "sqrt(x)^2"}),
    forged("real x\nclaim: x >= 0", {"plus": "sqrt(x)*sqrt(x)"}),
    forged("complex z\nclaim: z^2 >= 0", {"plus": "z^2"}),
    forged("complex z\nclaim: z^2 >= 0", {"plus": "tr(z^T*z)"}),
    forged("real x\nclaim: exp(i*x) > 0", {"plus": "exp(i*x)"}),
    forged("nonnegative x\nclaim: x > 0", {"plus": "x"}),
    forged("nonnegative x\nclaim: x != 0"),
    forged("real x\nassume x != 0\nclaim: x >= 0", {"plus": "$1"}),
    forged(SQUARE + "claim: tr(A'*B) >= 0", {"plus": "tr(A'*B)"}),
    forged("claim: pi > 355/113", {"plus": "pi - 355/113"}),
    forged("claim: 1 + i/10^99 > 0", {"plus": "1 + i/10^99"}),
    forged("claim: 2*cos(pi/6) != sqrt(3)"),
    # Inverses must be known to exist.
    forged("real x, y\nassume x*y = 0\nclaim: y = 0", {"by": "$1/x"}),
    forged("real x, y\nassume (x + 1)*y = 0\nclaim: y = 0", {"by": "$1*(x + 1)^-1"}),
    forged("real x\nsize m, n\nlet y = x^(m - n)\nclaim: x != 0"),
    forged("real x\nsize n\nlet y = x^(1 - n)\nclaim: x != 0"),
    forged(SQUARE + "claim: det(A) != 0", rule("inverse", ["A"], shows="A*inv(A) = I(n)"), {}),
    forged("matrix A: 2 x 2\nclaim: det(A) != 0", {"shows": "A*inv(A) = I(2)"}, {}, mode="entries"),
    forged(
        SQUARE + "assume A*B = 0\nclaim: B = 0",
        {"by": "pinv(A)*$1"},
        sizes=[[1, "n", "n"], [2, "n", "n"]],
    ),
    # A rule needs its shapes and its premises.
    forged(
        WIDE + "assume A*B = I(m)\nclaim: B*A = I(n)", rule("one-sided-inverse", ["A", "B"], [1])
    ),
    forged(
        SQUARE + "assume A*B != I(n)\nclaim: B*A = I(n)", rule("one-sided-inverse", ["A", "B"], [1])
    ),
    forged(
        "real x, y\nassume x^2 <= y^2\nclaim: x <= y", rule("square-root", ["x", "y"], [1, 1, 1])
    ),
    forged(
        "complex matrix A: n x 1\nassume A^T*A = 0\nclaim: A = zeros(n, 1)",
        rule("gram-zero", ["A"], [1]),
    ),
    forged(SQUARE + "claim: norm(A + B) = norm(A) + norm(B)", rule("norm-sum", ["A", "B"])),
    forged(SQUARE + "claim: kron(A, B) = kron(B, A)", rule("kron-blocks", ["A", "B"])),
    # The normal forms keep apart what differs.
    forged(SQUARE + "claim: A*B = B*A"),
    forged(SQUARE + "claim: tr(A*B') = tr(A*B)"),
    forged(SQUARE + "claim: tr(A*A*B*A*B*B) = tr(B*B*A*B*A*A)"),
    forged(SQUARE + "claim: kron(A, B) = kron(B, A)"),
    forged(SQUARE + "claim: [A, B]'*[A, B] = [A'*A, B'*A; A'*B, B'*B]"),
    forged(WIDE + "claim: det(A*B) = det(B*A)"),
    forged("size m, n\nclaim: tr(I(m)) = tr(I(n))"),
    forged("complex matrix u, v: n x 1\nclaim: u'*v = v'*u"),
    forged("matrix u: m x 1\nmatrix v: n x 1\nclaim: kron(u, v) = kron(v, u)"),
    forged("real x\nclaim: sqrt(x^2) = x"),
    forged("real x\nclaim: conj(sqrt(x)) = sqrt(x)"),
    forged("real x\nclaim: sqrt(-x) = i*sqrt(x)"),
    forged("complex z\nclaim: conj(sqrt(z)) = sqrt(conj(z))"),
    forged("real x\nclaim: exp(2*i*x)^(1/2) = exp(i*x)"),
    forged("claim: (-8)^(1/3) = -2"),
    forged("claim: 2^3^2 = 64"),
    forged(SQUARE + "claim: A*B = B*A", mode="entries"),
    forged("matrix A, B: 2 x 2\nclaim: A*B = B*A", mode="entries"),
    # The statement is one claim, and all of it is read.
    forged("claim: 1 = 1\nclaim: 1 = 2"),
    forged("claim: 1 = 1 # or not"),
    forged("real x\nreal x\nclaim: x = x"),
    forged("real x\x1b[2K\nclaim: x = x"),
    forged("claim: 1 = 1", sizes=[[1, "n", "n"]]),
    forged("claim: 1 = 2", {"shows": "1 = 1"}),
    {**forged("claim: 1 = 1"), "version": 3},
    {**forged("claim: 1 = 1"), "version": True},
    {**forged("claim: 1 = 1"), "claims": []},
    {**forged("claim: 1 = 1"), "claims": [{**forged("claim: 1 = 2")["claims"][0], "steps": []}]},
    {
        **forged("claim: 1 = 1"),
        "claims": forged("claim: 1 = 1")["claims"] + forged("claim: 1 = 2")["claims"],
    },
    forged("claim: 1 = 1", {"trust": "me"}),
    forged("claim: 1 = 1", None),
    [],
]


@pytest.mark.parametrize("name", TRUE)
def test_a_genuine_certificate_is_accepted(name):
    assert len(checker.check(genuine(name))) == 1


def test_the_forger_can_also_write_a_valid_one():
    step = rule("one-sided-inverse", ["A", "B"], [1])
    text = SQUARE + "assume A*B = I\nclaim: B*A = I(n)"
    printed = checker.check(forged(text, step, sizes=[[1, "n", "n"]]))
    assert printed == [text.replace("= I\n", "= I(n)\n")]


@pytest.mark.parametrize("certificate", FORGED, ids=range(len(FORGED)))
def test_a_forgery_is_rejected(certificate):
    with pytest.raises(checker.Rejected):
        checker.check(certificate)


def test_every_kind_of_field_gets_altered():
    steps = [step for name in TRUE for step in genuine(name)["claims"][0]["steps"]]
    assert {field for step in steps for field in step} == {
        "shows",
        "by",
        "plus",
        "rule",
        "with",
        "from",
    }


@pytest.mark.parametrize("flags", [[], ["-O"]])
def test_all_are_rejected_by_the_standard_library_alone(tmp_path, flags):
    invalid = [*altered_statements(), *altered_steps(), *FORGED]
    paths = []
    for place, certificate in enumerate([genuine("by"), *invalid]):
        paths.append(tmp_path / f"{place}.json")
        paths[-1].write_text(json.dumps(certificate))
    # -S leaves out site-packages, and so every dependency.
    command = [sys.executable, "-S", *flags, "-m", "exactframes.checker", *paths]
    home = ef.__path__[0].removesuffix("exactframes")
    done = subprocess.run(command, capture_output=True, text=True, cwd=home, check=False)
    assert (done.returncode, done.stderr) == (1, "")
    accepted = [line for line in done.stdout.splitlines() if ": accepted" in line]
    assert accepted == [f"{paths[0]}: accepted. It proves:"]
    assert done.stdout.count(": rejected: ") == len(invalid) > 120


DOUBLING = "".join(f"let x{k + 1} = x{k}*x{k}\n" for k in range(60))


@pytest.mark.parametrize(
    "certificate",
    [
        forged("real a, b, c\nlet x0 = a + b + c\n" + DOUBLING + "claim: x60 = x60"),
        forged(SQUARE + "let x0 = A + B\n" + DOUBLING + "claim: x60 = x60"),
        forged(SQUARE + "let x0 = A\n" + DOUBLING + "claim: x60 = x60"),
        forged("let x0 = 3\n" + DOUBLING + "claim: x60 = x60"),
        forged("claim: 1 = 1", {"by": "9^9^9^9"}),
        forged("claim: 1 = 1", {"by": "1e999999999999999"}),
        forged("claim: 1 = 1", {"by": "(" * 100_000}),
        forged("claim: 1 = 1", {"by": "exp(2*pi*i/(10^30 + 57))"}),
        forged("claim: 1 > 0", {"plus": "exp(10^50) - 1"}),
        forged("claim: 1 > 0", {"plus": "2^(1/10^9) - 1"}),
        forged("matrix A: 1000000 x 1000000\nclaim: A = A", mode="entries"),
        forged("matrix A: 40 x 40\nclaim: det(A) = det(A)", mode="entries"),
    ],
)
def test_a_certificate_built_to_expand_meets_a_limit(certificate, monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_CHECKER_WORK", "100000")
    with pytest.raises(checker.PastLimit, match="EXACTFRAMES_MAX_"):
        checker.check(certificate)


def test_a_zero_among_larger_blocks_is_printed_with_the_size_that_was_checked():
    text = "claim c: [0, [1, 2]]*[[3; 4]; 0] - 4 = 0\n"
    claim = {"statement": text, "sizes": [], "mode": "entries", "steps": [{}]}
    [shown] = checker.check({"format": checker.FORMAT, "version": 1, "claims": [claim]})
    assert shown == "claim c: [zeros(1, 1), [1, 2]]*[[3; 4]; zeros(1, 1)] - 4 = 0\n"
    assert ef.prove_text(shown)[0].proved
