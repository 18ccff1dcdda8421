"""A Dask cluster of two worker processes, which listens on loopback only."""

import logging
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from exactframes.attacks.sweep import Sweep, experiment
from exactframes.errors import ExactFramesError, InputError
from tests.attacks.sweep import reference

pytest.importorskip("distributed")

NODE = """
import asyncio, sys, distributed
async def main():
    options = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", local_directory=sys.argv[1])
    if sys.argv[2:]:
        node = distributed.Worker(sys.argv[2], nthreads=1, **options)
    else:
        node = distributed.Scheduler(port=0, **options)
    async with node:
        print(node.address, flush=True)
        await node.finished()
asyncio.run(main())
"""


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and the processes: the scheduler, then two workers."""
    with ExitStack() as stack:

        def start(*address):
            command = [sys.executable, "-c", NODE, tmp_path, *address]
            node = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            stack.enter_context(node)
            stack.callback(node.kill)
            return node

        scheduler = start()
        address = scheduler.stdout.readline().decode().strip()
        assert address.startswith("tcp://127.0.0.1:")
        workers = [start(address), start(address)]
        assert all(worker.stdout.readline() for worker in workers)
        yield address, scheduler, *workers


@pytest.fixture
def sweep(monkeypatch):
    monkeypatch.setattr(experiment, "_PIECE", 8 * 243)
    rows = [[1, 0, 1, 1], [1000, 1002, 1001, 1000]]
    return Sweep.around(rows, reference.encrypt(rows, [*b"Hadamard", *range(900, 908)]))


def test_the_counts_survive_the_loss_of_a_worker_and_of_the_scheduler(
    cluster, sweep, tmp_path, caplog, monkeypatch
):
    address, scheduler, first, second = cluster
    alone = sweep.run()
    assert sweep.run(scheduler=address) == alone

    def killing(process):
        return lambda done: done == 243 * 5 and process.kill()

    assert sweep.run(scheduler=address, progress=killing(first)) == alone
    assert first.wait(timeout=30) != 0 and second.poll() is None

    logger, path = logging.getLogger("distributed.client"), tmp_path / "state"
    monkeypatch.setattr(logger, "handlers", [caplog.handler])
    with pytest.raises(ExactFramesError, match="must stay up"):
        sweep.run(scheduler=address, progress=killing(scheduler), checkpoint=path)
    assert not [r for r in caplog.records if r.name == logger.name and r.exc_info]
    seen = []
    assert sweep.run(checkpoint=path, progress=seen.append) == alone and seen[0] >= 243 * 5


def test_an_address_with_no_scheduler(sweep, monkeypatch):
    monkeypatch.setattr("exactframes.workers._PATIENCE", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach"):
            sweep.run(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    with pytest.raises(InputError, match="empty"):
        sweep.run(scheduler="")
