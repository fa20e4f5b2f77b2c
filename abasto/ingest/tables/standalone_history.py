"""A history on its own, for a forecast: the file may have any name, and few columns of ours."""

from pathlib import Path

import pandas as pd

from abasto.ingest.catalogue import Catalogue, Entry
from abasto.ingest.cells.dates import read_when
from abasto.ingest.containers.limits import Refusal
from abasto.ingest.raw import Field, Raw
from abasto.ingest.sheets.headings import adopt
from abasto.messages.language import Text
from abasto.messages.problems import Problem
from abasto.schema import MAIN

_TABLE = "sales_history"

_WHICH_SHEET = Text(
    "Both this sheet and {other} look like a history. Name the one to forecast sales_history.",
    "Tanto esta hoja como {other} parecen un historial. Llame historial_ventas a la que quiera "
    "pronosticar.",
)


def find_history(catalogue: Catalogue) -> Raw | None:
    raw = catalogue.table(_TABLE)
    is_one_file = len({entry.source.file for entry in catalogue.entries}) == 1
    if raw is None and is_one_file and _TABLE not in catalogue.unread:
        raw = _any_sheet(catalogue)
    if raw:
        raw.lone = True
        _adopt_columns(raw)
    return raw


def _any_sheet(catalogue: Catalogue) -> Raw | None:
    found: list[tuple[Raw, list[Problem]]] = []
    refusals: list[tuple[Entry, Refusal]] = []
    entries = catalogue.entries
    for entry in entries:
        if len(entries) > 1 and entry.match and entry.match.name != "supply_history":
            continue
        try:
            raw, said = entry.read(_TABLE)
        except Refusal as refusal:
            refusals.append((entry, refusal))
            continue
        if raw and len(raw.rows):
            found.append((raw, said))
    dated = [pair for pair in found if pair[0].across or "period" in pair[0].fields] or found
    if not dated:
        for entry, reason in refusals:
            catalogue.refuse(entry.source, reason, _TABLE)
        return None
    raw = catalogue.adopt(*dated[0])
    if len(dated) > 1:
        raw.refuse(_WHICH_SHEET(other=dated[1][0].source.sheet))
    return raw


def _adopt_columns(raw: Raw) -> None:
    if not raw.across:
        dated = [f for f in raw.others if not f.holds_figures and f.sample]
        adopt(raw, "period", [field for field in dated if all(map(read_when, field.sample))])
        adopt(
            raw, "quantity", [field for field in raw.others if field.header and field.holds_figures]
        )
    names = [field for field in raw.others if field.sample and not field.holds_figures]
    adopt(raw, "item", [field for field in names if _tells_series_apart(raw, field)])


def _tells_series_apart(raw: Raw, field: Field) -> bool:
    """Whether rows repeat a period, but never a period and a name of this column."""
    keys = {n: raw.fields[n].cells.codes for n in ("period", "site") if n in raw.fields}
    rows = pd.DataFrame(keys, index=range(len(raw.rows))).assign(all=0)
    recurs = bool(raw.across) or len(field.cells.values()) * 3 <= len(raw.rows)
    named = rows.assign(name=field.cells.codes)
    return bool(recurs and rows.duplicated().any() and not named.duplicated().any())


def fill_keys(frame: pd.DataFrame, raw: Raw) -> None:
    """A history without items is one series, named after its file."""
    for name, value in (("item", Path(raw.source.file).stem), ("site", MAIN)):
        if name not in raw.fields or not raw.fields[name].cells.filled.any():
            frame[name] = frame[name].fillna(value)
