"""What the horizon leaves out."""

from collections.abc import Iterator

from abasto.messages.language import Text
from abasto.schema import INPUTS
from expectations.check import Check, between, true
from expectations.survey import Survey, figure, found_in, quantity_of

_SPAN = Text("{first} to {last}", "{first} a {last}")
_LEFT_OUT = Text(
    "Rows outside the horizon ({span}) are left out: {count}.",
    "Filas fuera del horizonte ({span}), que no se toman en cuenta: {count}.",
)
_ALL_LEFT_OUT = Text(
    "All the dated rows of the demand ({count}) are outside the horizon ({span}), and are left "
    "out. The earliest is in {first}: check the settings start and horizon.",
    "Todas las filas con fecha de la demanda ({count}) quedan fuera del horizonte ({span}) y no "
    "se toman en cuenta. La primera cae en {first}: revise los ajustes inicio y horizonte.",
)
_OVERDUE = Text(
    "This receipt of {quantity} of “{item}” is overdue: it was due{when}, before the plan starts, "
    "so it is left out. If it has arrived, count it in the initial stock; if it is still coming, "
    "give it a new date.",
    "Esta recepción de {quantity} de «{item}» está vencida: se esperaba{when}, antes del inicio "
    "del plan, así que no se toma en cuenta. Si ya llegó, inclúyala en el inventario inicial; si "
    "aún viene, póngale una nueva fecha.",
)
_NOT_OPENING = Text(
    "The initial stock of {quantity} of “{item}”{when} is not used: only the first period "
    "({first}) has an initial stock. Leave the period blank or, for goods that arrive later, use "
    "the table receipts.",
    "El inventario inicial de {quantity} de «{item}»{when} no se usa: solo el primer periodo "
    "({first}) tiene inventario inicial. Deje el periodo en blanco o, para mercadería que llega "
    "después, use la tabla recepciones.",
)
_PRICE_GAPS = Text(
    "“{item}” has a price in some periods only, so what it sells in the others earns nothing. Add "
    "a row with the period blank and its usual price.",
    "«{item}» tiene precio solo en algunos periodos, así que lo que venda en los demás no da "
    "ingresos. Agregue una fila con el periodo en blanco y su precio habitual.",
)
_TOO_MANY_DAYS = Text(
    "With these days the lead time is {value} periods, which ends after the horizon of {horizon}, "
    "so this row can never be used. Correct it, or lengthen the horizon.",
    "Con estos días el plazo es de {value} periodos, que termina después del horizonte de "
    "{horizon}, así que esta fila nunca podrá usarse. Corríjalo o alargue el horizonte.",
)
_TOO_SLOW = Text(
    "A lead time of {value} periods ends after the horizon of {horizon}, so this row can never "
    "be used. Lead times count periods: correct it, or lengthen the horizon.",
    "Un plazo de {value} periodos termina después del horizonte de {horizon}, así que esta fila "
    "nunca podrá usarse. Los plazos se cuentan en periodos: corríjalo o alargue el horizonte.",
)


def rows_inside(survey: Survey) -> Iterator[Check]:
    tables = [name for name, table in INPUTS.items() if table.timed or name == "receipts"]
    dated = (table for table in tables if survey.dates_known and survey.gives(table, "period"))
    return (_rows_inside(survey, table) for table in dated)


def _rows_inside(survey: Survey, table: str) -> Check:
    calendar, positions = survey.calendar, survey.positions(table)
    if table == "demand":  # what was confirmed just before it is carried in, with a warning
        is_carried = (positions == -1) & (survey.case[table]["confirmed"][positions.index] > 0)
        positions = positions[~is_carried]
    first, last = (calendar.label(calendar.dates[end]) for end in (0, -1))
    span = first if calendar.horizon == 1 else _SPAN(first=first, last=last)
    count = int((~positions.between(0, calendar.horizon - 1)).sum())
    message = _LEFT_OUT(span=span, count=count)
    no_demand = table == "demand" and count == len(positions)
    if no_demand:
        earliest = calendar.label(survey.case[table]["period"].min())
        message = _ALL_LEFT_OUT(span=span, count=count, first=earliest)
    return Check(
        "inside the horizon",
        table,
        "period",
        between(positions, 0, calendar.horizon - 1),
        lambda _: message,
        "warning" if no_demand else "notice",
        once=True,
    )


