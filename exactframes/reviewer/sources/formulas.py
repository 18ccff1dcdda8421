"""Gathers a formula's tokens, up to its closing delimiter."""

from collections.abc import Iterator, Sequence

from exactframes import limits
from exactframes.errors import LimitError
from exactframes.readers.latex.macros import ENDLESS
from exactframes.reviewer.document import Formula, Span, Token
from exactframes.reviewer.sources import names
from exactframes.reviewer.sources.expansion import Expander
from exactframes.reviewer.sources.tokens import PARAGRAPH, Tokens, joined, trimmed

CLOSERS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]", "\\begin{math}": "\\end{math}"}
CLOSERS |= {f"\\begin{{{name}}}": f"\\end{{{name}}}" for name in names.DISPLAYS}
_INLINE = ("$", "\\(", "\\begin{math}")
_DISPLAY_ENDS = frozenset(CLOSERS[opener] for opener in CLOSERS if opener not in _INLINE)
# None of these can be in a formula, so its closing delimiter is missing.
_OUTSIDE = frozenset((*names.HEADINGS, "\\item", "\\end{document}", "\\["))
_WITH_ARGUMENT = ("alignat", "xalignat", "IEEEeqnarray", "empheq")


def environment_of(opener: str) -> str:
    return "" if opener in _INLINE else opener[7:-1] if opener.endswith("}") else "display"


def next_token(expander: Expander) -> Token | None:
    """The next token of a formula, in which \\ensuremath is idle."""
    while (token := expander.take()) and token.text == "\\ensuremath":
        expander.stream.put(expander.stream.argument(long=False))
    return token


def gather(expander: Expander, opener: Token) -> Formula:
    r"""The formula that `opener` starts. \intertext ends it, and starts another after its words."""
    stream, closer = expander.stream, CLOSERS[opener.text]
    tokens: list[Token] = []
    depth, dollars, trouble = 0, 0, ""
    expander.in_maths, stream.is_cut = True, False
    stream.stops.add(closer if closer in _DISPLAY_ENDS else "\\]")
    while token := next_token(expander):
        text = token.text
        if text == "$" and closer == "$$" and dollars % 2 == 0 and stream.peek(False) == "$":
            stream.take()
            break
        if text == closer and (closer != "$" or depth <= 0):
            break
        if text in ("\\intertext", "\\shortintertext") and opener.text.endswith("}"):
            words = stream.argument(long=False)
            again = [Token(each, stream.last) for each in (opener.text, *"{}"[: _marks(opener)])]
            stream.put([*words, *again])
            stream.last = tokens[-1].span if tokens else opener.span
            break
        # `\be` may be closed by `\]`, and `$$` may hold an environment.
        is_lost = closer != "$$" and text in CLOSERS and text not in _INLINE
        if is_lost or text in _OUTSIDE or (text == PARAGRAPH and closer in ("$", "$$", "\\)")):
            stream.put([token])
            trouble = f"{opener.text} is not closed"
            break
        if text in _DISPLAY_ENDS and closer != "$$":
            break
        depth += (text == "{") - (text == "}")
        dollars += text == "$"
        tokens.append(token)
    else:
        trouble = f"{opener.text} is not closed"
    expander.in_maths = False
    stream.stops -= _DISPLAY_ENDS
    inner = trimmed(tokens)
    if opener.text.endswith("}"):
        inner = _without_arguments(inner, environment_of(opener.text))
    span = joined(opener.span, stream.last)
    return finished(expander, inner, environment_of(opener.text), span, trouble)


def whole(expander: Expander, environment: str, span: Span) -> Formula:
    """All that is left of the stream, as one formula."""
    expander.in_maths = True
    tokens = trimmed(list(iter(lambda: next_token(expander), None)))
    return finished(expander, tokens, environment, span)


def finished(
    expander: Expander, tokens: Tokens, environment: str, span: Span, trouble: str = ""
) -> Formula:
    if len(tokens) > 1 and (inner := _unwrapped(tokens)):
        environment, tokens = inner
    if expander.in_maths and expander.branches.unclosed:
        trouble = f"{expander.branches.unclosed.text} has no \\fi"
    if any(token.text == ENDLESS for token in tokens):
        trouble = expander.trouble
    try:
        limits.FORMULA_LENGTH.check(len(tokens), "the formula")
        depths = [0, *_depths(tokens)]
        limits.NESTING.check(max(depths), "the depth of its braces")
    except LimitError as error:
        return Formula(tokens[:200], environment, span, trouble or str(error))
    if min(depths) < 0 or depths[-1] or expander.stream.is_cut:
        trouble = trouble or "its braces do not match"
    return Formula(tuple(_spaced(tokens)), environment, span, trouble)


def _depths(tokens: Tokens) -> Iterator[int]:
    depth = 0
    for token in tokens:
        depth += (token.text == "{") - (token.text == "}")
        yield depth


def _spaced(tokens: Sequence[Token]) -> Iterator[Token]:
    previous = ""
    for token in tokens:
        token = Token(" ", token.span) if token.text == PARAGRAPH else token
        if not token.text == previous == " ":
            yield token
        previous = token.text


def _marks(opener: Token) -> int:
    return 2 * (environment_of(opener.text).rstrip("*") in _WITH_ARGUMENT)


def _without_arguments(tokens: Tokens, environment: str) -> Tokens:
    """Some environments start with their layout, as `alignat` does with `{2}`."""
    if environment.rstrip("*") not in _WITH_ARGUMENT:
        return tokens
    texts = [token.text for token in tokens]
    start = texts.index("]") if texts[:1] == ["["] and "]" in texts else 0
    return trimmed(tokens[texts.index("}", start) + 1 :]) if "}" in texts[start:] else tokens


def _unwrapped(tokens: Tokens) -> tuple[str, Tokens] | None:
    """A display environment that is the whole of a formula is that formula."""
    opener = tokens[0].text
    if not opener.endswith("}") or CLOSERS.get(opener) != tokens[-1].text:
        return None
    if any(token.text == opener for token in tokens[1:]):
        return None
    environment = environment_of(opener)
    return environment, _without_arguments(trimmed(tokens[1:-1]), environment)
