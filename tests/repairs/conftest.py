import pytest

from exactframes.exact.budget import working_time
from exactframes.prover.repairs import search


@pytest.fixture(autouse=True)
def faults_show(monkeypatch):
    """The product passes over a candidate that raises. A test must see it."""
    monkeypatch.setattr(search, "FAULTS", ())
    with working_time():
        yield
