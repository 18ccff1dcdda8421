"""Assertions for test suites. A failure's message shows the counterexample."""

from collections.abc import Iterable
from typing import Any

from exactframes.errors import InputError
from exactframes.prover.api import prove, prove_text
from exactframes.result import Result

__all__ = ["assert_proved", "assert_refuted"]


def assert_proved(claim: Any, rhs: Any = None, given: Iterable[Any] = (), **options: Any) -> None:
    """Fail unless every claim is proved; undecided fails too.

    `claim` is claims text, a `Result`, a list of results, or the first argument of `prove`.
    """
    __tracebackhide__ = True
    _expect("proved", _results(claim, rhs, given, options))


def assert_refuted(claim: Any, rhs: Any = None, given: Iterable[Any] = (), **options: Any) -> None:
    """Fail unless every claim is refuted. The arguments are those of `assert_proved`."""
    __tracebackhide__ = True
    _expect("refuted", _results(claim, rhs, given, options))


def _results(claim: Any, rhs: Any, given: Iterable[Any], options: dict[str, Any]) -> list[Result]:
    found = [claim] if isinstance(claim, Result) else claim
    is_settled = isinstance(found, list) and found and all(isinstance(x, Result) for x in found)
    if not is_settled and not isinstance(claim, str):
        return [prove(claim, rhs, given, **options)]
    if rhs is not None or given:
        raise InputError("rhs and given go with SymPy expressions only")
    return list(found) if is_settled else prove_text(claim, **options)


def _expect(verdict: str, results: list[Result]) -> None:
    __tracebackhide__ = True
    failures = [repr(result) for result in results if result.verdict != verdict]
    if failures:
        raise AssertionError(f"expected {verdict}, but\n" + "\n".join(failures))
