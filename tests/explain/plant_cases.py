"""Random cases with a real plant's rules: units, currencies, days, shelf life and orders.

They are laid over a case of `random_cases`. A new column takes a line in `PLANT_RULES`, its unit
in `variants`, and its meaning in `plain_terms` or `plain_model`.
"""

import random

from tests.explain import plain_terms, random_cases
from tests.explain.plain_terms import day_of
from tests.explain.random_cases import ROOM, RULES, Rule

_UNIT = ("lb", "500 g", "sack", "sack", "kg")
_CURRENCY = ("USD", "USD", "EUR", "PEN")
_LEAD_DAYS = (4, 7, 8, 20, 37, 38)  # a month is 8 to 37 days
_DAY = (1, 13, 14, 15, 16, 28)  # half a month ends on the 14th, 15th or 16th
_DAILY, _LOTS, _ORDERS = (
    "resources.capacity_per_day",
    "stock_lots.quantity",
    "sales_orders.quantity",
)
_SCARCE = ("suppliers.capacity", "suppliers.lead_time")
_FAMILY = ("recipes.family", "resources.capacity")
PLANT_RULES = {
    "items.shelf_life_days": Rule((10, 52, 53, 60, 85, 120, 400), 2, needs=("stock.initial",)),
    "items.min_life_days": Rule((7, 8, 30, 45), needs=("items.shelf_life_days", _LOTS)),
    "items.waste_cost": Rule((0, 0.2, 3), needs=("stock.initial", "stock.holding_cost")),
    "suppliers.unit": Rule(_UNIT, lumpy=True, needs=("suppliers.capacity",)),
    "suppliers.currency": Rule(_CURRENCY),
    "suppliers.order_multiple": Rule((0, 2.5, 4, 10), lumpy=True, needs=ROOM, off=0),
    "suppliers.lead_days": Rule(_LEAD_DAYS, needs=("lanes.lead_days",)),
    "price_breaks.price": Rule((0.9, 0.7, 0.5), lumpy=True),
    "supplier_terms.min_order_value": Rule((15, 60, 150), lumpy=True, needs=ROOM),
    "supplier_terms.order_cost": Rule((4, 25), lumpy=True),
    "budgets.purchases": Rule((40, 100, 250, 600), 0.5, needs=("demand.shortage_cost",)),
    "lanes.lead_days": Rule(_LEAD_DAYS),
    "lanes.currency": Rule(_CURRENCY, needs=("lanes.unit_cost", "lanes.truck_cost")),
    "recipes.lead_days": Rule(_LEAD_DAYS),
    "recipes.family": Rule(("f0", "f0", "f1"), lumpy=True, needs=("family_setups.setup_cost",)),
    "recipe_items.unit": Rule(_UNIT),
    "recipe_items.loss": Rule((0.05, 0.2, 0.5)),
    "recipe_items.setup_quantity": Rule((1, 4), lumpy=True),
    "family_setups.setup_cost": Rule((6, 30), 2, lumpy=True, needs=_FAMILY),
    "family_setups.setup_quantity": Rule((2, 6), 2, lumpy=True, needs=_FAMILY),
    _DAILY: Rule((0.1, 0.25, 0.5)),
    "holidays.date": Rule(_DAY, needs=(_DAILY,)),
    "settings.working_days": Rule(("mon-fri", "mon-sat", "wed-mon"), 2, needs=(_DAILY,)),
    "settings.country": Rule(("PE", "US"), needs=(_DAILY,)),
    "stock.unit": Rule(_UNIT, needs=("stock.initial", "stock.safety_stock")),
    _LOTS: Rule((2, 9, 20), 1.5, off=0),
    "stock_lots.unit": Rule(_UNIT, needs=(_LOTS,)),
    "stock_lots.expires": Rule(_DAY, 3, needs=(_LOTS,)),
    "receipts.unit": Rule(_UNIT, needs=("receipts.quantity",)),
    "receipts.expires": Rule(_DAY, needs=("receipts.quantity",)),
    "demand.unit": Rule(_UNIT),
    "demand.currency": Rule(_CURRENCY),
    # These two are `demand.confirmed`: beside a quantity, and in the period before the horizon.
    "demand.firm": Rule((2, 6, 40), needs=("demand.shortage_cost", "demand.backlog_cost")),
    "demand.overdue": Rule((3, 8), 0.7),
    _ORDERS: Rule((2, 6, 15, 35), 2, needs=("demand.minimum",), off=0),
    "sales_orders.unit": Rule(_UNIT, needs=(_ORDERS,)),
    "sales_orders.price": Rule((0, 8, 40), 3, needs=(_ORDERS,)),
    "sales_orders.currency": Rule(_CURRENCY, needs=(_ORDERS, "sales_orders.price")),
    "sales_orders.late_cost": Rule((0, 1, 12), 2, needs=(_ORDERS,)),
    "sales_orders.priority": Rule((1, 2, 2.5), 2, needs=(_ORDERS, "sales_orders.price", *_SCARCE)),
}
TERMS = [name for name in PLANT_RULES if name.endswith((".unit", ".currency"))]


