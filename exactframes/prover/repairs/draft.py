"""A text with one claim, read so that its parts can be changed. Its shapes need not fit."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import size_names
from exactframes.language.parser.inference import Inference, unknowns
from exactframes.language.parser.reader import Reader
from exactframes.language.parser.syntax import Raw, Source
from exactframes.language.tree import Expr
from exactframes.prover.repairs.changes import Builder, Change, Edit, spliced, splices
from exactframes.prover.repairs.parts import Converter, Part, Span, spans_of
from exactframes.prover.repairs.screen import Screen, arguments_in
from exactframes.result.record import Splice

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_LONGEST_TEXT = 20_000
_LONGEST = 48  # characters of a formula in a message


def source_of(text: str) -> Source:
    """Unlike `Source.of`, this keeps every character in its place."""
    text = re.sub(r"\r(?!\n)", "\n", text)
    return Source.of(re.sub(r"#.*|\r|^\ufeff+", lambda found: " " * len(found[0]), text))


class _Reader(Reader):
    """Keeps each let, relation and predicate as parts. A statement gets stand-ins for them."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.parts: dict[str, Part] = {}  # of each let
        self.atoms: dict[Expr, Part] = {}  # by stand-in
        self.in_let = False

    def statement(self, start: int, end: int, last: bool) -> None:
        self.in_let = re.match(r"let\b", self.source.text[start:end]) is not None
        super().statement(start, end, last)

    def _part(self, root: Raw) -> Part:
        spans, bare = spans_of(root, self.source.text), list[Raw]()
        self.resolve(root, bare, 1)
        shapes = Inference(lambda leaf: leaf.data.shape, True).shapes(root) if bare else {}
        known = {x: shape for x, shape in shapes.items() if not any(map(unknowns, shape))}
        part, build = Converter(self.source.text, spans, self.parts, known)(root), Builder({})
        for inner in reversed(list(part.walk())):
            with suppress(InputError):
                if inner.op != "sign":
                    inner.value = build(inner)
        return part

    def term(self, root: Raw) -> Expr:
        if not self.in_let:
            return super().term(root)
        self.latest_part = self._part(root)
        return self.latest_part.value or tree.number(1)

    def declare(self, target: Raw, value: Expr) -> None:
        super().declare(target, value)
        if self.in_let:
            self.parts[target.data] = self.latest_part

    def atom(self, node: Raw) -> Expr:
        if not self.is_statement(node):
            raise InputError("expected a statement")
        stand_in = tree.call("integer", tree.symbol(f"?{len(self.atoms)}"))
        self.atoms[stand_in] = self._part(node)
        return stand_in


