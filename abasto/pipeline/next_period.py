"""Writing the following period's case from a published version."""

import re
from dataclasses import replace
from pathlib import Path

from abasto.case import Case
from abasto.messages.language import Text, join
from abasto.messages.problems import BadRequest, Problem
from abasto.rolling.following import Following, following
from abasto.store import artifact
from abasto.store.workspace import Version
from abasto.templates.own_form import Form, language_of, write_own_form

_PLAN = (
    *("production", "purchases", "shipments", "shipment_lots", "stock_levels"),
    *("sales", "order_status", "order_deliveries", "forecasts"),
)
_NO_PLAN = Text(
    "Version {version:d} of {name} has no supply plan to carry out, so nothing follows from it.",
    "La versión {version:d} de {name} no tiene un plan de abastecimiento que ejecutar, así que no "
    "hay un periodo siguiente.",
)
_PUBLISHED = Text(
    "{path} is among the published versions, which never change. Choose another place.",
    "{path} está entre las versiones publicadas, que nunca cambian. Elija otro lugar.",
)
_WHAT_IF = Text(
    "This version planned the what-if “{name}”. The stock, receipts and orders follow from that "
    "plan, but its other changes were not written into the tables.",
    "Esta versión planificó el escenario «{name}». El inventario, las recepciones y los pedidos "
    "salen de ese plan, pero sus demás cambios no se escribieron en las tablas.",
)
_OVERRIDES = Text(
    "The settings that this version was run with are now the case's own: {settings}.",
    "Los ajustes con que se ejecutó esta versión son ahora los del caso: {settings}.",
)


def write_next(version: Version, path: Path, force: bool = False) -> Following:
    manifest = version.manifest
    if manifest.exit_status or manifest.totals["profit"] is None:
        raise BadRequest(_NO_PLAN(version=manifest.version, name=manifest.case_name))
    if path.resolve().is_relative_to(version.folder.parents[1]):
        raise BadRequest(_PUBLISHED(path=str(path)))
    typed, planned = (artifact.stored_case(version, filled=filled) for filled in (False, True))
    made = following(typed, planned, artifact.stored_findings(version, *_PLAN).of())
    form = Form(language_of(typed, manifest.language), _decimal_mark(version, typed))
    problems = [*made.problems, *write_own_form(path, made.case, form, force)]
    if manifest.scenario:
        problems.append(Problem("warning", _WHAT_IF(name=manifest.scenario)))
    if manifest.overrides:
        listed = join(f"{key}={value}" for key, value in manifest.overrides.items())
        problems.append(Problem("notice", _OVERRIDES(settings=listed)))
    return replace(made, problems=problems)


def _decimal_mark(version: Version, case: Case) -> str | None:
    """That of the planner's CSV files: a spreadsheet that separates with ; has a decimal comma."""
    if case.settings.decimal:
        return "," if case.settings.decimal == "comma" else "."
    files = (f"{version.manifest.received}/{origin.file}" for origin in case.origins.values())
    for name in files:
        is_text = name.lower().endswith(".csv") and name in version.manifest.checksums
        if is_text and (found := re.search(b"[,;]", artifact.read_file(version, name))):
            return "," if found[0] == b";" else "."
    return None
