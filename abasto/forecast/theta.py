"""Theta: simple smoothing plus a share of the long-run slope, on the seasonally adjusted series.

The slope is re-estimated after each period and its share is fitted, as in dynamic optimised Theta.
"""

import numpy as np

from abasto.forecast.series import Fit, Series
from abasto.forecast.smoothing import ALPHAS, levels, log_likelihood, weights_from
from abasto.messages.language import Text

_ALPHAS = ALPHAS[ALPHAS >= 0.1]
_SHARES = np.linspace(0, 1, 5)  # 1 − 1/θ; classical Theta takes a half

_DETAIL = Text(
    "α = {alpha}, with {share:percent} of a slope of {slope} per period",
    "α = {alpha}, con el {share:percent} de una pendiente de {slope} por periodo",
)


def theta(series: Series, horizon: int) -> Fit:
    series.require(3)
    values, count = series.pattern.remove(series.values), len(series)
    time = np.arange(float(count))
    seen = time + 1
    spread = np.maximum(seen * (seen**2 - 1) / 12, 1e-9)
    slopes = (np.cumsum(time * values) - time / 2 * np.cumsum(values)) / spread
    level = levels(values, _ALPHAS)[:, :, None]
    lag = (time[:, None] - levels(time, _ALPHAS))[:, :, None]  # how far smoothing trails a line
    expected = level + slopes[:, None, None] * _SHARES * (lag + 1)

    first = min(3, count - 1)  # a slope through two points says little
    errors = values[first:, None] - expected[first - 1 : -1].reshape(count - first, -1)
    weights = weights_from(log_likelihood(values[first:], errors)).reshape(len(_ALPHAS), -1)

    start = (weights * (level[-1] + slopes[-1] * _SHARES * lag[-1])).sum()
    share = float(weights.sum(0) @ _SHARES)
    # A slope fades over about twice the length of the history that showed it.
    steps = np.cumsum((1 - 0.5 / count) ** np.arange(horizon))
    alpha = float(weights.sum(1) @ _ALPHAS)
    return Fit(
        series.pattern.restore(start + share * slopes[-1] * steps, count),
        _DETAIL(alpha=round(alpha, 2), share=round(share, 2), slope=slopes[-1]),
    )
