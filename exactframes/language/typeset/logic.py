"""Statements laid out as mathematics: comparisons, predicates, connectives and quantifiers."""

from collections.abc import Mapping

from exactframes.language import tree
from exactframes.language.operators import ADJECTIVES
from exactframes.language.reality import is_plainly_real
from exactframes.language.tree import Expr
from exactframes.language.typeset.layout import Notation, Typesetter

# One formula, in parts between which a line may break.
Formula = tuple[str, ...]

_OF_SCALARS = {"!=": "≠", "<=": "≤", ">=": "≥"}
_OF_MATRICES = {"!=": "≠", "<=": "⪯", ">=": "⪰", "<": "≺", ">": "≻"}
_SIGNS = {"=>": "⟹", "<=>": "⟺", "forall": "∀", "exists": "∃"}
_WORDS = {
    "hermitian": "Hermitian",
    "skew": "skew-Hermitian",
    "upper": "upper triangular",
    "lower": "lower triangular",
    "psd": "positive semidefinite",
    "pd": "positive definite",
}
_NOUNS = {"integer": "an integer", "eigenvalue": "an eigenvalue of "}


def adjective(fact: Expr) -> str:
    if fact.op == "skew" and is_plainly_real(fact.args[0]):
        return "skew-symmetric"
    return _WORDS.get(fact.op, fact.op)


class StatementSetter:
    """A subexpression or a quantifier's variable that is found in `names` is shown by that name."""

    def __init__(self, notation: Notation, names: Mapping[Expr, str] | None = None) -> None:
        self._n = notation
        self._setter = Typesetter(notation, names)

    def formula(self, node: Expr) -> Formula:
        n, op, args = self._n, node.op, node.args
        if op in tree.COMPARISONS:
            signs = _OF_SCALARS if args[0].is_scalar else _OF_MATRICES
            left, right = map(self._setter.terms, args)
            return self._joined(left, n.sign(signs.get(op, op)), right)
        if op in tree.QUANTIFIERS:
            return self._quantified(node)
        if op == "not" and not _is_predicate(args[0]):
            first, *rest = self._bracketed(self.formula(args[0]))
            return n.row(n.sign("¬"), first), *rest
        if op == "not":
            return self._said(args[0], " is not ")
        if op not in tree.CONNECTIVES:
            return self._said(node, " is ")
        link = n.sign(_SIGNS[op]) if op in _SIGNS else n.words(f" {op} ")
        whole, *others = (self._under(op, arg) for arg in args)
        for part in others:
            whole = self._joined(whole, link, part)
        return whole

    def _joined(self, left: Formula, link: str, right: Formula) -> Formula:
        return *left[:-1], self._n.row(left[-1], link), *right

    def _under(self, op: str, node: Expr) -> Formula:
        """Of the connectives, only an arrow is taken to bind more loosely than another."""
        bare = ("and", "or", "not") if op in _SIGNS else (op, "not")
        is_open = node.op in (*tree.CONNECTIVES, *tree.QUANTIFIERS) and node.op not in bare
        return self._bracketed(self.formula(node)) if is_open else self.formula(node)

    def _bracketed(self, formula: Formula) -> Formula:
        """The brackets are signs of their own, so that a line can still break between them."""
        n, parts = self._n, list(formula)
        parts[0] = n.row(n.bracket("("), parts[0])
        parts[-1] = n.row(parts[-1], n.bracket(")"))
        return tuple(parts)

    def _said(self, node: Expr, verb: str) -> Formula:
        subject, *rest = map(self._setter.terms, node.args)
        words = self._n.words(verb + (_NOUNS.get(node.op) or adjective(node)))
        return self._joined(subject, words, rest[0] if rest else ())

    def _quantified(self, node: Expr) -> Formula:
        """What a binder says of its variable goes back into the binder."""
        n, setter, (x, body) = self._n, self._setter, node.args
        facts: tuple[Expr, ...] = ()
        if body.op == ("=>" if node.op == "forall" else "and") and len(body.args) == 2:
            first = body.args[0]
            facts = first.args if first.op == "and" else (first,)
        if ends := _ends(x, facts):
            span = setter.span(*map(setter.expr, ends))
            head = n.row(n.sign(_SIGNS[node.op]), setter.expr(x), n.sign("="), span, n.sign(":"))
            return head, *self.formula(body.args[1])
        if facts and all(f.op in (*ADJECTIVES, "integer") and f.args == (x,) for f in facts):
            body = body.args[1]
        else:
            facts = ()
        letter = (
            "ℤ" if any(f.op == "integer" for f in facts) else "ℂ" if x.kind == "complex" else "ℝ"
        )
        binder = [n.sign(_SIGNS[node.op]), setter.expr(x), n.sign("∈")]
        binder.append(setter.numbers(letter, x.shape))
        if adjectives := [adjective(fact) for fact in facts if fact.op != "integer"]:
            binder.append(n.words(f" ({', '.join(adjectives)})"))
        return n.row(*binder, n.sign(":")), *self.formula(body)


def _ends(x: Expr, facts: tuple[Expr, ...]) -> tuple[Expr, Expr] | None:
    """If the facts say just that x runs over a range of whole numbers."""
    if [fact.op for fact in facts] != ["integer", "<=", "<="]:
        return None
    (whole,), (first, above), (below, last) = (fact.args for fact in facts)
    is_closed = x not in tree.free_variables(first) | tree.free_variables(last)
    return (first, last) if whole is above is below is x and is_closed else None


def _is_predicate(node: Expr) -> bool:
    return node.op in tree.FUNCTIONS
