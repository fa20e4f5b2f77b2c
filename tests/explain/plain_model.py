"""The rules of a supply plan, written down as plainly as possible, to compare optima with.

It reads the rows of `random_cases`, prunes nothing and derives no bound. Its one big number is
far above the figures of those cases; if doubling it raises the profit, the case is unbounded.
"""

import math
from collections import defaultdict

import numpy as np
from scipy import optimize, sparse

BIG = 20_000


def best_profit(tables, frozen=0, kept=None):
    """The highest profit, or "infeasible", "unbounded" or "unknown".

    `kept` maps (recipe, site, t) and (supplier, item, site, t) to what the frozen periods hold.
    """
    profit = _Plain(tables, frozen, kept or {}, BIG).solve()
    if isinstance(profit, str) or all(
        row.get("quantity") != "unlimited" for row in tables["demand"]
    ):
        return profit
    more = _Plain(tables, frozen, kept or {}, 2 * BIG).solve()
    return more if isinstance(more, str) else "unbounded" if more > profit + 1 else profit


def _spelt(tables, name, *key):
    spelt = {}
    for dated in (False, True):
        for row in tables[name]:
            if ("period" in row) == dated:
                cells = {c: math.inf if v == "unlimited" else v for c, v in row.items()}
                for t in [row["period"] - 1] if dated else range(tables["horizon"]):
                    merged = spelt.setdefault((*(row[column] for column in key), t), {})
                    merged.update({c: v for c, v in cells.items() if v is not None})
    return spelt


