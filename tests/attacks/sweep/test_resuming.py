import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from exactframes import workers
from exactframes.attacks.sweep import Sweep, experiment
from exactframes.errors import ExactFramesError, InputError
from tests.attacks.sweep import reference

ROWS = [[1, 0], [5, 6, 7, 5]]
BLOCKS = reference.encrypt(ROWS, [72, 105, 33, 10, 900, 4, 77, 1000])
GOLDEN = Path(__file__).parents[2] / "golden" / "sweep-checkpoint-1.json"


@pytest.fixture
def sweep(monkeypatch):
    monkeypatch.setattr(experiment, "_PIECE", 4 * 27)
    return Sweep.around(ROWS, BLOCKS, values=range(68, 76))


def interrupt(sweep, path, **options):
    def stop(done):
        if done >= 270:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep.run(checkpoint=path, progress=stop, **options)


def test_an_interrupted_sweep_goes_on_in_pieces_of_another_size(sweep, tmp_path, monkeypatch):
    interrupt(sweep, tmp_path / "state")
    monkeypatch.setattr(experiment, "_PIECE", 4 * 200)
    seen = []
    histogram = sweep.run(checkpoint=tmp_path / "state", progress=seen.append)
    assert (seen[0], seen[-1]) == (270, 729)
    reference.assert_same(histogram, reference.around(ROWS, 1), BLOCKS)
    seen.clear()
    assert sweep.run(checkpoint=tmp_path / "state", progress=seen.append) == histogram
    assert seen == [729]


def test_the_state_is_saved_as_the_sweep_runs_so_a_kill_loses_little(sweep, tmp_path, monkeypatch):
    monkeypatch.setattr(experiment, "_SAVE_EVERY", 0)
    path, pairs = tmp_path / "state", []
    sweep.run(
        checkpoint=path, progress=lambda done: pairs.append((done, json.loads(path.read_text())))
    )
    assert [record["done"] for _, record in pairs] == list(range(0, 730, 27))


def test_the_golden_checkpoint_is_written_and_read(sweep, tmp_path):
    interrupt(sweep, tmp_path / "state")
    assert (tmp_path / "state").read_text() == GOLDEN.read_text()
    assert sweep.run(checkpoint=shutil.copy(GOLDEN, tmp_path)) == sweep.run()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace('"done": 270', '"done": 271'), "damaged"),
        (lambda text: text.replace('"counts": [', '"counts": [1'), "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 1"),
        (lambda text: text[:-20], "not a whole"),
        (lambda text: "my notes", "not a whole"),
        (lambda text: "[" * 100_000, "not a whole"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_kept(sweep, tmp_path, change, cause):
    path, text = tmp_path / "state", change(GOLDEN.read_text())
    path.write_text(text)
    with pytest.raises(InputError, match=cause):
        sweep.run(checkpoint=path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "change",
    [
        {"radius": 2},
        {"length": 3},
        {"values": range(69, 77)},
        {"rows": ROWS[::-1]},
        {"blocks": [[1, *BLOCKS[0][1:]]]},
    ],
)
def test_the_checkpoint_of_another_sweep_is_refused(tmp_path, change):
    other = Sweep.around(**{"rows": ROWS, "blocks": BLOCKS, "values": range(68, 76), **change})
    with pytest.raises(InputError, match="another sweep"):
        other.run(checkpoint=shutil.copy(GOLDEN, tmp_path))


def test_several_processes_give_the_same_counts(sweep):
    assert sweep.run(workers=2) == sweep.run()


def test_a_process_that_ends_is_an_error_not_a_wrong_count():
    with pytest.raises(ExactFramesError, match="worker process ended"):
        list(workers.on_processes(os._exit, [1], 2))


def test_a_scheduler_without_dask(sweep, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="`cluster` extra"):
        sweep.run(scheduler="tcp://127.0.0.1:0")
