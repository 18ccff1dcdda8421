"""Tokens to marks: one spelling for each meaning, and nothing that is only typography."""

import re
from collections.abc import Sequence
from dataclasses import replace

from exactframes.reviewer.document import Span, Token
from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.marks import Mark, hull

_RAISED = {"ᵀ": "T", "ᴴ": "H", "⁻": "-", "⁺": "+"} | dict(
    zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789", strict=True)
)
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙₜ₊₋", "0123456789ijknt+-", strict=True))
# Macros that are often left undefined, by what goes before, between and after their arguments.
_MACROS = {
    "\\norm": (["\\left\\|"], ["\\right\\|"]),
    "\\abs": (["\\left|"], ["\\right|"]),
    "\\inner": (["\\langle"], [","], ["\\rangle"]),
    "\\pdv": (["\\frac", "{", "\\partial"], ["}", "{", "\\partial"], ["}"]),
    "\\dv": (["\\frac", "{", "\\dd"], ["}", "{", "\\dd"], ["}"]),
    "\\bmat": (["\\begin{bmatrix}"], ["\\end{bmatrix}"]),
    "\\pmat": (["\\begin{pmatrix}"], ["\\end{pmatrix}"]),
}
_BOLD_MACRO = re.compile(r"\\(?:b|bf|bm|bs|v|m|vec|mat)([A-Za-z]|[A-Za-z]{2,})")
_TWO_ARGUMENTS = ("\\frac", "\\binom")
_DEEPEST = 60


def marks_of(tokens: Sequence[Token]) -> list[Mark]:
    return _fused(_unbraced(_Cleaner(tokens, 0).run()))


