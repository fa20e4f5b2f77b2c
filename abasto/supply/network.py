"""Every purchase, shipment and run that the case allows, and where stock can be.

What can never be used is left out. That depends on which rows exist, never on how large a
capacity, a cost or a demand is, so that a limit of zero still has its shadow price.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.timeline import NO_ROW
from abasto.solver import Indexes, Mask
from abasto.supply.size import refuse_above_limit, table_size
from abasto.supply.tables import Tables, spell_out


@dataclass(frozen=True)
class Network:
    """In each frame `t` is the period of the decision, and `arrives` that of its goods."""

    tables: Tables
    buys: pd.DataFrame  # row (of suppliers), lane, i, s, t, arrives, committed
    ships: pd.DataFrame  # lane, i, origin, s, t, arrives
    runs: pd.DataFrame  # row (of recipes), r, i (its first output), s, t, arrives, committed
    loads: pd.DataFrame  # run, row (of resources), quantity, setup_quantity
    nodes: Indexes  # [item, site]: its number among those that can hold stock, or NO_ROW

    def slot(self, rows: pd.DataFrame, site: str = "s", period: str = "t") -> Indexes:
        """For each row, the position of its item, site and period among the stocks and balances."""
        node = self.nodes[rows["i"].to_numpy(), rows[site].to_numpy()]
        slots: Indexes = node * self.tables.horizon + rows[period].to_numpy()
        return slots

    @property
    def slots(self) -> pd.DataFrame:
        """The `i`, `s` and `t` of each slot."""
        horizon = self.tables.horizon
        i, s = np.nonzero(self.nodes != NO_ROW)
        t = np.tile(np.arange(horizon), i.size)
        return pd.DataFrame({"i": i.repeat(horizon), "s": s.repeat(horizon), "t": t})


def network(case: Case) -> Network:
    refuse_above_limit(table_size(case))
    tables = spell_out(case)
    lanes = _Lanes(tables)
    deliveries, transfers, nodes = _usable(tables, lanes.deliveries(), lanes.transfers())
    decisions = (len(deliveries) + len(transfers) + int(nodes.sum())) * tables.horizon
    refuse_above_limit(decisions + len(tables["recipes"]) + len(tables["demand"]))
    runs = _runs(tables)
    numbers = np.where(nodes, nodes.cumsum().reshape(nodes.shape) - 1, NO_ROW)
    buys, ships = _buys(tables, lanes, deliveries), _ships(tables, lanes, transfers)
    return Network(tables, buys, ships, runs, _loads(tables, runs), numbers)


class _Lanes:
    """Which item can go from where to where, and on which row of `lanes` in each period."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        rows = tables["lanes"].assign(
            s=tables.sites.get_indexer(pd.Index(tables["lanes"]["destination"]))
        )
        self.keys, self.row_in = _keyed(rows, ["origin", "s", "i"], tables.horizon)
        self.keys = self.keys[self.keys["origin"] != tables.sites.take(self.keys["s"].to_numpy())]

    def deliveries(self) -> pd.DataFrame:
        """Each supplier (`origin`), item and site. `free` marks a supplier with no lanes."""
        offers = self.tables["suppliers"][["supplier", "i"]].drop_duplicates()
        offers = offers.rename(columns={"supplier": "origin"})
        free = ~offers["origin"].isin(self.tables.case["lanes"]["origin"])
        sites = pd.DataFrame({"s": range(len(self.tables.sites))})
        anywhere = offers[free].merge(sites, how="cross").assign(free=True)
        ends = self.keys[["origin", "s"]].drop_duplicates()
        on_lanes = self._with_lanes(offers.merge(ends)).assign(free=False)
        return pd.concat([anywhere.assign(own=NO_ROW, general=NO_ROW), on_lanes], ignore_index=True)

    def transfers(self) -> pd.DataFrame:
        """Each item, and pair of sites. `origin` is the site's position."""
        origin = self.tables.sites.get_indexer(pd.Index(self.keys["origin"]))
        keys = self.keys.assign(origin=origin)[origin >= 0]
        items = pd.DataFrame({"i": range(len(self.tables.items))})
        general = keys.loc[keys["i"] < 0, ["origin", "s"]].merge(items, how="cross")
        routes = pd.concat([general, keys.loc[keys["i"] >= 0, ["origin", "s", "i"]]])
        return self._with_lanes(routes.drop_duplicates(), keys)

    def by_period(self, routes: pd.DataFrame) -> pd.DataFrame:
        """The routes in every period, with `lane`: the item's own, else the general one."""
        own, general = (self.row_in[routes[kind].to_numpy()] for kind in ("own", "general"))
        lane = np.where(own != NO_ROW, own, general).ravel()
        lead = np.append(self.tables.figures("lanes.lead_time"), 0).astype(np.int64)
        horizon = self.tables.horizon
        t = np.tile(np.arange(horizon), len(routes))
        repeated = routes.take(np.arange(len(routes)).repeat(horizon))
        return repeated.assign(lane=lane, t=t, arrives=t + lead[lane])

    def _with_lanes(self, routes: pd.DataFrame, keys: pd.DataFrame | None = None) -> pd.DataFrame:
        keys = self.keys if keys is None else keys
        own = keys[keys["i"] >= 0].rename(columns={"key": "own"})
        general = keys[keys["i"] < 0].drop(columns="i").rename(columns={"key": "general"})
        both = routes.merge(own, how="left").merge(general, how="left")
        both = both.dropna(subset=["own", "general"], how="all").fillna(NO_ROW)
        return both.astype({"own": np.int64, "general": np.int64})


