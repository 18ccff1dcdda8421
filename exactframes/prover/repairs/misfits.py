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
    try:
        for start, end in source.statements():
            head, statement = HEAD.match(source.text, start), text[start:end]
            if head is not None and head[0] != "claim":
                kept.append(statement)
            elif source.place(end) >= (error.line, error.column or 0):
                whole = "\n".join([*kept, statement]) + "\n"
                return None if Draft(whole).fits else re.sub(r"\r\n?", "\n", whole)
    except (InputError, RecursionError):
        pass
    return None
