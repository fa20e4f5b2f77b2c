"""The most valuable changes, in a planner's words."""

import math

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.cells import subject, unit_of
from abasto.messages.language import Message, Text, join
from abasto.sensitivity.held_plan import NIL, HeldPlan
from abasto.sensitivity.money import money, per_unit
from abasto.sensitivity.recommendations import LIMIT, Recommendation

_UNIT = Text("unit", "unidad")
_AMOUNT = Text("{amount}{unit}", "{amount}{unit}")

_IN = Text(" in {period}", " en {period}")
_ALWAYS = Text(" in every period", " en todos los periodos")
_FROM_TO = Text(
    " in each period from {first} to {last}", " en cada periodo desde {first} hasta {last}"
)
_SOME = Text(
    " in each of {count:d} periods between {first} and {last}",
    " en cada uno de {count:d} periodos entre {first} y {last}",
)

_RAISE = Text("Raise {what} by {amount}{when}: ", "Aumente {what} en {amount}{when}: ")
_LOWER = Text("Lower {what} by {amount}{when}: ", "Reduzca {what} en {amount}{when}: ")
_EARNS = Text("it earns {worth}", "rinde {worth}")
_SAVES = Text("it saves {worth}", "ahorra {worth}")
_BY_REPLANNING = Text(", with everything planned anew", ", al replanificarlo todo")
_PARTLY_ONCE = Text(
    ", partly by running stock down once", ", en parte por consumir stock una sola vez"
)
_ONE_MORE = Text(
    ". One more {unit}{each} is worth {gain}", ". Cada {unit} adicional{each} vale {gain}"
)
_ONE_LESS = Text(". One {unit} less{each} is worth {gain}", ". Cada {unit} menos{each} vale {gain}")
_EACH = Text(" in each period, over the whole plan,", " en cada periodo, en todo el plan,")
_UP_TO_MORE = Text(", up to {room} more", ", hasta {room} más")
_UP_TO_LESS = Text(", up to {room} less", ", hasta {room} menos")
_THEN_WORTH = Text("; after that, {gain}", "; después, {gain}")
_THEN_NOTHING = Text("; after that, no gain", "; después, no hay ganancia")
_THEN_BINDS = Text(", as {what}{when} binds", ", porque {what}{when} pasa a ser el límite")
_THEN_NO_PLAN = Text("; more cannot be met", "; más no se puede atender")
_MOST_IN = Text(". It counts most in {period}", ". Pesa más en {period}")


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
    """The action and its worth; then the rate, unless it ends too soon to be of use."""
    case, cells = held.case, held.limits.cells.iloc[recommendation.cells]
    more, unit = recommendation.easing > 0, unit_of(case, cells.iloc[0].to_dict())
    action = (_RAISE if more else _LOWER)(
        what=subject(case, cells.iloc[0].to_dict()),
        amount=_amount(recommendation.change, unit),
        when=_when(case, cells["period"]),
    )
    sells = case["demand"]["price"].fillna(0).any()
    parts = [action, (_EARNS if sells else _SAVES)(worth=money(case, recommendation.worth))]
    if recommendation.replanned:
        parts.append(_BY_REPLANNING())
    if recommendation.runs_stock_down:
        parts.append(_PARTLY_ONCE())
    if (
        not recommendation.replanned
        and recommendation.gain
        and recommendation.room >= min(1.0, recommendation.change / 10)
    ):
        each = _EACH() if len(cells) > 1 else ""
        rate = {"unit": unit or _UNIT(), "each": each, "gain": per_unit(case, recommendation.gain)}
        parts.append((_ONE_MORE if more else _ONE_LESS)(**rate))
        if math.isfinite(recommendation.room):
            parts += [
                (_UP_TO_MORE if more else _UP_TO_LESS)(room=recommendation.room),
                _sequel(held, recommendation),
            ]
    duals = np.abs(held.duals[recommendation.cells])
    if np.count_nonzero(duals > duals.max() * 0.95) == 1 < len(duals):
        period = cells["period"].iloc[int(duals.argmax())]
        parts.append(_MOST_IN(period=case.settings.calendar.label(period)))
    return join([*parts, "."], "")


def _sequel(held: HeldPlan, recommendation: Recommendation) -> Message:
    if recommendation.next_gain is None:
        return join([])
    if math.isnan(recommendation.next_gain):
        return _THEN_NO_PLAN()
    case, gain = held.case, recommendation.next_gain
    parts = [_THEN_NOTHING() if gain < NIL else _THEN_WORTH(gain=per_unit(case, gain))]
    if recommendation.successor is not None:
        cell = held.limits.cells.iloc[[recommendation.successor]]
        what = subject(case, cell.iloc[0].to_dict())
        parts.append(_THEN_BINDS(what=what, when=_when(case, cell["period"])))
    return join(parts, "")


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


def _amount(amount: float, unit: str | None) -> Message:
    """Such as "20 kg", or "20 × 1000 sq ft" where the unit itself begins with a number."""
    suffix = "" if unit is None else f" × {unit}" if unit[0].isdigit() else f" {unit}"
    return _AMOUNT(amount=amount, unit=suffix)
