"""A matrix goes one way through `check`: read, measure, decide, diagnose, word."""

import ast
import dataclasses
import sys
from functools import cache
from itertools import groupby
from pathlib import Path

import pytest
import sympy

import exactframes as ef
from exactframes import properties
from exactframes.properties.decision import verdicts
from exactframes.properties.diagnosis.advice import Remark
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.reading.given import Given

FOLDER = Path(properties.__file__).parent
STAGES = ["reading", "measurement", "decision", "diagnosis", "wording"]
# A module may import from its own part and from those before it. The first two are no stages.
ORDER = ["display", "optional", *STAGES, "checking"]

a, b = sympy.symbols("a b")
TYPO = [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, -1]]
MATRICES = {
    "right": ([[a, b], [-b, a]], None),
    "typo": (TYPO, "hadamard"),
    "rounded": ([[0.866, -0.5], [0.5, 0.866]], "unitary"),
    "symbolic": ([[1, a], [a, -2]], None),
    "factors": (ef.tensor(TYPO, [[a, b], [-b, a]], expand=False), None),
    "written out": (ef.tensor([[0, 1], [1, 0]], [[1, 1], [1, -1]], expand=False), "conference"),
}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                name = f"{node.module}.{alias.name}" if hasattr(node, "module") else alias.name
                if name.startswith("exactframes.properties."):
                    yield name.split(".")[2]


def test_no_stage_imports_a_later_one():
    for path in FOLDER.rglob("[!_]*.py"):
        own = ORDER.index(path.relative_to(FOLDER).with_suffix("").parts[0])
        assert [part for part in imported_parts(path) if ORDER.index(part) > own] == [], path
    for path in FOLDER.rglob("__init__.py"):
        assert list(imported_parts(path)) == [], path


@cache
def stage_of(filename):
    folder = Path(filename).parent
    return folder.name if folder.parent == FOLDER else None


def calls_between_stages(matrix, wanted):
    """Each (caller, callee, function), in order. The caller is None for `checking` itself."""
    calls = []

    def stage(frame):
        return stage_of(frame.f_code.co_filename)

    def record(frame, event, _):
        if event == "call" and (callee := stage(frame)):
            caller = frame.f_back
            while caller and not stage(caller):
                caller = caller.f_back
            if not caller or stage(caller) != callee:
                calls.append((caller and stage(caller), callee, frame.f_code.co_name))

    ef.check(matrix, wanted)  # so that every import is done
    sys.setprofile(record)
    try:
        ef.check(matrix, wanted, certificate=False)
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize("name", MATRICES)
def test_the_stages_run_in_order(name):
    calls = calls_between_stages(*MATRICES[name])
    # The property's name is looked up, and the shape read, before any work is done.
    started = (
        callee
        for caller, callee, function in calls
        if caller is None and function not in ("lookup", "usual", "shape")
    )
    again = ["measurement", "decision"] * (name == "written out")
    assert [stage for stage, _ in groupby(started)] == [*STAGES[:3], *again, *STAGES[3:]]
    # Any later stage reads the measured matrix. Only the diagnosis goes back to decide.
    others = {(caller, callee) for caller, callee, _ in calls if caller and callee != "measurement"}
    assert others <= {("diagnosis", "decision"), ("measurement", "reading")}


@pytest.mark.parametrize("kind", [Given, Measured, verdicts.Decision, Remark])
def test_what_a_stage_hands_on_is_frozen(kind):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(object.__new__(kind), dataclasses.fields(kind)[0].name, None)