class _Plain:
    def __init__(self, tables, frozen, kept, big):
        self.big = big
        self.tables, self.horizon, self.frozen, self.kept = tables, tables["horizon"], frozen, kept
        self.columns, self.rows, self.constant = [], [], 0.0
        self.sites = [row["site"] for row in tables["sites"]]
        self.whole = {row["item"]: bool(row.get("whole_units")) for row in tables["items"]}
        self.volume = {
            row["item"]: 1 if row.get("volume") is None else row["volume"]
            for row in tables["items"]
        }
        self.lanes = _spelt(tables, "lanes", "origin", "destination", "item")
        self.enters, self.load = defaultdict(list), defaultdict(list)
        self.shortfall = []
        for rule in (self.buy, self.ship, self.carry, self.make, self.sell, self.keep):
            rule()

    def new(self, cost=0, low=0, high=math.inf, whole=False):
        self.columns.append((cost, low, high, whole))
        return len(self.columns) - 1

    def row(self, terms, low=-math.inf, high=math.inf):
        self.rows.append((terms, low, high))

    def hold(self, column, *key):
        if key[-1] < self.frozen:
            self.row([(column, 1)], self.kept.get(key, 0), self.kept.get(key, 0))

    def switch(self, terms, cost, least, used=False):
        """1 if the terms are above zero. It is whole only where that matters, to save time."""
        on = self.new(cost, high=1, whole=bool(cost or least or used))
        self.row([*terms, (on, -self.big)], high=0)
        self.row([*terms, (on, -least)], low=0)
        return on

    def lane(self, origin, site, item, t):
        keys = [(origin, site, item, t), (origin, site, None, t)]
        return next((key for key in keys if key in self.lanes), None)

    def buy(self):
        routed = {row["origin"] for row in self.tables["lanes"]}
        for (seller, item, t), row in _spelt(self.tables, "suppliers", "supplier", "item").items():
            terms = []
            for site in self.sites:
                key = self.lane(seller, site, item, t)
                lane = self.lanes.get(key, {})
                arrives = t + row.get("lead_time", 0) + lane.get("lead_time", 0)
                if (key or seller not in routed) and arrives < self.horizon:
                    price = row.get("price", 0) + lane.get("unit_cost", 0)
                    bought = self.new(price, whole=self.whole[item])
                    self.hold(bought, seller, item, site, t)
                    self.enters[item, site, arrives].append((bought, 1))
                    self.load[key].append((bought, self.volume[item]))
                    terms.append((bought, 1))
            self.row(terms, high=row.get("capacity", math.inf))
            if terms:  # an order can still arrive
                self.row(terms, low=row.get("contract_quantity", 0))
            self.switch(terms, row.get("order_cost", 0), row.get("min_order", 0))

    def ship(self):
        for origin in self.sites:
            for site in self.sites:
                for item in self.whole:
                    for t in range(self.horizon):
                        key = self.lane(origin, site, item, t)
                        lane = self.lanes.get(key, {})
                        if key and t + lane.get("lead_time", 0) < self.horizon:
                            sent = self.new(lane.get("unit_cost", 0), whole=self.whole[item])
                            self.enters[item, origin, t].append((sent, -1))
                            self.enters[item, site, t + lane.get("lead_time", 0)].append((sent, 1))
                            self.load[key].append((sent, self.volume[item]))

    def carry(self):
        for key, lane in self.lanes.items():
            self.row(self.load[key], high=lane.get("capacity", math.inf))
            trucks = self.new(lane.get("truck_cost", 0), whole="truck_cost" in lane)
            self.row(
                [*self.load[key], (trucks, -lane.get("truck_capacity", 10 * self.big))], high=0
            )

    def make(self):
        used = defaultdict(list)
        for (recipe, site, t), row in _spelt(self.tables, "recipes", "recipe", "site").items():
            done = t + row.get("lead_time", 0)
            if done >= self.horizon:
                continue
            lines = [line for line in self.tables["recipe_items"] if line["recipe"] == recipe]
            whole = any(self.whole[line["item"]] for line in lines if line["role"] == "output")
            run = self.new(row.get("unit_cost", 0), row.get("min_quantity", 0), whole=whole)
            self.row([(run, 1)], high=row.get("max_quantity", math.inf))
            self.hold(run, recipe, site, t)
            uses = [use for use in self.tables["recipe_resources"] if use["recipe"] == recipe]
            timed = any(use.get("setup_quantity") for use in uses)
            on = self.switch([(run, 1)], row.get("setup_cost", 0), row.get("min_lot", 0), timed)
            if row.get("lot_multiple"):
                self.row([(run, 1), (self.new(whole=True), -row["lot_multiple"])], 0, 0)
            for line in lines:
                when, sign = (t, -1) if line["role"] == "input" else (done, 1)
                self.enters[line["item"], site, when].append((run, sign * line["quantity"]))
            for use in uses:
                terms = [(run, use["quantity"]), (on, use.get("setup_quantity") or 0)]
                used[use["resource"], site, t] += terms
        resources = _spelt(self.tables, "resources", "resource", "site")
        for key, terms in used.items():
            row = resources.get(key, {"capacity": 0})
            overtime = self.new(row.get("overtime_cost", 0), high=row.get("overtime_max", 0))
            self.row([*terms, (overtime, -1)], high=row.get("capacity", math.inf))

    def sell(self):
        delivered = defaultdict(list)
        for (item, site, t), row in _spelt(self.tables, "demand", "item", "site").items():
            most = row.get("quantity", max(row.get("confirmed", 0), row.get("minimum", 0)))
            optional = "minimum" in row or "shortage_cost" in row or most == math.inf
            penalty = row.get("shortage_cost", 0) if most < math.inf else 0
            self.constant += penalty and penalty * most
            least = row.get("minimum", 0) if optional else most
            sold = self.new(-row.get("price", 0) - penalty, least, most)
            delivered[item, site, t].append((sold, 1))
            if "backlog_cost" in row and t < self.horizon - 1:
                late = self.new(row["backlog_cost"])
                delivered[item, site, t].append((late, -1))
                delivered[item, site, t + 1].append((late, 1))
        for key, terms in delivered.items():
            self.row(terms, low=0)
            self.enters[key] += [(column, -factor) for column, factor in terms]

    def keep(self):
        stock, stored = _spelt(self.tables, "stock", "item", "site"), defaultdict(list)
        received = defaultdict(float)
        for row in self.tables["receipts"]:
            received[row["item"], row["site"], row["period"] - 1] += row["quantity"]
        for item in self.whole:
            for site in self.sites:
                opening = []
                for t in range(self.horizon):
                    row = stock.get((item, site, t), {})
                    held = self.new(row.get("holding_cost", 0), high=row.get("max_stock", math.inf))
                    given = received[item, site, t] + (row.get("initial", 0) if t == 0 else 0)
                    self.row([*opening, *self.enters[item, site, t], (held, -1)], -given, -given)
                    opening = [(held, 1)]
                    self.floors(held, row, t)
                    stored[site, t].append((held, self.volume[item]))
        for row in self.tables["sites"]:
            for t in range(self.horizon):
                if row.get("storage_capacity") is not None:
                    self.row(stored[row["site"], t], high=row["storage_capacity"])

    def floors(self, held, row, t):
        safety, service = row.get("safety_stock", 0), row.get("service_stock", 0)
        if "below_safety_cost" in row:
            self.row([(held, 1), (self.new(row["below_safety_cost"]), 1)], low=max(safety, service))
            return
        self.row([(held, 1)], low=safety)
        if service:
            below = self.new()
            self.row([(held, 1), (below, 1)], low=service)
            self.shortfall.append((below, (2 - t / self.horizon) / service))

    def solve(self):
        """Each goal in turn is made least and held there. Money comes last."""
        for goal in filter(None, [self.shortfall]):
            if isinstance(least := self.least(goal), str):
                return least
            self.row(goal, high=least + 1e-9)
        cost = self.least([(n, column[0]) for n, column in enumerate(self.columns)])
        if cost == "infeasible" and self.shortfall:
            return "unknown"  # the goal had a plan, so rounding lost it
        return cost if isinstance(cost, str) else -cost - self.constant

    def least(self, objective):
        _, low, high, whole = map(np.array, zip(*self.columns, strict=True))
        cost = np.bincount(*zip(*objective, strict=True), minlength=len(low))
        terms = [(r, c, f) for r, (row, _, _) in enumerate(self.rows) for c, f in row]
        r, c, f = zip(*terms, strict=True)
        a = sparse.csr_array((np.array(f, float), (r, c)), (len(self.rows), len(cost)))
        rows = optimize.LinearConstraint(a, *([row[side] for row in self.rows] for side in (1, 2)))
        # Nodes, not seconds, so that a slow machine tests the same cases.
        options = {"mip_rel_gap": 1e-9, "node_limit": 100}

        def run(low, high):
            bounds = optimize.Bounds(low, high)
            return optimize.milp(
                cost, constraints=rows, integrality=whole, bounds=bounds, options=dict(options)
            )

        found = run(low, high)
        if found.status:
            return {2: "infeasible"}.get(found.status, "unknown")
        if not whole.any():
            return found.fun
        # A switch that is nearly off lets something through, so the integers are made exact.
        exact = run(np.where(whole, found.x.round(), low), np.where(whole, found.x.round(), high))
        return "unknown" if exact.status or exact.fun > found.fun + 1e-4 else exact.fun
