"""One entry given as text, in a table's cell, a JSON string or a definition."""

import re
from collections.abc import Iterable, Mapping

from exactframes.errors import InputError
from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.code.parser import CodeParser
from exactframes.readers.code.tokens import tokenize
from exactframes.readers.found import Skipped, quoted
from exactframes.readers.latex.parser import latex_entry
from exactframes.readers.names import plain_name, tidy
from exactframes.readers.symbols import Options, constants
from exactframes.readers.values import NUMBER, SIGNED_NUMBER, Reading, scalar

_PAIR = re.compile(rf"\(([-+]?(?>{NUMBER})), ?([-+]?(?>{NUMBER}))\)")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}(?:[ T][\d:]+)?"
    r"|(?i:(?:\d+[-. ]+)?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:[- ]\d+)?)"
)
_STAR = re.compile(r"(?<=[\w)}])\*(?:[/)]|$)")


def has_stars(texts: Iterable[str]) -> bool:
    """Whether some entry has a `*` that can only be a conjugate."""
    return any("*" in text and _STAR.search(text) for text in texts)


def entry(text: str, reading: Reading) -> Expr:
    text = text.strip()
    if SIGNED_NUMBER.fullmatch(text):
        return reading.number(text)
    if text in ("+", "-", ".", "·"):
        return scalars.lone_mark(text, reading.note)
    if not text:
        raise InputError("the cell is empty")
    if pair := _PAIR.fullmatch(text):
        reading.note("a pair (a,b) is read as the complex number a + b*i")
        return scalars.complex_number(reading.number(pair[1]), reading.number(pair[2]))
    if _DATE.fullmatch(text):
        raise InputError(f"{quoted(text)} looks like a date; a spreadsheet may have changed it")
    if re.fullmatch(r"\([0-9.]+\)", text):
        raise InputError(f"{quoted(text)} may be an accountant's negative number; write its sign")
    if re.fullmatch(r"(?i)n/a|n\.a\.|#[a-z/0-9]+[!?]?", text):
        raise InputError(f"{quoted(text)} is not a number")
    if text in ("*", "?"):
        raise Skipped(f"it has {quoted(text)} in place of an entry")
    if "\\" in text or text[0] == "$" or "_{" in text:
        return latex_entry(text.replace("$", ""), reading)
    text = re.sub(r"(?i)\bpi\(\)", "pi", text.removeprefix("="))
    return scalar(CodeParser(list(tokenize(text, "table")), reading).whole())


def parse_options(lets: Mapping[str, str] | None, symbols: str | None) -> Options:
    if not isinstance(symbols, str | None) or symbols not in (None, "real", "complex"):
        raise InputError(f"symbols are `real` or `complex`, not {quoted(str(symbols))}")
    if not isinstance(lets, Mapping | None):
        raise InputError(f"lets map names to texts, and cannot be a {type(lets).__name__}")
    texts = {}
    for name, text in (lets or {}).items():
        if not (isinstance(name, str) and isinstance(text, str)):
            raise InputError(f"lets map names to texts, so {quoted(str(name))} cannot be defined")
        if not re.fullmatch(r"\\?[^\W\d][\w{}\[\](),\\']*", tidy(name).strip()):
            raise InputError(f"cannot define {quoted(name)}: it is not a name")
        texts[plain_name(tidy(name))] = tidy(text)
    values = {}
    for name, text in texts.items():
        reading = Reading("table")
        try:
            value = grids.single(entry(text, reading))
            values[name] = constants(value, reading, {}).entries[0], reading
        except InputError as error:
            kind = InputError if isinstance(error, Skipped) else type(error)
            raise kind(f"the definition of {name}: {error.message}") from None
    return Options(values, symbols)
