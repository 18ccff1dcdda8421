"""The one result type that every check returns, and the ways in which one result is shown."""

from dataclasses import dataclass
from typing import Any, NoReturn

from exactframes.language.printing import to_text
from exactframes.result.record import Basis, Counterexample, Record, Verdict, assignments

__all__ = ["Basis", "Counterexample", "Result", "Verdict"]


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Record):
    """A verdict, with what it covers (`scope`) and what it trusts (`basis`).

    `message` says why in a sentence or two, and `notes` add further findings. `statement` is the
    claim in the claims language, where there is one. `details` holds JSON values that belong to
    one kind of check. A result is no bool: test `.proved`, `.refuted` or `.verdict`.
    A refuted claim's `repairs` are sought when they are first asked for or shown.
    """

    @property
    def proved(self) -> bool:
        return self.verdict == "proved"

    @property
    def refuted(self) -> bool:
        return self.verdict == "refuted"

    @property
    def scale(self) -> Any:
        """From `check`: k in MᴴM = kI, or the frame bound, as a SymPy expression. Else None."""
        from exactframes.language.objects.values import to_sympy

        return None if self._scale is None else to_sympy(self._scale)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"a Result is not a bool (this one is {self.verdict}); "
            "test .proved, .refuted or .verdict"
        )

    def to_json(self) -> dict[str, Any]:
        """The result as `--json` gives it."""
        return {
            "name": self.name,
            "verdict": self.verdict,
            "scope": self.scope,
            "basis": self.basis,
            "conditions": list(self.conditions),
            "counterexample": None if self.counterexample is None else dict(self.counterexample),
            "shape": None if self.shape is None else list(self.shape),
            "scale": None if self._scale is None else to_text(self._scale),
            "message": self.message,
            "notes": list(self.notes),
            "statement": self.statement,
            "repairs": [repair.to_json() for repair in self.repairs],
            "details": dict(self.details),
        }

    def counterexample_lines(self) -> list[str]:
        """The counterexample as `name = value`, in the claims language."""
        return assignments(self.counterexample)

    def __repr__(self) -> str:
        rows = [("scope", self.scope), ("basis", self.basis or "")]
        if self._scale is not None:
            rows.append(("scale", to_text(self._scale)))
        rows += [("provided", condition) for condition in self.conditions]
        rows.append(("counterexample", ("\n" + " " * 18).join(self.counterexample_lines())))
        lines = [f"{self.name}: {self.verdict}"]
        lines += [f"  {label}: {text}" for label, text in rows if text]
        lines += [f"  {text}" for text in (self.message, *self.notes) if text]
        for repair in self.repairs:
            lines.append(f"  repair: {repair.message}")
            lines += [" " * 10 + line for line in repair.shown.splitlines()]
        return "\n".join(lines)

    def latex(self) -> str:
        """A paragraph for a LaTeX document that loads amsmath and amssymb."""
        from exactframes.result.latex import result_latex

        return result_latex(self)

    def _repr_latex_(self) -> str:
        return self.latex()

    def _repr_html_(self) -> str:
        from exactframes.result.card import render_result

        return render_result(self)
