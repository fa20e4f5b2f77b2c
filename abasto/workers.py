"""Spreading independent pieces of work over this machine's cores."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config

Batch = TypeVar("Batch")
Outcome = TypeVar("Outcome")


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
    return int(cpu_count())


def local_workers(work: Callable[[Batch], Outcome], batches: Sequence[Batch]) -> Iterator[Outcome]:
    """A process for each core, each with one BLAS thread."""
    if len(batches) < 2:
        yield from map(work, batches)
        return
    with parallel_config("loky", inner_max_num_threads=1):
        pool = Parallel(min(cores(), len(batches)), return_as="generator", batch_size=1)
    yield from pool(delayed(work)(batch) for batch in batches)