def draw_plant(seed, *featured, tight=False, never=()):
    """Like `draw`. The `featured` rules, of either list, are given in most rows."""
    rng = random.Random(f"plant {seed} {featured}")
    rules = RULES | PLANT_RULES
    given = sorted({*featured, *(other for name in featured for other in rules[name].needs)})
    older = (name for name in given if name in RULES)
    tables = random_cases.draw(rng.random(), *older, tight=tight)
    return _Plant(rng, tables, given, never).tables()


def without(tables, rule):
    """The case with that rule switched off."""
    table, column = rule.split(".")
    if table in ("price_breaks", "holidays"):
        return {**tables, table: []}
    off = {column: PLANT_RULES[rule].off}
    gives = [row.get(column) is not None for row in tables[table]]
    if column in ("firm", "overdue"):
        off = {"confirmed": None}
        gives = [(row.get("period") == 0) == (column == "overdue") for row in tables[table]]
    rows = [row | off if on else row for row, on in zip(tables[table], gives, strict=True)]
    return {**tables, table: rows}


class _Plant:
    def __init__(self, rng, tables, featured, never):
        self.rng, self.base, self.horizon = rng, tables, tables["horizon"]
        self.items = [row["item"] for row in tables["items"]]
        self.sites = [row["site"] for row in tables["sites"]]
        often, lumpy = (0.12, rng.random() < 0.3) if featured else (0.3, rng.random() < 0.7)
        # A plant has some of the rules in many rows, and the others in none.
        self.chances = {
            name: 0.6 * (rng.random() < often * rule.often and (lumpy or not rule.lumpy))
            for name, rule in PLANT_RULES.items()
        }
        self.chances |= dict.fromkeys(featured, 0.75) | dict.fromkeys(never, 0)

    def cell(self, name):
        given = self.rng.random() < self.chances[name]
        return self.rng.choice(PLANT_RULES[name].values) if given else None

    def cells(self, table):
        names = [name for name in PLANT_RULES if name.startswith(f"{table}.")]
        row = {name.split(".")[1]: cell for name in names if (cell := self.cell(name)) is not None}
        if "expires" in row:
            row["expires"] = self.day(row["expires"], self.horizon + 1)
        return row

    def day(self, day, latest):
        return day_of(self.rng.randint(-1, latest), day)

    def timed(self, key, cells):
        periods = ({"period": t + 1} for t in range(self.horizon) if self.rng.random() < 0.3)
        return [key | when | row for when in ({}, *periods) if (row := cells())]

    def tables(self):
        tables, rng = self.base, self.rng
        for name in ("items", "suppliers", "lanes", "recipes", "recipe_items", "stock", "receipts"):
            for row in tables[name]:
                if row.get("supplier") != "spot":
                    row |= self.cells(name)
        for row in tables["items"]:
            row["unit"] = "kg"
        # Whole kilos in multiples of a pound come to 45 million, beyond the plain model's reach.
        whole = {row["item"] for row in tables["items"] if row.get("whole_units")}
        for row in tables["suppliers"]:
            if row["item"] in whole and row.get("unit") == "lb":
                row["unit"] = "500 g"
        for row in tables["resources"]:
            row |= (daily := self.cells("resources"))
            if daily and rng.random() < 0.8:
                row.pop("capacity", None)
        tables |= self.terms() | self.buying() | self.selling()
        tables["family_setups"] = self.families()
        tables["stock_lots"] = [
            {"item": rng.choice(self.items), "site": rng.choice(self.sites), "lot": f"l{n}"} | row
            for n in range(4)
            if "quantity" in (row := self.cells("stock_lots"))
        ]
        return tables | {"price_breaks": self.breaks()}

    def terms(self):
        rng = self.rng
        return {
            "settings": [{"currency": "PEN", **self.cells("settings")}],
            "units": [
                {"item": item, "unit": "sack", "size": rng.choice([2, 2.5, 4])}
                for item in self.items
            ],
            "exchange_rates": [
                row
                for currency, rates in (("USD", (1.5, 2, 2.5)), ("EUR", (0.5, 0.8)))
                for row in self.timed(
                    {"currency": currency}, lambda rates=rates: {"rate": rng.choice(rates)}
                )
            ],
            "holidays": [
                {"date": self.day(day, self.horizon - 1), "site": rng.choice([None, *self.sites])}
                for _ in range(8)
                if (day := self.cell("holidays.date"))
            ],
        }

    def buying(self):
        suppliers = sorted({row["supplier"] for row in self.base["suppliers"]} - {"spot"})
        return {
            "supplier_terms": [
                row
                for supplier in suppliers
                for row in self.timed({"supplier": supplier}, lambda: self.cells("supplier_terms"))
            ],
            "budgets": self.timed({}, lambda: self.cells("budgets")),
        }

    def breaks(self):
        """Each is a share of the lowest price, in the terms of each period's row."""
        tables, lowest, rows = self.base, {}, []
        offers = plain_terms.spelt(tables, "suppliers", "supplier", "item")
        for (supplier, item, t), row in offers.items():
            worth = plain_terms.plain(tables, "suppliers", row | {"price": 1}, t)["price"]
            price = row.get("price", 0) / worth
            lowest[supplier, item] = min(price, lowest.get((supplier, item), price))
        for (supplier, item), price in lowest.items():
            start = 0
            while price and start < 25 and (share := self.cell("price_breaks.price")):
                start, price = start + self.rng.choice([5, 10, 20]), price * share
                key = {"supplier": supplier, "item": item, "from_quantity": start}
                rows.append(key | {"price": price})
        return [row for row in rows if row["supplier"] != "spot"]

    def families(self):
        return [
            {"family": family, "resource": resource} | row
            for family in sorted({row.get("family", "") for row in self.base["recipes"]} - {""})
            for resource in sorted({row["resource"] for row in self.base["resources"]})
            if (row := self.cells("family_setups"))
        ]

    def selling(self):
        """Most orders are for what has a demand."""
        rng, demand = self.rng, self.base["demand"]
        keys = [{"item": row["item"], "site": row["site"]} for row in demand]
        keys.append({"item": rng.choice(self.items), "site": rng.choice(self.sites)})
        for row in demand:
            row |= self.cells("demand")
            row.pop("overdue", None)
            if "firm" in row:
                row["confirmed"] = row.pop("firm")
        if confirmed := self.cell("demand.overdue"):
            terms = plain_terms.terms_of(self.cells("demand"))
            cells = {"period": 0, "confirmed": confirmed, "price": rng.choice([None, 9])}
            demand.append(rng.choice(keys) | cells | terms)
        lines = [
            rng.choice(keys)
            | {"order": f"o{n // 2}", "due": self.day(rng.choice(_DAY), self.horizon)}
            | row
            for n in range(6)
            if "quantity" in (row := self.cells("sales_orders"))
        ]
        return {"sales_orders": lines}
