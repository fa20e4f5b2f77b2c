"""The first stage: take a copy of the case's files, and load the copy into DuckDB."""

import shutil
from dataclasses import asdict, dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from abasto.case import Case, Commitments
from abasto.ingest import case_files, read
from abasto.messages.language import Language, Text
from abasto.messages.problems import InvalidCase, Problem
from abasto.pipeline.examples import locate
from abasto.pipeline.request import Request, overrides
from abasto.runtime.context import Context
from abasto.store import artifact
from abasto.store.run_file import RunFile
from abasto.store.tables import settings_from_json
from abasto.store.workspace import Workspace

DRAFT = "artifact"  # the version in the making, beside the run's file

_NOTHING_TO_KEEP = Text(
    "frozen_periods had no effect: there is no earlier plan to keep.",
    "periodos_congelados no tuvo efecto: no hay un plan anterior que conservar.",
)
_OTHER_PERIODS = Text(
    "frozen_periods had no effect: version {version:d} does not cover this plan's first period.",
    "periodos_congelados no tuvo efecto: la versión {version:d} no cubre el primer periodo de "
    "este plan.",
)
_KEPT = Text(
    "Production and purchases before {until} are frozen as in version {version:d}.",
    "La producción y las compras anteriores al {until} están congeladas como en la versión "
    "{version:d}.",
)
_IN_TRANSIT = Text(
    "Version {version:d} ordered or started goods that arrive in this plan's horizon. They count "
    "only if they are in receipts, and this case has none.",
    "La versión {version:d} pidió o inició productos que llegan dentro de este horizonte. Solo "
    "cuentan si figuran en recepciones, y este caso no tiene ninguna.",
)


@dataclass(frozen=True)
class Provenance:
    """All that a later rerun needs besides the files. Each field is also the manifest's."""

    source: str
    received: str
    today: str
    overrides: dict[str, str]
    scenario: str | None
    language: Language
    note: str | None
    rerun_of: int | None


def ingest(run: RunFile, context: Context) -> None:
    request = Request(**run.note("request"))
    workspace, draft = Workspace(Path(request.workspace)), run.folder / DRAFT
    shutil.rmtree(draft, ignore_errors=True)  # from an earlier try
    if request.rerun_of is None:
        earlier, provenance = None, _receive(request, draft)
    else:
        earlier = workspace.version(workspace.name_of(request.case), request.rerun_of)
        artifact.copy_received(earlier, draft)
        was = earlier.manifest
        provenance = Provenance(
            was.source,
            was.received,
            was.today,
            overrides([*(f"{k}={v}" for k, v in was.overrides.items()), *request.settings]),
            request.scenario or was.scenario,
            request.language or was.language,
            request.note,
            was.version,
        )
    today = date.fromisoformat(provenance.today)
    reading = read(draft / provenance.received, provenance.overrides, today)
    settings = reading.case.settings
    case = replace(reading.case, settings=replace(settings, name=workspace.spelling(settings.name)))

    same_periods = earlier is not None and all(
        str(earlier.manifest.settings[key]) == str(getattr(settings, key))
        for key in ("period", "start", "frozen_periods")
    )
    notes: list[Problem] = []
    if earlier and same_periods:
        kept = artifact.stored_commitments(earlier)
    else:
        kept, notes = _commitments(case, workspace)
    run.put_note("provenance", asdict(provenance))
    run.put_reading(replace(reading, case=case, problems=(*reading.problems, *notes)))
    if kept:
        run.put_commitments(kept)


def _receive(request: Request, draft: Path) -> Provenance:
    """Copy first and read the copy, so that the artifact holds exactly what was planned."""
    typed = overrides(request.settings)
    source = locate(request.case).absolute()
    source = source.resolve() if source.name in ("", "..") else source
    files = case_files(source)
    copy = draft / artifact.RECEIVED / source.name
    origin, target = (source, copy) if source.is_dir() else (source.parent, copy.parent)
    target.mkdir(parents=True)
    for file in files:
        destination = target / file.relative_to(origin)
        destination.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, destination)
    if not files:
        raise InvalidCase(read(source, typed).problems)
    return Provenance(
        str(source),
        copy.relative_to(draft).as_posix(),
        request.today,
        typed,
        request.scenario,
        request.language or "en",
        request.note,
        None,
    )


def _commitments(case: Case, workspace: Workspace) -> tuple[Commitments | None, list[Problem]]:
    """What the latest version decided for this plan's frozen periods."""
    settings = case.settings
    if not settings.frozen_periods or not case.has("items"):
        return None, []
    previous = workspace.latest(settings.name)
    if previous is None or previous.manifest.totals["profit"] is None:
        return None, [Problem("notice", _NOTHING_TO_KEEP())]
    version, calendar = previous.manifest.version, settings.calendar
    before = settings_from_json(previous.manifest.settings).calendar
    covered = np.isin(calendar.dates[: settings.frozen_periods], before.dates)
    if before.period != calendar.period or not covered[0]:
        return None, [Problem("warning", _OTHER_PERIODS(version=version))]

    start, until = calendar.first_day([0, int(covered.sum())])
    decided = artifact.stored_findings(previous, "production", "purchases", "shipments").of()
    production, purchases = (
        frame[(frame["period"] >= start) & (frame["period"] < until)]
        for frame in (decided["production"], decided["purchases"])
    )
    kept = Commitments(until.item().date(), production, purchases)
    notes = [Problem("notice", _KEPT(until=kept.until, version=version))]
    on_the_way = (
        ((t["period"] < start) & (t["arrives"] >= start)) for t in decided.tables.values()
    )
    if any(rows.any() for rows in on_the_way) and not case.has("receipts"):
        notes.append(Problem("warning", _IN_TRANSIT(version=version)))
    return kept, notes
