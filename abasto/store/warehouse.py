"""Keeping `warehouse.duckdb` equal to the artifacts.

One idle reader locks every writer out of a DuckDB file, so the file is never opened for writing:
a copy is brought up to date and takes its place in one step.
"""

import hashlib
import shutil
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import duckdb
import pyarrow as pa

from abasto.messages.language import Text
from abasto.messages.problems import Problem
from abasto.store import layout
from abasto.store.artifact import stored_table
from abasto.store.disk import checksum, flush, read_json, write_json
from abasto.store.format import require_known
from abasto.store.manifest import Damaged, read_manifest
from abasto.store.tables import connect
from abasto.store.workspace import Version, Workspace

_ROWS_AT_ONCE = 500_000
_REBUILT = Text(
    "{path} was damaged, or changed by another program, so it was rebuilt from the versions.",
    "{path} estaba dañado, o lo modificó otro programa, y se reconstruyó desde las versiones.",
)
_LEFT_OUT = Text(
    "A version was left out of the warehouse: {reason}",
    "Una versión quedó fuera del almacén de datos: {reason}",
)


def refresh(workspace: Workspace, scratch: Path, *, rebuild: bool = False) -> list[Problem]:
    """Add the versions that the warehouse lacks. The caller holds the publishing lock.

    It starts afresh if asked to, or if the file is not the one that was last written.
    """
    draft = scratch / workspace.warehouse.name
    record = workspace.internal / "warehouse.json"
    ddl = ";\n".join(layout.statements())
    layout_hash = hashlib.sha256(ddl.encode()).hexdigest()
    problems = []

    copied = _copy(workspace.warehouse, draft)
    written: dict[str, str] = {}  # the layout of each file that may be in place, by checksum
    with suppress(OSError, ValueError, TypeError):
        written = dict(read_json(record))
    if rebuild or written.get(copied or "") != layout_hash:
        if copied:
            _require_known_format(draft, workspace.warehouse)
        if copied and written and copied not in written and not rebuild:
            problems.append(Problem("warning", _REBUILT(path=str(workspace.warehouse))))
        draft.unlink(missing_ok=True)

    fresh = not draft.exists()
    with connect(draft) as db:
        db.begin()
        if fresh:
            db.execute(ddl)
        problems += _mirror(db, workspace)
        db.commit()
        db.execute("CHECKPOINT")  # closing would swallow a full disk

    flush(draft)
    # Both are on record until the swap is over, so that a crash on either side finds its file.
    still = {copied: written[copied]} if copied in written else {}
    write_json(record, {**still, checksum(draft): layout_hash})
    # A log left by a program that wrote to the old file would be replayed into the new one.
    Path(f"{workspace.warehouse}.wal").unlink(missing_ok=True)
    draft.replace(workspace.warehouse)
    flush(workspace.root)
    return problems


def _copy(warehouse: Path, draft: Path) -> str | None:
    for leftover in (draft, Path(f"{draft}.wal")):
        leftover.unlink(missing_ok=True)
    if not warehouse.exists():
        return None
    shutil.copyfile(warehouse, draft)
    return checksum(draft)


def _require_known_format(copy: Path, warehouse: Path) -> None:
    with suppress(duckdb.Error), connect(copy, read_only=True) as db:
        for (found,) in db.execute("SELECT format_version FROM meta.format").fetchall():
            require_known(found, warehouse)


def _mirror(db: duckdb.DuckDBPyConnection, workspace: Workspace) -> list[Problem]:
    """Add the versions that are on disk alone, and drop those whose folder is gone."""
    problems, readable, unreadable = [], {}, set()
    for folder, number in workspace.folders().items():
        try:
            version = Version(folder, read_manifest(folder))
            readable[_identity(version)] = version
        except Damaged as damage:
            unreadable.add((folder.parent.name, number))
            problems.append(Problem("warning", damage.message))
    held = set(db.execute("SELECT case_name, version, created_at FROM meta.versions").fetchall())
    for name, number, _ in held - readable.keys():
        if (name, number) not in unreadable:
            _drop(db, name, number)

    pending: dict[str, list[pa.Table]] = {}
    rows = 0
    for version in (version for identity, version in readable.items() if identity not in held):
        try:
            tables = _tables(version)
        except Damaged as damage:
            problems.append(Problem("warning", _LEFT_OUT(reason=damage.message)))
            continue
        for name, table in tables.items():
            pending.setdefault(name, []).append(table)
            rows += table.num_rows
        if rows > _ROWS_AT_ONCE:
            _insert(db, pending)
            pending, rows = {}, 0
    _insert(db, pending)
    return problems


def _identity(version: Version) -> tuple[str, int, datetime]:
    # With the time, because a number is used again if the newest version is deleted.
    created_at = datetime.fromisoformat(version.manifest.created_at).replace(tzinfo=None)
    return version.folder.parent.name, int(version.folder.name[1:]), created_at


def _tables(version: Version) -> dict[str, pa.Table]:
    manifest, (name, number, created_at) = version.manifest, _identity(version)
    row = {
        "case_name": name,
        "version": number,
        "created_at": created_at,
        "status": manifest.status,
        "exit_status": manifest.exit_status,
        "parent_version": manifest.parent_version,
        "rerun_of": manifest.rerun_of,
        "adopted_scenario": manifest.scenario,
        "period_length": manifest.settings["period"],
        "start": date.fromisoformat(manifest.settings["start"]),
        "horizon": manifest.settings["horizon"],
        "currency": manifest.settings["currency"],
        "note": manifest.note,
    }
    tables = {"meta.versions": pa.Table.from_pylist([row])}
    for schema, declared in layout.SCHEMAS.items():
        for table in declared.values():
            if stored := stored_table(version, schema, table.name):
                known = stored.select([c for c in stored.column_names if c in table.names])
                keyed = known.append_column("case_name", pa.repeat(name, len(known)))
                keyed = keyed.append_column("version", pa.repeat(number, len(known)))
                tables[f'{schema}."{table.name}"'] = keyed
    return tables


def _insert(db: duckdb.DuckDBPyConnection, pending: dict[str, list[pa.Table]]) -> None:
    for name, tables in pending.items():
        db.register("incoming", pa.concat_tables(tables, promote_options="default"))
        db.execute(f"INSERT INTO {name} BY NAME FROM incoming")
        db.unregister("incoming")


def _drop(db: duckdb.DuckDBPyConnection, name: str, number: int) -> None:
    tables = [f'{schema}."{t}"' for schema, declared in layout.SCHEMAS.items() for t in declared]
    for table in ("meta.versions", *tables):
        db.execute(f"DELETE FROM {table} WHERE case_name = ? AND version = ?", [name, number])
