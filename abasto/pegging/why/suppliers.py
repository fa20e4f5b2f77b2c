"""Why a purchase goes to its supplier and not to another."""

from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from abasto.pegging.terms import CLOSE, Terms, reaches
from abasto.pegging.why.answer import Stored
from abasto.pegging.wording import sentences

_ONLY = Text("{name} is its only supplier.", "{name} es su único proveedor.")
_ONLY_NOW = Text(
    "No supplier but {name} can deliver an order of that period within the plan.",
    "Solo {name} puede entregar dentro del plan un pedido de ese periodo.",
)
_CHEAPEST = Text(
    "{name} is the cheapest: {price} a unit delivered, against {theirs} from {other}.",
    "{name} es el más barato: {price} por unidad puesta en destino, frente a {theirs} de {other}.",
)
_LEVEL = Text("{name} and {other} cost the same.", "{name} y {other} cuestan lo mismo.")
_CHEAPER = Text(
    "{other} is cheaper ({theirs} a unit against {price}), but {obstacle}.",
    "{other} es más barato ({theirs} por unidad frente a {price}), pero {obstacle}.",
)
_FULL = Text("it has no capacity left", "no le queda capacidad")
_CONTRACT = Text("the contract with {name} must be met", "hay que cumplir el contrato con {name}")
_SLOWER = Text("would not arrive until {period}", "no llegaría hasta {period}")
_MINIMUM = Text("its minimum order is {quantity}", "su pedido mínimo es de {quantity}")
_OTHERWISE = Text(
    "the plan also weighs packs, minimums, trucks and ordering costs",
    "el plan también pondera empaques, mínimos, camiones y costos de pedido",
)


def choice(stored: Stored, purchase: Any) -> Message:
    """For a row of `purchases`. Prices are for its quantity, with the freight of each unit."""
    suppliers, name = stored.case["suppliers"], purchase.supplier
    if suppliers["supplier"][suppliers["item"] == purchase.item].nunique() == 1:
        return _ONLY(name=name)
    offers = _offers(stored, purchase)
    own, others = offers.loc[name], offers.drop(index=name).sort_values("delivered")
    if others.empty:
        return _ONLY_NOW(name=name)
    price = own["delivered"]
    if len(cheaper := others[others["delivered"] < price * (1 - CLOSE)]):
        return sentences(
            _CHEAPER(
                other=other,
                theirs=theirs["delivered"],
                price=price,
                obstacle=_obstacle(stored, purchase, own, theirs),
            )
            for other, theirs in cheaper.head(2).iterrows()
        )
    theirs = others["delivered"].iloc[0]
    text = _CHEAPEST if theirs > price * (1 + CLOSE) else _LEVEL
    return text(name=name, price=price, other=others.index[0], theirs=theirs)


def _offers(stored: Stored, purchase: Any) -> pd.DataFrame:
    """By supplier: those that could take the same order."""
    network = stored.network
    tables, buys = network.tables, network.buys.keys
    terms = Terms(tables, stored.rows("purchases"))
    freight = np.append(tables.values("lanes.unit_cost"), 0.0)[buys["lane"]]
    here = buys.assign(freight=freight)[buys["s"] == tables.sites.get_loc(purchase.site)]
    offers = terms.offers.reset_index()
    offers = offers[(offers["item"] == purchase.item) & (offers["period"] == purchase.period)]
    offers = offers.merge(here[["row", "arrives", "freight"]]).set_index("supplier")

    def price(offer: Any) -> float:
        quantity = max(offer.bought, purchase.quantity) * (1 + CLOSE)
        reached = [low for least, low in terms.breaks(offer.row).items() if least <= quantity]
        return float(min([offer.price, *reached]) + offer.freight)

    return offers.assign(delivered=[price(offer) for offer in offers.itertuples()])


def _obstacle(stored: Stored, purchase: Any, own: Any, theirs: Any) -> Message:
    if reaches(own["bought"], own["contract_quantity"], own["order_multiple"]):
        return _CONTRACT(name=purchase.supplier)
    if theirs["bought"] + theirs["order_multiple"] * (1 - CLOSE) >= theirs["capacity"] * (
        1 - CLOSE
    ):
        return _FULL()
    if theirs["arrives"] > own["arrives"]:
        arrives = stored.case.settings.calendar.first_day([theirs["arrives"]])[0]
        return _SLOWER(period=stored.period(arrives))
    if not theirs["bought"] and theirs["min_order"] > purchase.quantity:
        return _MINIMUM(quantity=stored.amount(purchase.item, theirs["min_order"]))
    return _OTHERWISE()
