"""What is wanted somewhere can get there, leaving capacities and timing to the plan."""

from collections.abc import Iterator

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case import Case
from abasto.messages.language import Message, Text
from expectations.check import Check, Values, true
from expectations.survey import Survey, found_in

_MOST = 200_000_000  # items times places, a byte each: far past any case that can be planned
_SOURCES = ("suppliers", "lanes", "recipes", "recipe_items", "stock", "receipts")

_WANTED = {
    "demand": Text("“{item}” is demanded", "Hay demanda de «{item}»"),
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
    if len(case["items"]) * (len(case["sites"]) + case["suppliers"]["supplier"].nunique()) > _MOST:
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
    inputs = case["recipe_items"].query("role == 'input' and quantity > 0")
    inputs = inputs.reset_index(names="row").merge(places).set_index("row").rename_axis(None)
    # One row to blame for each input: a site that it cannot reach, if there is one.
    inputs = inputs.iloc[np.argsort(reach.arrives(inputs).to_numpy(), kind="stable")]
    yield _check(survey, reach, "demand", demand)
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
    """For each place (a site or a supplier) and item, whether some of it can be there."""

    def __init__(self, case: Case, outputs: pd.DataFrame) -> None:
        offers, lanes, stock = case["suppliers"], case["lanes"], case["stock"]
        self._items = pd.Index(case["items"]["item"].unique())
        self._places = pd.Index(pd.concat([case["sites"]["site"], offers["supplier"]]).unique())
        sources = pd.concat(
            frame[["item", "site"]]
            for frame in (
                offers.rename(columns={"supplier": "site"}),
                outputs.merge(case["recipes"][["recipe", "site"]].drop_duplicates()),
                stock[stock["initial"] > 0],
                case["receipts"],
            )
        )
        self.supplied = set(sources["item"].unique())
        self._there = np.zeros((len(self._places), len(self._items)), dtype=bool)
        self._there[self._cells(sources, "site")] = True
        everywhere = offers.loc[~offers["supplier"].isin(lanes["origin"]), "item"]
        self._there[: case["sites"]["site"].nunique(), self._items.get_indexer(everywhere)] = True
        self._spread(lanes.drop_duplicates(["origin", "destination", "item"]))

    def arrives(self, rows: pd.DataFrame) -> Values:
        return pd.Series(self._there[self._cells(rows, "site")], index=rows.index)

    def _spread(self, lanes: pd.DataFrame) -> None:
        origins, items = self._cells(lanes, "origin")
        ends, _ = self._cells(lanes, "destination")
        own = items >= 0
        before = -1
        while before < (now := int(self._there.sum())):
            before = now
            for origin, end in zip(origins[~own], ends[~own], strict=True):
                self._there[end] |= self._there[origin]
            loaded = own & self._there[origins, items]
            self._there[ends[loaded], items[loaded]] = True

    def _cells(self, rows: pd.DataFrame, place: str) -> tuple[npt.NDArray[np.intp], ...]:
        places, items = pd.Index(rows[place]), pd.Index(rows["item"])
        return self._places.get_indexer(places), self._items.get_indexer(items)


RULES = (wanted_items_can_arrive,)
