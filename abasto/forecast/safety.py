"""The safety stock for a service level: a quantile of the forecast's error over the lead time."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from abasto.case import Case
from abasto.case.routes import Routes
from abasto.forecast.histories import Key
from abasto.forecast.outcome import Outcome
from abasto.forecast.series import Floats


def service_stocks(case: Case, served: pd.DataFrame, outcomes: Mapping[Key, Outcome]) -> Floats:
    """For each of `served`, which are rows of `by_period(case, "stock")` with a service level."""
    routes, stocks = Routes(case), np.zeros(len(served))
    lead_times = routes.lead_times()
    t, level = served["t"].to_numpy(), served["service_level"].to_numpy()
    places: dict[Key, list[int]] = defaultdict(list)
    for place, key in enumerate(zip(served["item"], served["site"], strict=True)):
        places[key].append(place)
    for key, rows in places.items():
        # What is ordered now must last until the next order arrives, a period after this one.
        exposed = int(lead_times[routes.items.get_loc(key[0]), routes.sites.get_loc(key[1])]) + 1
        stocks[rows] = _cover(outcomes[key], exposed, t[rows], level[rows])
    return stocks


def _cover(outcome: Outcome, exposed: int, t: np.ndarray, level: Floats) -> Floats:
    """The stock that covers, with chance `level`, the error of the periods that end with `t`."""

    def windows(values: Floats) -> Floats:
        padded = np.pad(values, (exposed - 1, 0), "edge")
        return np.asarray(sliding_window_view(padded, exposed)[t])

    noise = windows(outcome.noise)
    later = noise.sum(axis=1, keepdims=True) - noise.cumsum(axis=1)
    variance = ((noise + outcome.persistence * later) ** 2).sum(axis=1)
    if not outcome.intermittent or not variance.any():
        z = np.array([NormalDist().inv_cdf(chance) for chance in level])
        return np.asarray(np.maximum(z, 0) * np.sqrt(variance))

    from scipy.special import gammaincinv  # takes a while, and few cases need it

    # Lumpy demand has a long upper tail, which a gamma distribution has and a normal one lacks.
    mean = np.maximum(windows(outcome.quantity).sum(axis=1), 1e-12)
    scale = np.maximum(variance, 1e-24) / mean
    return np.asarray(
        np.maximum(gammaincinv(mean / scale, level) * scale - mean, 0) * (variance > 0)
    )
