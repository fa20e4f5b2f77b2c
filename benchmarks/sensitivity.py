"""The sensitivity stage at its defaults, against the base solve of the same case.

python -m benchmarks.sensitivity [CASE]...    network, setups or an example's name; default: all
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

from abasto.case.findings import Findings
from abasto.ingest import read
from abasto.pipeline.examples import examples
from abasto.runtime.context import Context
from abasto.sensitivity import analyse
from abasto.supply import plan_supply
from benchmarks.make_case import network

# Items, sites, periods, and whether runs have setups.
_NETWORKS = {"network": (200, 5, 52, False), "setups": (40, 3, 26, True)}
_STUDIES = ("timber", "rice_mill", "plywood", "plywood_by_species", "cereal_plant")
_MOST = 2.0  # times the base solve, on the networks


def measure(name: str, folder: Path, time_limit: str) -> float:
    """Prints the figures, and returns the stage's time over the base solve's."""
    case = read(folder, {"time_limit": time_limit}).case
    began = time.perf_counter()
    plan = plan_supply(case, Context())
    planned = time.perf_counter()
    found = analyse(case, plan, Findings(), Context())
    solve, stage = planned - began, time.perf_counter() - planned
    limits, costs = found["shadow_prices"], found["cost_ranges"]
    print(
        f"{name}: solve {solve:.1f} s, sensitivity {stage:.1f} s, ratio {stage / solve:.2f}; "
        f"exact: {limits['exact'].sum()} of {len(limits)} limits, {costs['exact'].sum()} of "
        f"{len(costs)} costs; {limits['confirmed_gain'].count()} gains confirmed; "
        f"{len(found['advice'])} pieces of advice"
    )
    return stage / solve


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=[*_STUDIES, *_NETWORKS])
    parser.add_argument("--time-limit", default="60")
    arguments, missed = parser.parse_args(), False
    for name in arguments.cases:
        if name not in _NETWORKS:
            measure(name, examples()[name], arguments.time_limit)
            continue
        with tempfile.TemporaryDirectory() as scratch:
            network(Path(scratch), random.Random(1), *_NETWORKS[name])
            missed |= measure(name, Path(scratch), arguments.time_limit) > _MOST
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