class _Cleaner:
    def __init__(self, tokens: Sequence[Token], depth: int) -> None:
        self.tokens, self.depth, self.at = tokens, depth, 0
        self.out: list[Mark] = []

    def run(self) -> list[Mark]:
        if self.depth > _DEEPEST:
            return [Mark("\\toodeep", "\\dots", token.span) for token in self.tokens[:1]]
        while self.at < len(self.tokens):
            self.at += 1
            self.step(self.tokens[self.at - 1])
        return self.out

    def peek(self) -> str:
        while self.at < len(self.tokens) and self.tokens[self.at].text == " ":
            self.at += 1
        return self.tokens[self.at].text if self.at < len(self.tokens) else ""

    def argument(self, opening: str = "{", closing: str = "}") -> Sequence[Token]:
        if self.peek() == "*" and opening == "{":
            self.at += 1
        if self.peek() != opening:
            self.at += opening == "{"
            return self.tokens[self.at - 1 : self.at] if opening == "{" else ()
        start, depth = self.at, 0
        while self.at < len(self.tokens):
            text = self.tokens[self.at].text
            depth += (text == opening) - (text == closing)
            self.at += 1
            if not depth:
                return self.tokens[start + 1 : self.at - 1]
        return self.tokens[start + 1 :]

    def cleaned(self, tokens: Sequence[Token]) -> list[Mark]:
        return _Cleaner(tokens, self.depth + 1).run()

    def since(self, token: Token) -> Span:
        return hull(token.span, self.tokens[min(self.at, len(self.tokens)) - 1].span)

    def emit(self, text: str, token: Token, shown: str = "") -> None:
        self.out.append(Mark(text, shown or text, self.since(token)))

    def step(self, token: Token) -> None:
        text = words.ALIASES.get(token.text, token.text)
        if text in words.SILENT or text in words.WRAPPERS:
            if text in words.WRAPPERS and text not in ("\\cancel", "\\boxed", "\\substack"):
                self.group(self.cleaned(self.argument()), token)
        elif text in words.DROPPED:
            inner = self.argument()
            if text == "\\tag":
                self.out.append(Mark("\\label", "", self.since(token), tuple(inner)))
            elif text == "\\hspace":
                self.emit("\\quad", token)
        elif text == "\\label":
            inner = self.argument()
            self.out.append(Mark(text, "", self.since(token), tuple(inner)))
        elif text in words.SIZERS:
            self.delimiter(token)
        elif text == "{" and self.peek() in ("\\bf", "\\rm", "\\sf", "\\it", "\\cal"):
            while self.tokens[self.at - 1] is not token:
                self.at -= 1
            self.at -= 1
            first, *rest = (x for x in self.argument() if x.text != " ")
            self.styled(first.text, rest, token)
        elif text in words.FONTS or text in words.UPRIGHT or text in words.TEXTS:
            inner = self.argument()
            if len(inner) == 1 and inner[0].text in (*words.ACCENTS, *words.FONTS):
                inner = [*inner, *self.argument()]
            self.styled(text, inner, token)
        elif text in words.INTERTEXTS:
            inner = self.argument()
            self.emit("\\\\", token)
            self.out.append(Mark("\\text", "", self.since(token), tuple(inner)))
            self.emit("\\\\", token)
        elif text in ("\\overset", "\\stackrel", "\\underset"):
            self.stacked(token)
        elif text in ("\\underbrace", "\\overbrace"):
            self.out += self.cleaned(self.argument())
            if self.peek() in ("_", "^"):
                self.at += 1
                self.argument()
        elif text in _MACROS:
            self.macro(_MACROS[text], token)
        elif text in _RAISED or text in _LOWERED:
            table = _RAISED if text in _RAISED else _LOWERED
            run = [table[text]]
            while self.at < len(self.tokens) and self.tokens[self.at].text in table:
                run.append(table[self.tokens[self.at].text])
                self.at += 1
            for piece in ["^" if table is _RAISED else "_", "{", *run, "}"]:
                self.emit(piece, token)
        else:
            self.plain(text, token)

    def plain(self, text: str, token: Token) -> None:
        if text == "\\\\":
            following = "".join(x.text for x in self.tokens[self.at : self.at + 4])
            if re.match(r"\[-?[\d.]", following):
                self.argument("[", "]")
        elif text in (
            "\\begin{array}",
            "\\begin{alignat}",
            "\\begin{alignat*}",
            "\\begin{alignedat}",
        ):
            self.argument("[", "]")
            columns = "".join(x.text for x in self.argument())
            if text == "\\begin{array}":
                return self.emit(text, token, f"{text}{{{columns}}}")
        if words.LAYOUTS.fullmatch(text):
            return None
        if text == "\\T" or (text == "\\top" and token.text[1:5] == "tran"):
            is_raised = any(mark.text == "^" for mark in self.out[-2:])
            for piece in ["\\top"] if is_raised else ["^", "\\top"]:
                self.emit(piece, token)
        elif text[:1] == "\\" and (text[1:] in words.FUNCTIONS or text in words.NAMED):
            self.emit("@" + text[1:], token, f"\\operatorname{{{text[1:]}}}")
        elif (bold := _bold_macro(text)) is not None:
            self.emit(f"\\mathbf{{{bold}}}", token)
        else:
            self.out.append(Mark(text, text, token.span))
        return None

    def delimiter(self, token: Token) -> None:
        following = self.peek()
        self.at += 1
        text = words.ALIASES.get(following, following)
        side = "left" if token.text.endswith(("left", "l")) else ""
        side = "right" if token.text.endswith(("right", "r")) else side
        if text in ("<", ">") and side:
            text = "\\langle" if text == "<" else "\\rangle"
        if text == "|" and token.text.endswith(("middle", "m")):
            text = "\\mid"
        if text == ".":
            self.out.append(Mark(f"\\{side}.", "", self.since(token)))
        elif text:
            self.emit(text, token, token.text * (token.text in ("\\left", "\\right")) + text)

    def styled(self, command: str, inner: Sequence[Token], token: Token) -> None:
        word = "".join(x.text for x in inner if x.text not in ("{", "}", "\\,", "\\!"))
        if command in words.TEXTS or (command in words.UPRIGHT and word.isascii()):
            bare = word.strip()
            is_word = re.fullmatch(r"[A-Za-z][A-Za-z0-9-]*", bare) is not None
            is_prose = words.CONNECTIVES.fullmatch(bare) is not None
            if is_word and not is_prose and (word == bare or command in words.UPRIGHT):
                return self.word(bare, command, token)
            if command in words.TEXTS or is_prose:
                if bare:
                    shown = "\\text{" + "".join(x.text for x in inner) + "}"
                    self.out.append(Mark("\\text", shown, self.since(token), tuple(inner)))
                return None
        marks = self.cleaned(inner)
        font = words.FONTS.get(command)
        if font and word in words.FUNCTIONS and word[1:]:
            return self.word(word, command, token)
        styled = _in_font(marks, font) if font else marks
        if len(styled) == 1:
            text = {"\\mathbb{E}": "@E", "\\mathbb{V}": "@Var"}.get(styled[0].text, styled[0].text)
            return self.emit(text, token, styled[0].shown)
        return self.group(styled, token)

    def group(self, marks: Sequence[Mark], token: Token) -> None:
        span = self.since(token)
        self.out += [Mark("{", "{", span), *marks, Mark("}", "}", span)] if marks[1:] else marks

    def word(self, word: str, command: str, token: Token) -> None:
        if "\\" + word in words.BINDERS:
            self.emit("\\" + word, token, f"\\operatorname{{{word}}}")
        elif word[1:] or word == "E":
            self.emit("@" + word, token, f"\\operatorname{{{word}}}")
        elif command == "\\textbf":
            self.emit(f"\\mathbf{{{word}}}", token)
        else:
            self.emit("\\dd" if word == "d" else word, token, f"\\mathrm{{{word}}}")

    def stacked(self, token: Token) -> None:
        note, base = self.argument(), self.cleaned(self.argument())
        said = "".join(x.text for x in note)
        if len(base) == 1 and base[0].text in (*words.LINKS, *words.OTHER_RELATIONS, "\\iff"):
            text = base[0].text
            if text == "=" and re.search(r"def|Delta|triangle|!|set", said):
                text = ":="
            elif text == "=" and re.fullmatch(r"\W*(?:\w+\W)?(?:d|D|\?|c|\+?C|\.)\W*", said):
                text = "\\approx"
            self.emit(text, token)
        else:
            span = self.since(token)
            script = "_" if token.text == "\\underset" else "^"
            brace = [Mark(x, x, span) for x in (script, "{", "}")]
            self.out += [*base, *brace[:2], *self.cleaned(note), brace[2]]

    def macro(self, parts: Sequence[Sequence[str]], token: Token) -> None:
        arguments = [self.cleaned(self.argument()) for _ in parts[1:]]
        span = self.since(token)
        for pieces, argument in zip(parts, [*arguments, []], strict=True):
            bare = (re.sub(r"^\\(left|right)", "", piece) for piece in pieces)
            self.out += [*(Mark(x, x, span) for x in bare), *argument]


