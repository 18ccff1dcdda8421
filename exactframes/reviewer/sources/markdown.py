"""Reads Markdown with maths: plain, MyST, R Markdown and Quarto.

markdown-it says which lines are code. It gives no offsets within a paragraph, and takes a
display's `- x` for a list, so the rest is scanned here.
"""

import re
from dataclasses import dataclass, replace

from markdown_it import MarkdownIt
from markdown_it.token import Token as Block

from exactframes import limits
from exactframes.reviewer.document import Formula, Hint, Token
from exactframes.reviewer.sources import formulas, names
from exactframes.reviewer.sources.definitions import DEFINERS, Definitions
from exactframes.reviewer.sources.expansion import Expander
from exactframes.reviewer.sources.parts import Parts
from exactframes.reviewer.sources.tokens import HINT, Source, Stream, tokens_of

_ENVIRONMENTS = "|".join(map(re.escape, sorted({*names.DISPLAYS, "aligned", "split"})))
_LINE = r"^[ \t]*+"
_MARK = re.compile(
    "|".join((
        r"(?P<comment><!--)",
        r"<(?P<raw>pre|code|script|style)\b",
        rf"(?P<blank>\n(?={_LINE[1:]}\n))",
        rf"{_LINE}(?P<fence>```|~~~)",
        rf"{_LINE}(?P<colons>:::++)(?P<division>[^\n]*)",
        rf"{_LINE}(?P<remark>%[^\n]*)",
        rf"{_LINE}(?P<heading>\#{{1,6}})[ \t]",
        rf"{_LINE}(?P<rule>===+|---+)[ \t]*$",
        rf"{_LINE}(?P<item>[-*+]|\d{{1,3}}[.)])[ \t]",
        rf"{_LINE}(?P<option>:[\w-]+:[^\n]*|\([\w:.-]+\)=)$",
        rf"(?P<display>\$\$|\\\\?\[|\\begin\{{(?:{_ENVIRONMENTS})\}})",
        r"(?:\{math\}|\$)`(?P<role>[^`]{1,2000})`\$?",
        r"\\\\?\((?P<round>(?:[^\\\n]|\\(?!\\?[()])[^\n]|\n(?!\n)){1,2000}+)\\\\?\)",
        r"\$(?P<inline>(?:\\(?:text|mbox)\{[^{}\n]{0,200}\}|[^$\\\n`]|\\.|\n(?![ \t]*\n))"
        r"{1,2000}+)\$(?!\d)",
        r"(?:\{eq\}`|\\@ref\((?=eq:)|\\(?:eq)?ref\{|@(?=eq-)|\[\]\(\#)"
        r"(?P<reference>[\w:.+/-]*\w)[`)}]?",
        r"(?P<code>(?:\{[\w:]{1,40}\})?(?<!`)(?P<ticks>`{1,9}+)(?:[^\n]|\n(?!\n)){1,1000}?"
        r"(?P=ticks))",
        r"(?P<command>\\[A-Za-z]++)",
        r"\\(?P<escaped>[^\n])",
        r"(?P<markup>\*++|(?<!\w)_++|(?<!_)_++(?!\w)|</?[A-Za-z][^<>$\n]{0,300}>"
        r"|\]\([^()\s]{0,500}\)|\{[#.][^{}\n]{0,200}\})",
    )),
    re.MULTILINE,
)  # fmt: skip
_LABEL = re.compile(r"[ \t]*(?:\{#(eq-[\w:.-]+)[^{}\n]*\}|\(([\w:.+/-]+)\)[ \t]*$)", re.MULTILINE)
_BOOKDOWN_LABEL = re.compile(r"\(\\#(eq:[\w:./-]+)\)")
_OPTIONS = re.compile(r"(?:[ \t]*:[\w-]+:[^\n]*\n)*+(?:---\n(?:[\w-]+:[^\n]*\n)*+---\n)?")
_FRONT_MATTER = re.compile(
    r"---[ \t]*\n(?=[\w-]+:)(?:[^\n]*\n)*?(?:---|\.\.\.)[ \t]*$", re.MULTILINE
)
_QUOTE = re.compile(r"(?:[ \t]*>)+")
_BLANK_LINE = re.compile(r"\n[ \t]*\n")
_CODE_DIRECTIVES = re.compile(r"code|literal|raw|eval|mermaid|toctree|bibliography|tikz|glue")
# MyST's, as against the `{r}` and `{python}` with which R Markdown and Quarto mark code.
_PROSE_DIRECTIVES = re.compile(
    r"prf:.*|admonition|attention|caution|danger|error|hint|important|note|seealso|tip|warning"
    r"|dropdown|toggle|margin|sidebar|div|card|tab-set|tab-item|tabbed|topic|epigraph|only|block2?"
)


@dataclass(frozen=True)
class _Code:
    """A block of code, in offsets: its content runs from `inside` to `closer`."""

    info: str
    inside: int
    closer: int
    end: int
    is_fenced: bool


def front_matter(text: str) -> str:
    match = _FRONT_MATTER.match(text)
    return match[0] if match else ""


