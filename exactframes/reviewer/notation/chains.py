"""A formula's marks, cut into chains of relations and the words between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.cursor import depth_change
from exactframes.reviewer.notation.marks import Mark

_RELATIONS = words.LINKS | words.OTHER_RELATIONS
_OPERATORS = frozenset(["+", "-", "\\times", "\\cdot", "\\otimes", "/", "\\pm"])
_SOFT = ("&", "\\quad")
_HARD = (",", ";", ".", "\\implies", "\\iff", "\\forall", "\\text", ":", "\\land", "\\because")
_ASIDE = re.compile(r"(?i)\W*(since|because|as|by|using|for|if|when|from|provided|given|\()")


@dataclass
class Chain:
    """`sides` has one more than `signs`. The first is empty if it goes on from an earlier display.

    `lead` is what stands between it and the chain before. An `aside` is a remark on a row, such as
    "since Q'Q = I". A chain is `patched` if its rows were joined on a guess.
    """

    sides: list[list[Mark]]
    signs: list[Mark] = field(default_factory=list)
    lead: list[Mark] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    aside: bool = False
    patched: bool = False

    @property
    def is_open(self) -> bool:
        last = [x.text for x in self.sides[-1][-2:]]
        return not last or (last[-1] in _OPERATORS and last[0] not in ("^", "_"))


def said(marks: Sequence[Mark]) -> str:
    r"""The words of `\text` marks, and the signs among them."""
    return " ".join("".join(x.text for x in mark.inner) or mark.text for mark in marks)


def _levelled(marks: Sequence[Mark]) -> list[Mark]:
    """Without the layout that is inside brackets, and with each brace of cases closed."""
    out: list[Mark] = []
    opened: list[int] = []
    for mark in marks:
        text = mark.text
        inner = out[opened[-1]].text if opened else ""
        if text == "\\right." and inner == "\\{":
            start = opened.pop()
            is_stack = any(x.text.startswith("\\begin") for x in out[start:]) or start == 0
            if start == 0:  # a system of equations
                del out[0]
            elif is_stack:
                out[start] = Mark("\\begin{cases}", "\\left\\{", out[start].span)
                out.append(Mark("\\end{cases}", "\\right.", mark.span))
            else:
                opened.append(start)
            continue
        is_layout = text in ("&", "\\\\") and inner[:6] not in ("", "\\begin")
        is_spacing = text == "\\quad" and inner not in ("", "[")
        if text in ("\\left.", "\\right.") or is_layout or is_spacing:
            continue
        if depth_change(text) > 0:
            opened.append(len(out))
        elif depth_change(text) < 0 and opened:
            start = opened.pop()
        out.append(mark)
    while out and out[-1].text in (".", ",", "\\\\", "\\label") and not out[-1].inner:
        out.pop()
    return _unwrapped(out)


def _unwrapped(marks: list[Mark]) -> list[Mark]:
    """An array round whole equations is only layout."""
    depth, start = 0, 0
    for at, mark in enumerate(marks):
        change = depth_change(mark.text)
        start = at if change > 0 and not depth else start
        depth += change
        is_wrapper = marks[start].text in ("\\begin{array}", "\\begin{cases}", "\\begin{matrix}")
        is_first = not start or marks[start - 1].text in ("\\\\", "&", "\\implies", "\\quad")
        if change < 0 and not depth and is_wrapper and is_first:
            inner = marks[start + 1 : at]
            if any(x.text in _RELATIONS for x in inner):
                return marks[:start] + inner + marks[at + 1 :]
    return marks


def _pieces(marks: Sequence[Mark]) -> list[tuple[list[Mark], list[Mark]]]:
    """Each run of mathematics, after the separators that come before it."""
    pieces: list[tuple[list[Mark], list[Mark]]] = [([], [])]
    depth = 0
    for at, mark in enumerate(marks):
        text = mark.text
        before, after = (marks[k].text if 0 <= k < len(marks) else "" for k in (at - 1, at + 1))
        cuts = text in _SOFT or text in _HARD or text in ("\\\\", "\\label")
        is_inside = before in ("_", "^") or (text == "." and after.isdigit())
        is_term = before in ("+", "-") and marks[at - 2].text not in ("^", "_")
        is_value = text == "\\text" and (before in _RELATIONS or is_term)
        is_remark = text == "(" and before in _SOFT and after == "\\text"
        if (cuts or is_remark) and not (depth or is_inside or is_value):
            if pieces[-1][1]:
                pieces.append(([], []))
            pieces[-1][0].append(mark)
        elif text != "\\label" and (depth or depth_change(text) >= 0 or not pieces[-1][0]):
            pieces[-1][1].append(mark)
            depth = max(0, depth + depth_change(text))
    return pieces


def _split(run: Sequence[Mark]) -> Chain:
    chain, depth = Chain([[]]), 0
    for at, mark in enumerate(run):
        if not depth and mark.text in _RELATIONS and not (at and run[at - 1].text in ("_", "^")):
            chain.signs.append(mark)
            chain.sides.append([])
        else:
            chain.sides[-1].append(mark)
            depth = max(0, depth + depth_change(mark.text))
    return chain


def chains_of(marks: Sequence[Mark]) -> list[Chain]:
    """A last chain with no marks carries the words that end the formula."""
    chains: list[Chain] = []
    main: Chain | None = None
    pieces = _pieces(_levelled(marks))
    for place, (lead, run) in enumerate(pieces):
        new, between = _split(run), [x.text for x in lead]
        if main is not None:
            main.labels += [said([x]) for x in lead if x.text == "\\label"]
        is_new_row = "\\\\" in between
        is_hard = any(x in _HARD for x in between)
        row = between[len(between) - between[::-1].index("\\\\") :] if is_new_row else between
        target = main if is_new_row or not chains else chains[-1]
        following = [
            x.text for part in pieces[place + 1 : place + 2] for x in (*part[0], *part[1][:1])
        ]
        # A row with its own sign at the alignment mark, and something before that, starts afresh.
        is_aligned = (
            following[:1] == ["&"] and following[-1] in _RELATIONS and "\\\\" not in following
        )
        is_afresh = is_new_row and is_aligned and "&" not in row and bool(target and target.signs)
        is_afresh &= target is not None and not target.is_open and bool(new.sides[0])
        if run and target and not is_afresh and _goes_on(target, new, row, is_new_row, is_hard):
            is_guess = not target.is_open and bool(new.sides[0]) and run[0].text not in _OPERATORS
            target.patched |= is_guess
            if target.is_open and [x.text for x in target.sides[-1][-1:]] == [run[0].text]:
                del new.sides[0][0]  # the sign is repeated after the break
            if not target.sides[-1] and not new.sides[0] and new.signs and target.signs:
                del new.signs[0], new.sides[0]
            target.sides[-1] += new.sides[0]
            target.sides += new.sides[1:]
            target.signs += new.signs
            if any(x.text == "\\text" for x in lead):
                chains.append(Chain([[]], lead=lead, aside=True))
            continue
        new.lead = lead
        if main and new.signs and is_new_row and "&" in row and run[0].text == "-":
            main.patched = new.patched = True  # or else it goes on from the row above
        after = "".join(x.text for _, later in pieces[place + 1 : place + 2] for x in later)
        is_range = after.startswith("\\dots") or (after.isdigit() and len(run) < 4)
        remark = said([x for x in lead[len(between) - len(row) :] if x.text in ("\\text", "(")])
        is_remark = main is not None and _ASIDE.match(remark) is not None
        follows = bool(chains) and chains[-1].aside and not is_new_row
        new.aside = is_range or is_remark or follows or "\\forall" in row or "\\because" in row
        if main is not None and not (new.signs or is_hard or is_new_row or not run):
            main.patched |= run[0].text != "(" or not any(x.text in _RELATIONS for x in run)
        chains.append(new)
        if not new.aside and (new.signs or is_new_row or main is None):
            main = new
    return chains


def _goes_on(chain: Chain, new: Chain, row: list[str], is_new_row: bool, is_hard: bool) -> bool:
    if not new.sides[0]:
        return not (is_hard and not is_new_row)
    if chain.is_open and (chain.signs or chain.sides[0]):
        return not is_hard or is_new_row
    if any(x in _HARD for x in row):
        return False
    if new.sides[0][0].text in _OPERATORS:
        is_equation = new.sides[0][0].text == "-" and bool(new.signs) and bool(chain.signs)
        return not is_equation
    return not is_hard and not new.signs and is_new_row and bool(chain.signs) and "&" in row
