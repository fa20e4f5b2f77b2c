"""Sharing one deadline among several searches."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from abasto.dispatch.search import Search
from abasto.solver import side_by_side

_LEAST_SHARE = 0.4  # most searches end well before their time, and a sliver would serve none


def take_turns(
    step: Callable[[Search, float], None], searches: Sequence[Search], deadline: float, threads: int
) -> None:
    """Run `step` on each search. One that has others waiting gets its share of the time left."""

    def turn(position: int) -> None:
        now = time.monotonic()
        share = min(1, max(_LEAST_SHARE, threads / (len(searches) - position)))
        step(searches[position], now + share * (deadline - now))

    side_by_side([partial(turn, position) for position in range(len(searches))], threads)
