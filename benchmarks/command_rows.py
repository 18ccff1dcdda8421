"""Whole commands: start-up, and the audit against the sweeps that it may cost."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, run_process
from exactframes import cipher

_COMMAND = [sys.executable, "-m", "exactframes"]


def rows(full: bool) -> Iterator[Row]:
    sympy_seconds, _ = run_process([sys.executable, "-c", "import sympy"], 7)
    yield Row("`--help`", *run_process([*_COMMAND, "--help"], 7), "import sympy", sympy_seconds, 1)
    with tempfile.TemporaryDirectory() as folder:
        key_file, sealed, report = (str(Path(folder, name)) for name in ("key", "sealed", "r.html"))
        key = cipher.generate_key(5, (4, 4, 4), low=100, high=102, seed=1)
        cipher.save_key(key, key_file)
        Path(sealed).write_bytes(cipher.encrypt(key, b"Frames hide a message in a band.", seed=1))
        sweep, _ = run_process([*_COMMAND, "sweep", "--key", key_file, sealed], 5)
        peer = "40 `sweep` commands of 531,441 guesses"
        yield Row("`audit`", *run_process([*_COMMAND, "audit"], 2), peer, 40 * sweep, 1)
        audit = run_process([*_COMMAND, "audit", "--force", "--report", report], 2)
        yield Row("`audit --report`", *audit, peer, 40 * sweep, 1)
