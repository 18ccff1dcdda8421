import os
import signal

import pytest

from exactframes import prove_text
from exactframes.errors import LimitError
from exactframes.language.parser import parse_claims
from exactframes.prover import supervision

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

TEXT = """
matrix A, B: n x n
claim first: inv(A*B) = inv(B)*inv(A)
claim second: tr(A) = tr(A')
claim third: A*B = B*A
"""


def with_fault(monkeypatch, fault):
    settle = supervision.settle
    monkeypatch.setattr(
        supervision, "settle", lambda c, _: fault() if c.name == "second" else settle(c)
    )
    return list(supervision.settle_each(parse_claims(TEXT), 0))


@pytest.mark.parametrize("has_fork", [True, False])
def test_results_are_those_of_one_process(monkeypatch, has_fork):
    if not has_fork:
        monkeypatch.delattr(os, "fork")
    results = list(supervision.settle_each(parse_claims(TEXT), float("inf")))
    assert results == prove_text(TEXT)


def out_of_memory():
    raise MemoryError


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (signal.pause, "Time ran out"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "ended early"),
        (out_of_memory, "Memory ran out"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
    ids=["stuck", "killed", "memory", "bug"],
)
def test_a_lost_claim_is_undecided_and_the_rest_go_on(monkeypatch, fault, message):
    results = with_fault(monkeypatch, fault)
    assert [result.verdict for result in results] == ["proved", "undecided", "refuted"]
    assert message in results[1].message


def test_no_child_outlives_an_abandoned_run(monkeypatch):
    monkeypatch.setattr(
        supervision, "settle", lambda c, _: supervision.verdicts.stopped(c, str(os.getpid()))
    )
    results = supervision.settle_each(parse_claims(TEXT), 20)
    child = int(next(results).message)
    results.close()
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)


def test_the_search_gives_up_on_a_matrix_too_large_to_fill():
    with pytest.raises(LimitError, match="distinct entries"):
        prove_text("matrix A, B: 8000 x 8000; claim (A*B)[1,1] = 0")
