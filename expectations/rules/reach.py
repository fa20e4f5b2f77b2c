"""What is wanted somewhere can get there, leaving capacities and timing to the plan."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.routes import LANE, OFFER, Routes
from abasto.messages.language import Message, Text
from expectations.check import Check, Values, true
from expectations.survey import Survey, found_in

_MOST = 10_000_000  # routes: a case with more cannot be planned
_SOURCES = ("suppliers", "lanes", "recipes", "recipe_items", "stock", "stock_lots", "receipts")

_WANTED = {
    "demand": Text("“{item}” is demanded", "Hay demanda de «{item}»"),
    "sales_orders": Text("A customer has ordered “{item}”", "Un cliente pidió «{item}»"),
    "sales_history": Text(
        "“{item}” has past sales, from which its demand is forecast",
        "«{item}» tiene ventas pasadas, con las que se pronostica su demanda",
    ),
    "recipe_items": Text(
        "The recipe “{recipe}” takes “{item}”", "La receta «{recipe}» usa «{item}»"
    ),
}
_NO_SOURCE = Text(
    "{wanted}, but nothing supplies it: no supplier sells it, no recipe makes it and there is "
    "none in stock. Add it to {suppliers}, or as an output in {recipe_items}.",
    "{wanted}, pero nada lo abastece: ningún proveedor lo vende, ninguna receta lo produce y no "
    "hay existencias. Agréguelo a {suppliers}, o como salida en {recipe_items}.",
)
_NO_WAY = Text(
    "{wanted}, but it cannot reach “{site}”: no lane brings it there from where it is bought, "
    "made or stored. Add one to {lanes}.",
    "{wanted}, pero no puede llegar a «{site}»: ninguna ruta lo lleva allí desde donde se "
    "compra, fabrica o almacena. Agregue una a {lanes}.",
)


def wanted_items_can_arrive(survey: Survey) -> Iterator[Check]:
    case = survey.case
    if not (survey.keyed("items", "sites", *_SOURCES) and survey.intact("stock", "initial")):
        return
    if case.has("recipe_items") and not case.has("recipes"):
        return
    offers, lanes = case["suppliers"].drop_duplicates(OFFER), case["lanes"].drop_duplicates(LANE)
    routes = len(offers) * len(case["sites"]) + len(case["items"]) * lanes["item"].isna().sum()
    if routes + len(case["items"]) * len(case["sites"]) > _MOST:
        return
    outputs = case["recipe_items"].query("role == 'output'")
    if not case["recipes"]["recipe"].isin(outputs["recipe"]).all():
        return  # the missing output, which is reported, may be the missing source
    reach = _Reach(case, outputs)
    demand, history = survey.rows("demand"), survey.rows("sales_history")
    history = history.drop_duplicates(["item", "site"])
    demand = demand[(demand["quantity"] > 0) | (demand[["confirmed", "minimum"]] > 0).any(axis=1)]
    demand = demand.drop_duplicates(["item", "site"])
    places = case["recipes"][["recipe", "site"]].drop_duplicates()
    inputs = case["recipe_items"].query("role == 'input' and (quantity > 0 or setup_quantity > 0)")
    inputs = inputs.reset_index(names="row").merge(places).set_index("row").rename_axis(None)
    # One row to blame for each input: a site that it cannot reach, if there is one.
    inputs = inputs.iloc[np.argsort(reach.arrives(inputs).to_numpy(), kind="stable")]
    yield _check(survey, reach, "demand", demand)
    if case.has("sales_orders"):
        orders = survey.rows("sales_orders").query("quantity > 0")
        yield _check(survey, reach, "sales_orders", orders.drop_duplicates(["item", "site"]))
    yield _check(
        survey, reach, "sales_history", history[~found_in(history, demand, "item", "site")]
    )
    yield _check(survey, reach, "recipe_items", inputs[~inputs.index.duplicated()].sort_index())


def _check(survey: Survey, reach: "_Reach", table: str, rows: pd.DataFrame) -> Check:
    def say(index: int) -> Message:
        row = rows.loc[index]
        wanted = _WANTED[table](item=row["item"], recipe=row.get("recipe"))
        titles = {name: survey.title(name) for name in _SOURCES}
        text = _NO_WAY if row["item"] in reach.supplied else _NO_SOURCE
        return text(wanted=wanted, site=row["site"], **titles)

    expect = true(reach.arrives(rows))
    return Check("can be supplied", table, "item", expect, say, "warning", alike=rows["item"])


class _Reach:
    """For each item and site, whether some of it can be there."""

    def __init__(self, case: Case, outputs: pd.DataFrame) -> None:
        self._routes = routes = Routes(case)
        in_hand = case["stock"].query("initial > 0"), case["stock_lots"], case["receipts"]
        sources = (case["suppliers"], outputs[outputs["recipe"].isin(case["recipes"]["recipe"])])
        self.supplied = {item for rows in (*sources, *in_hand) for item in rows["item"].unique()}
        self._there = routes.spread(routes.at(routes.deliveries, routes.makers, *in_hand))

    def arrives(self, rows: pd.DataFrame) -> Values:
        coded = self._routes.coded(rows[["item", "site"]])
        return pd.Series(self._there[coded["i"], coded["s"]], index=rows.index)


RULES = (wanted_items_can_arrive,)
