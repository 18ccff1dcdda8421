"""What a sentence says of its formulas: "let A be an n×n symmetric matrix", "since Q'Q = I"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product

from exactframes.reviewer.context import statements
from exactframes.reviewer.context.cues import cue_of
from exactframes.reviewer.context.doubts import withdraw
from exactframes.reviewer.context.facts import SYMMETRIC, Fact, Known, Life, Shape
from exactframes.reviewer.context.passages import SLOT, Sentence
from exactframes.reviewer.context.usage import head, is_capital
from exactframes.reviewer.notation.chains import chains_of
from exactframes.reviewer.notation.marks import latex
from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.notation.tree import Node, apply, number, symbol

# Each phrase is taken out once it is found, so that the longer ones come first.
_PROPERTIES = {
    r"(skew|anti)[- ]?(symmetric|hermitian)": "skew",
    r"(positive|non-?negative)[- ]semi[- ]?definite|non-?negative[- ]definite|p\.?s\.?d\b": "psd",
    r"positive[- ]definite|\bs\.?p\.?d\b|\bpd\b": "pd",
    r"negative[- ](semi[- ]?)?definite|symmetric": "symmetric",
    r"hermitian|self-adjoint": "hermitian",
    r"orthonormal columns|columns are orthonormal": "isometry",
    r"orthonormal rows": "coisometry",
    r"orthogonal project\w+": "symmetric idempotent",
    r"idempotent|project(or|ion matri\w+)|a projection$": "idempotent",
    r"orthogonal|orthonormal|(rotation|permutation) matri\w+": "orthogonal",
    r"unitary": "unitary",
    r"(block|tri|bi|off)[- ]?(diagonal|\w+[- ]triangular)|diagonal (entr|elem|block)\w+": "",
    r"diagonal\b": "diagonal",
    r"upper[- ]triangular": "upper",
    r"lower[- ]triangular": "lower",
    r"invertible|non-?singular": "invertible",
    r"full[- ]column[- ]rank|independent columns": "injective",
    r"full[- ]row[- ]rank|independent rows": "surjective",
    r"(co)?variance matri\w+|covariances?$": "psd",
    r"unit[- ](vectors?|norm|length|eigenvectors?)": "unit",
    r"zero[- ]mean|mean[- ]zero": "centred",
    r"(?<!linearly )independent|uncorrelated": "uncorrelated",
    r"commute": "commuting",
    r"positive(?! (entr|elem|diag|eigen|semi|matri))": "positive",
    r"non-?negative(?! (entr|elem|diag|eigen|matri))": "nonnegative",
}
_NAMED_PROPERTIES = {
    r"(?<![-\w])(?<!skew )symmetry of …": "symmetric",
    r"orthogonality of …": "orthogonal",
    r"idempotenc[ey] of …": "idempotent",
    r"columns of … are orthonormal": "orthonormal columns",
}
_NOUNS = {
    r"row vectors?": Shape("row"),
    r"vectors?|eigenvectors?": Shape("column"),
    r"matri(x|ces)": Shape("matrix"),
    r"scalars?|random variables?|numbers?|integers?|eigenvalues?|step ?size|learning rate": Shape(
        "scalar"
    ),
}
_STOP = (
    r"of|for|in|on|to|from|by|at|that|which|whose|where|then|so|if|such|since|we|as|when|but|"
    r"onto|between|associated|corresponding|satisfying|given|let|is|are|be|has|have|or|than|"
    r"put|set|define|write|take|denote"
)
_LIST = r"⟦\d+⟧(?:(?:\s*,\s*|\s*,?\s+and\s+)⟦\d+⟧)*"
_VERB = re.compile(r"\b(is|are|be|being|denotes?|ha(?:s|ve)|(?=commute))\b")
_CLAUSE = re.compile(
    r"(?i)[;:(]|\b(let|if|then|since|because|where|suppose|assume|that|as|when|so|and let|is|are|"
    r"be|has|have|hence|thus|while|but|given)\b"
)
_BEFORE = re.compile(r"(?<![\w.-])(?:(?:[\w.-]+|⟦\d+⟧-?\w*),? +){1,7}$")
_NEGATED = re.compile(
    r"(?i)\b(not|no|never|neither|nor|non(?!-?(sing|neg|zero))\w*|n't|need|may|"
    r"nearly|almost|approximately|roughly)\b"
)
_INTRODUCES = re.compile(r"(?i)\b(let|consider|now|any|arbitrary|every|take|fix)\b")
_SUPPOSES = re.compile(r"(?i)\b(if|when|whenever|case|unless|e\.g|example|instance|setting)\b")
_ASKS = re.compile(r"(?i)\?|\b(whether|only if|iff|is called|is said|we say|or)\b")
_EIGENPAIRS = [
    re.sub(r"<(\w)>", r"⟦(?P<\1>\\d+)⟧", x)
    for x in (
        r"<x> (is|be) an? (\w+ )?eigen ?vector of <a>,? (with|for|corresp\w+|associated)[\w ]* <t>",
        r"<t> (is|be) an? (\w+ ){0,2}eigen ?value of <a>,? (with|and)[\w ]* eigen ?vector <x>",
    )
]
_MOMENT = re.compile(
    r"(?:(?<=with)|(?<=has)|(?<=and)|(?<=and is)) (mean|expectation|variance|covariance|"
    r"uncorrelated|independent)(?: (?:vector|matrix|with|of|the|random))* ⟦(\d+)⟧"
)
_OWNER = re.compile(r"⟦(\d+)⟧ (?:(?:is|be) [^⟦.;]*(?:⟦\d+⟧[^⟦.;]*)??)?(?:with|has) ")
_DEPENDS = re.compile(
    rf"({_LIST}) (?:also |now |itself )?(?:depends? on|var(?:y|ies) with|"
    r"(?:is|are|be) (?:also |now )?(?:(?:an? )?functions? of|time[- ](?:varying|dependent)))"
)
_RESTRICTED = re.compile(r"⟦\d+⟧,? (?:(?:on|outside|unless) ⟦|otherwise|elsewhere)")
IDENTITY = symbol("I")


def read_sentence(known: Known, sentence: Sentence, style: Style) -> None:
    _Sentence(known, sentence, style).read()
    withdraw(known, sentence)


class _Sentence:
    def __init__(self, known: Known, sentence: Sentence, style: Style) -> None:
        self.known, self.sentence, self.style = known, sentence, style
        self.text = sentence.text[:2000]
        self.slots = {int(x[1]): x.start() for x in SLOT.finditer(self.text)}
        self.chains = {k: chains_of(sentence.formulas[k]) for k in self.slots}
        self.life: Life = "paragraph" if _SUPPOSES.search(self.text) else "section"
        if _ASKS.search(self.text) and self.life != "section":
            self.life = "sentence"

    def read(self) -> None:
        for k, at in self.slots.items():
            for place in range(len(self.chains[k])):
                is_new = self.is_new(at)
                statements.declare(self.known, self.chains[k], place, self.style, is_new, self.life)
        for slots, description, is_new in self.descriptions():
            self.describe(slots, description, is_new)
        self.eigenpairs()
        self.moments()
        for slot in re.findall(r"(?i)\boverwrit\w+ ⟦(\d+)⟧", self.text):
            for name in self.subjects(int(slot)):
                self.known.overwrite(name)
        for slot in SLOT.findall(" ".join(_DEPENDS.findall(self.text))):
            for name in self.subjects(int(slot)):
                self.known.declare(name, Shape(is_dependent=True))
        for k, at in self.slots.items():
            cue = cue_of(self.text[:at], self.text[at:])
            chains = self.chains[k]
            is_range = any(x.aside for x in chains) or re.search(
                r"\b(at|for( \w+)?) $", self.text[:at]
            )
            if _RESTRICTED.match(self.text, at):
                continue
            life: Life = "paragraph" if is_range and self.life == "section" else self.life
            for place, chain in enumerate(chains):
                if cue != "denied" and not (chain.aside and len(chain.sides[0]) == 1):
                    is_laid_down = cue in ("defined", "assumed") and life == "section"
                    if is_laid_down and [x.text for x in chain.signs[:1]] == ["="]:
                        for left in statements.listed(chains, place, self.style)[-1:]:
                            self.known.supersede(left, "instead" in self.text[:at].lower())
                    redefines = cue == "defined" and life == "section"
                    statements.assume(self.known, chains, place, self.style, life, redefines)

    def eigenpairs(self) -> None:
        for found in filter(None, (re.search(x, self.text) for x in _EIGENPAIRS)):
            a, x, t = (self.subjects(int(found[name])) for name in "axt")
            if len(a) == len(x) == len(t) == 1 and not _NEGATED.search(found[0]):
                sides = Node("mul", (a[0], x[0])), Node("mul", (t[0], x[0]))
                what = f"{x[0].key} is an eigenvector"
                span = self.sentence.formulas[int(found["x"])][0].span
                self.known.add(Fact("=", sides, what, span, life=self.life))

    def moments(self) -> None:
        """As in "w has zero mean and covariance Q, and is uncorrelated with x"."""
        for found in _MOMENT.finditer(self.text):
            owners = list(_OWNER.finditer(self.text, 0, found.start() + 1))
            names = self.subjects(int(owners[-1][1])) if owners else []
            values = self.subjects(int(found[2]))
            if len(names) != 1 or len(values) != 1 or _NEGATED.search(self.text):
                continue
            sides = apply("E" if found[1] in ("mean", "expectation") else "Var", *names), *values
            if found[1] in ("uncorrelated", "independent"):
                sides = property_of("uncorrelated", *names, *values)[1]
            marks = self.sentence.formulas[int(found[2])]
            what = f"{names[0].key}: {found[1]} {latex(marks)}"
            self.known.declare(names[0], Shape(is_random=True))
            self.known.add(Fact("=", sides, what, marks[0].span, life=self.life))

    def is_new(self, at: int) -> bool:
        return not self.sentence.is_moved and _INTRODUCES.search(self.text[:at]) is not None

    def subjects(self, slot: int) -> list[Node]:
        chains = self.chains[slot]
        if self.size(slot) is not None:
            return []
        last = next((k for k, chain in enumerate(chains) if chain.signs), len(chains) - 1)
        return statements.listed(chains, last, self.style)

    def size(self, slot: int) -> Shape | None:
        texts = [x.text for x in self.sentence.formulas[slot]]
        texts = (
            texts[1:-1]
            if texts[:1] == ["("] and texts.count("(") == 1 and texts[-1] == ")"
            else texts
        )
        is_size = "\\times" in texts and not any(x.signs for x in self.chains[slot])
        return statements.dimensions(texts) if is_size else None

    def phrase(self, text: str) -> str:
        """The words that describe, up to the first that starts to speak of something else."""
        text = re.sub(
            r"\b(of|with|has) (size|dimensions?|order|shape|full|unit|zero|mean)", r"\2", text
        )
        text = re.sub(r"\b(assumed|taken|known|chosen) to be|(that|which) (is|are)", "", text)
        text = re.sub(r"\borthogonal (?=to\b)", "", text)
        text = re.sub(r"with (?=orthonormal|(linearly )?independent)", "", text)
        ends = re.finditer(
            rf"(?i)⟦(\d+)⟧|[;:]|\.(\s|$)|\b({_STOP}|with)\b|,? and (the|an?)\b", text
        )
        end = next((x for x in ends if not x[1] or self.size(int(x[1])) is None), None)
        if end is not None and end[0] == "or":
            return ""
        if end is not None and (end[1] or end[0] in ("is", "are", "be", "has", "have")):
            return re.split(r"(,|\band\b)(?!.*(,|\band\b))", text[: end.start()])[0]
        return text[: end.start()] if end else text

    def descriptions(self) -> Iterator[tuple[list[int], str, bool]]:
        text = self.text
        for found in re.finditer(_LIST, text):
            before = _BEFORE.search(text[max(0, found.start() - 120) : found.start()])
            said = before[0] if before else ""
            words = re.split(rf"(?i)\b(?:{_STOP}|with|the|an?|any)\b", said)[-1]
            words = re.sub(r".*⟧,? and\b", "", words)
            words = SLOT.split(words)[-1] if self.has_subject(words) else words
            if not _NEGATED.search(said) and not words.rstrip().endswith((",", " and")):
                is_general = re.search(r"(?i)\b(an?|any|every) [^,]*$", said) is not None
                slots = [int(x) for x in SLOT.findall(found[0])]
                yield slots, words, is_general and self.is_new(found.start())
        for pattern, description in _NAMED_PROPERTIES.items():
            for found in re.finditer(pattern.replace("…", f"({_LIST})"), text):
                if not _NEGATED.search(text[: found.start()]):
                    yield [int(x) for x in SLOT.findall(found[1])], description, False
        for verb in _VERB.finditer(text):
            starts = [x.end() for x in _CLAUSE.finditer(text, 0, verb.start())]
            clause = text[starts[-1] if starts else 0 : verb.start()]
            lists = list(re.finditer(_LIST, clause))
            if not lists or len(clause[lists[-1].end() :].split()) > 1:
                continue
            if re.search(
                r"\b(of|in|on|to|by|than|from)( the)?( \w+)? $", clause[: lists[-1].start()]
            ):
                continue
            slots = [int(x) for x in SLOT.findall(lists[-1][0])]
            between = clause[lists[-2].end() : lists[-1].start()] if lists[1:] else ""
            if verb[0] == "are" and re.fullmatch(r",? and the [\w -]+", between):
                slots = [int(x) for x in SLOT.findall(lists[-2][0])] + slots
            slots = slots[-1:] if verb[0] in ("is", "has", "denotes") else slots
            description = self.phrase(text[verb.end() :])
            partner = re.match(r" (independent|uncorrelated) (of|with) ⟦(\d+)⟧", text[verb.end() :])
            is_new = verb[0] == "be" and self.is_new(verb.start())
            yield slots + ([int(partner[3])] if partner else []), description, is_new
        for found in re.finditer(rf"({_LIST}),? (?=[a-z⟦])", text):
            description = self.phrase(text[found.end() :])
            start = re.match(r"(an? |symm|pos|orth|inv|non|diag|full|size|⟦)", description)
            is_apposed = start and not SLOT.match(text, found.end() + len(description))
            if is_apposed and not re.search(rf"{_LIST}$", text[: found.start()].rstrip()):
                yield [int(x) for x in SLOT.findall(found[1])], description, False

    def has_subject(self, words: str) -> bool:
        return any(self.size(int(x)) is None for x in SLOT.findall(words))

    def describe(self, slots: Sequence[int], description: str, is_new: bool) -> None:
        names = [(name, slot) for slot in slots for name in self.subjects(slot)]
        if not names:
            return
        words = _NEGATED.split(description.lower())[0].strip(" ,.")
        for denied in re.findall(r"\b(?:not|no longer) (?:necessarily )?(.*)", description):
            said = next((x for key, x in _PROPERTIES.items() if re.match(key, denied)), "")
            for word, (name, _) in product(SYMMETRIC if said == "symmetric" else [said], names):
                self.known.deny(*property_of(word, name))
        sizes = (self.size(int(x)) for x in SLOT.findall(description))
        nouns = [
            (x.start(), s) for n, s in _NOUNS.items() if (x := re.search(rf"\b({n})\b", words))
        ]
        shape = min(nouns, key=lambda pair: pair[0])[1] if nouns else Shape()
        if re.search(
            r"\b(space|field|norm|function|product|set|(?<!real-)(?<!complex-)valued|form)s?\b",
            words,
        ):
            return
        if not nouns and re.search(r"symmetric|definite|invertible|singular|unitary|rank", words):
            shape = Shape("matrix" if all(is_capital(x) for x, _ in names) else None)
        shape = next((x for x in sizes if x is not None), shape)
        shape = replace(
            shape,
            is_square="square " in words + " " and "root" not in words,
            is_complex="complex" in words,
            is_random=re.search(r"\b(random|noise|disturbance|error term)", words) is not None,
        )
        for name, _ in names:
            if name.is_name and (is_new or shape != Shape()):
                self.known.declare(name, shape, is_new)
        for pattern, properties in _PROPERTIES.items():
            if (found := re.search(rf"\b(?:{pattern})", words)) is not None:
                words = words.replace(found[0], " ")
                for word in properties.split():
                    self.record(word, names, found[0], shape)

    def record(self, word: str, names: Sequence[tuple[Node, int]], said: str, shape: Shape) -> None:
        nodes = [name for name, _ in names]
        kinds = {self.known.shapes.get(x.key, shape).kind for x in nodes}
        is_small = not any(is_capital(head(x)) or not x.is_name for x in nodes)
        if word == "orthogonal" and ("column" in kinds or is_small):
            word = "perpendicular"
        is_pair = word in ("uncorrelated", "commuting", "perpendicular")
        for group in combinations(names[:4], 2 if is_pair else 1):
            marks = self.sentence.formulas[group[0][1]]
            shown = " and ".join(dict.fromkeys(self.shown(*x) for x in group))
            sign, sides = property_of(word, *(name for name, _ in group))
            self.known.add(Fact(sign, sides, f"{shown}: {said}", marks[0].span, life=self.life))

    def shown(self, name: Node, slot: int) -> str:
        return name.key if name.op == "symbol" else latex(self.chains[slot][0].sides[0])


def property_of(word: str, x: Node, y: Node = IDENTITY) -> tuple[str, tuple[Node, ...]]:
    """As an adjective of the claims language, or as an equation."""

    def times(a: Node, b: Node) -> Node:
        return Node("mul", (Node("group", (a,)), Node("group", (b,))))

    flipped = Node("adjoint", (x,), "if complex")
    table: dict[str, tuple[str, tuple[Node, ...]]] = {
        "isometry": ("=", (times(flipped, x), IDENTITY)),
        "coisometry": ("=", (times(x, flipped), IDENTITY)),
        "idempotent": ("=", (times(x, x), x)),
        "injective": ("invertible", (times(flipped, x),)),
        "surjective": ("invertible", (times(x, flipped),)),
        "unit": ("=", (times(flipped, x), number("1"))),
        "centred": ("=", (apply("E", x), number("0"))),
        "uncorrelated": ("=", (apply("Cov", x, y), number("0"))),
        "commuting": ("=", (times(x, y), times(y, x))),
        "perpendicular": ("=", (times(flipped, y), number("0"))),
    }
    return table.get(word, (word, (x,)))
