"""Text in the claims language with its shape, and the arithmetic that needs nothing more."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from exactframes.reviewer.context.facts import Kind
from exactframes.reviewer.reading.sizes import ONE, Size, Sizes

SUM, NEGATION, PRODUCT, POWER, ATOM = range(5)


@dataclass(frozen=True)
class Term:
    text: str
    rows: Size = ONE
    columns: Size = ONE
    binding: int = ATOM

    def at(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def slot(size: Size) -> str:
    """A place in the text for a size that may not be known yet."""
    return "⟦" + "⊕".join(size) + "⟧"


class Arithmetic(Sizes):
    def kind(self, term: Term) -> Kind:
        if self.is_one(term.rows):
            return "scalar" if self.is_one(term.columns) else "row"
        return "column" if self.is_one(term.columns) else "matrix"

    def is_scalar(self, term: Term) -> bool:
        return self.kind(term) == "scalar"

    def scalar(self, term: Term) -> Term:
        self.same(term, Term(""))
        return term

    def square(self, term: Term) -> Term:
        self.unify(term.rows, term.columns)
        return term

    def same(self, a: Term, b: Term) -> None:
        self.unify(a.rows, b.rows)
        self.unify(a.columns, b.columns)

    def total(self, terms: Sequence[Term]) -> Term:
        text = terms[0].text
        for term in terms[1:]:
            self.same(terms[0], term)
            text += f" - {term.text[1:]}" if term.binding == NEGATION else f" + {term.at(PRODUCT)}"
        return replace(terms[0], text=text, binding=SUM)

    def times(self, factors: Sequence[Term]) -> Term:
        """A row that cannot continue the product starts a scalar, as in A xᵀy."""
        stack: list[Term] = []
        for factor in factors:
            is_new = stack and self.kind(factor) == "row" and not self.is_one(stack[-1].columns)
            stack.append(factor if is_new or not stack else self._joined(stack.pop(), factor))
            while stack[1:] and self.is_scalar(stack[-1]):
                inner = stack.pop()
                stack.append(self._joined(stack.pop(), replace(inner, binding=SUM)))
        while stack[1:]:  # which clashes
            last = stack.pop()
            stack.append(self._joined(stack.pop(), last))
        return stack[0]

    def _joined(self, a: Term, b: Term) -> Term:
        text = f"{a.at(PRODUCT)}*{b.at(POWER)}"
        if self.is_scalar(a) or self.is_scalar(b):
            return replace(b if self.is_scalar(a) else a, text=text, binding=PRODUCT)
        self.unify(a.columns, b.rows)
        return Term(text, a.rows, b.columns, PRODUCT)

    def flipped(self, term: Term, sign: str = "'") -> Term:
        return Term(term.at(ATOM) + sign, term.columns, term.rows, POWER)

    def block(self, cells: Sequence[Term], width: int) -> Term:
        if all(self.is_scalar(x) or x.text == "0" for x in cells):
            cells = [self.scalar(x) for x in cells]
        else:
            cells = [self.sized(x) for x in cells]
        rows = [cells[k : k + width] for k in range(0, len(cells), width)]
        for row in rows:
            for cell, top in zip(row, rows[0], strict=True):
                self.unify(cell.rows, row[0].rows)
                self.unify(cell.columns, top.columns)
        text = "; ".join(", ".join(x.text for x in row) for row in rows)
        height = tuple(x for row in rows for x in row[0].rows)
        return Term(f"[{text}]", height, tuple(x for cell in rows[0] for x in cell.columns))

    def sized(self, term: Term) -> Term:
        """A bare 0 with its shape spelt out."""
        text = f"zeros({slot(term.rows)}, {slot(term.columns)})"
        return replace(term, text=text) if term.text == "0" else term
