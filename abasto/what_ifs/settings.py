"""A what-if's change to a setting."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.terms.days import public_holidays, working_week
from abasto.forecast.names import NAMES, method_name, method_named
from abasto.messages.language import Text
from abasto.what_ifs.change import Change, Refusal, hint
from abasto.what_ifs.values import changed

# The tables were read, and their periods resolved, under these.
_SETTLED = ("name", "period", "start", "decimal", "date_order", "encoding")

_CANNOT_CHANGE = Text(
    "A what-if cannot change {key}. Run the case again with --set {key}=... instead.",
    "Un escenario no puede cambiar {key}. Ejecute el caso de nuevo con --set {key}=...",
)
_FREEZES_MORE = Text(
    "A what-if can free frozen periods but not freeze more. Run the case again with --set "
    "frozen_periods=... instead.",
    "Un escenario puede liberar periodos congelados, pero no congelar más. Ejecute el caso de "
    "nuevo con --set periodos_congelados=...",
)
_NO_METHOD = Text(
    'There is no forecast method "{name}".{hint}',
    'No existe el método de pronóstico "{name}".{hint}',
)
_NO_WEEK = Text(
    '"{value}" is not a working week. Write it as mon-sat, or as mon, wed, fri.',
    '"{value}" no es una semana laboral. Escríbala como lun-sab, o como lun, mié, vie.',
)
_NO_COUNTRY = Text(
    'The public holidays of "{value}" are not known. Use its ISO code, such as PE, or insert its '
    "days in holidays.",
    'No se conocen los feriados de "{value}". Use su código ISO, como PE, o inserte sus días en '
    "feriados.",
)
_RATES_ARE_IN = Text(
    "A what-if cannot change the currency in which the exchange rates are given. Change a rate in "
    "exchange_rates instead.",
    "Un escenario no puede cambiar la moneda en que están dados los tipos de cambio. En su lugar, "
    "cambie uno en tipos_cambio.",
)


def with_setting(case: Case, change: Change) -> Case:
    key, column, settings = change.column, change.target, case.settings
    if key in _SETTLED:
        raise Refusal("where", _CANNOT_CHANGE(key=column.named))
    if key == "currency" and case.has("exchange_rates"):
        raise Refusal("where", _RATES_ARE_IN())
    old = getattr(settings, key)
    if key == "economic_life" and old is None:
        old = settings.horizon
    figures = pd.Series([old], dtype=column.kind.dtype)
    value: Any = changed(change, figures, np.array([False])).iloc[0]
    if pd.isna(value):
        value = column.default
    if isinstance(value, int | float):
        value = int(value) if column.whole else float(value)
    if key in _KNOWN and value is not None:
        value = _KNOWN[key](value)
    case = replace(case, settings=replace(settings, **{key: value}))
    if key != "frozen_periods":
        return case
    if value > old:
        raise Refusal("value", _FREEZES_MORE())
    if case.commitments is None or value == 0:
        return replace(case, commitments=None)
    until = min(case.commitments.until, settings.calendar.first_day([value])[0].item().date())
    return replace(case, commitments=replace(case.commitments, until=until))


def known_method(name: str) -> str:
    if (method := method_named(name)) is None:
        raise Refusal("value", _NO_METHOD(name=name, hint=hint(name, map(method_name, NAMES))))
    return method


def _known_week(days: str) -> str:
    if working_week(days) is None:
        raise Refusal("value", _NO_WEEK(value=days))
    return days


def _known_country(code: str) -> str:
    try:
        public_holidays(code.upper(), *np.array(["2027", "2027"], dtype="datetime64[D]"))
    except NotImplementedError:
        raise Refusal("value", _NO_COUNTRY(value=code)) from None
    return code.upper()


_KNOWN = {"forecast_method": known_method, "working_days": _known_week, "country": _known_country}
