"""One spelling for an index, and for the variables of a binder. No value changes."""

from fractions import Fraction
from itertools import product

from exactframes.checker.nodes import BINDERS, Node, Nodes, walk
from exactframes.checker.sizes import SCALAR, times

Linear = dict[Node | None, Fraction]  # None stands for 1

# The arguments of each that are indices.
_INDICES = dict.fromkeys(("member", "element", "row", "column", "pow", "range"), slice(1, None))
_INDICES |= {"sum": slice(1, 3), "prod": slice(1, 3), "delta": slice(None)}


class Places:
    def __init__(self, nodes: Nodes) -> None:
        self.nodes, self.node = nodes, nodes.node
        self._tidied: dict[Node, Node] = {}

    def linear(self, x: Node) -> Linear:
        op, args, parts = x.op, x.args, list[Linear]()
        if op == "size":
            for names, count in x.data:
                size = self.node("size", data=((names, 1),)) if names else None
                parts.append({size: Fraction(count)})
        elif op in ("number", "zero", "identity", "ones"):
            parts = [{None: x.data if op == "number" else Fraction(op != "zero")}]
        elif op in ("add", "neg"):
            sign = -1 if op == "neg" else 1
            parts = [{k: sign * c for k, c in self.linear(arg).items()} for arg in args]
        elif op == "mul" and args[0].shape == SCALAR:
            parts = self._multiplied(x, *map(self.linear, args))
        else:
            parts = [{x: Fraction(1)}]
        total: Linear = {}
        for key, value in (item for part in parts for item in part.items()):
            total[key] = total.get(key, Fraction(0)) + value
        return {key: value for key, value in total.items() if value}

    def _multiplied(self, x: Node, left: Linear, right: Linear) -> list[Linear]:
        """It is multiplied out if it starts with a number, or is made of sizes."""
        is_of_sizes = all(key is None or key.op == "size" for key in (*left, *right))
        if x.args[0].op != "number" and not is_of_sizes:
            return [{x: Fraction(1)}]
        return [
            {self.node("size", data=times(j.data, k.data)) if j and k else j or k: c * d}
            for (j, c), (k, d) in product(left.items(), right.items())
        ]

    def constant(self, x: Node) -> Fraction | None:
        found = self.linear(x)
        return found.get(None, Fraction(0)) if set(found) <= {None} else None

    def least(self, x: Node) -> int | None:
        """Of a whole number that is made of sizes and grows with them."""
        found = self.linear(x)
        grows = all(key is None or (key.op == "size" and c > 0) for key, c in found.items())
        return (
            int(sum(found.values())) if grows and not any(c % 1 for c in found.values()) else None
        )

    def index(self, x: Node) -> Node:
        terms = []
        for key, value in sorted(self.linear(x).items(), key=lambda t: -t[0].serial if t[0] else 1):
            number = self.nodes.number(value)
            terms.append(
                key if value == 1 and key else self.node("mul", number, key) if key else number
            )
        return self.nodes.joined("add", terms or [self.nodes.number(0)])

    def tidy(self, x: Node) -> Node:
        if x not in self._tidied:
            self.nodes.guard.spend(1)
            self._tidied[x] = self._tidy(x)
        return self._tidied[x]

    def _negative(self, x: Node) -> Node:
        """The sign of a product stands on its first factor."""
        if x.op in ("mul", "div"):
            return self.node(x.op, self._negative(x.args[0]), x.args[1])
        if x.op == "number":
            return self.nodes.number(-x.data)
        return x.args[0] if x.op == "neg" else self.node("neg", x)

    def _tidy(self, x: Node) -> Node:
        op, count = x.op, BINDERS.get(x.op, 0)
        if not x.args:
            is_number = op in ("size", "zero", "identity", "ones") and x.shape == SCALAR
            return self.index(x) if is_number else x
        own = {variable: self.nodes.fresh() for variable in x.args[:count]}
        args = [self.tidy(self.nodes.replaced(arg, own) if own else arg) for arg in x.args]
        if op in _INDICES:
            args[_INDICES[op]] = map(self.index, args[_INDICES[op]])
        if op == "delta":
            args.sort(key=lambda arg: arg.serial)
        if op == "add":
            args = [y for arg in args for y in (arg.args if arg.op == "add" else [arg])]
        if op == "neg":
            return self._negative(args[0])
        if op == "div" and args[0].op == args[1].op == "number" and args[1].data:
            return self.nodes.number(args[0].data / args[1].data)
        if op == "entry":
            places = (self.index(self.node("size", data=place)) for place in x.data)
            return self.node("element", args[0], *places)
        if own:  # each is named for how many variables are inside, and unlike any of them
            inside = {y.data[0] for y in walk(args) if y.op == "bound" and y.data[0][0] != "#"}
            later = (f"_j{len(inside) + k + 1}" for k in range(len(inside) + count))
            names = (name for name in later if name not in inside)
            final = {y: self.node("bound", data=(next(names), "real")) for y in own.values()}
            args = [self.nodes.replaced(arg, final) for arg in args]
        return self.node(op, *args, data=x.data)
