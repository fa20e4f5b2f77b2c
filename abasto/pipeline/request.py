"""What a run is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass

from abasto.messages.language import Language, Text
from abasto.messages.problems import InvalidCase, Problem

_NOT_A_SETTING = Text(
    "“{typed}” is not a setting. Write it as key=value, such as horizon=6.",
    "«{typed}» no es un ajuste. Escríbalo como clave=valor, por ejemplo horizonte=6.",
)


@dataclass(frozen=True)
class Request:
    case: str  # a path or an example; with `rerun_of`, also a published name
    workspace: str
    today: str  # ISO; a blank start is resolved against it
    settings: tuple[str, ...] = ()  # each "key=value"
    language: Language | None = None
    scenario: str | None = None  # a what-if to plan as the base
    note: str | None = None
    rerun_of: int | None = None


def overrides(settings: Iterable[str]) -> dict[str, str]:
    """Settings typed as "key=value". A later one wins."""
    typed: dict[str, str] = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise InvalidCase([Problem("error", _NOT_A_SETTING(typed=setting), "--set")])
        typed.pop(key.strip(), None)  # to the end, past any other spelling of the key
        typed[key.strip()] = value.strip()
    return typed
