"""A statement: declarations, definitions and assumptions, then one claim."""

from dataclasses import dataclass
from itertools import takewhile

from exactframes.checker.guards import need
from exactframes.checker.nodes import Node, is_plainly_whole
from exactframes.checker.rules import ADJECTIVES
from exactframes.checker.sizes import SCALAR, Shape
from exactframes.checker.syntax import KINDS, Parser, is_name

_SIGNS = {"positive": ">", "nonnegative": ">="}
# A name, with the ends of its range if it is a family, with none if a function, else with None.
Head = tuple[str, list[Node] | None]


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
    differentiated: list[Node]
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
            names = parser.several(lambda: _head(parser))
            parser.expect(":")
            assumptions += _declared(parser, names, words, parser.shape())
        else:
            words = _before_scalars(parser, word)
            names = parser.several(lambda: _head(parser))
            assumptions += _declared(parser, names, words, SCALAR)
            integers |= {name for name, ends in names if "integer" in words and ends is None}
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
    return Statement(
        shown, parser.names, integers, assumptions, parser.provisos, parser.differentiated[:], goal
    )


def _before_matrix(parser: Parser, first: str) -> list[str]:
    """The words of a declaration up to `matrix`, or none if it declares no matrix."""
    words, place = [first], parser.at
    while words[-1] in ("real", "complex", "random", *ADJECTIVES):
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


def _before_scalars(parser: Parser, word: str) -> list[str]:
    """A word that no name follows on its line is itself the name."""
    words = [word, parser.next()] if word == "random" else [word]
    need(words[-1] in (*KINDS, "integer"), f"unexpected {word[:30]!r}")
    signed = ["integer"] * (words[-1] in _SIGNS)
    for extra in ("random", *signed, "random"):
        has_name = parser.is_on_the_line(parser.at + 1) and is_name(parser.tokens[parser.at + 1])
        words += [extra] if has_name and extra not in words and parser.take(extra) else []
    return words


def _head(parser: Parser) -> Head:
    name = parser.new_name()
    if parser.take("("):
        need(is_name(parser.next()), "a function has one argument")
        parser.expect(")")
        return name, []
    if not parser.take("["):
        return name, None
    for word in takewhile(lambda x: x not in ("]", ""), parser.tokens[parser.at :]):
        if is_name(word):
            parser.names.setdefault(word, parser.node("size", data=(((word,), 1),)))
    ends = parser.several(parser.term, "..")
    need(len(ends) == 2 and all(map(is_plainly_whole, ends)), "a family's ends are made of sizes")
    parser.expect("]")
    return name, ends


def _declared(parser: Parser, heads: list[Head], words: list[str], shape: Shape) -> list[Node]:
    """Declare the names. Returns what the words say of them, or of each of their values."""
    kind, facts = next((word for word in words if word in KINDS), "real"), []
    random = ["random"] * ("random" in words)
    for name, ends in heads:
        said = [word for word in words if word in ADJECTIVES]
        if ends is None:
            data = (name, kind, *random)
            _declare(parser, name, symbol := parser.node("symbol", data=data, shape=shape))
            facts += [parser.applied(word, [symbol]) for word in said]
            continue
        need(ends or not random, "a function is not random")
        about = (name, kind if kind == "complex" else "real", *ends, *random)
        leaf = parser.node("family" if ends else "function", data=about, shape=shape)
        _declare(parser, name, leaf)
        x = parser.node("bound", data=("_k" if ends else "_t", "real"))
        value = parser.node("member", leaf, x) if ends else parser.node("value", leaf, x, data=0)
        for word in [*said, *(word for word in words if word in (*_SIGNS, "integer"))]:
            if word in _SIGNS:
                fact = parser.node(_SIGNS[word], parser.minus(value, parser.node("zero")))
            else:
                fact = parser.applied(word, [value])
            facts.append(
                parser.each(x, ends[0], ends[1], fact) if ends else parser.node("forall", x, fact)
            )
    return facts


def _declare(parser: Parser, name: str, value: Node) -> None:
    need(name not in parser.names, f"{name} is declared twice")
    parser.names[name] = value
