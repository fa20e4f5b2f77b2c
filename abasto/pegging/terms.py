"""The terms that set the size of an order or a run.

They are read from the case and the published purchases, so a stored version can give them too.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.amounts import amount
from abasto.messages.language import Message, Text
from abasto.pegging.wording import money
from abasto.supply.tables import Tables

CLOSE = 1e-6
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
    "The supplier's minimum order is worth {amount}.",
    "El proveedor exige un pedido mínimo de {amount}.",
)
_PACKS = Text("It comes in packs of {quantity}.", "Se compra en múltiplos de {quantity}.")
_ORDER_COST = Text(
    "One larger order saves ordering again.", "Un solo pedido más grande ahorra volver a pedir."
)
_PRICE_RISES = Text("The price rises afterwards.", "El precio sube después.")
_NO_ROOM = Text(
    "The next period has no capacity left for it.",
    "En el periodo siguiente no queda capacidad para ello.",
)
_MIN_RUN = Text(
    "At least {quantity} must be made in this period.",
    "Hay que fabricar al menos {quantity} en este periodo.",
)
_MIN_LOT = Text("The minimum lot is {quantity}.", "El lote mínimo es de {quantity}.")
_LOTS = Text("It is made in lots of {quantity}.", "Se fabrica en lotes de {quantity}.")
_SETUP = Text(
    "One longer run saves another setup.", "Una corrida más larga ahorra otra preparación."
)


@dataclass(frozen=True)
class Excess:
    """What there is to explain about a purchase or a run."""

    spare: float  # what is left of it after its first need
    early: bool  # it arrives before that need
    full_later: bool  # the next period has no room for more of the same


class Terms:
    def __init__(self, tables: Tables, purchases: pd.DataFrame) -> None:
        self._tables, self._purchases = tables, purchases
        self._units = dict(zip(tables.items, tables["items"]["unit"], strict=True))

    def of_purchase(self, key: tuple[str, Any, str], excess: Excess) -> Message | None:
        """`key` is its item, period and supplier."""
        offer: Any = self.offers.loc[key]
        unit, multiple = self._units[key[0]], offer["order_multiple"]
        floors = [(_CONTRACT, offer["contract_quantity"])]
        if excess.spare:
            floors.append((_MIN_ORDER, offer["min_order"]))
            floors += [(_BREAK, least) for least in self.breaks(offer["row"])]
        for text, least in floors:
            if reaches(offer["bought"], least, multiple):
                return text(quantity=amount(least, unit))
        if not (excess.spare or excess.early):
            return None
        if 0 < excess.spare < multiple:
            return _PACKS(quantity=amount(multiple, unit))
        if 0 < offer["spent"] <= offer["min_order_value"] * _NEAR_VALUE:
            return _MIN_VALUE(amount=money(offer["min_order_value"], self._tables.case))
        if offer["next_price"] > offer["price"] * (1 + CLOSE):
            return _PRICE_RISES()
        if excess.full_later:
            return _NO_ROOM()
        return _ORDER_COST() if offer["order_cost"] > 0 else None

    def of_run(
        self, row: int, run: float, gives: tuple[str, float], excess: Excess
    ) -> Message | None:
        """`row` is on the axis of `recipes`. Quantities are said in the item that it `gives`."""
        terms, (item, quantity) = self._recipes.iloc[row], gives

        def said(text: Text, name: str) -> Message:
            return text(quantity=amount(terms[name] * quantity / run, self._units[item]))

        if reaches(run, terms["min_quantity"], terms["lot_multiple"]):
            return said(_MIN_RUN, "min_quantity")
        if not (excess.spare or excess.early):
            return None
        if excess.spare and reaches(run, terms["min_lot"], terms["lot_multiple"]):
            return said(_MIN_LOT, "min_lot")
        if 0 < excess.spare < terms["lot_multiple"] * quantity / run:
            return said(_LOTS, "lot_multiple")
        if excess.full_later:
            return _NO_ROOM()
        return _SETUP() if terms["setup_cost"] > 0 else None

    def breaks(self, offer: int) -> dict[float, float]:
        """The price from each quantity up, for a row on the axis of `suppliers`."""
        own = self._breaks[self._breaks["offer"] == offer]
        return dict(zip(own["from_quantity"], own["price"], strict=True))

    @cached_property
    def offers(self) -> pd.DataFrame:
        """By item, period and supplier: its plain terms, and what is `bought` for all sites."""
        tables, keys = self._tables, ["item", "period", "supplier"]
        names = ("price", "capacity", "min_order", "order_multiple", "contract_quantity")
        rows = self._plain("suppliers", keys, *names, "order_cost").assign(min_order_value=0.0)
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
    def _breaks(self) -> pd.DataFrame:
        return self._plain("price_breaks", ["offer"], "from_quantity", "price")

    @cached_property
    def _recipes(self) -> pd.DataFrame:
        return self._plain("recipes", [], "min_quantity", "min_lot", "lot_multiple", "setup_cost")

    def _plain(self, table: str, keys: list[str], *names: str) -> pd.DataFrame:
        figures = {name: self._tables.values(f"{table}.{name}") for name in names}
        return self._tables[table][keys].assign(**figures)


def reaches(quantity: float, least: float, multiple: float) -> bool:
    """Whether it is the smallest quantity, in whole multiples, that reaches `least`."""
    smallest = np.ceil(least / multiple - CLOSE) * multiple if multiple > 0 else least
    return bool(least > 0 and least * (1 - CLOSE) <= quantity <= smallest * (1 + CLOSE))
