"""Whether each scenario pays: its cash flow, NPV (VAN), IRR (TIR), B/C and payback."""

import pandas as pd

from abasto.messages.language import Message, Text, join
from abasto.report import charts, fields
from abasto.report.blocks import (
    Block,
    Chart,
    Field,
    Figure,
    Figures,
    Listing,
    Paragraph,
    Section,
    Style,
)
from abasto.report.view import View
from abasto.schema import BASE

_TITLE = Text("Cash flow and return", "Flujo de caja y rentabilidad")
_APPRAISAL = Text("Return", "Rentabilidad")
_CASH_FLOW = Text("Cash flow", "Flujo de caja")
_CASH_FLOW_OF = Text("Cash flow: {scenario}", "Flujo de caja: {scenario}")
_TABLE = Text("The cash flow, period by period", "El flujo de caja, periodo por periodo")
_CURVE = Text("NPV against the discount rate", "VAN según la tasa de descuento")
_RATE = Text("Discount rate", "Tasa de descuento")
_YEARLY_RATE = Text("Rate per year (%)", "Tasa anual (%)")
_KEY = Text(
    "NPV is what the flows are worth today, at {rate} a year: above zero, it pays. IRR is the rate "
    "at which it would be zero. B/C is benefits over costs.",
    "El VAN es lo que valen hoy los flujos, al {rate} anual: si supera cero, conviene. La TIR es "
    "la tasa con la que sería cero. B/C es beneficios entre costos.",
)
_NO_RATE = Text(
    "NPV and B/C need the setting discount_rate.",
    "El VAN y el B/C requieren el ajuste tasa_descuento.",
)
_PAYS = Text(
    "Yes: at {rate} a year, the benefits outweigh the costs.",
    "Sí: al {rate} anual, los beneficios superan los costos.",
)
_LOSES = Text(
    "No: at {rate} a year, the costs outweigh the benefits.",
    "No: al {rate} anual, los costos superan los beneficios.",
)
_OF_SCENARIO = Text("Scenario {scenario}.", "Escenario {scenario}.")
_NOT_IN = Text("It does not pay in: {scenarios}.", "No conviene en: {scenarios}.")
_SAVES = Text("{amount} better than the baseline.", "{amount} mejor que la línea base.")
_COSTS_MORE = Text("{amount} worse than the baseline.", "{amount} peor que la línea base.")
_NONE = Text("none", "ninguna")
_NO_OUTLAY = Text("no outlay", "sin inversión")
_NEVER = Text("never", "nunca")
_PERIOD_NAMES = {
    "day": Text("day", "día"),
    "week": Text("week", "semana"),
    "month": Text("month", "mes"),
    "quarter": Text("quarter", "trimestre"),
    "year": Text("year", "año"),
}
_IRR = Text("IRR per {period}", "TIR por {period}")
_PAYBACK = Text("Payback ({period})", "Recuperación ({period})")
_NPV = Field("npv", Text("NPV", "VAN"), Style.MONEY)
_SUM = Field("sum", Text("Sum of the flows", "Suma de los flujos"), Style.MONEY)
_RATIO = Field("benefit_cost", "B/C", Style.RATIO)
_MOST = Field("max_investment", Text("Most worth paying", "Inversión máxima"), Style.MONEY)
_NET = Field("net", Text("Net flow", "Flujo neto"), Style.MONEY)
_CUMULATIVE = Field("cumulative", Text("Running total", "Acumulado"), Style.MONEY)
_FLOW_FIELDS = (
    fields.SCENARIO,
    Field("period_number", fields.PERIOD.heading, Style.NUMBER),
    Field("savings", Text("Savings", "Ahorros"), Style.MONEY),
    Field("tax", Text("Tax", "Impuesto"), Style.MONEY),
    Field("inflows", Text("Income", "Ingresos"), Style.MONEY),
    Field("outlays", Text("Outlays", "Desembolsos"), Style.MONEY),
    *(_NET, _CUMULATIVE),
    Field("present_value", Text("Present value", "Valor actual"), Style.MONEY),
)
_CHARTS = 5


def totals(view: View) -> list[tuple[Field, float]]:
    return [(_NPV, npv) for npv in view["economics"]["npv"].dropna()]


def answer(view: View) -> list[Block]:
    """For a case that is only an appraisal."""
    rows = _appraisals(view)
    if rows.empty:
        return []
    first = rows.iloc[0]
    figures = [
        Figure(view.say(field.heading), view.cell(field, first[field.column]))
        for field in _return_fields(view)
        if pd.notna(first[field.column]) or field.blank
    ]
    said = [_OF_SCENARIO(scenario=first["scenario"])] if len(rows) > 1 else []
    if pd.notna(first["npv"]):
        pays = first["npv"] >= 0
        figures.insert(0, Figure(_NPV.heading, view.money(first["npv"]), "" if pays else "bad"))
        said.append((_PAYS if pays else _LOSES)(rate=view.rate(first["discount_rate"])))
        if pays and (losing := list(rows["scenario"][rows["npv"] < 0])):
            said.append(_NOT_IN(scenarios=join(losing[:5])))
    else:
        figures.insert(0, Figure(_SUM.heading, view.money(first["sum"])))
        said.append(_NO_RATE())
    return [Figures(figures, headline=True), Paragraph(join(said, " "), link="economics")]


