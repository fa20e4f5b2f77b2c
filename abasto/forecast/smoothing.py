"""Exponential smoothing: simple, Holt and Holt-Winters.

Hundreds of parameter sets run side by side through one pass over the history, and their forecasts
are averaged by likelihood. That is faster than an optimiser, cannot stall in a poor optimum, and
does not stake the plan on one set when the history cannot tell several apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from abasto.forecast.season import MIN_CYCLES, Pattern
from abasto.forecast.series import Fit, Floats, Series
from abasto.messages.language import Message, Text, join

ALPHAS = np.array([0.01, 0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.65, 0.8, 0.92, 1.0])
_BETAS = (0.0, 0.03, 0.1, 0.3)
_GAMMAS = (0.0, 0.15, 0.3, 0.5)
# A kind of trend is the values that its damping, φ, may take.
_Trend = tuple[float, ...]
_NONE: _Trend = (0.0,)
_DAMPED: _Trend = (0.8, 0.9, 0.96)
_LINEAR: _Trend = (1.0,)
_ANY = (_NONE, _DAMPED, _LINEAR)
_FIRST_SLOPE_VARIANCE = 0.1  # before any history is seen, as a share of the noise's
_SETTLED = 400  # periods after which the gains no longer change
_NO_PATTERN = Pattern((), multiplies=False, evidence=0.0)

_LIKELIEST = Text("Likeliest model: {model}", "Modelo más verosímil: {model}")
_NO_TREND = Text("α = {alpha}, no trend", "α = {alpha}, sin tendencia")
_LINEAR_TREND = Text(
    "α = {alpha}, linear trend (β = {beta})", "α = {alpha}, tendencia lineal (β = {beta})"
)
_DAMPED_TREND = Text(
    "α = {alpha}, damped trend (β = {beta}, φ = {phi})",
    "α = {alpha}, tendencia amortiguada (β = {beta}; φ = {phi})",
)
_ADDS = Text("additive season (γ = {gamma})", "estacionalidad aditiva (γ = {gamma})")
_MULTIPLIES = Text(
    "multiplicative season (γ = {gamma})", "estacionalidad multiplicativa (γ = {gamma})"
)


def simple_smoothing(series: Series, horizon: int) -> Fit:
    series.require(2)
    return _smooth(series, horizon, [_NONE], [_NO_PATTERN])


def holt(series: Series, horizon: int) -> Fit:
    series.require(3)
    return _smooth(series, horizon, [_LINEAR], [_NO_PATTERN])


def ets(series: Series, horizon: int) -> Fit:
    """Any kind of trend, and a season if the history is long enough to show one."""
    series.require(3)
    return _smooth(series, horizon, _ANY, series.patterns)


def holt_winters(series: Series, horizon: int) -> Fit:
    series.require_seasons(MIN_CYCLES)
    return ets(series, horizon)


def holt_winters_additive(series: Series, horizon: int) -> Fit:
    series.require_seasons(MIN_CYCLES)
    return _smooth(series, horizon, [_LINEAR], [series.additive])


def holt_winters_multiplicative(series: Series, horizon: int) -> Fit:
    series.require_seasons(MIN_CYCLES)
    return _smooth(series, horizon, [_LINEAR], [series.multiplicative])


def holt_winters_damped(series: Series, horizon: int) -> Fit:
    series.require_seasons(MIN_CYCLES)
    return _smooth(series, horizon, [_DAMPED], series.patterns)


def levels(values: Floats, alphas: Floats) -> Floats:
    """Simple smoothing's level after each period, for each α. It starts as a running mean."""
    gains = np.maximum(alphas, 1 / np.arange(1, len(values) + 1)[:, None])
    smoothed = np.empty_like(gains)
    level = np.zeros(len(alphas))
    for t, value in enumerate(values):
        level = smoothed[t] = level + gains[t] * (value - level)
    return smoothed


def log_likelihood(values: Floats, errors: Floats, variance: Floats | float = 1.0) -> Floats:
    """Of each column of one-step errors, whose spread may be constant or grow with the level."""
    half = len(values) / 2
    tiny = 1e-18  # an exact fit must not take the logarithm of zero
    squares = errors**2 / variance
    likelihood = -half * np.log(squares.mean(0) + tiny * (values.max() ** 2 or 1))
    if values.min() > 0:
        expected = np.maximum(values[:, None] - errors, 0.1 * values[:, None])
        relative = -half * np.log((squares / expected**2).mean(0) + tiny)
        likelihood = np.logaddexp(likelihood, relative - np.log(expected).sum(0))
    return np.asarray(likelihood)


def weights_from(logs: Floats) -> Floats:
    weights = np.exp(logs - logs.max())
    return np.asarray(weights / weights.sum())


