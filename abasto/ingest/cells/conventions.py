"""What reading a cell needs to know about the rest of the case."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from abasto.ingest.cells.ambiguity import decimal_ambiguity, order_ambiguity
from abasto.ingest.raw import Raw
from abasto.schema.periods import Calendar, Period


class Conventions:
    """`given` holds the settings read so far: some are needed to read the others."""

    calendar: Calendar
    dispatch_day: date

    def __init__(self, raws: Sequence[Raw], given: dict[str, Any]) -> None:
        self.given = given
        self.decimal = decimal_ambiguity(raws, given)
        self.date_order = order_ambiguity(raws, given, self.decimal)
        self.start_is_blank = True
        self.period_is_open = False  # a lone history, whose dates will tell

    @property
    def period(self) -> Period:
        period: Period = self.given.get("period", "month")
        return period
