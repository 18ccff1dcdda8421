"""A statement: declarations, definitions and assumptions, then one claim."""

from dataclasses import dataclass

from exactframes.checker.guards import need
from exactframes.checker.sizes import SCALAR
from exactframes.checker.syntax import KINDS, Fact, Node, Parser


@dataclass(frozen=True)
class Statement:
    """`text` is the statement as given, with the size of each bare I and 0 written out.

    The `integers` count here as real symbols, so what is proved of them holds for all reals.
    """

    text: str
    names: dict[str, Node]
    integers: set[str]
    assumptions: list[Fact]
    goal: Fact


def read_statement(parser: Parser, text: str, implied: dict[int, tuple[str, str]]) -> Statement:
    parser.start(text)
    parser.implied, parser.in_statement = implied, True
    assumptions, integers = [], set()
    while not (word := parser.next()).startswith("claim") or not word.endswith(":"):
        if word == "assume":
            assumptions.append(parser.relation())
        elif word == "let":
            name = parser.new_name()
            parser.expect("=")
            _declare(parser, name, parser.sum())
        elif word == "size":
            for name in parser.several(parser.new_name):
                _declare(parser, name, parser.node("size", data=(((name,), 1),)))
        else:
            integers |= _symbols(parser, word)
    goal = parser.relation()
    parser.expect("")
    need(all(1 <= place <= len(parser.bare) for place in implied), "an implied size has no place")
    # Beside larger blocks, a reader could take a plain 0 for a block of another size.
    blocks = (node for node in parser.nodes.values() if node.op == "block")
    is_mixed = any(cell.shape != SCALAR for node in blocks for cell in node.args)
    pieces, done, depth = [], 0, 0
    for place, match in enumerate(parser.bare, 1):
        rows, columns = implied.get(place, ("1", "1"))
        before = text[done : match.start()]
        depth += before.count("[") - before.count("]")
        zero = f"zeros({rows}, {columns})" if place in implied or (is_mixed and depth) else "0"
        pieces += [before, f"I({rows})" if match[0] == "I" else zero]
        done = match.end()
    parser.implied, parser.in_statement = {}, False
    return Statement("".join(pieces) + text[done:], parser.names, integers, assumptions, goal)


def _symbols(parser: Parser, word: str) -> set[str]:
    """Read a declaration. Returns the names that it declares to be whole numbers."""
    signed = word in ("positive", "nonnegative") and parser.has_name_after()
    whole = word == "integer" or (signed and parser.take("integer"))
    is_matrix = word == "matrix" or (word in ("real", "complex") and parser.take("matrix"))
    need(is_matrix or whole or word in KINDS, f"unexpected {word[:30]!r}")
    kind = "real" if word in ("matrix", "integer") else word
    names, shape = parser.several(parser.new_name), SCALAR
    if is_matrix:
        parser.expect(":")
        rows = parser.size()
        parser.expect("x")
        shape = (rows, parser.size())
    for name in names:
        _declare(parser, name, parser.node("symbol", data=(name, kind), shape=shape))
    return set(names) if whole else set()


def _declare(parser: Parser, name: str, value: Node) -> None:
    need(name not in parser.names, f"{name} is declared twice")
    parser.names[name] = value