def _keyed(rows: pd.DataFrame, names: list[str], horizon: int) -> tuple[pd.DataFrame, Indexes]:
    """The distinct keys, numbered in `key`, and each one's row in each period.

    One more line of NO_ROW comes last, so that the key NO_ROW finds no row.
    """
    key = rows.groupby(names, sort=False).ngroup().to_numpy(dtype=np.int64)
    keys = rows[names].assign(key=key).drop_duplicates("key")
    row_in = np.full((len(keys) + 1, horizon), NO_ROW)
    row_in[key, rows["t"].to_numpy()] = np.arange(len(rows))
    return keys, row_in


def _usable(
    tables: Tables, deliveries: pd.DataFrame, transfers: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, Mask]:
    """Without the routes that an item cannot reach, or that lead to no use for it."""

    def at(*frames: pd.DataFrame) -> Mask:
        marked = np.zeros((len(tables.items), len(tables.sites)), dtype=bool)
        for frame in frames:
            marked[frame["i"].to_numpy(), frame["s"].to_numpy()] = True
        return marked

    stock, suppliers = tables["stock"], tables["suppliers"]
    uses = tables["recipes"][["r", "s"]].drop_duplicates().merge(tables["recipe_items"])
    kept = stock[stock["safety_stock"].notna() | stock["service_stock"].notna()]
    given = at(stock[stock["initial"] > 0], tables["receipts"], uses[uses["role"] == "output"])
    used = at(tables["demand"], kept, uses)
    # A surplus may be worth moving just to store it, so any site will do for such an item.
    surplus = (given | at(kept)).any(axis=1) | tables.whole | (tables.case.commitments is not None)
    surplus[suppliers.loc[suppliers["min_order"] > 0, "i"].to_numpy()] = True
    i, origin, destination = (transfers[name].to_numpy() for name in ("i", "origin", "s"))
    wanted = _spread(used | surplus[:, None], i, destination, origin)
    deliveries = deliveries[wanted[deliveries["i"].to_numpy(), deliveries["s"].to_numpy()]]
    present = _spread(given | at(deliveries), i, origin, destination)
    transfers = transfers[present[i, origin] & wanted[i, destination]]
    return deliveries, transfers, given | used | at(deliveries, transfers)


def _spread(marked: Mask, item: Indexes, origin: Indexes, destination: Indexes) -> Mask:
    """`marked[item, site]`, carried along the routes as far as it goes."""
    while (step := marked[item, origin] & ~marked[item, destination]).any():
        marked[item[step], destination[step]] = True
    return marked


