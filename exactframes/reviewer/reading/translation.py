"""An untyped tree as a term of the claims language, for given kinds of its names."""

from dataclasses import replace

from exactframes.reviewer.context.facts import is_constant
from exactframes.reviewer.context.statements import dimensions, length
from exactframes.reviewer.notation.tree import Node, Unread
from exactframes.reviewer.reading.calculus import MOMENTS, Calculus, undotted
from exactframes.reviewer.reading.sizes import ONE, Clash
from exactframes.reviewer.reading.terms import ATOM, NEGATION, POWER, PRODUCT, Term, slot

UNNAMED_NORM = "which norm is meant is not said"
_HALVES = {"frac:(1, 2)": "sqrtm({})", "neg:(frac:(1, 2))": "inv(sqrtm({}))"}
_HALVES["frac:(neg:(1), 2)"] = _HALVES["neg:(frac:(1, 2))"]


class Translation(Calculus):
    is_complex = False

    def term(self, node: Node) -> Term:
        start = len(self.log)
        try:
            return self.translated(node.bare, start)
        except Clash as clash:
            clash.names = clash.names or self.blamed(start)
            raise

    def blamed(self, start: int) -> tuple[str, ...]:
        leaves = (self.leaves[x].node.key if x in self.leaves else x for x in self.log[start:])
        return tuple(x for x in dict.fromkeys(leaves) if x in self.choices)

    def translated(self, node: Node, start: int) -> Term:
        op = node.op
        if node.is_zero:
            return Term("0", self.fresh(wild=True), self.fresh(wild=True))
        if op == "number":
            return Term(node.name)
        if is_constant(node) and (constant := self.constant(node)) is not None:
            return constant
        if self.is_timed and (base := undotted(node)) is not None:
            return self.rate(node, base)
        is_free = node.key not in self.bound and node.key not in self.definitions
        if self.is_complex and node.key in ("i", "j") and is_free:
            raise Unread(f"{node.key}, which may be the imaginary unit")
        if op in ("symbol", "call", "opaque"):
            return self.named(node)
        if op in ("sum", "prod"):
            return self.summed(node)
        if op == "derivative":
            return self.derivative(node)
        if op == "apply" and node.name in MOMENTS:
            return self.moment(node)
        if op == "power":
            return self.power(node, start)
        args = [self.term(x) for x in node.args]
        if op in ("mul", "dot", "cross", "frac"):
            args = [self.scalar(x) if x.text == "0" else x for x in args]
        try:
            found = self.applied(node, args[0]) if op == "apply" else self.operated(node, args)
        except Unread:
            found = None
        if found is None and op in ("norm", "bars", "inner"):
            self.kinds[node.key] = "scalar"
        return self.whole(node, start) if found is None else found

    def constant(self, node: Node) -> Term | None:
        shape = dimensions(node.below)
        size = shape.rows if shape else length(node.below)
        size = size if size and size != ONE and not self.setting.loose else self.fresh()
        if node.name.endswith("{1}"):
            columns = shape.columns if shape else ONE
            return Term(f"ones({slot(size)}, {slot(columns)})", size, columns)
        self.log.append(node.key)
        if self.kind_of(node) != "matrix":
            return None
        return Term(f"I({slot(size)})", size, size)

    def operated(self, node: Node, args: list[Term]) -> Term | None:
        op, a, b = node.op, args[0], args[-1]
        kinds = self.kind(a), self.kind(b)
        if op in self.setting.usage.unusual and not node.below:
            return None
        if op == "add":
            return self.total(args)
        if op == "neg":
            return replace(a, text=f"-{a.at(PRODUCT)}", binding=NEGATION)
        if op in ("dot", "inner") and kinds == ("column", "column"):
            return None if self.is_complex else self.times([self.flipped(a), b])
        if op == "inner":
            self.same(a, b)
            if kinds[0] == "scalar":
                raise Clash
            return None if self.is_complex else Term(f"tr({self.times([self.flipped(a), b]).text})")
        if op in ("mul", "dot", "cross"):
            return None if op == "cross" and kinds == ("column", "column") else self.times(args)
        if op == "frac":
            if node.name:
                self.doubts.add("a slash may divide by more or less")
            return replace(a, text=f"{a.at(PRODUCT)}/{self.scalar(b).at(POWER)}", binding=PRODUCT)
        if op in ("transpose", "adjoint"):
            return self.transposed(node, a)
        if op == "pinv":
            return Term(f"pinv({a.text})", a.columns, a.rows)
        if op == "kron":
            rows, columns = self.product(a.rows, b.rows), self.product(a.columns, b.columns)
            return Term(f"kron({a.text}, {b.text})", rows, columns)
        if op == "hadamard":
            self.same(a, b)
            return replace(a, text=f"{a.at(POWER)} .* {b.at(POWER)}", binding=PRODUCT)
        if op == "block":
            return self.block(args, int(node.name))
        if op == "entry":
            places = [x for x in node.below if x != ","]
            fits = len(places) == (2 if kinds[0] == "matrix" else 1) and kinds[0] != "scalar"
            return self.entry(a, places) if fits else None
        if op == "bars" and kinds[0] != "column":
            name = "abs" if kinds[0] == "scalar" else "det"
            return Term(f"{name}({self.square(a).text})")
        return self.norm(node, a)

    def transposed(self, node: Node, term: Term) -> Term:
        inner = node.args[0].bare
        if self.is_scalar(term) and inner.op == "symbol" and not node.name:
            if node.op == "transpose":
                raise Clash
            if inner.key in self.leaves and self.is_complex:
                self.leaves[inner.key].words.append("complex")
        if term.text == "0":
            return replace(term, rows=term.columns, columns=term.rows)
        return self.flipped(term, "^T" if self.is_complex and node.op == "transpose" else "'")

    def norm(self, node: Node, term: Term) -> Term | None:
        which = "".join(node.below).removeprefix("@")
        if which in ("F", "Fro", "fro") or (not which and self.setting.variant == "frobenius"):
            return Term(f"fro({term.text})")
        if not which and self.kind(term) == "matrix":
            self.doubts.add(UNNAMED_NORM)
        return Term(f"norm({term.text})") if which in ("", "2", "op") else None

    def applied(self, node: Node, term: Term) -> Term | None:
        name, kind = node.name, self.kind(term)
        text = f"{name}({term.text})"
        if name in ("tr", "det"):
            if kind == "scalar" and node.args[0].bare.op == "symbol":
                raise Clash
            return Term(f"{name}({self.square(term).text})")
        if name in ("adj", "inv"):
            return replace(self.square(term), text=text, binding=ATOM)
        if name == "rank":
            return Term(text)
        if name == "vec":
            return Term(text, self.product(term.columns, term.rows), ONE)
        if name == "diag":
            return Term(text, term.rows, term.rows) if kind == "column" else None
        if name in ("exp", "sqrt") and kind == "matrix":
            return replace(self.square(term), text=f"{name}m({term.text})", binding=ATOM)
        if name == "tan" and kind == "scalar":
            return Term(f"sin({term.text})/cos({term.text})", binding=PRODUCT)
        if name in ("sqrt", "log") and kind != "scalar":
            raise Clash
        return Term(f"{name.lower()}({term.text})") if kind == "scalar" else None

    def power(self, node: Node, start: int) -> Term:
        base, exponent = node.args
        if base.key == "e" and exponent.key not in ("2", "neg:(1)"):
            found = self.applied(Node("apply", (exponent,), "exp"), self.term(exponent))
            if found is None:
                raise Clash
            return found
        value = self.term(base)
        if exponent.key == "neg:(1)":
            return replace(self.square(value), text=f"inv({value.text})", binding=ATOM)
        if not self.is_scalar(value) and exponent.key in _HALVES:
            return replace(
                self.square(value), text=_HALVES[exponent.key].format(value.text), binding=ATOM
            )
        if self.kind(value) == "column" and exponent.key != "2":
            return self.whole(node, start)
        at = len(self.log)
        power = self.scalar(self.term(exponent))
        if not self.is_scalar(value):
            if any(x.op in ("frac", "apply") or "." in x.name for x in exponent.walk()):
                return self.whole(node, start)
            for key in self.log[at:]:
                if key in self.leaves:
                    self.leaves[key].words.append("integer")
        text = power.text if power.text.isdigit() else f"({power.text})"
        return replace(self.square(value), text=f"{value.at(ATOM)}^{text}", binding=POWER)