class Page:
    def __init__(self, source: Source, known: Definitions, parts: Parts) -> None:
        self.source = Source(source.file, source.text, source.lines)
        self.known, self.parts = known, parts
        self.parser = MarkdownIt("commonmark", {"html": False})
        self.missing: set[tuple[str, int]] = set()

    def find(self, closer: str, start: int, end: int) -> int:
        """As `str.find`, which is not tried twice in vain."""
        found = -1 if (closer, end) in self.missing else self.source.text.find(closer, start, end)
        if found < 0:
            self.missing.add((closer, end))
        return found

    def layout(self, start: int, end: int) -> dict[int, _Code]:
        """The blocks of code, by where they start. The marks of quotations are blanked."""
        text = self.source.text
        lines = text[start:end].split("\n")
        starts = [start]
        for line in lines:
            starts.append(min(starts[-1] + len(line) + 1, end))
        indent = min((len(x) - len(x.lstrip(" ")) for x in lines if x.strip()), default=0)
        blocks: list[Block] = []
        body = "\n".join(line[indent * (start > 0) :] for line in lines)
        self.parser.block.parse(body, self.parser, {}, blocks)
        found, quoted = {}, set[int]()
        for block in blocks:
            first, last = block.map or (0, 0)
            if block.type == "blockquote_open":
                quoted.update(range(first, last))
            elif block.type in ("fence", "code_block"):
                closer = min(first + 1 + block.content.count("\n"), last)
                places = starts[first + 1], starts[closer], starts[last]
                found[starts[first]] = _Code(block.info.strip(), *places, block.type == "fence")
        for number in quoted:
            if match := _QUOTE.match(lines[number]):
                lines[number] = " " * match.end() + lines[number][match.end() :]
        if quoted:
            self.source.text = text[:start] + "\n".join(lines) + text[end:]
        return found

    def read(self, start: int, end: int, depth: int = 0) -> None:
        limits.INCLUSION_DEPTH.check(depth, f"{self.source.file}: the depth of its directives")
        blocks = self.layout(start, end)
        divisions: list[str] = []
        place = start
        for first, code in [*blocks.items(), (end, None)]:
            while place < first:
                place = self.advance(place, first, end, divisions)
            if code and place == first:  # and else it was within a comment or a display
                self.block(first, code, depth)
                place = code.end
        for kind in filter(None, reversed(divisions)):
            self.parts.divide("end", kind, self.source.span(end, end))

    def block(self, start: int, code: _Code, depth: int) -> None:
        span = self.source.span(start, code.end)
        match = re.match(r"\{([\w:-]+)", code.info)
        name = match[1] if match else ""
        kind = self.known.theorems.get(name.removeprefix("prf:"))
        if "math" in (name, code.info):
            self.directive(start, code.inside, code.closer, code.end)
        elif code.info in ("{=latex}", "{=tex}"):
            self.read(code.inside, code.closer, depth + 1)
        elif kind or _PROSE_DIRECTIVES.fullmatch(name):
            self.parts.divide("begin" if kind else "paragraph", kind or "", span)
            self.read(code.inside, code.closer, depth + 1)
            closer = self.source.span(code.closer, code.end)
            self.parts.divide("end" if kind else "paragraph", kind or "", closer)
        else:
            self.parts.divide("paragraph", "", span)

    def directive(self, start: int, inside: int, closer: int, end: int) -> None:
        """In `{math}`, options come first, and a blank line starts another display."""
        text = self.source.text
        options = _OPTIONS.match(text, inside, closer)
        label = re.search(r"(?:label|name):[ \t]*(\S+)", options[0]) if options else None
        place = options.end() if options else inside
        gaps = [] if "\\begin" in text[place:closer] else _BLANK_LINE.finditer(text, place, closer)
        for stop in [*(gap.start() for gap in gaps), closer]:
            if text[place:stop].strip():
                self.formula((start, end), place, stop, "display", label[1] if label else "")
                label = None
            place = stop

    def formula(
        self, around: tuple[int, int], start: int, end: int, environment: str, label: str = ""
    ) -> None:
        text, span = self.source.text, self.source.span(*around)
        self.parts.flush()
        expander = Expander(Stream(self.source, start, end, self.parts.add), self.known)
        found = formulas.whole(expander, environment, span)
        tokens = found.tokens
        if "\\#" in text[start:end]:
            tokens = _relabelled(tokens, self.source, start, end)
        if label:
            tokens += _label(label, self.source, around[1])
        if not environment and len(tokens) > 3 and tokens[0].text in ("\\eqref", "\\ref"):
            self.parts.say("\\ref" + "".join(token.text for token in tokens[1:]), span)
        elif found.tokens:
            self.parts.add(replace(found, tokens=tokens))

    def display(self, match: re.Match[str], end: int) -> int:
        text, opener = self.source.text, match[0]
        is_named = opener.endswith("}")
        closer = opener.replace("begin", "end").replace("[", "]")
        stop = self.find(closer, match.end(), end)
        if opener.endswith("[") and not re.search(
            r"[=<>\\^]", text[match.end() : max(stop, 0)][:999]
        ):
            return match.end()  # escaped brackets
        inside = text[match.end() : stop] if stop >= 0 else ""
        if stop < 0 or opener in inside or (opener == "$$" and _has_prose(inside)):
            gap = _BLANK_LINE.search(text, match.end(), end)
            stop = gap.start() if gap else end
            span = self.source.span(match.start(), stop)
            tokens = tuple(iter(Stream(self.source, match.end(), stop).take, None))
            self.parts.add(Formula(tokens[:2000], "display", span, f"{opener} is not closed"))
            return stop
        after = stop + len(closer)
        label = _LABEL.match(text, after, end)
        inner = (match.start(), after) if is_named else (match.end(), stop)
        name = label[1] or label[2] if label else ""
        self.formula((match.start(), after), *inner, "display", name)
        return label.end() if label else after

    def advance(self, place: int, stop: int, end: int, divisions: list[str]) -> int:
        """Read up to and including the next mark before `stop`, and say where it ends."""
        text, parts = self.source.text, self.parts
        match = _MARK.search(text, place, stop)
        start = match.start() if match else stop
        parts.say(text[place:start], self.source.span(place, start))
        if match is None:
            return stop
        kind, span = match.lastgroup, self.source.span(*match.span())
        if kind == "display":
            return self.display(match, end)
        if kind in ("inline", "round", "role"):
            if kind == "inline" and _is_money(match[kind]):
                parts.say("$", span)
                return start + 1
            self.formula(match.span(), *match.span(kind), "")
        elif kind in ("comment", "raw"):
            closer = "-->" if kind == "comment" else f"</{match[kind]}>"
            if (found := self.find(closer, match.end(), end)) >= 0:
                if kind == "comment":
                    self.hint(match.end(), found)
                return found + len(closer)
        elif kind == "remark":
            self.hint(*match.span())
        elif kind == "division":
            return self.division(match, end, divisions)
        elif kind == "command" and match[0] in DEFINERS:
            stream = Stream(self.source, match.end(), stop)
            DEFINERS[match[0]](stream, self.known, match[0])
            return max(stream.last.end, match.end())
        elif kind == "heading":
            parts.divide("heading", str(len(match[kind])), span)
        elif kind == "rule" and text[max(start - 2, 0) : start].strip():
            parts.divide("heading", "1" if match[kind][0] == "=" else "2", span)
        elif kind in ("blank", "rule", "item"):
            parts.divide("item" if kind == "item" else "paragraph", "", span)
        elif kind == "reference":
            parts.say(f"\\ref{{{match[kind]}}}", span)
        elif kind == "escaped":
            parts.say(match[kind], span)
        return match.end()

    def hint(self, start: int, end: int) -> None:
        if match := HINT.match(self.source.text, start, end):
            self.parts.add(Hint(match[1].strip(), self.source.span(start, end)))

    def division(self, match: re.Match[str], end: int, divisions: list[str]) -> int:
        """Pandoc's `::: {.theorem}` and Quarto's `::: {#thm-name}`, or MyST's `:::{math}`."""
        info, span = match["division"].strip(), self.source.span(*match.span())
        name = re.match(r"\{?\s*[.#]?(?:prf:)?([a-z]*)", info.lower())
        word = name[1] if name else ""
        if info.startswith("{" + word) and (word == "math" or _CODE_DIRECTIVES.match(word)):
            closer = self.find(match["colons"], match.end(), end)
            if closer >= 0:
                after = closer + len(match["colons"])
                if word == "math":
                    self.directive(match.start(), match.end() + 1, closer, after)
                return after
        if info:
            divisions.append(self.known.theorems.get(_QUARTO.get(word, word), ""))
        kind = divisions[-1] if info else divisions.pop() if divisions else ""
        self.parts.divide(("begin" if info else "end") if kind else "paragraph", kind, span)
        return match.end()


