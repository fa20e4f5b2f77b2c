"""What a stage may use besides its tables: a way to show progress, workers and a cache."""

from dataclasses import dataclass, field
from pathlib import Path

from abasto.messages.language import Message
from abasto.runtime.workers import Workers, local_workers


class Progress:
    """Where a long stage says how it is going. This one keeps quiet; the ways in show it."""

    def begin(self, stage: Message) -> None:
        """A stage starts."""

    def note(self, message: Message) -> None:
        """A line of news, such as a solve's best plan so far."""

    def count(self, what: Message, done: int, total: int) -> None:
        """A progress bar's position."""


@dataclass(frozen=True)
class Context:
    progress: Progress = field(default_factory=Progress)
    workers: Workers = local_workers
    cache: Path | None = None  # a folder that outlives the run; anything in it may be deleted
