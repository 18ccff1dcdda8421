"""Draws the README's picture from what the commands print: `python -m benchmarks.picture`."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from html import escape
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_DRAFT = """\
matrix A: n x n; matrix U: n x k; matrix V: k x n
claim lemma1: inv(A + U*V) = inv(A) - inv(A)*U*inv(I + V*inv(A)*U)*V*inv(A)
claim lemma2: det(A + U*V) = det(A)*det(I + V*U)
"""
_FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"
_STYLES = {
    "command": 'fill="#79c0ff"',
    "proved": 'fill="#56d364" font-weight="bold"',
    "refuted": 'fill="#ff7b72" font-weight="bold"',
    "plain": 'fill="#e6edf3"',
}
# In pixels. A character of these fonts is at most 0.61 of the font's size wide.
_SIZE, _LEADING, _MARGIN = 15, 21, 20


def _session() -> Iterator[tuple[str, str]]:
    """Each line on the screen, with its style."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.txt")
        draft.write_text(_DRAFT, encoding="utf-8")
        command = [sys.executable, "-m", "exactframes", "prove", str(draft)]
        done = subprocess.run(command, cwd=_ROOT, capture_output=True, text=True, check=False)
    if done.returncode != 1 or done.stderr:
        sys.exit(f"expected a refutation, but got:\n{done.stdout}{done.stderr}")
    yield "command", f"$ cat {draft.name}"
    yield from (("plain", line) for line in [*_DRAFT.splitlines(), ""])
    yield "command", f"$ exactframes prove {draft.name}"
    for line in done.stdout.splitlines():
        verdict = line.rpartition(": ")[2]
        yield verdict if verdict in ("proved", "refuted") else "plain", line


def _svg(lines: list[tuple[str, str]]) -> Iterator[str]:
    width = 2 * _MARGIN + round(0.61 * _SIZE * max(len(text) for _, text in lines))
    height = 2 * _MARGIN + _LEADING * len(lines)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{_FONT}" font-size="{_SIZE}">'
    )
    yield f'<rect width="{width}" height="{height}" rx="8" fill="#161b22"/>'
    for row, (style, text) in enumerate(lines):
        place = f'x="{_MARGIN}" y="{_MARGIN + _SIZE + _LEADING * row}"'
        yield f'<text {place} {_STYLES[style]} xml:space="preserve">{escape(text)}</text>'
    yield "</svg>"


def picture() -> str:
    return "".join(line + "\n" for line in _svg(list(_session())))


def main() -> None:
    (_ROOT / "docs" / "result.svg").write_text(picture(), encoding="utf-8")


if __name__ == "__main__":
    main()