def receipts_not_overdue(survey: Survey) -> Iterator[Check]:
    if survey.dates_known and survey.case.has("receipts"):
        rows = survey.rows("receipts", "quantity")
        yield Check(
            "not overdue",
            "receipts",
            "period",
            between(survey.positions("receipts")[rows.index[rows["quantity"] > 0]], low=0),
            lambda i: _OVERDUE(
                quantity=quantity_of(rows, i),
                item=rows["item"][i],
                when=survey.when("receipts", i),
            ),
            "warning",
        )


def initial_stock_opens_the_plan(survey: Survey) -> Iterator[Check]:
    if not (survey.dates_known and survey.gives("stock", "initial", "period")):
        return
    rows = survey.rows("stock").dropna(subset="initial")
    position = survey.positions("stock").reindex(rows.index, fill_value=0)
    opening = rows[position == 0]
    others = rows[(position != 0) & (rows["initial"] > 0)]
    # A figure copied down its column, or an old count that a newer one replaces, does no harm.
    copied = found_in(others, opening, "item", "site", "initial")
    replaced = found_in(others, opening, "item", "site") & (position[others.index] < 0)
    first = survey.calendar.label(survey.calendar.dates[0])
    yield Check(
        "initial stock is in the first period",
        "stock",
        "initial",
        true(copied | replaced),
        lambda i: _NOT_OPENING(
            quantity=figure(rows["initial"][i]),
            item=rows["item"][i],
            when=survey.when("stock", i),
            first=first,
        ),
        "warning",
        alike=rows["item"],
    )


def lead_times_fit(survey: Survey) -> Iterator[Check]:
    horizon = survey.calendar.horizon

    def check(table: str, column: str) -> Check:
        rows = survey.case[table]
        in_days = rows["lead_days"] > 0
        values = survey.leads(rows)[
            in_days if column == "lead_days" else ~in_days & rows[column].notna()
        ]
        text = _TOO_MANY_DAYS if column == "lead_days" else _TOO_SLOW
        return Check(
            "ends inside the horizon",
            table,
            column,
            between(values, high=horizon - 1),
            lambda i: text(value=figure(values[i]), horizon=horizon),
            "warning",
        )

    tables = ("suppliers", "lanes", "recipes") if survey.dates_known else ()
    cells = ((table, column) for table in tables for column in ("lead_time", "lead_days"))
    return (check(*cell) for cell in cells if survey.gives(*cell))


def prices_cover_the_demand(survey: Survey) -> Iterator[Check]:
    """A horizon that rolls forward outruns a dated price list."""
    is_sound = survey.dates_known and "demand" not in survey.faulty
    if not (is_sound and survey.gives("demand", "price", "period")):
        return
    rows, keys, horizon = survey.case["demand"], ["item", "site"], survey.calendar.horizon
    undated = rows[rows["period"].isna()]
    inside = rows.loc[survey.positions("demand").loc[lambda at: at.between(0, horizon - 1)].index]
    listed = rows[rows["price"] > 0].drop_duplicates(keys)
    listed = listed[~found_in(listed, undated[undated["price"].notna()], *keys)]
    priced = inside[inside["price"].notna()]
    covered = priced[priced.groupby(keys)["period"].transform("nunique") >= horizon]
    always = found_in(listed, undated[undated["quantity"] > 0], *keys)
    always |= found_in(listed, survey.case["sales_history"], *keys)
    # Optional demand with no price has a rule of its own.
    unpriced = inside[inside["price"].isna() & (inside["quantity"] > 0) & inside["minimum"].isna()]
    gaps = found_in(listed, unpriced, *keys) | (always & ~found_in(listed, covered, *keys))
    yield Check(
        "has a price in every period",
        "demand",
        "price",
        true(~gaps),
        lambda i: _PRICE_GAPS(item=rows["item"][i]),
        "warning",
    )


RULES = (
    rows_inside,
    receipts_not_overdue,
    initial_stock_opens_the_plan,
    lead_times_fit,
    prices_cover_the_demand,
)
