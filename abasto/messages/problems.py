"""What is wrong with a case, or worth knowing about it, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from abasto.messages.language import Language, Message, Text, few, join

Severity = Literal["error", "warning", "notice"]

_SHEET = Text("sheet {sheet}", "hoja {sheet}")
_ROW = Text("row {row:d}", "fila {row:d}")
_COLUMN = Text("column {column}", "columna {column}")
_ALIKE = Text(
    "{count} of this kind ({names}). The first: {first}",
    "{count} de este tipo ({names}). Por ejemplo: {first}",
)
_UNNAMED = Text(
    "{count} of this kind. The first: {first}", "{count} de este tipo. Por ejemplo: {first}"
)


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
    stands_for: int = field(default=1, compare=False)  # rows, where it sums up those not listed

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


def by_kind(problems: Iterable[Problem]) -> list[Problem]:
    """One for each kind of warning or notice, with a count and the first names. Errors all stay."""
    kinds: dict[object, list[Problem]] = {}
    for place, problem in enumerate(problems):
        code = problem.severity != "error" and problem.message.code
        kinds.setdefault((problem.severity, code or place), []).append(problem)
    return [_summed_up(same) if len(same) > 1 else same[0] for same in kinds.values()]


def _summed_up(same: Sequence[Problem]) -> Problem:
    """They go by their subjects or, where those do not tell them apart, by their places."""
    first, count = same[0], sum(problem.stands_for for problem in same)
    listed = [problem for problem in same if problem.stands_for == 1]
    namings: tuple[list[Message | str | None], ...] = (
        [problem.message.subject for problem in listed],
        [problem.sheet or problem.file for problem in listed],
        [problem.column for problem in listed],
        [_ROW(row=problem.row) for problem in listed if problem.row],
    )
    for naming in namings:
        if len(names := list(dict.fromkeys(filter(None, naming)))) > 1:
            # Rows that were only counted have no name, so the others cannot be counted by theirs.
            said = few(names) if len(listed) == len(same) else join([*names[:3], "…"])
            return replace(first, message=_ALIKE(first=first.message, count=count, names=said))
    return replace(first, message=_UNNAMED(first=first.message, count=count))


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