_QUARTO = {"prp": "prop", "def": "defn", "exm": "example", "exr": "exercise", "cnj": "conjecture"}


def _is_money(inside: str) -> bool:
    """As in `$5 and $x$`. Unlike Pandoc, MathJax and many authors allow `$ x $`."""
    return inside[0].isdigit() and inside[-1].isspace() and not re.search(r"[\\^_=]", inside)


def _has_prose(inside: str) -> bool:
    """What lies between a `$$` that was never closed and the next display's."""
    return bool(
        re.search(r"\n[ \t]*\n[ \t]*(?:#+ |```|[A-Za-z]{2,}[,:]?(?: [a-z]{2,}|\n))", inside)
    )


def _label(label: str, source: Source, place: int) -> tuple[Token, ...]:
    span = source.span(place, place)
    return tuple(Token(token.text, span) for token in tokens_of(f"\\label{{{label}}}"))


def _relabelled(
    tokens: tuple[Token, ...], source: Source, start: int, end: int
) -> tuple[Token, ...]:
    r"""With bookdown's `(\#eq:name)` as `\label{eq:name}`."""
    marks = {}
    for match in _BOOKDOWN_LABEL.finditer(source.text, start, end):
        marks |= {match.start(): "\\label", match.start() + 1: "{", match.end() - 1: "}"}
    return tuple(Token(marks.get(token.span.start, token.text), token.span) for token in tokens)
