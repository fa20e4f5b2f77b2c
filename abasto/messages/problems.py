"""What is wrong with a case, or worth knowing about it, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from abasto.messages.language import Language, Message, Text, join

Severity = Literal["error", "warning", "notice"]

_SHEET = Text("sheet {sheet}", "hoja {sheet}")
_ROW = Text("row {row:d}", "fila {row:d}")
_COLUMN = Text("column {column}", "columna {column}")


@dataclass(frozen=True, slots=True)
class Problem:
    """An error stops the run; a warning is legal but suspicious; a notice says what was assumed.

    `row` and `column` are what the planner sees: the spreadsheet's number and the typed header.
    """

    severity: Severity
    message: Message
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def describe(self, language: Language = "en") -> str:
        """The place and the message, on one line."""
        place = [
            self.file,
            self.sheet and _SHEET(sheet=self.sheet),
            self.row and _ROW(row=self.row),
            self.column and _COLUMN(column=self.column),
        ]
        where = join(part for part in place if part).say(language)
        return f"{where}: {self.message.say(language)}" if where else self.message.say(language)


class AbastoError(Exception):
    """A failure that is explained to the planner in a sentence, with no traceback."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class BadRequest(AbastoError):
    """A command that asks for what is not there, or in a form that cannot be given."""


class InvalidCase(AbastoError):
    """The input cannot be planned. `problems` lists every fault found, with the warnings."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        lines = (Message(p.describe("en"), p.describe("es")) for p in errors(self.problems))
        super().__init__(join(lines, "\n"))

    def __reduce__(self) -> tuple[type["InvalidCase"], tuple[tuple[Problem, ...]]]:
        return InvalidCase, (self.problems,)


def errors(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def problems_json(problems: Sequence[Problem], language: Language) -> dict[str, Any]:
    """Errors are `problems`. Warnings and then notices are `warnings`, each on one line."""
    place = ("file", "sheet", "row", "column", "value")
    return {
        "problems": [
            {
                **{name: getattr(problem, name) for name in place},
                "message": problem.message.say(language),
            }
            for problem in errors(problems)
        ],
        "warnings": [
            problem.describe(language)
            for severity in ("warning", "notice")
            for problem in problems
            if problem.severity == severity
        ],
    }
