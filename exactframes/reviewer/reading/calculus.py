"""Sums, derivatives and means. One that cannot be read for its meaning is an unknown whole."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from exactframes.reviewer.context.facts import Kind
from exactframes.reviewer.context.statements import length
from exactframes.reviewer.context.usage import head
from exactframes.reviewer.notation.tree import Node, Unread, symbol
from exactframes.reviewer.reading.scope import Bound, Scope, Setting, parameters
from exactframes.reviewer.reading.sizes import Clash, Size
from exactframes.reviewer.reading.terms import ATOM, Term, slot

MOMENTS = ("E", "Var", "Cov")


def undotted(node: Node) -> Node | None:
    name = head(node)
    if name.op != "symbol" or not name.name.startswith(("\\dot{", "d{")):
        return None
    name = replace(name, name=name.name.partition("{")[2][:-1])
    return replace(node, args=(name, *node.args[1:])) if node.op == "call" else name


class Calculus(Scope):
    """`means` holds the slice of the log that each mean was taken of."""

    def __init__(self, setting: Setting, kinds: Mapping[str, Kind], goal: Sequence[Node]) -> None:
        super().__init__(setting, kinds, goal)
        self.ranges: dict[str, Size] = {}
        self.means: list[list[str]] = []
        self.doubts: set[str] = set()
        self.rates: dict[str, str] = {}
        moments = [x for x in self.nodes if x.op == "apply" and x.name in MOMENTS]
        self.condition = moments[0].below if moments else ()
        bases = (undotted(x) for x in self.nodes if x.is_name)
        self.is_timed = "t" in self.variables or any(x and self.definition(x) for x in bases)
        self.is_timed &= bool(setting.usage.varying)

    def whole(self, node: Node, start: int) -> Term:
        """Forget the parts that were read since `start`."""
        del self.log[start:]
        return self.named(node)

    def range_of(self, node: Node) -> Bound:
        """A range that is not 1..n or 0..n − 1 is just some finite set, named after its text."""
        name = self.name(f"bound {node.name}", node.name.lstrip("\\"))
        if not node.args[1:] and not node.below:
            twins = (x for x in self.nodes if x.op == node.op and x.name == node.name)
            node = next((x for x in twins if x.args[1:]), node)
        ends = [x.key for x in node.args[1:]]
        if ends[:1] == ["1"] and (size := _size(node.args[2])):
            return Bound(name, "1", size)
        if ends[:1] == ["0"] and (
            size := _size(Node("add", (node.args[2], Node("number", (), "1"))))
        ):
            return Bound(name, "0", size)
        key = " ".join([*ends, *node.below]) or node.name
        if ends or node.below:
            if any(x in self.bound for end in node.args[1:] for x in end.letters) or {
                *node.below
            } & {*self.bound}:
                raise Unread("a range that depends on another sum")
            self.doubts.add("a sum's range is not read")
        size = self.ranges.setdefault(key, self.fresh())
        return Bound(name, "1", size, key if ends or node.below else "")

    def summed(self, node: Node) -> Term:
        start, outer = len(self.log), self.bound
        try:
            bound = self.range_of(node)
            is_counted = any(x.key == node.name for x in node.args[0].walk())
            if node.name in outer or (is_counted and bound.size[0][0] == "?"):
                raise Unread("an index whose range is not known")
            self.bound = outer | {node.name: bound}
            term = self.term(node.args[0])
        except Unread:
            self.bound = outer
            return self.whole(node, start)
        finally:
            self.bound = outer
        if node.op == "prod":
            self.square(term)
        last = slot(bound.size) + " - 1" * (bound.start == "0")
        return replace(
            term, text=f"{node.op}({bound.name} = {bound.start}..{last}, {term.text})", binding=ATOM
        )

    def derivative(self, node: Node) -> Term:
        start, operand = len(self.log), node.args[0].bare
        variable = node.args[1] if node.args[1:] else self.argument_of(operand)
        is_row = variable is not None and variable.op == "transpose"
        if variable is not None and is_row:
            variable = variable.args[0]
        is_usable = variable is not None and variable.op == "symbol"
        if variable is None or not is_usable or variable.letters & {*self.bound}:
            return self.named(node)
        if f"let {variable.key}" in self.lets:
            raise Clash
        self.variables.add(variable.key)
        value = self.term(operand)
        inside = [self.leaves[x] for x in self.log[start:] if x in self.leaves]
        # An unknown function, or a relative such as x_i, may depend on x in a way that is not read.
        is_hidden = any(
            (
                x.is_opaque
                and (variable.name in x.node.letters or x.node.op != "call" or self.is_timed)
            )
            or (
                x.node.key != variable.key
                and head(x.node).name == variable.name
                and not variable.below
            )
            for x in inside
        )
        is_hidden |= any(
            self.setting.usage.declared(self.setting.known, x.node).is_dependent
            for x in inside
            if x.node.key != variable.key and not (x.is_varying and variable.key == "t")
        )
        if is_hidden or variable.key not in self.log[start:]:
            return self.whole(node, start)
        by = self.named(variable)
        if not by.text.isidentifier():
            return self.whole(node, start)
        term = self.differentiated(node.name, value, by)
        if term is None:
            return self.whole(node, start)
        is_flipped = self.setting.variant == "numerator" and (
            node.name == "partial" or self.kind(by) == "column"
        )
        is_flipped ^= is_row and self.is_scalar(value)
        return self.flipped(term) if is_flipped and not self.is_scalar(by) else term

    def differentiated(self, name: str, value: Term, by: Term) -> Term | None:
        if self.is_scalar(by):
            text = f"diff({value.text}, {by.text})"
            text = f"diff({text}, {by.text})" if name == "hessian" else text
            return Term(text, value.rows, value.columns)
        if self.is_scalar(value) and name != "hessian":
            return Term(f"grad({value.text}, {by.text})", by.rows, by.columns)
        if self.kind(by) != "column":
            return None
        if self.is_scalar(value):
            return Term(f"hessian({value.text}, {by.text})", by.rows, by.rows)
        if name == "hessian" or self.kind(value) == "matrix":
            return None
        column = value if self.kind(value) == "column" else self.flipped(value)
        return Term(f"jacobian({column.text}, {by.text})", column.rows, by.rows)

    def argument_of(self, operand: Node) -> Node | None:
        """The x of ∇f(x), or of ∇f, if f is defined and x is nothing else to it."""
        found = self.definition(operand) if operand.is_name else None
        given = parameters(found[0].sides[0]) if found else []
        if found is None or len(given) != 1:
            return None
        variable = operand.args[1] if operand.op == "call" else given[0]
        is_other = variable.key != given[0].key and variable.name in found[0].sides[1].letters
        return None if is_other or self.definition(variable) else variable

    def rate(self, node: Node, base: Node) -> Term:
        """ẋ, where time matters. A law for it is assumed, since x is there too."""
        start, value, time = len(self.log), self.term(base), self.named(symbol("t"))
        if any(self.leaves[x].is_opaque for x in self.log[start:] if x in self.leaves):
            return self.whole(node, start)
        term = Term(f"diff({value.text}, {time.text})", value.rows, value.columns)
        key = f"rate {head(node).key}"
        if self.definition(base) is None and (found := self.definition(node)) is not None:
            self.sources[key] = found[0]
            self.log.append(key)
            with self.reading(found[0]):
                law = self.term(found[1])
                self.same(term, law)
            self.rates[key] = f"{term.text} = {law.text}"
        return term

    def moment(self, node: Node) -> Term:
        start = len(self.log)
        if node.below != self.condition:
            return self.named(node)
        args = [self.term(x) for x in node.args]
        inside = [self.leaves[x] for x in self.log[start:] if x in self.leaves]
        is_family = any(
            x.is_varying or (x.ranges and not (self.is_scalar(x.term) and x.ranges[0][0] == "1"))
            for x in inside
        )
        if is_family:
            return self.whole(node, start)
        self.means.append(self.log[start:])
        self.log[start:] = [f"mean {len(self.means)}", *self.log[start:], "end of mean"]
        if node.name == "E":
            return Term(f"E({args[0].text})", args[0].rows, args[0].columns)
        if not all(self.is_one(x.columns) for x in args):
            raise Clash
        return Term(f"cov({', '.join(x.text for x in args)})", args[0].rows, args[-1].rows)

    def random(self, outside: set[str]) -> set[str]:
        """What is said to be; and under a mean with none of that, what is nowhere outside one."""
        usage, known = self.setting.usage, self.setting.known
        found: set[str] = set()
        given = self.condition[self.condition.index("|") :] if "|" in self.condition else ()
        groups = [{x for x in group if x in self.leaves} for group in self.means]
        for key in {x for group in groups for x in group}:
            node = self.leaves[key].node
            names = [node, *(map(symbol, node.letters - {*given}) if node.op != "symbol" else ())]
            is_said = any(
                x.key in usage.random or usage.declared(known, x).is_random for x in names
            )
            if is_said and node.name not in given:
                found.add(key)
        for group in groups:
            if not group & found:
                free = {x for x in group if self.leaves[x].node.name not in given}
                found |= free - outside or free
        return found - self.variables


def _size(end: Node) -> Size:
    """Of the end of a range, if it is a sum of names and numbers, less a number that cancels."""
    names: list[str] = []
    total = 0
    terms = [end.bare]
    while terms:
        term = terms.pop().bare
        if term.op == "add":
            terms += term.args
        elif term.op == "symbol":
            names.append(length([term.name, *(["_", *term.below] if term.below else [])])[0])
        elif term.key.isdigit() or term.key == "neg:(1)":
            total += int(term.key) if term.key.isdigit() else -1
        else:
            return ()
    return () if total < 0 or (total < 2 and not names) else (*names, *[str(total)] * bool(total))
