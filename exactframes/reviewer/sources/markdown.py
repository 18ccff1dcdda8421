"""Reads Markdown with maths: plain, MyST, R Markdown and Quarto.

markdown-it gives no offsets within a paragraph, and takes a display's `- x` for a list. So it
only says where code and headings are, and the rest is scanned here.
"""

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import islice

from exactframes import limits
from exactframes.reviewer.document import Formula, Hint, Token
from exactframes.reviewer.sources import formulas, names
from exactframes.reviewer.sources.blocks import Block, blocks
from exactframes.reviewer.sources.definitions import DEFINERS, Definitions
from exactframes.reviewer.sources.expansion import Expander
from exactframes.reviewer.sources.parts import Parts
from exactframes.reviewer.sources.tokens import HINT, Source, Stream, Tokens, name_of, tokens_of

_ENVIRONMENTS = "|".join(map(re.escape, sorted({*names.DISPLAYS, "aligned", "split"})))
_LINE = r"^[ \t>]*+"
_MARK = re.compile(
    "|".join((
        r"(?P<comment><!--)",
        r"<(?P<raw>pre|code|script|style)\b",
        r"(?P<blank>\n(?=[ \t>]*+\n))",
        rf"{_LINE}:::++(?P<division>[^\n]*)",
        rf"{_LINE}(?P<remark>%[^\n]*)",
        rf"{_LINE}(?P<item>[-*+]|\d{{1,3}}[.)])[ \t]",
        rf"{_LINE}(?P<option>:[\w-]++:(?: [^\n]*)?|\([\w:.-]++\)=|---++)$",
        r"(?P<quotation>^[ \t]*+>[ \t>]*+)",
        rf"(?P<display>\$\$|\\\\?\[|\\begin\{{(?:{_ENVIRONMENTS})\}})",
        r"(?:\{math\}|\$)`(?P<role>[^`]{1,2000}+)`\$?",
        r"\\\\?\((?P<round>(?:[^\\\n]|\\(?!\\?[()])[^\n]|\n(?!\n)){1,2000}+)\\\\?\)",
        r"\$(?P<inline>(?:\\(?:text|mbox)\{[^{}\n]{0,200}\}|[^$\\\n`]|\\.|\n(?![ \t]*\n))"
        r"{1,2000}+)\$(?!\d|(?<=\s\$)\$)",
        r"(?:\{eq\}`|\\@ref\((?=eq:)|\\(?:eq)?ref\{|@(?=eq-)|\[\]\(\#)"
        r"(?P<reference>[\w:.+/-]{0,200}\w)[`)}]?",
        r"(?P<code>(?:\{[\w:]{1,40}\})?(?<!`)(?P<ticks>`{1,9}+)(?:[^\n]|\n(?!\n)){1,1000}?"
        r"(?P=ticks))",
        r"(?P<command>\\[A-Za-z]++)",
        r"\\(?P<escaped>[^\n])",
        r"(?P<markup>\*++|(?<!\w)_++|(?<!_)_++(?!\w)|</?[A-Za-z][^<>$\n]{0,300}>"
        r"|\]\([^()\s]{0,500}\)|\{[#.][^{}\n]{0,200}\})",
    )),
    re.MULTILINE,
)  # fmt: skip
_LABEL = re.compile(r"[ \t]*(?:\{#(eq-[\w:.-]+)[^{}\n]{0,99}\}|\(([\w:.+/-]+)\)[ \t]*$)", re.M)
_BOOKDOWN_LABEL = re.compile(r"\(\\#(eq:[\w:./-]+)\)")
_OPTIONS = re.compile(r"(?:[ \t>]*:[\w-]+:[^\n]*\n)*+(?:---\n(?:[\w-]+:[^\n]*\n)*+---\n)?")
_QUOTATION = re.compile(r"[ \t>]{0,200}")
_BLANK_LINE = re.compile(r"\n[ \t]*\n")
# What lies between a `$$` that was never closed and the next display's.
_PROSE = re.compile(r"\n[ \t]*\n[ \t]*+(?:#+ |```|[A-Za-z]{2,}+[,:]?(?: [a-z]{2,}|\n))")
_CODE_DIRECTIVES = re.compile(r"code|literal|raw|eval|mermaid|toctree|bibliography|tikz|glue")
# MyST's, as against the `{r}` and `{python}` with which R Markdown and Quarto mark code.
_PROSE_DIRECTIVES = re.compile(
    r"prf:.*|admonition|attention|caution|danger|error|hint|important|note|seealso|tip|warning"
    r"|dropdown|toggle|margin|sidebar|div|card|tab-set|tab-item|tabbed|topic|epigraph|only"
    r"|block2?|=latex|=tex"
)
_QUARTO = {"prp": "prop", "def": "defn", "exm": "example", "exr": "exercise", "cnj": "conjecture"}


