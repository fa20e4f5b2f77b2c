"""argparse, in the planner's language: its own words exist only in English."""

import argparse
import re
from collections.abc import Iterable
from typing import Any, NoReturn

from abasto.messages.language import Language, Message, Text

_HELP = Text("show this help message and exit", "muestra esta ayuda y termina")
_SEE_HELP = Text(
    "{command}: {reason}. See {command} --help.", "{command}: {reason}. Vea {command} --help."
)
_HEADINGS = {"positional arguments": "argumentos", "options": "opciones"}
_ERRORS = {
    r"^the following arguments are required: ": "falta indicar ",
    r"^unrecognized arguments: ": "no se reconoce ",
    r"^ambiguous option: (.*) could match ": r"la opción \1 puede ser ",
    r"^argument (\S+): invalid choice: (.*) \(choose from (.*)\)$": r"\1 no admite \2 (elija: \3)",
    r"^argument (\S+): invalid version value: (.*)": r"\1 debe ser como 3 o v0003, y no \2",
    r"^argument (\S+): invalid int value: (.*)": r"\1 debe ser un número entero, y no \2",
    r"^argument (\S+): expected one argument": r"falta el valor de \1",
    r"^argument (\S+): ignored explicit argument (.*)": r"\1 no lleva valor, y se indicó \2",
}
# What stands for a value in the help.
_PLACEHOLDERS = {
    "BLOCK": "BLOQUE",
    "CASE": "CASO",
    "COMMAND": "COMANDO",
    "DIR": "CARPETA",
    "FILE": "ARCHIVO",
    "HISTORY": "HISTORIAL",
    "HOST": "EQUIPO",
    "ITEM_OR_ORDER": "ARTÍCULO_O_PEDIDO",
    "KEY=VALUE": "AJUSTE=VALOR",
    "NAME": "NOMBRE",
    "PATH": "RUTA",
    "TEXT": "TEXTO",
    "TZ": "ZONA",
    "VERSION": "VERSIÓN",
}


class UsageError(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class Parser(argparse.ArgumentParser):
    def __init__(self, *, language: Language, **options: Any) -> None:
        formatter = _SpanishFormatter if language == "es" else argparse.HelpFormatter
        super().__init__(add_help=False, formatter_class=formatter, **options)
        self.language = language
        self.add("-h", "--help", action="help", about=_HELP)

    def add(self, *names: str, about: Text | None = None, **options: Any) -> None:
        """`add_argument`, with the help and the placeholder in this parser's language."""
        if "metavar" in options:
            options["metavar"] = self.placeholder(options["metavar"])
        self.add_argument(*names, help=about().say(self.language) if about else None, **options)

    def placeholder(self, name: str) -> str:
        return _PLACEHOLDERS.get(name, name) if self.language == "es" else name

    def error(self, message: str) -> NoReturn:
        spanish = message
        for pattern, translation in _ERRORS.items():
            spanish = re.sub(pattern, translation, spanish)
        raise UsageError(_SEE_HELP(command=self.prog, reason=Message(message, spanish)))


class _SpanishFormatter(argparse.HelpFormatter):
    def add_usage(
        self,
        usage: str | None,
        actions: Iterable[argparse.Action],
        groups: Iterable[Any],
        prefix: str | None = None,
    ) -> None:
        super().add_usage(usage, actions, groups, "uso: " if prefix is None else prefix)

    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and _HEADINGS.get(heading, heading))
