"""A plan's decisions, tied to the case's rows, and the totals that follow from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from abasto.case.findings import Findings
from abasto.supply.check.facts import (
    NONE,
    Facts,
    Floats,
    Grid,
    Ints,
    Keys,
    largest,
    matches,
    numbers,
    total,
)

# The columns that name a row of each result table.
NAMED_BY = {
    "purchases": ("supplier", "item", "site"),
    "shipments": ("origin", "destination", "item"),
    "production": ("recipe", "site"),
    "stock_levels": ("item", "site"),
    "sales": ("item", "site"),
    "resource_use": ("resource", "site"),
    "trucks": ("origin", "destination", "item"),
    "costs": (),
}


class Rows:
    """A result table, with its names as codes and its periods as positions."""

    def __init__(self, facts: Facts, table: str, frame: pd.DataFrame) -> None:
        self.table, self.frame = table, frame
        *self.parts, self.t = facts.coded(frame, *NAMED_BY[table], "period")

    def __getitem__(self, column: str) -> Floats:
        return numbers(self.frame, column)

    def on(self, grid: Grid, column: str) -> Floats:
        """A column, laid out as the input table that has the same keys."""
        return grid.total(grid.keys.find(*self.parts), self.t, self[column])


@dataclass(frozen=True)
class Flow:
    """Quantities of items that enter or leave sites."""

    item: Ints
    site: Ints
    t: Ints
    quantity: Floats


class Replay:
    """Its properties assume that every row names known things and ends inside the horizon."""

    def __init__(self, facts: Facts, findings: Findings) -> None:
        self.facts, self.findings = facts, findings
        self.tables = {name: Rows(facts, name, findings[name]) for name in NAMED_BY}
        self.purchases, self.shipments = self.tables["purchases"], self.tables["shipments"]
        self.production, self.stock = self.tables["production"], self.tables["stock_levels"]
        self.sales = self.tables["sales"]

    @cached_property
    def offer(self) -> Ints:
        """Each purchase's key in `suppliers`."""
        return self.facts.suppliers.keys.find(*self.purchases.parts[:2])

    @cached_property
    def purchase_lane(self) -> Ints:
        supplier, item, site = self.purchases.parts
        return self.facts.lane(supplier, site, item, self.purchases.t)

    @cached_property
    def shipment_lane(self) -> Ints:
        origin, destination, item = self.shipments.parts
        return self.facts.lane(origin, destination, item, self.shipments.t)

    @cached_property
    def recipe(self) -> Ints:
        """Each run's key in `recipes`."""
        return self.facts.recipes.keys.find(*self.production.parts)

    @cached_property
    def arrivals(self) -> dict[str, Ints]:
        """The period in which each row's goods are there, by the case's lead times."""
        facts, bought, sent, made = (
            self.facts,
            self.purchases.t,
            self.shipments.t,
            self.production.t,
        )
        arrives = {
            "purchases": bought
            + facts.suppliers["lead_time"][self.offer, bought]
            + facts.lanes["lead_time"][self.purchase_lane, bought],
            "shipments": sent + facts.lanes["lead_time"][self.shipment_lane, sent],
            "production": made + facts.recipes["lead_time"][self.recipe, made],
        }
        return {table: t.astype(np.int64) for table, t in arrives.items()}

    @cached_property
    def ordered(self) -> Floats:
        """Each supplier's total of an item in a period."""
        return self.facts.suppliers.total(self.offer, self.purchases.t, self.purchases["quantity"])

    @cached_property
    def run(self) -> Floats:
        return self.production.on(self.facts.recipes, "quantity")

    @cached_property
    def sold(self) -> Floats:
        return self.sales.on(self.facts.demand, "quantity")

    @cached_property
    def backlog(self) -> Floats:
        return self.sales.on(self.facts.demand, "backlog")

    @cached_property
    def delivered(self) -> Floats:
        return np.asarray(self.sold - np.diff(self.backlog, prepend=0.0))

    @cached_property
    def unmet(self) -> Floats:
        """Nothing is short where demand is unlimited."""
        wanted = self.facts.wanted
        return np.where(np.isinf(wanted), 0.0, np.maximum(wanted - self.sold, 0.0))

    @cached_property
    def closing(self) -> Floats:
        """Closing stock, for the keys of `stock`."""
        closing = self.stock.on(self.facts.stock, "quantity")
        closing[NONE] = 0.0
        return closing

    @cached_property
    def stored(self) -> Floats:
        """The volume in each site's store."""
        item, site = self.stock.parts
        horizon, volume = self.facts.horizon, self.stock["quantity"] * self.facts.volume[item]
        size = len(self.facts.storage) * horizon
        return total(site * horizon + self.stock.t, volume, size).reshape(-1, horizon)

    @cached_property
    def carried(self) -> Floats:
        """The volume on each lane."""
        lanes, volume, bought, sent = (
            self.facts.lanes,
            self.facts.volume,
            self.purchases,
            self.shipments,
        )
        inbound = lanes.total(
            self.purchase_lane, bought.t, bought["quantity"] * volume[bought.parts[1]]
        )
        inbound[NONE] = 0.0
        return inbound + lanes.total(
            self.shipment_lane, sent.t, sent["quantity"] * volume[sent.parts[2]]
        )

    @cached_property
    def trucks(self) -> Floats:
        return self.tables["trucks"].on(self.facts.lanes, "trucks")

    @cached_property
    def uses(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Each use of a resource by a run: the keys of both, the period and the amount."""
        facts = self.facts
        key, t = np.nonzero(self.run > 0)
        recipe, site = (part[key] for part in facts.recipes.keys.parts)
        run, line = matches(recipe, facts.uses.recipe)
        resource = facts.resources.keys.find(facts.uses.what[line], site[run])
        amount = self.run[key, t][run] * facts.uses.quantity[line] + facts.uses.setup[line]
        return key[run], resource, t[run], amount

    @cached_property
    def used(self) -> Floats:
        return self.facts.resources.total(*self.uses[1:])

    @cached_property
    def overtime(self) -> Floats:
        return np.maximum(self.used - self.facts.capacity, 0.0)

    @cached_property
    def flows(self) -> list[Flow]:
        """Everything that changes a stock, with what leaves as negative."""
        facts, arrives = self.facts, self.arrivals
        _, bought, buyer = self.purchases.parts
        origin, destination, sent = self.shipments.parts
        flows = [
            Flow(*facts.in_hand),
            Flow(bought, buyer, arrives["purchases"], self.purchases["quantity"]),
            Flow(sent, destination, arrives["shipments"], self.shipments["quantity"]),
            Flow(sent, origin, self.shipments.t, -self.shipments["quantity"]),
        ]
        recipe, plant = self.production.parts
        for lines, t, sign in (
            (facts.inputs, self.production.t, -1),
            (facts.outputs, arrives["production"], 1),
        ):
            run, line = matches(recipe, lines.recipe)
            quantity = sign * self.production["quantity"][run] * lines.quantity[line]
            flows.append(Flow(lines.what[line], plant[run], t[run], quantity))
        key, t = np.nonzero(self.delivered[:-1])
        item, site = facts.demand.keys.parts
        return [*flows, Flow(item[key], site[key], t, -self.delivered[key, t])]

    @cached_property
    def holdings(self) -> Keys:
        """Each item and site that the plan or the case touches."""
        facts = self.facts
        pairs = [[flow.item, flow.site] for flow in self.flows]
        pairs += [self.stock.parts, facts.stock.keys.parts, facts.demand.keys.parts]
        count = len(facts.storage)
        packed = pd.unique(np.concatenate([item * count + site for item, site in pairs]))
        return Keys(packed // count, packed % count)

    @cached_property
    def largest(self) -> Floats:
        """Each item's largest flow or stock."""
        flows = [(flow.item, np.abs(flow.quantity)) for flow in self.flows]
        item, size = map(
            np.concatenate, zip(*flows, (self.stock.parts[0], self.stock["quantity"]), strict=True)
        )
        return largest(item, size, len(self.facts.volume))

    def by_holding(self, flow: Flow) -> Floats:
        """A flow's totals, as `holdings` by periods."""
        horizon, at = self.facts.horizon, self.holdings.find(flow.item, flow.site)
        size = len(self.holdings) * horizon
        return total(at * horizon + flow.t, flow.quantity, size).reshape(-1, horizon)
