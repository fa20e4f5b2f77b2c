"""The what-ifs beside the base plan."""

import pandas as pd

from abasto.messages.language import Text
from abasto.report import charts, fields, labels
from abasto.report.blocks import Block, Chart, Field, Listing, Section, Sentences, Style
from abasto.report.grids import MORE_IN_WORKBOOK
from abasto.report.view import View
from abasto.schema import BASE

_TITLE = Text("Scenarios", "Escenarios")
_GAIN = Text("Gain over the base plan", "Ganancia frente al plan base")
_COSTS = Text("Costs side by side", "Costos lado a lado")
_CURES = Text("What would make “{scenario}” possible", "Qué haría posible «{scenario}»")
_CATEGORY = Field("label", Text("Category", "Categoría"))
_GAINED = Field("profit_change", _GAIN, Style.MONEY)
_SCORE = Field("score", labels.FIGURES["dispatch_plans.score"], Style.NUMBER)
_VERDICT = Field("message", Text("Verdict", "Conclusión"), Style.SENTENCE)
_COLOURS = {"better": charts.BLUE, "worse": charts.ORANGE}
_SHOWN = 20
_SIDE_BY_SIDE = 6


def section(view: View) -> Section:
    rows = _compared(view)
    if rows.empty:
        return Section("scenarios", _TITLE, [])
    blocks: list[Block] = [Listing(None, rows, _fields(view), shown=_SHOWN)]
    gains = rows.head(_SHOWN).dropna(subset="profit_change")
    if len(gains) > 1:
        changes = gains["profit_change"]
        said = [view.money(change, signed=True) for change in changes]
        colours = [_COLOURS.get(verdict, charts.GREY) for verdict in gains["verdict"]]
        ranking = charts.ranking(list(gains["scenario"]), changes, said, colours)
        blocks.append(Chart(view.in_currency(_GAIN), ranking, half=True))
    blocks.append(_costs(view, list(rows.dropna(subset="total_cost")["scenario"])))
    cures = view.every("cures")
    for name, its in list(cures[cures["scenario"] != BASE].groupby("scenario"))[:_SHOWN]:
        more = [MORE_IN_WORKBOOK(count=len(its) - 3)] if len(its) > 3 else []
        blocks.append(Sentences(_CURES(scenario=name), [*view.sentences(its.head(3)), *more]))
    return Section("scenarios", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    return [Listing(_TITLE, _compared(view), _fields(view))]


def _fields(view: View) -> list[Field]:
    money = [fields.REVENUE, fields.TOTAL_COST, fields.PROFIT]
    return [
        *(fields.SCENARIO, fields.STATUS),
        *(money if view.earns else [fields.TOTAL_COST]),
        *(_GAINED, _SCORE, _VERDICT),
    ]


def _compared(view: View) -> pd.DataFrame:
    """The base, then the what-ifs, the best first. Empty if there is no what-if."""
    days = view.every("dispatch_plans")[["scenario", "status", "score"]]
    rows = view.every("plans").merge(days, "outer", "scenario", suffixes=("", "_of_day"))
    rows["status"] = rows["status"].fillna(rows["status_of_day"])
    comparisons = view.with_sentences(view.every("scenario_comparisons"))
    rows = rows.merge(comparisons, "left", "scenario")
    # The money of an impossible plan is that of the closest one, which compares with nothing.
    rows.loc[rows["status"] == "infeasible", ["revenue", "total_cost", "profit"]] = None
    rows["status"] = labels.named(rows["status"], labels.STATUSES, view.language)
    others = rows[rows["scenario"] != BASE]
    others = others.sort_values(["profit_change", "score"], ascending=False, kind="stable")
    return others if others.empty else pd.concat([rows[rows["scenario"] == BASE], others])


def _costs(view: View, names: list[str]) -> Listing:
    names = names[:_SIDE_BY_SIDE] if len(names) > 1 else []
    sums = view.every("costs").groupby(["category", "scenario"])["amount"].sum()
    grid = sums.unstack().reindex(columns=names).fillna(0)
    grid = grid.loc[grid.abs().max(axis=1).sort_values(ascending=False).index]
    grid = grid[(grid.abs() >= 0.005).any(axis=1)]
    columns = [Field(str(place), name, Style.MONEY) for place, name in enumerate(names)]
    rows = grid.set_axis([field.column for field in columns], axis=1).reset_index()
    rows["label"] = labels.named(rows["category"], labels.CATEGORIES, view.language)
    return Listing(_COSTS, rows, [_CATEGORY, *columns], half=len(names) <= 3)
