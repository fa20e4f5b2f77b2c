"""The command line's view of a flow run, which holds even if the server goes away meanwhile."""

from contextvars import ContextVar
from dataclasses import dataclass, field

from abasto.pipeline.outcome import Outcome
from abasto.runtime.context import Progress


@dataclass
class Watcher:
    progress: Progress = field(default_factory=Progress)
    outcome: Outcome | None = None


# Reached through functions: the flow is pickled for Dask with its globals, and this cannot be.
_CURRENT: ContextVar[Watcher] = ContextVar("watcher")


def watch(progress: Progress) -> Watcher:
    _CURRENT.set(Watcher(progress))
    return _CURRENT.get()


def current_watcher() -> Watcher:
    """A served run has nobody watching."""
    return _CURRENT.get(Watcher())
