"""The supply plan beside the same model in plain PuLP and HiGHS, each in a fresh process.

python -m benchmarks.supply linear growth setups
python -m benchmarks.supply lot_sizing facility_location --data FOLDER
"""

import argparse
import csv
import random
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from abasto.case import Case
from abasto.ingest import read
from abasto.runtime.context import Context
from abasto.supply import build_model, plan_supply
from abasto.supply.check import check_plan
from benchmarks.make_case import network
from benchmarks.supply_plain import PlainModel

Figures = dict[str, float]


def abasto(case: Case) -> Figures:
    began = time.perf_counter()
    plan = plan_supply(case, Context())
    planned = time.perf_counter()
    if not plan.status.solved or check_plan(case, plan.findings):
        raise SystemExit(f"{case.settings.name}: {plan.status}, or failed its check")
    return {
        "cost": plan.solution.objective,
        "bound": plan.solution.bound,
        "gap %": 100 * plan.solution.gap,
        "seconds": planned - began,
        "checking": time.perf_counter() - planned,
    }


def plain(case: Case) -> Figures:
    began = time.perf_counter()
    model = PlainModel(case)
    built = time.perf_counter()
    return {
        "cost": model.solve(),
        "seconds": time.perf_counter() - began,
        "building": built - began,
    }


def building(case: Case) -> Figures:
    began = time.perf_counter()
    columns = build_model(case).matrix.cost.size
    return {"columns": columns, "seconds": time.perf_counter() - began}


def measure(method: Callable[[Case], Figures], folder: Path, time_limit: float) -> Figures:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        figures = fresh.submit(_measured, method, folder, time_limit).result()
    shown = "  ".join(f"{name} {value:,.2f}" for name, value in figures.items())
    print(f"{folder.name:10} {method.__name__:9} {shown}", flush=True)
    return figures


def _measured(method: Callable[[Case], Figures], folder: Path, time_limit: float) -> Figures:
    figures = method(read(folder, {"time_limit": f"{time_limit:g}"}).case)
    return {**figures, "peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}


def made(
    scratch: Path, items: int, sites: int = 5, periods: int = 52, setups: bool = False
) -> Path:
    folder = scratch / f"{'setups' if setups else 'items'}_{items}"
    network(folder, random.Random(1), items, sites, periods, setups)
    return folder


def linear(scratch: Path) -> None:
    folder = made(scratch, 200)
    ours, theirs = (measure(method, folder, 600) for method in (abasto, plain))
    faster, memory = theirs["seconds"] / ours["seconds"], ours["peak MB"] / theirs["peak MB"]
    print(f"{faster:.1f} times as fast (target 2), in {memory:.2f} of the memory (target 1)")


def growth(scratch: Path) -> None:
    folders = made(scratch, 200), made(scratch, 2000)
    for method, figure in ((building, "seconds"), (abasto, "checking")):
        small, large = (measure(method, folder, 120) for folder in folders)
        slower, memory = large[figure] / small[figure], large["peak MB"] / small["peak MB"]
        print(f"10 times the items: {slower:.1f} times the {figure}, {memory:.1f} times the memory")


def setups(scratch: Path) -> None:
    folder = made(scratch, 40, sites=3, periods=26, setups=True)
    for method in (abasto, plain):
        measure(method, folder, 60)
    print("target: at most 1,165,000, within 3%")


def published(folder: Path, methods: list[Callable[[Case], Figures]]) -> None:
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            for method in methods:
                cost = measure(method, folder / row["case"], 30)["cost"]
                print(
                    f"{'':20} {100 * (cost / float(row['total_cost']) - 1):.3f}% above the optimum"
                )


def main() -> None:
    synthetic = {"linear": linear, "growth": growth, "setups": setups}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=[*synthetic, "lot_sizing", "facility_location"])
    parser.add_argument("--data", type=Path, help="the folder with the public instances")
    parser.add_argument(
        "--alone", action="store_true", help="public instances without the baseline"
    )
    arguments = parser.parse_args()
    for name in arguments.names:
        if name in synthetic:
            with tempfile.TemporaryDirectory() as scratch:
                synthetic[name](Path(scratch))
        elif arguments.data is None:
            parser.error(f"{name} needs --data")
        else:
            published(arguments.data / name, [abasto] if arguments.alone else [abasto, plain])


if __name__ == "__main__":
    main()
