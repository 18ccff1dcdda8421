"""What is known at one place in a proof: what exists, the facts, and what plainly follows."""

from collections.abc import Iterator
from contextlib import contextmanager

from exactframes.checker.entries import Entries
from exactframes.checker.guards import PastLimit, Rejected, need
from exactframes.checker.nodes import ATOMS, TRUTH, Node, walk
from exactframes.checker.scalars.functions import Field
from exactframes.checker.sizes import SCALAR
from exactframes.checker.syntax import Parser
from exactframes.checker.words import Words

IMPLIES: dict[str, tuple[str, ...]] = {op: (op,) for op in ATOMS} | {
    "=": ("=", ">=", "psd", "upper", "integer"),
    ">": (">", ">=", "!="),
    "pd": ("pd", "psd", "!="),
}
UNKNOWN, NONNEGATIVE, POSITIVE = range(3)
_SIGNS = dict.fromkeys((">", "pd", "positive"), POSITIVE)
_SIGNS |= dict.fromkeys((">=", "psd", "nonnegative"), NONNEGATIVE)


@contextmanager
def _if_possible() -> Iterator[None]:
    """What this mode cannot compute is not recorded, and so cannot be used."""
    try:
        yield
    except PastLimit:
        raise
    except Rejected:
        pass


class Scope:
    """Facts leave marks on atoms, so each scope has atoms of its own."""

    def __init__(self, parser: Parser, mode: str, names: dict[str, Node]) -> None:
        need(mode in ("words", "entries"), "the mode is words or entries")
        self.parser, self.mode, self.field = parser, mode, Field(parser.guard)
        kind = Words if mode == "words" else Entries
        self.values: Words | Entries = kind(self.field, parser.indices)
        self.names = dict(names)  # an atom's gap is named $1, $2, ...
        self.facts: list[Node] = []
        self.granted: list[Node] = []
        self.inverses: list[Node] = []  # each exists by a rule, which says nothing of its parts
        self.integers: list[Node] = []

    def start(self, granted: list[Node], facts: list[Node], integers: list[Node]) -> None:
        for node in (x for x in integers if x.op == "symbol"):  # before a power of one is read
            self._note_whole(node)
        self.grant(granted)
        for inverse in self.inverses:
            self._admit(inverse)
        self.values.known.clear()  # so that all forms reflect all that is now known of the atoms
        for node in (x for x in integers if x.op != "symbol"):
            self._note_whole(node)
        for fact in facts:
            self.record(fact)
        if self.values.unknowns:  # an assumption may have let a power expand
            self.values.known.clear()

    def read_anew(self) -> None:
        """After a node has got another form."""
        granted, facts, integers = self.granted, self.facts, self.integers
        self.granted, self.facts, self.integers = [], [], []
        self.values.known.clear()
        self.start(granted, facts, integers)

    def grant(self, roots: list[Node]) -> None:
        """Record that these nodes exist, and so all under them. Nothing else is ever assumed to."""
        self.granted += roots
        nodes = walk(roots)
        self.parser.guard.spend(len(nodes) // 8)
        self.values.existing.update(node for node in nodes if not node.free)
        for node in nodes:
            is_natural = node.op == "pow" and node.args[1].op == "number"
            divisor = self.parser.node("inv", node.args[1]) if node.op == "div" else node
            if node.op in ("inv", "div", "pow") and not is_natural and not divisor.free:
                self._admit(divisor)

    def grant_inverse(self, of: Node) -> None:
        self.inverses.append(self.parser.node("inv", of))
        self._admit(self.inverses[-1])

    def _admit(self, inverse: Node) -> None:
        self.values.existing.add(inverse)
        with _if_possible():
            self.values.of(inverse)

    def _note_whole(self, node: Node) -> None:
        self.integers.append(node)
        if node.op == "symbol":
            self.values.whole.update(k for monomial in self.values.poly(node) for k, _ in monomial)

    def record(self, fact: Node) -> None:
        self.parser.guard.spend(1)
        self.facts.append(fact)
        for part in fact.args if fact.op == "and" else ():
            if part.op == "integer":
                self._note_whole(part.args[0])
        if fact.op not in ATOMS:
            return
        name, node = f"${len(self.facts)}", self.parser.node("fact", fact.args[0], data=fact.op)
        self.names[name] = node
        if fact.op == "integer":
            self._note_whole(fact.args[0])
        if fact.op in (">", "!=") and node.shape == SCALAR:
            with _if_possible():
                self.field.reciprocal(self.values.poly(node), given=True)

    def sign(self, node: Node, known: dict[Node, int]) -> int:
        """Of a scalar, or of a matrix in the Loewner order."""
        if node not in known:
            is_scalar = node.shape == SCALAR
            known[node] = self._definiteness(node, known)
            if is_scalar and not known[node]:
                known[node] = self._plain_sign(node, known)
            if is_scalar and not known[node]:
                x = self.values.poly(node)
                known[node] = POSITIVE if self.field.sign(x) > 0 else int(not x)
        return known[node]

    def _definiteness(self, node: Node, known: dict[Node, int]) -> int:
        """What holds of matrices and scalars alike. A product of two matrices has no sign."""
        op, args = node.op, node.args
        if op == "fact":
            return _SIGNS.get(node.data, UNKNOWN)
        if op in ("identity", "tr"):
            return self.sign(args[0], known) if args else POSITIVE
        if op == "mul" and _is_adjoint(args[0], args[1]):
            return NONNEGATIVE
        if op == "mul" and args[0].op == "mul" and _is_adjoint(args[0].args[0], args[1]):
            return min(self.sign(args[0].args[1], known), NONNEGATIVE)  # X'*F*X
        if op == "add" or (op in ("mul", "div") and SCALAR in (args[0].shape, args[1].shape)):
            signs = [self.sign(arg, known) for arg in args]
            if min(signs):
                return max(signs) if op == "add" else signs[0] if op == "div" else min(signs)
        return UNKNOWN

    def _plain_sign(self, node: Node, known: dict[Node, int]) -> int:
        op, args = node.op, node.args
        if op == "symbol":
            return _SIGNS.get(node.data[1], UNKNOWN)
        if op == "size" or (op == "exp" and self.field.is_real(self.values.poly(args[0]))):
            return POSITIVE
        if op in ("norm", "rank", "rho"):
            return NONNEGATIVE
        if op == "pow":
            exponent = self.values.poly(args[1])
            even = set(exponent) <= {()} and exponent.get((), 0) % 2 == 0
            square = even and self.field.is_real(self.values.poly(args[0]))
            base = self.sign(args[0], known) if self.field.is_real(exponent) else UNKNOWN
            return max(base, int(square))
        return self.sign(args[0], known) if op == "sqrt" else UNKNOWN

    def follows(self, known: list[Node], wanted: Node) -> bool:
        return self._is_absurd([self.parser.negated(wanted), *known], [])

    def _is_absurd(self, pending: list[Node], held: list[Node]) -> bool:
        """Whether these cannot all hold, by Smullyan's tableau. An `or` is split last."""
        held, choices = list(held), []
        for fact in pending:
            self.parser.guard.spend(1 + len(held))
            if fact.op in ("and", "or"):
                pending += fact.args if fact.op == "and" else ()
                choices += [fact] if fact.op == "or" else []
            elif any(self._excludes(fact, x) or self._excludes(x, fact) for x in held):
                return True
            else:
                held.append(fact)
        cases = choices[0].args if choices else ()
        return bool(cases) and all(self._is_absurd([case, *choices[1:]], held) for case in cases)

    def _excludes(self, a: Node, b: Node) -> bool:
        if (a.op, b.op) == ("forall", "exists"):
            x, y = a.args[0], b.args[0]
            if x.shape != y.shape or (x.data[1], y.data[1]) == ("real", "complex"):
                return False
            fresh = (f"#{len(self.parser.nodes)}", y.data[1])
            value = self.parser.node("symbol", data=fresh, shape=y.shape)
            return self._is_absurd([self.parser.opened(z, value) for z in (a, b)], [])
        if a.op not in ATOMS or b.op not in ("not", "=", "!="):
            return False
        b = self.parser.negated(b)
        if b.op not in IMPLIES[a.op] or a.args[0].shape != b.args[0].shape:
            return False
        with _if_possible():
            same = a.args[0] is b.args[0]
            return same or self.values.vanishes(self.parser.minus(a.args[0], b.args[0]))
        return False

    def must_exist(self, statement: Node) -> None:
        for node in walk([statement]):
            if node.shape != TRUTH and not node.free and node.op in ("inv", "div", "pow"):
                self.values.of(node)


def _is_adjoint(left: Node, right: Node) -> bool:
    """Whether `left` is written as right'."""
    return left.op == "conj" and left.args[0].op == "transpose" and left.args[0].args[0] is right