class Draft:
    """`roots` are what an edit may change: the conclusions, and the lets that they use."""

    def __init__(self, text: str, within: Span | None = None) -> None:
        if len(text) > _LONGEST_TEXT:
            raise InputError("the text is too long to repair")
        self.original, source = text, source_of(text)
        self.text, reader = source.text, _Reader(source)
        self.spans = spans = list(source.statements())
        claims = reader.read(spans)
        if len(claims) != 1:
            raise InputError("a repair is of one claim")
        self.claim, self.atoms, self.lets = claims[0], reader.atoms, reader.parts
        self.start = spans[-1][0]  # of the claim
        self.conclusions = self._conclusions(self.claim.goal.statement)
        self.roots = list(self.conclusions)
        for root in self.roots:
            used = (x.data for x in root.walk() if x.op == "let")
            self.roots += [x for x in dict.fromkeys(used) if x not in self.roots]
        self.within = within or (0, len(text))
        self.parts = [x for root in self.roots for x in root.walk()]
        everything = (
            x for root in (*self.atoms.values(), *self.lets.values()) for x in root.walk()
        )
        values = [x.value for x in everything if x.value is not None]
        bound = {x.name: x for x in tree.walk(values) if x.op == "bound"}
        self.names = bound | reader.names
        self.is_complex = any(
            x.op == "i"
            or (x.op in ("symbol", "bound", "family", "function") and x.kind == "complex")
            for x in tree.walk(values)
        )
        self.fits = all(root.value is not None for root in self.conclusions)
        leaves = (*self.claim.symbols, *self.claim.indexed)
        sizes = sorted({*self.claim.size_names, *size_names(values)})
        self.assumed = [x.statement for x in self.claim.assumptions]
        self._facts = {self.atoms[x] for x in tree.walk(self.assumed) if x in self.atoms}
        self._start = Screen(leaves, sizes, self.claim.integers, (), arguments_in(values))
        self._screen: Screen | None = None

    def _conclusions(self, goal: Expr) -> list[Part]:
        if goal in self.atoms:
            return [self.atoms[goal]]
        inner = goal.args[1:] if goal.op == "=>" else goal.args
        return [x for part in inner if part.shape == tree.TRUTH for x in self._conclusions(part)]

    def _filled(self, node: Expr, build: Callable[[Part], Expr]) -> Expr:
        if node in self.atoms:
            return build(self.atoms[node])
        if node.op not in (*tree.CONNECTIVES, *tree.QUANTIFIERS):
            return node
        return tree.connect(node.op, *(self._filled(x, build) for x in node.args))

    def after(self, changes: Sequence[Change] = ()) -> tuple[Expr, Screen]:
        """The goal, and instances of the assumptions. An InputError if the shapes do not fit."""
        build = Builder(self.names, changes)
        goal = self._filled(self.claim.goal.statement, build)
        return goal, self.screen() if self._facts.isdisjoint(build.stale) else self._under(build)

    def screen(self) -> Screen:
        self._screen = self._screen or self._under(Builder(self.names))
        return self._screen

    def _under(self, build: Builder) -> Screen:
        return self._start.given([self._filled(x, build) for x in self.assumed])

    def show(self, part: Part) -> str:
        return " ".join(self.text[part.start : part.end].split())

    def home(self, part: Part) -> Part:
        """The side, predicate or let that it is in."""
        while part.parent is not None and part.parent.op != "relation":
            part = part.parent
        return part

    def splices(self, edit: Edit) -> tuple[Splice, ...]:
        found = (x for change in edit.changes for x in splices(change, self.text))
        return tuple(sorted(found, key=lambda x: (x.start, x.end)))

    def changed(self, changes: Sequence[Splice]) -> str:
        """The statements that these change, a line each."""
        lines = []
        for start, end in self.spans:
            if own := [x for x in changes if start <= x.start <= end]:
                line = " ".join(spliced(self.text, own, start, end).split())
                lines.append(re.sub(r"^claim\b\s*(?:[\w.-]*\s*:)?\s*", "", line))
        return "\n".join(lines)

    def message(self, edit: Edit) -> str:
        if edit.others:
            return ", and ".join(map(self.message, edit.others))
        part = edit.named[0] if "{new}" in edit.words else edit.changes[0].site
        inside = [x for x in self.splices(edit) if part.start <= x.start and x.end <= part.end]
        new = spliced(self.text, inside, part.start, part.end)
        names = [_short(self.show(x)) if edit.where else self._name(x) for x in edit.named]
        words = edit.words.format(*names, new=_short(" ".join(new.split()))) + edit.where
        homes = {self.home(x.site) for x in edit.changes}
        let = next((name for name, part in self.lets.items() if {part} == homes), None)
        return words if let is None else f"{words} in the definition of {let}"

    def _name(self, part: Part) -> str:
        """Its text, and which one it is if there are several."""
        text, home = self.show(part), self.home(part)
        is_side = home is part and part.parent is not None and len(part.parent.args) == 3
        if is_side and len(text) > 12:
            return "the right side" if part.place else "the left side"
        root = home.parent or home
        if part.op == "sign":
            starts = [x.start for x in root.args if x.op == "sign" and x.data == part.data]
        else:
            pattern = rf"(?<!\w){re.escape(self.text[part.start : part.end])}(?!\w)"
            starts = [
                x.start() for x in re.compile(pattern).finditer(self.text, root.start, root.end)
            ]
        if len(starts) < 2 or part.start not in starts:
            return _short(text)
        place = starts.index(part.start)
        ordinal = _ORDINALS[place] if place < len(_ORDINALS) else f"#{place + 1}"
        return f"the {'last' if part.start == starts[-1] else ordinal} {_short(text)}"


def _short(text: str) -> str:
    return (
        text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]} ... {text[-_LONGEST // 3 :]}"
    )
