"""A statement: declarations, definitions and assumptions, then one claim."""

from dataclasses import dataclass

from exactframes.checker.guards import need
from exactframes.checker.nodes import Node
from exactframes.checker.rules import ADJECTIVES
from exactframes.checker.sizes import SCALAR
from exactframes.checker.syntax import KINDS, Parser, is_name


@dataclass(frozen=True)
class Statement:
    """`text` is the statement as given, with the size of each bare I and 0 written out.

    A declaration's adjectives count among the `assumptions`. `provisos` hold at every instance,
    since what is written exists there.
    """

    text: str
    names: dict[str, Node]
    integers: set[str]
    assumptions: list[Node]
    provisos: list[Node]
    goal: Node


def read_statement(parser: Parser, text: str, implied: dict[int, tuple[str, str]]) -> Statement:
    parser.start(text)
    parser.implied, parser.in_statement = implied, True
    assumptions, integers = list[Node](), set[str]()
    while not (word := parser.next()).startswith("claim") or not word.endswith(":"):
        if word == "assume":
            assumptions.append(parser.statement())
        elif word == "let":
            name = parser.new_name()
            parser.expect("=")
            _declare(parser, name, parser.term())
        elif word == "size":
            for name in parser.several(parser.new_name):
                _declare(parser, name, parser.node("size", data=(((name,), 1),)))
        elif words := _before_matrix(parser, word):
            assumptions += _matrices(parser, words)
        else:
            integers |= _symbols(parser, word)
    goal = parser.statement()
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
    shown = "".join(pieces) + text[done:]
    return Statement(shown, parser.names, integers, assumptions, parser.provisos, goal)


def _before_matrix(parser: Parser, first: str) -> list[str]:
    """The words of a declaration up to `matrix`, or none if it declares no matrix."""
    words, place = [first], parser.at
    while words[-1] in ("real", "complex", *ADJECTIVES):
        # A scalar may be called psd, and `matrix` may then start the next line.
        if words[-1] not in KINDS and not parser.is_on_the_line(place):
            return []
        words.append(parser.tokens[place])
        place += 1
    if words[-1] != "matrix":
        return []
    need(not {"real", "complex"} <= set(words), "a matrix is real or complex")
    parser.at = place
    return words


def _matrices(parser: Parser, words: list[str]) -> list[Node]:
    """Read the names and their shape. Returns what the adjectives say."""
    names, kind = parser.several(parser.new_name), "complex" if "complex" in words else "real"
    parser.expect(":")
    shape = parser.shape()
    for name in names:
        _declare(parser, name, parser.node("symbol", data=(name, kind), shape=shape))
    adjectives = [word for word in words if word in ADJECTIVES]
    return [parser.applied(word, [parser.names[name]]) for name in names for word in adjectives]


def _symbols(parser: Parser, word: str) -> set[str]:
    """Read a declaration of scalars. Returns the names that it declares to be whole numbers."""
    has_name = parser.is_on_the_line(parser.at + 1) and is_name(parser.tokens[parser.at + 1])
    signed = word in ("positive", "nonnegative") and has_name
    whole = word == "integer" or (signed and parser.take("integer"))
    need(whole or word in KINDS, f"unexpected {word[:30]!r}")
    kind, names = "real" if word == "integer" else word, parser.several(parser.new_name)
    for name in names:
        _declare(parser, name, parser.node("symbol", data=(name, kind)))
    return set(names) if whole else set()


def _declare(parser: Parser, name: str, value: Node) -> None:
    need(name not in parser.names, f"{name} is declared twice")
    parser.names[name] = value
