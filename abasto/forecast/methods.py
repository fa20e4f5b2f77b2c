"""Every method by name, and the checks that any forecast must pass."""

from dataclasses import replace

import numpy as np

from abasto.forecast import arima, averages, intermittent, smoothing, theta, trends
from abasto.forecast.series import CannotFit, Fit, Floats, Method, Series
from abasto.messages.language import Text

TRENDS: dict[str, Method] = {
    "linear": trends.linear,
    "exponential": trends.exponential,
    "logarithmic": trends.logarithmic,
    "power": trends.power,
    "polynomial": trends.polynomial,
}
METHODS: dict[str, Method] = {
    "arima": arima.arima,
    "sarima": arima.sarima,
    "holt_winters": smoothing.holt_winters,
    "holt_winters_additive": smoothing.holt_winters_additive,
    "holt_winters_multiplicative": smoothing.holt_winters_multiplicative,
    "holt_winters_damped": smoothing.holt_winters_damped,
    "holt": smoothing.holt,
    "simple_smoothing": smoothing.simple_smoothing,
    "ets": smoothing.ets,
    "theta": theta.theta,
    **TRENDS,
    "moving_average": averages.moving_average,
    "naive": averages.naive,
    "seasonal_naive": averages.seasonal_naive,
    "seasonal_average": intermittent.seasonal_average,
    "croston_sba": intermittent.croston_sba,
    "tsb": intermittent.tsb,
}

_TIMES_THE_PEAK = 5

_EXPLODES = Text(
    "Its forecast grows far beyond anything in the history.",
    "Su pronóstico crece muy por encima de todo lo visto en el historial.",
)


def checked(method: Method, series: Series, horizon: int) -> Fit:
    """The method's forecast, never negative. One that is blank or explodes raises `CannotFit`."""
    with np.errstate(all="ignore"):
        fit = method(series, horizon)
    if not np.all(np.isfinite(fit.forecast) & (fit.forecast <= _ceiling(series.values, horizon))):
        raise CannotFit(_EXPLODES())
    return replace(fit, forecast=np.maximum(fit.forecast, 0))


def _ceiling(values: Floats, horizon: int) -> Floats:
    """Several times the peak, or what keeping up the history's own climb would reach."""
    climb = np.ptp(values) / max(len(values) - 1, 1)
    line = values.max() + 1.5 * climb * np.arange(1, horizon + 1)
    return np.asarray(np.maximum(_TIMES_THE_PEAK * values.max(), line))
