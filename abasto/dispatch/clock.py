"""The dispatch day's clock. Times are minutes after the midnight before the day starts.

A time typed with another day's date arrives below 0 or above 1,440, and is taken as it is.
"""

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from abasto.schema import Settings

DAY = 1440
TICK = 1e-6  # minutes; spreadsheets store times as fractions of a day, with rounding


@dataclass(frozen=True, slots=True)
class Clock:
    midnight: datetime
    start: float
    end: float
    slot: float

    @classmethod
    def of(cls, settings: Settings) -> "Clock":
        midnight = datetime.combine(settings.dispatch_day, time())
        end = settings.day_start + settings.day_minutes
        return cls(midnight, settings.day_start, end, settings.slot_minutes)

    def moment(self, typed: float) -> float:
        """A time of day. On a night shift, it is after midnight if that is nearer the shift."""
        tomorrow = self.end >= DAY and typed + DAY - self.end < self.start - typed
        return typed + DAY if tomorrow and 0 <= typed < self.start else typed

    def not_before(self, typed: float) -> float:
        """When something is ready. On a night shift, after midnight only if within the shift."""
        if math.isnan(typed):
            return self.start
        return typed + DAY if DAY <= typed + DAY < self.end else max(typed, self.start)

    def slots(self, minutes: float) -> int:
        """How many slots this many minutes touch, from a slot boundary."""
        return math.ceil((minutes - TICK) / self.slot)

    def slot_from(self, moment: float) -> int:
        """The first slot that starts at this time or later."""
        return self.slots(moment - self.start)

    def slot_at(self, moment: float) -> int:
        """The slot in which this time falls."""
        return math.floor((moment - self.start + TICK) / self.slot)

    def touched(self, moment: float, minutes: float) -> range:
        """The slots that a loading touches, whether or not it starts on a boundary."""
        return (
            range(self.slot_at(moment), self.slot_from(moment + minutes)) if minutes else range(0)
        )

    def time_of(self, slot: int) -> float:
        return self.start + slot * self.slot

    def is_today(self, moment: float) -> bool:
        """Whether it is on the day's date, or in the part of a night shift after it."""
        return 0 <= moment <= max(DAY - TICK, self.end)

    def hour(self, moment: float) -> str:
        """As a clock shows it, 09:05, and with its date if that is another day."""
        shown = self.stamp(round(moment))
        return f"{shown:%H:%M}" if self.is_today(moment) else f"{shown:%H:%M (%Y-%m-%d)}"

    def stamp(self, moment: float) -> datetime:
        return self.midnight + timedelta(milliseconds=round(moment * 60_000))


def stay(came: float, left: float) -> float:
    """Minutes between two times. From 23:30 to 00:40 is 70; from 10:00 to 09:00 is a mistake."""
    return left - came + (DAY if came - left > DAY / 2 else 0)
