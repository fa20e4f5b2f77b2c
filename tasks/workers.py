"""Batches of forecasts and what-ifs as Prefect tasks, on this machine or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from abasto.messages.country import carrying_country
from abasto.messages.language import Text
from abasto.messages.problems import AbastoError
from abasto.runtime.workers import Batch, Outcome, cores, local_workers, process_pool

DASK_SCHEDULER = "ABASTO_DASK_SCHEDULER"

_NO_DASK = Text(
    "ABASTO_DASK_SCHEDULER is set, but prefect-dask is not installed. Install Abasto with its "
    "dask extra, or unset it.",
    "ABASTO_DASK_SCHEDULER está definido, pero falta prefect-dask. Instale Abasto con su extra "
    "dask, o quite la variable.",
)
_NO_CLUSTER = Text(
    "No Dask scheduler with a worker answers at {address}. Start one, or unset "
    "ABASTO_DASK_SCHEDULER to work on this machine.",
    "Ningún planificador de Dask con trabajadores responde en {address}. Inicie uno, o quite "
    "ABASTO_DASK_SCHEDULER para trabajar en esta máquina.",
)


@task(name="batch", cache_policy=NO_CACHE, persist_result=False)
def _batch(job: Callable[[], Any]) -> Any:
    """The job is one opaque object, as Prefect and Dask walk and rebuild what they can open."""
    return job()


def task_workers(work: Callable[[Batch], Outcome], batches: Sequence[Batch]) -> Iterator[Outcome]:
    """Each batch is a task run, submitted to a task runner."""
    work = carrying_country(work)
    if not TaskRunContext.get():  # the server is gone, and the run goes on without it
        yield from local_workers(work, batches)
    elif batches and (address := os.environ.get(DASK_SCHEDULER)):
        with _dask_runner(address) as runner:
            yield from _results(runner, work, batches)
    elif len(batches) < 2 or cores() < 2:
        yield from (_batch(partial(work, batch)) for batch in batches)
    else:
        # The tasks wait in threads while plain processes compute: those need not import Prefect.
        size = min(cores(), len(batches))
        with ThreadPoolTaskRunner[Any](max_workers=size) as runner, process_pool(size) as pool:
            yield from _results(runner, lambda batch: pool.submit(work, batch).result(), batches)


def _results(
    runner: TaskRunner[Any], work: Callable[[Batch], Outcome], batches: Sequence[Batch]
) -> Iterator[Outcome]:
    futures = [runner.submit(_batch, {"job": partial(work, batch)}) for batch in batches]
    for future in futures:
        yield future.result()


def _dask_runner(address: str) -> TaskRunner[Any]:
    try:
        from distributed import Client
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError as error:
        raise AbastoError(_NO_DASK()) from error
    try:
        # Dask would otherwise wait for ever on a cluster that has no worker.
        with Client(address, timeout=10, set_as_default=False) as client:  # type: ignore[no-untyped-call]
            client.wait_for_workers(1, timeout=60)
    except (OSError, ValueError) as error:
        raise AbastoError(_NO_CLUSTER(address=address)) from error
    runner: TaskRunner[Any] = DaskTaskRunner(address=address)
    return runner
