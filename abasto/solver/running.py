"""Solves run in threads of their own, so that Ctrl-C reaches Python and can stop them."""

import contextvars
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

Outcome = TypeVar("Outcome")

_thread = threading.local()


def side_by_side(
    jobs: Sequence[Callable[[], Outcome]],
    threads: int = 1,
    meanwhile: Callable[[], None] = lambda: None,
) -> list[Outcome]:
    """Each job's outcome, in order. HiGHS releases the GIL, so solves really run in parallel.

    `meanwhile` is called in this thread a few times a second.
    On Ctrl-C or a job's failure, every solve under way is stopped before the exception goes on.
    """
    stop = threading.Event()
    signals = (*stop_signals(), stop)

    def adopt() -> None:
        _thread.signals = signals

    pool = ThreadPoolExecutor(threads, "solver", initializer=adopt)
    try:
        futures = [pool.submit(contextvars.copy_context().run, job) for job in jobs]
        # A wait with no timeout cannot be interrupted on Windows.
        while (state := wait(futures, 0.2, FIRST_EXCEPTION)).not_done:
            for future in state.done:
                future.result()
            meanwhile()
        return [future.result() for future in futures]
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def stop_signals() -> tuple[threading.Event, ...]:
    """The events that tell this thread's work to stop. None outside `side_by_side`."""
    return getattr(_thread, "signals", ())
