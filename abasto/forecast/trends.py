"""Least-squares trends over x = 1, 2, ..., as a spreadsheet's trend lines draw them.

The exponential and power trends are fitted to the logarithms, and so is their R².
"""

from collections.abc import Sequence

import numpy as np

from abasto.forecast.series import Fit, Floats, Series
from abasto.messages.language import LANGUAGES, Message, with_separators


def linear(series: Series, horizon: int) -> Fit:
    return _trend(series, horizon, [_x(series, horizon)], "y = {0:.6g} {1:+.6g}·x")


def polynomial(series: Series, horizon: int) -> Fit:
    x = _x(series, horizon)
    return _trend(series, horizon, [x, x**2], "y = {0:.6g} {1:+.6g}·x {2:+.6g}·x²")


def logarithmic(series: Series, horizon: int) -> Fit:
    return _trend(series, horizon, [np.log(_x(series, horizon))], "y = {0:.6g} {1:+.6g}·ln(x)")


def exponential(series: Series, horizon: int) -> Fit:
    return _trend(series, horizon, [_x(series, horizon)], "y = {0:.6g}·e^({1:.6g}·x)", logs=True)


def power(series: Series, horizon: int) -> Fit:
    terms = [np.log(_x(series, horizon))]
    return _trend(series, horizon, terms, "y = {0:.6g}·x^{1:.6g}", logs=True)


def _x(series: Series, horizon: int) -> Floats:
    return np.arange(1.0, len(series) + horizon + 1)


def _trend(
    series: Series, horizon: int, terms: Sequence[Floats], equation: str, logs: bool = False
) -> Fit:
    count = len(series)
    series.require(len(terms) + 1)
    if logs:
        series.require_positive()
    target = np.log(series.values) if logs else series.values
    design = np.column_stack([np.ones(count + horizon), *terms])
    coefficients = np.linalg.lstsq(design[:count], target)[0]
    line = design @ coefficients
    r_squared = None
    if np.ptp(target) > 0:
        r_squared = float(1 - np.mean((target - line[:count]) ** 2) / target.var())
    if logs:
        line, coefficients[0] = np.exp(line), np.exp(coefficients[0])
    text = equation.format(*coefficients).replace(" +", " + ").replace(" -", " - ")
    text = text.replace("= - ", "= -")
    fit_mad = float(np.abs(line[:count] - series.values).mean())
    said = Message(*(with_separators(text, language) for language in LANGUAGES))
    return Fit(line[count:], said, fit_mad, r_squared)
