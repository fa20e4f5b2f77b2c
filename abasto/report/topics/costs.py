"""What the plan costs and earns."""

from collections.abc import Sequence

import pandas as pd

from abasto.messages.language import Message, Text, join
from abasto.report import charts, fields, labels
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
from abasto.report.grids import per_period
from abasto.report.view import View
from abasto.schema.results.explanation import INDICATOR_NAMES

_TITLE = Text("Costs", "Costos")
_BY_CATEGORY = Text("Cost by category", "Costo por categoría")
_BY_PERIOD = Text("Cost by period", "Costo por periodo")
_LARGEST = Text("Largest cost: {category}, {share}.", "Mayor costo: {category}, {share}.")
_NET = Text(
    "Less the stock that is used up, the profit is {amount}.",
    "Descontado el stock que se consume, la utilidad es {amount}.",
)
_STOCK_CHANGE_NAME = INDICATOR_NAMES["stock_change"]
_STOCK_CHANGE = Field("stock_change", _STOCK_CHANGE_NAME, Style.MONEY)
_CATEGORY = Field("label", Text("Category", "Categoría"))


def totals(view: View) -> list[tuple[Field, float]]:
    """The plan's sums of money, the one that it optimises first."""
    sums = [fields.PROFIT, fields.REVENUE, fields.TOTAL_COST] if view.earns else [fields.TOTAL_COST]
    found = [(f, view.plan[f.column]) for f in sums if pd.notna(view.plan[f.column])]
    rows = view["indicators"]
    return found + [(_STOCK_CHANGE, v) for v in rows["value"][rows["indicator"] == "stock_change"]]


def stock_in_brief(view: View) -> list[Message]:
    change = dict(totals(view)).get(_STOCK_CHANGE)
    if change is None:
        return []
    amount = view.money(change, signed=True)
    return [join([_STOCK_CHANGE_NAME, amount], ": "), *_stock_note(view)]


def _stock_note(view: View) -> list[Message]:
    """Profit that comes from running stock down will not come again."""
    change = dict(totals(view)).get(_STOCK_CHANGE, 0.0)
    if change > -0.005 or not view.earns:
        return []
    return [_NET(amount=view.money(view.plan["profit"] + change))]


def answer(view: View, asides: Sequence[Message] = ()) -> list[Block]:
    figures = [
        Figure(
            view.say(field.heading),
            view.money(value, signed=field is _STOCK_CHANGE),
            "bad" if value < -0.005 else "",
        )
        for field, value in totals(view)
    ]
    facts = _stock_note(view)
    if not (categories := _categories(view)).empty:
        largest = categories.iloc[0]
        facts.append(
            _LARGEST(category=largest["label"].lower(), share=view.share(largest["share"]))
        )
    return [Figures(figures, headline=True), Paragraph(join([*facts, *asides], " "), "quiet")]


def section(view: View) -> Section:
    rows = _categories(view)
    if rows.empty:
        return Section("costs", _TITLE, [])
    total = {"label": view.say(fields.TOTAL_COST.heading), "amount": rows["amount"].sum()}
    with_total = pd.concat([rows, pd.DataFrame([total | {"share": 1.0}])])
    blocks: list[Block] = [
        Listing(
            _BY_CATEGORY,
            with_total,
            [_CATEGORY, fields.AMOUNT, fields.SHARE],
            has_total=True,
            half=True,
        )
    ]
    if view.calendar.horizon > 1:
        blocks.append(Chart(view.in_currency(_BY_PERIOD), _by_period(view, rows), half=True))
    elif len(rows) > 1:
        said = [view.money(amount) for amount in rows["amount"]]
        ranking = charts.ranking(list(rows["label"]), rows["amount"], said, charts.BLUE)
        blocks.append(Chart(view.in_currency(_TITLE), ranking, half=True))
    return Section("costs", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    categories = _categories(view)
    if categories.empty:
        return []
    rows = pd.DataFrame({"period": view.calendar.dates} | _amounts(view, categories))
    rows["total_cost"] = per_period(view, view["costs"], "amount")
    rows["revenue"] = per_period(view, view["sales"], "revenue")
    rows["profit"] = rows["revenue"] - rows["total_cost"]
    amounts = [Field(name, labels.CATEGORIES[name], Style.MONEY) for name in categories["category"]]
    earnings = [fields.REVENUE, fields.PROFIT] if view.earns else []
    columns = [fields.PERIOD, *amounts, fields.TOTAL_COST, *earnings]
    return [Listing(_TITLE, rows, columns, is_plan=True)]


def _categories(view: View) -> pd.DataFrame:
    """Those that cost something, the largest first."""
    rows = view["costs"].groupby("category", as_index=False)[["amount"]].sum()
    rows = rows[rows["amount"].abs() >= 0.005].sort_values("amount", ascending=False)
    return rows.assign(
        label=labels.named(rows["category"], labels.CATEGORIES, view.language),
        share=rows["amount"] / rows["amount"].sum(),
    )


def _amounts(view: View, categories: pd.DataFrame) -> dict[str, list[float]]:
    costs = view["costs"]
    return {
        name: per_period(view, costs[costs["category"] == name], "amount")
        for name in categories["category"]
    }


def _by_period(view: View, categories: pd.DataFrame) -> charts.Trace:
    amounts = _amounts(view, categories).values()
    traces = [
        charts.columns(label, view.periods, figures, colour)
        for label, figures, colour in zip(categories["label"], amounts, charts.MANY, strict=False)
    ]
    if view.earns:
        revenue = per_period(view, view["sales"], "revenue")
        name = view.say(fields.REVENUE.heading)
        traces.append(charts.line(name, view.periods, revenue, charts.INK))
    return charts.over_periods(traces, view.periods, height=320)
