"""Claims text to shape-checked claims."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.claims import Claim, Relation, claim_text
from exactframes.language.parser.reader import HEAD, Reader
from exactframes.language.parser.syntax import Source
from exactframes.language.parser.terms import Undeclared
from exactframes.language.parser.undeclared import with_chosen_shapes
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr


def parse_claims(text: str, choosing: bool = True) -> list[Claim]:
    """The claims in a text, each under the declarations and assumptions above it.

    With `choosing`, each claim of a text that declares nothing gets declarations of its own.
    """
    limits.FILE_SIZE.check(len(text), "the text")
    source = Source.of(text)
    spans = list(source.statements())
    try:
        claims = Reader(source).read(spans)
    except Undeclared as error:
        heads = {head[0] for start, _ in spans if (head := HEAD.match(source.text, start))}
        if not choosing or heads - {"assume", "let", "claim"}:
            raise InputError(*error.args) from None
        claims = with_chosen_shapes(source, spans)
    if not claims:
        raise InputError("there is no claim; write one as `claim NAME: LEFT = RIGHT`")
    return claims


def parse_expression(text: str, names: Iterable[Expr] | Mapping[str, Expr] = ()) -> Expr:
    """`names` are the declared symbols, or what each declared name stands for."""
    reader = _under(text, names)
    return reader.term(reader.source.parse("expression", 0, len(reader.source.text)))


def parse_statement(
    text: str, names: Mapping[str, Expr], sizes: Mapping[str, Size] | None = None
) -> Expr:
    """`sizes` gives what some names stand for where a size is wanted."""
    reader = _under(text, names)
    reader.aliases.update(sizes or {})
    return reader.formula(reader.source.parse("statement", 0, len(reader.source.text), names))


def _under(text: str, names: Iterable[Expr] | Mapping[str, Expr]) -> Reader:
    reader = Reader(Source.of(text))
    reader.names = dict(names) if isinstance(names, Mapping) else {x.name: x for x in names}
    list(reader.source.statements())  # checks the brackets
    return reader


def make_claim(
    name: str,
    goal: Relation,
    assumptions: Sequence[Relation] = (),
    lets: Sequence[tuple[str, Expr]] = (),
    integers: Collection[str] = (),
    also: Sequence[Expr] = (),
) -> Claim:
    """A claim from trees. It is read back from its own text, so the two cannot differ."""
    label = re.sub(r"[^\w.-]+", "_", name)
    return parse_claims(claim_text(label, goal, assumptions, lets, integers, also))[0]
