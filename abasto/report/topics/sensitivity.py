"""What each limit is worth, and how profit answers to prices, costs and demand."""

import pandas as pd

from abasto.messages.language import Text
from abasto.report import charts, fields, labels
from abasto.report.blocks import Block, Chart, Field, Listing, Section, Sentences, Style
from abasto.report.cells import CELL, CELL_FIELDS, in_words, with_terms
from abasto.report.view import NOISE, View

_TITLE = Text("What to change", "Qué cambiar")
_ADVICE = Text("Advice", "Recomendaciones")
_STRESS = Text("If demand runs high", "Si la demanda resulta alta")
_PROFIT_TORNADO = Text(
    "Change in profit when a figure moves by 10%", "Cambio en la utilidad si un dato varía 10 %"
)
_COST_TORNADO = Text(
    "Change in total cost when a figure moves by 10%",
    "Cambio en el costo total si un dato varía 10 %",
)
_MOVES = {"low": Text("10% lower", "10 % menos"), "high": Text("10% higher", "10 % más")}
_NO_PLAN = Text(
    "With {figure} {move}, no plan is possible.", "Con {move} de {figure}, no hay plan."
)
_CAVEATS = {
    "held": Text(
        "Setups, orders, lots and trucks are held as planned.",
        "Las preparaciones, pedidos, lotes y camiones se mantienen como en el plan.",
    ),
    "estimated": Text(
        "Some bars are estimated from today's plan, without planning again.",
        "Algunas barras se estiman con el plan actual, sin volver a planificar.",
    ),
}
_CURVE = Text("{total} as this limit moves: {limit}", "{total} al mover este límite: {limit}")
_TODAY = Text("As planned", "Plan actual")
_LIMITS = Text("What each limit is worth", "Valor de cada límite")
_GAIN_KEY = Text(
    "The gain is what each unit added to the figure earns or saves, within the range. Each limit "
    "is shown for the period in which it counts most.",
    "La ganancia es lo que se gana o ahorra por cada unidad que se suma al dato, dentro del rango. "
    "Cada límite se muestra en el periodo en que más pesa.",
)
_RANGES = Text("Price and cost ranges", "Rangos de precios y costos")
_RANGE_KEY = Text(
    "While one figure stays within its range, the plan stays the best.",
    "Mientras un dato se mantenga en su rango, el plan sigue siendo el mejor.",
)
_RANGE = (
    Field("valid_from", Text("Holds from", "Vale desde"), Style.NUMBER, fields.NO_LIMIT),
    Field("valid_to", Text("Holds up to", "Vale hasta"), Style.NUMBER, fields.NO_LIMIT),
)
_GAIN = Field("gain", Text("Gain per unit", "Ganancia por unidad"), Style.PRICE)
_CHECK = Field("confirmation", Text("Planned again", "Al replanificar"))
_LIMIT_FIELDS = (*CELL_FIELDS, fields.NOW, fields.UNIT, _GAIN, *_RANGE, _CHECK)
_REDUCED = Field("reduced_cost", Text("Loss per unit if used", "Pérdida por unidad"), Style.PRICE)
_RANGE_FIELDS = (*CELL_FIELDS, fields.NOW, fields.UNIT, *_RANGE, _REDUCED)
_ADVICE_FIELDS = (
    Field("message", _ADVICE, Style.SENTENCE),
    Field("worth", Text("Worth", "Valor"), Style.MONEY),
    fields.SOURCE,
)
_ON_SHEET = 2_000  # more is a dump of the model, which the warehouse serves better


def best_changes(view: View, most: int) -> Sentences:
    rows = view["advice"].sort_values("rank").head(most)
    worths = [view.money(worth).replace("\u00a0", " ") for worth in rows["worth"]]
    return Sentences(None, view.sentences(rows), numbered=True, stressed=worths)


