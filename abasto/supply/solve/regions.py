"""Groups of items and sites whose balances, added up, show what a setup can be needed for."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from abasto.case.timeline import NO_ROW
from abasto.solver import Indexes
from abasto.supply.network import Network

_FEW_SITES = 6  # up to this many, every subset of the sites is a region
_PLANTS = 4  # in a region, each of which gives it another set of lags
_LEVELS = 6  # of a bill of materials, in an echelon


class Regions:
    """Any weights on the balances give valid cuts. These give strong ones: an item at a set of
    sites, and its echelon, which is the item wherever it is, even inside other items.
    """

    def __init__(self, network: Network) -> None:
        members = pd.concat([_at_sites(network), _echelons(network)])
        members["node"] = network.nodes[members["i"], members["s"]]
        self._members, self._horizon = members[members["node"] != NO_ROW], network.tables.horizon
        self._slots = int((network.nodes != NO_ROW).sum()) * self._horizon

    def of(self, items: Indexes) -> tuple[sparse.csr_array, Indexes]:
        """The weight of each balance (a column) in each region and period, and each row's item."""
        members, horizon = self._members[self._members["of"].isin(items)], self._horizon
        region, t = members.groupby(["kind", "of"]).ngroup().to_numpy(), np.arange(horizon)
        there = t + members["lag"].to_numpy()[:, None]
        inside = there < horizon
        rows = (region[:, None] * horizon + t)[inside]
        slots = (members["node"].to_numpy()[:, None] * horizon + there)[inside]
        weights = np.broadcast_to(members["weight"].to_numpy()[:, None], inside.shape)[inside]
        item = members.groupby(region)["of"].first().to_numpy().repeat(horizon)
        return sparse.csr_array((weights, (rows, slots)), (item.size, self._slots)), item


def _at_sites(network: Network) -> pd.DataFrame:
    """A site that is `lag` periods from a plant joins that plant's region so much later."""
    count = len(network.tables.sites)
    every = tuple(range(count))
    groups = [every, *((site,) for site in every)]
    if count <= _FEW_SITES:
        groups = [group for size in every for group in combinations(every, size + 1)]
    plants, lead = set(network.runs["s"].unique().tolist()), _lead_times(network)
    shapes = set()
    for group in groups:
        lags = [tuple(lead[plant, list(group)].tolist()) for plant in plants.intersection(group)]
        shapes |= {(group, lag) for lag in [(0,) * len(group), *lags[:_PLANTS]]}
    sites = [
        (k, *site)
        for k, (group, lag) in enumerate(sorted(shapes))
        for site in zip(group, lag, strict=True)
    ]
    items = np.arange(len(network.tables.items))
    members = pd.DataFrame({"of": items, "i": items, "weight": 1.0})
    return members.merge(pd.DataFrame(sites, columns=["kind", "s", "lag"]), how="cross")


def _lead_times(network: Network) -> Indexes:
    """The quickest way between each two sites; zero where there is none."""
    ships, count = network.ships, len(network.tables.sites)
    direct = np.full((count, count), np.inf)
    # The graph routine reads zero as no edge, hence the thousandth.
    np.minimum.at(direct, (ships["origin"], ships["s"]), ships["arrives"] - ships["t"] + 0.001)
    lead: Indexes = np.nan_to_num(shortest_path(direct), posinf=0).astype(np.int64)
    return lead


def _echelons(network: Network) -> pd.DataFrame:
    tables = network.tables
    uses, count = tables["recipe_items"][["r", "i", "quantity"]], len(tables.items)
    is_input = tables["recipe_items"]["role"] == "input"
    outputs = uses[~is_input]
    makers = outputs.groupby("i")["r"].transform("size")
    share = 1 / (outputs.groupby("r")["quantity"].transform("sum") * makers)
    pairs = uses[is_input].merge(outputs.assign(share=share), on="r", suffixes=("", "_made"))
    inside = (pairs["quantity"] * pairs["share"], (pairs["i"], pairs["i_made"]))
    content = sparse.csr_array(inside, (count, count))
    consumed = np.unique(pairs["i"])
    level = total = sparse.eye_array(count, format="csr")[consumed]
    for _ in range(_LEVELS):
        level = level @ content
        total = total + level
    total = total.tocoo()
    members = pd.DataFrame({"of": consumed[total.row], "i": total.col, "weight": total.data})
    sites = pd.DataFrame({"s": range(len(tables.sites)), "lag": 0, "kind": -1})
    return members.merge(sites, how="cross")
