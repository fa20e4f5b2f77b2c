"""Every purchase, shipment and run that the case allows, and where stock can be.

What can never be used is left out. That depends on which rows exist, never on how large a
capacity, a cost or a demand is, so that a limit of zero still has its shadow price and its cure.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.routes import LANE, OFFER, Routes
from abasto.case.timeline import NO_ROW
from abasto.solver import Floats, Indexes, Mask
from abasto.supply.parameters import Axis, Parameter
from abasto.supply.size import refuse_above_limit, table_size
from abasto.supply.tables import Tables


class Network:
    """In each axis `t` is the period of the decision, and `arrives` that of its goods.

    A *slot* is an item at a site in a period. `nodes[item, site]` numbers those that can hold
    stock, and is `NO_ROW` for the rest. `forcing` names the columns that can force a surplus.
    """

    def __init__(self, case: Case, forcing: Sequence[str]) -> None:
        refuse_above_limit(table_size(case))
        self.tables = tables = Tables(case)
        self.routes, self._forcing = Routes(case), forcing
        deliveries, transfers, nodes = self._usable()
        decisions = (len(deliveries) + len(transfers) + int(nodes.sum())) * tables.horizon
        refuse_above_limit(decisions + len(tables["recipes"]) + len(tables["demand"]))
        self.nodes = np.where(nodes, nodes.cumsum().reshape(nodes.shape) - 1, NO_ROW)
        self.slots = self._slots()
        self.buys, self.ships = self._buys(deliveries), self._ships(transfers)
        self.runs = self._runs()
        self.inputs, self.outputs = self._lines("input", "t"), self._lines("output", "arrives")
        self.loads = self._loads()

    def slot(self, rows: pd.DataFrame | Axis, site: str = "s", period: str = "t") -> Indexes:
        """For each row, the position of its item, site and period in `slots`, or `NO_ROW`."""
        node = self.nodes[rows["i"].to_numpy(), rows[site].to_numpy()]
        slots: Indexes = node * self.tables.horizon + rows[period].to_numpy()
        return np.where(node == NO_ROW, NO_ROW, slots)

    def forced(self, table: str) -> Floats:
        """For each row of `suppliers` or `recipes`, the most that one of its rules can force."""
        columns = [name for name in self._forcing if name.startswith(f"{table}.")]
        return np.asarray(np.max([self.tables.values(name) for name in columns], axis=0))

    @cached_property
    def whole_runs(self) -> Mask:
        """For each run, whether its recipe gives an item that comes in whole units."""
        outputs = self.outputs
        return np.bincount(outputs["run"], self.tables.whole[outputs["i"]], len(self.runs)) > 0

    @property
    def in_hand(self) -> Parameter:
        """The opening stock and the receipts of each slot."""
        initial, receipts = map(self.tables.parameter, ("stock.initial", "receipts.quantity"))
        return initial.where(initial.axis["t"].to_numpy() == 0).sum("slots") + receipts.sum("slots")

    def _usable(self) -> tuple[pd.DataFrame, pd.DataFrame, Mask]:
        """Without the routes that an item cannot reach, or that lead to no use for it."""
        tables, routes, at = self.tables, self.routes, self.routes.at
        stock, deliveries, transfers = tables["stock"], routes.deliveries, routes.transfers
        uses = tables["recipes"][["r", "s"]].drop_duplicates().merge(tables["recipe_items"])
        kept = stock[stock["safety_stock"].notna() | stock["service_stock"].notna()]
        given = at(stock[stock["initial"] > 0], tables["receipts"], uses[uses["role"] == "output"])
        used = at(tables["demand"], kept, uses)
        # A surplus may be worth moving just to store it, so any site will do for such an item.
        surplus = (given | at(kept)).any(axis=1) | tables.whole
        surplus |= tables.case.commitments is not None
        surplus[tables["suppliers"]["i"][self.forced("suppliers") > 0]] = True
        wanted = routes.spread(used | surplus[:, None], backwards=True)
        deliveries = deliveries[wanted[deliveries["i"], deliveries["s"]]]
        present, item = routes.spread(given | at(deliveries)), transfers["i"]
        transfers = transfers[present[item, transfers["origin"]] & wanted[item, transfers["s"]]]
        return deliveries, transfers, given | used | at(deliveries, transfers)

    def _slots(self) -> Axis:
        """The tables that are about slots get their links to them here."""
        tables, horizon = self.tables, self.tables.horizon
        i, s = (codes.repeat(horizon) for codes in np.nonzero(self.nodes != NO_ROW))
        t = np.arange(i.size) % horizon
        slots = Axis("slots", pd.DataFrame({"i": i, "s": s, "t": t}))
        slots.link(tables.axis("items"), i)
        slots.link(tables.axis("sites"), s * horizon + t)
        slots.link(slots, np.where(t > 0, np.arange(i.size) - 1, NO_ROW), "previous")
        for table in ("stock", "demand", "receipts"):
            tables.axis(table).link(slots, self.slot(tables[table]))
        demand = tables.axis("demand")
        slot, is_last = self.slot(demand), demand["t"].to_numpy() == horizon - 1
        demand.link(slots, np.where(is_last, NO_ROW, slot + 1), "next_slot")
        before = slots.to("previous")[1][slot]
        demand.link(demand, pd.Index(slot).get_indexer(pd.Index(before)), "previous")
        return slots

    def _on_lanes(self, routes: pd.DataFrame) -> pd.DataFrame:
        """The routes in every period, with `lane`: the item's own, else the general one."""
        row_in, horizon = self._row_in("lanes", self.routes.lanes, LANE), self.tables.horizon
        own, general = (row_in[routes[kind].to_numpy()] for kind in ("own", "general"))
        lane = np.where(own != NO_ROW, own, general).ravel()
        lead = np.append(self.tables.values("lanes.lead_time"), 0).astype(np.int64)
        t = np.tile(np.arange(horizon), len(routes))
        repeated = routes.take(np.arange(len(routes)).repeat(horizon))
        return repeated.assign(lane=lane, t=t, arrives=t + lead[lane])

    def _row_in(self, table: str, keys: pd.DataFrame, names: list[str]) -> Indexes:
        """Each key's row in each period. A last line of NO_ROW is what the key NO_ROW finds."""
        key = self.tables[table][names].merge(keys.reset_index(names="key"), how="left")["key"]
        row_in = np.full((len(keys) + 1, self.tables.horizon), NO_ROW)
        row_in[key, self.tables[table]["t"]] = np.arange(len(key))
        return row_in

    def _buys(self, deliveries: pd.DataFrame) -> Axis:
        tables, buys = self.tables, self._on_lanes(deliveries.drop(columns="origin"))
        buys["row"] = self._row_in("suppliers", self.routes.offers, OFFER)[buys["offer"], buys["t"]]
        buys = buys[(buys["row"] != NO_ROW) & (buys["free"] | (buys["lane"] != NO_ROW))]
        buys["arrives"] += tables.values("suppliers.lead_time").astype(np.int64)[buys["row"]]
        axis = self._moves("buys", buys[["row", "lane", "i", "s", "t", "arrives"]])
        axis.keys["committed"] = _committed(tables, "purchases", axis.keys)
        return axis.link(tables.axis("suppliers"), axis["row"])

    def _ships(self, transfers: pd.DataFrame) -> Axis:
        ships = self._on_lanes(transfers)[["lane", "i", "origin", "s", "t", "arrives"]]
        axis = self._moves("ships", ships[ships["lane"] != NO_ROW])
        return axis.link(self.slots, self.slot(axis, site="origin"), "departure")

    def _moves(self, name: str, moves: pd.DataFrame) -> Axis:
        tables, axis = self.tables, Axis(name, self._in_horizon(moves))
        axis.link(tables.axis("items"), axis["i"]).link(tables.axis("lanes"), axis["lane"])
        return axis.link(self.slots, self.slot(axis, period="arrives"), "arrival")

    def _runs(self) -> Axis:
        """A run's `i` is its recipe's first output."""
        tables = self.tables
        runs = tables["recipes"][["r", "s", "t"]].reset_index(names="row")
        runs["arrives"] = runs["t"] + tables.values("recipes.lead_time").astype(np.int64)
        outputs = tables["recipe_items"].query("role == 'output'").drop_duplicates("r")
        product = np.full(len(tables.recipes), NO_ROW)
        product[outputs["r"].to_numpy()] = outputs["i"].to_numpy()
        runs = self._in_horizon(runs.assign(i=product[runs["r"].to_numpy()]))
        runs["committed"] = _committed(tables, "production", runs)
        return Axis("runs", runs).link(tables.axis("recipes"), runs["row"])

    def _lines(self, role: str, period: str) -> Axis:
        """Each input, or each output, of each run."""
        lines = self.tables["recipe_items"]
        lines = lines.loc[lines["role"] == role, ["r", "i"]].reset_index(names="line")
        runs = self.runs.keys[["r", "s", period]].rename(columns={period: "t"})
        axis = Axis(f"{role}s", runs.reset_index(names="run").merge(lines))
        axis.link(self.runs, axis["run"]).link(self.slots, self.slot(axis))
        return axis.link(self.tables.axis("recipe_items"), axis["line"])

    def _loads(self) -> Axis:
        """Each resource that each run uses."""
        tables = self.tables
        needs = tables["recipe_resources"][["r", "resource"]].reset_index(names="line")
        resources = tables["resources"][["resource", "s", "t"]].reset_index(names="row")
        runs = self.runs.keys[["r", "s", "t"]].reset_index(names="run")
        axis = Axis("loads", runs.merge(needs).merge(resources)[["run", "line", "row"]])
        axis.link(self.runs, axis["run"]).link(tables.axis("resources"), axis["row"])
        return axis.link(tables.axis("recipe_resources"), axis["line"])

    def _in_horizon(self, decisions: pd.DataFrame) -> pd.DataFrame:
        return decisions[decisions["arrives"] < self.tables.horizon].reset_index(drop=True)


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
