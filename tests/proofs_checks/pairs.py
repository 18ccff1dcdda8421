"""Each entry's words beside what it settles, as tests/golden/ledger.txt holds them.

After a change, run `python -m tests.proofs_checks.pairs`, and read the diff of that file: each
sentence must say no more than its statement, its conditions and its step by hand.
"""

from functools import cache
from pathlib import Path

from exactframes.result.outline import merged
from proofs_checks import ledger

GOLDEN = Path(__file__).parents[1] / "golden/ledger.txt"


@cache
def result_of(name):
    return ledger[name].run()


def pair(name):
    """A refutation's scope and message come from its counterexample, which is not pinned."""
    entry, result = ledger[name], result_of(name)
    fields = [
        ("sentence", entry.claim),
        *(("statement", "\n    " + "\n    ".join(file)) for file in merged(result.statement)),
        *(("provided", condition) for condition in result.conditions),
        ("by hand", entry.by_hand),
        *([] if result.refuted else [("scope", result.scope), ("message", result.message)]),
        ("remark", entry.remark),
        ("finding", entry.finding),
    ]
    lines = (f"  {label}: {text}".replace(" \n", "\n") for label, text in fields if text)
    return "\n".join([f"{name}: {result.verdict}", *lines])


def pinned():
    blocks = GOLDEN.read_text(encoding="utf-8").strip().split("\n\n")
    return {block.partition(":")[0]: block for block in blocks}


if __name__ == "__main__":
    GOLDEN.write_text("\n\n".join(pair(entry.id) for entry in ledger) + "\n", encoding="utf-8")
