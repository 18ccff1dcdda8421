"""Sums, entries, derivatives and means, written as polynomials in as few atoms as can be.

The checker's index notation gives the terms, and the checker confirms what is made of them here.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from exactframes.checker import Rejected
from exactframes.checker.calculus.indices import Form, slots
from exactframes.checker.nodes import Node
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.language import indexed, tree
from exactframes.language.express import product
from exactframes.language.mirror import Mirror
from exactframes.language.sizes import ONE, SCALAR, Shape, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.networks import Network, Piece

OPS = (*indexed.OPS, "entry")
WHOLES = ("sum", "prod", "matrix", "E", "cov")
_LONGEST_WRITTEN = 12  # unit vector

_current: ContextVar["Spelling | None"] = ContextVar("spelling", default=None)


def current() -> "Spelling | None":
    return _current.get()


@contextmanager
def spelled_by(spelling: "Spelling | None") -> Iterator[None]:
    """One proof has one spelling, in all its scopes."""
    token = _current.set(spelling)
    try:
        yield
    finally:
        _current.reset(token)


class Spelling:
    """`whole` names the symbols that are known to be whole numbers.

    If it `is_centred`, second moments are written with covariances, and not those with moments.
    """

    def __init__(self, whole: set[str], is_centred: bool = False) -> None:
        self.whole, self.is_centred, self.mirror = whole, is_centred, Mirror()
        self.indices = self.mirror.parser.indices
        self._forms: dict[Node, Expr] = {}
        self._expansions: dict[Expr, Form] = {}
        self._atoms: dict[Hashable, Expr] = {}

    def tidy(self, x: Expr) -> Node:
        return self.indices.tidy(self.mirror.node(x))

    def form(self, x: Expr) -> Expr | None:
        """What a closed node of OPS is read as. None for an atom."""
        key = self.tidy(x)
        if key not in self._forms:
            found = self.simplified(x) or x
            self._forms.setdefault(key, found)
        found = self._forms[key]
        return None if found.op in OPS and self.tidy(found) is key else found

    def representative(self, atom: Expr) -> Expr:
        return self._forms.get(self.tidy(atom), atom)

    def keep(self, x: Expr) -> Expr:
        """As an atom, whatever it could be written as."""
        return self._forms.setdefault(self.tidy(x), x)

    def simplified(self, x: Expr) -> Expr | None:
        try:
            terms = self._terms(x)
            parts = [_Term(self, factors, x.shape).spelled(c) for factors, c in terms.items()]
            found = tree.add(*parts) if parts else tree.zero(x.shape)
            return found if self.is_same(found, x) else None
        except OutOfTime:
            raise
        except (Rejected, OutOfReach):
            return None

    def _terms(self, x: Expr) -> Form:
        if x not in self._expansions:
            self._expansions[x] = self.indices.form(self.mirror.node(x))
        return self._expansions[x]

    def is_same(self, x: Expr, y: Expr) -> bool:
        try:
            return x.shape == y.shape and self._terms(x) == self._terms(y)
        except Rejected:
            return False

    def atom(self, x: Expr) -> Expr:
        """The first spelling of it, or of its transpose."""
        if tree.free_variables(x):
            return x
        for turned in (False, True):
            form = self._terms(tree.transpose(x) if turned else x)
            if found := self._atoms.get(
                (x.shape[::-1] if turned else x.shape, frozenset(form.items()))
            ):
                return tree.transpose(found) if turned else found
        key = x.shape, frozenset(self._terms(x).items())
        return self._atoms.setdefault(key, self.keep(self.mirror.tree(self.tidy(x))))

    def mean(self, body: Expr) -> Expr:
        """If covariances are the atoms, E(xyᴴ) is cov(x, y) + E(x)E(y)ᴴ."""
        x, y = body.args if body.op == "mul" else (body, body)
        y = y.args[0] if y.op in ("transpose", "adjoint") else y
        leaves = [z.args[0] if z.op == "member" else z for z in (x, y)]
        is_pair = body.op == "mul" and all(z.is_random and z.kind != "complex" for z in leaves)
        is_outer = x.shape[1] == y.shape[1] == ONE and body.shape == (x.shape[0], y.shape[0])
        if not (self.is_centred and is_pair and is_outer) or tree.free_variables(body):
            return self.atom(indexed.mean(body))
        left, right = self.mean(x), tree.transpose(self.mean(y))
        return tree.add(self.atom(indexed.cov(x, y)), tree.mul(left, right))

    def unit(self, size: Size, place: Expr) -> Expr:
        """That column of an identity."""
        count, k = size.fixed or 0, tree.rational_value(place)
        if 0 < count <= _LONGEST_WRITTEN and k is not None:
            return tree.block([[tree.number(j == k)] for j in range(1, count + 1)])
        return self.atom(indexed.column(tree.identity(size), place))


class _Term:
    def __init__(self, spelling: Spelling, factors: Sequence[Node], shape: Shape) -> None:
        self.spelling, self.shape, read = spelling, shape, spelling.mirror.tree
        indices = spelling.indices
        free = zip((indices.row, indices.column), shape, strict=True)
        self.ends = [None if size == ONE else read(x) for x, size in free]
        self.sizes = {x: size for x, size in zip(self.ends, shape, strict=True) if x}
        ranges = [x for x in factors if x.op == "range"]
        self.counts = {read(x.args[0]): read(x.args[1]) if x.args[1:] else None for x in ranges}
        self.factors = [x for x in factors if x.op != "range"]
        places = [(u, n) for x in self.factors for u, n in slots(x)]
        own = [x for x in self.factors if not self._is_column(x)]
        inside = [x.args[0] if x.op == "element" else x for x in own if x.op != "delta"]
        inside += [u for u, _ in places if u.op != "bound"] + [
            y for x in ranges for y in x.args[1:]
        ]
        self.inside = {data[0].replace("#", "_") for x in inside for data in x.free}
        for k, *count in (x.args for x in ranges):
            sizes = {n for u, n in places if u is k}
            is_axis = len(sizes) == 1 and count == [indices.extent(*sizes)]
            if is_axis and read(k).name not in self.inside:
                self.sizes[read(k)] = Size(*sizes)
                del self.counts[read(k)]
        self.outcomes = {
            x: read(k) for x in self.factors for k, *count in (y.args for y in ranges)
            if not count and k.data in x.free
        }  # fmt: skip

    def _is_column(self, x: Node) -> bool:
        """Whether a scalar that depends on one index is to be an entry of a column.

        A family's member is, wherever that index picks entries; another only beside a matrix.
        """
        picks = (
            y for y in self.factors if any({u.data} == x.free for u, _ in slots(y) if not u.args)
        )
        wide = (x.op == "member" or all(Size(n) != ONE for _, n in slots(y)) for y in picks)
        return not slots(x) and any(wide)

    def spelled(self, value: Fraction) -> Expr:
        free = [x for x in self.ends if x]
        is_tangled = any(x.op == "element" and self._has(x.args[0], free) for x in self.factors)
        is_tangled |= any(self._has(u, free) for x in self.factors for u, _ in slots(x) if u.args)
        is_tangled |= any(set(free) & tree.free_variables(x) for x in self.counts.values() if x)
        if is_tangled:
            for x in free:
                del self.sizes[x]
        pieces = self._without_binders(dict(pair for x in self.factors for pair in self._pieces(x)))
        network = self._network(self._without_places(pieces, list(self.sizes)))
        if is_tangled:
            found = self._by_entries(network.contracted((None, None)))
        else:
            found = network.contracted(self.ends)
        return product(value, [found], []) if value != 1 else found

    def _has(self, x: Node, variables: Sequence[Expr]) -> bool:
        return not tree.free_variables(self.spelling.mirror.tree(x)).isdisjoint(variables)

    def _network(self, pieces: Sequence[Piece]) -> Network:
        return Network(pieces, self.sizes, self.spelling.atom)

    def _pieces(self, x: Node) -> list[tuple[Piece, Expr | None]]:
        """Each with its outcome. What picks an entry of a random matrix stays outside the mean."""
        outcome, read = self.outcomes.get(x), self.spelling.mirror.tree
        if not outcome or not slots(x):
            return [(self._piece(x), outcome)]
        legs, units = [], list[tuple[Piece, Expr | None]]()
        for place, size in ((read(u), Size(n)) for u, n in slots(x)):
            if place not in self.sizes and (size != ONE or place is not tree.number(1)):
                leg = tree.bound(f"_leg{len(self.sizes)}", "real", SCALAR)
                self.sizes[leg] = size
                units.append((Piece(self.spelling.unit(size, place), (leg,)), None))
                place = leg
            legs += [place] if place in self.sizes else []
        matrix = self._leaf(read(x.args[0]))
        is_row = len(legs) == 1 and matrix.shape[0] == ONE
        return [(Piece(tree.transpose(matrix) if is_row else matrix, tuple(legs)), outcome), *units]

    def _piece(self, x: Node) -> Piece:
        read = self.spelling.mirror.tree
        if not slots(x):
            return Piece(self._leaf(read(x)))
        matrix = tree.identity(Size(x.data)) if x.op == "delta" else self._leaf(read(x.args[0]))
        factors, legs = [matrix] * (x.op != "delta"), []
        for side, (u, size) in enumerate(slots(x)):
            place = read(u)
            if place in self.sizes:
                legs.append(place)
            elif Size(size) != ONE or place is not tree.number(1):
                unit = self.spelling.unit(Size(size), place)
                factors = [*factors, unit] if side else [tree.transpose(unit), *factors]
        found = tree.mul(*factors or [matrix])
        return Piece(
            tree.transpose(found) if len(legs) == 1 and found.shape[0] == ONE else found,
            tuple(legs),
        )

    def _leaf(self, x: Expr) -> Expr:
        return self.spelling.keep(x) if x.op in OPS and not tree.free_variables(x) else x

    def _without_binders(self, outcomes: dict[Piece, Expr | None]) -> list[Piece]:
        """Each sum or mean takes in what depends on its variable, and as little else as it can."""
        alone = [x for x in self.sizes if x not in self.ends]
        pieces, counts = self._without_places(list(outcomes), alone), dict(self.counts)
        legs = [leg for piece in pieces for leg in piece.legs]
        for leg in (x for x in legs if legs.count(x) == 1 and x not in self.ends):
            pieces.append(Piece(self.spelling.atom(indexed.ones((self.sizes[leg], ONE))), (leg,)))
        while counts:
            needed = {y for count in counts.values() if count for y in tree.free_variables(count)}
            k = min((x for x in counts if x not in needed), key=lambda x: bool(counts[x]))
            inner = [x for x in pieces if k in tree.free_variables(x.value) or outcomes.get(x) is k]
            pieces, inner = self._opened(pieces, inner)
            while len(legs := self._outer_legs(inner, pieces)) > 2:
                near = [x for x in pieces if x not in inner and set(x.legs) & set(legs)]
                inner.append(min(near, key=lambda x: len(set(x.legs) - set(legs))))
            body = self._network(inner).contracted([*legs, None, None][:2])
            count = counts.pop(k)
            if count:
                total = self.spelling.atom(indexed.ranged("sum", k, tree.number(1), count, body))
            else:
                total = self.spelling.mean(body)
            new = Piece(total, tuple(legs))
            outcomes[new] = next((y for x in inner if (y := outcomes.get(x)) in counts), None)
            pieces = [*(x for x in pieces if x not in inner), new]
        return pieces

    def _opened(self, pieces: list[Piece], inner: list[Piece]) -> tuple[list[Piece], list[Piece]]:
        """The total of xᵀy is the trace of that of xyᵀ, of which more may be known."""
        columns = [x for x in inner if x.legs]
        is_closed = [len(x.legs) for x in columns] == [1, 1] and not self._outer_legs(inner, pieces)
        if not is_closed or columns[0].legs != columns[1].legs:
            return pieces, inner
        (leg,), old = columns[1].legs, columns[1]
        twin = tree.bound(f"{leg.name}_", "real", SCALAR)
        self.sizes[twin] = self.sizes[leg]
        new, link = Piece(old.value, (twin,)), Piece(tree.identity(self.sizes[leg]), (leg, twin))
        pieces, inner = ([new if x is old else x for x in part] for part in (pieces, inner))
        return [*pieces, link], inner

    def _outer_legs(self, inner: Sequence[Piece], pieces: Sequence[Piece]) -> list[Expr]:
        outer = {*self.ends, *(leg for x in pieces if x not in inner for leg in x.legs)}
        return list(dict.fromkeys(leg for x in inner for leg in x.legs if leg in outer))

    def _without_places(self, pieces: Sequence[Piece], free: Sequence[Expr]) -> list[Piece]:
        """The scalars that depend on these indices become matrices."""
        groups: dict[tuple[Expr, ...], list[Expr]] = {}
        kept = []
        for piece in pieces:
            own = tuple(x for x in free if x in tree.free_variables(piece.value))
            if own and piece.legs:
                raise OutOfReach("these entries make up no product of matrices")
            groups.setdefault(own, []).append(piece.value) if own else kept.append(piece)
        for own, values in groups.items():
            shape = self.sizes[own[0]], self.sizes[own[1]] if own[1:] else ONE
            matrix = indexed.matrix(own[0], (*own, _UNUSED)[1], tree.mul(*values), shape)
            kept.append(Piece(self.spelling.atom(matrix), own))
        return kept

    def _by_entries(self, entry: Expr) -> Expr:
        row, column = (x or _UNUSED for x in self.ends)
        return self.spelling.atom(indexed.matrix(row, column, entry, self.shape))


_UNUSED = tree.bound("_unused", "real", SCALAR)
