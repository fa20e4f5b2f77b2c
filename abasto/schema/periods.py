"""The planning calendar: which period a day falls in, and what a period is called."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
import numpy.typing as npt
import pandas as pd
from babel.dates import format_date

from abasto.messages.language import Message, Text

Period = Literal["day", "week", "month", "quarter", "year"]
PER_YEAR: dict[Period, int] = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}

_SPAN = Text("Covers {first} to {last}", "Abarca desde {first} hasta {last}")
_ONE_PERIOD = Text("Covers {first}", "Abarca {first}")
_DAYS = {"day": 1, "week": 7}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_LABELS = {
    "day": ("d MMM y", "d MMM y"),
    "week": ("'the week of' d MMM y", "'la semana del' d MMM y"),
    "month": ("MMMM y", "MMMM 'de' y"),
    "quarter": ("QQQ y", "QQQ y"),
    "year": ("y", "y"),
}


@dataclass(frozen=True, slots=True)
class Calendar:
    """`horizon` periods. `start` is any day of the first; weeks begin on its weekday."""

    period: Period
    start: date
    horizon: int

    @property
    def dates(self) -> npt.NDArray[np.datetime64]:
        """The first day of each period of the horizon."""
        return self.first_day(np.arange(self.horizon))

    def position(self, days: npt.ArrayLike) -> npt.NDArray[np.int64]:
        """The period of each day, counted from 0: negative before the start. No day is blank."""
        unit, length, origin = self._steps()
        steps = np.asarray(days).astype(f"datetime64[{unit}]").astype(np.int64)
        return (steps - origin) // length

    def first_day(self, positions: npt.ArrayLike) -> npt.NDArray[np.datetime64]:
        """The first day of each position, inside the horizon or not."""
        unit, length, origin = self._steps()
        steps = origin + np.asarray(positions, dtype=np.int64) * length
        return np.asarray(steps).astype(f"datetime64[{unit}]").astype("datetime64[s]")

    def label(self, day: date | np.datetime64) -> Message:
        """A period by name, to follow "in": "March 2027", "the week of 4 Jan 2027"."""
        english, spanish = _LABELS[self.period]
        when = pd.Timestamp(day).date()
        return Message(format_date(when, english, "en"), format_date(when, spanish, "es"))

    def span(self) -> Message:
        """The horizon, in a sentence."""
        first, last = (self.label(self.dates[t]) for t in (0, -1))
        return (_SPAN if self.horizon > 1 else _ONE_PERIOD)(first=first, last=last)

    def _steps(self) -> tuple[str, int, int]:
        if self.period in _DAYS:
            return "D", _DAYS[self.period], (self.start - date(1970, 1, 1)).days
        length = _MONTHS[self.period]
        months = (self.start.year - 1970) * 12 + self.start.month - 1
        return "M", length, months - months % length
