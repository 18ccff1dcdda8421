"""The commands that define macros."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from exactframes.reviewer.sources import names
from exactframes.reviewer.sources.tokens import Stream, Tokens, name_of, tokens_of


@dataclass(frozen=True)
class Parameter:
    """`kind` is "plain", "until" `marks`, "optional" between `marks`, or "flag" for one mark."""

    kind: str = "plain"
    marks: tuple[str, ...] = ()
    default: Tokens = ()


@dataclass(frozen=True)
class Macro:
    r"""`prefix` must follow the name. An `alias` is what \let made of a command of TeX's own."""

    body: Tokens = ()
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    alias: str = ""
    endless: bool = False

    @cached_property
    def internals(self) -> frozenset[str]:
        return frozenset(each.text for each in self.body if "@" in each.text[1:])


# The older names of environments, as in `\newenvironment{eq}{\equation}{\endequation}`.
_OLDER = {
    f"\\{prefix}{name}": Macro(alias=f"\\{side}{{{name}}}")
    for name in names.DISPLAYS
    for prefix, side in (("", "begin"), ("end", "end"))
}
UNDEFINED = ("\\relax", "\\undefined", "\\@undefined")


@dataclass
class Definitions:
    """All that a document has defined so far."""

    macros: dict[str, Macro] = field(default_factory=_OLDER.copy)
    theorems: dict[str, str] = field(default_factory=names.THEOREMS.copy)
    hidden: set[str] = field(default_factory=lambda: set(names.HIDDEN))
    groups: list[dict[str, Macro]] = field(default_factory=list)
    spent: int = 0  # tokens that macros have made, less an allowance for the text read

    def define(self, name: str, macro: Macro, everywhere: bool = False) -> None:
        if name in names.FIXED or len(name) < 2 or name[0] != "\\":
            return
        # `\[` may be made a bracket. Any other new meaning is a display still.
        if name[1:] in "[]()" and not re.match(
            r"\\(left|right|[bB]ig)|[][()]", name_of(macro.body)
        ):
            return
        if self.groups and name in self.macros and not everywhere:
            self.groups[-1].setdefault(name, self.macros[name])
        self.macros[name] = macro

    def open_group(self) -> None:
        self.groups.append({})

    def close_group(self) -> None:
        """What the group defined anew gets its old meaning back."""
        self.macros.update(self.groups.pop() if self.groups else {})


Definer = Callable[[Stream, Definitions, str], None]
TRUE, FALSE, NO_VALUE = map(tokens_of, ("\\BooleanTrue", "\\BooleanFalse", "\\NoValue"))
_STAR = Parameter("flag", ("*",))
_OPTION = Parameter("optional", ("[", "]"))


def _name(stream: Stream) -> str:
    stream.accept("*")
    return name_of(stream.argument())


def _counted(stream: Stream) -> tuple[Parameter, ...]:
    r"""The parameters of \newcommand, from its `[2][default]`."""
    count = name_of(stream.option() or ())
    parameters = [Parameter()] * (int(count) if re.fullmatch("[0-9]", count) else 0)
    if parameters and (default := stream.option()) is not None:
        parameters[0] = replace(_OPTION, default=default)
    return tuple(parameters)


def _specified(stream: Stream) -> tuple[Parameter, ...] | None:
    r"""The parameters of \NewDocumentCommand, if they are of the common kinds."""
    letters = Stream(stream.source, 0, 0)
    letters.put(stream.argument())
    parameters = []
    while token := letters.solid():
        letter = token.text
        if letter in ("m", "s"):
            parameters.append(Parameter() if letter == "m" else _STAR)
        elif letter == "t":
            parameters.append(Parameter("flag", (name_of(letters.argument()),)))
        elif letter in "oOgGdDrR":
            marks = {"o": ("[", "]"), "g": ("{", "}")}.get(letter.lower())
            marks = marks or (name_of(letters.argument()), name_of(letters.argument()))
            default = letters.argument() if letter.isupper() else NO_VALUE
            parameters.append(Parameter("optional", marks, default))
        elif letter not in "+!":
            return None
    return tuple(parameters)


def _parameters(stream: Stream, definer: str) -> tuple[Parameter, ...] | None:
    return _specified(stream) if "Document" in definer else _counted(stream)


def _command(stream: Stream, known: Definitions, definer: str) -> None:
    name, parameters, body = _name(stream), _parameters(stream, definer), stream.argument()
    if parameters is None:
        known.macros.pop(name, None)
    elif not (definer.lower().startswith("\\provide") and name in known.macros):
        known.define(name, Macro(body, parameters))