@dataclass(frozen=True)
class _Grid:
    """One column for each set of parameters; the gains have a row for each period."""

    alpha: Floats
    beta: Floats
    phi: Floats
    gamma: Floats
    log_prior: Floats
    level_gain: Floats
    slope_gain: Floats
    variance: Floats


@cache
def _grid(trends: tuple[_Trend, ...], seasonal: bool) -> _Grid:
    """The gains are a Kalman filter's: high while level and slope are unknown, then α and αβ.

    So no starting level or slope has to be estimated, and the likelihood is exact.
    """
    rows = []
    for trend in trends:
        betas = (0.0,) if trend == _NONE else _BETAS
        rows += [
            (alpha, beta, phi, gamma, -np.log(len(trend) * len(betas)))
            for alpha in ALPHAS
            for beta in betas
            for phi in trend
            for gamma in (_GAMMAS if seasonal else (0.0,))
        ]
    alpha, beta, phi, gamma, log_prior = np.array(rows).T.copy()
    level_gain, slope_gain, variance = np.empty((3, _SETTLED, len(rows)))
    of_level, shared, of_slope = 1e8 + 0 * phi, 0 * phi, _FIRST_SLOPE_VARIANCE * (phi > 0)
    for t in range(_SETTLED):
        of_level = of_level + 2 * phi * shared + phi**2 * of_slope
        shared = phi * shared + phi**2 * of_slope
        variance[t] = of_level + 1
        level_gain[t] = (of_level + alpha) / variance[t]
        slope_gain[t] = (shared + alpha * beta) / variance[t]
        of_level = of_level + alpha**2 - level_gain[t] ** 2 * variance[t]
        shared = shared + alpha**2 * beta - level_gain[t] * slope_gain[t] * variance[t]
        of_slope = phi**2 * of_slope + (alpha * beta) ** 2 - slope_gain[t] ** 2 * variance[t]
    return _Grid(alpha, beta, phi, gamma, log_prior, level_gain, slope_gain, variance)


def _smooth(
    series: Series, horizon: int, trends: Sequence[_Trend], patterns: Sequence[Pattern]
) -> Fit:
    grid = _grid(tuple(trends), bool(patterns[0].cycles))
    variance = grid.variance[np.minimum(np.arange(1, len(series)), _SETTLED - 1)]
    prior = grid.log_prior - np.log(variance).sum(0) / 2
    errors, forecasts = zip(*(_run(series, p, grid, horizon) for p in patterns), strict=True)
    logs = [log_likelihood(series.values[1:], e, variance) + prior for e in errors]
    weights = weights_from(np.concatenate(logs))
    which, best = divmod(int(weights.argmax()), len(prior))
    return Fit(
        np.hstack(forecasts) @ weights,
        _describe(grid, best, patterns[which]),
        fit_mad=float(np.abs(np.hstack(errors) @ weights).mean()),
    )


def _run(series: Series, pattern: Pattern, grid: _Grid, horizon: int) -> tuple[Floats, Floats]:
    """One-step errors from the second period on, and forecasts, for each set of parameters.

    The season starts as `pattern`; `shift` is how far each of its periods has moved since.
    """
    count, season, width = len(series), series.season, len(grid.alpha)
    adjusted = pattern.remove(series.values)
    level, slope = np.full(width, adjusted[0]), np.zeros(width)
    shift = np.full((season, width), float(pattern.multiplies))
    errors = np.empty((count, width))
    season_gain = grid.gamma * (1 - grid.alpha)
    for t, value in enumerate(adjusted):
        slope *= grid.phi
        level += slope
        own, step = shift[t % season], min(t, _SETTLED - 1)
        if pattern.multiplies:
            surprise = value / own - level
            errors[t] = surprise * own
            # The floor keeps a level near zero from blowing the factor up.
            own += season_gain * errors[t] / np.maximum(level, 0.3 * value)
        else:
            surprise = errors[t] = value - own - level
            own += season_gain * surprise
        level += grid.level_gain[step] * surprise
        slope += grid.slope_gain[step] * surprise
    ahead = np.arange(horizon)
    path = level + slope * np.cumsum(grid.phi ** (ahead[:, None] + 1), axis=0)
    indices, shifts = pattern.indices(count + horizon)[:, None], shift[(count + ahead) % season]
    if pattern.multiplies:
        return (errors * indices[:count])[1:], path * shifts * indices[count:]
    return errors[1:], path + shifts + indices[count:]


def _describe(grid: _Grid, best: int, pattern: Pattern) -> Message:
    phi = grid.phi[best]
    trend = _NO_TREND if phi == 0 else _LINEAR_TREND if phi == 1 else _DAMPED_TREND
    parts = [trend(alpha=grid.alpha[best], beta=grid.beta[best], phi=phi)]
    if pattern.cycles:
        parts.append((_MULTIPLIES if pattern.multiplies else _ADDS)(gamma=grid.gamma[best]))
    return _LIKELIEST(model=join(parts))
