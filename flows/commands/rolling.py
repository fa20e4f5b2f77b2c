"""`abasto next`."""

from argparse import Namespace
from pathlib import Path

from abasto.messages.language import Text, join
from abasto.messages.problems import problems_json
from abasto.pipeline.next_period import write_next
from abasto.store.workspace import Workspace
from flows.terminal import Terminal

_WROTE = Text(
    "Wrote {path}, which starts in {period}, from version {version:d}. Correct what differed:",
    "Se creó {path}, que empieza en {period}, a partir de la versión {version:d}. Corrija lo que "
    "haya variado:",
)
_THEN = Text(
    "Formulas, and sheets and columns that Abasto does not read, were not copied. Then plan it "
    "with: abasto run {path}",
    "No se copiaron las fórmulas, ni las hojas y columnas que Abasto no lee. Después, "
    "planifíquelo con: abasto run {path}",
)


def next_case(args: Namespace, terminal: Terminal) -> int:
    workspace, path = Workspace.at(args.workspace), Path(args.out).expanduser()
    version = workspace.version(args.name, args.version)
    made = write_next(version, path, args.force)
    settings, number = made.case.settings, version.manifest.version
    terminal.problems(made.problems)
    period = settings.calendar.label(settings.start)
    terminal.say(_WROTE(path=str(path), period=period, version=number), "bold")
    for advice in made.to_correct:
        terminal.say(join(["- ", advice], ""), indent=2)
    terminal.say(_THEN(path=str(path)))
    terminal.json(
        {
            "case": settings.name,
            "version": number,
            "path": str(path.absolute()),
            "start": settings.start.isoformat(),
            "to_correct": [advice.say(terminal.language) for advice in made.to_correct],
            **problems_json(made.problems, terminal.language),
        }
    )
    return 0
