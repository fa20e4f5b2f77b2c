"""Small random cases that mix every rule, as lists of plain rows."""

import csv
import io
import random
from dataclasses import replace

import pandas as pd

from abasto.case import Commitments
from tests.cases import make_case

LOT_SIZING = 100_000


def draw(seed, tight=False):
    """The tables of a case, and its horizon. A tight case usually has no plan.

    Seeds from `LOT_SIZING` give longer cases with many setups and few other rules, which is where
    the model's tighter formulations apply.
    """
    return _Draw(random.Random(seed), tight, seed >= LOT_SIZING).tables()


def build(tables, **settings):
    texts = {name: _csv(rows) for name, rows in tables.items() if name != "horizon" and rows}
    return make_case({"horizon": tables["horizon"], "gap": 1e-9, **settings}, **texts)


def freeze(case, findings, periods):
    """The case, with the first periods of this plan kept."""
    until = pd.Timestamp(case.settings.calendar.first_day([periods])[0]).date()
    kept = Commitments(until, findings["production"], findings["purchases"])
    return replace(case, settings=replace(case.settings, frozen_periods=periods), commitments=kept)


def _csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


class _Draw:
    def __init__(self, rng, tight, setups):
        self.rng, self.tight, self.setups = rng, tight, setups
        self.horizon = rng.randint(1, 4) + 3 * setups
        self.sites = [f"s{n}" for n in range(rng.choice([1, 1, 2, 2, 3]))]
        self.items = [f"i{n}" for n in range(rng.randint(2, 4))]
        self.often = rng.choice([0.1, 0.2, 0.35]) / (2 if setups else 1)  # of each optional rule
        self.lumpy = rng.random() < 0.7

    def maybe(self, *values, times=1.0):
        return self.rng.choice(values) if self.rng.random() < self.often * times else None

    def step(self, *values):
        return self.maybe(*values) if self.lumpy else None

    def fixed(self, *values):
        return self.rng.choice(values) if self.setups else self.step(*values)

    def timed(self, key, cells):
        """An undated row, dated rows, or both."""
        rng, rows = self.rng, []
        undated = rng.random() < 0.92
        if undated:
            rows.append({**key, **cells()})
        for period in range(1, self.horizon + 1):
            if rng.random() < (0.2 if undated else 0.7):
                own = {name: cell for name, cell in cells().items() if rng.random() < 0.7}
                rows.append({**key, "period": period, **(own if undated else cells())})
        return rows

    def tables(self):
        rng, maybe = self.rng, self.maybe
        tables = {
            "horizon": self.horizon,
            "items": [
                {"item": i, "whole_units": self.step("yes"), "volume": maybe(0, 0.5, 2, 3)}
                for i in self.items
            ],
            "sites": [{"site": s, "storage_capacity": maybe(0, 15, 40, 90)} for s in self.sites],
            "suppliers": self.suppliers(),
            **self.making(),
            "stock": self.stock(),
            "demand": self.demand(),
            "receipts": [
                {
                    "item": rng.choice(self.items),
                    "site": rng.choice(self.sites),
                    "period": rng.randint(1, self.horizon),
                    "quantity": rng.randint(1, 15),
                }
                for _ in range(maybe(1, 2, 3, times=2) or 0)
            ],
        }
        return {**tables, "lanes": self.lanes({row["supplier"] for row in tables["suppliers"]})}

    def suppliers(self):
        def cells():
            return {
                "price": self.rng.choice([0, 1, 2, 2.5, 4, 7]),
                "capacity": self.maybe(0, 10, 25.5, 60, times=2),
                "min_order": self.step(5, 12.5, 40),
                "order_cost": self.fixed(3, 20),
                "lead_time": self.maybe(1, 1, 2),
            }

        return [
            row
            for level, item in enumerate(self.items)
            for supplier in ("v0", "v1")
            if self.rng.random() < (0.8 if level == 0 else 0.25)
            for row in self.timed({"supplier": supplier, "item": item}, cells)
        ]

    def lanes(self, suppliers):
        def cells():
            truck = self.step(4, 10, 25)
            return {
                "unit_cost": self.maybe(0.5, 1, 2, times=4),
                "capacity": self.maybe(5, 20, 50),
                "lead_time": self.maybe(1, 1, 2),
                "truck_capacity": truck,
                "truck_cost": self.rng.choice([None, 2, 9]) if truck or self.step(1) else None,
            }

        origins = [*self.sites, *(v for v in sorted(suppliers) if self.rng.random() < 0.4)]
        return [
            row
            for origin in origins
            for site in self.sites
            for item in (None, self.rng.choice(self.items))
            if origin != site and self.rng.random() < (0.25 if item else 0.7)
            for row in self.timed({"origin": origin, "destination": site, "item": item}, cells)
        ]

    def making(self):
        rng, maybe, step = self.rng, self.maybe, self.step

        def recipe():
            return {
                "unit_cost": maybe(0.5, 1, 3, times=4),
                "setup_cost": self.fixed(5, 30),
                "min_lot": step(6, 20, 45),
                "lot_multiple": step(2.5, 4, 10),
                "min_quantity": maybe(3, 9, times=0.4),
                "max_quantity": maybe(10, 22, 50),
                "lead_time": maybe(1, 1, 2),
            }

        def resource():
            return {
                "capacity": rng.choice([None, 0, 8, 20, 45]),
                "overtime_max": maybe(4, 15, "unlimited", times=2),
                "overtime_cost": maybe(1, 5, times=4),
            }

        recipes, lines, uses = [], [], []
        for name in (f"r{n}" for n in range(rng.randint(0, 4))):
            own = [
                row
                for site in self.sites
                if rng.random() < 0.7
                for row in self.timed({"recipe": name, "site": site}, recipe)
            ]
            if not own:
                continue
            recipes += own
            lines += self.lines(name)
            uses += [
                {
                    "recipe": name,
                    "resource": machine,
                    "quantity": rng.choice([0, 0.3, 1, 2]),
                    "setup_quantity": step(1, 5),
                }
                for machine in ("m0", "m1")
                if rng.random() < 0.45
            ]
        resources = [
            row
            for machine in sorted({use["resource"] for use in uses})
            for site in self.sites
            for row in self.timed({"resource": machine, "site": site}, resource)
            or [{"resource": machine, "site": site}]
        ]
        return {
            "recipes": recipes,
            "recipe_items": lines,
            "recipe_resources": uses,
            "resources": resources,
        }

    def lines(self, recipe):
        """Mostly from earlier items to later ones; sometimes a loop, a source or a disposal."""
        rng = self.rng
        level = rng.randrange(1, len(self.items))
        inputs = rng.sample(self.items[:level], rng.randint(1, min(2, level)))
        outputs = rng.sample(
            self.items[level:], min(rng.choice([1, 1, 2]), len(self.items) - level)
        )
        odd = rng.random()
        if odd < 0.08:
            inputs, outputs = outputs, inputs
        elif odd < 0.12:
            outputs = [*outputs, inputs[0]]
        elif odd < 0.16:
            inputs = []
        elif odd < 0.2:
            outputs = []
        return [
            {"recipe": recipe, "item": item, "role": role, "quantity": rng.choice(quantities)}
            for role, items, quantities in (
                ("input", inputs, [0.5, 1, 1, 2, 3]),
                ("output", outputs, [0.4, 1, 1, 1, 2]),
            )
            for item in items
        ]

    def stock(self):
        def cells():
            safety = self.maybe(2, 5, 8)
            soft = safety and self.rng.random() < (0.3 if self.tight else 0.8)
            return {
                "safety_stock": safety,
                "below_safety_cost": self.rng.choice([0, 1, 6]) if soft else None,
                "max_stock": self.maybe(10, 30) if safety else self.maybe(0, 0, 10, 30),
                "holding_cost": self.maybe(0.1, 0.5, 2, times=4),
            }

        rows = [
            row
            for item in self.items
            for site in self.sites
            if self.rng.random() < 0.7
            for row in self.timed({"item": item, "site": site}, cells)
        ]
        for row in rows:
            if "period" not in row:
                row["initial"] = self.maybe(3, 10, 25, times=2)
        return rows

    def demand(self):
        rng = self.rng

        def cells():
            kinds = ["firm"] * (5 if self.tight else 1) + ["short", "short", "range", "range"]
            kind = rng.choice(kinds)
            row = {
                "quantity": rng.choice([4, 7.5, 10, 18, 30]),
                "price": rng.choice([None, 5, 12, 25]),
                "backlog_cost": self.maybe(0, 0.5, 3, times=1.5),
            }
            if kind == "short":
                row["shortage_cost"] = rng.choice([2, 15, 40])
            elif kind == "range":
                row.update(minimum=rng.choice([0, 0, 3]), price=rng.choice([5, 12, 25]))
                if rng.random() < 0.25:
                    row["quantity"] = "unlimited"
            elif rng.random() < 0.1:
                row.update(quantity=None, confirmed=4)
            return row

        return [
            row
            for level, item in enumerate(self.items)
            for site in self.sites
            if rng.random() < (0.25 if level == 0 else 0.55)
            for row in self.timed({"item": item, "site": site}, cells)
        ]
