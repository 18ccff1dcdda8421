"""What a factor can start with: names, brackets, fractions, blocks, sums and derivatives."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.cursor import Cursor
from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.notation.tree import Node, Unread, number, symbol

_DIFFERENTIALS = ("\\partial", "\\dd", "d")
_DESCRIBED = {
    "": "an empty side",
    "\\{": "a set",
    "\\text": "words within a formula",
    "\\pm": "±",
    "\\mp": "∓",
    ",": "a list",
    "\\toodeep": "nesting this deep",
}


class Reader(Cursor, ABC):
    """What the constructs need of the grammar that calls them."""

    style: Style
    bars: list[str]

    @abstractmethod
    def within(self, start: int, stop: int) -> Node: ...
    @abstractmethod
    def expression(self) -> Node: ...
    @abstractmethod
    def signed(self) -> Node: ...
    @abstractmethod
    def juxtaposed(self, until_function: bool = False) -> Node: ...
    @abstractmethod
    def factor(self) -> Node: ...
    @abstractmethod
    def call(self, head: Node, start: int) -> Node: ...


def described(text: str) -> str:
    return _DESCRIBED.get(text, text.removeprefix("@"))


def primary(p: Reader) -> Node:
    text, start = p.peek(), p.at
    if text.isdigit():
        while p.peek().isdigit() or (p.peek() == "." and p.peek(1).isdigit()):
            p.at += 1
        digits = "".join(p.texts[start : p.at])
        if digits.count(".") > 1 or not digits.isascii():
            raise Unread(f"the number {digits}")
        return p.node("number", start, name=digits)
    if text in words.MATRICES:
        return _block(p)
    if text.startswith("\\begin{"):
        p.at = p.closing(start) + 1
        return p.opaque("cases", start)
    if text in words.BINDERS:
        p.at = p.stop
        return p.opaque(f"the operator {text[1:]}", start)
    if text in words.ACCENTS:
        return _accent(p)
    if text[:1] == "@" or (text == "E" and p.style.has_mean):
        return _function(p)
    if text in _CONSTRUCTS and (text != "\\partial" or p.peek(1) in ("_", "^")):
        return _CONSTRUCTS[text](p)
    is_change = text in ("\\Delta", "\\delta", "\\dd", "\\partial")
    is_change |= text == "d" and p.style.differentials
    if is_change and (words.is_letter(p.peek(1)) or p.peek(1) in words.ACCENTS):
        p.at += 1
        inner = primary(p)
        if inner.op == "symbol":
            prefix = "d" if text in _DIFFERENTIALS else text
            return replace(inner, name=f"{prefix}{{{inner.name}}}", start=start)
        return p.opaque("a differential", start)
    if is_change and text in _DIFFERENTIALS and (p.peek(1)[:1] == "@" or p.peek(1) in ("(", "[")):
        p.at += 1
        # A differential obeys the rules of a derivative along any path.
        return p.node("derivative", start, p.factor(), symbol("t"), name="partial")
    if words.is_letter(text) or text in ("\\mathbf{0}", "\\mathbf{1}", "\\mathbb{1}"):
        p.at += 1
        return p.node("symbol", start, name=text)
    raise Unread(described(text))


def _bracket(p: Reader) -> Node:
    start, stop = p.at, p.closing(p.at)
    p.at = stop + 1
    opening = p.texts[start]
    if opening + p.texts[stop] not in ("()", "[]", "{}", "\\{\\}"):
        raise Unread("brackets that do not match")
    if opening == "\\{" and not p.outermost(start + 1, stop, "+", "-", "\\frac"):
        raise Unread("a set")
    if opening == "\\{" and p.outermost(start + 1, stop, ",", ":", "|", "\\mid", "\\in"):
        raise Unread("a set")
    if p.outermost(start + 1, stop, ",", ";", "\\quad", "\\choose"):
        return p.opaque("a list", start)
    inner = p.within(start + 1, stop)
    is_whole = inner.op == "block" and p.texts[start + 1] in ("\\begin{array}", "\\begin{matrix}")
    if is_whole:
        return replace(inner, start=start, end=p.at)
    return p.node("group", start, inner, name=opening)


def _bars(p: Reader) -> Node:
    start, sign = p.at, p.peek()
    p.at += 1
    p.bars.append(sign)
    inner = p.expression()
    p.bars.pop()
    if not p.take(sign):
        raise Unread(f"a lone {sign}")
    return p.node("bars" if sign == "|" else "norm", start, inner)


def _angles(p: Reader) -> Node:
    start, stop = p.at, p.closing(p.at)
    p.at = stop + 1
    pieces = p.pieces(start + 1, stop, ",")
    if len(pieces) != 2:
        return p.opaque("a bracket", start)
    return p.node("inner", start, *(p.within(*piece) for piece in pieces))


def _rounded(p: Reader) -> Node:
    start, p.at = p.at, p.closing(p.at) + 1
    return p.opaque("a rounding", start)


def _binomial(p: Reader) -> Node:
    start = p.at
    p.at += 1
    p.argument()
    p.argument()
    return p.opaque("a binomial coefficient", start)


def _root(p: Reader) -> Node:
    start = p.at
    p.at += 1
    if p.peek() == "[":
        p.at = p.closing(p.at) + 1
        p.argument()
        return p.opaque("a root", start)
    inner = p.within(*p.argument())
    return p.node("apply", start, inner, name="sqrt")


def _accent(p: Reader) -> Node:
    start, accent = p.at, p.peek()
    p.at += 1
    inner = primary(p) if p.peek() in words.ACCENTS else p.within(*p.argument()).bare
    if inner.op != "symbol":
        return p.opaque("an accent on an expression", start)
    return replace(inner, name=f"{accent}{{{inner.name}}}", start=start, end=p.at)


def _block(p: Reader) -> Node:
    start, stop = p.at, p.closing(p.at)
    p.at = stop + 1
    rows = [p.pieces(*row, "&") for row in p.pieces(start + 1, stop, "\\\\") if row[0] < row[1]]
    if "\\dots" in p.texts[start:stop] or len({len(row) for row in rows}) != 1:
        return p.opaque("a matrix with dots or gaps", start)
    try:
        cells = [p.within(a, b) if a < b else number("0") for row in rows for a, b in row]
    except Unread:
        return p.opaque("a matrix with entries that are not read", start)
    block = p.node("block", start, *cells, name=str(len(rows[0])))
    return p.node("apply", start, block, name="det") if "{v" in p.texts[start] else block


def _function(p: Reader) -> Node:
    start, word = p.at, p.peek().removeprefix("@")
    p.at += 1
    name = words.FUNCTIONS.get(word)
    at = p.at
    p.scripts()
    is_bare, p.at = p.peek() in ("", "+", "-", "/"), at
    if name is None or is_bare:
        head = p.node("symbol", start, name="@" + word)
        if "\\" + word in words.NAMED and words.is_letter(p.peek()):
            return p.node("call", start, head, p.juxtaposed(until_function=True))
        return head
    scripts = p.scripts()
    condition = ("_", *p.raw(*scripts["_"])) if "_" in scripts else ()
    is_moment = name in ("E", "Var", "Cov")
    if p.peek() in ("(", "[", "\\{"):
        first, stop = p.at + 1, p.closing(p.at)
        p.at, end = stop + 1, stop
        bars = p.outermost(first, stop, "\\mid") or p.outermost(first, stop, "|")
        if is_moment and len(bars) % 2:
            end, condition = bars[-1], (*condition, *p.raw(bars[-1], stop))
        try:
            args = [p.within(*piece) for piece in p.pieces(first, end, ",")]
        except Unread:
            return p.opaque(f"an argument of {word}", start)
        if name in ("E", "tr", "log", "det") and p.texts[stop] == ")" and not args[1:]:
            args = [_with_scripts(p, name, args[0], first - 1)]
    else:
        args = [p.juxtaposed(until_function=True)]
    if (condition and not is_moment) or len(args) > 1 + (name == "Cov"):
        return p.opaque(f"this form of {word}", start)
    node = replace(p.node("apply", start, *args, name=name), below=condition)
    return p.node("power", start, node, p.within(*scripts["^"])) if "^" in scripts else node


def _with_scripts(p: Reader, name: str, inner: Node, start: int) -> Node:
    """In E(x − μ)(x − μ)ᵀ and tr (AB)ᵀC the first bracket is not the whole argument."""
    is_transposed = p.peek() == "'" or (p.peek() == "^" and {"T", "\\top"} & {p.peek(1), p.peek(2)})
    is_square = name == "E" and inner.op == "add" and p.peek() in ("^", "(")
    if (name == "tr" and is_transposed) or is_square:
        p.at = start
        return p.juxtaposed(until_function=True)
    return inner


def _sum(p: Reader) -> Node:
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


def _integral(p: Reader) -> Node:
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


def _fraction(p: Reader) -> Node:
    start = p.at
    p.at += 1
    top, bottom = p.argument(), p.argument()
    is_derivative = p.texts[top[0]] in _DIFFERENTIALS and p.texts[bottom[0]] in _DIFFERENTIALS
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


def _nabla(p: Reader) -> Node:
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
    node = primary(p)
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


_CONSTRUCTS: dict[str, Callable[[Reader], Node]] = {
    **dict.fromkeys(("(", "[", "{", "\\{"), _bracket),
    **dict.fromkeys(("|", "\\|"), _bars),
    **dict.fromkeys(("\\lfloor", "\\lceil"), _rounded),
    **dict.fromkeys(("\\sum", "\\prod"), _sum),
    **dict.fromkeys(("\\nabla", "\\partial"), _nabla),
    "\\langle": _angles,
    "\\binom": _binomial,
    "\\sqrt": _root,
    "\\int": _integral,
    "\\frac": _fraction,
}
