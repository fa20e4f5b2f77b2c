"""Telling the planner how a long solve is going."""

import math
import time

from abasto.messages.language import Message, Text
from abasto.runtime.context import Progress
from abasto.solver import relative_gap

_EVERY = 3.0  # seconds

_COST = Text(
    "Best plan so far costs {best:money}; none can cost less than {bound:money} ({gap:percent}).",
    "El mejor plan hasta ahora cuesta {best:money}; ninguno puede costar menos de {bound:money} "
    "({gap:percent}).",
)
_PROFIT = Text(
    "Best plan so far earns {best:money}; none can earn more than {bound:money} ({gap:percent}).",
    "El mejor plan hasta ahora gana {best:money}; ninguno puede ganar más de {bound:money} "
    "({gap:percent}).",
)
_LEAST_COST = Text(
    "No plan yet; none can cost less than {bound:money}.",
    "Aún no hay plan; ninguno puede costar menos de {bound:money}.",
)
_MOST_PROFIT = Text(
    "No plan yet; none can earn more than {bound:money}.",
    "Aún no hay plan; ninguno puede ganar más de {bound:money}.",
)


class News:
    """Keeps the best objective and bound heard of, and tells them every few seconds."""

    def __init__(self, progress: Progress, unit: float, sells: bool) -> None:
        self._progress, self._unit, self._sells = progress, unit, sells
        self._best, self._bound = math.inf, -math.inf
        self._next = time.monotonic() + _EVERY
        self._told: Message | None = None

    def hear(self, best: float = math.inf, bound: float = -math.inf) -> None:
        self._best = min(self._best, best / self._unit)
        self._bound = max(self._bound, bound / self._unit)

    def tell(self) -> None:
        if time.monotonic() < self._next or not math.isfinite(self._bound):
            return
        if (message := self._message()) != self._told:
            self._told, self._next = message, time.monotonic() + _EVERY
            self._progress.note(message)

    def _message(self) -> Message:
        sign = -1 if self._sells else 1
        if math.isinf(self._best):
            return (_MOST_PROFIT if self._sells else _LEAST_COST)(bound=sign * self._bound)
        gap = relative_gap(self._best, self._bound)
        text = _PROFIT if self._sells else _COST
        return text(best=sign * self._best, bound=sign * self._bound, gap=gap)
