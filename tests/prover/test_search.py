"""What the search finds in its first trials, before the provers spend a turn."""

import pytest

from exactframes.language.parser import parse_claims
from exactframes.prover.counterexamples.instances import judge
from exactframes.prover.counterexamples.search import Search


@pytest.mark.parametrize(
    "text",
    [
        "matrix X: m x p; matrix Y: m x q; assume X'*Y = 0; assume X'*X = I; assume Y'*Y = I\n"
        "claim tall: X*X' = I",
        "positive a, e; assume e > a; claim narrow: e > a + a/10^6",
    ],
)
def test_a_counterexample_comes_early(text):
    (claim,) = parse_claims(text)
    search = Search(claim)
    assert judge(claim, next(filter(None, (search.trial() for _ in range(12))))) is False


def test_kept_work_changes_no_draw():
    (claim,) = parse_claims("matrix A, B: n x n; assume A*B = B*A; assume A'*A = I; A*B' = B'*A")
    cold, warm = Search(claim), Search(claim)
    for search in (cold, warm):
        assert not any(search.trial() for _ in range(30))
    assert cold.instances == warm.instances > 0 and cold.random.random() == warm.random.random()
