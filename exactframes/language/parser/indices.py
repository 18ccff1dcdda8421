"""Raw nodes to entries, members of families, sums, products and matrices given by their entries."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.parser.ranges import constant, need_whole, need_within
from exactframes.language.parser.syntax import Raw
from exactframes.language.parser.terms import Terms
from exactframes.language.sizes import ONE, SCALAR, Shape, Size, shape_text
from exactframes.language.tree import Expr

_FORMS = {
    "sum": "sum(k = 1..N, term)",
    "prod": "prod(k = 1..N, factor)",
    "matrix": "matrix(j = 1..m, k = 1..n, entry)",
}


class Indices(Terms):
    @contextmanager
    def binding(self, variables: Sequence[Raw], is_whole: bool = True) -> Iterator[None]:
        """The scope of some variables, each a leaf."""
        names = [x.data.name for x in variables]
        for name, x in zip(names, variables, strict=True):
            if name in self.names and self.names[name].op == "bound":
                message = f"{name} is already declared, as an enclosing variable; rename one"
                raise self.source.error(message, x.offset)
            Terms.declare(self, Raw("name", [], x.offset, name), x.data)
        self.integers.update(names if is_whole else ())
        try:
            yield
        finally:
            self.integers.difference_update(names)
            for name in names:
                del self.names[name]

    def resolve_call(self, node: Raw) -> None:
        if node.data not in _FORMS or node.data in self.names:
            return super().resolve_call(node)
        *ranges, body = node.args
        if [x.op for x in ranges] != ["range"] * tree.BINDERS[node.data] or body.op == "range":
            raise InputError(f"{node.data} is written like {_FORMS[node.data]}")
        variables = [
            Raw("leaf", [], x.offset, tree.bound(x.data[0], "real", SCALAR)) for x in ranges
        ]
        if node.data == "matrix":
            shape = tuple(self._extent(*x.args) for x in ranges)
            node.op, node.args, node.data = "matrix", [*variables, body], shape
        else:
            node.op, node.args, node.data = node.data, [*variables, *ranges[0].args, body], None
        return None

    def _extent(self, first: Raw, last: Raw) -> Size:
        if (first.op, first.data) != ("number", "1"):
            raise self.source.error("a matrix's rows and columns count from 1", first.offset)
        return self.size(last)

    def resolve_entry(self, node: Raw) -> None:
        of, *places = node.args
        family = self.names.get(of.data) if of.op == "name" else None
        if family is not None and family.op == "family":
            if len(places) != 1 or places[0].op == "all":
                raise InputError(f"{of.data} is a family; write {of.data}[k], or {of.data}[k][j]")
            node.op, of.op, of.data = "member", "leaf", family
            return
        whole = [place.op == "all" for place in places]
        if len(places) > 2 or all(whole):
            raise InputError("write A[j, k] or v[j] for an entry, and A[j, :] or A[:, k] for more")
        if any(whole):
            node.op, node.args = "column" if whole[0] else "row", [of, places[whole[0]]]
        if len(places) == 1 or not all(map(self._is_literal, places)):
            self.need_declarations("an index")

    def _is_literal(self, place: Raw) -> bool:
        try:
            return self.size(place).fixed is not None
        except InputError:
            return False

    def resolve_args(self, node: Raw, bare: list[Raw], depth: int) -> None:
        if node.op not in _FORMS:
            return super().resolve_args(node, bare, depth)
        count = tree.BINDERS[node.op]
        for end in node.args[count:-1]:
            self.resolve_arg(end, bare, depth)
        with self.binding(node.args[:count]):
            return self.resolve_arg(node.args[-1], bare, depth)

    def build(self, node: Raw, shapes: dict[Raw, Shape]) -> Expr:
        if node.op not in _FORMS:
            return super().build(node, shapes)
        # ^T asks what T is.
        outer = self.names
        self.names = outer | {x.data.name: x.data for x in node.args[: tree.BINDERS[node.op]]}
        try:
            return super().build(node, shapes)
        finally:
            self.names = outer

    def applied(self, node: Raw, args: list[Expr]) -> Expr:
        if node.op == "entry":
            return self._entry(node, args[0], args[1:])
        if node.op == "pow":
            self._mind_the_exponent(node.args[1])
        found = super().applied(node, args)
        if node.op == "member":
            self._within(node.args[1], args[1], *args[0].data[2:4])
        elif node.op in ("row", "column"):
            self._within(node.args[1], args[1], ONE, args[0].shape[node.op == "column"])
        elif node.op in ("sum", "prod"):
            for place, end in zip(node.args[1:3], args[1:3], strict=True):
                with self.at(place.offset):
                    need_whole("the end of a range", end)
        return found

    def _within(self, place: Raw, index: Expr, first: Size, last: Size) -> None:
        with self.at(place.offset):
            need_within(index, first, last)

    def _entry(self, node: Raw, of: Expr, indices: list[Expr]) -> Expr:
        places = node.args[1:]
        if len(indices) == 1:
            if ONE not in of.shape:
                shape = shape_text(of.shape)
                raise InputError(f"one index is for a column or a row, not {shape}; write A[j, k]")
            indices.insert(of.shape[1] == ONE, tree.number(1))
            places *= 2
        literal = [constant(index) or 0 for index in indices]
        least = (extent.at(dict.fromkeys(extent.names, 1)) for extent in of.shape)
        if all(1 <= place <= extent for place, extent in zip(literal, least, strict=True)):
            return tree.entry(of, *literal)
        self.need_declarations("an entry that some sizes lack")
        for place, index, extent in zip(places, indices, of.shape, strict=True):
            self._within(place, index, ONE, extent)
        return indexed.element(of, *indices)

    def _mind_the_exponent(self, exponent: Raw) -> None:
        """An index binds to the exponent, and the writer of A^2[j, k] means the power's entry."""
        node = exponent.args[0] if exponent.op == "neg" else exponent
        is_indexed = node.op in ("entry", "member", "row", "column")
        if not is_indexed or (self.built[node].op == "entry" and len(node.args) == 3):
            return
        of = self.built[node.args[0]]
        is_letter = of.op in ("symbol", "bound", "family") and of.name in ("T", "H")
        if is_letter or (of.is_scalar and of.op != "family"):
            message = "this index is the exponent's; write (A^p)[j, k] or A^(p[j, k])"
            raise self.source.error(message, node.offset)
