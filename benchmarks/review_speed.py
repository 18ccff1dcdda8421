"""How long `review` takes, by link and by document: `python -m benchmarks.review_speed`."""

import itertools
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from benchmarks.harness import agree, run_process
from exactframes.reviewer.findings import DEFAULT_TIMEOUT, review_document
from exactframes.reviewer.sources import read_document

# Twenty links, of which two are definitions and one is a slip. Each copy has its own subscript,
# so that no answer can be remembered, and no heading lets the context be forgotten.
_PASSAGE = r"""
Let $A_@ \in \R^{m \times n}$, $x_@ \in \R^n$, $b_@ \in \R^m$ and $\lambda > 0$. Then
\begin{align}
  \|A_@ x_@ - b_@\|^2 &= (A_@ x_@ - b_@)\T (A_@ x_@ - b_@) \\
  &= x_@\T A_@\T A_@ x_@ - b_@\T A_@ x_@ - x_@\T A_@\T b_@ + b_@\T b_@ \\
  &= x_@\T A_@\T A_@ x_@ - 2 b_@\T A_@ x_@ + b_@\T b_@, \\
  \nabla_{x_@} \|A_@ x_@ - b_@\|^2 &= 2 A_@\T A_@ x_@ - 2 A_@\T b_@ \\
  &= 2 A_@\T (A_@ x_@ - b_@), \\
  (A_@\T A_@ + \lambda I)^{-1} A_@\T &= A_@\T (A_@ A_@\T + \lambda I)^{-1}, \\
  \|A_@\|_F^2 &= \operatorname{tr}(A_@\T A_@) \\
  &= \operatorname{tr}(A_@ A_@\T).
\end{align}
Let $P_@ \in \R^{n \times n}$ and $R_@ \in \R^{m \times m}$ be symmetric positive definite. Define
\begin{align}
  S_@ &= A_@ P_@ A_@\T + R_@, \\
  K_@ &= P_@ A_@\T S_@^{-1}.
\end{align}
It follows that
\begin{align}
  (I - K_@ A_@) P_@ (I - K_@ A_@)\T + K_@ R_@ K_@\T
  &= P_@ - K_@ A_@ P_@ - P_@ A_@\T K_@\T + K_@ (A_@ P_@ A_@\T + R_@) K_@\T \\
  &= P_@ - K_@ A_@ P_@ - P_@ A_@\T K_@\T + K_@ S_@ K_@\T \\
  &= P_@ - K_@ A_@ P_@ \\
  &= (P_@^{-1} + A_@\T R_@^{-1} A_@)^{-1} \\
  &\preceq P_@, \\
  \det(S_@) &= \det(R_@) \det(I + R_@^{-1} A_@ P_@ A_@\T) \\
  &= \det(R_@) \det(I + P_@ A_@\T R_@^{-1} A_@), \\
  K_@ S_@ K_@\T &= P_@ A_@\T K_@\T \\
  &= P_@ A_@\T S_@^{-1} A_@ P_@ \\
  &= P_@ + (I - K_@ A_@) P_@.
\end{align}
"""
_PREAMBLE = r"\newcommand{\T}{^\top} \newcommand{\R}{\mathbb{R}}"
_LINKS = 20
# The command, for which a slip is no failure.
_COMMAND = """
import sys
from exactframes.cli import main
try:
    main()
except SystemExit as stop:
    sys.exit(stop.code != 1)
"""


def _write(folder: str, links: int, first: int) -> str:
    copies = range(first, first + links // _LINKS)
    path = Path(folder, f"{first}.tex")
    text = "".join(_PASSAGE.replace("@", f"{{{copy}}}") for copy in copies)
    path.write_text(_PREAMBLE + text, encoding="utf-8")
    return str(path)


def _timed(path: str, links: int) -> tuple[float, list[float], Counter[str]]:
    """Processor time for the whole and for each link, and the findings."""
    start, marks = time.process_time(), []
    document = read_document(path)
    found = review_document(document, DEFAULT_TIMEOUT, lambda *_: marks.append(time.process_time()))
    seconds = time.process_time() - start
    agree(len(found) == links, f"{len(found)} links were found, of {links}")
    findings = Counter(result.details["finding"] for result in found)
    return seconds, [after - before for before, after in itertools.pairwise(marks)], findings


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _timed(_write(folder, _LINKS, 1), _LINKS)  # loads the provers
        short = _write(folder, 40, 10)
        seconds, _, _ = _timed(short, 40)
        longer, each, findings = _timed(_write(folder, 400, 20), 400)
        command, _ = run_process([sys.executable, "-c", _COMMAND, "review", short])
    rows = [
        ("the median link", statistics.median(each), " s", 0.1),
        ("the command, on 40 links", command, " s", 15),
        (f"400 links ({longer:.3g} s) against 40 ({seconds:.3g} s)", longer / seconds, "×", 13),
    ]
    print("| Work | Measured | Target |\n|---|---|---|")
    for work, value, unit, target in rows:
        missed = " **missed**" * (value >= target)
        print(f"| {work} | {value:.2g}{unit} | under {target}{unit}{missed} |")
    print("\nOf the 400:", ", ".join(f"{count} {name}" for name, count in findings.most_common()))


if __name__ == "__main__":
    main()
