"""A Dask cluster of two worker processes, which listens on loopback only."""

import socket
import subprocess
import sys

import pytest

from exactframes.attacks.sweep import Sweep, experiment
from exactframes.errors import InputError
from tests.attacks.sweep import reference

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys, distributed
async def main():
    options = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", nthreads=1)
    async with distributed.Worker(sys.argv[1], local_directory=sys.argv[2], **options) as worker:
        await worker.finished()
asyncio.run(main())
"""


@pytest.fixture
def cluster(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=0, **options) as local:
        command = [sys.executable, "-c", WORKER, local.scheduler_address, tmp_path]
        processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            local.wait_for_workers(2, timeout=120)
            yield local, processes
        finally:
            for process in processes:
                process.kill()
                process.wait()


@pytest.fixture
def sweep(monkeypatch):
    monkeypatch.setattr(experiment, "_PIECE", 8 * 243)
    rows = [[1, 0, 1, 1], [1000, 1002, 1001, 1000]]
    return Sweep.around(rows, reference.encrypt(rows, [*b"Hadamard", *range(900, 908)]))


def test_a_cluster_counts_as_one_process_does_also_when_a_worker_is_lost(cluster, sweep, tmp_path):
    local, processes = cluster
    alone = sweep.run()
    assert sweep.run(scheduler=local.scheduler_address) == alone

    def kill_one(done):
        if done == 243 * 5:
            processes[0].kill()

    options = {"progress": kill_one, "checkpoint": tmp_path / "state"}
    assert sweep.run(scheduler=local.scheduler_address, **options) == alone
    assert processes[0].wait(timeout=30) != 0
    assert processes[1].poll() is None


def test_an_address_with_no_scheduler(sweep, monkeypatch):
    monkeypatch.setattr("exactframes.attacks.sweep.workers._PATIENCE", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach"):
            sweep.run(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    with pytest.raises(InputError, match="empty"):
        sweep.run(scheduler="")
