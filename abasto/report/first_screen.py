"""The first screen: the few questions that a manager opens the report to answer."""

from dataclasses import replace

from abasto.case.max_gap import NO_ADVICE, beyond_max_gap
from abasto.messages.language import Language, Message, Text
from abasto.messages.problems import by_kind
from abasto.report.blocks import Block, Paragraph, Risks, Section, Sentences, Tasks
from abasto.report.edition import Edition
from abasto.report.risks import risks
from abasto.report.topics import (
    actions,
    changes,
    costs,
    cures,
    dispatch,
    economics,
    production,
    purchases,
    sensitivity,
    warnings,
)
from abasto.report.view import View
from abasto.schema import USABLE

_AT_RISK = Text("What is at risk?", "¿Qué está en riesgo?")
_NO_RISK = Text(
    "Nothing: demand is met on time, and nothing is thrown away.",
    "Nada: la demanda se atiende a tiempo y no se desecha nada.",
)
_RISK = Text("{label}: {words}.", "{label}: {words}.")
_EARNS = Text("What does the plan earn?", "¿Cuánto gana el plan?")
_COSTS = Text("What does the plan cost?", "¿Cuánto cuesta el plan?")
_CLOSEST = Text("What would the closest plan cost?", "¿Cuánto costaría el plan más cercano?")
_ACHIEVES = Text("What does the schedule achieve?", "¿Qué logra el programa?")
_PAYS = Text("Does it pay?", "¿Conviene?")
_NOW = Text("What must be done now, in {period}?", "¿Qué hay que hacer ahora, en {period}?")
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
        return _of_plan(view, changed)
    if view.is_impossible:
        closest = [Section("answer-money", _CLOSEST, costs.answer(view))]
        return [cures.answer(view), *(closest if costs.totals(view) else []), changed]
    if view.plan["status"] not in USABLE:
        problems = view.edition.findings.problems
        reasons = [p.describe(view.language) for p in by_kind(problems) if p.severity != "notice"]
        return [Section("answer-cures", _NO_PLAN, [Sentences(None, reasons[:8])]), changed]
    if not view["dispatch_plans"].empty:
        return [
            Section("answer-money", _ACHIEVES, dispatch.answer(view)),
            changed,
            Section("answer-now", _LOAD_FIRST, dispatch.first_loads(view)),
            _advice(dispatch.best_changes(view, 3), "dispatch"),
        ]
    return [Section("answer-money", _PAYS, economics.answer(view)), changed]


def risks_in_brief(view: View) -> list[Message]:
    """What is at risk, where there are only lines of text."""
    found = risks(view) if view.has_plan else []
    return [_RISK(label=view.say(risk.label), words=view.say(risk.words)) for risk in found]


def in_brief(edition: Edition) -> dict[str, list[Message]]:
    """The same for the terminal, in both languages: `risks`, `actions`, and a `stock` note."""

    def said(language: Language) -> dict[str, list[str]]:
        view = View(replace(edition, language=language))
        parts = {
            "risks": risks_in_brief(view),
            "actions": actions.in_brief(view, Tasks.MOST),
            "stock": costs.stock_in_brief(view),
        }
        return {name: [view.say(line).strip() for line in lines] for name, lines in parts.items()}

    if not View(edition).has_plan:
        return {}
    english, spanish = said("en"), said("es")
    return {name: list(map(Message, english[name], spanish[name])) for name in english}


def _of_plan(view: View, changed: Section) -> list[Section]:
    """What is at risk, then what to do, then the money."""
    far, found = beyond_max_gap(view["plans"], view.settings), risks(view)
    notes = [*(cures.risks(view) if len(view["cures"]) else []), *warnings.risks(view, far)]
    at_risk: list[Block] = [] if found else [Paragraph(_NO_RISK, "good")]
    topics = (("suppliers", purchases), ("recipes", production))
    now: list[Block] = [topic.answer(view) for table, topic in topics if view.case.has(table)]
    now = [*now, *actions.answer(view)] or [Paragraph(_FROM_STOCK, "quiet", "flows")]
    now = [Paragraph(far, "alert"), *now] if far else now
    money = costs.answer(view, [*economics.aside(view), *dispatch.aside(view)])
    return [
        Section("answer-risk", _AT_RISK, [*at_risk, Risks([*found, *notes])]),
        Section("answer-now", _NOW(period=view.calendar.label(view.settings.start)), now),
        Section("answer-money", _EARNS if view.earns else _COSTS, money),
        changed,
        _advice(sensitivity.best_changes(view, 3), "sensitivity", NO_ADVICE if far else _NO_GAIN),
    ]


def _advice(best: Sentences, link: str, if_none: Text = _NO_GAIN) -> Section:
    block: Block = best if best.lines else Paragraph(if_none, "quiet", link)
    return Section("answer-advice", _PAY_MOST, [block])
