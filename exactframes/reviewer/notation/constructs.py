"""What a factor can start with: names, brackets, blocks and functions."""

from collections.abc import Callable
from dataclasses import replace

from exactframes.reviewer.notation import operators
from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.cursor import Reader
from exactframes.reviewer.notation.tree import Node, Unread, number, symbol

_DESCRIBED = {
    "": "an empty side",
    "\\{": "a set",
    "\\text": "words within a formula",
    "\\pm": "±",
    "\\mp": "∓",
    ",": "a list",
    "\\toodeep": "nesting this deep",
}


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
            prefix = "d" if text in operators.DIFFERENTIALS else text
            return replace(inner, name=f"{prefix}{{{inner.name}}}", start=start)
        return p.opaque("a differential", start)
    if (
        is_change
        and text in operators.DIFFERENTIALS
        and (p.peek(1)[:1] == "@" or p.peek(1) in ("(", "["))
    ):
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
    is_inverse = "^" in scripts and p.raw(*scripts["^"])[:1] == ("-",)
    if is_inverse and name not in ("det", "tr", "diag", "Var", "Cov", "E"):
        return p.opaque(f"the inverse of {word}", start)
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


_CONSTRUCTS: dict[str, Callable[[Reader], Node]] = {
    **dict.fromkeys(("(", "[", "{", "\\{"), _bracket),
    **dict.fromkeys(("|", "\\|"), _bars),
    **dict.fromkeys(("\\lfloor", "\\lceil"), _rounded),
    **dict.fromkeys(("\\sum", "\\prod"), operators.big_operator),
    **dict.fromkeys(("\\nabla", "\\partial"), operators.nabla),
    "\\langle": _angles,
    "\\binom": _binomial,
    "\\sqrt": _root,
    "\\int": operators.integral,
    "\\frac": operators.fraction,
}
