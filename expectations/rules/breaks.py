"""Price breaks belong to a supplier's row, and lower its price."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from abasto.case.routes import OFFER
from abasto.case.terms import spelt_out
from abasto.case.terms.currencies import own_currency
from abasto.messages.language import Message, Text
from expectations.check import Check, between, not_above, true
from expectations.survey import Survey, figure, found_in

_NO_OFFER = Text(
    "{suppliers} has no row for “{item}” from “{name}”, so this break has no price to lower. Add "
    "that row with the usual price, or correct this one.",
    "{suppliers} no tiene una fila de «{item}» de «{name}», así que esta escala no tiene un precio "
    "que rebajar. Agregue esa fila con el precio habitual o corrija esta.",
)
_DEARER = Text(
    "From {quantity}, “{item}” would cost {price}, more than the {before} of a smaller order. "
    "Prices must fall as quantities rise: correct one of them. Both are in the supplier row's "
    "unit and currency.",
    "Desde {quantity}, «{item}» costaría {price}, más que los {before} de un pedido menor. Los "
    "precios deben bajar al subir la cantidad: corrija uno de ellos. Ambos van en la unidad y la "
    "moneda de la fila del proveedor.",
)
_NO_USUAL_PRICE = Text(
    "“{item}” from “{name}” has no price in {suppliers}, so a smaller order would be free. Type "
    "there its price below {quantity}.",
    "«{item}» de «{name}» no tiene precio en {suppliers}, así que un pedido menor sería gratis. "
    "Escriba allí su precio para menos de {quantity}.",
)
_TWO_TERMS = Text(
    "The rows of “{item}” from “{name}” in {suppliers} differ in unit or currency, so it is not "
    "clear which this break is in. Give them all the same.",
    "Las filas de «{item}» de «{name}» en {suppliers} difieren en unidad o moneda, así que no "
    "queda claro en cuál está esta escala. Indique la misma en todas.",
)
_FAR_CHEAPER = Text(
    "{price} is less than a fifth of the {before} of a smaller order. A break's price is in the "
    "supplier row's unit and currency, and is not a discount: check it.",
    "{price} es menos de la quinta parte de los {before} de un pedido menor. El precio de una "
    "escala va en la unidad y la moneda de la fila del proveedor, y no es un descuento: revíselo.",
)


def breaks_lower_the_price(survey: Survey) -> Iterator[Check]:
    case = survey.case
    if not (case.has("price_breaks") and survey.keyed("suppliers") and survey.dates_known):
        return
    rows = survey.rows("price_breaks", "price").dropna(subset=[*OFFER, "from_quantity", "price"])
    rows = rows.sort_values("from_quantity", kind="stable")
    usual = rows[OFFER].join(_usual_terms(survey), on=OFFER)
    before = rows.groupby(OFFER)["price"].shift()
    if survey.intact("suppliers", "price", "period"):
        before = before.fillna(usual["price"])

    def say(text: Text, index: int) -> Message:
        row = rows.loc[index]
        return (_NO_USUAL_PRICE if text is _DEARER and before[index] == 0 else text)(
            item=row["item"],
            name=row["supplier"],
            quantity=figure(rows["from_quantity"][index]),
            price=figure(rows["price"][index]),
            before=figure(before[index]),
            suppliers=survey.title("suppliers"),
        )

    has_offer, table = true(found_in(rows, case["suppliers"], *OFFER)), "price_breaks"
    yield Check("names a supplier's row", table, "item", has_offer, partial(say, _NO_OFFER))
    one_way = between(usual["ways"], high=1)
    yield Check("has one unit and currency", table, "item", one_way, partial(say, _TWO_TERMS))
    before = before.mask(usual["ways"] > 1)
    falls = not_above(rows["price"], before)
    yield Check("lowers the price", table, "price", falls, partial(say, _DEARER))
    near = not_above(before / 5, rows["price"])
    yield Check("near the usual price", table, "price", near, partial(say, _FAR_CHEAPER), "warning")


def _usual_terms(survey: Survey) -> pd.DataFrame:
    """For each supplier's item: its lowest `price`, and in how many `ways` it is counted."""
    offers = spelt_out(survey.case, "suppliers")
    offers = offers[found_in(offers, survey.case["price_breaks"], *OFFER)]
    own = (own_currency(survey.case) or "").upper()
    size = offers["size"].fillna(0) if "size" in offers else pd.Series(1.0, offers.index)
    way = size.astype("str") + offers["currency"].str.upper().fillna(own)
    offers = offers.assign(price=offers["price"].fillna(0), ways=way)
    return offers.groupby(OFFER).agg({"price": "min", "ways": "nunique"})


RULES = (breaks_lower_the_price,)
