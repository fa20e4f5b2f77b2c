"""Which scenarios can be appraised, on which savings, and what to say about each."""

from abasto.case import Case
from abasto.case.findings import Findings, gather
from abasto.economics.cash_flow import evaluate
from abasto.economics.discount import yearly_rate
from abasto.economics.returns import Floats
from abasto.economics.savings import has_plan, over_base_plan, over_baseline
from abasto.messages.language import Message, Text, join, number
from abasto.messages.problems import Problem, Severity
from abasto.schema import BASE
from abasto.what_ifs.applying import apply_changes
from abasto.what_ifs.change import Change, read_scenarios

_NO_RATE = Text(
    "There is no discount rate, so NPV and B/C are not worked out. Set discount_rate, or "
    "risk_free_rate, beta and market_return.",
    "No hay tasa de descuento, así que no se calculan el VAN ni el B/C. Indique tasa_descuento, o "
    "bien tasa_libre_riesgo, beta y rendimiento_mercado.",
)
_NO_PLAN = Text(
    '"{scenario}" is not appraised: its savings need a plan for "{lacking}", and there is none.',
    'No se evalúa "{scenario}": sus ahorros requieren un plan para "{lacking}", y no lo hay.',
)
_OTHER_HORIZON = Text(
    '"{scenario}" is not appraised: its horizon differs from the base plan\'s, so the difference '
    "in profit is not a saving.",
    'No se evalúa "{scenario}": su horizonte no es el del plan base, así que la diferencia de '
    "utilidad no es un ahorro.",
)
_WITHIN_GAP = Text(
    'The savings of "{scenario}" are within the solver\'s gap, so its appraisal is in doubt. '
    "Lower gap or raise time_limit to settle it.",
    'Los ahorros de "{scenario}" caen dentro de la brecha de la optimización, así que su '
    "evaluación es dudosa. Reduzca brecha o aumente tiempo_limite para aclararlo.",
)
_SEVERAL = Text(
    '"{scenario}" has several rates of return per period ({rates}), because its cash flow '
    "changes sign more than once. Decide by its NPV.",
    '"{scenario}" tiene varias TIR por periodo ({rates}), porque su flujo de caja cambia de '
    "signo más de una vez. Decida según el VAN.",
)


def appraise(case: Case, findings: Findings) -> Findings:
    """NPV, IRR, B/C and payback of each scenario that has cash flows or savings.

    `findings` holds the plans, costs, sales and scenario_comparisons, if there are any.
    """
    if not (case.has("cash_flows") or case.has("baseline")) and yearly_rate(case.settings) is None:
        return Findings()
    what_ifs = read_scenarios(case)
    names = dict.fromkeys([BASE, *what_ifs, *case["cash_flows"]["scenario"].dropna()])
    result = gather(_appraise_one(case, findings, name, what_ifs.get(name)) for name in names)
    if result["economics"]["discount_rate"].isna().any():
        return gather([result, _remark("notice", _NO_RATE())])
    return result


def _appraise_one(
    base: Case, findings: Findings, scenario: str, changes: list[Change] | None
) -> Findings:
    own = [change for change in changes or [] if change.table in ("settings", "cash_flows")]
    case = apply_changes(base, own)
    rows = case["cash_flows"]
    rows = rows[rows["scenario"].fillna(BASE) == scenario]
    savings: Floats | None = None
    compared = base.has("baseline") if scenario == BASE else changes is not None
    if compared and base.has("items"):
        if obstacle := _why_no_savings(base, case, findings, scenario):
            return Findings() if rows.empty else _remark("warning", obstacle)
        if scenario == BASE:
            savings = over_baseline(base, findings)
        else:
            savings = over_base_plan(base.settings.calendar, findings, scenario)
    if savings is None and rows.empty:
        return Findings()
    appraisal = evaluate(case.settings, rows, savings).named(scenario)
    doubts = [] if rows.empty else _doubts(findings, appraisal, scenario)
    return Findings(appraisal.tables, tuple(doubts))


def _why_no_savings(base: Case, case: Case, findings: Findings, scenario: str) -> Message | None:
    for lacking in (BASE, scenario):
        if not has_plan(findings, lacking):
            return _NO_PLAN(scenario=scenario, lacking=lacking)
    if case.settings.horizon != base.settings.horizon:
        return _OTHER_HORIZON(scenario=scenario)
    return None


def _doubts(findings: Findings, appraisal: Findings, scenario: str) -> list[Problem]:
    doubts = []
    compared = findings["scenario_comparisons"]
    if ((compared["scenario"] == scenario) & (compared["verdict"] == "inconclusive")).any():
        doubts.append(Problem("warning", _WITHIN_GAP(scenario=scenario)))
    if len(rates := appraisal["return_rates"]["irr"]) > 1:
        spelt = (Message(number(r, "en", "percent"), number(r, "es", "percent")) for r in rates)
        doubts.append(Problem("notice", _SEVERAL(scenario=scenario, rates=join(spelt, "; "))))
    return doubts


def _remark(severity: Severity, message: Message) -> Findings:
    return Findings(problems=(Problem(severity, message),))
