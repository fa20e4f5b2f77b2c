"""Every internal rate of return of a cash flow.

The search runs over the growth g = ln(1 + rate), which spreads rates near -100% over the whole
negative axis. NPV is monotone between its turning points, so with those in hand each root is
either a change of sign between two neighbours or a turning point at which NPV is zero. Newton's
method finds one root at best, and a companion matrix takes minutes for thousands of periods.
"""

import math
from itertools import groupby, pairwise

import numpy as np
import numpy.typing as npt
from numpy.polynomial import chebyshev

Floats = npt.NDArray[np.float64]

# A sum of exponentials is matched to rounding error by this degree, on pieces that grow so.
_DEGREE, _WIDENING = 24, 1.4
_ROUNDING = 4 * float(np.finfo(float).eps)


def rates_of_return(flows: npt.ArrayLike) -> list[float]:
    """Each rate per period above -100% at which NPV is zero, once, in rising order."""
    amounts = np.trim_zeros(np.asarray(flows, dtype=float))
    if not ((amounts > 0).any() and (amounts < 0).any()):
        return []
    amounts = amounts / np.abs(amounts).max()
    # Reversing the flows turns a negative growth into a positive one, so nothing overflows.
    points = np.unique([*-_landmarks(amounts[::-1]), *_landmarks(amounts)])
    signs = [_sign(amounts, growth) for growth in points]
    marks = list(zip(points, signs, strict=True))
    roots = [_bisect(amounts, a, b) for (a, low), (b, high) in pairwise(marks) if low * high < 0]
    for sign, run in groupby(marks, key=lambda mark: mark[1]):
        if sign == 0:
            flat = [growth for growth, _ in run]
            roots.append(0.0 if 0.0 in flat else float(np.mean(flat)))
    return [math.expm1(growth) for growth in sorted(roots)]


def _terms(amounts: Floats, growth: float) -> Floats:
    """The discounted flows, up to a positive factor."""
    ordered = amounts if growth >= 0 else amounts[::-1]
    return np.asarray(ordered * np.exp(-abs(growth) * np.arange(len(amounts))))


def _sign(amounts: Floats, growth: float) -> int:
    """The sign of NPV; zero if it is lost in rounding."""
    terms = _terms(amounts, growth)
    total = terms.sum()
    return 0 if abs(total) <= _ROUNDING * np.abs(terms).sum() else int(np.sign(total))


def _landmarks(amounts: Floats) -> Floats:
    """Growths from zero to past the last root, among which are all NPV's turning points."""
    last = math.log(2) - math.log(abs(amounts[0])) + 0.1  # Cauchy's bound on a polynomial's roots
    first = 0.5 / len(amounts)
    pieces = math.ceil(math.log(last / first, _WIDENING))
    ends = np.append(0.0, first * _WIDENING ** np.arange(pieces + 1))
    if np.count_nonzero(np.diff(np.sign(amounts[amounts != 0]))) == 1:
        return ends  # Descartes' rule: there is one root, and it is simple
    return np.concatenate([ends, *(_turning_points(amounts, a, b) for a, b in pairwise(ends))])


def _turning_points(amounts: Floats, start: float, end: float) -> Floats:
    periods = np.flatnonzero(amounts)
    middle, half = (start + end) / 2, (end - start) / 2

    nodes = chebyshev.chebpts1(_DEGREE + 1)
    slopes = np.exp(-np.outer(middle + half * nodes, periods)) @ (periods * amounts[periods])
    series = chebyshev.chebfit(nodes, slopes, _DEGREE)
    roots = chebyshev.chebroots(chebyshev.chebtrim(series, 1e-14 * np.abs(series).max()))
    # Rounding splits a repeated turning point into a complex cluster, whose real parts serve.
    near = np.real(roots[(np.abs(np.imag(roots)) < 0.05) & (np.abs(np.real(roots)) <= 1)])
    return np.asarray(middle + half * near, dtype=float)


def _bisect(amounts: Floats, low: float, high: float) -> float:
    rises = _terms(amounts, low).sum() < 0
    for _ in range(60):
        middle = (low + high) / 2
        if (_terms(amounts, middle).sum() < 0) == rises:
            low = middle
        else:
            high = middle
    return (low + high) / 2
