"""The stages and their order, written once for the flow, `--direct` and notebooks."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from abasto.messages.country import numbers_of
from abasto.messages.language import Text
from abasto.pipeline import intake, planning, publishing
from abasto.runtime.context import Context
from abasto.schema import USABLE
from abasto.store.run_file import RunFile


@dataclass(frozen=True)
class Stage:
    name: str
    title: Text
    work: Callable[[RunFile, Context], None]
    applies: Callable[[RunFile], bool] = lambda run: True
    tries_again: bool = False  # it touches files that another program may be holding

    def perform(self, run_file: Path, context: Context) -> None:
        with RunFile.open(run_file) as run, numbers_of(_country(run)):
            self.work(run, context)


def _country(run: RunFile) -> str | None:
    """None until the case has been read."""
    return run.settings().country if run.note("settings") else None


def _has_what_ifs(run: RunFile) -> bool:
    return run.has("scenarios") and not (run.note("provenance") or {}).get("scenario")


INGEST = Stage(
    "ingest", Text("Reading the files", "Leyendo los archivos"), intake.ingest, tries_again=True
)
PLANNING = (
    Stage("validate", Text("Checking the data", "Validando los datos"), planning.validate),
    Stage(
        "forecast",
        Text("Forecasting", "Pronosticando"),
        planning.forecast,
        lambda run: run.has("items") or bool((run.note("provenance") or {}).get("scenario")),
    ),
    Stage(
        "plan",
        Text("Planning the supply", "Planificando el abastecimiento"),
        planning.plan,
        lambda run: run.has("items"),
    ),
    Stage(
        "pegging",
        Text("Listing what to do, and why", "Listando qué hacer y por qué"),
        planning.pegging,
        lambda run: run.note("supply_status") in USABLE,
    ),
    Stage(
        "dispatch",
        Text("Scheduling the trucks", "Programando los camiones"),
        planning.dispatch,
        lambda run: run.has("orders"),
    ),
    Stage(
        "sensitivity",
        Text("Pricing the limits", "Valorando los límites"),
        planning.sensitivity,
        lambda run: run.note("supply_status") in USABLE,
    ),
    Stage(
        "scenarios",
        Text("Planning the what-ifs", "Planificando los escenarios"),
        planning.scenarios,
        _has_what_ifs,
    ),
    Stage(
        "economics",
        Text("Working out the returns", "Calculando la rentabilidad"),
        planning.economics,
    ),
)
PUBLISHING = (
    Stage("report", Text("Writing the report", "Redactando el informe"), publishing.report),
    Stage(
        "publish",
        Text("Publishing the version", "Publicando la versión"),
        publishing.publish,
        tries_again=True,
    ),
)
WAREHOUSE = Stage(
    "warehouse",
    Text("Updating the warehouse", "Actualizando el almacén de datos"),
    publishing.warehouse,
    tries_again=True,
)
STAGES = (INGEST, *PLANNING, *PUBLISHING, WAREHOUSE)