class Page:
    def __init__(self, source: Source, known: Definitions) -> None:
        self.source, self.text, self.known = source, source.text, known
        self.parts = Parts()
        self.found: dict[tuple[str, int], int] = {}
        # Jekyll writes inline maths between `$$` too.
        has_single = re.search(r"(?<![$\\])\$(?!\$)", self.text)
        self.is_jekyll = not has_single and re.search(r"\w \$\$[^$\n=]+\$\$ \w", self.text)

    def find(self, mark: str, start: int, end: int) -> int:
        """As `str.find`, for starts that only grow. No stretch is searched twice."""
        if 0 <= self.found.get((mark, end), 0) <= start:
            self.found[mark, end] = self.text.find(mark, start, end)
        return self.found[mark, end]

    def read(self, start: int, end: int, depth: int = 0) -> None:
        limits.INCLUSION_DEPTH.check(depth, f"{self.source.file}: the depth of its directives")
        divisions: list[str] = []
        place = start
        for block in blocks(self.text, start, end, depth > 0):
            place = self.scan(place, block.start, end, divisions)
            if place == block.start:  # and else it was within a comment or a display
                place = self.block(block, depth)
        self.scan(place, end, end, divisions)
        for kind in filter(None, reversed(divisions)):
            self.parts.divide("end", kind, self.source.span(end, end))

    def scan(self, place: int, stop: int, end: int, divisions: list[str]) -> int:
        """Read to `stop`. A comment or a display may run past it, up to `end`."""
        while place < stop:
            match = _MARK.search(self.text, place, stop)
            words = self.text[place : match.start() if match else stop]
            start = place + len(words) - len(words.lstrip())
            self.parts.say(words, self.source.span(start, place + len(words)))
            place = self.mark(match, stop, end, divisions) if match else stop
        return place

    def block(self, block: Block, depth: int) -> int:
        span = self.source.span(block.start, block.end)
        match = re.match(r"\{([\w:=-]+)", block.info)
        name = match[1] if match else ""
        kind = self.known.theorems.get(name.removeprefix("prf:"), "")
        if block.kind == "heading":
            self.parts.divide("heading", block.info, span)
            self.scan(block.inside, block.closer, block.closer, [])
        elif "math" in (name, block.info):
            self.directive(block)
            return block.end
        elif kind or _PROSE_DIRECTIVES.fullmatch(name):
            self.parts.divide("begin" if kind else "paragraph", kind, span)
            self.read(block.inside, block.closer, depth + 1)
        closer = self.source.span(block.closer, block.end)
        self.parts.divide("end" if kind else "paragraph", kind, closer)
        return block.end

    def directive(self, block: Block) -> None:
        """In `{math}`, options come first, and a blank line starts another display."""
        text, closer = self.text, block.closer
        options = _OPTIONS.match(text, block.inside, closer)
        label = re.search(r"(?:label|name):[ \t]*(\S+)", options[0]) if options else None
        place, start = options.end() if options else block.inside, block.start
        gaps = [] if "\\begin" in text[place:closer] else _BLANK_LINE.finditer(text, place, closer)
        for stop in [*(gap.start() for gap in gaps), closer]:
            if text[place:stop].strip():
                around = (start, block.end if stop == closer else stop)
                self.formula(around, max(place - 1, 0), stop, "display", label[1] if label else "")
                label, start = None, stop + 1
            place = stop + 1

    def formula(
        self, around: tuple[int, int], start: int, end: int, environment: str, label: str = ""
    ) -> None:
        source, span = self.source, self.source.span(*around)
        stream = Stream(source, start, end, self.parts.add)
        margin = _QUOTATION.match(
            self.text, source.starts[bisect_right(source.starts, span.start) - 1]
        )
        stream.quoted = margin[0].count(">") if margin else 0
        found = formulas.whole(Expander(stream, self.known), environment, span)
        tokens = _relabelled(found.tokens, self.text, start, end)
        if label:
            after = source.span(span.end - 1, span.end)
            tokens += tuple(Token(each.text, after) for each in tokens_of(f"\\label{{{label}}}"))
        if not environment and tokens[3:] and tokens[0].text in ("\\eqref", "\\ref"):
            self.parts.say("\\ref" + name_of(tokens[1:]), span)
        elif found.tokens or found.trouble:
            self.parts.add(replace(found, tokens=tokens))

    def display(self, match: re.Match[str], end: int) -> int:
        text, opener, inside = self.text, match[0], match.end()
        closer = opener.replace("begin", "end").replace("[", "]")
        stop = self.find(closer, inside, end)
        is_closed = stop >= 0 and not 0 <= self.find(opener, inside, end) < stop
        is_closed = is_closed and not (opener == "$$" and _PROSE.search(text, inside, stop))
        if opener.endswith("[") and not (is_closed and re.search(r"[=<>\\^]", text[inside:stop])):
            return inside  # an escaped bracket
        if not is_closed:
            gap = _BLANK_LINE.search(text, inside, end)
            stop = gap.start() if gap else end
            tokens = islice(iter(Stream(self.source, inside, stop).take, None), 2000)
            span = self.source.span(match.start(), stop)
            self.parts.add(Formula(tuple(tokens), "display", span, f"{opener} is not closed"))
            return stop
        around = (match.start(), stop + len(closer))
        label = _LABEL.match(text, around[1], end)
        is_inline = (
            self.is_jekyll and text[max(around[0] - 2, 0) : around[0]].strip(" ")[-1:].strip()
        )
        inner = around if opener.endswith("}") else (inside, stop)
        name = label[1] or label[2] if label else ""
        self.formula(around, *inner, "" if is_inline else "display", name)
        return label.end() if label else around[1]

    def mark(self, match: re.Match[str], stop: int, end: int, divisions: list[str]) -> int:
        """Read what the mark starts, and say where that ends."""
        kind, span = match.lastgroup, self.source.span(*match.span())
        if kind == "display":
            return self.display(match, end)
        if kind == "division":
            return self.division(match, end, divisions)
        if kind == "inline" and _is_money(match[kind]):
            self.parts.say("$", span)
            return span.start + 1
        if kind in ("inline", "round", "role"):
            self.formula(match.span(), *match.span(kind), "")
        elif kind in ("comment", "raw"):
            closer = "-->" if kind == "comment" else f"</{match[kind]}>"
            if (found := self.find(closer, span.end, end)) >= 0:
                self.hint(span.end, found)
                return found + len(closer)
        elif kind == "remark":
            self.hint(*match.span(kind))
        elif kind == "command" and match[0] in DEFINERS:
            gap = self.find("\n\n", span.end, stop)
            stream = Stream(self.source, span.end, stop if gap < 0 else gap)
            DEFINERS[match[0]](stream, self.known, match[0])
            return stream.last.end
        elif kind in ("blank", "item"):
            self.parts.divide("item" if kind == "item" else "paragraph", "", span)
        elif kind == "reference":
            self.parts.say(f"\\ref{{{match[kind]}}}", span)
        elif kind == "escaped":
            self.parts.say(match[kind], span)
        return span.end

    def hint(self, start: int, end: int) -> None:
        if match := HINT.match(self.text, start, end):
            self.parts.add(Hint(match[1].strip(), self.source.span(start, end)))

    def division(self, match: re.Match[str], end: int, divisions: list[str]) -> int:
        """Pandoc's `::: {.theorem}` and Quarto's `::: {#thm-name}`, or MyST's `:::{math}`."""
        info, span = match["division"].strip(), self.source.span(*match.span())
        name = re.match(r"\{?\s*[.#]?(?:prf:)?([a-z]*)", info.lower())
        word = name[1] if name else ""
        is_literal = info.startswith("{" + word) and (
            word == "math" or _CODE_DIRECTIVES.match(word)
        )
        if is_literal and (closer := self.find(":::", span.end, end)) >= 0:
            after = self.find("\n", closer, end)
            block = Block(
                "code", info, span.start, span.end + 1, closer, after if after > 0 else end
            )
            return self.block(block, 0)
        if info:
            divisions.append(self.known.theorems.get(_QUARTO.get(word, word), ""))
        kind = divisions[-1] if info else divisions.pop() if divisions else ""
        self.parts.divide(("begin" if info else "end") if kind else "paragraph", kind, span)
        return span.end


def _is_money(inside: str) -> bool:
    """As in `$5 and $x$`. Unlike Pandoc, MathJax and many authors allow `$ x $`."""
    return bool(re.fullmatch(r"(?=.*(?:\s\Z| [a-z]{3}))\d[^\\^_=]*", inside, re.DOTALL))


def _relabelled(tokens: Tokens, text: str, start: int, end: int) -> Tokens:
    r"""With bookdown's `(\#eq:name)` as `\label{eq:name}`."""
    marks: dict[int, str] = {}
    for match in _BOOKDOWN_LABEL.finditer(text, start, end):
        marks |= {match.start(): "\\label", match.start() + 1: "{", match.end() - 1: "}"}
    if not marks:
        return tokens
    return tuple(Token(marks.get(token.span.start, token.text), token.span) for token in tokens)
