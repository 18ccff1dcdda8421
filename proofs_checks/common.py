"""What the sections share."""

from textwrap import dedent

import exactframes as ef


def settled(*texts: str, scope: str | None = None) -> ef.Result:
    """The result of claiming every claim in these texts. Later texts wait for earlier ones."""
    results: list[ef.Result] = []
    for text in texts:
        if all(result.proved for result in results):
            results += ef.prove_text(dedent(text), timeout=120)
    return ef.all_of(results, scope=scope)


def matrix_text(rows: list[list[str]]) -> str:
    return f"[{'; '.join(', '.join(row) for row in rows)}]"
