"""What the planner is told about the histories: one line for each kind of thing, however many."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NoReturn

import numpy as np

from abasto.case import Case
from abasto.forecast.cleaning import SILENCE
from abasto.forecast.histories import Histories, History, Key
from abasto.forecast.methods import TRENDS
from abasto.forecast.names import method_name
from abasto.forecast.outcome import Outcome, Request
from abasto.messages.language import Message, Text, join
from abasto.messages.problems import InvalidCase, Problem, Severity

_SHOWN = 5
_FEW_PERIODS = 4

_NAME = Text("“{item}”", "«{item}»")
_AT_SITE = Text("“{item}” at {site}", "«{item}» en {site}")
_FROM_SUPPLIER = Text("“{item}” from {supplier}", "«{item}» de {supplier}")
_AND_MORE = Text("{shown}; and {count} more", "{shown}; y {count} más")
_WITH = Text("{name} ({what})", "{name} ({what})")
_ONE_PERIOD = Text("1 period", "1 periodo")
_PERIODS = Text("{count} periods", "{count} periodos")
_FIGURE_IN = Text("{value} in {period}", "{value} en {period}")
_USED = Text("{method} was used. {reason}", "se usó {method}. {reason}")
_SHARE_OF = Text("{share:percent} of “{item}”", "{share:percent} de «{item}»")

_FOLLOWS = Text(
    "With no sales of their own, these follow another item's forecast: {names}.",
    "Al no tener ventas propias, estos siguen el pronóstico de otro artículo: {names}.",
)
_NOTHING_BEFORE = Text(
    "No quantity precedes the plan, which starts in {start}, so there is nothing to forecast from "
    "for: {names}. Add earlier periods, move the start, or type the figures.",
    "Ninguna cantidad es anterior al plan, que empieza en {start}, así que no hay con qué "
    "pronosticar: {names}. Agregue periodos anteriores, mueva el inicio o escriba las cifras.",
)
_OVERLAP = Text(
    "Rows from {start} on were not used: a forecast learns only from what precedes the plan.",
    "No se usaron las filas desde {start}: el pronóstico aprende solo de lo anterior al plan.",
)
_CUT_SHORT = Text(
    "The history stops on {day}, so its last period, {period}, is incomplete. It was left out, "
    "not read as a fall.",
    "El historial se detiene el {day}, así que su último periodo, {period}, está incompleto. Se "
    "dejó fuera, para no leerlo como una caída.",
)
_GAP = Text(
    "The history ends before the plan starts in {start}, and the periods between were forecast "
    "too, which widens the interval: {names}. Add the latest figures if you have them.",
    "El historial termina antes de que el plan empiece en {start} y también se pronosticaron los "
    "periodos intermedios, lo que ensancha el intervalo: {names}. Agregue las últimas cifras si "
    "las tiene.",
)
_ENDS = Text("ends in {period}", "termina en {period}")
_UNKNOWN = Text(
    "Missing periods were taken as unknown and estimated from the others: {names}. Type 0 where "
    "there really was nothing.",
    "Los periodos que faltan se tomaron como desconocidos y se estimaron con los demás: {names}. "
    "Escriba 0 donde de verdad no hubo nada.",
)
_ZEROS = Text(
    "Missing periods were taken as having no sales: {names}.",
    "Los periodos que faltan se tomaron como periodos sin ventas: {names}.",
)
_NEGATIVE = Text(
    "Periods in which returns exceed the rest were counted as zero: {names}.",
    "Los periodos con más devoluciones que salidas se contaron como cero: {names}.",
)
_OUTLIERS = Text(
    "Outliers, far from the rest of their history, were replaced by usual figures: {names}. "
    "Correct them if they are mistakes; if they will happen again, type that period's figure.",
    "Los valores atípicos, muy alejados del resto de su historial, se cambiaron por cifras "
    "habituales: {names}. Corríjalos si son errores; si se repetirán, escriba la cifra de ese "
    "periodo.",
)
_OUTLIERS_KEPT = Text(
    "These outliers pull their trend, which is fitted to the history as it stands: {names}. "
    "Correct them, or use the method auto.",
    "Estos valores atípicos arrastran su tendencia, que se ajusta al historial tal como está: "
    "{names}. Corríjalos o use el método auto.",
)
_DISCONTINUED = Text(
    "These look discontinued, and their forecast is zero: {names}. Type the figures if they will "
    "be back.",
    "Estos parecen descontinuados y su pronóstico es cero: {names}. Escriba las cifras si van a "
    "volver.",
)
_DISCONTINUED_KEPT = Text(
    "These look discontinued, but the method named still forecasts something: {names}. Type 0, or "
    "use the method auto.",
    "Estos parecen descontinuados, pero el método indicado aún pronostica algo: {names}. Escriba "
    "0 o use el método auto.",
)
_LAST_IN = Text("nothing after {period}", "nada después de {period}")
_FAILED = Text(
    "The method {method} failed, and another made the forecast: {names}.",
    "El método {method} falló y otro hizo el pronóstico: {names}.",
)
_FALLS_TO_ZERO = Text(
    "The forecast falls to zero within the horizon: {names}. If that is not what you expect, type "
    "the figures or choose another method.",
    "El pronóstico cae a cero dentro del horizonte: {names}. Si no es lo que espera, escriba las "
    "cifras o elija otro método.",
)
_SHORT = Text(
    "With so few periods of history, the forecast and its interval are rough: {names}.",
    "Con tan pocos periodos de historial, el pronóstico y su intervalo son aproximados: {names}.",
)

_Remark = tuple[Severity, Text, Message | None]


def notes(
    case: Case,
    table: str,
    found: Histories,
    requests: Sequence[Request],
    outcomes: Sequence[Outcome],
) -> tuple[Problem, ...]:
    calendar = case.settings.calendar
    start = calendar.label(calendar.dates[0])
    said: list[tuple[Severity, Message]] = []
    if found.unusable:
        said.append(("warning", _nothing_before(case, table, found.unusable)))
    if found.series and found.overlaps:
        said.append(("notice", _OVERLAP(start=start)))
    if found.series and found.cut_short is not None:
        period = calendar.label(calendar.first_day(calendar.position([found.cut_short]))[0])
        said.append(("warning", _CUT_SHORT(day=found.cut_short.item(), period=period)))

    groups: dict[tuple[Severity, Text, str], list[Message]] = {}
    several_sites = table == "sales_history" and case[table]["site"].nunique() > 1
    for history, request, outcome in zip(found.series, requests, outcomes, strict=True):
        name = _name(table, history.key, several_sites)
        remarks = [
            *_on_history(case, history, found.cut_short is not None),
            *_on_outcome(case, history, request, outcome),
        ]
        for severity, text, what in remarks:
            group = groups.setdefault((severity, text, request.method * (text is _FAILED)), [])
            group.append(name if what is None else _WITH(name=name, what=what))
    for (severity, text, method), names in groups.items():
        said.append((severity, text(names=_some(names), start=start, method=method_name(method))))
    return tuple(case.problem(severity, message, table) for severity, message in said)


def following_note(case: Case, leaders: Mapping[Key, tuple[Key, float]]) -> Problem:
    names = [
        _WITH(
            name=_name("sales_history", key, len(case["sites"]) > 1),
            what=_SHARE_OF(share=share, item=leader[0]),
        )
        for key, (leader, share) in leaders.items()
    ]
    return case.problem("notice", _FOLLOWS(names=_some(names)), "items", column="like")


def refuse_unusable(case: Case, table: str, keys: Sequence[Key]) -> NoReturn:
    raise InvalidCase([case.problem("error", _nothing_before(case, table, keys), table)])


def _on_history(case: Case, history: History, cut_short: bool) -> Iterator[_Remark]:
    gap = -1 - history.end
    if gap > cut_short:
        severity: Severity = "warning" if gap >= SILENCE[case.settings.period] else "notice"
        yield severity, _GAP, _ENDS(period=_period(case, history, len(history.values) - 1))
    if unknown := int(np.isnan(history.values).sum()):
        yield "warning", _UNKNOWN, _count(unknown)
    if history.zeros_assumed:
        yield "notice", _ZEROS, _count(history.zeros_assumed)
    if history.negatives:
        yield "notice", _NEGATIVE, _count(history.negatives)
    if len(history.values) < _FEW_PERIODS:
        yield "notice", _SHORT, _count(len(history.values))


def _on_outcome(
    case: Case, history: History, request: Request, outcome: Outcome
) -> Iterator[_Remark]:
    is_trend = outcome.method in TRENDS
    for t in outcome.outliers:
        figure = _FIGURE_IN(value=history.values[t], period=_period(case, history, t))
        yield "warning", _OUTLIERS_KEPT if is_trend else _OUTLIERS, figure
    if outcome.discontinued:
        last = _period(case, history, int(np.flatnonzero(history.values > 0)[-1]))
        text = _DISCONTINUED_KEPT if outcome.quantity.any() else _DISCONTINUED
        yield "warning", text, _LAST_IN(period=last)
    elif not outcome.quantity[-2:].any() and np.mean(history.values > 0) > 0.9:
        yield "warning", _FALLS_TO_ZERO, None
    for trial in outcome.trials:
        if trial.method == request.method and trial.status == "failed":
            yield "warning", _FAILED, _USED(method=method_name(outcome.method), reason=trial.detail)


def _nothing_before(case: Case, table: str, keys: Sequence[Key]) -> Message:
    calendar = case.settings.calendar
    names = [_name(table, key, len(case["sites"]) > 1) for key in keys]
    return _NOTHING_BEFORE(start=calendar.label(calendar.dates[0]), names=_some(names))


def _name(table: str, key: Key, several_sites: bool) -> Message:
    if table == "supply_history":
        return _FROM_SUPPLIER(supplier=key[0], item=key[1])
    return _AT_SITE(item=key[0], site=key[1]) if several_sites else _NAME(item=key[0])


def _period(case: Case, history: History, t: int) -> Message:
    calendar = case.settings.calendar
    return calendar.label(calendar.first_day([history.end - len(history.values) + 1 + t])[0])


def _count(periods: int) -> Message:
    return _ONE_PERIOD() if periods == 1 else _PERIODS(count=periods)


def _some(names: Sequence[Message]) -> Message:
    shown = join(names[:_SHOWN], "; ")
    return shown if len(names) <= _SHOWN else _AND_MORE(shown=shown, count=len(names) - _SHOWN)
