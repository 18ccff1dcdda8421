"""A text that declares nothing: each claim is read under declarations chosen for it."""

import re
from collections.abc import Mapping, Sequence

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.operators import KEYWORDS
from exactframes.language.parser.fitting import Statement, choices
from exactframes.language.parser.reader import Reader, Span
from exactframes.language.parser.syntax import Raw, Source
from exactframes.language.parser.terms import NeedsDeclarations, Undeclared
from exactframes.language.sizes import Shape
from exactframes.language.tree import Expr


class _Sketch(Reader):
    """Reads a text as far as its names, and leaves the shapes open."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.statements: dict[Span, list[Statement]] = {}
        self.parts: list[Statement] = []
        self.declares_nothing = True

    def statement(self, start: int, end: int, last: bool) -> None:
        self.parts = self.statements[start, end] = []
        super().statement(start, end, last)

    def bound_shape(self, binder: Raw) -> Shape:
        return self.size(binder.args[0], declaring=True), self.size(binder.args[1], declaring=True)

    def lookup(self, name: str) -> Expr:
        try:
            return super().lookup(name)
        except Undeclared:
            if name in KEYWORDS:
                raise InputError(f"{name} is a keyword, not a name") from None
            return tree.symbol(name, "real")

    def shaped(self, root: Raw) -> list[Expr]:
        self.resolve(root, [], 1)
        self.parts.append((None, root))
        return [tree.number(0)] * max(len(root.args), 1)

    def atom(self, node: Raw) -> Expr:
        super().atom(node)
        return tree.compare("=", tree.number(0), tree.number(0))

    def declare(self, target: Raw, value: Expr) -> None:
        super().declare(target, tree.symbol(target.data, "real"))
        self.parts[-1] = target.data, self.parts[-1][1]


def with_chosen_shapes(source: Source, spans: Sequence[Span]) -> list[Claim]:
    sketch = _Sketch(source)
    sketch.read(spans)
    claims: list[Claim] = []
    above: dict[Span, list[Statement]] = {}
    for span, statement in sketch.statements.items():
        if re.compile(r"(let|assume)\b").match(source.text, span[0]):
            above[span] = statement
        else:
            claims.append(_first_that_fits(sketch, {**above, span: statement}, claims))
    return claims


def _first_that_fits(
    sketch: _Sketch, statements: Mapping[Span, list[Statement]], earlier: list[Claim]
) -> Claim:
    source, errors = sketch.source, list[InputError]()
    words = set(re.findall(r"\w+", " ".join(source.text[a:b] for a, b in statements)))
    sizes = [name for name, value in sketch.names.items() if value.op == "size" and name in words]
    try:
        for lines in choices(source, [x for parts in statements.values() for x in parts], sizes):
            reader = Reader(Source.of("\n".join(lines)))
            reader.read(list(reader.source.statements()))
            reader.source, reader.claims = source, list(earlier)
            reader.declares_nothing = bool(lines)
            if lines:
                reader.notes[f"Nothing was declared, so it is read with: {'; '.join(lines)}."] = (
                    None
                )
            try:
                return reader.read(list(statements))[-1]
            except NeedsDeclarations as error:
                errors.append(error)
            except InputError as error:
                message = f"{error.message}, with the declarations chosen: {'; '.join(lines)}"
                errors.append(type(error)(message, error.line, error.column) if lines else error)
    except InputError as error:
        errors.insert(0, error)
    raise next((x for x in errors if isinstance(x, NeedsDeclarations)), errors[0])
