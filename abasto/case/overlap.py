"""The periods that two versions both plan, which are the only ones in which they compare."""

import numpy as np
import numpy.typing as npt

from abasto.messages.language import Message, Text
from abasto.schema.periods import Calendar

_SHARED = Text(
    "The two plans cover different periods, so only {first} to {last} is compared.",
    "Los dos planes cubren periodos distintos: solo se compara desde {first} hasta {last}.",
)
_ONE = Text(
    "The two plans cover different periods, so only {first} is compared.",
    "Los dos planes cubren periodos distintos: solo se compara {first}.",
)
_NONE = Text(
    "The two plans have no period in common, so their decisions and totals are not compared.",
    "Los dos planes no tienen ningún periodo en común: no se comparan sus decisiones ni totales.",
)


def shared_periods(before: Calendar, after: Calendar) -> npt.NDArray[np.datetime64]:
    """A week is not a month, though both may begin on the same day."""
    shared = np.intersect1d(before.dates, after.dates)
    return shared if before.period == after.period else shared[:0]


def has_moved(before: Calendar, after: Calendar) -> bool:
    return len(shared_periods(before, after)) < max(before.horizon, after.horizon)


def what_is_compared(before: Calendar, after: Calendar) -> Message | None:
    """None where both cover the same periods."""
    if not has_moved(before, after):
        return None
    if not len(shared := shared_periods(before, after)):
        return _NONE()
    text = _SHARED if len(shared) > 1 else _ONE
    return text(first=after.label(shared[0]), last=after.label(shared[-1]))
