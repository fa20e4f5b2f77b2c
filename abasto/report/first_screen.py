"""The first screen: the few questions that a manager opens the report to answer."""

from abasto.case.max_gap import NO_ADVICE, beyond_max_gap
from abasto.messages.language import Text
from abasto.report.blocks import Block, Paragraph, Section, Sentences
from abasto.report.topics import (
    changes,
    costs,
    cures,
    dispatch,
    economics,
    orders,
    production,
    purchases,
    sensitivity,
    waste,
)
from abasto.report.view import View

_EARNS = Text("What does the plan earn?", "¿Cuánto gana el plan?")
_COSTS = Text("What does the plan cost?", "¿Cuánto cuesta el plan?")
_CLOSEST = Text("What would the closest plan cost?", "¿Cuánto costaría el plan más cercano?")
_ACHIEVES = Text("What does the schedule achieve?", "¿Qué logra el programa?")
_PAYS = Text("Does it pay?", "¿Conviene?")
_NOW = Text(
    "What must be bought and made now, in {period}?",
    "¿Qué hay que comprar y producir ahora, en {period}?",
)
_FROM_STOCK = Text(
    "Nothing: the case has no suppliers or recipes.",
    "Nada: el caso no tiene proveedores ni recetas.",
)
_LOAD_FIRST = Text("What must be loaded first?", "¿Qué hay que cargar primero?")
_PAY_MOST = Text("Which changes would pay most?", "¿Qué cambios rendirían más?")
_NO_GAIN = Text(
    "No limit was found that would pay to lift.",
    "No se halló ningún límite que convenga ampliar.",
)
_NO_PLAN = Text("Why is there no plan?", "¿Por qué no hay un plan?")


def answers(view: View) -> list[Section]:
    changed = changes.answer(view)
    if view.has_plan:
        money = costs.answer(view, [*economics.aside(view), *dispatch.aside(view)])
        money += [*orders.answer(view), *waste.answer(view)]
        topics = (("suppliers", purchases), ("recipes", production))
        now: list[Block] = [topic.answer(view) for table, topic in topics if view.case.has(table)]
        now = now or [Paragraph(_FROM_STOCK, "quiet", "flows")]
        far = beyond_max_gap(view["plans"], view.settings)
        now = [Paragraph(far, "alert"), *now] if far else now
        return [
            Section("answer-money", _EARNS if view.earns else _COSTS, money),
            changed,
            Section("answer-now", _NOW(period=view.calendar.label(view.settings.start)), now),
            _advice(
                sensitivity.best_changes(view, 3), "sensitivity", NO_ADVICE if far else _NO_GAIN
            ),
        ]
    if view.is_impossible:
        closest = [Section("answer-money", _CLOSEST, costs.answer(view))]
        return [cures.answer(view), *(closest if costs.totals(view) else []), changed]
    if view.plan["status"] not in ("optimal", "feasible"):
        problems = view.edition.findings.problems
        reasons = [p.describe(view.language) for p in problems if p.severity != "notice"]
        return [Section("answer-cures", _NO_PLAN, [Sentences(None, reasons[:8])]), changed]
    if not view["dispatch_plans"].empty:
        return [
            Section("answer-money", _ACHIEVES, dispatch.answer(view)),
            changed,
            Section("answer-now", _LOAD_FIRST, dispatch.first_loads(view)),
            _advice(dispatch.best_changes(view, 3), "dispatch"),
        ]
    return [Section("answer-money", _PAYS, economics.answer(view)), changed]


def _advice(best: Sentences, link: str, if_none: Text = _NO_GAIN) -> Section:
    block: Block = best if best.lines else Paragraph(if_none, "quiet", link)
    return Section("answer-advice", _PAY_MOST, [block])
