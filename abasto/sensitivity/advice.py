"""The most valuable changes, in a planner's words."""

import math

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.cells import subject, unit_of
from abasto.messages.amounts import amount, say_unit
from abasto.messages.language import LANGUAGES, Message, Text, join
from abasto.sensitivity.held_plan import NIL, HeldPlan
from abasto.sensitivity.money import money, per_unit
from abasto.sensitivity.recommendations import LIMIT, Recommendation

_IN = Text(" in {period}", " en {period}")
_ALWAYS = Text(" in every period", " en todos los periodos")
_FROM_TO = Text(
    " in each period from {first} to {last}", " en cada periodo desde {first} hasta {last}"
)
_SOME = Text(
    " in each of {count:d} periods between {first} and {last}",
    " en cada uno de {count:d} periodos entre {first} y {last}",
)

_RAISE = Text(
    "Raise {what} by {amount}{when}: {worth}.", "Aumente {what} en {amount}{when}: {worth}."
)
_LOWER = Text(
    "Lower {what} by {amount}{when}: {worth}.", "Reduzca {what} en {amount}{when}: {worth}."
)
_EARNS = Text("it earns {worth}", "rinde {worth}")
_SAVES = Text("it saves {worth}", "ahorra {worth}")

_PARTLY_ONCE = Text(
    "Part of that is stock that is run down once.", "Parte de eso es stock que se consume una vez."
)
_BY_REPLANNING = Text("That is with everything planned anew.", "Eso es al replanificarlo todo.")
_THEN_BINDS = Text("Beyond that, {what} is the limit.", "Más allá, el límite es {what}.")
_ONE_MORE = Text(
    "One more {unit}{each} is worth {gain}{room}.", "Cada {unit} adicional{each} vale {gain}{room}."
)
_ONE_LESS = Text(
    "One {unit} less{each} is worth {gain}{room}.", "Cada {unit} menos{each} vale {gain}{room}."
)
_EACH = Text(" in each period", " por periodo")
_UP_TO_MORE = Text(", up to {room} more", ", hasta {room} más")
_UP_TO_LESS = Text(", up to {room} less", ", hasta {room} menos")


def advice(held: HeldPlan, recommendations: list[Recommendation]) -> pd.DataFrame:
    rows = []
    for rank, recommendation in enumerate(recommendations, 1):
        message = _sentence(held, recommendation)
        figures = {
            "gain": recommendation.easing * recommendation.gain + 0.0,
            "change": recommendation.easing * recommendation.change,
            "worth": recommendation.worth,
        }
        words = {"message": message.en, "message_es": message.es}
        rows.append({"rank": rank, **cell_of(held, recommendation), **figures, **words})
    return pd.DataFrame(rows)


def cell_of(held: HeldPlan, recommendation: Recommendation) -> dict[str, object]:
    """The recommendation's cell. Over several periods it has none, and the source of the first."""
    first = held.limits.cells.iloc[recommendation.cells[0]]
    period = first["period"] if len(recommendation.cells) == 1 else None
    return {**{name: first[name] for name in (*LIMIT, "source")}, "period": period}


def _sentence(held: HeldPlan, recommendation: Recommendation) -> Message:
    """The action and its worth, and at most one remark."""
    case, cells = held.case, held.limits.cells.iloc[recommendation.cells]
    cell = cells.iloc[0].to_dict()
    unit, sells = unit_of(case, cell), case["demand"]["price"].fillna(0).any()
    action = (_RAISE if recommendation.easing > 0 else _LOWER)(
        what=subject(case, cell),
        amount=amount(recommendation.change, unit),
        when=_when(case, cells["period"]),
        worth=(_EARNS if sells else _SAVES)(worth=money(case, recommendation.worth)),
    )
    remark = _remark(held, recommendation, unit)
    return join([action, remark], " ") if remark else action


def _remark(held: HeldPlan, recommendation: Recommendation, unit: str | None) -> Message | None:
    """What matters most of the rest: a caveat on the worth, why no more is advised, or the rate."""
    if recommendation.runs_stock_down:
        return _PARTLY_ONCE()
    if recommendation.replanned:
        return _BY_REPLANNING()
    change, room = recommendation.change, recommendation.room
    is_all = change >= room and (recommendation.next_gain or 0.0) < NIL
    if is_all and recommendation.successor is not None:
        cell = held.limits.cells.iloc[recommendation.successor].to_dict()
        return _THEN_BINDS(what=subject(held.case, cell))
    if not recommendation.gain or room < min(1.0, change / 10):  # it ends too soon to be of use
        return None
    rate, up_to = (
        (_ONE_MORE, _UP_TO_MORE) if recommendation.easing > 0 else (_ONE_LESS, _UP_TO_LESS)
    )
    return rate(
        unit=Message(*(say_unit(unit or "unit", language) for language in LANGUAGES)),
        each=_EACH() if len(recommendation.cells) > 1 else "",
        gain=per_unit(held.case, recommendation.gain),
        room=up_to(room=room) if math.isfinite(room) else "",
    )


def _when(case: Case, periods: "pd.Series[pd.Timestamp]") -> Message:
    calendar = case.settings.calendar
    first, last = calendar.label(periods.min()), calendar.label(periods.max())
    if calendar.horizon == 1:
        return join([])
    if len(periods) == calendar.horizon:
        return _ALWAYS()
    if len(periods) == 1:
        return _IN(period=first)
    if np.ptp(calendar.position(periods)) == len(periods) - 1:
        return _FROM_TO(first=first, last=last)
    return _SOME(count=len(periods), first=first, last=last)
