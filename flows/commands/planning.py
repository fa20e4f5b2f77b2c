"""`abasto run` and `abasto rerun`."""

from argparse import Namespace
from datetime import date

from abasto.language import Message, Text
from abasto.pipeline.request import Request, overrides
from abasto.problems import errors
from abasto.store.workspace import Workspace
from flows.terminal import Terminal

_REJECTED = Text(
    "Nothing was published. Problems to correct: {count}.",
    "No se publicó nada. Problemas por corregir: {count}.",
)


def run(args: Namespace, terminal: Terminal) -> int:
    workspace = Workspace.at(args.workspace)
    overrides(args.set)  # a slip here need not wait for a server
    request = Request(
        case=args.case,
        workspace=str(workspace.root),
        today=date.today().isoformat(),
        settings=tuple(args.set),
        language=args.lang,
        scenario=args.scenario,
        note=args.note,
        rerun_of=args.version,
    )
    if args.direct:
        from abasto.pipeline.run import run_case

        outcome = run_case(request, terminal)
    else:
        from flows.recorded import run_through_prefect

        outcome = run_through_prefect(request, terminal)

    from abasto.pipeline.summary import summary

    terminal.problems(outcome.findings.problems)
    if outcome.failure:
        terminal.failure(outcome.failure)
    if count := len(errors(outcome.findings.problems)):
        terminal.failure(_REJECTED(count=count))
    for section in summary(outcome):
        terminal.say(Message("", ""))
        terminal.say(section.title, "bold")
        for line in section.lines:
            terminal.say(line, indent=2)
    terminal.json(outcome.as_json(terminal.language))
    return outcome.exit_status


def rerun(args: Namespace, terminal: Terminal) -> int:
    Workspace.at(args.workspace).version(args.case, args.version)  # refuse before any server starts
    return run(args, terminal)
