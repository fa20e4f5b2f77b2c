"""One deadline, shared out among the stages of a solve."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Clock:
    deadline: float

    @classmethod
    def of(cls, seconds: float) -> "Clock":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def share(self, fraction: float) -> "Clock":
        """A clock for this fraction of the time that is left."""
        return Clock.of(self.left * fraction)

    def at_least(self, seconds: float) -> "Clock":
        return Clock.of(max(self.left, seconds))
