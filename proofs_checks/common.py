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


def computed(holds: bool, scope: str, message: str) -> ef.Result:
    """The outcome of an exact computation, which `message` describes."""
    return ef.Result(
        name="",
        verdict="proved" if holds else "refuted",
        scope=scope,
        basis="computation",
        message=message,
    )


def undecided(scope: str, message: str) -> ef.Result:
    return ef.Result(name="", verdict="undecided", scope=scope, message=message)


def matrix_text(rows: list[list[str]]) -> str:
    return f"[{'; '.join(', '.join(row) for row in rows)}]"
