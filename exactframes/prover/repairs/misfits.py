"""From a text that was refused for its shapes, the one claim to repair."""

import re

from exactframes.errors import InputError, LimitError
from exactframes.language.parser.reader import HEAD
from exactframes.prover.repairs.draft import Draft, source_of


def misfit(text: str, error: InputError) -> str | None:
    """The first claim that does not fit, and all above it that is no claim."""
    if isinstance(error, LimitError) or error.line is None:
        return None
    source, kept = source_of(text), list[str]()
    above = source.text.split("\n")[: error.line - 1]
    offset = sum(len(line) + 1 for line in above) + (error.column or 1) - 1
    try:
        for start, end in source.statements():
            head, statement = HEAD.match(source.text, start), text[start:end]
            if head is not None and head[0] != "claim":
                kept.append(statement)
            elif end >= offset:
                whole = "\n".join([*kept, statement]) + "\n"
                return None if Draft(whole).fits else re.sub(r"\r\n?", "\n", whole)
    except (InputError, RecursionError):
        pass
    return None
