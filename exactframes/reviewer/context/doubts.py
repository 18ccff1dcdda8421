"""What a sentence only asks about, or takes back: none of it may prove a later link."""

import re

from exactframes.reviewer.context.facts import Known
from exactframes.reviewer.context.passages import SLOT, Sentence

_DOUBTED = re.compile(
    r"(?i)^\W*(is|are|does|do|can|must)\b(?=.*\?)|\bwhether\b|\beither(?= ⟦\d+⟧,? or\b)|"
    r"\b(want|wish|need|like|remains|suffices|enough|aim|goal is) to (show|prove|check|verify)\b|"
    r"\b(drop|relax|remov|without)\w* (the|our) (assumption|hypothesis|condition|requirement)\b|"
    r"\b(no longer|not|without) (assum|requir|suppos)\w+"
)
# What follows one of these is supposed, or said in earnest, again.
_RESUMES = re.compile(
    r"(?i)[;:]|\b(if|when|whenever|where|for|given|with|since|because|but|let|note|recall|we|"
    r"using|assum\w+|suppose)\b"
)


def withdraw(known: Known, sentence: Sentence) -> None:
    """Once the sentence has been read. The facts lapse, so they can still excuse a link."""
    text = sentence.text[:2000]
    for found in _DOUBTED.finditer(text):
        clause = _RESUMES.split(text[found.end() :])[0]
        spans = {x.span for k in SLOT.findall(clause) for x in sentence.formulas[int(k)]}
        known.drop(lambda x, spans=spans: x.span in spans)  # type: ignore[misc]
