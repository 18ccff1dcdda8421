"""What the words before a formula say of it: that it is derived, or laid down, or denied."""

import re
from typing import Literal

Cue = Literal["derived", "defined", "assumed", "denied", ""]

_CUES: dict[Cue, str] = {
    "derived": r"then|hence|thus|therefore|so(?! that)|(?<=, )so that|(?<=^ )so that|^so that|"
    r"whence|consequently|gives?|giving|yield\w*|"
    r"gets?|obtain\w*|have|has|finds?|follows|becomes?|impl(y|ies)|leads? to|shows?|see|"
    r"(re)?written|rewrit\w+|simplif\w+|reduces?|expand\w*|substitut\w+|equivalent\w*|"
    r"rearrang\w+|conclude|deduce|identity|arrive|note|notice|observe|equals|formula|lemma|"
    r"results? in|means",
    "defined": r"defin\w+|let|letting|denot\w+|set|put|introduc\w+|where|with(?=\W*$)|choos\w+|"
    r"take|call|called|replace|overwrit\w+|iterate|initiali[sz]\w+|"
    r"(updat|iterat)\w+(?= (by|as|via|with|according|to|rule|step)|\W*$)",
    "assumed": r"suppose|assum\w+|if|iff|whenever|when|such that|so that|satisfying|solves?|"
    r"(that|which|to) (satisf|obey)\w*|"
    r"solutions? (of|to)|subject to|s\.t\.|consider|model\w*|conditions?|constraints?|requir\w+|"
    r"provided|unless|want|need|seek|impos\w+|must|for which|problem|whether|"
    r"equations?(?=\W*$)|system(?=\W*$)",
}
_ANY = re.compile("(?i)" + "|".join(rf"(?P<{cue}>\b(?:{x})\b)" for cue, x in _CUES.items()))
_WHOLE_CLAUSE = re.compile(
    r"(?i)(if|when|where|whenever|provided|assuming|take|letting)\b.*⟧[^⟦]*,\s*"
)
_DENIED = re.compile(
    r"(?i)\b(not (always |generally |necessarily |in general )?(true|hold|the case|valid|correct|"
    r"follow|have|mean|imply|write)|n't (hold|true|have|follow)|false|wrong\w*|incorrect\w*|"
    r"mistake\w*|tempt\w+|erroneous\w*|fails?|cannot|naive\w*|should read|typo|contradiction|"
    r"might (think|expect|guess|hope)|no longer|never have|disprove|spot the)\b"
)
_TO_ZERO = re.compile(
    r"(?i)\b(set|equat)\w* .*\b(to (zero|0|⟦\d+⟧)|equal)|first.order (necessary )?condition"
)
_ROUGH = re.compile(
    r"(?i)\b(up to|proportional|ignor\w+|drop\w*|neglect\w*|omit\w*|discard\w*|absorb\w*|"
    r"approximat\w+|first.order|rescal\w+|abuse)\b"
)


def cue_of(before: str, after: str = "") -> Cue:
    """The last of the telling words decides."""
    sequel = after[:70] if after.lstrip(" ,.")[:1].islower() or after.startswith("This") else ""
    if _DENIED.search(before) or _DENIED.search(sequel):
        return "denied"
    if sets_to_zero(before):
        return "derived"
    found = list(_ANY.finditer(before))
    is_over = before.rstrip().endswith(".") and not re.search(
        r"(?i)follow|below|defin(e|ition)\b", before
    )
    if not found or is_over or _WHOLE_CLAUSE.fullmatch(before, found[-1].start()):
        return ""
    cue = next(cue for cue in _CUES if cue == found[-1].lastgroup)
    is_told = re.search(r"\w .* (is|are|equals|given by)\W*$", before[found[-1].end() :])
    return "" if cue == "assumed" and is_told else cue


def sets_to_zero(words: str) -> bool:
    """Whether the display that follows is where a derivative vanishes."""
    return _TO_ZERO.search(words) is not None


def is_rough(words: str) -> bool:
    """Whether the author says that something is left out."""
    return _ROUGH.search(words) is not None
