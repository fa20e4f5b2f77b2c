"""The plainest forecasts, which the others have to beat."""

import numpy as np

from abasto.forecast.series import Fit, Series
from abasto.messages.language import Text

_WINDOW = 3

_LAST = Text("The last period's quantity", "La cantidad del último periodo")
_SEASON_AGO = Text(
    "The quantity of {season:d} periods earlier", "La cantidad de {season:d} periodos antes"
)
_MEAN = Text("Mean of the last {count:d} periods", "Promedio de los últimos {count:d} periodos")


def naive(series: Series, horizon: int) -> Fit:
    return Fit(np.full(horizon, series.values[-1]), _LAST())


def seasonal_naive(series: Series, horizon: int) -> Fit:
    series.require_seasons(1)
    season = series.season
    return Fit(np.resize(series.values[-season:], horizon), _SEASON_AGO(season=season))


def moving_average(series: Series, horizon: int) -> Fit:
    """Days are averaged over a whole week, so that no weekday counts for more than another."""
    recent = series.values[-(series.season if series.period == "day" else _WINDOW) :]
    detail = _MEAN(count=len(recent)) if len(recent) > 1 else _LAST()
    return Fit(np.full(horizon, recent.mean()), detail)
