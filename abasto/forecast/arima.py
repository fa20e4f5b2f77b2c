"""ARIMA and seasonal ARIMA, estimated by pmdarima.

Asked for by name, each picks its orders by AICc. Inside `auto` each fits one set of orders, since
a search takes several times as long as all the other methods together.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from abasto.forecast.season import MIN_CYCLES
from abasto.forecast.series import CannotFit, Fit, Floats, Series
from abasto.messages.language import Message, Text, join

_SHORTEST = 8
_PLAIN_ORDERS = ((0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (0, 2))
_SEASONAL_ORDERS = ((0, 1), (1, 0), (1, 1))

_CONSTANT = Text(
    "ARIMA cannot be estimated on a history that never varies from its pattern.",
    "ARIMA no se puede estimar con un historial que nunca se aparta de su patrón.",
)
_NO_ESTIMATE = Text("The estimation did not converge.", "La estimación no convergió.")
_WITH_CONSTANT = Text("with a constant", "con constante")
_OF_LOGS = Text("on logarithms", "sobre logaritmos")
_ADJUSTED = Text("seasonally adjusted", "desestacionalizado")


@dataclass(frozen=True)
class _Orders:
    p: int
    d: int
    q: int
    constant: bool = False
    season: int = 0  # with one: a seasonal difference and a seasonal moving average


def arima(series: Series, horizon: int) -> Fit:
    series.require(_SHORTEST)
    d = _differences(series.pattern.remove(series.values))
    constants = (False, True) if d else (True,)
    candidates = [_Orders(p, d, q, c) for p, q in _PLAIN_ORDERS for c in constants]
    return _best(series, horizon, candidates)


def sarima(series: Series, horizon: int) -> Fit:
    series.require_seasons(MIN_CYCLES)
    if series.period == "week":
        # A lag of 52 is very slow to estimate, and slips a week in each year of 53.
        return arima(series, horizon)
    series.require(series.season + _SHORTEST)
    values, season = series.values, series.season
    d = _differences(values[season:] - values[:-season])
    return _best(series, horizon, [_Orders(p, d, q, not d, season) for p, q in _SEASONAL_ORDERS])


def quick_arima(series: Series, horizon: int) -> Fit:
    series.require(_SHORTEST)
    orders = _Orders(0, 1, 1, constant=True) if series.trending else _Orders(1, 1, 1)
    return _best(series, horizon, [orders])


def quick_sarima(series: Series, horizon: int) -> Fit:
    """Box and Jenkins's airline model."""
    series.require(series.season + _SHORTEST)
    return _best(series, horizon, [_Orders(0, 1, 1, season=series.season)])


@cache
def _pmdarima() -> Any:
    import pmdarima  # takes seconds

    return pmdarima.arima


@cache
def _thread_pools() -> Any:
    """SciPy brings its own BLAS, which a limit set before that import does not reach."""
    _pmdarima()
    return ThreadpoolController()


def _differences(values: Floats) -> int:
    with warnings.catch_warnings(action="ignore"):
        return int(_pmdarima().ndiffs(values, test="kpss", max_d=1))


def _best(series: Series, horizon: int, candidates: Sequence[_Orders]) -> Fit:
    """The candidates share their differences, so their AICc can be compared."""
    pattern, first = series.pattern, candidates[0]
    values = series.values if first.season else pattern.remove(series.values)
    values = np.log(values) if pattern.multiplies else values
    # Differencing here, not in the model, halves its state and makes it several times faster.
    lags = np.array([1.0, -1.0] if first.d else [1.0])
    if first.season:
        lags = np.convolve(lags, [1, *[0] * (first.season - 1), -1])
    changes = np.convolve(values, lags, "valid")
    spread = changes.std()
    if spread <= 1e-9 * np.abs(values).max():  # pmdarima mishandles constant series
        raise CannotFit(_CONSTANT())

    estimates = {orders: _estimate(changes / spread, orders, horizon) for orders in candidates}
    orders = min(candidates, key=lambda each: estimates[each][0])
    score, ahead = estimates[orders]
    if score == np.inf:
        raise CannotFit(_NO_ESTIMATE())
    path = np.concatenate([values, ahead * spread])
    for t in range(len(values), len(path)):
        path[t] -= lags[:0:-1] @ path[t - len(lags) + 1 : t]
    forecast = np.exp(path[-horizon:]) if pattern.multiplies else path[-horizon:]
    if not orders.season:
        forecast = pattern.restore(forecast, len(series))
    return Fit(forecast, _describe(orders, series))


def _estimate(changes: Floats, orders: _Orders, horizon: int) -> tuple[float, Floats]:
    """The AICc, infinite on failure, and the forecast of the differenced series."""
    start = [0.8 * changes.mean()] * orders.constant + [0.2] * orders.p + [-0.4] * orders.q
    start += [-0.6] * bool(orders.season)
    model = _pmdarima().ARIMA(
        (orders.p, 0, orders.q),
        (0, 0, 1, orders.season) if orders.season else (0, 0, 0, 0),
        with_intercept=orders.constant,
        start_params=start or None,
        suppress_warnings=True,
        concentrate_scale=bool(start),  # statsmodels needs something left to estimate
    )
    try:
        with warnings.catch_warnings(action="ignore"), _thread_pools().limit(limits=1):
            model.fit(changes, cov_type="none", pgtol=1e-3, factr=1e11)
            ahead, size = np.asarray(model.predict(horizon)), len(start) + 1
            score = -2 * model.arima_res_.llf + 2 * size * len(changes) / (len(changes) - size - 1)
    except (ValueError, IndexError, ArithmeticError):  # LinAlgError is a ValueError
        return np.inf, np.zeros(horizon)
    return (float(score) if np.isfinite(score) else np.inf), ahead


def _describe(orders: _Orders, series: Series) -> Message:
    name = f"ARIMA({orders.p},{orders.d},{orders.q})"
    parts: list[Message | str] = [f"{name}(0,1,1)[{orders.season}]" if orders.season else name]
    if orders.constant:
        parts.append(_WITH_CONSTANT())
    if series.pattern.multiplies:
        parts.append(_OF_LOGS())
    if series.pattern.cycles and not orders.season:
        parts.append(_ADJUSTED())
    return join(parts)
