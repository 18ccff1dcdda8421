"""Results of each kind that the views must show."""

from exactframes import Result
from exactframes.constructions.arrays import sylvester_signs
from exactframes.language.parser import parse_expression

BLOW_UP = """real k, p
matrix A, M: n x n
assume A'*A = k*I
assume M'*M = p*I
let S = [A, M*A; -M'*A, A]
claim blow_up: S'*S = k*(1 + p)*I
"""
HOSTILE = "<script>alert(1)</script>"


def entry(name, verdict, claim, *, expected=None, fault=None, details=(), **fields):
    about = {"where": "§3.3", "claim": claim, "expected": expected or verdict, "fault": fault}
    fields = {"scope": "every size", "basis": "certificate", **fields}
    return Result(name=name, verdict=verdict, details={**about, **dict(details)}, **fields)


LEDGER = [
    entry("scheme3.orthogonal", "proved", "The blow-up is orthogonal.", statement=BLOW_UP),
    entry(
        "scheme2.decrypt-factor",
        "refuted",
        "Multiplying by K and the transposed array decrypts a block, whatever the key may be.",
        fault="misprint",
        statement="real K\nmatrix T: n x n\nassume T'*T = K*I\nclaim c: K*T'*T = I\n",
        counterexample={"K": "9/4", "T": [["-3/2", "0"], ["0", "3/2"]]},
        message="The sides differ in row 1, column 1.",
        notes=("The attack later divides by K.",),
    ),
    entry(
        "scheme2.decrypt-factor.corrected",
        "proved",
        "Dividing by K decrypts.",
        statement="real K\nmatrix T: n x n\nassume T'*T = K*I\nclaim c: T'*T/K = I\n",
        conditions=("K is not zero",),
    ),
    entry("hard", "undecided", "Too hard.", expected="proved", message="Tried sizes 1 to 3."),
    entry(
        "figure.1",
        "observed",
        "Key 5–7.",
        basis="experiment",
        notes=("The plaintext is unknown.",),
        details={
            "histogram": {
                "low": 0,
                "counts": [9 * (v in b"Hi $") + v % 3 for v in range(128)],
                "plaintext": "Hi $",
            },
            "notice": "For study only.",
        },
    ),
]

CHECKED = [
    Result(
        name="small.tex",
        verdict="proved",
        basis="computation",
        shape=(2, 2),
        _scale=parse_expression("1 + sqrt(2)/3"),
        details={"grid": [["a", "b"], ["-b", "0"]], "marks": [[2, 1]]},
    ),
    Result(
        name="large.txt",
        verdict="refuted",
        basis="computation",
        shape=(32, 32),
        message="Rows 3 and 5 are not orthogonal.",
        details={"grid": [list(map(str, r)) for r in sylvester_signs(32)], "marks": [[3, 7]]},
    ),
    Result(name="gone.txt", verdict="error", message="cannot read gone.txt"),
]
