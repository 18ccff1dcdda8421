"""Where the pieces of a sweep run: in this process, in several, or on a Dask cluster."""

import logging
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from exactframes.errors import ExactFramesError, InputError

Piece = TypeVar("Piece")
Answer = TypeVar("Answer")

# Pieces under way for each worker: enough that none waits while an earlier piece is finished.
_AHEAD = 4
# A lost worker's piece is run again. Dask gives up on one that has been on several lost workers.
_RETRIES = 3
_PATIENCE = 15.0  # seconds to wait for the scheduler


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_order(futures: Iterable[Any], ahead: Callable[[], int]) -> Iterator[Any]:
    """Few are under way at once, so memory does not grow with the number of pieces."""
    waiting: deque[Any] = deque()
    for future in futures:
        waiting.append(future)
        while len(waiting) > ahead():
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _follow_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker ends with it, even if it is killed."""
    import multiprocessing

    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def on_processes(
    work: Callable[[Piece], Answer], pieces: Iterable[Piece], workers: int
) -> Generator[Answer, None, None]:
    """The answers, in the order of the pieces."""
    if workers == 1:
        yield from map(work, pieces)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # Forking is unsafe beside BLAS's threads and the progress bar's.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        futures = (pool.submit(work, piece) for piece in pieces)
        yield from _in_order(futures, lambda: _AHEAD * workers)
    except BrokenProcessPool:
        raise ExactFramesError("a worker process ended before its part of the sweep") from None
    finally:
        pool.shutdown(cancel_futures=True)


def on_cluster(
    work: Callable[[Piece], Answer], pieces: Iterable[Piece], address: str
) -> Generator[Answer, None, None]:
    """The same, from the workers of the Dask scheduler at `address`. They may come and go."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install exactframes with its `cluster` extra"
        ) from None
    from concurrent.futures import CancelledError

    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the scheduler's address is empty")
    try:
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with _without_tracebacks(), client:
        try:
            if not client.nthreads():
                logging.getLogger(__name__).warning("The cluster has no worker yet; waiting.")
            futures = (client.submit(work, piece, pure=False, retries=_RETRIES) for piece in pieces)
            yield from _in_order(futures, _window(client))
        except (OSError, ImportError, RuntimeError, CancelledError, distributed.KilledWorker) as e:
            raise ExactFramesError(
                f"the cluster at {address} failed ({type(e).__name__}: {e}); its scheduler must "
                "stay up, and it and every worker need this version of exactframes"
            ) from None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs one for a lost scheduler, which is then raised as an error of ours."""

    def plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(plain)
    try:
        yield
    finally:
        logger.removeFilter(plain)


def _window(client: Any) -> Callable[[], int]:
    """The pieces to keep under way. The cluster's size is asked for again about once a round."""
    size = left = 0

    def ahead() -> int:
        nonlocal size, left
        if not left:
            size = left = _AHEAD * max(1, sum(client.nthreads().values()))
        left -= 1
        return size

    return ahead
