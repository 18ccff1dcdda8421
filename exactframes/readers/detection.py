"""Which format a text is in, and for code, which language."""

import re

from exactframes.readers import markdown
from exactframes.readers.code import printouts
from exactframes.readers.latex.environments import MARK
from exactframes.readers.tables import drawings

LANGUAGES = ("matlab", "mathematica", "python", "sympy", "gap", "sage", "maple", "julia", "r")

# File extensions and the names on Markdown's fences.
HINTS = {name: name for name in LANGUAGES} | {
    **dict.fromkeys(("m", "octave"), "matlab"),
    **dict.fromkeys(("wl", "wls", "nb", "mma", "wolfram"), "mathematica"),
    **dict.fromkeys(("py", "python3", "pycon", "ipython"), "python"),
    **dict.fromkeys(("g", "gi"), "gap"),
    **dict.fromkeys(("md", "markdown", "rmd", "qmd", "mdx"), "markdown"),
    "jl": "julia",
    "mpl": "maple",
    "tex": "latex",
}

# What only one language writes. The first that is found decides.
_MARKS = {
    "mathematica": r"\b(?:Sqrt|Conjugate|Cos|Sin|Exp|Subscript|MatrixForm|Transpose)[\[@]|\\\[[A-Z]"
    r"|// ?MatrixForm|\bIn\[\d+\]:=",
    "sage": r"^sage:|\b[mM]atrix\(\s*(?:QQ|ZZ|SR|RR|CC|RDF|CDF|QQbar|AA)\b|\.<\w+(?:, ?\w+)*> *=",
    "sympy": r"\bsympy\b|\b(?:sp|sy|sym)\.Matrix\(",
    "python": r"\b(?:np|numpy|torch|jnp)\.\w|^(?:import|from \w+ import|def) |^>>> |\barray\(\[",
    "maple": r":= *(?:Matrix\(|<)|^[ \t]*+with\(LinearAlgebra|^[ \t]*+<\s*<",
    "gap": r";;|^gap>|\bER?\(\d+\)|:= *\[",
    "r": r"<- *\w|\b(?:matrix|rbind|cbind)\(\s*c\(",
    "julia": r"[0-9]im\b|\bim\b(?!\()|^using \w|^julia>",
    "matlab": r"^[ \t]*+(?:%|syms |>> |function )|;[ \t]*%|\.\.\.[ \t]*$|\.['*^/](?!\s)|\b1i\b",
}
_LITERAL = re.compile(
    r"(?<![\w)\]])\[|\{\s*\{|\b(?:matrix|rbind|cbind|Matrix)\(|[:=]\s*<|^[ \t]*+<\s*<|(?:F64|Int)\["
    r"|\(\s*\([^()]*,[^()]*\)\s*,|[(:=]\s*[\[{]",
    re.MULTILINE,
)
_R_LABELS = re.compile(r"^[ \t]*+\[\d*,\d*\]\s", re.MULTILINE)


def _sample(text: str) -> str:
    """The two ends of a text: the middle of a long one is more of its entries."""
    return text if len(text) < 40_000 else text[:20_000] + text[-20_000:]


def language(text: str, hint: str | None) -> str:
    """A language's name, or `code` for brackets that several of them share."""
    text = _sample(text)
    marked = [name for name, mark in _MARKS.items() if re.search(mark, text, re.MULTILINE)]
    braces = re.search(r"\{\s*\{", text) and not re.search(r"\w\(|\]\s*=", text)
    if hint == "matlab" and ("mathematica" in marked or (braces and "[" not in text)):
        return "mathematica"  # both languages use .m
    plain_matrix = re.search(r"(?<![\w.])(?:Immutable)?Matrix\(", text)
    numpy_array = re.search(r"\b(np|numpy)\.array", text)
    if hint in (None, "python") and "sage" not in marked and numpy_array:
        return "python"  # even beside SymPy's matrices, `*` may then go entry by entry
    if hint == "python" and {"sympy", "sage"} & set(marked):
        return "sage" if "sage" in marked else "sympy"
    if hint in LANGUAGES:
        return "sympy" if hint == "python" and plain_matrix else str(hint)
    if marked:
        return "sympy" if marked[0] == "python" and plain_matrix else marked[0]
    if braces:
        return "mathematica"
    if plain_matrix:
        return "sympy"
    return "matlab" if re.search(r"\[[^][;]*+;", text) else "code"


def formats(text: str, hint: str | None) -> list[str]:
    """The formats to try, in order, until one finds a matrix."""
    sample = _sample(text)
    if re.match(r"(?i)\s*%%?MatrixMarket", sample):
        return ["mtx"]
    tried = ["json"] if re.match(r"\s*[\[{]", sample) else []
    tex = ("\\" in text and bool(MARK.search(text))) or ("&" in sample and "\\\\" in sample)
    tex = tex or "\\newcommand" in sample or "\\def\\" in sample
    code = language(text, hint) if _LITERAL.search(sample) else None
    if hint == "markdown" or (hint not in (*LANGUAGES, "latex") and markdown.is_markdown(sample)):
        return [*tried, "markdown"] + ([code or "table"] if hint == "markdown" and not tex else [])
    if tex:
        return [*tried, code, "latex"] if code and hint in LANGUAGES else [*tried, "latex"]
    if (
        code is None
        or _R_LABELS.search(sample)
        or printouts.is_printout(text)
        or printouts.sign_rows(sample)
        or (hint not in LANGUAGES and not is_program(sample) and drawings.has_heading(sample))
    ):
        return [*tried, "table"]
    return [*tried, code, "table"]


def is_program(text: str) -> bool:
    return bool(re.search(r"(?m)^[ \t]*+(?:import|from|def|function|for|end)\b", _sample(text)))
