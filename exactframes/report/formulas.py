"""An author's LaTeX as MathML Core. Only known elements and attributes reach the page."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from exactframes.plain import printable

_LONGEST = 6000  # characters of a formula that is typeset
_ELEMENTS = re.compile(
    "m(i|n|o|text|space|row|frac|sqrt|root|style|phantom|sub|sup|subsup|under|over|underover"
    "|table|tr|td)"
)
_ATTRIBUTES = {
    **dict.fromkeys(("stretchy", "accent", "displaystyle", "movablelimits"), "true|false"),
    **dict.fromkeys(("width", "lspace", "rspace", "minsize", "maxsize"), r"\d(\.\d+)?em"),
    "form": "prefix|infix|postfix",
    "linethickness": "0",
}
_UNSEEN = re.compile(
    r"\\(?:label|tag\*?|index|citep?|marginnote)\{[^{}]*\}|\\(?:nonumber|notag|displaystyle|qedhere|nolimits)(?![A-Za-z])"
)
_SPELLINGS = {
    "bm": r"\boldsymbol",
    "symbf": r"\boldsymbol",
    "pmb": r"\boldsymbol",
    "mathbbm": r"\mathbb",
    "cal": r"\mathcal",
    "hdots": r"\cdots",
    "vcentcolon": ":",
    "coloneqq": ":=",
    "nicefrac": r"\frac",
    **{name: rf"\operatorname{{{name}}}" for name in ("tr", "Tr", "rank", "arg")},
}
_FENCED = re.compile(r"\\(norm|abs)\*?\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}")
_SIGNS = re.compile("[∈-∍∘∝∣∥∼-⊣⋅⟂⩽-⪰]")
_WORD = re.compile(r"[A-Za-z][a-z][a-z'-]*|a")
_STYLES = {"bold": "BOLD", "bold-italic": "BOLD ITALIC", "sans-serif": "SANS-SERIF"}
_STYLES |= {"script": "SCRIPT", "double-struck": "DOUBLE-STRUCK", "fraktur": "FRAKTUR"}


@lru_cache(maxsize=4096)
def typeset(latex: str) -> str:
    """The content of a `<math>` element, or "" if the formula cannot be set."""
    if len(latex) > _LONGEST:
        return ""
    latex = re.sub(r"\\([A-Za-z]+)", lambda m: _SPELLINGS.get(m[1], m[0]), _UNSEEN.sub("", latex))
    latex = re.sub(r"\\(begin|end)\{(?:aligned|split|gathered)\}", r"\\\1{align*}", latex)
    latex = re.sub(r"\\mathrm\s*\{([A-Za-z]+)\}", r"{\\text{\1}}", latex)
    latex = re.sub(r"\\(?:text|mbox)\{([^{}]*\$[^{}]*)\}", _with_inner_maths, latex)
    latex = re.sub(r":\s*=", "≔", latex)
    for _ in range(3):
        latex = _FENCED.sub(_with_bars, latex)
    try:
        return "".join(map(_element, convert_to_element(latex, display="block")))
    except Exception:  # the converter has no one error for LaTeX that it cannot follow
        return ""


def runs_of(sentence: str) -> list[tuple[bool, str]]:
    """A message cut into its LaTeX and its words, each with whether it is LaTeX."""
    runs: list[tuple[bool, str]] = []
    depth = 0
    for piece, gap in re.findall(r"(\S*?)((?:(?<!\\)[,.;:])?(?: +|$))", sentence):
        is_inside = depth > 0
        is_latex = bool(is_inside or (piece and not _WORD.fullmatch(piece)))
        depth = max(depth + piece.count("{") - piece.count("}"), 0)
        if is_latex and runs[-2:-1] and runs[-2][0] and (is_inside or not runs[-1][1].strip()):
            between = runs.pop()[1]
            piece = runs.pop()[1] + between + piece
        runs += [(is_latex, piece), (False, gap)]
    return runs


def _with_inner_maths(match: re.Match[str]) -> str:
    pieces = enumerate(match[1].split("$"))
    return "".join(x if place % 2 or not x else rf"\text{{{x}}}" for place, x in pieces)


def _with_bars(match: re.Match[str]) -> str:
    bar = r"\|" if match[1] == "norm" else "|"
    return rf"\left{bar} {match[2]} \right{bar}"


def _styled(letter: str, variant: str) -> str:
    """MathML Core has no `mathvariant`, and Unicode has the letters."""
    name = unicodedata.name(letter, "")
    name = re.sub("^(LATIN|GREEK) | LETTER", "", name).replace("LAMBDA", "LAMDA")
    for prefix in ("MATHEMATICAL ", ""):
        try:
            return unicodedata.lookup(f"{prefix}{_STYLES[variant]} {name}")
        except KeyError:
            continue
    return letter


def _attributes(node: Element, text: str) -> Iterator[str]:
    given = dict(node.attrib)
    if node.tag == "mo" and text.isalpha() and len(text) > 1:
        given |= {"lspace": "0.17em", "rspace": "0.1em"}
    elif node.tag == "mo" and text in ("⊤", "⊺", "‖", "|"):
        given = {"stretchy": "false", **given, "lspace": "0em", "rspace": "0em"}
    for name, value in given.items():
        if re.fullmatch(_ATTRIBUTES.get(name, "(?!)"), value):
            yield f' {name}="{value}"'
    if given.get("mathvariant") == "normal":
        yield ' mathvariant="normal"'
    if given.get("columnalign") in ("left", "right"):
        yield f' class="{given["columnalign"]}"'


def _element(node: Element) -> str:
    tag = node.tag if _ELEMENTS.fullmatch(node.tag) else "mrow"
    # The converter leaves its own symbols as character references.
    text = re.sub(r"&#x([01]?[0-9A-F]{4});", lambda m: chr(int(m[1], 16)), node.text or "")
    if (variant := node.get("mathvariant", "")) in _STYLES:
        text = "".join(_styled(letter, variant) for letter in text)
    if tag == "mi" and len(text) == 1 and _SIGNS.match(text):
        tag = "mo"
    inner = escape(printable(text)) + "".join(map(_element, node))
    return f"<{tag}{''.join(_attributes(node, text))}>{inner}</{tag}>"
