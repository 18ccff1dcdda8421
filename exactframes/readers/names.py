"""Spellings of characters and of symbols."""

import re
import unicodedata

from exactframes.language.operators import RESERVED

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK = {chr(0x3B1 + place): name for place, name in enumerate(_LOWER.split())}
GREEK |= {char.upper(): name.title() for char, name in GREEK.items() if name != "varsigma"}
GREEK |= {"ϕ": "phi", "ϑ": "vartheta", "ϵ": "epsilon", "ϱ": "varrho", "ℓ": "ell"}
GREEK_NAMES = frozenset(GREEK.values()) | {"varphi", "varepsilon", "varpi", "varkappa"}

_ANGLE = "alpha|beta|gamma|(?:var)?(?:theta|phi)|psi"
_SHORTHAND = re.compile(
    rf"""(?:\\(?:text|mathrm|operatorname)\{{([cs])\}}|(?<![A-Za-z\\_])([cs]))
    (?:\\,|\ (?=\\))?
    ((?:\\(?:{_ANGLE})(?![A-Za-z])|[αβγθϑφϕψ])(?:_?[0-9]|_\{{[0-9]\}})?)(?![_0-9])""",
    re.VERBOSE,
)

_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff\u00ad\u200e\u200f\ufe0f", ""),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("⁄∕÷", "/"),
    **dict.fromkeys("\u0085\u2028\u2029\f\v", "\n"),
    "∗": "*",
    "⋅": "·",
    "∙": "·",
    "\u2062": "·",
    "µ": "μ",
    "ⅈ": "i",
    "ⅉ": "j",
    "ⅇ": "e",
    "ℯ": "e",
    "│": "|",
    "ȳ": "y\u0304",
    "ā": "a\u0304",
    "ē": "e\u0304",
    "ū": "u\u0304",
}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")


def _plain(char: str) -> str:
    if char in _LOOKALIKES:
        return _LOOKALIKES[char]
    if unicodedata.category(char) == "Zs":
        return " "
    name = unicodedata.name(char, "")
    if name.startswith("VULGAR FRACTION"):
        return "(" + unicodedata.normalize("NFKC", char).replace("⁄", "/") + ")"
    same = name.startswith(("FULLWIDTH", "MATHEMATICAL ITALIC"))
    return unicodedata.normalize("NFKC", char) if same else char


def tidy(text: str) -> str:
    """Typographic minus signs, spaces, quotes and scripts in their plain form."""
    if text.isascii():
        return text
    # Text copied from a PDF file has x∗2 for the conjugate of x2.
    indexed = set(re.findall(r"([A-Za-z])[0-9]", text)) if "∗" in text else set()
    text = re.sub(
        "([A-Za-z])∗([0-9]+)", lambda m: f"{m[1]}{m[2]}*" if m[1] in indexed else m[0], text
    )
    # 1½ is a sum, which the brackets below would turn into a product.
    text = re.sub(r"(?<![\d.])(\d{1,20})([¼-¾⅐-⅞])", r"(\1+\2)", text)
    text = text.translate({ord(char): _plain(char) for char in set(text) if not char.isascii()})
    text = re.sub("[₀-₉]+", lambda run: "_" + run[0].translate(_SUBSCRIPTS) + "\0", text)
    text = re.sub("\0(?=[^\\W_])", "·", text).replace("\0", "")
    return re.sub("[⁰¹²³⁴-⁹⁺⁻]+", lambda run: "^{" + run[0].translate(_SUPERSCRIPTS) + "}", text)


def subscripted_angles(texts: list[str]) -> list[str]:
    """`cθ` and `s\\theta` as `c_θ` and `s_\\theta`, if c and s are only ever used so, in pairs."""
    whole = " ".join(texts)
    marks = {(match[1] or match[2], match[3]) for match in _SHORTHAND.finditer(whole)}
    paired = marks and all({("c", angle), ("s", angle)} <= marks for _, angle in marks)
    if not paired or re.search(r"(?<![A-Za-z\\])[cs](?![A-Za-z_0-9])", _SHORTHAND.sub(" ", whole)):
        return texts

    def subscripted(match: re.Match[str]) -> str:
        letter, angle = match[1] or match[2], match[3]
        if angle[0] == "\\":
            return f" {letter}_{{{angle}}}"
        followed = re.match(r"\w", match.string[match.end() :])
        return f"{letter}_{plain_name(angle)}{'*' if followed else ''}"

    return [_SHORTHAND.sub(subscripted, text) for text in texts]


def plain_name(spelling: str) -> str:
    """`s_1`, `s[1]` and `s(1)` give `s1`; `θ` gives `theta`. The result may be reserved."""
    name = "".join(GREEK.get(char, char) for char in spelling)
    name = name.replace("'", "_prime").replace("+", "p").replace("-", "m")
    name = re.sub("[^A-Za-z0-9]+", "_", name).strip("_")
    name = re.sub("(?<=[A-Za-z])_(?=[0-9])", "", name)
    return name if name[:1].isalpha() else "x" + name


def distinct_names(spellings: list[str]) -> dict[str, str]:
    """A name in the claims language for each spelling, no two alike."""
    names: dict[str, str] = {}
    taken = set(RESERVED)
    clashes: dict[str, int] = {}
    for spelling in sorted(spellings, key=lambda text: (plain_name(text) != text, text)):
        stem = name = plain_name(spelling)
        while name in taken:
            clashes[stem] = clashes.get(stem, 0) + 1
            name = f"{stem}_{clashes[stem] if clashes[stem] > 1 else ''}"
        taken.add(name)
        names[spelling] = name
    return names
