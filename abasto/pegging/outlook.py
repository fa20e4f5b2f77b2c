"""What every kind of action asks of a pegged plan: stocks, floors, first uses, dates and values."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.amounts import amount
from abasto.messages.language import Message
from abasto.pegging.flows import Flows
from abasto.pegging.wording import Peg, day
from abasto.solver import Floats, Mask
from abasto.supply.indicators.costing import cost_items, list_costs, total

NOISE = 1e-6  # of a quantity
_FULL = 0.98  # of a limit: with lots and setups, the last of it often cannot be used
_LIMITS = ("supplier", "budget", "resource", "lane")
_SMALL = 0.001  # of what the plan buys, makes and has in hand in an average period


@dataclass(frozen=True)
class Action:
    action: str
    name: str | None
    slot: int
    quantity: float
    by_date: date
    amount: float
    reason: Message
    order_quantity: float = np.nan
    order_unit: str | None = None


class Outlook:
    """A `goods` is a row of `flows.arrivals`, whose `Index` is its position."""

    def __init__(self, flows: Flows, pegged: pd.DataFrame) -> None:
        self.flows, self.tables, self.horizon = flows, flows.tables, flows.horizon
        self.published, self._pegged = flows.tables.published, pegged
        self._units = self.tables["items"]["unit"].tolist()

    def goods(self, kind: str, before: int) -> list[Any]:
        rows = self.flows.arrivals
        return list(rows[(rows["kind"] == kind) & (rows["start"] < before)].itertuples())

    def pegs(self, goods: Iterable[Any]) -> list[Peg]:
        """Of what is in hand, on its way, or started in the first period."""
        return [peg for each in goods for peg in self._pegs_by_source[each.Index]]

    def onwards(self, slot: int) -> slice:
        """The same item and site, from this period to the last."""
        return slice(slot, slot - slot % self.horizon + self.horizon)

    def date(self, t: int) -> date:
        settings = self.tables.case.settings
        return max(day(settings.calendar.first_day([t])[0]), settings.start)

    def period(self, t: int) -> Message:
        calendar = self.tables.case.settings.calendar
        return calendar.label(calendar.first_day([t])[0])

    def last_day(self, t: int) -> date:
        return self.date(t + 1) - timedelta(days=1)

    def item(self, slot: int) -> str:
        return str(self.tables.items[self.flows.item[slot]])

    def measured(self, slot: int, quantity: float) -> Message:
        return amount(quantity, self._units[self.flows.item[slot]])

    def value(self, slot: int, quantity: float) -> float:
        """At the item's unit cost; NaN if nothing in the case says what it costs."""
        return float(self._unit_cost[self.flows.item[slot]] * quantity)

    def price(self, slot: int, supplier: object) -> float:
        """That supplier's average price, or else the cheapest way to buy or make the item."""
        item = self.flows.item[slot]
        return float(self._prices.get((item, supplier), self._list_costs[item]))

    def is_small(self, amount: float) -> bool:
        return 0 < amount < _SMALL * self._turnover

    def has_room(self, family: str) -> Mask:
        """For each purchase, run or shipment, whether more of it would fit."""
        room: Mask = ~self._held_back[self.flows.model.columns[family].index]
        return room

    @cached_property
    def _held_back(self) -> Mask:
        """The columns that are at their most, or that use a capacity which is used up."""
        model, values = self.flows.model, self.flows.values.copy()
        matrix, overtime = model.matrix, model.columns["overtime"].index
        at_most = values >= _FULL * matrix.upper
        rows = np.concatenate([model.rows[name].index for name in _LIMITS if name in model.rows])
        values[overtime] = matrix.upper[overtime]
        full = rows[matrix.a[rows] @ values >= _FULL * matrix.row_upper[rows]]
        return np.asarray(at_most | (matrix.a[full].maximum(0).sum(axis=0) > 0))

    @cached_property
    def floor(self) -> Floats:
        """By slot: the larger of its safety stocks."""
        typed, derived = (self.tables.parameter(f"stock.{k}_stock") for k in ("safety", "service"))
        return typed.where(typed.values >= derived.values, otherwise=derived).sum("slots").values

    @cached_property
    def in_hand(self) -> Floats:
        """By slot: the opening stock and the receipts."""
        return self.flows.network.in_hand().values

    @cached_property
    def planned(self) -> Floats:
        """By slot: what the plan itself brings in."""
        rows = self.flows.arrivals
        rows = rows[~rows["kind"].isin(("stock", "receipt"))]
        return total(rows["slot"], rows["quantity"], self.flows.stock.size)

    @cached_property
    def first_use(self) -> Floats:
        """By arrival: the period in which it is first sold, sent or used; infinite if never."""
        first, real = np.full(len(self.flows.arrivals), np.inf), ~self._ends_as("waste", "stock")
        pairs = self.flows.matches[real]
        np.minimum.at(first, pairs["arrival"], self.flows.uses["t"].to_numpy()[pairs["use"]])
        return first

    def thrown_away(self, goods: Any) -> Floats:
        """Of these goods, where they arrive, in each period from then on."""
        pairs = self._thrown[self._thrown["arrival"] == goods.Index]
        return total(pairs["t"] - goods.t, pairs["quantity"], self.horizon - goods.t)

    @cached_property
    def _thrown(self) -> pd.DataFrame:
        return self.flows.matches[self._ends_as("waste")].join(self.flows.uses["t"], on="use")

    def _ends_as(self, *kinds: str) -> Mask:
        chosen: Mask = self.flows.uses["kind"].isin(kinds).to_numpy()[self.flows.matches["use"]]
        return chosen

    @cached_property
    def _pegs_by_source(self) -> dict[int, list[Peg]]:
        rows, found = self._pegged, defaultdict(list)
        rows = rows[(rows["kind"] == "receipt") | (rows["period"] == rows["period"].min())]
        for peg in rows.to_dict("records"):
            found[peg["source"]].append(peg)
        return found

    @cached_property
    def _unit_cost(self) -> Floats:
        model = self.flows.model
        return cost_items(model, self.flows.values * (model.key("t") < self.published)).unit_cost

    @cached_property
    def _list_costs(self) -> Floats:
        return list_costs(self.flows.network)

    @cached_property
    def _prices(self) -> dict[Any, float]:
        offers = self.tables["suppliers"].assign(price=self.tables.values("suppliers.price"))
        return offers.groupby(["i", "supplier"])["price"].mean().to_dict()

    @cached_property
    def _turnover(self) -> float:
        rows = self.flows.arrivals[self.flows.arrivals["kind"] != "transfer"]
        worth = self._unit_cost[self.flows.item[rows["slot"]]] * rows["quantity"]
        return float(worth.sum()) / self.horizon
