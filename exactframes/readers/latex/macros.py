"""A LaTeX source without its comments and with its own macros expanded, line for line."""

import re
from dataclasses import dataclass

from exactframes import limits
from exactframes.errors import LimitError

# Left where a macro's expansion would never end, so that only a matrix that uses it fails.
ENDLESS = "\\endlessmacro"

_COMMENT = re.compile(r"(\\[\\%])|%[^\n]*")
_HIDDEN = re.compile(r"\\begin\{(comment|verbatim\*?|lstlisting|minted)\}|\\iffalse(?![A-Za-z])")
_COMMAND = re.compile(r"\\(?:(begin|end)\s*\{([A-Za-z*]+)\}|[A-Za-z@]+|.)", re.DOTALL)
_DEFINERS = re.compile(
    r"\\(?:(?:re)?new(?:command|environment)|providecommand|DeclareRobustCommand"
    r"|DeclareMathOperator|[gex]?def|let)(?![A-Za-z])"
)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"\s*\[([^\[\]]{0,200})\]")
_SINGLE = re.compile(r"\s*+(\\[A-Za-z@]+|\\.|[^}])", re.DOTALL)
_PARAMETERS = re.compile(r"[^{}\n]{0,80}(?=\s*\{)")
# Papers restyle these without changing what they mean.
RESTYLED = frozenset(("\\bar", "\\overline", "\\widebar", "\\sqrt", "\\frac", "\\left", "\\right"))
RESTYLED |= {"\\vdots", "\\ddots", "\\cdots", "\\\\", "\\matrix", "\\pmatrix", "\\hline", "\\vec"}


def without_comments(text: str) -> str:
    text = _COMMENT.sub(lambda match: match[1] or "", text) if "%" in text else text
    pieces, place = [], 0
    while match := _HIDDEN.search(text, place):
        closer = re.escape(f"\\end{{{match[1]}}}") if match[1] else r"\\(?:fi|else)(?![A-Za-z])"
        end = re.compile(closer).search(text, match.end())
        if end is None:
            break
        pieces += [text[place : match.start()], "\n" * text.count("\n", match.start(), end.end())]
        place = end.end()
    return "".join([*pieces, text[place:]])


def brace_pairs(text: str) -> dict[int, int]:
    """For each `{` that is closed, where its `}` is."""
    pairs, opened = {}, []
    for match in _BRACE.finditer(text):
        if match[0] == "{":
            opened.append(match.start())
        elif match[0] == "}" and opened:
            pairs[opened.pop()] = match.start()
    return pairs


@dataclass(frozen=True)
class _Macro:
    body: str
    count: int = 0
    default: str | None = None


class _Input:
    """The source, or one macro's expansion, and how far it has been read."""

    def __init__(self, text: str, depth: int) -> None:
        self.text, self.depth, self.place = text, depth, 0
        self.pairs: dict[int, int] | None = None

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.place)
        self.place = match.end() if match else self.place
        return match

    def skip(self, mark: str) -> None:
        self.place += self.text.startswith(mark, self.place)

    def argument(self) -> str | None:
        match = self.take(_SINGLE)
        if match is None or match[1] != "{":
            return match[1] if match else None
        self.pairs = brace_pairs(self.text) if self.pairs is None else self.pairs
        end = self.pairs.get(match.start(1), match.end())
        self.place = end + 1
        return self.text[match.end() : end]


