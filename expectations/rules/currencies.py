"""Every currency has a rate wherever money is in it."""

from collections.abc import Iterator

import pandas as pd

from abasto.case.terms.currencies import own_currency, rates
from abasto.case.timeline import NO_ROW, by_period, with_usual
from abasto.messages.language import Message, Text
from abasto.messages.problems import Severity
from abasto.schema import INPUTS, Measure
from expectations.check import Check, between, true
from expectations.survey import Survey, figure

_PRICED = ("suppliers", "lanes", "demand", "sales_orders")

_NO_RATE = Text(
    "This row's money is in {currency}, which has no rate. Add a row to {rates}: {currency}, and "
    "what one of it costs in {own}.",
    "Los montos de esta fila están en {currency}, que no tiene tipo de cambio. Agregue una fila a "
    "{rates}: {currency} y lo que cuesta una unidad en {own}.",
)
_NO_RATE_THEN = Text(
    "This row's money is in {currency}, which has no rate in {period}. Add one to {rates}, or a "
    "row with the period blank for its usual rate.",
    "Los montos de esta fila están en {currency}, que no tiene tipo de cambio en {period}. Agregue "
    "uno a {rates}, o una fila con el periodo en blanco para su valor habitual.",
)
_NO_OWN = Text(
    "This row's money is in {currency}, and the case names other currencies too. Give the setting "
    "currency, and the rate of each of the others in {rates}.",
    "Los montos de esta fila están en {currency}, y el caso nombra también otras monedas. Indique "
    "el ajuste moneda, y el tipo de cambio de cada una de las demás en {rates}.",
)
_OWN_TAKEN = Text(
    "The case sets no currency, so {currency} is taken as its own, also for the money that names "
    "none. If that is wrong, give the setting currency and the rate of {currency} in {rates}.",
    "El caso no fija una moneda, así que {currency} se toma como la suya, también para los montos "
    "que no indican ninguna. Si no es así, indique el ajuste moneda y el tipo de cambio de "
    "{currency} en {rates}.",
)
_OWN_RATE = Text(
    "{currency} is the case's own currency, so its rate is 1 and not {rate}. Name the other "
    "currency here, with what one of it costs in {currency}.",
    "{currency} es la moneda del caso, así que su tipo de cambio es 1 y no {rate}. Nombre aquí la "
    "otra moneda, con lo que cuesta una unidad de ella en {currency}.",
)


def currencies_have_rates(survey: Survey) -> Iterator[Check]:
    tables = [table for table in _PRICED if survey.gives(table, "currency")]
    if (
        tables
        and survey.dates_known
        and survey.intact("exchange_rates", "currency", "period", "rate")
    ):
        own = own_currency(survey.case)
        yield from (_has_rates(survey, table, own) for table in tables)
        if own and not survey.case.settings.currency:
            yield from _own_taken(survey, tables, own)


def _money(table: str) -> list[str]:
    return [c.name for c in INPUTS[table].columns if c.measure in (Measure.PRICE, Measure.MONEY)]


def _uses(survey: Survey, table: str) -> pd.DataFrame:
    """Each `row` that names a currency, with each period `t` in which money is counted in it."""
    rows, calendar = survey.case[table], survey.calendar
    has_money = rows[_money(table)].notna().any(axis=1).to_numpy()
    if table == "sales_orders":
        due = rows.loc[has_money, "due"].dropna()
        uses = pd.DataFrame({"row": due.index, "t": calendar.position(due.to_numpy()).clip(0)})
        return uses[uses["t"] < calendar.horizon]
    merged = by_period(survey.case, table)
    merged = merged[merged[_money(table)].notna().any(axis=1)]
    # A dated row in another currency still inherits the undated row's cells, in that one's.
    uses = pd.concat(
        merged[["t"]].assign(row=merged[given]) for given in ("dated_row", "undated_row")
    )
    return uses[uses["row"] != NO_ROW].reset_index(drop=True)


def _has_rates(survey: Survey, table: str, own: str | None) -> Check:
    case, calendar = survey.case, survey.calendar
    currency, uses = survey.rows(table)["currency"].dropna(), _uses(survey, table)
    uses = uses[uses["row"].isin(currency.index)]
    lacking = rates(case, uses["row"].map(currency).astype("str"), uses["t"])["rate"].isna()
    first = uses[lacking].groupby("row")["t"].min()
    rated = set(case["exchange_rates"]["currency"].str.upper())

    def say(index: int) -> Message:
        text = _NO_RATE_THEN if currency[index].upper() in rated else _NO_RATE if own else _NO_OWN
        period = calendar.label(calendar.dates[first[index]])
        title = survey.title("exchange_rates")
        return text(currency=currency[index], own=own, period=period, rates=title)

    expect = true(pd.Series(~currency.index.isin(first.index), currency.index))
    return Check("has a rate", table, "currency", expect, say, alike=currency)


def _own_taken(survey: Survey, tables: list[str], own: str) -> Iterator[Check]:
    """Whoever marks only the dollars has the rest of the column in the local currency."""
    said = _OWN_TAKEN(currency=own, rates=survey.title("exchange_rates"))
    for table in tables:
        rows = survey.case[table]
        currency = with_usual(survey.case, table, rows["currency"])
        is_mixed = (currency.isna() & (rows[_money(table)] > 0).any(axis=1)).any()
        severity: Severity = "warning" if is_mixed else "notice"
        expect = true(currency.dropna().str.upper() != own)
        yield Check("is set", table, "currency", expect, lambda _: said, severity, once=True)


def own_rate_is_one(survey: Survey) -> Iterator[Check]:
    if (own := survey.case.settings.currency) and survey.case.has("exchange_rates"):
        rows = survey.case["exchange_rates"]
        rate = rows.loc[rows["currency"].str.upper() == own.upper(), "rate"]
        yield Check(
            "own rate is one",
            "exchange_rates",
            "rate",
            between(rate, 1, 1),
            lambda i: _OWN_RATE(currency=own, rate=figure(rate[i])),
        )


RULES = (currencies_have_rates, own_rate_is_one)