def aside(view: View) -> list[Message]:
    """What the plan saves, for a case that is mainly a supply plan."""
    flows = view["cash_flow_table"]
    life = view.settings.economic_life or view.calendar.horizon
    if not view.case.has("baseline") or life < view.calendar.horizon:
        return []
    saved = flows["savings"][flows["period_number"] <= view.calendar.horizon].sum()
    words = _SAVES if saved > 0 else _COSTS_MORE
    return [words(amount=view.money(abs(saved)))] if abs(saved) >= 0.005 else []


def section(view: View) -> Section:
    rows, flows = _appraisals(view), view.every("cash_flow_table")
    if rows.empty:
        return Section("economics", _TITLE, [])
    rates = rows["discount_rate"].dropna().unique()
    key = _KEY(rate=view.rate(rates[0])) if len(rates) == 1 else None if len(rates) else _NO_RATE()
    blocks: list[Block] = [Listing(None, rows, _fields(view, rows), key)]
    names = list(rows["scenario"][rows["invests"] | (rows["scenario"] == BASE)].head(_CHARTS))
    for name in names:
        if len(its := flows[flows["scenario"] == name]) > 1:
            blocks.append(_flow_chart(view, name if len(rows) > 1 else None, its))
    curves = view.every("npv_curve")
    curves = curves[curves["scenario"].isin(names) & (curves["rate"] >= 0)]
    if rows["invests"].any() and not curves.empty:
        blocks.append(_curve_chart(view, names, curves))
    blocks.append(Listing(_TABLE, flows, _FLOW_FIELDS, shown=120, folded=True))
    return Section("economics", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    rows = _appraisals(view)
    return [
        Listing(_APPRAISAL, rows, _fields(view, rows)),
        Listing(_CASH_FLOW, view.every("cash_flow_table"), _FLOW_FIELDS, group="scenario"),
    ]


def _return_fields(view: View) -> list[Field]:
    period = _PERIOD_NAMES[view.settings.period]()
    yearly = Field("irr_yearly", _IRR(period=_PERIOD_NAMES["year"]()), Style.RATE)
    return [
        Field("irr", _IRR(period=period), Style.RATE, _NONE),
        *([] if view.settings.period == "year" else [yearly]),
        _RATIO,
        Field("payback", _PAYBACK(period=period), Style.NUMBER, _NEVER),
    ]


def _fields(view: View, rows: pd.DataFrame) -> list[Field]:
    rate = Field("discount_rate", _RATE, Style.RATE)
    rates = [rate] if rows["discount_rate"].nunique() > 1 else []
    return [fields.SCENARIO, _SUM, _NPV, *_return_fields(view), _MOST, *rates]


def _appraisals(view: View) -> pd.DataFrame:
    """The base first. Where a flow has several rates of return, `irr` lists them."""
    rows = view.every("economics").sort_values(
        "scenario", key=lambda names: names != BASE, kind="stable"
    )
    rates = view.every("return_rates").groupby("scenario")["irr"]
    several = {name: "; ".join(map(view.rate, its)) for name, its in rates if len(its) > 1}
    irr = [several.get(name, one) for name, one in zip(rows["scenario"], rows["irr"], strict=True)]
    # With nothing invested, a rate of return would only tell how the savings fall in time.
    flows = view.every("cash_flow_table")
    invests = rows["scenario"].isin(flows["scenario"][flows["outlays"].abs() > 0])
    return rows.assign(
        invests=invests,
        sum=rows["scenario"].map(flows.groupby("scenario")["net"].sum()),
        irr=pd.Series(irr, index=rows.index, dtype=object).where(invests, view.say(_NO_OUTLAY)),
        irr_yearly=rows["irr_yearly"].where(invests),
        payback=rows["payback"].astype(object).where(invests, "–"),
    )


def _flow_chart(view: View, name: str | None, rows: pd.DataFrame) -> Chart:
    periods = [str(number) for number in rows["period_number"]]
    traces = [
        charts.columns(view.say(_NET.heading), periods, rows["net"], charts.BLUE),
        charts.line(view.say(_CUMULATIVE.heading), periods, rows["cumulative"], charts.ORANGE),
    ]
    figure = charts.over_periods(traces, periods, height=250)
    unit = view.say(_PERIOD_NAMES[view.settings.period]).capitalize()
    figure["layout"]["xaxis"]["title"] = charts.axis_title(unit)
    title = _CASH_FLOW_OF(scenario=name) if name else _CASH_FLOW
    return Chart(view.in_currency(title), figure, half=True)


def _curve_chart(view: View, names: list[str], curves: pd.DataFrame) -> Chart:
    # One scenario with a rate in the thousands would squeeze the others against the axis.
    widest = 1.5 * curves.groupby("scenario")["rate"].max().quantile(0.5, interpolation="lower")
    curves = curves[curves["rate"] <= max(widest, 0.5)]
    traces = []
    for name, (colour, dash) in zip(names, charts.LINES, strict=False):
        rows = curves[curves["scenario"] == name].sort_values("rate")
        trace = charts.line(name, charts.values(100 * rows["rate"]), rows["npv"], colour, dash)
        traces.append(trace | {"mode": "lines"})
    figure = charts.figure(
        traces,
        250,
        xaxis=charts.number_axis(view.say(_YEARLY_RATE)),
        yaxis=charts.number_axis(),
        hovermode="x unified",
    )
    return Chart(view.in_currency(_CURVE), figure, half=True)
