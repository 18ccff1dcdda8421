"""Sums, integrals, fractions and derivatives, and how far to the right each one reaches."""

from dataclasses import replace

from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.cursor import Reader
from exactframes.reviewer.notation.tree import Node

DIFFERENTIALS = ("\\partial", "\\dd", "d")


def big_operator(p: Reader) -> Node:
    start, op = p.at, p.peek()[1:]
    p.at += 1
    scripts = p.scripts()
    below = p.raw(*scripts["_"]) if "_" in scripts else ()
    above = p.raw(*scripts["^"]) if "^" in scripts else ()
    term = p.signed()
    indices = [below[0]] if below else [x for x in "ijknt" if _is_index(x, term)][:1]
    if below[1:2] == (",",) and below[3:4] in ((), ("=",)):
        indices, below = [below[0], below[2]], below[2:]
    is_plain = below[1:2] in ((), ("=",), ("\\in",), ("\\ne",), (":",)) and "," not in below
    if not indices or not is_plain or not all(map(words.is_letter, indices)) or "\\infty" in above:
        return p.opaque(f"this range of a {op}", start)
    ends: tuple[Node, ...] = ()
    if below[1:2] == ("=",) and above:
        first = p.outermost(*scripts["_"], "=")[0] + 1
        ends = p.within(first, scripts["_"][1]), p.within(*scripts["^"])
    for index in reversed(indices):
        term = replace(p.node(op, start, term, *ends, name=index), below=() if ends else below[1:])
    return term


def _is_index(letter: str, term: Node) -> bool:
    return any(letter in x.below + x.above for x in term.walk())


def with_whole_sums(terms: list[Node]) -> list[Node]:
    """In Σ aᵢ + bᵢ the index shows that the sum goes on past the sign."""
    out: list[Node] = []
    for term in terms:
        last = out[-1] if out else term
        if out and last.op == "sum" and last.name in term.letters:
            inner = last.args[0]
            parts = (*(inner.args if inner.op == "add" else (inner,)), term)
            whole = Node("add", parts, start=inner.start, end=term.end)
            out[-1] = replace(last, args=(whole, *last.args[1:]), end=term.end)
        else:
            out.append(term)
    return out


def integral(p: Reader) -> Node:
    """It ends with its last dx, or with the side."""
    start = p.at
    ends = [
        at
        for at in p.outermost(start, p.stop - 1, "d", "\\dd")
        if p.texts[at - 1] not in ("_", "^")
    ]
    signs = [at for at in p.outermost(start, p.stop, "+", "-") if ends and at > ends[0]]
    p.at = signs[0] if signs and p.texts[signs[0] - 1] not in ("_", "^") else p.stop
    return p.opaque("an integral", start)


def fraction(p: Reader) -> Node:
    start = p.at
    p.at += 1
    top, bottom = p.argument(), p.argument()
    is_derivative = p.texts[top[0]] in DIFFERENTIALS and p.texts[bottom[0]] in DIFFERENTIALS
    if not is_derivative or bottom[1] - bottom[0] < 2:
        return p.node("frac", start, p.within(*top), p.within(*bottom))
    saved, p.at = p.at, top[0] + 1
    order = p.raw(*p.scripts().get("^", (0, 0))) if p.at < top[1] else ()
    first, p.at = p.at, saved
    pieces = p.pieces(*bottom, p.texts[bottom[0]])[1:]
    variables = [p.within(*piece).bare for piece in pieces]
    operand = p.within(first, top[1]) if first < top[1] else _operand(p, variables[0])
    if not order and len(variables) == 1:
        is_rate = variables[0].key == "t" and p.texts[top[0]] != "\\partial"
        if is_rate and operand.is_name:
            return replace(dotted(operand.bare), start=start, end=p.at)
        return p.node("derivative", start, operand, variables[0], name="partial")
    bases = [x.args[0].bare if x.op in ("transpose", "power") else x for x in variables]
    if order == ("2",) and len({x.key for x in bases}) == 1:
        return p.node("derivative", start, operand, bases[0], name="hessian")
    return p.opaque("a higher derivative", start)


def dotted(name: Node) -> Node:
    if name.op == "call":
        return replace(name, args=(dotted(name.args[0]), *name.args[1:]))
    return replace(name, name=f"\\dot{{{name.name}}}")


def nabla(p: Reader) -> Node:
    start, name = p.at, "grad" if p.peek() == "\\nabla" else "partial"
    p.at += 1
    scripts = p.scripts()
    above = p.raw(*scripts["^"]) if "^" in scripts else ()
    variable = [p.within(*scripts["_"]).bare] if "_" in scripts else []
    if variable and variable[0].op == "mul" and len({x.key for x in variable[0].args}) == 1:
        variable, above = [variable[0].args[0]], ("2",)
    operand = _operand(p, variable[0] if variable else None)
    if above not in ((), ("2",)) or (name == "partial" and not variable):
        return p.opaque("this derivative", start)
    return p.node("derivative", start, operand, *variable, name="hessian" if above else name)


def _operand(p: Reader, variable: Node | None) -> Node:
    """A function's value alone, as in ∇f(x)ᵀd; else the rest of the term."""
    start = p.at
    node = p.primary()
    if node.op == "symbol":
        while p.peek() == "_":
            p.at += 1
            node = replace(node, below=p.raw(*p.argument()), end=p.at)
        if p.peek() == "(" and (variable is None or variable.key != node.key):
            return p.call(node, start)
    alone = p.at
    if variable is None and p.peek() not in ("^", "'"):
        return node
    p.at = start
    whole = p.factor() if variable is None else p.juxtaposed()
    if (
        node.op == "symbol"
        and whole.op != "call"
        and not (variable and variable.name in whole.letters)
    ):
        p.at = alone
        return node
    return whole
