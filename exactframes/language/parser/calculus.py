"""Raw nodes to values of functions, derivatives and means."""

from functools import cache

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.parser.indices import Indices
from exactframes.language.parser.syntax import Raw
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr

_NOT_SMOOTH = ("rank", "rho", "eigmin", "eigmax", "pinv", "sqrtm")
_WHOLE_ARGUMENTS: dict[str, tuple[str, "slice[int | None]"]] = {
    **dict.fromkeys(("member", "element", "row", "column"), ("an index", slice(1, None))),
    **dict.fromkeys(("sum", "prod"), ("a range", slice(1, 3))),
}


class Calculus(Indices):
    def resolve_call(self, node: Raw) -> None:
        name, function = node.data, self.names.get(node.data)
        if function is not None and function.op == "function":
            if len(node.args) != 1:
                raise InputError(f"{name} takes 1 argument, not {len(node.args)}")
            node.args.insert(0, Raw("leaf", [], node.offset, function))
            node.op, node.data = "value", 0
            return
        super().resolve_call(node)
        if node.op in ("E", "cov"):
            self.need_declarations(f"{node.op}, to tell what is random,")
        elif node.op in tree.DERIVATIVES:
            self._check_variable(node.op, node.args[1])

    def _check_variable(self, op: str, by: Raw) -> None:
        while by.op == "group":
            by = by.args[0]
        named = by
        while named.op == "entry":
            named = named.args[0]
        wanted = f"{op} is by a declared real name" + ", or an entry of one" * (op == "diff")
        with self.at(named.offset):
            if named.op == "name" and (role := self._role(named.data)):
                raise InputError(f"{wanted}; {named.data} is {role}")
            if named.op != "name" or (by is not named and op != "diff"):
                raise InputError(wanted)

    def _role(self, name: str) -> str:
        """What keeps a name from being a derivative's variable."""
        found = self.names.get(name) or self.lookup(name)
        if name in self.defined:
            return "defined by let"
        if found.op not in ("symbol", "bound"):
            return f"a {found.op if name in self.names else 'constant'}"
        if name in self.integers:
            return "a whole number"
        return "random" if found.is_random else "complex" * (found.kind == "complex")

    def applied(self, node: Raw, args: list[Expr]) -> Expr:
        found = super().applied(node, args * 2 if node.op == "cov" and not args[1:] else args)
        if node.op in tree.DERIVATIVES:
            variable = tree.variable_of(found)
            if not tree.mentions(args[0], variable):
                self.need_declarations(f"a derivative of what does not contain {variable.name}")
            self._check_smooth(node, variable)
        return found

    def _check_smooth(self, node: Raw, variable: Expr) -> None:
        @cache
        def fault(x: Expr) -> str:
            if not tree.mentions(x, variable):
                return ""
            return next(filter(None, map(fault, x.args)), "") or _fault(x, variable)

        place = node
        while inner := next((x for x in place.args if fault(self.built[x])), None):
            place = inner
        if place is not node:
            raise self.source.error(fault(self.built[place]), place.offset)


def _fault(node: Expr, variable: Expr) -> str:
    """Why a node that depends on the variable has no derivative by it, if so."""
    if node.op in _NOT_SMOOTH or (node.op == "norm" and ONE not in node.args[0].shape):
        what = "the norm of a matrix" if node.op == "norm" else node.op
        hint = "; fro has one" * (node.op == "norm")
        return f"{what} has no derivative in general, and here depends on {variable.name}{hint}"
    role, places = _WHOLE_ARGUMENTS.get(node.op, ("", slice(0)))
    if any(tree.mentions(x, variable) for x in node.args[places]):
        return f"{variable.name} is the variable of a derivative, so it cannot be in {role}"
    return ""
