"""Walks through a document, keeps what it has said so far, and judges each link in its turn."""

from collections import Counter
from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass, replace

from exactframes.errors import InputError
from exactframes.exact.budget import working_time
from exactframes.prover.api import prove_text
from exactframes.prover.turns import check_timeout
from exactframes.result import Result
from exactframes.reviewer.context import statements
from exactframes.reviewer.context.cues import Cue, cue_of, sets_to_zero
from exactframes.reviewer.context.facts import Fact, Known
from exactframes.reviewer.context.hints import read_hint
from exactframes.reviewer.context.links import (
    Link,
    Section,
    flat,
    is_supporting,
    links_of,
    remarks_of,
    sections_of,
    style_for,
)
from exactframes.reviewer.context.passages import Display, Passage, Sentence, passages_of
from exactframes.reviewer.context.prose import read_sentence
from exactframes.reviewer.context.statements import SIGNS, Side
from exactframes.reviewer.document import Break, Document, Formula, Hint
from exactframes.reviewer.judging.excuses import usual_meanings
from exactframes.reviewer.judging.judge import TIME_RAN_OUT, Outcome, goal_of, judge
from exactframes.reviewer.judging.results import author_transpose, result_of
from exactframes.reviewer.judging.settings import bare_setting
from exactframes.reviewer.notation.marks import Mark, latex
from exactframes.reviewer.notation.tree import Node, Unread, number, substituted
from exactframes.reviewer.notation.vocabulary import letter_of
from exactframes.reviewer.reading.claims import read
from exactframes.reviewer.reading.names import spelling
from exactframes.reviewer.reading.sizes import Clash
from exactframes.reviewer.reading.translation import UNNAMED_NORM

DEFAULT_TIMEOUT = 3.0


def review_document(
    document: Document,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Callable[[int, int], object] | None = None,
    skip: Container[int] = (),
) -> list[Result]:
    """One result for each link, in the document's order, taking at most `timeout` seconds on each.

    `progress(done, total)` is called before the first link and after each. A link whose number
    in that count is in `skip` is not tried.
    """
    check_timeout(timeout)
    sections = sections_of(passages_of(document.parts))
    plan = _plan(sections)
    links = [link for chains in plan.values() for chain in chains for link in chain]
    walk = _Walk(plan, timeout, skip, lambda done: progress and progress(done, len(links)))
    walk.report(0)
    with working_time():
        for section in sections:
            for passage in section.passages:
                walk.take(passage, section)
    transpose = author_transpose(links, document.texts)
    lines: Counter[str] = Counter()
    results = []
    for _, link, outcome in sorted(walk.judged, key=lambda x: (x[0], x[1].sign.span.start)):
        name = f"{link.sign.span.file}:{link.sign.span.line}"
        lines[name] += 1
        name += f"#{lines[name]}" * (lines[name] > 1)
        results.append(result_of(link, outcome, name, document.texts, transpose))
    return results


def formula_claims(formula: Formula) -> str:
    """A claims text with one claim for each link of a formula."""
    sections = sections_of(passages_of([replace(formula, environment="display")]))
    usage, known = sections[0].usage, Known()
    usage.has_matrices = True
    links = [link for chains in _plan(sections).values() for chain in chains for link in chain]
    if not links:
        raise InputError(formula.trouble or "the formula has no relation, such as = or \\le")
    try:
        first, *rest = (goal_of(link) for link in links)
        reading = read(replace(first, more=tuple(rest)), bare_setting(known, usage))
        reading.claim  # noqa: B018 (it may be refused)
        for leaf in (x for x in reading.leaves.values() if x.is_opaque):
            raise Unread(
                leaf.node.name if leaf.node.op == "opaque" else f"the unknown {leaf.term.text}"
            )
        for doubt in reading.doubts - {UNNAMED_NORM}:
            raise InputError(f"the formula cannot be read, since {doubt}")
    except Unread as error:
        raise InputError(f"the formula cannot be read, because of {error}") from None
    except Clash:
        raise InputError("no shapes fit the formula") from None
    # What is true of any value of a letter is true of its usual one. What is false may not be.
    marks = [x.text for link in links for x in (*link.left.marks, *link.right.marks)]
    for meaning in usual_meanings(reading, marks):
        if not all(x.proved for x in prove_text(reading.text, timeout=DEFAULT_TIMEOUT)):
            raise InputError(f"the formula cannot be read, since {meaning}; write it as a claim")
        break
    return reading.text


