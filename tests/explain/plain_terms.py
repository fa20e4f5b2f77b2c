"""A random case's rows in the item's unit, the case's currency and months, one cell at a time."""

import math
from calendar import monthrange
from datetime import date
from fractions import Fraction

import holidays

from tests.cases import START

KILOS = {None: 1, "kg": 1, "lb": 0.45359237, "500 g": 0.5}  # every item is kept in kilos
WEEKS = {None: range(7), "mon-fri": range(5), "mon-sat": range(6), "wed-mon": (0, 2, 3, 4, 5, 6)}
_QUANTITIES = {
    "suppliers": ("capacity", "min_order", "contract_quantity", "order_multiple"),
    "price_breaks": ("from_quantity",),
    "recipe_items": ("quantity", "setup_quantity"),
    "stock": ("initial", "safety_stock", "max_stock"),
    "demand": ("quantity", "confirmed", "minimum"),
    **dict.fromkeys(["stock_lots", "receipts", "sales_orders"], ("quantity",)),
}
_PRICES = {
    "suppliers": ("price",),
    "price_breaks": ("price",),
    "lanes": ("unit_cost",),
    "stock": ("below_safety_cost", "holding_cost"),
    "demand": ("price", "shortage_cost", "backlog_cost"),
    "sales_orders": ("price", "late_cost"),
}
_SUMS = {"suppliers": ("order_cost",), "lanes": ("truck_cost",)}


def filled(row):
    return {c: math.inf if v == "unlimited" else v for c, v in row.items() if v is not None}


def terms_of(row):
    return {column: row[column] for column in ("unit", "currency") if row.get(column)}


def setting(tables, name):
    return next((row.get(name) for row in tables["settings"]), None)


def size(tables, row):
    packs = {pack["unit"]: pack["size"] for pack in tables["units"] if pack["item"] == row["item"]}
    return (KILOS | packs)[row.get("unit")]


def rate(tables, currency, t):
    if currency in (None, setting(tables, "currency")):
        return 1
    rows = (row for row in tables["exchange_rates"] if row["currency"] == currency)
    rates = {row.get("period"): row["rate"] for row in rows}
    return rates[t + 1 if t + 1 in rates else None]


def plain(tables, name, row, t=0):
    """The cells that one row gives, converted at the rate of period `t`."""
    row = filled(row)
    each, worth = size(tables, row) if "unit" in row else 1, rate(tables, row.get("currency"), t)
    for columns, factor in ((_QUANTITIES, each), (_PRICES, worth / each), (_SUMS, worth)):
        row |= {column: row[column] * factor for column in columns.get(name, ()) if column in row}
    return row


def spelt(tables, name, *key):
    """For each key and period of the horizon, the undated row under the dated one."""
    found = {}
    for dated in (False, True):
        for row in (row for row in tables[name] if ("period" in row) == dated):
            for t in [row["period"] - 1] if dated else range(tables["horizon"]):
                if 0 <= t < tables["horizon"]:
                    merged = found.setdefault((*(row[column] for column in key), t), {})
                    merged |= plain(tables, name, terms_of(merged) | filled(row), t)
    return found


def lead(*rows):
    days = Fraction(sum(row.get("lead_days", 0) for row in rows))
    return sum(row.get("lead_time", 0) for row in rows) + math.ceil(days / 30 - Fraction(1, 4))


def life(item):
    if not (days := item.get("shelf_life_days")):
        return math.inf
    return max(1, math.floor(Fraction(days) / 30 + Fraction(1, 4)))


def life_required(item):
    return min(lead({"lead_days": item.get("min_life_days") or 0}), life(item) - 1)


def day_of(t, day):
    years, month = divmod(START.month - 1 + t, 12)
    return date(START.year + years, month + 1, day)


def period_of(day):
    return 12 * (day.year - START.year) + day.month - START.month


def last_period(expires):
    half_gone = expires.day >= monthrange(expires.year, expires.month)[1] / 2
    return period_of(expires) if half_gone else period_of(expires) - 1


def working_days(tables, site, t):
    first, country = day_of(t, 1), setting(tables, "country")
    off = {row["date"] for row in tables["holidays"] if row.get("site") in (None, site)}
    off |= set(holidays.country_holidays(country, years=first.year) if country else ())
    days = (day_of(t, n + 1) for n in range(monthrange(first.year, first.month)[1]))
    week = WEEKS[setting(tables, "working_days")]
    return sum(day.weekday() in week and day not in off for day in days)


def orders(tables):
    """The lines that are planned. Each has `t`, and `due`, which is negative if it is overdue."""
    lines = []
    for row in tables["sales_orders"]:
        if (due := period_of(row["due"])) < tables["horizon"]:
            t = max(due, 0)
            lines.append(plain(tables, "sales_orders", row, t) | {"due": due, "t": t})
    usual = {(row["item"], row["site"]): row for row in tables["demand"] if "period" not in row}
    for row in tables["demand"]:
        if row.get("period") == 0 and row.get("confirmed"):
            terms = terms_of(usual.get((row["item"], row["site"]), {}))
            old = plain(tables, "demand", terms | filled(row))
            lines.append(old | {"quantity": old["confirmed"], "due": -1, "t": 0})
    return lines
