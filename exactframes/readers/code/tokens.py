"""Tokens of the programming languages and of plain text, without their comments."""

import re
from collections.abc import Iterator

from exactframes.readers.names import GREEK
from exactframes.readers.parsing import Token
from exactframes.readers.values import NUMBER

_LETTER = "A-Za-z_" + "".join(GREEK)
NAME = rf"[{_LETTER}][{_LETTER}0-9]*"
# The dot of `1./x` and of `1...` belongs to the operator.
_NUMBER = rf"[0-9]+(?=\.[*/^]|\.\.)|{NUMBER}(?:`[0-9.]*)?(?:\*\^[-+]?[0-9]+)?"
_TOKEN = re.compile(
    rf"""(?P<space>[ \t]+|\\[ \t]*\n)
    |(?P<number>{_NUMBER})
    |(?P<name>{NAME})
    |(?P<dots>\.\.\.+|[…⋯⋮⋱])
    |(?P<op>%\*%|\.?\*\*|\.[*/^']|\.[-+](?=\ )|:=|<-|->|[-+*/=!<>]=|//
        |[-+*/^@=,;:.'"()\[\]{{}}<>|\n√†°×·\u0304\u0305%\#])
    |(?P<junk>.)""",
    re.VERBOSE,
)
_SAME = {"**": "^", ".**": ".^", "%*%": "@", "×": "*", "·": "*", "\u0305": "\u0304", ":=": "="}
_STRING = re.compile(r"""'[^'\n]{0,2000}+'|"(?:[^"\\\n]|\\.){0,2000}+\"""")
_REPLACE = re.compile(r"/\.(?![0-9])")
_CONTINUED = re.compile(r"[ \t]*+(?:[%#][^\n]*+)?\n")
_SIMPLE_LIST = re.compile(r"[\[{][-+\w\s,;.]{400,}+[\]}]", re.ASCII)
_SIMPLE_ENTRY = re.compile(rf"[-+]?(?:(?>{NUMBER})|{NAME})")
_GREEK = "".join(GREEK)
_JOINED = re.compile(
    rf"[^_][{_GREEK}]|[{_GREEK}][A-Za-z]|^i?(?:sqrt|cos|sin)(?:[0-9]+|[txyzabc]|)$"
)
_PIECE = re.compile(
    rf"(?P<function>sqrt|(?:cos|sin|tan)h?)|(?P<number>[0-9]+)|[ij](?=[0-9]+π)"
    rf"|[{_GREEK}](?:_?[0-9]+|_[A-Za-z])?|(?:(?!sqrt|cos|sin|tan)(?:_[{_GREEK}]|[A-Za-z0-9_]))+"
)
_BLOCK_COMMENTS = {'"""': '"""', "'''": "'''", "/*": "*/", "(*": "*)", "%{": "%}", "#=": "=#"}
PYTHONS = ("python", "sympy", "sage")
_OPERANDS = frozenset(("number", "imaginary", "name", ")", "]", "}", "'", ".'", "list"))


def _pieces(word: str, called: bool) -> Iterator[tuple[str, str]]:
    """Typed mathematics runs its factors together: `iθ`, `cosθ`, `sqrt2`."""
    for match in _PIECE.finditer(word):
        applied = called and match.end() == len(word)
        kind = "name" if match.lastgroup == "function" and applied else match.lastgroup
        yield kind or "name", match[0]


def _is_simple(body: str) -> bool:
    """Whether a list holds only signed numbers and names, and so needs no token for each."""
    spaced = body.replace(",", " ").replace(";", " ")
    if not spaced.encode().replace(b"-1", b"1").translate(None, b"01 \n") and not any(
        joined in spaced for joined in ("0-", "1-")
    ):
        return True
    words: set[str] = set()
    for line in body.replace(";", "\n").split("\n"):
        words.update(line.replace(",", " ").split())
    return all(map(_SIMPLE_ENTRY.fullmatch, words))


class _Comments:
    def __init__(self, text: str, dialect: str) -> None:
        self.text, self.dialect = text, dialect
        self.blocks = {
            opener: closer
            for opener, closer in _BLOCK_COMMENTS.items()
            if (opener != "#=" or dialect == "julia") and (opener != "(*" or dialect not in PYTHONS)
        }

    def end(self, start: int, attached: bool) -> int | None:
        """Where the comment that begins at `start` ends, if one begins there."""
        text = self.text
        for opener, closer in self.blocks.items():
            if text.startswith(opener, start):
                if (end := text.find(closer, start + len(opener))) >= 0:
                    return end + len(closer)
                del self.blocks[opener]
                break
        if text[start] == "%":
            modulo = self.dialect in (*PYTHONS, "julia", "r")
            comment = not modulo and not text.startswith("%*%", start)
        elif text.startswith("//", start):
            comment = self.dialect in ("code", "maple") and not attached
        else:
            comment = text[start] == "#"
        if not comment:
            return None
        end = text.find("\n", start)
        return len(text) if end == -1 else end


def tokenize(text: str, dialect: str) -> Iterator[Token]:
    comments = _Comments(text, dialect)
    typed = dialect in ("table", "code", "matlab")
    before = (text[max(m.start() - 40, 0) : m.start()] for m in re.finditer("=", text))
    variables = {name for part in before for name in re.findall(r"\w+", part)[-1:]}
    place, line, spaced, last = 0, 1, False, "\n"
    while match := _TOKEN.match(text, place):
        kind, word, end = match.lastgroup or "", match[0], match.end()
        attached = last in _OPERANDS and not spaced
        if kind == "op":
            kind = _SAME.get(word, word)
            if word[0] in "\"'/(%#" and dialect != "table" and not _REPLACE.match(text, place):
                if (stop := comments.end(place, attached)) is not None:
                    kind, end = "space", stop
                elif word in "\"'" and not attached and (string := _STRING.match(text, place)):
                    kind, word, end = "string", string[0][1:-1], string.end()
            elif word in "[{" and (simple := _SIMPLE_LIST.match(text, place)):
                if simple[0][0] + simple[0][-1] in ("[]", "{}") and _is_simple(simple[0][1:-1]):
                    kind, word, end = "list", simple[0], simple.end()
            elif dialect == "mathematica" and _REPLACE.match(text, place):
                kind, word, end = "/.", "/.", end + 1
            elif word == "<-" and dialect == "maple":
                kind, word, end = "<", "<", end - 1
        elif kind == "dots" and word == "..." and (more := _CONTINUED.match(text, end)):
            if last != "\n" or dialect == "matlab":
                kind, end = "space", more.end()
        elif kind == "number":
            word = re.sub("`[0-9.]*", "", word).replace("*^", "e")
            suffix = text[end : end + 2]
            if dialect not in ("table", "mathematica") and re.match(r"[ijJL](?!\w)", suffix):
                kind, end = ("number" if suffix[0] == "L" else "imaginary"), end + 1
        elif word in ("r", "f", "b") and dialect in PYTHONS and text.startswith(("'", '"'), end):
            kind = "space"  # a string's prefix
        if kind == "space":
            spaced = True
        elif kind == "name" and typed and _JOINED.search(word) and word not in variables:
            for kind, piece in _pieces(word, text.startswith(("(", "["), end)):
                yield Token(kind, piece, spaced, line)
                spaced, last = False, kind
        else:
            yield Token(kind, word, spaced, line)
            spaced, last = False, kind
        line += text.count("\n", place, end)
        place = end