def _buys(tables: Tables, lanes: _Lanes, deliveries: pd.DataFrame) -> pd.DataFrame:
    offers = tables["suppliers"].rename(columns={"supplier": "origin"})
    keys, row_in = _keyed(offers, ["origin", "i"], tables.horizon)
    buys = lanes.by_period(deliveries.merge(keys).drop(columns="origin"))
    buys["row"] = row_in[buys["key"].to_numpy(), buys["t"].to_numpy()]
    buys = buys[(buys["row"] != NO_ROW) & (buys["free"] | (buys["lane"] != NO_ROW))]
    buys["arrives"] += tables.figures("suppliers.lead_time").astype(np.int64)[buys["row"]]
    buys = _in_horizon(tables, buys[["row", "lane", "i", "s", "t", "arrives"]])
    return buys.assign(committed=_committed(tables, "purchases", buys))


def _ships(tables: Tables, lanes: _Lanes, transfers: pd.DataFrame) -> pd.DataFrame:
    ships = lanes.by_period(transfers)[["lane", "i", "origin", "s", "t", "arrives"]]
    return _in_horizon(tables, ships[ships["lane"] != NO_ROW])


def _runs(tables: Tables) -> pd.DataFrame:
    runs = tables["recipes"][["r", "s", "t"]].reset_index(names="row")
    runs["arrives"] = runs["t"] + tables.figures("recipes.lead_time").astype(np.int64)
    outputs = tables["recipe_items"].query("role == 'output'").drop_duplicates("r")
    product = np.full(len(tables.recipes), NO_ROW)
    product[outputs["r"].to_numpy()] = outputs["i"].to_numpy()
    runs = _in_horizon(tables, runs.assign(i=product[runs["r"].to_numpy()]))
    return runs.assign(committed=_committed(tables, "production", runs))


def _loads(tables: Tables, runs: pd.DataFrame) -> pd.DataFrame:
    needs = tables["recipe_resources"][["r", "resource", "quantity", "setup_quantity"]].fillna(0)
    resources = tables["resources"][["resource", "s", "t"]].reset_index(names="row")
    loads = runs[["r", "s", "t"]].reset_index(names="run").merge(needs).merge(resources)
    return loads[["run", "row", "quantity", "setup_quantity"]]


def _in_horizon(tables: Tables, decisions: pd.DataFrame) -> pd.DataFrame:
    return decisions[decisions["arrives"] < tables.horizon].reset_index(drop=True)


def named(tables: Tables, result: str, decisions: pd.DataFrame) -> pd.DataFrame:
    """The key columns of `production` or `purchases`, for these runs or buys."""
    table, keys = ("recipes", ["recipe"])
    if result == "purchases":
        table, keys = ("suppliers", ["supplier", "item"])
    names = (
        tables[table][[*keys, "period"]].take(decisions["row"].to_numpy()).reset_index(drop=True)
    )
    return names.assign(site=tables.sites.take(decisions["s"].to_numpy()))


def frozen_rows(case: Case, result: str, keys: list[str]) -> pd.DataFrame:
    """The previous version's `production` or `purchases` that this plan must keep, by key."""
    assert case.commitments is not None
    calendar, rows = case.settings.calendar, getattr(case.commitments, result)
    t = calendar.position(rows["period"])
    rows = rows.assign(period=calendar.first_day(t))[(t >= 0) & (t < calendar.horizon)]
    rows = rows[rows["period"] < pd.Timestamp(case.commitments.until)]
    return pd.DataFrame(rows.groupby(keys, as_index=False)["quantity"].sum())


def _committed(tables: Tables, result: str, decisions: pd.DataFrame) -> "pd.Series[float] | float":
    """What each decision is frozen at; NaN where it is free."""
    if tables.case.commitments is None:
        return np.nan
    names = named(tables, result, decisions)
    kept = names.merge(frozen_rows(tables.case, result, list(names.columns)), how="left")
    frozen = names["period"] < pd.Timestamp(tables.case.commitments.until)
    return kept["quantity"].fillna(0.0).where(frozen)
