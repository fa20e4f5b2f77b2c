"""A case: one company's clean tables, and where each of their cells came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import pandas as pd

from abasto.messages.language import Message
from abasto.messages.problems import Problem, Severity
from abasto.schema import INPUTS, Settings


@dataclass(frozen=True, slots=True)
class Origin:
    """The file and sheet of a table, and the header that the planner typed for each column."""

    file: str
    sheet: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.file}[{self.sheet}]" if self.sheet else self.file


@dataclass(frozen=True)
class Commitments:
    """The previous version's `production` and `purchases` in the periods before `until`."""

    until: date
    production: pd.DataFrame
    purchases: pd.DataFrame


@dataclass(frozen=True)
class Case:
    """Clean tables, typed by the schema. Blank cells stay blank; no stage changes one in place."""

    settings: Settings
    tables: Mapping[str, pd.DataFrame]
    origins: Mapping[str, Origin] = field(default_factory=dict)
    commitments: Commitments | None = None  # of the frozen periods, less what is already placed
    previous: Commitments | None = None  # of every period that it covers, for `stability`
    placed: pd.DataFrame | None = None  # the orders known to be placed: see `schema.placed`

    def __getitem__(self, table: str) -> pd.DataFrame:
        """The table with every column of its schema; empty if the case does not have it."""
        return self.tables[table] if table in self.tables else INPUTS[table].conform()

    def has(self, table: str) -> bool:
        return table in self.tables and not self.tables[table].empty

    def with_tables(self, **tables: pd.DataFrame) -> "Case":
        """A copy in which these tables replace its own."""
        typed = {name: INPUTS[name].conform(frame) for name, frame in tables.items()}
        return replace(self, tables={**self.tables, **typed})

    def sources(self, table: str) -> "pd.Series[str]":
        """For each row, its file and row ("demand.csv:7", "plan.xlsx[demand]:7") or its maker."""
        rows = self[table]
        origin = self.origins.get(table, Origin(table))
        return rows["made_by"].fillna(f"{origin}:" + rows["source_row"].astype("str"))

    def origin(self, table: str, index: int | None = None) -> Origin:
        """The table's, or that of a row of it which was typed on another table's sheet.

        Such a row has its place as `made_by`, and its origin under "units in suppliers.csv".
        """
        maker = None if index is None else self[table]["made_by"].loc[index]
        place = maker.rpartition(":")[0] if isinstance(maker, str) else ""
        return self.origins.get(f"{table} in {place}") or self.origins.get(table, Origin(table))

    def problem(
        self,
        severity: Severity,
        message: Message,
        table: str,
        index: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> Problem:
        """A problem at a table, at the row with this index, or at one of its cells."""
        origin = self.origin(table, index)
        header = origin.headers.get(column, column) if column else None
        row = None
        if index is not None:
            number, wide = (
                self[table][name].loc[index] for name in ("source_row", "source_column")
            )
            row = None if pd.isna(number) else int(number)
            if pd.notna(wide) and column and column not in origin.headers:
                header = str(wide)
        return Problem(severity, message, origin.file, origin.sheet, row, header, value)