def section(view: View) -> Section:
    limits, ranges = _binding(view).drop_duplicates(CELL), view["cost_ranges"]
    ranges = ranges.drop_duplicates(CELL)
    curves = view["capacity_curves"].dropna(subset=["value", "profit"]).sort_values("value")
    blocks: list[Block] = [
        best_changes(view, 8),
        *_tornado(view),
        *(_curve(view, rows) for _, rows in curves.groupby("rank") if len(rows) > 1),
        Sentences(_STRESS, view.sentences(view["stress_tests"])),
        Listing(_LIMITS, _shown(view, limits, 10), _LIMIT_FIELDS, _GAIN_KEY, count=len(limits)),
        Listing(
            _RANGES,
            with_terms(view, ranges.head(40)),
            _RANGE_FIELDS,
            _RANGE_KEY,
            shown=40,
            count=len(ranges),
            folded=True,
        ),
    ]
    return Section("sensitivity", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    limits, ranges = _binding(view), view["cost_ranges"]
    advice = view.with_sentences(view["advice"].sort_values("rank"))
    first_ranges = with_terms(view, ranges.head(_ON_SHEET))
    first_limits = _shown(view, limits, _ON_SHEET)
    return [
        Listing(_ADVICE, advice, _ADVICE_FIELDS),
        Listing(_LIMITS, first_limits, [*_LIMIT_FIELDS, fields.SOURCE], count=len(limits)),
        Listing(_RANGES, first_ranges, [*_RANGE_FIELDS, fields.SOURCE], count=len(ranges)),
    ]


def _binding(view: View) -> pd.DataFrame:
    """The limits that are worth something. Those that pay to raise come first."""
    rows = view["shadow_prices"]
    rows = rows[rows["gain"].abs() > NOISE]
    keys = pd.DataFrame({"pays": rows["gain"] > 0, "size": rows["gain"].abs()})
    return rows.loc[keys.sort_values(["pays", "size"], ascending=False, kind="stable").index]


def _shown(view: View, limits: pd.DataFrame, most: int) -> pd.DataFrame:
    rows = with_terms(view, limits.head(most))
    checks = labels.named(rows["confirmation"], labels.CONFIRMATIONS, view.language)
    return rows.assign(confirmation=checks)


def _tornado(view: View) -> list[Block]:
    rows = view["tornado"]
    swing = rows[["low", "high"]].abs().max(axis=1)
    rows = rows.loc[swing.sort_values(ascending=False).index]
    rows = rows[~((rows["low"].abs() < 0.005) & (rows["high"].abs() < 0.005))]
    if rows.empty:
        return []
    names = list(labels.named(rows["input"], labels.FIGURES, view.language))
    traces, impossible = [], []
    for (side, move), colour in zip(_MOVES.items(), (charts.ORANGE, charts.BLUE), strict=True):
        changes = rows[side] * (1 if view.earns else -1)
        hovers = []
        for name, change in zip(names, changes, strict=True):
            if pd.isna(change):
                impossible.append(view.say(_NO_PLAN(figure=name.lower(), move=move())))
            hovers.append(f"{name}, {view.say(move)}: {view.money(change, signed=True)}")
        traces.append(charts.bars(changes, hovers, colour) | {"name": view.say(move)})
    # Side by side, not on one line: both moves may push the same way.
    figure = charts.figure(
        traces,
        charts.rows_height(len(names), 36) + 10,
        xaxis=charts.number_axis(),
        yaxis=charts.row_axis(names),
    )
    title = view.in_currency(_PROFIT_TORNADO if view.earns else _COST_TORNADO)
    caveats = [view.say(words) for way, words in _CAVEATS.items() if (rows["method"] == way).any()]
    return [Chart(title, figure, " ".join([*impossible, *caveats]), half=True)]


def _curve(view: View, rows: pd.DataFrame) -> Chart:
    total = fields.PROFIT if view.earns else fields.TOTAL_COST
    name, amounts = view.say(total.heading), rows["profit"] * (1 if view.earns else -1)
    traces = [charts.line(name, charts.values(rows["value"]), amounts, charts.BLUE)]
    for place in rows.index[rows["is_current"].fillna(False)]:
        traces.append(charts.point(view.say(_TODAY), rows["value"][place], amounts[place]))
    cell = with_terms(view, rows.head(1))
    figure = charts.figure(
        traces,
        260,
        xaxis=charts.number_axis(view.with_unit(*cell.loc[0, ["figure", "unit"]]), zeroline=False),
        yaxis=charts.number_axis(),
        hovermode="x unified",
    )
    named = cell.assign(figure=cell["figure"].where(cell["subject"].isna()))  # a budget has no name
    title = _CURVE(total=view.in_currency(name), limit=in_words(view, named)[0])
    return Chart(title, figure, half=True)
