"""A document as sentences, displays and breaks, in the order in which they bear on each other.

What a display rests on is often said just after it ("where ...", "since ..."). Such a clause, and
a display that it brings in, is moved in front.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from exactframes.reviewer.document import Break, Formula, Hint, Part, Prose, Span, Token
from exactframes.reviewer.notation.chains import Chain, chains_of
from exactframes.reviewer.notation.cleaning import marks_of
from exactframes.reviewer.notation.marks import Mark

_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\bs\.t)(?<![Ee]q)(?<!resp)(?<!\.[a-z])[.?!。]\s+")
_SUPPORTS = re.compile(
    r"(?i)\W*(where|with|since|because|here|using|as long as|provided|assuming|for|in which|as\b|"
    r"whenever|if\b|when\b|due|by\b|(the|in the|this) (\w+ ){0,3}(step|equality|line|inequality))"
)
_TURNS = re.compile(r"(?i)[,;]\s*(and\s+)?(so|hence|thus|therefore|whence|which (gives|implies))\b")
SLOT = re.compile(r"⟦(\d+)⟧")


@dataclass
class Sentence:
    """In `text`, ⟦k⟧ stands for the k-th of `formulas`. It may be cut short by a display."""

    text: str
    formulas: list[list[Mark]]
    span: Span
    is_moved: bool = False

    @property
    def is_finished(self) -> bool:
        return self.text.rstrip()[-1:] in (".", "?", "!", "。")


@dataclass
class Display:
    """`before` and `after` are the words next to it, and `place` counts the displays."""

    formula: Formula
    chains: list[Chain]
    place: int
    before: str = ""
    after: str = ""
    support: list["Sentence | Display"] = field(default_factory=list)


Passage = Sentence | Display | Break | Hint


def remark(tokens: Sequence[Token], formulas: list[list[Mark]]) -> str:
    r"""The words of a `\text`, with a slot for each formula in them."""
    text, inner = "", None
    for token in tokens:
        if token.text not in ("$", "\\(", "\\)"):
            if inner is None:
                text += token.text
            else:
                inner.append(token)
        elif inner is None:
            inner = list[Token]()
        else:
            text += f"⟦{len(formulas)}⟧"
            formulas.append(marks_of(inner))
            inner = None
    return text


def _in_order(parts: Sequence[Part]) -> Iterator[Passage]:
    sentence: Sentence | None = None
    for place, part in enumerate(parts):
        if isinstance(part, Prose):
            text = SLOT.sub("", part.text)
            cuts = [0, *(found.end() for found in _END.finditer(text)), len(text)]
            for k in range(len(cuts) - 1):
                if k and sentence is not None:
                    yield sentence
                    sentence = None
                piece = text[cuts[k] : cuts[k + 1]]
                if sentence is not None or piece.strip():
                    sentence = sentence or Sentence("", [], part.span)
                    sentence.text += re.sub(r"\s+", " ", piece)
        elif isinstance(part, Formula) and not part.environment:
            sentence = sentence or Sentence("", [], part.span)
            marks = marks_of(part.tokens)
            sentence.text += f"⟦{len(sentence.formulas)}⟧"
            sentence.formulas.append(marks)
            if [x.text for x in marks[-1:]] == ["."]:
                yield sentence
                sentence = None
        else:
            if sentence is not None:
                yield sentence
                sentence = None
            if isinstance(part, Formula):
                yield Display(part, chains_of(marks_of(part.tokens)), place)
            else:
                yield part
    if sentence is not None:
        yield sentence


def _is_paragraph(passage: Passage) -> bool:
    return isinstance(passage, Break) and passage.kind == "paragraph"


def _run_on(passages: Sequence[Passage]) -> list[Passage]:
    """Without the breaks that only set a display apart."""
    out: list[Passage] = []
    for at, passage in enumerate(passages):
        following = passages[at + 1] if at + 1 < len(passages) else None
        if _is_paragraph(passage) and out:
            goes_on = isinstance(following, Sentence) and (
                following.text.lstrip()[:1].islower() or _SUPPORTS.match(following.text)
            )
            is_beside = isinstance(following, Display | Hint) or (
                isinstance(out[-1], Display) and goes_on
            )
            if is_beside or _is_paragraph(out[-1]):
                continue
        out.append(passage)
    return out


def passages_of(parts: Sequence[Part]) -> list[Passage]:
    passages = _run_on(list(_in_order(parts)))
    for first, second in zip(passages, passages[1:], strict=False):  # noqa: RUF007
        if isinstance(first, Display) and isinstance(second, Sentence):
            first.after = second.text
        if isinstance(second, Display) and isinstance(first, Sentence):
            second.before = first.text
    out: list[Passage] = []
    host: Display | None = None
    for at, passage in enumerate(passages):
        previous = passages[at - 1] if at else None
        if isinstance(passage, Sentence) and isinstance(previous, Display):
            is_more = host is not None and passage.text.strip(" ,") == "and"
            host = host or previous
            if is_more or _supports(passage, passages[at + 1 : at + 2]):
                turn = _TURNS.search(passage.text)
                said = passage.text[: turn.start()] if turn else passage.text
                host.support.append(Sentence(said, passage.formulas, passage.span, True))
                if turn:
                    out.append(
                        Sentence(passage.text[turn.start() :], passage.formulas, passage.span)
                    )
                if turn or not re.fullmatch(r"(?i)\W*(where|with|and|here)\W*", passage.text):
                    host = None
                continue
        if isinstance(passage, Display) and host is not None and isinstance(previous, Sentence):
            host.support.append(passage)
            continue
        host = None
        out.append(passage)
    return out


def _supports(sentence: Sentence, following: Sequence[Passage]) -> bool:
    """A new sentence that leads to the next display is about that one."""
    text = sentence.text.lstrip(" ,.;(")
    is_new = text[:1].isupper()
    leads_on = not sentence.is_finished and any(isinstance(x, Display) for x in following)
    if is_new and (leads_on or not re.match(r"Here|The|In the|This", text)):
        return False
    return _SUPPORTS.match(text) is not None
