"""Spreading independent pieces of work over this machine's cores."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Protocol, TypeVar

from abasto.messages.country import carrying_country

Batch = TypeVar("Batch")
Outcome = TypeVar("Outcome")

_ONE_BLAS_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Workers(Protocol):
    """Runs `work` on each batch and yields the outcomes in order.

    The work may run on another machine: it is a module-level function, its batch and outcome can
    be pickled, and it touches no file. A worker takes seconds to start, so small jobs come as one
    batch, which runs in this process.
    """

    def __call__(
        self, work: Callable[[Batch], Outcome], batches: Sequence[Batch]
    ) -> Iterator[Outcome]: ...


def cores() -> int:
    """The cores that this process may use, container limits included."""
    from joblib import cpu_count

    return int(cpu_count())


@contextmanager
def process_pool(size: int) -> Iterator[Executor]:
    """Processes with one BLAS thread each, which never outlive the block or this process."""
    # Unlike multiprocessing, loky does not run the user's script again in each worker.
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        size, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_BLAS_THREAD
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def local_workers(work: Callable[[Batch], Outcome], batches: Sequence[Batch]) -> Iterator[Outcome]:
    """A process for each core."""
    if len(batches) < 2 or cores() < 2:
        yield from map(work, batches)
        return
    with process_pool(min(cores(), len(batches))) as pool:
        # Not `pool.map`: it cancels what is left on the way out, which loky logs as an error.
        for future in [pool.submit(carrying_country(work), batch) for batch in batches]:
            yield future.result()


def _follow_parent(parent: int) -> None:
    import psutil

    def watch() -> None:
        try:
            owner = psutil.Process(parent)
            while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, once
    threading.Thread(target=watch, daemon=True).start()
