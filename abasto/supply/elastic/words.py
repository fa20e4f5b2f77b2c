"""A cure as a sentence."""

from collections.abc import Mapping
from functools import cached_property

from abasto.case import Case
from abasto.messages.language import Message, Text, join
from abasto.supply.check.facts import NONE
from abasto.supply.elastic.choice import Cure
from abasto.supply.elastic.levers import UP, Change

_SUBJECTS = {
    "resources.capacity": Text("the capacity of {resource}{at}", "la capacidad de {resource}{at}"),
    "resources.overtime_max": Text(
        "the most overtime on {resource}{at}", "el máximo de horas extra de {resource}{at}"
    ),
    "suppliers.capacity": Text(
        "the capacity of {supplier} for {item}", "la capacidad de {supplier} para {item}"
    ),
    "suppliers.min_order": Text(
        "the minimum order of {item} from {supplier}", "el pedido mínimo de {item} a {supplier}"
    ),
    "lanes.capacity": Text(
        "the capacity of the lane from {origin} to {destination}{carrying}",
        "la capacidad de la ruta de {origin} a {destination}{carrying}",
    ),
    "recipes.max_quantity": Text(
        "the maximum quantity of the recipe {recipe}{at}",
        "la cantidad máxima de la receta {recipe}{at}",
    ),
    "recipes.min_quantity": Text(
        "the minimum quantity of the recipe {recipe}{at}",
        "la cantidad mínima de la receta {recipe}{at}",
    ),
    "recipes.min_lot": Text(
        "the minimum lot of the recipe {recipe}{at}", "el lote mínimo de la receta {recipe}{at}"
    ),
    "recipes.lot_multiple": Text("the recipe {recipe}{at}", "la receta {recipe}{at}"),
    "sites.storage_capacity": Text(
        "the storage capacity of {site}", "la capacidad del almacén de {site}"
    ),
    "stock.max_stock": Text("the maximum stock of {item}{at}", "el stock máximo de {item}{at}"),
    "stock.safety_stock": Text(
        "the safety stock of {item}{at}", "el stock de seguridad de {item}{at}"
    ),
    "stock.initial": Text("the opening stock of {item}{at}", "el stock inicial de {item}{at}"),
    "receipts.quantity": Text("the receipt of {item}{at}", "la recepción de {item}{at}"),
    "demand.quantity": Text("the demand for {item}{at}", "la demanda de {item}{at}"),
    "demand.minimum": Text("the minimum sale of {item}{at}", "la venta mínima de {item}{at}"),
    "settings.frozen_periods": Text(
        "the number of frozen periods", "el número de periodos congelados"
    ),
}
_AT = Text(" at {site}", " en {site}")
_CARRYING = Text(" for {item}", " para {item}")
_WHEN = Text(" in {period}", " en {period}")
_RISE = Text(
    "{subject} must rise by {change}{when}, from {value} to {needed}",
    "{subject} debe subir {change}{when}, de {value} a {needed}",
)
_FALL = Text(
    "{subject} must fall by {change}{when}, from {value} to {needed}",
    "{subject} debe bajar {change}{when}, de {value} a {needed}",
)
_ANY_QUANTITY = Text(
    "{subject} must be free to run any quantity{when}, not only multiples of {value}",
    "{subject} debe admitir cualquier cantidad{when}, no solo múltiplos de {value}",
)
_MEASURE = Text("{amount} {unit}", "{amount} {unit}")
_ALONE = Text("{cure}.", "{cure}.")
_EITHER = Text("{cure}; or else {instead}.", "{cure}; o bien {instead}.")
_EVENLY = Text(
    "Adding {change} in every period would replace all the changes to this figure.",
    "Sumar {change} en cada periodo reemplazaría todos los cambios de esta cifra.",
)
_AND = Message(", and ", ", y ")
_PLURALS = {
    **{unit: unit + "s" for unit in ("hour", "minute", "day", "shift", "unit", "tonne")},
    **{unit: unit + "s" for unit in ("hora", "minuto", "día", "turno", "tonelada")},
    "unidad": "unidades",
}


class Words:
    def __init__(self, case: Case) -> None:
        self.case = case

    def sentence(self, cure: Cure, cause: Message | None) -> Message:
        instead = join(map(self._clause, cure.instead), _AND)
        said = (_EITHER if cure.instead else _ALONE)(
            cure=self._clause(cure.change), instead=instead
        )
        said = Message(*(text[0].upper() + text[1:] for text in (said.en, said.es)))
        evenly = _EVENLY(change=self._measure(cure.change, cure.evenly)) if cure.evenly else None
        return join((part for part in (said, evenly, cause) if part), " ")

    def subject(self, figure: str, names: Mapping[str, str | None]) -> Message:
        """A cell by name. The site goes unsaid when there is only one."""
        at = _AT(**names) if "site" in names and len(self.case["sites"]) > 1 else ""
        return _SUBJECTS[figure](
            **names, at=at, carrying=_CARRYING(**names) if names.get("item") else ""
        )

    def _clause(self, change: Change) -> Message:
        figure, calendar = change.figure, self.case.settings.calendar
        text = (
            _ANY_QUANTITY if figure.all_or_nothing else _RISE if figure.direction == UP else _FALL
        )
        day = calendar.first_day([change.t])[0]
        return text(
            subject=self.subject(figure.input, change.names),
            change=self._measure(change, abs(change.needed - change.value)),
            when="" if change.t == NONE else _WHEN(period=calendar.label(day)),
            value=change.value,
            needed=change.needed,
        )

    def _measure(self, change: Change, amount: float) -> Message | float:
        """A lane's capacity is a volume, so it is not in its item's unit."""
        column = "resource" if change.figure.table == "resources" else "item"
        name = None if change.figure.table == "lanes" else change.names.get(column)
        unit = self._units.get((column, name))
        if not unit:
            return amount
        if unit[0].isdigit():
            unit = f"× {unit}"
        return _MEASURE(amount=amount, unit=unit if amount == 1 else _PLURALS.get(unit, unit))

    @cached_property
    def _units(self) -> dict[tuple[str, str | None], str]:
        return {
            (column, name): unit
            for table, column in (("items", "item"), ("resources", "resource"))
            for name, unit in self.case[table][[column, "unit"]].dropna().itertuples(index=False)
        }
