"""Stock, and the production, purchases and sales that move it."""

import pandas as pd

from abasto.messages.language import Text
from abasto.report import charts, fields
from abasto.report.blocks import Block, Chart, Listing, Paragraph, Section
from abasto.report.grids import page_grid, per_period, sheet_grid
from abasto.report.topics import movements
from abasto.report.topics.production import outputs
from abasto.report.view import NOISE, View

_TITLE = Text("Stock", "Existencias")
_CLOSING = Text("Stock at the end of each period", "Existencias al cierre de cada periodo")
_MADE = Text("Made", "Producido")
_BOUGHT = Text("Bought", "Comprado")
_SOLD = Text("Sold", "Vendido")
_LEADING = Text(
    "{shown} of {count} items: the best sellers and the most stocked.",
    "{shown} de {count} artículos: los más vendidos y los de más existencias.",
)
_KEYS = (fields.ITEM, fields.SITE, fields.UNIT)
_CHARTS = 6


def section(view: View) -> Section:
    blocks: list[Block] = []
    if view.calendar.horizon > 1:
        sold = view["sales"].groupby("item")[["revenue", "quantity"]].sum()
        selling = list(sold.sort_values(["revenue", "quantity"], ascending=False).index)
        held = view["stock_levels"].groupby("item")["quantity"].sum()
        stocked = list(held[held > NOISE].sort_values(ascending=False).index)
        items = list(dict.fromkeys([*selling[:4], *stocked[:2], *selling, *stocked]))
        if len(items) > _CHARTS:
            blocks.append(Paragraph(_LEADING(shown=_CHARTS, count=len(items)), "quiet"))
        blocks += _charts(view, items[:_CHARTS])
    levels = view.with_units(view["stock_levels"])
    blocks.append(page_grid(view, _CLOSING, levels, _KEYS, adds_up=False))
    return Section("stock", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    levels = view.with_units(view["stock_levels"])
    closing = sheet_grid(view, _TITLE, levels, _KEYS, "stock_levels", adds_up=False)
    return [movements.sheet(view), closing]


def _charts(view: View, items: list[str]) -> list[Block]:
    def theirs(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["item"].isin(items)]

    bought = theirs(view["purchases"])
    series = (
        (_MADE, theirs(outputs(view, view["production"])), charts.columns, "#9dbbdc"),
        (_BOUGHT, bought.assign(period=bought["arrives"]), charts.columns, "#ddcc77"),
        (_SOLD, theirs(view["sales"]), charts.line, charts.INK),
        (_TITLE, theirs(view["stock_levels"]), charts.line, charts.ORANGE),
    )
    blocks: list[Block] = []
    for item in items:
        traces = []
        for name, rows, trace, colour in series:
            figures = per_period(view, rows[rows["item"] == item], "quantity")
            if any(figures) or name is _TITLE:
                traces.append(trace(view.say(name), view.periods, figures, colour))
        figure = charts.over_periods(traces, view.periods, height=220)
        blocks.append(Chart(view.with_unit(item, view.units[item]), figure, half=True))
    return blocks
