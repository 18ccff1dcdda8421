"""`pytest proofs_checks` runs the ledger: each computed verdict must be the expected one."""

import pytest

from exactframes.ledger import Entry
from proofs_checks import ledger


@pytest.mark.parametrize("entry", list(ledger), ids=lambda entry: entry.id)
def test_entry(entry: Entry) -> None:
    result = entry.run()
    assert result.verdict == entry.expect, repr(result)
