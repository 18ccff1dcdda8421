"""The reviewer's public face, and the watch that the command keeps over it."""

import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from exactframes.errors import ExactFramesError, refusing_depth
from exactframes.exact.budget import fatal_limit
from exactframes.files import PathLike
from exactframes.prover.turns import check_timeout
from exactframes.result import Result
from exactframes.reviewer.document import Document
from exactframes.reviewer.findings import DEFAULT_TIMEOUT, review_document
from exactframes.reviewer.sources import read_document
from exactframes.workers import on_one_process

_GRACE = 5.0  # seconds, beyond three times the timeout, in which a link must be done
_SECONDS_A_PART = 0.05  # for the work before the first link, and after the last


@refusing_depth()
def review(path: PathLike, *, timeout: float = DEFAULT_TIMEOUT) -> list[Result]:
    """A result for each link of each displayed chain in LaTeX, Markdown or a notebook.

    `details["finding"]` is holds, holds-if, slip, given, open or unread. `timeout` is the most
    seconds for each link. What is left out, such as a missing `\\input`, is a warning.
    """
    check_timeout(timeout)
    document = read_document(path)
    for note in document.notes:
        warnings.warn(note, stacklevel=3)
    return review_document(document, timeout)


def review_watched(
    document: Document, timeout: float, progress: Callable[[int, int], None]
) -> list[Result]:
    """Review in another process, which the system ends if a link hangs within FLINT or z3.

    The review then starts again without that link, since later links rest on earlier ones.
    """
    skipped: set[int] = set()
    reached = -1

    def hear(counts: tuple[int, int]) -> None:
        nonlocal reached
        reached = counts[0]
        progress(*counts)

    while True:
        reached = -1
        outcome = on_one_process(partial(_timed, document, timeout, skipped), hear)
        if not isinstance(outcome, int):
            return outcome
        if reached < 0 or reached in skipped:
            raise ExactFramesError(f"the review's process ended early (status {outcome})")
        skipped.add(reached)


def _timed(
    document: Document, timeout: float, skipped: set[int], tell: Callable[[tuple[int, int]], None]
) -> list[Result]:
    for_document = 60 + _SECONDS_A_PART * len(document.parts)
    with ExitStack() as timer:

        def progress(done: int, total: int) -> None:
            timer.close()
            tell((done, total))
            timer.enter_context(fatal_limit(3 * timeout + _GRACE if done < total else for_document))

        timer.enter_context(fatal_limit(for_document))
        try:
            with refusing_depth():
                return review_document(document, timeout, progress, skip=skipped)
        except (ExactFramesError, MemoryError):
            raise
        except Exception as error:
            why = f"a fault in exactframes itself stopped the review: {error!r}"
            raise ExactFramesError(why) from error
