"""Editions for tests, from the real stages but without the readers or the workspace."""

from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd

from abasto.case.findings import Findings, gather
from abasto.dispatch import schedule
from abasto.economics import appraise
from abasto.forecast import fill
from abasto.pegging import peg
from abasto.report import Edition
from abasto.runtime.context import Context
from abasto.schema import USABLE
from abasto.sensitivity import analyse, what_ifs
from abasto.store.changes import changes
from abasto.supply.outcome import checked_plan
from tests.cases import make_case

MADE_AT = datetime(2026, 12, 28, 9, 30, tzinfo=UTC)
# For a page, a script element, a Plotly label, a Plotly hover and a Jinja template.
MARKUP = "<b>rye</b></script><img src=x onerror=alert(1)>&amp;%{y}{{7*7}}"


def edition_of(case, language="en", after=None, note=None):
    """Version 1 of `case`, or the version that follows the edition `after`."""
    context, filled, parts = Context(), case, []
    if case.has("items"):
        filled, forecasts = fill(case, context)
        supply = checked_plan(filled, context)
        parts += [forecasts, supply.findings]
        if supply.findings["plans"]["status"].iloc[0] in USABLE:
            parts += [peg(supply), analyse(filled, supply, forecasts, context)]
    else:
        parts.append(Findings({"plans": pd.DataFrame({"status": ["optimal"]})}))
    if case.has("orders"):
        parts.append(schedule(filled, context))
    if case.has("scenarios"):
        parts.append(what_ifs(case, filled, gather(parts), context))
    parts.append(appraise(filled, gather(parts)))
    if after:
        differences = changes(after.case, after.findings, filled, gather(parts))
        parts.append(Findings({"changes": differences}))
    previous = after.version if after else None
    return Edition(filled, gather(parts), (previous or 0) + 1, previous, MADE_AT, language, note)


def in_spanish(edition):
    return replace(edition, language="es")


def bakery(flour_price=2, oven=100, bread="bread", mill="mill", shop="shop", **more):
    """Bread takes 0.5 kg of flour and 0.05 oven hours, sells at 3, and is sent to the shop at 0.1.

    The shop wants 1,000, 1,500 and 2,500. The oven makes 2,000 a month, so 500 are made early and
    held for a month at 0.2.
    """

    def table(header, *rows):
        return pd.DataFrame(rows, columns=header.split(",")).to_csv(index=False)

    settings = {"name": "bakery", "horizon": 3, "currency": "PEN", **more.pop("settings", {})}
    return make_case(
        settings,
        items=table("item,unit", ("flour", "kg"), (bread, "loaf")),
        sites=table("site", "plant", shop),
        suppliers=table("supplier,item,price", (mill, "flour", flour_price)),
        lanes=table("origin,destination,unit_cost", (mill, "plant", 0), ("plant", shop, 0.1)),
        recipes="recipe,site\nbake,plant",
        recipe_items=table(
            "recipe,item,role,quantity",
            ("bake", "flour", "input", 0.5),
            ("bake", bread, "output", 1),
        ),
        recipe_resources="recipe,resource,quantity\nbake,oven,0.05",
        resources=f"resource,site,capacity,unit\noven,plant,{oven},hour",
        stock=table("item,site,holding_cost", (bread, "plant", 0.2), (bread, shop, 0.3)),
        demand=table(
            "item,site,period,quantity,price",
            *((bread, shop, t, wanted, 3) for t, wanted in enumerate((1000, 1500, 2500), 1)),
        ),
        **more,
    )
