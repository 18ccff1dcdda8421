"""Expressions and plain text as LaTeX. The output needs the packages amsmath and amssymb."""

import re
from collections.abc import Mapping, Sequence

from exactframes.language.tree import Expr
from exactframes.language.typeset.layout import GREEK, Typesetter

_SYMBOLS = {
    **{letter: f"\\{name}" for name, letter in GREEK.items()},
    **dict(zip("−<>|′", ["-", "<", ">", "|", "'"], strict=True)),
    **dict(zip("≠≤≥≈∈→", [r"\ne", r"\le", r"\ge", r"\approx", r"\in", r"\to"], strict=True)),
    **dict(zip("⊗⊕×⋅", [r"\otimes", r"\oplus", r"\times", r"\cdot"], strict=True)),
    **dict(zip("‖⟨⟩∞√", [r"\|", r"\langle", r"\rangle", r"\infty", r"\surd"], strict=True)),
    **dict(zip("±∣≡≫", [r"\pm", r"\mid", r"\equiv", r"\gg"], strict=True)),
    **dict(zip("⪰≻⪯≺", [r"\succeq", r"\succ", r"\preceq", r"\prec"], strict=True)),
    **dict(zip("¬∀∃⟹⟺", [r"\neg", r"\forall", r"\exists", r"\implies", r"\iff"], strict=True)),
    **dict(zip("∑∏⊙∂∇", [r"\sum", r"\prod", r"\odot", r"\partial", r"\nabla"], strict=True)),
    **dict(zip("⋯𝟏𝔼", [r"\ldots", r"\mathbf{1}", r"\mathbb{E}"], strict=True)),
    **{letter: rf"\mathbb{{{plain}}}" for letter, plain in zip("ℝℂℤℚ", "RCZQ", strict=True)},
    **{
        raised: f"{{}}^{{{plain}}}"
        for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵖᵀᴴ", "0123456789-+npTH", strict=True)
    },
    **{
        lowered: f"{{}}_{{{plain}}}"
        for lowered, plain in zip("₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙₚ", "0123456789ijknp", strict=True)
    },
}
_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    **{character: f"\\ensuremath{{{command}}}" for character, command in _SYMBOLS.items()},
}
# Latin letters and common punctuation are all that LaTeX sets with no further package.
_SETTABLE = re.compile("[ -~À-ÏÑ-Ýß-ïñ-ýÿ§·–—‘’“”…]")


def escape(text: str) -> str:
    """`text` for LaTeX's text mode, in which it stays text. What LaTeX lacks is shown as U+XXXX."""
    return "".join(
        _ESCAPES.get(c) or (c if _SETTABLE.match(c) else f"[U+{ord(c):04X}]")
        for c in " ".join(text.split())
    )


class Latex:
    """A `layout.Notation`."""

    def name(self, text: str) -> str:
        if text in _SYMBOLS or (len(text) == 1 and text.isascii() and text.isalpha()):
            return _SYMBOLS.get(text, text)
        return rf"\textit{{{escape(text)}}}"

    def word(self, text: str) -> str:
        if text in _SYMBOLS:
            return _SYMBOLS[text]
        return rf"\{'mathrm' if len(text) == 1 else 'operatorname'}{{{text}}}"

    def words(self, text: str) -> str:
        spaced = " ".join(map(escape, text.split(" ")))
        return rf"\text{{{spaced}}}"

    def digits(self, text: str) -> str:
        return text

    def sign(self, symbol: str) -> str:
        return _SYMBOLS.get(symbol, symbol)

    def bracket(self, symbol: str) -> str:
        return rf"\big{'l' if symbol == '(' else 'r'}{symbol}"

    def row(self, *parts: str) -> str:
        return " ".join(parts)

    def fenced(self, left: str, inner: str, right: str) -> str:
        return rf"\left{self.sign(left)} {inner} \right{self.sign(right)}"

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def above(self, base: str, script: str) -> str:
        return f"{base}^{{{script}}}"

    def below(self, base: str, script: str) -> str:
        return f"{base}_{{{script}}}"

    def limits(self, symbol: str, lower: str, upper: str) -> str:
        return f"{self.sign(symbol)}_{{{lower}}}^{{{upper}}}"

    def root(self, inner: str) -> str:
        return rf"\sqrt{{{inner}}}"

    def bar(self, inner: str) -> str:
        return rf"\overline{{{inner}}}"

    def matrix(self, rows: Sequence[Sequence[str]]) -> str:
        body = r" \\ ".join(" & ".join(row) for row in rows)
        width = max(map(len, rows))
        if width <= 10:  # amsmath's matrices take no more columns
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
        return rf"\left[ \begin{{array}}{{{'c' * width}}} {body} \end{{array}} \right]"


def to_latex(node: Expr, names: Mapping[Expr, str] | None = None) -> str:
    """`node` for LaTeX's math mode. A subexpression found in `names` is shown by its name."""
    return Typesetter(Latex(), names).expr(node)
