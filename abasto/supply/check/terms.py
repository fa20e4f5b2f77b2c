"""Units, currencies and days as plain figures, converted apart from the model."""

from functools import cached_property

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case import Case
from abasto.case.terms.currencies import own_currency
from abasto.case.terms.days import public_holidays, working_week
from abasto.case.terms.units import sizes
from abasto.supply.check.arrays import NONE, Flags, Floats, Ints, numbers

_DAYS = {"day": 1, "week": 7, "month": 30, "quarter": 91, "year": 365}


class Terms:
    def __init__(self, case: Case) -> None:
        self.case, self.calendar = case, case.settings.calendar

    def sizes(self, rows: pd.DataFrame) -> tuple[Floats, Flags]:
        """How much of its item one of each row's unit is, and whether that unit is a pack."""
        if not gives(rows, "unit"):
            return np.ones(len(rows)), np.zeros(len(rows), dtype=bool)
        found = sizes(self.case, rows)
        return numbers(found, "size"), found["pack"].to_numpy(dtype=bool)

    @cached_property
    def currency(self) -> str | None:
        own = own_currency(self.case)
        return own.upper() if own else None

    def rates(self, currencies: "pd.Series[str]", row: Ints, t: Ints) -> Floats:
        """What the currency of each `row` is worth in its period: NaN if it has no rate."""
        code, distinct = pd.factorize(currencies)
        by_period = np.array([*map(self._rate_of, distinct), np.ones(self.calendar.horizon)])
        return np.asarray(by_period[np.append(code, NONE)[row], t])

    def lead(self, days: Floats) -> Floats:
        """The periods that so many days take. A quarter of a period too many is forgiven."""
        if not days.any():
            return days
        return np.maximum(np.ceil(self._periods(days) - 0.25), 0.0)

    def life(self, days: Floats) -> Floats:
        """The periods that so many days of shelf life last. With none, it keeps."""
        return np.where(np.isnan(days), np.inf, np.maximum(np.floor(self._periods(days) + 0.25), 1))

    def last_period(self, expires: "pd.Series[pd.Timestamp]") -> Floats:
        """The last period whose middle day each date reaches; NaN where it is blank."""
        last, dated = np.full(len(expires), np.nan), expires.notna().to_numpy()
        day = expires.to_numpy()[dated].astype("datetime64[D]")
        t = self.calendar.position(day)
        first = self._first_day(t)
        middle = first + ((self._first_day(t + 1) - first).astype(np.int64) - 1) // 2
        last[dated] = np.where(day >= middle, t, t - 1)
        return last

    def working_days(self, site: str) -> Floats:
        """In each period, the days of the working week that are no holiday at the site."""
        listed = self.case["holidays"]
        closed = listed["date"][listed["site"].fillna(site) == site].to_numpy()
        days = self._usual_days[~np.isin(self._usual_days, closed.astype("datetime64[D]"))]
        counts = np.bincount(self.calendar.position(days), minlength=self.calendar.horizon)
        return counts.astype(np.float64)

    @cached_property
    def _usual_days(self) -> npt.NDArray[np.datetime64]:
        settings = self.case.settings
        first, end = self._first_day(np.array([0, settings.horizon]))
        days = np.arange(first, end)
        if week := settings.working_days and working_week(settings.working_days):
            days = days[np.array(week)[pd.DatetimeIndex(days).day_of_week]]
        public = public_holidays(settings.country, first, end) if settings.country else []
        return np.asarray(days[~np.isin(days, np.array(public, dtype="datetime64[D]"))])

    def _rate_of(self, currency: str) -> Floats:
        horizon = self.calendar.horizon
        if currency.upper() == self.currency:
            return np.ones(horizon)
        rows = self.case["exchange_rates"].dropna(subset="rate")
        rows = rows[rows["currency"].str.upper() == currency.upper()]
        dated, given = rows["period"].notna().to_numpy(), numbers(rows, "rate")
        rates = np.full(horizon, next(iter(given[~dated]), np.nan))
        t = self.calendar.position(rows["period"].to_numpy()[dated])
        inside = (t >= 0) & (t < horizon)
        rates[t[inside]] = given[dated][inside]
        return rates

    def _periods(self, days: Floats) -> Floats:
        # Rounded, since working days come as sums of fractions such as 7/5.
        return np.round(days / _DAYS[self.calendar.period], 9)

    def _first_day(self, t: Ints) -> npt.NDArray[np.datetime64]:
        return self.calendar.first_day(t).astype("datetime64[D]")


def gives(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and bool(rows[column].notna().any())
