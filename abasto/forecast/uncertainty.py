"""How far off a forecast may be.

Any method's errors are taken to behave like those of smoothing the seasonally adjusted series: a
fresh error each period, of which a share persists. That gives their growth with the horizon, and
their sum over a lead time. Their size is then corrected by the method's own backtest.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from abasto.forecast.backtest import Run
from abasto.forecast.cleaning import Prepared, is_intermittent
from abasto.forecast.combination import SEASONAL
from abasto.forecast.intermittent import seasonal_factors
from abasto.forecast.series import Floats, Series
from abasto.forecast.smoothing import ALPHAS, levels, weights_from
from abasto.periods import PER_YEAR

_TAIL = 0.1  # on each side of the 80% interval
_Z = NormalDist().inv_cdf(1 - _TAIL)
# These three were set on the M3 competition's series.
_BACKTEST_SHARE = 0.35
_SLOPE_DOUBT = 2.0
_WIDENING = 1.05
_BLIND_GUESS = 0.3  # error, as a share of the level, when the history is too short to show it


@dataclass(frozen=True)
class Spread:
    lower: Floats
    upper: Floats
    noise: Floats
    persistence: float


def spread_of(prepared: Prepared, done: Run) -> Spread:
    series, forecast = prepared.series, done.fit.forecast
    count, horizon = len(series), len(forecast)
    if not series.values.any():
        return Spread(forecast, forecast, np.zeros(horizon), 0.0)
    if is_intermittent(series):
        return _of_intermittent(series, forecast)

    error, persistence, scale = _one_step(series, horizon)
    scale = scale * prepared.is_open(0, count + horizon)
    ahead = np.arange(max([horizon, *done.earlier]))
    # A slope estimated from few periods is itself uncertain, and that error grows with distance.
    slope = _SLOPE_DOUBT * (persistence**2 + 3 / count**2) / count
    growth = np.sqrt(1 + ahead * persistence**2 + (ahead + 1) ** 2 * slope)

    missed = []
    for back, earlier in done.earlier.items():
        expected = scale[count - back : count] * growth[:back]
        missed += list((earlier - series.values[-back:])[expected > 0] / expected[expected > 0])
    if missed:
        share = _BACKTEST_SHARE
        error = np.sqrt((1 - share) * error**2 + share * np.mean(np.square(missed)))
    few = 1 + (_Z**2 + 1) / (4 * count)  # Student's t over the normal
    noise = _WIDENING * few * error * scale[count:]
    reach = _Z * noise * growth[:horizon]
    return Spread(np.maximum(forecast - reach, 0), forecast + reach, noise, persistence)


def _one_step(series: Series, horizon: int) -> tuple[float, float, Floats]:
    """The size of a one-step error, its persistence, and the unit of that size in each period."""
    count, pattern = len(series), series.pattern
    values, scale = pattern.remove(series.values), np.ones(count + horizon)
    if pattern.multiplies:
        level = levels(values, np.array([0.3]))[:, 0]
        scale = np.pad(level, (0, horizon), "edge") * pattern.indices(count + horizon)
        values = np.log(values)
    if count < 4:
        guess = _BLIND_GUESS * series.values.mean() / scale.mean()
        return float(np.sqrt((np.sum(np.diff(values) ** 2) + guess**2) / count)), 0.5, scale
    time = np.arange(count)
    values = values - np.polyfit(time, values, 1)[0] * time
    squares = (values[1:, None] - levels(values, ALPHAS)[:-1]) ** 2
    weights = weights_from(-(count - 1) / 2 * np.log(squares.mean(0) + 1e-300))
    # The slope and the seasonal pattern were fitted to these same errors, which flatters them.
    fitted = 1 + pattern.freedom
    variance = np.average(squares @ weights, weights=_recency(series)[1:])
    variance *= (count + fitted) / max(count - 1 - fitted, 2)
    return float(np.sqrt(variance)), float(weights @ ALPHAS), scale


def _of_intermittent(series: Series, forecast: Floats) -> Spread:
    """Errors are far from normal here, so the history's own proportions give the interval."""
    count = len(series)
    seasonal = series.pattern.probability > SEASONAL
    factors = seasonal_factors(series, 0) if seasonal else np.ones(count)
    recency = _recency(series)
    expected = factors * (recency @ series.values) / (recency @ factors)
    selling = expected > 0
    low, high = np.quantile(
        series.values[selling] / expected[selling],
        [_TAIL, 1 - _TAIL],
        weights=(recency * expected)[selling],
        method="inverted_cdf",
    )
    dispersion = recency @ (series.values - expected) ** 2 / (recency @ expected)
    noise = np.sqrt(dispersion * forecast * (1 + 2 / count))
    # A forecast a little under the usual level must not put the usual order outside the interval.
    usual = max(1, expected.sum() / factors.sum() / forecast[0]) if forecast[0] > 0 else 1
    upper = forecast * max(high * (1 if seasonal else usual), 1)
    return Spread(forecast * min(low, 1), upper, noise, 0.0)


def _recency(series: Series) -> Floats:
    """Weights that halve every 36 periods or, for days, every half year."""
    half_life = max(36, PER_YEAR[series.period] // 2)
    return np.asarray(0.5 ** (np.arange(len(series))[::-1] / half_life))
