"""What is wrong with a case's what-ifs, found before anything is forecast or solved."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np

from abasto.case import Case
from abasto.case.timeline import by_period
from abasto.economics.baseline import baseline_rows
from abasto.economics.discount import rate_problems
from abasto.messages.language import Message, Text, join
from abasto.messages.problems import Problem, errors
from abasto.messages.spelling import unaccented
from abasto.schema import BASE, INPUTS
from abasto.what_ifs.applying import apply_change, in_order
from abasto.what_ifs.change import FORECAST, Change, Refusal, hint, read_leniently
from abasto.what_ifs.forecasts import awaiting_forecasts
from abasto.what_ifs.settings import known_method
from expectations.what_if_terms import terms_problems

_NAMED_BASE = Text(
    '"{name}" is the name of the plan itself. Give the what-if another name.',
    '"{name}" es el nombre del plan mismo. Póngale otro nombre al escenario.',
)
_NEAR_MISS = Text(
    'There is no what-if "{name}", but there is "{near}". Spell it the same to appraise that '
    "what-if, or choose a clearly different name.",
    'No existe el escenario "{name}", pero sí "{near}". Escríbalo igual para evaluar ese '
    "escenario, o elija un nombre claramente distinto.",
)
_REFERS_TO_NOTHING = Text(
    '{column} "{name}" is not in {tables}.{hint} If it is new, insert it in this what-if too.',
    '{column} "{name}" no figura en {tables}.{hint} Si es nuevo, insértelo también en este '
    "escenario.",
)
_SHARED_NAME = Text(
    'A supplier and a site cannot both be called "{name}".',
    'Un proveedor y una sede no pueden llamarse ambos "{name}".',
)
_LOOP = Text("A lane must join two different places.", "Una ruta debe unir dos lugares distintos.")
_NO_HISTORY = Text(
    'The capacity of "{supplier}" for "{item}" cannot be forecast: supply_history has no rows '
    "for it.",
    'No se puede pronosticar la capacidad de "{supplier}" para "{item}": historial_suministro no '
    "tiene filas suyas.",
)
_NO_REASON_TO_SELL = Text(
    'This makes the demand for "{item}" optional with neither a price nor a shortage_cost, so the '
    "plan would have no reason to serve it. Set one of them too.",
    'Con esto la demanda de "{item}" es opcional y no tiene precio ni costo_faltante, así que el '
    "plan no tendría motivo para atenderla. Fije también uno de los dos.",
)
_FREE_DELIVERY = Text(
    '"{supplier}" has no row in lanes, so it delivers to every site for free while other suppliers '
    "have lanes. If it charges freight, insert its lanes in this what-if too.",
    '"{supplier}" no tiene filas en rutas, así que entrega gratis en todas las sedes, mientras que '
    "otros proveedores sí tienen rutas. Si cobra flete, inserte también sus rutas en este "
    "escenario.",
)
_ONLY_ZEROS = Text(
    "This scales figures that are all blank or zero, so it changes nothing. Use set or add.",
    "Esto multiplica cifras que están todas en blanco o en cero, así que no cambia nada. Use "
    "fijar o sumar.",
)
_NO_EFFECT = Text(
    "This change has no effect: a what-if is compared with the base plan, and appraised on the "
    "rows of cash_flows that bear its own name.",
    "Este cambio no tiene efecto: un escenario se compara con el plan base y se evalúa con las "
    "filas de flujos_caja que llevan su propio nombre.",
)


def scenario_problems(case: Case) -> list[Problem]:
    """The faults of a clean case's what-ifs, cash flows' names, discount rate and baseline."""
    scenarios, problems = read_leniently(case)
    problems += [*_name_problems(case), *rate_problems(case), *baseline_rows(case)[1]]
    start = awaiting_forecasts(case) if scenarios else case
    for name, changes in scenarios.items():
        problems += _rehearse(start, name, changes)
    return problems


def _name_problems(case: Case) -> Iterator[Problem]:
    what_ifs = case["scenarios"]["scenario"].dropna().drop_duplicates()
    for index, name in zip(what_ifs.index, what_ifs, strict=True):
        if _plain(name) == BASE:
            yield case.problem(
                "error", _NAMED_BASE(name=name), "scenarios", index, "scenario", name
            )
    known = [BASE, *what_ifs]
    appraised = case["cash_flows"]["scenario"].dropna().drop_duplicates()
    for index, name in zip(appraised.index, appraised, strict=True):
        near = [other for other in known if _nearly(name, other)]
        if near and name not in known:
            message = _NEAR_MISS(name=name, near=near[0])
            yield case.problem("error", message, "cash_flows", index, "scenario", name)


def _plain(name: str) -> str:
    return "".join(letter for letter in unaccented(name) if letter.isalnum())


def _nearly(name: str, other: str) -> bool:
    """A slip of the keys. "option 1" and "option 2", or "plan A" and "plan B", are two names."""
    if _plain(name) == _plain(other):
        return True
    labels = [re.findall(r"\d+|\b[^\W\d]\b", text.casefold()) for text in (name, other)]
    likeness = SequenceMatcher(None, _plain(name), _plain(other)).ratio()
    return other != BASE and labels[0] == labels[1] and likeness >= 0.85


def _rehearse(start: Case, scenario: str, changes: list[Change]) -> list[Problem]:
    """Applies the what-if, to see which of its changes are refused or leave the case unsound."""
    case, problems = start, []
    for change in in_order(changes):
        try:
            case = apply_change(case, change)
        except Refusal as refusal:
            problems.append(refusal.problem(case, change.index))
            continue
        if doubt := _idle(case, scenario, change):
            problems.append(case.problem("warning", doubt, "scenarios", change.index, "change"))
    if errors(problems):
        return problems
    # Rows may be inserted in any order, so what they refer to is checked at the end.
    for change in changes:
        try:
            _check_cells(case, change)
        except Refusal as refusal:
            problems.append(refusal.problem(case, change.index))
    if not errors(problems):
        problems += terms_problems(start, case, changes)
    last = {change.table: change.index for change in changes}
    for table, rule in _RULES.items():
        if table in last and (fault := rule(case)) and not rule(start):
            problems.append(case.problem("error", fault, "scenarios", last[table]))
    for supplier in sorted(_delivering_free(case) - _delivering_free(start)):
        index = last.get("suppliers", changes[-1].index)
        message = _FREE_DELIVERY(supplier=supplier)
        problems.append(case.problem("warning", message, "scenarios", index))
    return problems


def _delivering_free(case: Case) -> set[str]:
    """The suppliers with no lane, where others have one."""
    suppliers, origins = set(case["suppliers"]["supplier"]), set(case["lanes"]["origin"])
    return suppliers - origins if suppliers & origins else set()


def _idle(after: Case, scenario: str, change: Change) -> Message | None:
    if change.table == "settings":
        return None
    touched = after[change.table][after[change.table]["made_by"] == change.source]
    if change.table == "baseline" or (
        change.table == "cash_flows" and not (touched["scenario"] == scenario).any()
    ):
        return _NO_EFFECT()
    forecast = change.column in ("quantity", "capacity") and change.table in ("demand", "suppliers")
    if change.how == "scale" and change.value and not forecast:
        return None if touched[change.column].fillna(0).any() else _ONLY_ZEROS()
    return None


def _check_cells(case: Case, change: Change) -> None:
    if change.table == "settings":
        return
    inserted = change.how == "insert"
    cell, given = ("where", change.where) if inserted else ("value", {change.column: change.value})
    for name, value in given.items():
        if name == "forecast_method" and value:
            known_method(value)
        targets = [target.split(".") for target in INPUTS[change.table][name].refers_to]
        known = [key for table, column in targets for key in case[table][column].dropna().unique()]
        if targets and value is not None and value not in known:
            tables = join((INPUTS[table].named for table, _ in targets), " / ")
            message = _REFERS_TO_NOTHING(
                column=INPUTS[change.table][name].named,
                name=value,
                tables=tables,
                hint=hint(value, known),
            )
            raise Refusal(cell, message)
    if change.table == "lanes" and inserted and given["origin"] == given["destination"]:
        raise Refusal(cell, _LOOP())
    if change.table == "suppliers" and given.get("capacity") == FORECAST:
        rows, history = case["suppliers"], case["supply_history"]
        series = set(zip(history["supplier"], history["item"], strict=True))
        asking = rows[rows["capacity_forecast"].fillna(False)]
        for supplier, item in zip(asking["supplier"], asking["item"], strict=True):
            if (supplier, item) not in series:
                raise Refusal(cell, _NO_HISTORY(supplier=supplier, item=item))


def _shared_name(case: Case) -> Message | None:
    shared = set(case["suppliers"]["supplier"]) & set(case["sites"]["site"])
    return _SHARED_NAME(name=min(shared)) if shared else None


def _no_reason_to_sell(case: Case) -> Message | None:
    demand = by_period(case, "demand")
    optional = demand["minimum"].notna() | np.isinf(demand["quantity"])
    idle = demand.loc[optional & demand["price"].isna() & demand["shortage_cost"].isna(), "item"]
    return _NO_REASON_TO_SELL(item=idle.iloc[0]) if len(idle) else None


def _unusable_rate(case: Case) -> Message | None:
    return next((problem.message for problem in errors(rate_problems(case))), None)


_RULES = {
    "suppliers": _shared_name,
    "sites": _shared_name,
    "demand": _no_reason_to_sell,
    "settings": _unusable_rate,
}