class _Expander:
    def __init__(self, text: str) -> None:
        self.inputs = [_Input(text, 0)]
        self.macros: dict[str, _Macro] = {}
        self.spent = -4 * len(text)  # a long paper may use its macros in proportion

    def run(self) -> str:
        source, pieces = self.inputs[0], []
        while match := _COMMAND.search(source.text, source.place):
            pieces.append(source.text[source.place : match.start()])
            source.place = match.end()
            made = self.expansion(match)
            lines = source.text.count("\n", match.start(), source.place)
            extra = made.count("\n") - lines
            pieces.append(made.replace("\n", " ", max(extra, 0)) + "\n" * -extra)
        return "".join([*pieces, source.text[source.place :]])

    def expansion(self, first: re.Match[str]) -> str:
        pieces = [self.command(first)]
        while len(self.inputs) > 1:
            top = self.inputs[-1]
            if top.depth > limits.NESTING.value:
                del self.inputs[1:]
                return f"{ENDLESS}{{{first[0][1:]}}}"
            match = _COMMAND.search(top.text, top.place)
            pieces.append(top.text[top.place : match.start() if match else None])
            if match:
                top.place = match.end()
                pieces.append(self.command(match))
            else:
                self.inputs.pop()
        return "".join(pieces)

    def command(self, match: re.Match[str]) -> str:
        name = f"{match[1]} {match[2]}" if match[1] else match[0]
        if _DEFINERS.fullmatch(name):
            self.define(name, self.inputs[-1])
            return " "
        macro = self.macros.get(name)
        if macro is None:
            return match[0]
        depth, arguments = self.inputs[-1].depth + 1, []
        if macro.default is not None:
            option = self.inputs[-1].take(_OPTION)
            arguments.append(option[1] if option else macro.default)
        while len(arguments) < macro.count:
            while (argument := self.inputs[-1].argument()) is None and len(self.inputs) > 1:
                self.inputs.pop()
            arguments.append(argument or "")
        parts = re.split(f"#([1-{macro.count}])", macro.body) if macro.count else [macro.body]
        parts[1::2] = [arguments[int(digit) - 1] for digit in parts[1::2]]
        self.spent += 4 + sum(map(len, parts))
        limits.EXPANSION.check(self.spent, f"the expansion of the macro {match[0][:40]}")
        # The space keeps `\alpha` and a following `x` apart.
        ends = [" " if re.search(r"\\[A-Za-z]+\Z", part[-40:]) else "" for part in parts]
        self.inputs.append(_Input("".join(map(str.__add__, parts, ends)), depth))
        return " " if name[1:].isalpha() and depth == 1 and not macro.body[:1].isdigit() else ""

    def define(self, definer: str, source: _Input) -> None:
        source.skip("*")
        name = (source.argument() or "").strip()
        count, default = 0, None
        if definer == "\\let":
            source.take(re.compile(r"\s*=?"))
        elif definer.endswith("def"):
            listed = source.take(_PARAMETERS)
            parameters = listed[0].strip() if listed else "?"
            count = len(parameters) // 2
            if parameters != "#1#2#3#4#5#6#7#8#9"[: 2 * count]:
                name = ""  # delimited parameters are beyond a simple macro
        elif (option := source.take(_OPTION)) and re.fullmatch("[0-9]", option[1].strip()):
            count = int(option[1])
            default = option[1] if (option := source.take(_OPTION)) else None
        body = (source.argument() or "").replace("\n", " ")
        if definer.endswith("environment"):
            closing = (source.argument() or "").replace("\n", " ")
            if not re.fullmatch(r"[pbBvV]?(small)?matrix|array", name):
                self.macros[f"begin {name}"] = _Macro(body, count, default)
                self.macros[f"end {name}"] = _Macro(closing)
        elif name in RESTYLED or (definer == "\\providecommand" and name in self.macros):
            return
        elif definer == "\\DeclareMathOperator":
            self.macros[name] = _Macro(f"\\operatorname{{{body}}}")
        elif definer == "\\let" and body in self.macros:
            self.macros[name] = self.macros[body]
        else:
            self.macros[name] = _Macro(body, count, default)


def expanded(text: str) -> str:
    return _Expander(text).run() if _DEFINERS.search(text) else text


def check_ending(text: str) -> None:
    if match := re.search(re.escape(ENDLESS) + r"\{(.{0,40}?)\}", text):
        raise LimitError(
            f"the macro \\{match[1]} is recursive, or is past the nesting limit of "
            f"{limits.NESTING.value}; set {limits.NESTING.variable} to raise it"
        )
