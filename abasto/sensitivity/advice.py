"""The most valuable changes, in a planner's words."""

import math

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.language import Message, Text, join
from abasto.sensitivity.levers import LIMIT, Lever
from abasto.sensitivity.money import money, per_unit
from abasto.sensitivity.study import NIL, Study

_LIMITS = {
    "resources.capacity": Text("{name}{at}", "{name}{at}"),
    "resources.overtime_max": Text("overtime on {name}{at}", "tiempo extra de {name}{at}"),
    "suppliers.capacity": Text("{item} from {name}", "{item} de {name}"),
    "lanes.capacity": Text("room on the lane {name}{only}", "espacio en la ruta {name}{only}"),
    "sites.storage_capacity": Text("storage space{at}", "espacio de almacén{at}"),
    "recipes.max_quantity": Text("maximum output of {name}{at}", "producción máxima de {name}{at}"),
    "stock.max_stock": Text("maximum stock of {item}{at}", "stock máximo de {item}{at}"),
    "demand.quantity": Text("demand for {item}{at}", "demanda de {item}{at}"),
    "demand.minimum": Text("minimum sales of {item}{at}", "venta mínima de {item}{at}"),
    "stock.safety_stock": Text("safety stock of {item}{at}", "stock de seguridad de {item}{at}"),
    "stock.service_stock": Text(
        "service-level stock of {item}{at}", "stock por nivel de servicio de {item}{at}"
    ),
    "recipes.min_quantity": Text("minimum output of {name}{at}", "producción mínima de {name}{at}"),
    "recipes.min_lot": Text("minimum lot of {name}{at}", "lote mínimo de {name}{at}"),
    "suppliers.min_order": Text(
        "minimum order of {item} from {name}", "pedido mínimo de {item} a {name}"
    ),
}
_AT = Text(" at {site}", " en {site}")
_ONLY = Text(" for {item}", " para {item}")
_UNIT = Text("unit", "unidad")

_IN = Text(" in {period}", " en {period}")
_ALWAYS = Text(" in every period", " en todos los periodos")
_FROM_TO = Text(
    " in each period from {first} to {last}", " en cada periodo desde {first} hasta {last}"
)
_SOME = Text(
    " in each of {count:d} periods between {first} and {last}",
    " en cada uno de {count:d} periodos entre {first} y {last}",
)

_ONE_MORE = Text(
    "One more {unit} of {what}{when} is worth {gain}",
    "Cada {unit} adicional de {what}{when} vale {gain}",
)
_ONE_LESS = Text(
    "One {unit} less of {what}{when} is worth {gain}",
    "Cada {unit} menos de {what}{when} vale {gain}",
)
_UP_TO_MORE = Text(", up to {room} more", ", hasta {room} más")
_UP_TO_LESS = Text(", up to {room} less", ", hasta {room} menos")
_THEN_BINDS = Text(", as {what}{when} binds", ", porque se alcanza el límite de {what}{when}")
_THEN_WORTH = Text("; after that, {gain}", "; después, {gain}")
_THEN_NOTHING = Text("; after that, no gain", "; después, no hay ganancia")
_THEN_NO_PLAN = Text("; more cannot be met", "; más no se puede atender")
_ADDING = Text(". Adding {change} earns {worth}", ". Agregar {change} rinde {worth}")
_REMOVING = Text(". Removing {change} earns {worth}", ". Quitar {change} rinde {worth}")
_BY_REPLANNING = Text(
    ", with setups, orders, lots and trucks planned anew",
    ", al replanificar preparaciones, pedidos, lotes y camiones",
)
_ONLY_AS_A_WHOLE = Text(
    "Adding {change} ({unit}) of {what}{when} earns {worth}",
    "Agregar {change} ({unit}) de {what}{when} rinde {worth}",
)
_MOST_IN = Text(". It counts most in {period}", ". Pesa más en {period}")


def advice(study: Study, levers: list[Lever]) -> pd.DataFrame:
    rows = []
    for rank, lever in enumerate(levers, 1):
        message = _sentence(study, lever)
        figures = {
            "gain": lever.easing * lever.gain + 0.0,
            "change": lever.easing * lever.change,
            "worth": lever.worth,
        }
        words = {"message": message.en, "message_es": message.es}
        rows.append({"rank": rank, **cell_of(study, lever), **figures, **words})
    return pd.DataFrame(rows)


def cell_of(study: Study, lever: Lever) -> dict[str, object]:
    """The lever's cell. Over several periods it has none, and the source of the first."""
    first = study.limits.cells.iloc[lever.cells[0]]
    period = first["period"] if len(lever.cells) == 1 else None
    return {**{name: first[name] for name in (*LIMIT, "source")}, "period": period}


def _sentence(study: Study, lever: Lever) -> Message:
    case, cells = study.case, study.limits.cells.iloc[lever.cells]
    more = lever.easing > 0
    names = {
        "unit": _unit(case, cells.iloc[0]),
        "what": _what(case, cells.iloc[0]),
        "when": _when(case, cells["period"]),
    }
    whole = {"change": lever.change, "worth": money(case, lever.worth)}
    if not lever.gain:
        return join([_ONLY_AS_A_WHOLE(**names, **whole), _BY_REPLANNING(), "."], "")
    parts = [(_ONE_MORE if more else _ONE_LESS)(**names, gain=per_unit(case, lever.gain))]
    if math.isfinite(lever.room):
        parts += [(_UP_TO_MORE if more else _UP_TO_LESS)(room=lever.room), _sequel(study, lever)]
    parts.append((_ADDING if more else _REMOVING)(**whole))
    if lever.replanned:
        parts.append(_BY_REPLANNING())
    duals = np.abs(study.duals[lever.cells])
    if np.count_nonzero(duals > duals.max() * (1 - 1e-6)) == 1 < len(duals):
        period = cells["period"].iloc[int(duals.argmax())]
        parts.append(_MOST_IN(period=case.settings.calendar.label(period)))
    return join([*parts, "."], "")


def _sequel(study: Study, lever: Lever) -> Message:
    if lever.next_gain is None:
        return join([])
    if math.isnan(lever.next_gain):
        return _THEN_NO_PLAN()
    case, gain = study.case, lever.next_gain
    parts = [_THEN_NOTHING() if gain < NIL else _THEN_WORTH(gain=per_unit(case, gain))]
    if lever.successor is not None:
        cell = study.limits.cells.iloc[[lever.successor]]
        parts.append(_THEN_BINDS(what=_what(case, cell.iloc[0]), when=_when(case, cell["period"])))
    return join(parts, "")


def _what(case: Case, cell: "pd.Series[str]") -> Message:
    at = _AT(site=cell["site"]) if len(case["sites"]) > 1 else ""
    only = _ONLY(item=cell["item"]) if pd.notna(cell["item"]) else ""
    return _LIMITS[cell["input"]](name=cell["name"], item=cell["item"], at=at, only=only)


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


def _unit(case: Case, cell: "pd.Series[str]") -> Message | str:
    """A resource's or an item's own unit. Runs and volumes have none."""
    table = cell["input"].split(".")[0]
    if table in ("recipes", "lanes", "sites"):
        return _UNIT()
    if table == "resources":
        units = case["resources"].loc[case["resources"]["resource"] == cell["name"], "unit"]
    else:
        units = case["items"].loc[case["items"]["item"] == cell["item"], "unit"]
    return next(iter(units.dropna()), _UNIT())
