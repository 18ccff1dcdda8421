"""Tokens of LaTeX mathematics, without what only sets space, size or colour."""

import re

from exactframes.readers.names import GREEK, GREEK_NAMES
from exactframes.readers.parsing import Token
from exactframes.readers.scalars import FUNCTIONS

_GROUP = r"\s*\{(?:[^{}]|\{[^{}]{0,200}+\}){0,200}+\}"
_LENGTH = r"\s*-?[0-9.]+\s*(?:pt|em|ex|mm|cm|in|mu)"
_DECORATION = re.compile(
    rf"""\\\\
    |\\(?:[hv]?phantom|[hv]space\*?|label|noalign|cline|cdashline|cmidrule(?:\(\w*\))?|hhline
        |mspace|tag\*?|(?:text|cell|row)?color(?:box)?(?:\[\w*\])?|scalebox|raisebox){_GROUP}
    |\\(?:rule(?:\[[^\]]{{0,20}}\])?|setlength|resizebox){_GROUP}{_GROUP}
    |\\[hv]?phantom\s*[-+0-9]
    |\\(?:m?kern|[hm]skip|arraycolsep\s*=?){_LENGTH}
    |\\(?:left|right)\s*\.
    |\\(?:left|right|middle|[bB]igg?[lrm]?|(?:display|text|script|scriptscript)style|h(?:dash)?line
        |(?:top|mid|bottom)rule|(?:math|big)?strut|hfill?|relax|nonumber|notag|(?:no)?limits|rm|it
        |tiny|small|(?:footnote|script|normal)size|[lL]arge|(?:neg)?(?:thin|med|thick)space|enspace
        |ensuremath|boxed|smash|protect|xspace|centering|(?:math)?[lrc]lap|math(?:op|ord|bin)
        |addlinespace|noindent|allowbreak)(?![A-Za-z])
    |\\[,;:!>\ \n/]|~""",
    re.VERBOSE,
)
_TEXT = "text|textrm|textit|textnormal|textup|mbox|hbox|mathrm|mathit|mathsf|mathtt|operatorname"
_BOXED_SIGN = re.compile(
    rf"(?:\\(?:{_TEXT}|mathbf|textbf|bm)\s*|(?<![_^A-Za-z]))\{{\s*\$?([-+])-?\$?\s*\}}"
)
_TOKEN = re.compile(
    rf"""(?P<space>\s+)
    |(?P<number>[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]++(?![A-Za-z\\]))?|\.[0-9]+)
    |(?P<dots>\.\s?\.\s?\.|[…⋯⋮⋱]|\\[A-Za-z]*dots[A-Za-z]*)
    |\\(?:{_TEXT})\*?\s*\{{(?P<text>[^{{}}\\$]*+)\}}
    |(?P<heading>\\(?:textbf|emph|(?:sub)*section|paragraph|caption)\*?\{{[A-Za-z]{{2}}[^{{}}]*+\}})
    |(?P<unmarked>cos|sin|tan|exp|sqrt|pi(?![A-Za-z]))
    |(?P<boundary>\\(?:begin|end)\s*\{{[^{{}}]*\}})
    |(?P<command>\\[A-Za-z]+|\\.|:=)
    |(?P<name>[A-Za-z{"".join(GREEK)}])
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_SPELLINGS = {
    "*": r"* \cdot \times \ast \star · × ⋆",
    "/": r"/ \div \slash",
    "-": r"- \minus \textminus \shortminus \um",
    "(": r"( [ \{ \lbrack \lbrace \lparen \lgroup",
    ")": r") ] \} \rbrack \rbrace \rparen \rgroup",
    "|": r"| \vert \lvert \rvert \mid \vline \vrule \| \Vert \lVert \rVert",
    "†": r"† \dagger \dag",
    "'": r"' \prime",
    "°": r"° \circ \degree",
    "frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
    "sqrt": r"\sqrt \surd √",
    "over": r"\over",
    "angle": r"\angle \phase ∠",
    "bar": r"\bar \overline \widebar \overbar \conj \conjugate",
    "barred": "\u0304 \u0305",
    "accent": r"\hat \widehat \tilde \widetilde \dot \ddot \check \breve",
    "bold": r"\mathbf \bm \boldsymbol \pmb \textbf \bf \vec \mathbb \mathcal \mathds \Bbb "
    r"\mathscr \cal \mathfrak \mathbbm \boldmath",
    "font": "\\" + _TEXT.replace("|", " \\"),
    "=": r"= := \coloneqq \triangleq \equiv \doteq \defeq ≔",
    "relation": r"< > : \approx \sim \simeq \cong \propto \neq \ne \le \leq \ge \geq \in \to "
    r"\mapsto \rightarrow \longrightarrow \Rightarrow \Longrightarrow \leftrightarrow \implies "
    r"\longmapsto \iff \leftarrow \Leftrightarrow \colon \not ≈ → ↦",
    "boundary": r"$ \[ \] \( \) ; \item \par \newline \cr",
    "gap": r"\quad \qquad",
}
_KINDS = {text: kind for kind, texts in _SPELLINGS.items() for text in texts.split()}
_LETTERS = {"imath": "i", "jmath": "j", "ii": "i", "iu": "i", "ee": "e", "top": "T"}
_LETTERS |= {"intercal": "T"} | {name: name for name in GREEK_NAMES}


def undecorated(text: str) -> str:
    """The text without spacing, sizes, rules and colours. Its lines stay."""
    if "\\" not in text and "~" not in text:
        return text
    return _DECORATION.sub(
        lambda m: m[0] if m[0] == "\\\\" else " " + "\n" * m[0].count("\n"), text
    )


def _word(word: str) -> tuple[str, str] | None:
    if word.lower() in FUNCTIONS and word != "sqrt":
        return "function", word.lower()
    name = _LETTERS.get(word) or _LETTERS.get(word.removeprefix("up"))
    return ("name", name) if name else None


def tokenize(text: str) -> list[Token]:
    text = _BOXED_SIGN.sub(r"\1", undecorated(text)).replace("{,}", ".")
    tokens, spaced = [], False
    for match in _TOKEN.finditer(text):
        kind, word = match.lastgroup or "", match[0]
        if kind == "text":
            word = match["text"].strip()
            if len(word) == 1 or re.fullmatch("[-+0-9.]*", word):
                tokens += tokenize(word)
                continue
            kind, word = _word(word) or ("text", word)
        elif kind == "heading":
            kind = "boundary"
        elif kind == "unmarked":  # the backslash is often left out
            kind, word = _word(word) or ("sqrt", "\\sqrt")
        elif kind == "name":
            word = GREEK.get(word, word)
        elif kind in ("command", "other"):
            named = _word(word[1:]) if word[0] == "\\" and word not in _KINDS else None
            plain = word if word in "+{}^_&,." or word == "\\\\" else "junk"
            kind, word = named or (_KINDS.get(word, plain), word)
        if kind != "space":
            tokens.append(Token(kind, word, spaced))
        spaced = kind == "space"
    return tokens
