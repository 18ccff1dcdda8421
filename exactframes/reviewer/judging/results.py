"""A link's outcome as a `Result`, with its places and its fixes in the author's notation."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from exactframes.result import Result
from exactframes.result.record import Repair
from exactframes.reviewer.context.links import Link
from exactframes.reviewer.judging.edits import extent, span_of, widened
from exactframes.reviewer.judging.judge import Outcome
from exactframes.reviewer.judging.slips import Mend
from exactframes.reviewer.notation.marks import Mark, latex

_MATRIX_OPS = ("transpose", "adjoint", "pinv", "kron", "hadamard", "block", "inner", "norm")


def author_transpose(links: Sequence[Link], texts: Mapping[str, str]) -> str:
    """The first transpose in the document, as it was typed."""
    for side in (side for link in links for side in (link.left, link.right) if side.node):
        for node in side.node.walk() if side.node else ():
            is_plain = node.op == "transpose" and node.args[0].end and node.args[0].op == "symbol"
            span = extent(side.marks, node.args[0].end, node.end, texts) if is_plain else None
            if span is not None:
                return texts[span.file][span.start : span.end]
    return "^\\top"


def is_algebra(link: Link, outcome: Outcome) -> bool:
    """A step that is read, is not laid down, has a matrix or a vector, and has no opaque part."""
    reading = outcome.reading or (outcome.mends[0].reading if outcome.mends else None)
    if reading is None or outcome.finding in ("given", "unread"):
        return False
    return reading.has_matrices and not reading.opaque


def _message(link: Link, outcome: Outcome) -> str:
    if outcome.finding == "unread" and link.display.trouble:
        return f"It was not read: {link.display.trouble}."
    if outcome.finding == "slip":
        fault = outcome.reason.replace("it is false", "it is false as written")
        return f"{fault.capitalize()}; {outcome.mends[0].edit.message}, and it holds."
    return {
        "holds": "It holds, %s." if outcome.reason else "It holds.",
        "holds-if": "It holds if %s, which was not found in the text.",
        "given": "It is taken as given: %s.",
        "open": "It is left open: %s.",
        "unread": "It was not read, because of %s.",
    }[outcome.finding].replace("%s", outcome.reason)


def _repair(link: Link, mend: Mend, texts: Mapping[str, str], transpose: str) -> dict[str, Any]:
    parts = {"left": link.left.marks, "sign": (link.sign,), "right": link.right.marks}
    marks = parts[mend.side]
    shown = (mend.edit.typeset(x) if name == mend.side else latex(x) for name, x in parts.items())
    return {
        "kind": "edit",
        "message": mend.edit.message,
        "statement": mend.reading.claim.text,
        "latex": mend.edit.in_source(marks, texts, transpose),
        "typeset": " ".join(shown),
        "side": mend.side,
        "span": asdict(widened(span_of(marks), texts)),
    }


def result_of(
    link: Link, outcome: Outcome, name: str, texts: Mapping[str, str], transpose: str
) -> Result:
    sign, reading = link.sign.span, outcome.reading

    def place(marks: Sequence[Mark]) -> dict[str, Any]:
        return asdict(widened(span_of(marks), texts) if marks else sign)

    shown = [latex(link.left.marks), link.sign.shown, latex(link.right.marks)]
    repairs = [_repair(link, mend, texts, transpose) for mend in outcome.mends]
    details: dict[str, Any] = {
        "finding": outcome.finding,
        "file": sign.file,
        "line": sign.line,
        "column": sign.start - texts.get(sign.file, "").rfind("\n", 0, sign.start),
        "sign": asdict(sign),
        "left": place(link.left.marks),
        "right": place(link.right.marks),
        "display": asdict(link.display.span),
        "latex": " ".join(shown).strip(),
        **dict(zip(("left_latex", "sign_latex", "right_latex"), shown, strict=True)),
        "reason": outcome.reason,
        "algebra": is_algebra(link, outcome),
        "opaque": bool(reading and reading.opaque),
        "repairs": repairs,
    }
    if outcome.excuse is not None:
        excuse, proved = outcome.excuse
        details["assumption"] = excuse.words
        message = f"holds if {excuse.words}"
        repairs.append({"kind": "assumption", "message": message, "statement": proved.claim.text})
    basis = reading or (outcome.mends[0].reading if outcome.mends else None)
    used = basis.used if basis is not None and outcome.finding != "given" else ()
    places = dict.fromkeys((x.what, x.span.file, x.span.line) for x in used)
    details["rests_on"] = [dict(zip(("what", "file", "line"), x, strict=True)) for x in places]
    if (result := outcome.result) is None:
        result = Result(name=name, verdict="undecided", statement=reading.text if reading else "")
    return replace(
        result,
        name=name,
        message=_message(link, outcome),
        details={**result.details, **details},
        _repairs=tuple(Repair(x["kind"], x["message"], x["statement"]) for x in repairs),
    )
