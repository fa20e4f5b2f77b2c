"""The terms that set the size of an order or a run, and why a supplier was chosen.

They are read from the case and the published tables, so that a stored version can give them too.
"""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from abasto.pegging.wording import measured
from abasto.supply.tables import Tables

_CLOSE = 1e-6
_NEAR_VALUE = 1.05  # with whole packs, an order seldom lands on a minimum value exactly

_CONTRACT = Text(
    "The contract asks for at least {quantity}.", "El contrato exige al menos {quantity}."
)
_MIN_ORDER = Text("The minimum order is {quantity}.", "El pedido mínimo es de {quantity}.")
_BREAK = Text(
    "It reaches the price break at {quantity}.",
    "Alcanza el descuento por volumen desde {quantity}.",
)
_MIN_VALUE = Text(
    "The supplier's minimum order is worth {amount:money}.",
    "El proveedor exige un pedido mínimo de {amount:money}.",
)
_PACKS = Text("It comes in packs of {quantity}.", "Se compra en múltiplos de {quantity}.")
_ORDER_COST = Text(
    "One larger order saves the cost of ordering again.",
    "Un pedido más grande ahorra el costo de volver a pedir.",
)
_PRICE_RISES = Text("The price rises afterwards.", "El precio sube después.")
_MIN_RUN = Text(
    "At least {quantity} must be made in this period.",
    "Hay que fabricar al menos {quantity} en este periodo.",
)
_MIN_LOT = Text("The minimum lot is {quantity}.", "El lote mínimo es de {quantity}.")
_LOTS = Text("It is made in lots of {quantity}.", "Se fabrica en lotes de {quantity}.")
_SETUP = Text(
    "One longer run saves another setup.", "Una corrida más larga ahorra otra preparación."
)


class Terms:
    """`spare` says that more arrives than is needed at once, which is what a term may explain."""

    def __init__(self, tables: Tables, purchases: pd.DataFrame) -> None:
        self._tables, self._purchases = tables, purchases
        self._units = dict(zip(tables.items, tables["items"]["unit"], strict=True))

    def of_purchase(self, supplier: str, item: str, period: Any, spare: bool) -> Message | None:
        offer, unit = self.offers.loc[(item, period, supplier)], self._units[item]
        if _at(offer["bought"], offer["contract_quantity"], offer["order_multiple"]):
            return _CONTRACT(quantity=measured(offer["contract_quantity"], unit))
        if not spare:
            return None
        breaks = self._breaks[self._tables["price_breaks"]["offer"] == offer["row"]]
        for text, least in ((_MIN_ORDER, offer["min_order"]), *((_BREAK, at) for at in breaks)):
            if _at(offer["bought"], least, offer["order_multiple"]):
                return text(quantity=measured(least, unit))
        if 0 < offer["spent"] <= offer["min_order_value"] * _NEAR_VALUE:
            return _MIN_VALUE(amount=offer["min_order_value"])
        if offer["order_multiple"] > 0:
            return _PACKS(quantity=measured(offer["order_multiple"], unit))
        if offer["next_price"] > offer["price"] * (1 + _CLOSE):
            return _PRICE_RISES()
        return _ORDER_COST() if offer["order_cost"] > 0 else None

    def of_run(
        self, key: tuple[str, str, Any], run: float, item: str, per_run: float, spare: bool
    ) -> Message | None:
        """`key` is its recipe, site and period. Quantities are said in what it gives of `item`."""
        terms = self._recipes.loc[key]

        def said(text: Text, name: str) -> Message:
            return text(quantity=measured(terms[name] * per_run, self._units[item]))

        if _at(run, terms["min_quantity"], terms["lot_multiple"]):
            return said(_MIN_RUN, "min_quantity")
        if not spare:
            return None
        if _at(run, terms["min_lot"], terms["lot_multiple"]):
            return said(_MIN_LOT, "min_lot")
        if terms["lot_multiple"] > 0:
            return said(_LOTS, "lot_multiple")
        return _SETUP() if terms["setup_cost"] > 0 else None

    @cached_property
    def offers(self) -> pd.DataFrame:
        """By item, period and supplier: its plain terms, and what is `bought` for all sites."""
        tables, keys = self._tables, ["item", "period", "supplier"]
        names = ("price", "capacity", "min_order", "order_multiple", "contract_quantity")
        rows = tables["suppliers"][keys].assign(
            **{name: tables.values(f"suppliers.{name}") for name in (*names, "order_cost")},
            min_order_value=0.0,
        )
        if tables.case.has("supplier_terms"):
            for name in ("min_order_value", "order_cost"):
                asked = tables.parameter(f"supplier_terms.{name}")
                rows[name] += asked.on(tables.axis("suppliers")).values
        by_offer = rows.sort_values("period").groupby(["item", "supplier"])
        rows["next_price"] = by_offer["price"].shift(-1)
        bought = self._purchases.groupby(keys)["quantity"].sum().rename("bought")
        spent = self._purchases.groupby(keys[1:])["amount"].sum().rename("spent")
        rows = rows.reset_index(names="row").join(bought, on=keys).join(spent, on=keys[1:])
        return rows.fillna({"bought": 0.0, "spent": 0.0}).set_index(keys).sort_index()

    @cached_property
    def _breaks(self) -> "pd.Series[float]":
        return pd.Series(self._tables.values("price_breaks.from_quantity"))

    @cached_property
    def _recipes(self) -> pd.DataFrame:
        names = ("min_quantity", "min_lot", "lot_multiple", "setup_cost")
        keys = ["recipe", "site", "period"]
        terms = {name: self._tables.values(f"recipes.{name}") for name in names}
        return self._tables["recipes"][keys].assign(**terms).set_index(keys).sort_index()


def _at(quantity: float, least: float, multiple: float) -> bool:
    """Whether it is the smallest quantity, in whole multiples, that reaches `least`."""
    smallest = np.ceil(least / multiple - _CLOSE) * multiple if multiple > 0 else least
    return bool(least > 0 and least * (1 - _CLOSE) <= quantity <= smallest * (1 + _CLOSE))
