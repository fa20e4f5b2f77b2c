"""What a person sees: progress and problems on standard error, results on standard output."""

import json
import re
import sys
from collections.abc import Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeRemainingColumn
from rich.progress import Progress as Bars
from rich.table import Table
from rich.text import Text as Plain

from abasto.messages.language import Language, Message, Text
from abasto.messages.problems import Problem, by_kind
from abasto.runtime.context import Progress

_MOST_WARNINGS = 20
_LABELS = {
    "error": (Text("Error", "Corregir"), "bold red"),
    "warning": (Text("Warning", "Advertencia"), "yellow"),
    "notice": (Text("Note", "Aviso"), "dim"),
}
_MORE = Text(
    "and {count} more; --json lists them all.", "y {count} más; con --json se ven completos."
)
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Terminal(Progress):
    def __init__(self, language: Language, as_json: bool) -> None:
        self.language = language
        self.as_json = as_json
        self._out = Console(highlight=False, soft_wrap=True)
        self._err = Console(highlight=False, soft_wrap=True, stderr=True)
        self._bars: Bars | None = None
        self._tenth = -1

    def begin(self, stage: Message) -> None:
        self.close()
        self._err.print(Plain(f"{self._say(stage)}...", "dim"))

    def note(self, message: Message) -> None:
        self._err.print(Plain(f"  {self._say(message)}", "dim"))

    def count(self, what: Message, done: int, total: int) -> None:
        if not self._err.is_terminal:  # a log gets a line for each tenth
            tenth = 10 * done // max(total, 1)
            if tenth != self._tenth:
                bar = "#" * tenth + "." * (10 - tenth)
                self._err.print(Plain(f"  {self._say(what)} [{bar}] {done}/{total}"))
            self._tenth = tenth
            return
        if self._bars is None:
            label = TextColumn("  {task.description}", markup=False)
            columns = (label, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
            self._bars = Bars(*columns, console=self._err, redirect_stdout=False)
            self._bars.add_task("")
            self._bars.start()
        task = self._bars.task_ids[0]
        self._bars.update(task, description=self._say(what), completed=done, total=total)

    def close(self) -> None:
        if self._bars is not None:
            self._bars.stop()
        self._bars, self._tenth = None, -1

    def problems(self, problems: Sequence[Problem]) -> None:
        """Notices, then warnings, then every error, which so ends up nearest the prompt."""
        self.close()
        for severity, (label, style) in reversed(_LABELS.items()):
            same = by_kind(problem for problem in problems if problem.severity == severity)
            shown = same if severity == "error" else same[:_MOST_WARNINGS]
            for problem in shown:
                line = _printable(problem.describe(self.language))
                self._err.print(Plain.assemble((f"{self._say(label())}: ", style), line))
            if len(shown) < len(same):
                self.note(_MORE(count=len(same) - len(shown)))

    def failure(self, message: Message) -> None:
        self.close()
        self._err.print(Plain(self._say(message), "bold red"))

    def say(self, message: Message, style: str = "", indent: int = 0) -> None:
        if not self.as_json:
            self.close()
            self._out.print(Plain(" " * indent + self._say(message), style))

    def table(self, headers: Sequence[Text], rows: Sequence[Sequence[Message | str]]) -> None:
        """Columns that have nothing are left out."""
        if self.as_json:
            return
        said = [[self._say(cell) for cell in row] for row in rows]
        used = [n for n in range(len(headers)) if any(row[n] for row in said)]
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for n in used:
            table.add_column(self._say(headers[n]()), overflow="fold")
        for row in said:
            table.add_row(*(Plain(row[n]) for n in used))
        Console(width=None if self._out.is_terminal else 240).print(table, "")

    def json(self, content: dict[str, Any]) -> None:
        if self.as_json:
            sys.stdout.write(json.dumps(content, indent=2, ensure_ascii=False) + "\n")
            sys.stdout.flush()

    def _say(self, words: Message | str) -> str:
        return _printable(words if isinstance(words, str) else words.say(self.language))


def _printable(text: str) -> str:
    """A name must not move the cursor or recolour the screen."""
    return _CONTROLS.sub(" ", text)
