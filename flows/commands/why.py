"""The command `why`."""

from argparse import Namespace

from abasto.messages.country import numbers_of
from abasto.messages.language import Text
from abasto.messages.problems import BadRequest, problems_json
from abasto.pegging.why import TABLES, answers
from abasto.pipeline.outcome import records
from abasto.store import artifact
from abasto.store.workspace import Workspace
from flows.terminal import Terminal

_VERSION = Text("{name}, version {version:d}", "{name}, versión {version:d}")
_NO_PLAN = Text(
    "Version {version:d} of {name} has no supply plan to explain.",
    "La versión {version:d} de {name} no tiene un plan de abastecimiento que explicar.",
)
_TOO_OLD = Text(
    "Version {version:d} of {name} was stored before Abasto kept its reasons. Run abasto rerun "
    "on it, and ask again.",
    "La versión {version:d} de {name} se guardó antes de que Abasto anotara sus motivos. Ejecute "
    "abasto rerun sobre ella y vuelva a preguntar.",
)


def why(args: Namespace, terminal: Terminal) -> int:
    version = Workspace.at(args.workspace).version(args.name, args.version)
    name, number = version.manifest.case_name, version.manifest.version
    case, results = (
        artifact.stored_case(version, filled=True),
        artifact.stored_findings(version, *TABLES),
    )
    if version.manifest.exit_status or not case.has("items"):
        raise BadRequest(_NO_PLAN(name=name, version=number))
    if "pegging" not in results.tables:
        raise BadRequest(_TOO_OLD(name=name, version=number))
    with numbers_of(case.settings.country):
        found = answers(case, results, args.subject)
    terminal.say(_VERSION(name=name, version=number), "dim")
    for depth, line in (each for answer in found for each in answer.lines):
        terminal.say(line, "" if depth else "bold", 2 * depth)
    if terminal.as_json:
        listed = [
            {
                "kind": answer.kind,
                "name": answer.name,
                "lines": [line.say(terminal.language) for _, line in answer.lines],
                **{table: records(rows) for table, rows in answer.tables.items()},
            }
            for answer in found
        ]
        said = problems_json([], terminal.language)
        terminal.json({"case": name, "version": number, "answers": listed, **said})
    return 0
