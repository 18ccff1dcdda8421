"""The links of a document, section by section, with the words and habits around each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from exactframes.reviewer.context.cues import Cue, cue_of
from exactframes.reviewer.context.passages import Display, Passage, Sentence, remark
from exactframes.reviewer.context.statements import Side
from exactframes.reviewer.context.usage import Usage
from exactframes.reviewer.document import Break, Formula
from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.chains import Chain, chains_of, said
from exactframes.reviewer.notation.marks import Mark
from exactframes.reviewer.notation.style import Style, style_of
from exactframes.reviewer.notation.tree import Node

_LONGEST_SECTION = 120  # passages


@dataclass(frozen=True)
class Link:
    """`step` counts the links before it in its chain. `words` are those next to its display.

    It is `after_gap` if an earlier step of its chain rests on something that was not read.
    """

    left: Side
    sign: Mark
    right: Side
    display: Formula
    style: Style
    step: int = 0
    cue: Cue = ""
    words: str = ""
    labels: tuple[str, ...] = ()
    patched: bool = False
    after_gap: bool = False

    @property
    def is_laid_down(self) -> bool:
        return self.cue in ("defined", "assumed") and not self.step


@dataclass
class Section:
    passages: list[Passage]
    style: Style = field(default_factory=Style)
    usage: Usage = field(default_factory=Usage)


def flat(passages: Sequence[Passage]) -> Iterator[Passage]:
    for passage in passages:
        yield passage
        if isinstance(passage, Display):
            yield from passage.support


def _chains(passages: Sequence[Passage]) -> Iterator[Chain]:
    for passage in flat(passages):
        if isinstance(passage, Display):
            yield from passage.chains
        elif isinstance(passage, Sentence):
            yield from (chain for marks in passage.formulas for chain in chains_of(marks))


def _prose(passages: Sequence[Passage]) -> str:
    return " ".join(x.text for x in flat(passages) if isinstance(x, Sentence))


def sections_of(passages: Sequence[Passage]) -> list[Section]:
    sections = [Section([])]
    for passage in passages:
        is_break = isinstance(passage, Break)
        is_heading = isinstance(passage, Break) and passage.kind == "heading"
        if is_heading or (is_break and len(sections[-1].passages) > _LONGEST_SECTION):
            sections.append(Section([]))
        sections[-1].passages.append(passage)
    sides = [[side for x in _chains(s.passages) for side in x.sides if side] for s in sections]
    whole = style_of((side for part in sides for side in part), _prose(passages))
    has_rows = re.search(r"(?i)row.vector|Markov chain|left eigenv", _prose(passages)) is not None
    has_matrices = False
    previous: list[Node] = []
    for section, marks in zip(sections, sides, strict=True):
        style = replace(whole, transposes=whole.transposes | style_of(marks, "").transposes)
        nodes = [x for side in marks if (x := Side.of(side, style).node) is not None]
        calls = {x.args[0].name for node in nodes + previous for x in node.walk() if x.op == "call"}
        section.style = replace(style, functions=frozenset(calls | {"f"}))
        section.usage = Usage.of(previous[-40:], nodes, _prose(section.passages), has_rows)
        # Capitals stay matrices from section to section, until they may be random variables.
        is_random = re.search(r"(?i)random|probab|distribut", _prose(section.passages))
        has_matrices = section.usage.has_matrices or (has_matrices and not is_random)
        section.usage.has_matrices = has_matrices
        previous = nodes or previous
    return sections


def style_for(chains: Sequence[Chain], style: Style) -> Style:
    """A letter that is also a plain factor here is no function here."""
    bare = set()
    for side in (side for chain in chains for side in chain.sides):
        node = Side.of(side, style).node
        products = [x for x in node.walk() if x.op == "mul"] if node else []
        for factor in (x for product in products for x in product.args):
            while factor.op in ("transpose", "adjoint", "power"):
                factor = factor.args[0]
            bare |= {factor.name} if factor.op == "symbol" else set()
    return replace(style, functions=style.functions - bare)


def remarks_of(display: Display) -> Sentence:
    """The words within a display, with the formulas that they bring in."""
    formulas: list[list[Mark]] = []
    text = ""
    for chain in display.chains:
        text += " ".join(remark(x.inner, formulas) for x in chain.lead if x.text == "\\text")
        marks = [*chain.sides[0]]
        for sign, side in zip(chain.signs, chain.sides[1:], strict=True):
            marks += [sign, *side]
        if marks and (chain.aside or not chain.signs):
            text += f" ⟦{len(formulas)}⟧ "
            formulas.append(marks)
        elif marks:
            text += "; "
    return Sentence(re.sub(r"\s+", " ", text), formulas, display.formula.span, True)


def is_supporting(chain: Chain) -> bool:
    return re.search(r"(?i)\b(where|with)\b", said(chain.lead)) is not None


def links_of(
    display: Display, chain: Chain, style: Style, cue: Cue, last: Side | None
) -> list[Link]:
    """`cue` is the display's. `last` is the side that the display before ended with."""
    if chain.aside:
        return []
    sides = [Side.of(marks, style) for marks in chain.sides]
    goes_on = not chain.sides[0] and last is not None
    if goes_on and last is not None:
        sides[0] = last
    lead = said([x for x in chain.lead if x.text != "\\label"])
    if cue != "denied":
        cue = "derived" if re.search(r"\\implies|\\iff", lead) else cue_of(lead) or cue
    goes_past = display.after.lstrip(" ,.")[:1].isupper() and "⟦" in display.after
    near = " ".join(
        [
            display.before,
            "" if goes_past else display.after,
            *(said(x.lead) for x in display.chains),
        ]
    )
    return [
        Link(
            sides[k],
            sign,
            sides[k + 1],
            display.formula,
            style,
            k + goes_on,
            cue,
            near,
            tuple(chain.labels),
            chain.patched,
        )
        for k, sign in enumerate(chain.signs)
        if sign.text in words.LINKS
    ]
