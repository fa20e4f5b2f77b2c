"""What a run takes from the latest version: its orders, and the decisions to keep or stay near."""

from dataclasses import replace
from datetime import date

import numpy as np

from abasto.case import Case, Commitments
from abasto.case.findings import Findings
from abasto.messages.language import Text
from abasto.messages.problems import Problem
from abasto.rolling.placed import reconcile
from abasto.rolling.reminders import reminders
from abasto.store import artifact
from abasto.store.manifest import Damaged
from abasto.store.tables import settings_from_json
from abasto.store.workspace import Version

_DECIDED = ("production", "purchases", "shipments", "stock_levels")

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
_NOT_READ = Text(
    "The latest version's orders were not looked for in receipts, and stability had no effect: "
    "{reason}",
    "No se buscaron en recepciones los pedidos de la última versión, y estabilidad no tuvo "
    "efecto: {reason}",
)


def carried(
    case: Case, latest: Version | None, rerun: Version | None
) -> tuple[Case, list[Problem]]:
    """The case with what it takes over. A rerun takes what its own version took."""
    settings = case.settings
    was = settings_from_json(rerun.manifest.settings) if rerun else None
    keys = ("period", "start", "frozen_periods")
    if rerun and was and all(getattr(was, key) == getattr(settings, key) for key in keys):
        case, notes = artifact.with_carried(case, rerun), list[Problem]()
        if not settings.stability:
            case = replace(case, previous=None)
        elif not was.stability:
            case = replace(case, previous=_from_latest(case, latest)[0].previous)
    else:
        case, notes = _from_latest(case, latest)
    return case, [*notes, *reminders(case)]


def _from_latest(case: Case, latest: Version | None) -> tuple[Case, list[Problem]]:
    settings, calendar = case.settings, case.settings.calendar
    if not case.has("items"):
        return case, []
    if latest is None or latest.manifest.totals["profit"] is None:
        return case, [Problem("notice", _NOTHING_TO_KEEP())] * bool(settings.frozen_periods)
    version, before = latest.manifest.version, settings_from_json(latest.manifest.settings).calendar
    follows = before.period == calendar.period and before.dates[0] <= calendar.dates[0]
    shared = int(np.isin(calendar.dates, before.dates).sum()) if follows else 0
    frozen = min(settings.frozen_periods, shared)
    start, until, end = (day.item().date() for day in calendar.first_day([0, frozen, shared]))
    notes = []
    if frozen:
        notes.append(Problem("notice", _KEPT(until=until, version=version)))
    elif settings.frozen_periods:
        notes.append(Problem("warning", _OTHER_PERIODS(version=version)))
    if not follows:
        return case, notes
    try:
        planned = artifact.stored_case(latest, filled=True)
        plan = artifact.stored_findings(latest, *_DECIDED).of()
    except Damaged as damage:
        if frozen:
            raise
        return case, [*notes, Problem("warning", _NOT_READ(reason=damage.message))]
    placed, left = reconcile(case, planned, plan, until)
    kept = _between(left, start, until) if frozen else None
    previous = _between(left, start, end) if shared and settings.stability else None
    return replace(case, commitments=kept, previous=previous, placed=placed), notes


def _between(plan: Findings, start: date, until: date) -> Commitments:
    first, after = np.datetime64(start), np.datetime64(until)
    production, purchases = (
        rows[rows["period"].between(first, after, inclusive="left")]
        for rows in (plan["production"], plan["purchases"])
    )
    return Commitments(until, production, purchases)
