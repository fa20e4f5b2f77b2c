"""The safety stock for a service level: a quantile of the forecast's error over the lead time."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from abasto.case import Case
from abasto.case.timeline import by_period
from abasto.forecast.histories import Key
from abasto.forecast.outcome import Outcome
from abasto.forecast.series import Floats


def service_stocks(case: Case, served: pd.DataFrame, outcomes: Mapping[Key, Outcome]) -> Floats:
    """For each of `served`, which are rows of `by_period(case, "stock")` with a service level."""
    routes, stocks = Routes(case), np.zeros(len(served))
    t, level = served["t"].to_numpy(), served["service_level"].to_numpy()
    places: dict[Key, list[int]] = defaultdict(list)
    for place, key in enumerate(zip(served["item"], served["site"], strict=True)):
        places[key].append(place)
    for key, rows in places.items():
        # What is ordered now must last until the next order arrives, a period after this one.
        exposed = routes.lead_time(*key) + 1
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


class Routes:
    """How long it takes to get more of an item to a site."""

    def __init__(self, case: Case) -> None:
        self._offers: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for (supplier, item), lead in _longest(case, "suppliers", ["supplier", "item"]).items():
            self._offers[item].append((supplier, lead))
        self._lanes = _longest(case, "lanes", ["origin", "destination", "item"])
        self._have_lanes = {origin for origin, _, _ in self._lanes}
        self._sites = list(case["sites"]["site"])

        sites_of = defaultdict(list)
        for (recipe, site), lead in _longest(case, "recipes", ["recipe", "site"]).items():
            sites_of[recipe].append((site, lead))
        outputs = case["recipe_items"][case["recipe_items"]["role"] == "output"]
        self._made: dict[Key, list[int]] = defaultdict(list)
        for recipe, item in zip(outputs["recipe"], outputs["item"], strict=True):
            for site, lead in sites_of[recipe]:
                self._made[item, site].append(lead)

    def lead_time(self, item: str, site: str) -> int:
        """The slowest way to buy or make it there; else the quickest transfer from a source."""
        reached, settled, totals = {site: 0}, set[str](), []
        while pending := reached.keys() - settled:
            nearest = min(pending, key=lambda name: (reached[name], name))
            settled.add(nearest)
            if (direct := self._direct(item, nearest)) is not None:
                totals.append(reached[nearest] + direct)
                continue
            for origin in self._sites:
                if (lane := self._lane(origin, nearest, item)) is not None:
                    total = reached[nearest] + lane
                    reached[origin] = min(total, reached.get(origin, total))
        return min(totals, default=0)

    def _direct(self, item: str, site: str) -> int | None:
        leads = list(self._made.get((item, site), ()))
        for supplier, lead in self._offers.get(item, ()):
            lane = self._lane(supplier, site, item) if supplier in self._have_lanes else 0
            if lane is not None:
                leads.append(lead + lane)
        return max(leads, default=None)

    def _lane(self, origin: str, site: str, item: str) -> int | None:
        return self._lanes.get((origin, site, item), self._lanes.get((origin, site, "")))


def _longest(case: Case, table: str, keys: list[str]) -> dict[tuple[str, ...], int]:
    """Each key's longest lead time in the horizon."""
    rows = by_period(case, table).fillna({"lead_time": 0, **dict.fromkeys(keys, "")})
    leads = rows.groupby(keys)["lead_time"].max()
    return dict(zip(leads.index, map(int, leads), strict=True))
