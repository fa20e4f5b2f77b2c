"""A what-if against the base plan, with the uncertainty that the solvers' gaps leave."""

import math
from dataclasses import dataclass

import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.messages.language import Message, Text, join
from abasto.schema import USABLE
from abasto.sensitivity.money import money

_PROFIT = {
    "better": Text(
        "Profit is {amount} higher than in the base plan.",
        "La utilidad es {amount} mayor que en el plan base.",
    ),
    "worse": Text(
        "Profit is {amount} lower than in the base plan.",
        "La utilidad es {amount} menor que en el plan base.",
    ),
    "same": Text(
        "Profit is the same as in the base plan.", "La utilidad es la misma que en el plan base."
    ),
}
_COST = {
    "better": Text(
        "It costs {amount} less than the base plan.", "Cuesta {amount} menos que el plan base."
    ),
    "worse": Text(
        "It costs {amount} more than the base plan.", "Cuesta {amount} más que el plan base."
    ),
    "same": Text("It costs the same as the base plan.", "Cuesta lo mismo que el plan base."),
}
_SCORE = {
    "better": Text(
        "The dispatch score is {amount} higher.", "El puntaje del despacho es {amount} mayor."
    ),
    "worse": Text(
        "The dispatch score is {amount} lower.", "El puntaje del despacho es {amount} menor."
    ),
    "same": Text("The dispatch score is the same.", "El puntaje del despacho es el mismo."),
}
_INCONCLUSIVE = Text(
    "The difference, {amount}, is within the solver's gap, so it is inconclusive. Lower gap or "
    "raise time_limit to settle it.",
    "La diferencia, {amount}, cae dentro de la brecha de la optimización, así que no es "
    "concluyente. Reduzca brecha o aumente tiempo_limite para aclararlo.",
)
_NO_PLAN = {
    "infeasible": Text(
        "No plan satisfies this what-if. Its cures say what would give one.",
        "Ningún plan cumple este escenario. Sus remedios indican qué daría uno.",
    ),
    "unbounded": Text(
        "In this what-if profit has no limit, so there is no plan.",
        "En este escenario la utilidad no tiene límite, así que no hay plan.",
    ),
    "unsolved": Text(
        "No plan was found for this what-if. The warnings say why.",
        "No se halló un plan para este escenario. Las advertencias dicen por qué.",
    ),
    "invalid": Text(
        "This what-if could not be planned. The warnings say why.",
        "No se pudo planificar este escenario. Las advertencias dicen por qué.",
    ),
}
_NO_BASE = Text(
    "This what-if has a plan, and the base case has none.",
    "Este escenario tiene un plan, y el caso base no.",
)
_OTHER_HORIZON = Text(
    "This what-if has another horizon, so its totals cannot be compared with the base plan's.",
    "Este escenario tiene otro horizonte, así que sus totales no se pueden comparar con los del "
    "plan base.",
)


@dataclass(frozen=True)
class _Difference:
    """`change` is between the plans found. The best plans differ by `least` to `most`."""

    verdict: str
    change: float
    least: float
    most: float


def compare(case: Case, base: Findings, what_if: Findings, horizon: int) -> Findings:
    """The row of scenario_comparisons for a what-if planned over `horizon` periods."""
    parts = []
    if not what_if["plans"].empty:
        parts.append(_supply(case, base["plans"], what_if["plans"].iloc[0], horizon))
    if not what_if["dispatch_plans"].empty:
        parts.append(_dispatch(base["dispatch_plans"], what_if["dispatch_plans"].iloc[0]))
    if not parts:
        return Findings()
    # The verdict is the supply plan's, unless only the schedule differs.
    verdict = next((verdict for verdict, _, _ in parts if verdict != "same"), "same")
    message = join((message for _, message, _ in parts), " ")
    row: dict[str, object] = {"verdict": verdict, "message": message.en, "message_es": message.es}
    for _, _, figures in parts:
        row |= figures
    return Findings({"scenario_comparisons": pd.DataFrame([row])})


def _supply(
    case: Case, bases: pd.DataFrame, plan: pd.Series, horizon: int
) -> tuple[str, Message, dict[str, float]]:
    if plan["status"] not in USABLE:
        return "no_plan", _NO_PLAN[plan["status"]](), {}
    if not bases["status"].isin(USABLE).any():
        return "not_comparable", _NO_BASE(), {}
    if horizon != case.settings.horizon:
        return "not_comparable", _OTHER_HORIZON(), {}
    base = bases.iloc[0]
    found = _difference(base, plan, "profit")
    figures = {
        "profit_change": found.change,
        "change_at_least": found.least,
        "change_at_most": found.most,
        "revenue_change": plan["revenue"] - base["revenue"],
        "cost_change": plan["total_cost"] - base["total_cost"],
    }
    texts = _PROFIT if base["revenue"] or plan["revenue"] else _COST
    text = texts.get(found.verdict, _INCONCLUSIVE)
    figures = {name: figure for name, figure in figures.items() if math.isfinite(figure)}
    return found.verdict, text(amount=money(case, abs(found.change))), figures


def _dispatch(bases: pd.DataFrame, plan: pd.Series) -> tuple[str, Message, dict[str, float]]:
    if plan["status"] not in USABLE:
        return "no_plan", _NO_PLAN["unsolved"](), {}
    if not bases["status"].isin(USABLE).any():
        return "not_comparable", _NO_BASE(), {}
    found = _difference(bases.iloc[0], plan, "score")
    text = _SCORE.get(found.verdict, _INCONCLUSIVE)
    return found.verdict, text(amount=abs(found.change)), {"score_change": found.change}


def _difference(base: pd.Series, plan: pd.Series, measure: str) -> _Difference:
    change, noise = plan[measure] - base[measure], 1e-6 + 1e-9 * abs(base[measure])
    base_gap, gap = (
        math.inf if pd.isna(row["bound"]) else max(0.0, row["bound"] - row[measure])
        for row in (base, plan)
    )
    wider = max(base_gap, gap)
    if abs(change) > wider + noise:
        verdict = "better" if change > 0 else "worse"
    else:
        verdict = "inconclusive" if wider > noise else "same"
    return _Difference(verdict, change, change - base_gap, change + gap)
