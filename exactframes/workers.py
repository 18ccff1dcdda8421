"""Work side by side, in other processes or on a Dask cluster. Answers keep their pieces' order."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any, NoReturn, TypeVar, cast

from exactframes.errors import ExactFramesError, InputError

Piece = TypeVar("Piece")
Answer = TypeVar("Answer")

# Pieces of a stream under way for each worker: none waits long, and memory does not grow.
_AHEAD = 4
# A cluster runs a lost worker's piece again, and gives up on one that was on several lost workers.
_RETRIES = 3
_PATIENCE = 15.0  # seconds to wait for the scheduler


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _fail(piece: object, status: int) -> NoReturn:
    raise ExactFramesError(f"a worker process ended before its work was done (status {status})")


def on_processes(
    work: Callable[[Piece], Answer],
    pieces: Iterable[Piece],
    count: int,
    *,
    lost: Callable[[Piece, int], Answer] = _fail,
    fork: bool = False,
) -> Generator[Answer, None, None]:
    """`map(work, pieces)` in up to `count` other processes, or with 0 in this one.

    If a process ends under a piece, `lost(piece, exit status)` answers for it, and a new process
    goes on. Closing the generator ends them all. `fork` starts them at once where the system can,
    but is unsafe beside other threads; without it, `work` is pickled.
    """
    if not count:
        yield from map(work, pieces)
        return
    context = multiprocessing.get_context("fork" if fork and hasattr(os, "fork") else "spawn")
    ahead = len(pieces) if isinstance(pieces, Sized) else _AHEAD * count
    waiting, turn = enumerate(pieces), 0
    processes: dict[Any, Any] = {}  # by the pipe to each
    busy: dict[Any, tuple[int, Piece]] = {}
    done: dict[int, tuple[Piece, str, Any]] = {}
    try:
        while True:
            room = min(count - len(busy), ahead - len(busy) - len(done))
            for number, piece in islice(waiting, room):
                pipe = next((p for p in processes if p not in busy), None)
                pipe = pipe or _start(context, work, processes)
                busy[pipe] = number, piece
                with suppress(ConnectionError):  # the loss shows when the answer is read
                    pipe.send(piece)
            if not busy and not done:
                return
            for pipe in wait(busy, 0 if turn in done else None):
                number, piece = busy.pop(pipe)
                done[number] = piece, *_outcome(pipe, processes)
            if turn in done:
                piece, kind, value = done.pop(turn)
                turn += 1
                if kind == "raised":
                    raise value
                yield lost(piece, value) if kind == "lost" else value
    finally:
        _end(processes)


def on_one_process(
    work: Callable[[Callable[[Any], None]], Answer], hear: Callable[[Any], None]
) -> Answer | int:
    """`work(tell)` in a forked process, or its exit status if it ends early.

    What it tells as it goes is given to `hear`, in this process.
    """
    context = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
    listener, teller = context.Pipe(duplex=False)
    processes: dict[Any, Any] = {}
    try:
        pipe = _start(context, partial(_telling, work, teller), processes)
        pipe.send(None)
        while listener in wait([listener, pipe]):
            hear(listener.recv())
        kind, value = _outcome(pipe, processes)
        if kind == "raised":
            raise value
        return cast("Answer | int", value)
    finally:
        _end(processes)
        listener.close()
        teller.close()


def _telling(work: Callable[..., Answer], teller: Any, piece: None) -> Answer:
    return work(teller.send)


def _end(processes: dict[Any, Any]) -> None:
    for process in processes.values():
        process.kill()
    for pipe, process in processes.items():
        process.join()
        pipe.close()


def _start(context: Any, work: Callable[..., Any], processes: dict[Any, Any]) -> Any:
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(work, theirs), daemon=True)
    with theirs, _interrupt_held(context):
        process.start()
        processes[ours] = process
    return ours


@contextmanager
def _interrupt_held(context: Any) -> Iterator[None]:
    """A new process inherits the hold, so Ctrl-C cannot catch it before it is ready."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    if context.get_start_method() == "spawn":
        resource_tracker.ensure_running()  # starting it would lift the hold
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _outcome(pipe: Any, processes: dict[Any, Any]) -> tuple[str, Any]:
    try:
        return cast(tuple[str, Any], pipe.recv())
    except (EOFError, OSError):
        processes[pipe].join()
        pipe.close()
        return "lost", processes.pop(pipe).exitcode


def _serve(work: Callable[..., Any], pipe: Any) -> None:
    """Ctrl-C is the parent's to handle, and a worker ends with it, even if it is killed."""

    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    multiprocessing.current_process().daemon = False  # so that the work may have workers too
    # Exact algebra makes many small objects and few cycles: look for those less often.
    gc.freeze()
    gc.set_threshold(100_000)
    with suppress(EOFError, ConnectionError):
        while True:
            piece = pipe.recv()
            try:
                outcome = "answer", work(piece)
            except Exception as error:
                error.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
                outcome = "raised", error
            print(end="", flush=True)  # a worker is killed when it is done, and flushes nothing
            pipe.send(outcome)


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
            yield from _in_order(futures, client)
        except (OSError, ImportError, RuntimeError, CancelledError, distributed.KilledWorker) as e:
            raise ExactFramesError(
                f"the cluster at {address} failed ({type(e).__name__}: {e}); its scheduler must "
                "stay up, and it and every worker need this version of exactframes"
            ) from None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs one for a lost scheduler, which is then raised as an error of ours."""
    logger = logging.getLogger("distributed.client")
    logger.addFilter(plain := lambda record: not record.exc_info)
    try:
        yield
    finally:
        logger.removeFilter(plain)


def _in_order(futures: Iterable[Any], client: Any) -> Iterator[Any]:
    """Few are under way at once. The cluster's size is asked for again about once a round."""
    waiting: deque[Any] = deque()
    ahead = left = 0
    for future in futures:
        waiting.append(future)
        if not left:
            ahead = left = _AHEAD * max(1, sum(client.nthreads().values()))
        left -= 1
        while len(waiting) > ahead:
            yield waiting.popleft().result()
    yield from (future.result() for future in waiting)
