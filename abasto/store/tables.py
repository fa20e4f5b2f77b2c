"""Typed tables on their way between pandas, Arrow and DuckDB."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields
from datetime import date
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from abasto.case import Origin
from abasto.messages.language import Message
from abasto.messages.problems import Problem
from abasto.schema import RESULTS, Settings, Table

_ARROW = {
    "VARCHAR": pa.large_string(),
    "DOUBLE": pa.float64(),
    "BIGINT": pa.int64(),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
}
_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,  # it would download them
    "autoload_known_extensions": False,
    "storage_compatibility_version": "v1.0.0",  # BI drivers embed 1.x clients
}


def connect(path: Path, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(path, read_only=read_only, config=_CONFIG)
    connection.execute("SET enable_progress_bar = false")  # it draws on standard output
    return connection


def to_arrow(table: Table, frame: pd.DataFrame) -> pa.Table:
    columns = {c.name: pa.array(frame[c.name]).cast(_ARROW[c.kind.sql]) for c in table.columns}
    return pa.table(columns)


def to_frame(table: Table, stored: pa.Table) -> pd.DataFrame:
    """Columns added since the table was stored are blank; ones that this release lacks are left."""
    known = stored.select([name for name in stored.column_names if name in table.names])
    as_seconds = [
        f.with_type(pa.timestamp("s")) if f.type == pa.date32() else f for f in known.schema
    ]
    frame = known.cast(pa.schema(as_seconds)).to_pandas(
        types_mapper=_NULLABLE.get, use_threads=False
    )
    return table.conform(frame)


def problems_to_frame(problems: Iterable[Problem]) -> pd.DataFrame:
    rows = [
        asdict(p)
        | {"message": p.message.en, "message_es": p.message.es}
        | {"wording": p.message.code or None, "subject": p.message.subject or None}
        for p in problems
    ]
    return RESULTS["problems"].conform(pd.DataFrame(rows))


def problems_from_frame(frame: pd.DataFrame) -> tuple[Problem, ...]:
    return tuple(
        Problem(
            row["severity"],
            Message(row["message"], row["message_es"], row["wording"] or "", row["subject"] or ""),
            **{name: row[name] for name in ("file", "sheet", "row", "column", "value")},
            stands_for=row["stands_for"] or 1,
        )
        for row in to_arrow(RESULTS["problems"], frame).to_pylist()
    )


def settings_from_json(stored: Mapping[str, Any]) -> Settings:
    known = {f.name: stored[f.name] for f in fields(Settings) if f.name in stored}
    days = {name: date.fromisoformat(known[name]) for name in ("start", "dispatch_day")}
    return Settings(**{**known, **days})


def origins_from_json(stored: Mapping[str, Any]) -> dict[str, Origin]:
    return {table: Origin(**origin) for table, origin in stored.items()}


def origins_to_json(origins: Mapping[str, Origin]) -> dict[str, Any]:
    return {
        table: {"file": origin.file, "sheet": origin.sheet, "headers": dict(origin.headers)}
        for table, origin in origins.items()
    }
