"""A minimum is not above its maximum, in any period."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from abasto.messages.language import Message, Text
from abasto.messages.problems import Severity
from expectations.check import Check, Values, not_above
from expectations.survey import Survey, figure

_ABOVE = Text(
    "{low} ({least}) is above {high} ({most}){when}. {outcome}Lower the first or raise the second.",
    "{low} ({least}) supera a {high} ({most}){when}. {outcome}Baje el primer valor o suba el "
    "segundo.",
)
_IMPOSSIBLE = Text("No plan can meet both. ", "Ningún plan puede cumplir ambos. ")
_NO_ORDER = Text("Nothing can be ordered. ", "No se podrá pedir nada. ")
_NO_RUN = Text("The recipe cannot run. ", "La receta no podrá usarse. ")
_ALWAYS_SHORT = Text(
    "The stock will always pay for being short. ",
    "Las existencias siempre pagarán por quedar bajo el mínimo. ",
)
_QUANTITY_WINS = Text(
    "Only the quantity is planned, not all the firm orders. ",
    "Solo se planifica la cantidad, no todos los pedidos en firme. ",
)


@dataclass(frozen=True)
class _Bound:
    table: str
    low: str
    high: str
    severity: Severity
    outcome: Text
    where: Callable[[Survey, pd.DataFrame], Values] | None = None
    also: tuple[str, ...] = ()  # other columns that decide whether it applies


def _finishes(table: str) -> Callable[[Survey, pd.DataFrame], Values]:
    """A least quantity is waived where the run or the order would end after the horizon."""

    def inside(survey: Survey, rows: pd.DataFrame) -> Values:
        start = survey.positions(table).reindex(rows.index, fill_value=0)
        return start + survey.leads(rows) < survey.calendar.horizon

    return inside


def _open(column: str) -> Callable[[Survey, pd.DataFrame], Values]:
    """A maximum of zero closes a supplier or a recipe on purpose."""
    return lambda _, rows: rows[column] > 0


_SOFT = "below_safety_cost"
_BOUNDS = (
    _Bound("recipes", "min_quantity", "max_quantity", "error", _IMPOSSIBLE, _finishes("recipes")),
    _Bound("recipes", "min_lot", "max_quantity", "warning", _NO_RUN, _open("max_quantity")),
    _Bound("recipes", "lot_multiple", "max_quantity", "warning", _NO_RUN, _open("max_quantity")),
    _Bound("suppliers", "min_order", "capacity", "warning", _NO_ORDER, _open("capacity")),
    _Bound("suppliers", "order_multiple", "capacity", "warning", _NO_ORDER, _open("capacity")),
    _Bound(
        "suppliers", "contract_quantity", "capacity", "error", _IMPOSSIBLE, _finishes("suppliers")
    ),
    _Bound("demand", "minimum", "quantity", "error", _IMPOSSIBLE),
    _Bound("demand", "confirmed", "quantity", "warning", _QUANTITY_WINS),
    _Bound(
        "stock",
        "safety_stock",
        "max_stock",
        "error",
        _IMPOSSIBLE,
        lambda _, rows: rows[_SOFT].isna(),
        (_SOFT,),
    ),
    _Bound(
        "stock",
        "safety_stock",
        "max_stock",
        "warning",
        _ALWAYS_SHORT,
        lambda _, rows: rows[_SOFT].notna(),
        (_SOFT,),
    ),
)


def minimum_within_maximum(survey: Survey) -> Iterator[Check]:
    return (_check(survey, b) for b in _BOUNDS if survey.gives(b.table, b.low, b.high))


def _check(survey: Survey, bound: _Bound) -> Check:
    table, low, high = bound.table, bound.low, bound.high
    rows = survey.in_force(table, low, high, *bound.also)
    if bound.where:
        rows = rows[bound.where(survey, rows)]

    def say(index: int) -> Message:
        return _ABOVE(
            low=survey.header(table, low),
            least=figure(rows[low][index]),
            high=survey.header(table, high),
            most=figure(rows[high][index]),
            when=survey.when(table, index),
            outcome=bound.outcome(),
        )

    expect = not_above(rows[low], rows[high])
    return Check(f"{low} not above {high}", table, low, expect, say, bound.severity)


RULES = (minimum_within_maximum,)
