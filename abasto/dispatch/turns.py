"""Sharing one deadline among several searches."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from abasto.dispatch.search import Search
from abasto.solver import side_by_side


def take_turns(
    step: Callable[[Search, float], None], searches: Sequence[Search], deadline: float, threads: int
) -> None:
    """Run `step` on each search. One that has others waiting gets its share of the time left."""

    def turn(position: int) -> None:
        now = time.monotonic()
        share = min(1, threads / (len(searches) - position))
        step(searches[position], now + share * (deadline - now))

    side_by_side([partial(turn, position) for position in range(len(searches))], threads)
