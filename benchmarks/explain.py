"""The check as a plan grows, and the cures of a large impossible case.

python -m benchmarks.explain check
python -m benchmarks.explain cures --items 200 [--setups] [--time-limit 120]
"""

import argparse
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from abasto import ingest
from abasto.case import Case
from abasto.case.findings import Findings
from abasto.runtime.context import Context
from abasto.supply import plan_supply
from abasto.supply.check import check_plan
from abasto.supply.outcome import checked_plan
from benchmarks.make_case import network

_OWN_NAMES = ("item", "recipe", "resource")
_MONEY = ("amount", "revenue", "total_cost", "profit", "bound")


def network_case(items: int, sites: int = 5, periods: int = 52, setups: bool = False) -> Case:
    with tempfile.TemporaryDirectory() as folder:
        network(Path(folder), random.Random(1), items, sites, periods, setups)
        return ingest.read(Path(folder)).case


def repeated(frame: pd.DataFrame, copies: int) -> pd.DataFrame:
    """Copies of a table under new names. One that names nothing has its money multiplied."""
    named = [name for name in _OWN_NAMES if name in frame and frame[name].notna().any()]
    if not named:
        return frame.assign(**{name: frame[name] * copies for name in _MONEY if name in frame})
    return pd.concat(
        frame.assign(**{name: frame[name] + f" #{copy}" for name in named})
        for copy in range(copies)
    )


def time_check() -> None:
    """Larger plans are copies of a solved one, so that the solver's time is left out."""
    small = network_case(20)
    plan = plan_supply(small, Context()).findings
    for copies in (1, 10, 100):
        case = small.with_tables(**{n: repeated(t, copies) for n, t in small.tables.items()})
        findings = Findings({name: repeated(rows, copies) for name, rows in plan.tables.items()})
        began = time.process_time()
        violations = check_plan(case, findings)
        checked = time.process_time()
        print(
            f"{20 * copies} items, {len(case['demand']):,} demand rows, "
            f"{sum(map(len, findings.tables.values())):,} result rows: {len(violations)} "
            f"violations, check {checked - began:.2f} s of CPU"
        )


def time_cures(case: Case, time_limit: float) -> None:
    """All demand must be met, and one line loses most of its capacity at both plants."""
    lines = case["resources"]
    short = lines["capacity"].where(lines["resource"] != "line 0", lines["capacity"] * 0.6)
    case = replace(case, settings=replace(case.settings, time_limit=time_limit)).with_tables(
        demand=case["demand"].assign(shortage_cost=np.nan), resources=lines.assign(capacity=short)
    )
    began = time.monotonic()
    findings = checked_plan(case, Context()).findings
    print(f"{time.monotonic() - began:.1f} s with a time limit of {time_limit:g} s")
    print(findings["cures"]["input"].value_counts().to_string(header=False))
    print(*findings["cures"]["message"][:2], *(p.describe() for p in findings.problems), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["check", "cures"])
    for option, default in (("items", 200), ("sites", 5), ("periods", 52), ("time-limit", 120)):
        parser.add_argument(f"--{option}", type=int, default=default)
    parser.add_argument("--setups", action="store_true")
    args = parser.parse_args()
    if args.what == "check":
        time_check()
    else:
        time_cures(network_case(args.items, args.sites, args.periods, args.setups), args.time_limit)
