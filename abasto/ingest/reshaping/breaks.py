"""A supplier's rows that differ only by minimum and price are price breaks."""

import pandas as pd

from abasto.case import Case
from abasto.case.routes import OFFER
from abasto.case.terms.currencies import own_currency
from abasto.case.terms.units import sizes
from abasto.ingest.cells.currencies import HEADERS, currency_code
from abasto.ingest.reshaping.stated import column_text, stated_currencies, stated_units
from abasto.ingest.tables.parts import Part
from abasto.ingest.vocabulary.names import columns_of
from abasto.ingest.vocabulary.words import fold
from abasto.messages.language import Text

_TERMS = ["unit", "currency"]

_AS_BREAKS = Text(
    "Rows that repeat a supplier's item with a higher minimum were read as price_breaks ({count} "
    "in all).",
    "Las filas que repiten el artículo de un proveedor con un mínimo mayor se leyeron como "
    "escalas_precio ({count} en total).",
)
_OTHER_TERMS = Text(
    "This says {said}, but a price break is in its supplier row's unit and currency, here {own}. "
    "Give it in {own}.",
    "Aquí dice {said}, pero una escala de precio va en la unidad y la moneda de la fila del "
    "proveedor, que es {own}. Indíquela en {own}.",
)


def take_breaks(part: Part) -> Part | None:
    """The row with the lowest minimum stays. Any other repetition is left to be refused."""
    rows = part.frame
    if not {*OFFER, "price", "min_order"} <= set(part.raw.fields):
        return None
    rows = rows[rows.duplicated([*OFFER, "period"], keep=False)].dropna(subset=OFFER)
    rows = rows.assign(min_order=rows["min_order"].fillna(0)).sort_values("min_order")
    rest = [c.name for c in part.raw.table.columns if c.name in part.raw.fields and not c.key]
    rest = [name for name in rest if name not in ("price", "min_order")]
    periods = part.frame.groupby(OFFER)["period"].transform("nunique", dropna=False)
    moved: list[int] = []
    for _, tiers in rows.groupby([*OFFER, "period"], dropna=False):
        # A break holds in every period, so it cannot come from one period's list among several.
        is_usual = tiers["period"].isna().all() or periods[tiers.index[0]] == 1
        is_sound = tiers["price"].notna().all() and not tiers.index.isin(part.faults["index"]).any()
        if is_usual and is_sound and tiers["min_order"].is_unique and _agree(tiers[rest]):
            moved += list(tiers.index[1:])
    if not moved:
        return None
    names = {"supplier": "supplier", "item": "item", "min_order": "from_quantity", "price": "price"}
    fields = {new: part.raw.fields[old] for old, new in names.items()}
    breaks = part.frame.loc[sorted(moved), list(names)].rename(columns=names)
    guest = part.guest("price_breaks", breaks, fields)
    part.frame = part.frame.drop(index=moved)
    part.note("notice", _AS_BREAKS(count=len(moved)), fields["from_quantity"])
    return guest


def _agree(cells: pd.DataFrame) -> bool:
    """Whether the rows repeat the first one's cells. Only a unit or a currency must be repeated."""
    filled = cells.fillna(cells.iloc[0].drop(_TERMS, errors="ignore").dropna())
    return len(filled.drop_duplicates()) <= 1 or cells.columns.empty


def check_terms(part: Part, case: Case) -> None:
    """A sheet of breaks may state a unit or a currency, if it is the supplier row's."""
    offers = case["suppliers"].sort_values("period", na_position="first").drop_duplicates(OFFER)
    offers = part.frame[OFFER].merge(offers.assign(listed=True), how="left")
    own = offers["item"].map(case["items"].drop_duplicates("item").set_index("item")["unit"])
    terms = {"unit": offers["unit"].fillna(own), "currency": offers["currency"]}
    if currency := own_currency(case):
        terms["currency"] = terms["currency"].fillna(currency)
    said = [("unit", f, units) for f, units in stated_units(part).values()]
    said += [("currency", f, codes) for f, codes in stated_currencies(part, case).values()]
    for field in part.raw.others:
        match = columns_of("suppliers").find(field.header)
        if fold(field.header) in HEADERS:
            codes = column_text(field).map(lambda t: currency_code(t, currency), "ignore")
            said.append(("currency", field, codes))
        elif match and match.name == "unit" and not field.holds_figures:
            said.append(("unit", field, column_text(field)))
    for term, field, values in said:
        one, other = values, terms[term]
        if term == "unit":
            one, other = (sizes(case, part.frame.assign(unit=u))["size"] for u in (one, other))
        differs = values.notna() & terms[term].notna() & offers["listed"].notna() & (one != other)
        for at in differs.index[differs][:1]:
            part.note("error", _OTHER_TERMS(said=values[at], own=terms[term][at]), field, at)