def _bold_macro(text: str) -> str | None:
    r"""What `\bx`, `\mA` or `\bfbeta` stands for, in the many documents that define it so."""
    found = None if text in words.GREEK or text in words.ACCENTS else _BOLD_MACRO.fullmatch(text)
    if found is None:
        return None
    name = {"zero": "0", "one": "1"}.get(found[1], found[1])
    return name if len(name) == 1 else "\\" + name if "\\" + name in words.GREEK else None


def _in_font(marks: Sequence[Mark], font: str) -> list[Mark]:
    """The font goes on each letter that is not in a subscript or a superscript."""
    out, depth, script = [], 0, None
    for k, mark in enumerate(marks):
        if script is None and k and marks[k - 1].text in ("_", "^"):
            script = depth
        depth += (mark.text == "{") - (mark.text == "}")
        is_bare = words.is_letter(mark.text) and "{" not in mark.text
        if script is None and (is_bare or (mark.text in "01" and len(marks) == 1)):
            text = f"{font}{{{mark.text}}}"
            is_greek = font == "\\mathbf" and mark.text in words.GREEK
            shown = f"\\boldsymbol{{{mark.text}}}" if is_greek else text
            mark = replace(mark, text=text, shown=shown)
        script = None if script == depth else script
        out.append(mark)
    return out


def _unbraced(marks: list[Mark]) -> list[Mark]:
    r"""Without the braces that a reader does not see: `\mathbf{FPF}^T` is FPFᵀ."""
    out: list[Mark] = []
    opened: list[tuple[int, str]] = []  # the place of each brace, and what it is an argument of
    owner = ""
    for mark in marks:
        if mark.text == "{":
            opened.append((len(out), owner))
            out.append(mark)
            owner = ""
        elif mark.text == "}" and opened:
            start, owner = opened.pop()
            if owner or any(x.text in ("\\over", "\\choose") for x in out[start:]):
                out.append(mark)
            else:
                del out[start]
            owner = "_" if owner in _TWO_ARGUMENTS else ""
        else:
            is_bare = mark.text == "^" and [x.text for x in out[-2:]][:1] == ["^"]
            out.append(replace(mark, shown="{}^") if is_bare else mark)
            takes = mark.text in ("^", "_", "\\sqrt", *_TWO_ARGUMENTS, *words.ACCENTS)
            owner = mark.text if takes else "_" if owner in _TWO_ARGUMENTS else ""
    return out


def _fused(marks: list[Mark]) -> list[Mark]:
    """Signs and words that are typed in several pieces, such as `:=`, `||` and `tr`."""
    out: list[Mark] = []
    at = 0
    while at < len(marks):
        run = [mark.text for mark in marks[at : at + 7]]
        length, text = 1, run[0]
        typed = "".join(x if len(x) == 1 else " " for x in run)
        is_start = not (out and len(out[-1].text) == 1 and out[-1].text.isalpha())
        is_start &= not (out and out[-1].text in ("^", "_"))  # X^Tr has no trace
        if typed.startswith(":&="):
            length, text = 3, ":="
        elif typed.startswith("..."):
            length, text = 3, "\\dots"
        elif typed.startswith("||") and sum(x.text == "|" for x in out) % 2:
            pass
        elif typed[:2] in (":=", "=:", "||", "<=", ">=", "=="):
            pairs = {"||": "\\|", "<=": "\\le", ">=": "\\ge", "==": "="}
            length, text = 2, pairs.get(typed[:2], typed[:2])
        elif run[:2] == ["\\not", "="]:
            length, text = 2, "\\ne"
        elif is_start and (found := words.WORDS.match(typed) or words.ACRONYMS.match(typed)):
            length, text = found.end(), "@" + found[0]
        last = marks[at + length - 1]
        shown = f"\\operatorname{{{text[1:]}}}" if text[0] == "@" else text
        out.append(Mark(text, shown, hull(marks[at].span, last.span)) if length > 1 else last)
        at += length
    return out
