"""A document's habits, where the same marks mean different things to different authors."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.marks import Mark


@dataclass(frozen=True)
class Style:
    """`transposes` and `adjoints` are the superscripts that mean so, and `pinvs` likewise.

    `functions` are letters that take arguments. `vectors` are letters whose superscripts count
    iterations, and are no powers. With `differentials`, dx is one name. With `has_mean`, a plain E
    is an expectation, and with `has_hadamard`, ∘ is the entrywise product.
    """

    transposes: frozenset[str] = frozenset(["T", "\\top", "'"])
    adjoints: frozenset[str] = frozenset(["H", "\\dagger"])
    pinvs: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    vectors: frozenset[str] = frozenset()
    differentials: bool = False
    has_mean: bool = False
    has_hadamard: bool = False


def _sketch(marks: Sequence[Mark]) -> str:
    """One character for each mark, without braces, so that habits can be found by pattern."""
    signs = {"\\top": "T", "\\prime": "'", "\\star": "*", "\\dagger": "†", "\\|": "‖"}
    texts = (signs.get(x.text, x.text) for x in marks if x.text not in ("{", "}"))
    letters = (words.letter_of(x) if words.is_letter(x) else x for x in texts)
    return "".join(x if len(x) == 1 else "§" for x in letters).replace("^'", "'")


def style_of(formulas: Iterable[Sequence[Mark]], prose: str) -> Style:
    formulas = list(formulas)
    sketch = "\n".join(_sketch(marks) for marks in formulas)
    is_statistics = re.search(r"(?i)expect|random|variance|biased", prose) or any(
        words.FUNCTIONS.get(x.text[1:]) in ("Var", "Cov") for marks in formulas for x in marks
    )

    def count(pattern: str) -> int:
        return len(re.findall(pattern, sketch))

    def is_used(sign: str) -> int:
        """As in X'X or (AB)', which no mere ornament would be."""
        return count(rf"(\w)(?:_\w)?{sign}(?:_\w)?\1|[A-Z]\w?\){sign}|(\w){sign}[A-ZΣΩ]\2")

    transposes, adjoints, pinvs = {"T", "\\top"}, {"H"}, set()
    usual = count(r"\^T")
    if is_used("'") > usual / 4 or (not usual and re.search(r"(?i)transpos|matri", prose)):
        transposes.add("'")
    if is_used(r"\^t") > usual:
        transposes.add("t")
    is_complex = re.search(r"(?i)unitary|hermitian|adjoint|conjugate transpose", prose)
    if count(r"([A-Z])\^\*\1|([A-Z])\2\^\*|[A-Z]\w\)\^\*") > (0 if is_complex else 1 + usual / 8):
        adjoints |= {"*", "\\star"}
    if re.search(r"(?i)pseudo-? ?inverse|Moore|generali[sz]ed inverse", prose):
        pinvs = {"+", "\\dagger"}
    else:
        adjoints.add("\\dagger")
    vectors = re.findall(r"([a-zα-ω])\^(?:[kt]\+1|[a-z]\)?\^T)|‖([a-zα-ω])\^[a-z]", sketch)
    return Style(
        frozenset(transposes),
        frozenset(adjoints),
        frozenset(pinvs),
        vectors=frozenset(a or b for a, b in vectors),
        differentials=count(r"(?m)^d[A-Za-z]$|^d\(") > 0 and "differential" in prose.lower(),
        has_mean=bool(count(r"E(_\w)?[(\[]") and is_statistics),
        has_hadamard=bool(re.search(r"(?i)hadamard|(element|entry)-?wise", prose)),
    )
