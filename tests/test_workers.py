import multiprocessing
import os
import signal
import subprocess
import sys
from itertools import count, islice
from pathlib import Path

import pytest

from exactframes.errors import ExactFramesError, InputError
from exactframes.numerals import parse_integer
from exactframes.workers import on_processes

either_start = pytest.mark.parametrize("fork", [True, False], ids=["fork", "spawn"])
posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and process groups")


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before


@posix
def test_answers_keep_their_order_when_the_first_piece_ends_last():
    last = multiprocessing.get_context("fork").Event()

    def work(piece):
        if piece == 29:
            last.set()
        return piece, piece > 0 or last.wait(60)

    assert list(on_processes(work, range(30), 2, fork=True)) == [(n, True) for n in range(30)]


@either_start
def test_a_lost_piece_is_answered_for_in_its_place(fork):
    pieces = ["1", "__import__('os')._exit(7)", "3", "__import__('sys').exit(0)", "5"]
    answers = on_processes(eval, pieces, 2, lost=lambda _, status: f"lost {status}", fork=fork)
    assert list(answers) == [1, "lost 7", 3, "lost 0", 5]
    with pytest.raises(ExactFramesError, match="status 7"):
        list(on_processes(eval, pieces, 2, fork=fork))


@either_start
def test_an_error_is_raised_after_the_answers_before_it(fork):
    answers = on_processes(parse_integer, ["1", "2", "x", "4"], 2, fork=fork)
    assert list(islice(answers, 2)) == [1, 2]
    with pytest.raises(InputError, match="'x'") as caught:
        next(answers)
    assert "parse_integer" in caught.value.__notes__[0]


def test_an_endless_stream_is_read_only_a_little_ahead():
    pieces = count()
    answers = on_processes(abs, pieces, 2, fork=True)
    assert list(islice(answers, 50)) == list(range(50))
    answers.close()
    assert next(pieces) <= 58


@posix
def test_work_may_have_workers_of_its_own():
    def work(n):
        return sum(on_processes(abs, range(n), 2, fork=True))

    assert list(on_processes(work, [0, 4], 2, fork=True)) == [0, 6]


@posix
@either_start
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_workers_end_quietly_with_their_parent(fork, how):
    code = (
        "import signal, time; from exactframes.workers import on_processes\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # a background job ignores it
        "try:\n"
        f"    for _ in on_processes(time.sleep, [0, 600, 600, 600], 3, fork={fork}):\n"
        "        print(flush=True)\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[1], **options
    ) as run:
        run.stdout.readline()
        if how == "kill":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT)
        # The pipes close only when the last worker has gone.
        assert run.communicate(timeout=60) == (b"" if how == "kill" else b"stopped\n", b"")
