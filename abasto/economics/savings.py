"""What a plan saves in each period: against the baseline, or against the base plan."""

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.economics.returns import Floats
from abasto.findings import Findings
from abasto.language import Message, Text
from abasto.periods import Calendar
from abasto.problems import Problem
from abasto.schema import BASE

_PROFIT = "profit"
# Below this share of a period's money, a difference between two plans is the solver's rounding.
# Left in, it would add changes of sign to the cash flow, and with them false rates of return.
_NOISE = 1e-10

_OUTSIDE = Text(
    "Baseline rows outside the horizon are left out of the savings: {count:d}.",
    "Filas de la línea base fuera del horizonte, que no cuentan en los ahorros: {count:d}.",
)
_PROFIT_ALONE = Text(
    "The baseline gives both the profit and some costs. Profit already includes the costs, so "
    "the savings come from the profit alone.",
    "La línea base trae la utilidad y también algunos costos. La utilidad ya incluye los costos, "
    "así que los ahorros salen solo de la utilidad.",
)
_ADDED = Text(
    "The baseline gives {category} for the whole horizon and also by period. Both are added up; "
    "remove one if they are the same money.",
    "La línea base da {category} para todo el horizonte y también por periodo. Se suman ambos; "
    "quite uno si se trata del mismo dinero.",
)
_PARTIAL = Text(
    "The baseline gives {category} for only {given:d} of the {horizon:d} periods. The others "
    "count as zero; add their rows if they are not.",
    "La línea base da {category} solo en {given:d} de los {horizon:d} periodos. Los demás cuentan "
    "como cero; agregue sus filas si no lo son.",
)


def has_plan(findings: Findings, scenario: str) -> bool:
    """Whether the scenario has a plan that can be carried out."""
    plans = findings["plans"]
    status = plans.loc[plans["scenario"] == scenario, "status"]
    return bool(status.isin(["optimal", "feasible"]).any())


def over_base_plan(calendar: Calendar, findings: Findings, scenario: str) -> Floats:
    """A what-if's profit minus the base plan's."""
    revenue, cost = _revenue_and_cost(calendar, findings, scenario)
    base_revenue, base_cost = _revenue_and_cost(calendar, findings, BASE)
    return without_noise(revenue - base_revenue - (cost - base_cost), revenue + cost, _NOISE)


def over_baseline(case: Case, findings: Findings) -> tuple[Floats | None, list[Problem]]:
    """The base plan against planning as today, in the categories that the baseline lists."""
    calendar = case.settings.calendar
    rows, problems = _baseline_rows(case)
    if rows.empty:
        return None, problems
    undated = rows["period"].isna()
    spread = rows.loc[undated, "amount"].sum() / calendar.horizon
    today = _by_period(calendar, rows[~undated], "amount") + spread
    if (rows["category"] == _PROFIT).any():
        revenue, cost = _revenue_and_cost(calendar, findings, BASE)
        return without_noise(revenue - cost - today, revenue + cost, _NOISE), problems
    costs = findings["costs"]
    listed = costs[(costs["scenario"] == BASE) & costs["category"].isin(rows["category"])]
    planned = _by_period(calendar, listed, "amount")
    return without_noise(today - planned, planned, _NOISE), problems


def without_noise(difference: Floats, size: Floats, share: float) -> Floats:
    """Zero where a difference is no more than `share` of the amounts that it came from."""
    return np.where(np.abs(difference) <= share * np.abs(size), 0.0, difference)


def _baseline_rows(case: Case) -> tuple[pd.DataFrame, list[Problem]]:
    """The rows that count, and what is doubtful about them."""
    rows, horizon = case["baseline"], case.settings.horizon
    problems = []

    def warn(message: Message, about: pd.DataFrame) -> None:
        problems.append(case.problem("warning", message, "baseline", int(about.index[0])))

    outside = rows["period"].notna() & ~rows["period"].isin(case.settings.calendar.dates)
    if outside.any():
        warn(_OUTSIDE(count=int(outside.sum())), rows[outside])
    rows = rows[~outside]
    is_profit = rows["category"] == _PROFIT
    if is_profit.any() and not is_profit.all():
        warn(_PROFIT_ALONE(), rows[~is_profit])
        rows = rows[is_profit]
    for category, same in rows.groupby("category"):
        dated = int(same["period"].count())
        if 0 < dated < len(same):
            warn(_ADDED(category=category), same)
        elif 0 < dated < horizon:
            warn(_PARTIAL(category=category, given=dated, horizon=horizon), same)
    return rows, problems


def _revenue_and_cost(
    calendar: Calendar, findings: Findings, scenario: str
) -> tuple[Floats, Floats]:
    sales, costs = findings["sales"], findings["costs"]
    return (
        _by_period(calendar, sales[sales["scenario"] == scenario], "revenue"),
        _by_period(calendar, costs[costs["scenario"] == scenario], "amount"),
    )


def _by_period(calendar: Calendar, rows: pd.DataFrame, column: str) -> Floats:
    positions = calendar.position(rows["period"].to_numpy())
    return np.bincount(positions, rows[column].fillna(0), calendar.horizon).astype(float)
