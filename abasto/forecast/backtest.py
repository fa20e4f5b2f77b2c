"""Rolling origins: forecasts made from earlier points of the history, set beside what followed."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from abasto.forecast.cleaning import Prepared
from abasto.forecast.methods import checked
from abasto.forecast.outcome import Trial
from abasto.forecast.series import CannotFit, Fit, Floats, Method, Series
from abasto.schema.periods import Period

_ORIGINS = 3
_STEP: dict[Period, int] = {"day": 14, "week": 6, "month": 4, "quarter": 2, "year": 2}


@dataclass(frozen=True)
class Run:
    """A method's forecast, and its earlier ones, by how many periods each held back."""

    fit: Fit
    earlier: dict[int, Floats]


def held_back(count: int, period: Period) -> list[int]:
    """How many periods each origin leaves out: never more than half of the history."""
    step = min(max(count // 9, 1), _STEP[period])
    return [step * k for k in range(1, _ORIGINS + 1) if step * k <= count // 2]


def run(method: Method, prepared: Prepared, horizon: int, backs: list[int]) -> Run:
    """The method is fitted anew at each origin. Raises `CannotFit` if the whole history fails."""

    def forecast(series: Series, ahead: int) -> Fit:
        fit = checked(method, series, ahead)
        return replace(fit, forecast=fit.forecast * prepared.is_open(len(series), ahead))

    series = prepared.series
    fit, earlier = forecast(series, horizon), {}
    for back in backs:
        with suppress(CannotFit):
            earlier[back] = forecast(series.until(len(series) - back), back).forecast
    return Run(fit, earlier)


def judge(name: str, done: Run, actual: Floats, season: int, weight: float = 0.0) -> Trial:
    """Errors against `actual`, the history as recorded, outliers included."""
    fit = done.fit
    trial = Trial(name, "ok", fit.detail, weight, fit_mad=fit.fit_mad, r_squared=fit.r_squared)
    if not done.earlier:
        return trial
    happened = np.concatenate([actual[-back:] for back in done.earlier])
    errors = np.concatenate(list(done.earlier.values())) - happened
    sold, known = happened > 0, ~np.isnan(happened)
    mad, scale = float(np.abs(errors[known]).mean()), _naive_error(actual, season)
    return replace(
        trial,
        origins=len(done.earlier),
        mad=mad,
        mape=float(np.abs(errors[sold] / happened[sold]).mean()) if sold.any() else None,
        mase=mad / scale if scale else None,
        bias=float(errors[known].mean()),
    )


def _naive_error(actual: Floats, season: int) -> float:
    """MASE's yardstick: the mean change over a season or, failing that, over a period."""
    for lag in (season, 1) if len(actual) >= 1.5 * season else (1,):
        changes = np.abs(actual[lag:] - actual[:-lag])
        if np.nansum(changes) > 0:
            return float(np.nanmean(changes))
    return 0.0