def _plan(sections: list[Section]) -> dict[int, list[list[Link]]]:
    """The links of each chain of each display, but for those that the author says to skip."""
    plan: dict[int, list[list[Link]]] = {}
    last: Side | None = None
    cue: Cue = ""
    is_skipped = False
    for section in sections:
        for passage in flat(section.passages):
            if isinstance(passage, Hint):
                is_skipped |= passage.text.strip() == "skip"
            elif isinstance(passage, Display):
                if passage.before.strip(" ,") not in ("and", "or"):
                    cue = cue_of(passage.before, passage.after)
                style = style_for(passage.chains, section.style)
                chains = [links_of(passage, x, style, cue, last) for x in passage.chains]
                plan[passage.place] = [[] if is_skipped else x for x in chains]
                last = next((x[-1].right for x in reversed(chains) if x), None)
                is_skipped = False
    return plan


@dataclass
class _Walk:
    plan: dict[int, list[list[Link]]]
    timeout: float
    skip: Container[int]
    report: Callable[[int], object]

    def __post_init__(self) -> None:
        self.known = Known()
        self.judged: list[tuple[int, Link, Outcome]] = []
        self.head: Side | None = None  # the first side of the run of equalities that is going on
        self.slipped: Link | None = None
        self.has_gap = self.is_proved = False
        self.basis: tuple[Fact, ...] = ()  # of that run, while all of it is proved
        self.slopes: list[tuple[Node, Link]] = []  # the last display's derivatives, by variable

    def take(self, passage: Passage, section: Section) -> None:
        known = self.known
        if isinstance(passage, Sentence):
            read_sentence(known, passage, section.style)
            if passage.is_finished and not passage.is_moved:
                known.end("sentence")
        elif isinstance(passage, Display):
            for support in passage.support:
                self.take(support, section)
            self.display(passage, section)
        elif isinstance(passage, Break):
            self.cross(passage)
        elif passage.text.strip() != "skip":
            symbols = section.usage.symbols.values()
            try:
                read_hint(known, passage, {spelling(x): x for x in symbols})
            except Unread as error:
                place = f"{passage.span.file}, line {passage.span.line}"
                raise InputError(f"{place}: cannot read {error}") from None

    def cross(self, step: Break) -> None:
        """What a theorem supposes lasts to the end of its proof. A definition's stays."""
        known = self.known
        is_statement = step.name not in ("proof", "solution", "remark")
        if step.kind == "heading":
            known.end("section")
            known.in_theorem = False
        elif step.kind == "begin" and is_statement:
            known.end("theorem")
            known.in_theorem = step.name != "definition"
        elif step.kind == "end" and step.name in ("proof", "solution", "example"):
            known.end("theorem")
            known.in_theorem = False
        elif step.kind != "item":
            known.end("paragraph")
            known.in_theorem = step.name == "proof" or (known.in_theorem and step.kind != "end")

    def display(self, display: Display, section: Section) -> None:
        read_sentence(self.known, remarks_of(display), section.style)
        for place, chain in enumerate(display.chains):
            if not chain.aside:
                statements.declare(
                    self.known, display.chains, place, section.style, False, "section"
                )
        if sets_to_zero(display.before):
            self.set_to_zero([link for links in self.plan[display.place] for link in links])
        pairs = zip(display.chains, self.plan[display.place], strict=True)
        for _, links in sorted(pairs, key=lambda pair: not is_supporting(pair[0])):
            for link in links:
                self.link(link, display, section)

    def link(self, link: Link, display: Display, section: Section) -> None:
        if not link.step or self.head is None:
            self.head, self.slipped, self.has_gap = link.left, None, False
            self.is_proved, self.basis = True, ()
        slipped = self.slipped.left.node if self.slipped else None
        outcome = Outcome("open", TIME_RAN_OUT)
        if len(self.judged) not in self.skip:
            link = replace(link, after_gap=self.has_gap)
            outcome = judge(link, self.known, section.usage, self.timeout, slipped)
        is_definition = link.left.node is not None and link.left.node.is_name and not link.step
        self.has_gap |= outcome.finding in ("open", "given") and not is_definition
        self.judged.append((display.place, link, outcome))
        self.is_proved &= outcome.finding == "holds" and not outcome.reason
        self.learn(link, outcome, self.head)
        self.slipped = link if outcome.finding == "slip" else None
        if SIGNS.get(link.sign.text) != "=":
            self.head = link.right
        elif self.head.node is not None and link.right.node is not None:
            self.note_slope(self.head.node.bare, link, display)
        self.report(len(self.judged))

    def note_slope(self, head: Node, link: Link, display: Display) -> None:
        if head.op == "derivative" and head.name != "hessian":
            by = head.args[1:] or head.args[0].bare.args[1:]
            kept = [x for x in self.slopes if x[1].display is display.formula and (x[0],) != by]
            self.slopes = kept + [(x, link) for x in by if len(by) == 1]

    def set_to_zero(self, links: list[Link]) -> None:
        """The root may go by the variable's own name, or by a relative such as w* or ŵ."""
        names = [x for link in links if link.left.node for x in link.left.node.names]
        for variable, slope in self.slopes:
            letter = letter_of(variable.name), variable.below
            root = next(
                (x for x in names if (letter_of(x.name), x.below[: len(letter[1])]) == letter), None
            )
            with suppress(Unread):
                if root is not None and slope.right.node is not None:
                    values = {variable.key: root} if root.key != variable.key else {}
                    sides = substituted(slope.right.node, values), number("0")
                    what = f"{latex(slope.right.marks)} = 0"
                    self.known.add(Fact("=", sides, what, slope.sign.span, life="paragraph"))
        self.slopes = []

    def learn(self, link: Link, outcome: Outcome, head: Side) -> None:
        """Where a step is not proved, the text still goes on from its result."""
        known, reading = self.known, outcome.reading
        if reading is not None and outcome.finding in ("holds", "given") and reading.cost < 2:
            known.kinds |= {k: x for k, x in reading.kinds.items() if x != "scalar"}
        if outcome.excuse is not None:
            known.lapsed += (x for x in outcome.excuse[0].facts if x not in known.lapsed)
        sign = SIGNS.get(link.sign.text)
        if sign is None or link.cue == "denied" or link.right.node is None:
            return
        is_own = sign != "=" or head.node is None or (link.step and outcome.finding == "given")
        left = link.left if is_own else head
        if left.node is None:
            return
        sides = (
            (link.right.node, left.node) if link.sign.text == "=:" else (left.node, link.right.node)
        )
        fact = Fact(
            sign,
            sides,
            _said(left.marks, link),
            link.sign.span,
            labels=link.labels,
            is_displayed=True,
        )
        if outcome.finding == "holds":
            if reading is not None and self.is_proved:
                self.basis = (*self.basis, *reading.used)
                known.show(fact, self.basis)
        elif outcome.finding == "slip":
            # A false identity, taken as a fact, would only make things vanish.
            is_named = sign == "=" and left.node.is_name
            if is_named or (not link.step and outcome.mends[0].reading.setting.facts):
                known.add(replace(fact, rival=True, defines=is_named))
        elif outcome.finding != "holds-if" or left.node.is_name:
            is_case = sign == "=" and left.node.is_name and not link.right.node.names
            redefines = link.sign.text == ":=" or (link.cue == "defined" and not link.step)
            if (
                sign == "="
                and left.node.is_name
                and not (link.step or is_case or link.cue == "derived")
            ):
                known.supersede(left.node)
            known.state(replace(fact, life="paragraph") if is_case else fact, redefines)


def _said(left: tuple[Mark, ...], link: Link) -> str:
    return f"{latex(left)} {link.sign.shown} {latex(link.right.marks)}"
