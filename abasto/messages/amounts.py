"""An amount with its unit: "12.5 hours", "3 sacos", "2 cajas 10 sobres", "40 kg"."""

from abasto.messages.language import LANGUAGES, Language, Message, number
from abasto.messages.plurals import plural

# The only units that are translated: they are Abasto's words as much as the planner's.
_IN_SPANISH = {
    "unit": "unidad",
    "minute": "minuto",
    "hour": "hora",
    "shift": "turno",
    "day": "día",
    "week": "semana",
}
_IN_SPANISH |= {plural(english): plural(spanish) for english, spanish in _IN_SPANISH.items()}


def amount(value: float, unit: object) -> Message:
    """`unit` is the planner's own text, or a `Message`. With a blank one, the number is alone."""
    return Message(*(say_amount(value, unit, language) for language in LANGUAGES))


def say_amount(value: float, unit: object, language: Language) -> str:
    return _counted(number(float(value), language), say_unit(unit, language))


def with_unit(figure: Message, unit: object) -> Message:
    """Like `amount`, for a number that is written already."""
    return Message(*(_counted(figure.say(each), say_unit(unit, each)) for each in LANGUAGES))


def _counted(figure: str, name: str) -> str:
    if not name:
        return figure
    if name[0].isdigit():  # "968 1000 board ft" would read as one number
        return f"{figure} × {name}"
    return f"{figure} {name if figure in ('1', '-1') else plural(name)}"


def say_unit(unit: object, language: Language) -> str:
    """The unit by itself, as in a heading or "one more hour". Empty if there is none."""
    if isinstance(unit, Message):
        return unit.say(language)
    name = unit.strip() if isinstance(unit, str) else ""
    return _IN_SPANISH.get(name.lower(), name) if language == "es" else name
