"""What the report and the workbook cost, in time and size, for a large network.

    python -m benchmarks.report [--items 2000] [--keep DIR]

A network of 20 items, 5 sites and 52 weeks is planned for real, and its tables are repeated under
new names up to the size asked for. The baseline is writing the same result tables as CSV.
"""

import argparse
import random
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from abasto.case.findings import Findings, gather
from abasto.ingest import read
from abasto.report import Edition, write_report, write_workbook
from abasto.runtime.context import Context
from abasto.sensitivity import analyse
from abasto.supply.outcome import checked_plan
from benchmarks.make_case import network

PLANNED_ITEMS = 20
_RENAMED = ("item", "recipe", "resource")


def planned(folder: Path) -> Edition:
    network(folder, random.Random(1), PLANNED_ITEMS, 5, 52, False)
    case, context = read(folder).case, Context()
    plan = checked_plan(case, context)
    findings = gather([plan.findings, analyse(case, plan, Findings(), context)])
    return Edition(case, findings, 1, None, datetime.now(UTC), "en")


def repeated(tables: Mapping[str, pd.DataFrame], times: int) -> dict[str, pd.DataFrame]:
    larger = dict(tables)
    for name, rows in tables.items():
        columns = [column for column in _RENAMED if column in rows]
        if columns and name not in ("advice", "capacity_curves"):
            copies = (rows.assign(**{c: rows[c] + f"/{n}" for c in columns}) for n in range(times))
            larger[name] = pd.concat(copies, ignore_index=True)
    return larger


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def measure(edition: Edition, folder: Path) -> None:
    tables = edition.findings.tables
    baseline = seconds(lambda: [t.to_csv(folder / "table.csv") for t in tables.values()])
    (folder / "table.csv").unlink()
    print(f"{sum(map(len, tables.values())):,} result rows; as CSV, {baseline:.1f} s")
    report, workbook = folder / "report.html", folder / "plan.xlsx"
    for path, spent in (
        (report, seconds(lambda: write_report(report, edition))),
        (workbook, seconds(lambda: write_workbook(workbook, edition))),
    ):
        size = path.stat().st_size / 1e6
        print(f"{path.name}: {spent:.1f} s ({spent / baseline:.2f} × the baseline), {size:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=2000)
    parser.add_argument("--keep", type=Path, help="an existing folder in which to leave the files")
    options = parser.parse_args()
    times = max(1, options.items // PLANNED_ITEMS)
    with TemporaryDirectory() as scratch:
        small = planned(Path(scratch) / "network")
        large = replace(
            small,
            case=replace(small.case, tables=repeated(small.case.tables, times)),
            findings=Findings(repeated(small.findings.tables, times)),
        )
        measure(large, options.keep or Path(scratch))


if __name__ == "__main__":
    main()
