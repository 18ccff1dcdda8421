"""A result as a paragraph of LaTeX."""

from collections.abc import Iterable

from exactframes.language.typeset.latex import Latex, escape, to_latex
from exactframes.result import statements, summary
from exactframes.result.record import Record


def _display(lines: Iterable[tuple[str, str]]) -> str:
    rows = " \\\\\n".join(
        rf"\text{{{word}}} \quad & {math}" if word else math for word, math in lines
    )
    return f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"


def result_latex(result: Record) -> str:
    notation = Latex()
    about = "; ".join(filter(None, (result.scope, result.basis and f"basis: {result.basis}")))
    verdict = f"{result.verdict} ({about})." if about else f"{result.verdict}."
    parts = [rf"\noindent\textbf{{{escape(result.name)}}}: {escape(verdict)}"]
    if claim := result.details.get("claim"):
        parts.append(rf"\emph{{{escape(str(claim))}}}")
    typeset = statements.statements(result, notation)
    if result.statement and not typeset:
        parts.append(rf"\texttt{{{escape(result.statement)}}}")
    for statement in typeset:
        lines = statement.lines()
        parts.append(_display((word, r", \quad ".join(map(" ".join, row))) for word, row in lines))
    if result._scale is not None:
        parts.append(f"Scale: ${to_latex(result._scale)}$.")
    if result.conditions:
        parts.append(f"Provided: {escape('; '.join(result.conditions))}.")
    if values := statements.counterexample(result, notation):
        shown = [math or rf"\texttt{{{escape(text)}}}" for math, text in values]
        parts += ["Counterexample:", _display(("", f"& {math}") for math in shown)]
    words = (result.message, *result.notes, *summary.notices([result]))
    parts += [escape(text) for text in words if text.strip()]
    parts += [f"Repair: {escape(repair.message)}." for repair in result.repairs]
    return "\n".join(parts) + "\n"
