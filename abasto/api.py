"""The notebook's way in: read a case, plan it, get DataFrames."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.case.reading import Reading
from abasto.ingest import read
from abasto.messages.problems import Problem
from abasto.pipeline.examples import locate
from abasto.pipeline.outcome import exit_status, figure
from abasto.pipeline.planning import results
from abasto.pipeline.run import RUN_FILE, Runner
from abasto.pipeline.stages import PLANNING
from abasto.pipeline.validation import validated
from abasto.runtime.context import Context
from abasto.schema import INPUTS, RESULTS, Kind
from abasto.store.run_file import RunFile


@dataclass(frozen=True, repr=False)
class Plan:
    """A case's results. `plan["production"]` is a table of the base plan."""

    _findings: Findings

    @property
    def status(self) -> str:
        """optimal, feasible, best_effort, infeasible, unbounded or unsolved."""
        return str(self["plans"]["status"].iloc[0])

    @property
    def gap(self) -> float | None:
        """How far the plan may be from the best, as a fraction."""
        return self._figure("gap")

    @property
    def revenue(self) -> float | None:
        return self._figure("revenue")

    @property
    def total_cost(self) -> float | None:
        return self._figure("total_cost")

    @property
    def profit(self) -> float | None:
        return self._figure("profit")

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """The warnings and notices."""
        return self._findings.problems

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each result table that has rows, with the rows of every scenario."""
        return {name: table.copy() for name, table in self._findings.tables.items() if len(table)}

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in RESULTS:
            raise KeyError(f"{table!r} is not one of {', '.join(RESULTS)}")
        return Findings({table: self._findings[table]}).of()[table].drop(columns="scenario")

    def __repr__(self) -> str:
        return f"Plan(status={self.status!r}, total_cost={self.total_cost}, profit={self.profit})"

    def _figure(self, name: str) -> float | None:
        return figure(self["plans"][name].iloc[0]) if exit_status(self.status) == 0 else None


def read_case(source: str | PathLike[str], settings: Mapping[str, object] | None = None) -> Case:
    """Read and validate a folder, a workbook, a DuckDB file or an example's name.

    `settings` override the case's own, as `--set` does. Raises `InvalidCase` with every problem.
    """
    reading = _read(source, settings)
    validated(reading)
    return reading.case


def plan(case: Case | str | PathLike[str]) -> Plan:
    """Validate, forecast, plan, price the limits and appraise. Nothing is published.

    Raises `InvalidCase` for bad input. An impossible case gives a `Plan` with its `cures`.
    """
    reading = Reading(_tidied(case)) if isinstance(case, Case) else _read(case, None)
    with (
        TemporaryDirectory(prefix="abasto-") as folder,
        RunFile.open(Path(folder, RUN_FILE)) as run,
    ):
        run.put_reading(reading)
        Runner(run, Context())(*PLANNING)
        return Plan(results(run))


def _read(source: str | PathLike[str], settings: Mapping[str, object] | None) -> Reading:
    typed = {key: "" if value is None else str(value) for key, value in (settings or {}).items()}
    return read(locate(fspath(source)), typed)


def _tidied(case: Case) -> Case:
    """Tables edited in a notebook, as a reader would leave them: typed, and dated by first days."""
    calendar, tables = case.settings.calendar, {}
    for name, frame in case.tables.items():
        tables[name] = table = INPUTS[name].conform(frame)
        if "period" in table and INPUTS[name]["period"].kind is Kind.PERIOD:
            dated = table["period"].notna()
            first_days = calendar.first_day(calendar.position(table.loc[dated, "period"]))
            table.loc[dated, "period"] = first_days
        for day in (c.name for c in INPUTS[name].columns if c.kind is Kind.DATE):
            table[day] = table[day].dt.normalize()
        if "site" in table and len(case["sites"]) == 1:
            table["site"] = table["site"].fillna(case["sites"]["site"].iloc[0])
    return replace(case, tables=tables)
