"""The matrices of a script. Its statements are followed as far as plain arithmetic goes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from exactframes.errors import InputError, LimitError
from exactframes.language.tree import Expr
from exactframes.readers import signs
from exactframes.readers.code import printouts
from exactframes.readers.code.parser import Binding, CodeParser
from exactframes.readers.code.statements import (
    has_literal,
    has_stars,
    statements,
    without_prose,
    without_wrappers,
)
from exactframes.readers.code.tokens import PYTHONS, tokenize
from exactframes.readers.found import Found, Skipped, failure, unevaluated_use, without_vectors
from exactframes.readers.names import subscripted_angles
from exactframes.readers.parsing import CLOSERS, Token, top_level
from exactframes.readers.symbols import Options, finish, unevaluated
from exactframes.readers.values import Array, Budget, Bundle, Reading, Value, Word

_BRANCHES = frozenset(("for", "while", "if", "elif", "else", "parfor", "switch", "try", "repeat"))
_ENDS = frozenset(("end", "endfor", "endwhile", "endif", "od", "fi", "until"))
_DECLARERS = frozenset(("symbols", "Symbol", "var", "sym", "Indeterminate", "Parameter"))
_PROMPT = re.compile(
    r"^[ \t]*(?:>>>?|(?:gap|julia|octave:\d+)>|sage:|\.\.\.\.:|(?:In|Out) ?\[\d+\](?://\w+)?:?=?:?)",
    re.MULTILINE,
)

# Parts of the languages that are not read. A statement that has one is no typo.
_UNREAD = ("for", "if", "lambda", ":", "%", "==", "!=", "//", ">")
_BUILDERS = ("reshape", "kron", "block", "str2sym", "diag", "diagonalmatrix", "diagonalmat")

_MUTATES = re.compile(
    r"append|extend|insert|pop|sort|reverse|resize|shuffle|put|fill\w*|\w+_(?:swap|del|op)"
    r"|(?:swap|rescale|set|add_multiple)_\w+|Add|Append|AppendTo"
)
_UPDATES = ("+=", "-=", "*=", "/=")


def _matrices(value: Value, label: str | None) -> Iterator[tuple[Array, str | None]]:
    if isinstance(value, Array):
        yield value, label
    elif isinstance(value, Word) and value.value is not None:
        yield from _matrices(value.value, value.text)
    elif isinstance(value, Bundle):
        words = [item.text for item in value.items if isinstance(item, Word) and not item.value]
        if len(words) == len(value.items) > 1 and all(map(signs.is_row, words)):
            yield Array(signs.grid_of(words, ())), label
        for item in value.items:
            yield from _matrices(item, label)


class _Script:
    def __init__(self, text: str, dialect: str, options: Options, format: str) -> None:
        self.dialect, self.options, self.format = dialect, options, format
        self.indents = [len(line) - len(line.lstrip()) for line in text.split("\n")]
        self.known: dict[str, Binding] = {}
        self.template = Reading(dialect, budget=Budget(-len(text)))
        self.results: list[Found | None] = []
        self.reported: dict[str, int] = {}  # where each variable's matrix is among the results
        self.blocks: list[int] = []  # the indent of each open loop or branch
        self.scopes: list[tuple[int, dict[str, Binding]]] = []

    def run(self, tokens: list[Token]) -> None:
        line = tokens[0].line or 1
        self.enter(tokens, line)
        word = tokens[0].text if tokens[0].kind == "name" else ""
        if word in ("def", "function", "for", "parfor", "syms") or tokens[0].kind == "@":
            self.declare(word, tokens, line)
            colons = [p for p, token in enumerate(tokens[:-1]) if token.kind == ":"]
            if word == "def" and colons and tokens[colons[-1] + 1].text == "return":
                self.evaluate(tokens[colons[-1] + 2 :], tokens[1].text, line)
            return
        while len(tokens) > 1 and tokens[0].text in ("return", "const", "let", "var", "local"):
            if tokens[1].kind == "(" and tokens[0].text == "var":
                break
            tokens = tokens[1:]
        if self.dialect in ("code", "matlab"):
            tokens = without_prose(tokens)
        split = None
        for place, token in top_level(tokens):
            maxima = token.kind == ":" and place == 1 and tokens[-1].kind == ")"
            if token.kind in ("=", "<-", *_UPDATES) or (maxima and split is None):
                split = place
                if token.kind in _UPDATES:
                    break
        variables = [token.text for token in tokens if token.text in self.known]
        if split is not None:
            self.assign(tokens[:split], tokens[split], tokens[split + 1 :], line)
        elif variables and any(_MUTATES.fullmatch(token.text) for token in tokens[:6]):
            self.mark_changed(variables[0], line)
        else:
            self.declares_symbols([], tokens)
            self.evaluate(tokens, None, line)

    def enter(self, tokens: list[Token], line: int) -> None:
        """Keep track of the loops, branches and functions that a statement is in."""
        word, indent = tokens[0].text, self.indents[line - 1]
        if self.dialect in PYTHONS:
            while self.blocks and self.blocks[-1] >= indent:
                self.blocks.pop()
            while self.scopes and self.scopes[-1][0] >= indent:
                self.known = self.scopes.pop()[1]
            if word == "def":
                self.scopes.append((indent, dict(self.known)))
        elif word in _ENDS and self.blocks:
            self.blocks.pop()
        opens = self.dialect in PYTHONS or word not in ("else", "elif")
        opens &= all(token.text != "__name__" for token in tokens)
        if word in _BRANCHES and opens and tokens[-1].kind != "}":
            self.blocks.append(indent)
        if word in _BRANCHES or word in ("For", "Do", "While", "If"):
            for token, after in pairwise(tokens):
                if token.text in self.known and after.kind in ("=", "<-", "[", *_UPDATES):
                    self.mark_changed(token.text, line)

    def declare(self, word: str, tokens: list[Token], line: int) -> None:
        names = [token.text for token in tokens[1:] if token.kind == "name"]
        if word in ("for", "parfor"):
            stop = names.index("in") if "in" in names else 1
            for name in names[:stop]:
                self.known[name] = Binding(None, line, self.template)
        elif word in ("def", "function"):
            for name in names:
                self.known.pop(name, None)
        elif word == "syms" or names[:1] in (["variables"], ["syms"]):
            self.declare_free(names, "real" in names or "positive" in names)

    def declare_free(self, names: list[str], real: bool) -> None:
        self.template.declared.update(names)
        self.template.real.update(names if real else ())
        for name in names:
            self.known.pop(name, None)

    def declares_symbols(self, targets: list[str], tokens: list[Token]) -> bool:
        """Take note of `a, b = symbols("a b", real=True)` and its kin."""
        head = [token.text for token in tokens[:4]]
        calls = [p for p, text in enumerate(head[:-1]) if text in _DECLARERS and head[p + 1] == "("]
        strings = [token.text for token in tokens if token.kind == "string"]
        if not calls or not strings or not re.match(r"\s*[^\W\d]|\\", strings[0]):
            return False
        if head[calls[0]] == "sym" and not strings[0].isidentifier():
            return False
        real = bool(re.search("(real|positive)(=True|$|\\))", "".join(t.text for t in tokens[2:])))
        self.declare_free(targets or re.findall(r"\w+", strings[0]), real)
        return True

    def mark_changed(self, name: str, line: int) -> None:
        """A variable is changed by code that is not followed."""
        self.known[name] = Binding(None, line, self.template)
        place = self.reported.pop(name, None)
        if place is not None and (found := self.results[place]) is not None:
            reason = f"line {line} changes it, by code that is not evaluated"
            self.results[place] = Found(found.line, found.label, found.format, skipped=reason)

    def assign(self, target: list[Token], sign: Token, tokens: list[Token], line: int) -> None:
        names = [token.text for token in target if token.kind == "name"]
        kinds = [token.kind for token in target]
        if self.declares_symbols(names, tokens):
            return
        if "<" in kinds and len(names) == 2:  # Sage's K.<z> = CyclotomicField(8)
            ring = self.evaluate(tokens, None, line)
            self.known[names[0]] = Binding(Word(names[0]), line, self.template)
            if isinstance(ring.value, Word) and ring.value.value is not None:
                self.known[names[1]] = replace(ring, value=ring.value.value)
            elif not any(token.text in ("PolynomialRing", "QQ", "ZZ") for token in tokens):
                self.mark_changed(names[1], line)
            return
        if "<" in kinds and names:
            self.known[names[0]] = Binding(Word(names[0]), line, self.template)
            return
        if not names:
            self.evaluate(tokens, None, line)
            return
        if kinds[:2] == ["name", ","]:
            values = list(statements(iter(tokens), "matlab"))
            parts = values if len(values) == len(names) else [[] for _ in names]
            bound = [self.evaluate(part, n, line) for part, n in zip(parts, names, strict=True)]
            self.known.update(zip(names, bound, strict=True))
            return
        indexed = any(kind in CLOSERS for kind in kinds) and ":" not in kinds[:2]
        typed = kinds[:2] == ["name", "name"]  # as in C: double H[2][2]
        last = next((p for p, kind in enumerate(kinds) if kind != "name"), len(kinds)) - 1
        name = target[last].text if typed else names[0]
        if "." in kinds:
            name = "".join(token.text for token in target)
        if indexed and not typed:
            if names[0] in self.known or kinds[0] != "name":
                for changed in names[:1] if kinds[0] == "name" else names:
                    self.mark_changed(changed, line)
                if not has_literal(tokens) or kinds[0] == "name":
                    return
            hidden = {n: self.known.pop(n) for n in names[1:] if n in self.known}  # parameters
            self.evaluate(tokens, name, line)
            self.known.update(hidden)
            if kinds[2:3] == ["number"] and not has_literal(tokens):
                self.mark_changed(name, line)
            return
        if sign.kind in _UPDATES:
            bracket = [Token("(", "("), *tokens, Token(")", ")")]
            tokens = [target[0], Token(sign.kind[0], sign.kind[0]), *bracket]
        updates = name in self.known and any(t.kind == "name" and t.text == name for t in tokens)
        if updates and self.blocks:
            if name not in self.reported and has_literal(tokens):
                reason = "it is built in a loop or branch, which is not run"
                self.results.append(Found(line, name, self.format, skipped=reason))
            self.mark_changed(name, line)
            return
        binding = self.evaluate(tokens, name, line, updates)
        varies = self.blocks and name in self.known
        self.known[name] = replace(binding, value=None) if varies else binding
        if name in self.options.lets and not isinstance(binding.value, Array):
            del self.known[name]

    def evaluate(
        self, tokens: list[Token], label: str | None, line: int, updates: bool = False
    ) -> Binding:
        """Evaluate an expression and report the matrices in it."""
        reading = replace(self.template, notes={}, unread={}, stars=has_stars(tokens, self.dialect))
        tokens = without_wrappers(tokens)
        literal = has_literal(tokens)
        try:
            value = CodeParser(tokens, reading, self.known).whole()
        except InputError as error:
            if updates and label:
                self.mark_changed(label, line)
            unread = [token.text for token in tokens if token.text in _UNREAD]
            if unread and error.message.startswith("unexpected"):
                error = unevaluated_use(unread[0])
            if reading.unread and error.message.startswith(("the blocks", "row ")):
                error = unevaluated(min(reading.unread), reading)  # it may be a block of any size
            if literal or isinstance(error, LimitError):
                self.results.append(failure(error, line, label, self.format))
            return Binding(None, line, reading)
        if isinstance(value, Expr) and reading.unread:
            return Binding(None, line, reading)
        used = [token.text for token in tokens if token.text in self.reported]
        transposes = {"'", ".'", "T", "H", "transpose", "Transpose", "TransposedMat", "t", "conj"}
        # A product such as H*H' checks a matrix, and is not one more to check.
        gram = len(set(used)) < len(used) and any(t.text in transposes - set(used) for t in tokens)
        spelled = literal or any(token.kind in ("[", "{", "<", "(") for token in tokens[:1])
        spelled |= not used and any(token.text.lower() in _BUILDERS for token in tokens)
        derived = label is not None and len(tokens) > 1 and used and not gram
        if derived and not updates and isinstance(value, Array):
            earlier = (self.known[name].value for name in used if name in self.known)
            derived = not any(isinstance(a, Array) and a.grid is value.grid for a in earlier)
        if spelled or derived:
            if updates and label in self.reported:
                self.results[self.reported[label]] = None
            self.report(value, reading, label, line)
        return Binding(value, line, reading)

    def report(self, value: Value, reading: Reading, label: str | None, line: int) -> None:
        for array, name in _matrices(value, label):
            own = replace(reading, notes=dict(reading.notes), unread=dict(reading.unread))
            try:
                self.template.budget.spend(array.grid.index.size // 64 + len(array.grid.entries))
                found = finish(array.grid, own, self.options, line, name, self.format)
            except InputError as error:
                if 1 in array.grid.shape and isinstance(error, Skipped):
                    continue
                found = failure(error, line, name, self.format)
            if label and value is array and 1 not in array.grid.shape:
                self.reported[label] = len(self.results)
            self.results.append(found)


def read_script(text: str, dialect: str, options: Options) -> list[Found]:
    if _PROMPT.search(text):
        text = re.sub(r"(?m)^(?:\.\.\.|>)(?= )", "", _PROMPT.sub("", text))
    if dialect == "code":
        text = printouts.unwrapped(text, brackets=True)
    if dialect in ("code", "matlab") and not text.isascii() and text.count("=") < 2:
        (text,) = subscripted_angles([text])  # with more assignments, cθ may be a variable
    shared = "python" if re.search(r"\[\s*\[|\(", text[:9999]) else "matlab"
    format = shared if dialect == "code" else dialect
    script = _Script(text, dialect, options, format)
    for statement in statements(tokenize(text, dialect), dialect):
        script.run(statement)
    return without_vectors([found for found in script.results if found is not None])
