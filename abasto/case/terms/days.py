"""Days as whole periods, and the working days of each period."""

import re

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case import Case
from abasto.messages.spelling import unaccented
from abasto.schema.periods import Calendar, Period

Floats = npt.NDArray[np.float64]

DAYS_IN: dict[Period, int] = {"day": 1, "week": 7, "month": 30, "quarter": 91, "year": 365}
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_SPANISH = ("lun", "mar", "mie", "jue", "vie", "sab", "dom")
_GRACE = 0.25  # of a period: 8 days are still a week, and 25 days of life last a month
_NOISE = 1e-9


def lead_periods(days: npt.ArrayLike, period: Period) -> Floats:
    """⌈days ÷ period − ¼⌉"""
    return np.asarray(np.ceil(np.asarray(days) / DAYS_IN[period] - _GRACE - _NOISE).clip(0) + 0.0)


def life_periods(days: npt.ArrayLike, period: Period) -> Floats:
    """⌊days ÷ period + ¼⌋ and at least 1. Infinite where there are no days: it keeps."""
    life = np.floor(np.asarray(days) / DAYS_IN[period] + _GRACE + _NOISE).clip(1)
    return np.where(np.isnan(life), np.inf, life)


def least_days_of_life(periods: float, period: Period) -> float:
    """The fewest whole days that last so many periods."""
    return float(np.ceil((periods - _GRACE) * DAYS_IN[period]))


def most_lead_days(periods: float, period: Period) -> float:
    """The most whole days that count as a lead of so many periods."""
    return float(np.floor((periods + _GRACE) * DAYS_IN[period]))


def last_periods(expires: "pd.Series[pd.Timestamp]", calendar: Calendar) -> Floats:
    """The last period through which each expiry date lasts, counted from 0; NaN where blank.

    That is its own period if at least half of the period's days are on or before it.
    """
    last, dated = np.full(len(expires), np.nan), expires.notna().to_numpy()
    day = expires.to_numpy()[dated].astype("datetime64[D]")
    t = calendar.position(day)
    first, after = (calendar.first_day(t + more).astype("datetime64[D]") for more in (0, 1))
    last[dated] = t - (2 * (day - first + np.timedelta64(1, "D")) < after - first)
    return last


def working_week(text: str) -> list[bool] | None:
    """From Monday: "mon-sat", "lunes a viernes" or "mon, wed, fri". None if it is no such thing."""
    worked = [False] * 7
    for part in re.split(r"[,;]| y | and ", unaccented(text)):
        ends = [_weekday(word) for word in re.split(r"[-–]| a | to ", part.replace("de ", ""))]
        if not 1 <= len(ends) <= 2 or -1 in ends:
            return None
        for day in range((ends[-1] - ends[0]) % 7 + 1):
            worked[(ends[0] + day) % 7] = True
    return worked


def working_days(case: Case) -> pd.DataFrame:
    """[site, period]: the days of the working week that are no holiday there."""
    settings, listed = case.settings, case["holidays"].dropna(subset="date")
    edges = settings.calendar.first_day(np.arange(settings.horizon + 1)).astype("datetime64[D]")
    week = working_week(settings.working_days or "mon-sun") or [True] * 7
    public = public_holidays(settings.country, edges[0], edges[-1]) if settings.country else []
    counts = {}
    for site in case["sites"]["site"]:
        own = listed["date"][listed["site"].isna() | (listed["site"] == site)]
        off = np.array([*public, *own.dt.date], dtype="datetime64[D]")
        counts[site] = np.busday_count(edges[:-1], edges[1:], week, off)
    return pd.DataFrame(counts).T


def public_holidays(country: str, first: np.datetime64, last: np.datetime64) -> list[object]:
    import holidays  # takes a while, and few cases need it

    years = range(pd.Timestamp(first).year, pd.Timestamp(last).year + 1)
    return list(holidays.country_holidays(country, years=years))


def _weekday(word: str) -> int:
    start = word.strip()[:3]
    return next((names.index(start) for names in (WEEKDAYS, _SPANISH) if start in names), -1)