def _environment(stream: Stream, known: Definitions, definer: str) -> None:
    name, parameters, opening = _name(stream), _parameters(stream, definer), stream.argument()
    if definer.endswith("Environ"):
        body = [place for place, token in enumerate(opening) if token.text == "\\BODY"]
        if not body:
            known.hidden.add(name)
            return
        opening, closing = opening[: body[0]], opening[body[0] + 1 :]
    else:
        closing = stream.argument()
    if any(re.search(r"^\\(comment|[vV]erbatim)", token.text) for token in opening):
        known.hidden.add(name)
    elif parameters is not None:
        known.define(f"\\begin{{{name}}}", Macro(opening, parameters))
        known.define(f"\\end{{{name}}}", Macro(closing))


def primitive(stream: Stream) -> tuple[str, Macro]:
    r"""What follows \def: a name, parameters with the marks between them, and a body."""
    name = stream.solid()
    marks: list[list[str]] = [[]]
    if stream.peek(skipping=False) == " ":
        stream.take()
    for token in stream.until("{", long=False):
        if token.text.isdigit() and marks[-1][-1:] == ["#"]:
            marks[-1].pop()
            marks.append([])
        else:
            marks[-1].append(token.text)
    parameters = tuple(Parameter("until", tuple(m)) if m else Parameter() for m in marks[1:])
    return name.text if name else "", Macro(stream.until("}"), parameters, tuple(marks[0]))


def _def(stream: Stream, known: Definitions, definer: str) -> None:
    known.define(*primitive(stream), everywhere=definer == "\\gdef")


def _let(stream: Stream, known: Definitions, definer: str) -> None:
    name = name_of(stream.argument())
    stream.accept("=")
    old = name_of(stream.argument() if definer != "\\let" else filter(None, [stream.solid()]))
    if old in UNDEFINED:
        known.macros.pop(name, None)
    elif old:
        known.define(name, known.macros.get(old, Macro(alias=old)))


def _operator(stream: Stream, known: Definitions, definer: str) -> None:
    name = _name(stream)
    known.define(name, Macro(tokens_of("\\operatorname{") + stream.argument() + tokens_of("}")))


def _paired(stream: Stream, known: Definitions, definer: str) -> None:
    """The call's star and size come before the parameters that the body names."""
    name, is_wrapped = _name(stream), definer.endswith("XPP")
    parameters = _counted(stream) or (Parameter(),)
    before = stream.argument() if is_wrapped else ()
    left, right = stream.argument(), stream.argument()
    after = stream.argument() if is_wrapped else ()
    inner = list(stream.argument() if "X" in definer else tokens_of("#1"))
    for place, token in enumerate(inner):
        if place and inner[place - 1].text == "#" and token.text in "1234567":
            inner[place] = replace(token, text=str(int(token.text) + 2))
    opener, closer = tokens_of("\\left\\right")
    body = (*before, opener, *left, *inner, closer, *right, *after)
    known.define(name, Macro(body, (_STAR, _OPTION, *parameters)))


def _switch(stream: Stream, known: Definitions, definer: str) -> None:
    name = name_of(stream.argument())
    if re.fullmatch(r"\\if[A-Za-z@]+", name):
        known.define(name, Macro(alias="\\iffalse"))
        for value in ("true", "false"):
            known.define(f"\\{name[3:]}{value}", Macro(tokens_of(f"\\let{name}\\if{value}")))


def _theorem(stream: Stream, known: Definitions, definer: str) -> None:
    stream.option()
    name = title = _name(stream)
    if definer != "\\declaretheorem":
        stream.option()
        title = name_of(stream.argument()).lower()
    stream.option()
    kinds = [names.THEOREMS[word] for word in re.findall("[a-z]+", title) if word in names.THEOREMS]
    known.theorems[name] = kinds[0] if kinds else names.THEOREMS.get(name, name)


def _listing(stream: Stream, known: Definitions, definer: str) -> None:
    stream.option()
    known.hidden.add(_name(stream))
    _counted(stream)
    for _ in range({"\\excludecomment": 0, "\\newtcblisting": 1}.get(definer, 2)):
        stream.argument()


_VERBS = ("New", "Renew", "Provide", "Declare")
_TABLE: tuple[tuple[Definer, str], ...] = (
    (_command, "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd"),
    (_command, " ".join(f"{verb}DocumentCommand" for verb in _VERBS)),
    (_environment, "newenvironment renewenvironment NewEnviron RenewEnviron"),
    (_environment, " ".join(f"{verb}DocumentEnvironment" for verb in _VERBS)),
    (_def, "def gdef"),
    (_let, "let LetLtxMacro NewCommandCopy RenewCommandCopy"),
    (_operator, "DeclareMathOperator"),
    (_paired, "DeclarePairedDelimiter DeclarePairedDelimiterX DeclarePairedDelimiterXPP"),
    (_switch, "newif"),
    (_theorem, "newtheorem declaretheorem spnewtheorem newtcbtheorem newmdtheoremenv"),
    (_listing, "lstnewenvironment DefineVerbatimEnvironment newtcblisting excludecomment"),
)
DEFINERS = {f"\\{name}": definer for definer, listed in _TABLE for name in listed.split()}
