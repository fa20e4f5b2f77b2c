"""The dispatch stage beside a plain time-indexed model, on generated days.

python -m benchmarks.dispatch [--orders 40 80 400] [--seed 1] [--no-baseline]
"""

import argparse
import math
import random
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import pulp

from abasto.case import Case
from abasto.dispatch import schedule
from abasto.ingest import read
from abasto.messages.language import Message
from abasto.runtime.context import Context, Progress
from abasto.solver import from_pulp, solve
from benchmarks import make_case

# For each size: the stage's time limit, and the baseline's. The baseline is not run on 400.
LIMITS = {40: (120, 200), 80: (20, 100), 400: (60, 0)}


@dataclass(frozen=True)
class Result:
    status: str
    score: float
    bound: float
    seconds: float
    cpu_seconds: float

    def __str__(self) -> str:
        gap = (self.bound - self.score) / self.score if self.score else math.inf
        return (
            f"{self.status:8} score {self.score:9.3f}  bound {self.bound:9.3f}  gap {gap:7.4%}  "
            f"{self.seconds:6.1f} s  ({self.cpu_seconds:.1f} s of CPU)"
        )


class Stopwatch(Progress):
    """The stage's last note comes when the schedule is checked, before the gains are tried."""

    def __init__(self) -> None:
        self._began = time.perf_counter(), time.process_time()
        self.checked = 0.0, 0.0

    def read(self) -> tuple[float, float]:
        return time.perf_counter() - self._began[0], time.process_time() - self._began[1]

    def note(self, message: Message) -> None:
        self.checked = self.read()


def abasto(case: Case) -> tuple[Result, Result]:
    """When the checked schedule was ready, and when the whole stage was."""
    watch = Stopwatch()
    plan = schedule(case, Context(watch))["dispatch_plans"].iloc[0]
    figures = plan["status"], plan["score"], plan["bound"]
    return Result(*figures, *watch.checked), Result(*figures, *watch.read())


def baseline(case: Case, time_limit: float) -> Result:
    """A binary for each order, vehicle and slot. It knows only the rules of the generated days."""
    watch, settings = Stopwatch(), case.settings
    problem = pulp.LpProblem("plain", pulp.LpMaximize)
    variables: list[pulp.LpVariable] = []

    def binary() -> pulp.LpVariable:
        variables.append(problem.add_variable(f"x{len(variables)}", cat=pulp.LpBinary))
        return variables[-1]

    day, slot = settings.day_minutes, settings.slot_minutes
    places = dict(zip(case["bays"]["bay"], case["bays"]["capacity"], strict=True))
    rows: dict[tuple[object, ...], list[pulp.LpVariable]] = defaultdict(list)
    score = []
    for vehicle in case["vehicles"].to_dict("records"):
        carries: dict[str, pulp.LpVariable] = defaultdict(binary)
        for order in case["orders"].to_dict("records"):
            lacks = set(order["requires"].split(";")) - set(vehicle["features"].split(";"))
            if lacks or order["quantity"] > vehicle["capacity"]:
                continue
            lead = order["load_minutes"] + order["travel_minutes"]
            starts = [binary() for _ in range(int((day - lead) // slot) + 1)]
            for t, x in enumerate(starts):
                spare = day - t * slot - lead
                score.append((x, order["benefit"] + settings.earliness_weight * spare))
                rows["order", order["order_id"]].append(x)
                for held in range(t, t + math.ceil(order["load_minutes"] / slot)):
                    rows["bay", order["bay"], held].append(x)
                for away in range(t, min(t + math.ceil(2 * lead / slot), int(day // slot))):
                    rows["vehicle", vehicle["vehicle"], away].append(x)
            if vehicle["single_product"]:
                problem.addConstraint(pulp.lpSum(starts) <= carries[order["product"]])
        rows["product", vehicle["vehicle"]] += carries.values()
    for (kind, name, *_), row in rows.items():
        problem.addConstraint(pulp.lpSum(row) <= (places[name] if kind == "bay" else 1))
    problem.setObjective(pulp.LpAffineExpression(score))
    found = solve(from_pulp(problem, variables), time_limit, settings.gap)
    return Result(found.status.value, found.objective, found.bound, *watch.read())


def compare(orders: int, seed: int, with_baseline: bool) -> None:
    limit, baseline_limit = LIMITS.get(orders, (60, 0))
    with tempfile.TemporaryDirectory() as folder:
        make_case.dispatch(Path(folder), random.Random(seed), orders)
        case = read(Path(folder), {"time_limit": str(limit)}).case
    checked, whole = abasto(case)
    print(f"{orders} orders, time_limit {limit}")
    print(f"  checked schedule  {checked}\n  with the gains    {whole}", flush=True)
    if with_baseline and baseline_limit:
        plain = baseline(case, baseline_limit)
        print(f"  plain model       {plain}")
        if plain.status == checked.status == "optimal":
            times = [plain.seconds / result.seconds for result in (checked, whole)]
            print(f"  proved {times[0]:.1f} times as fast, or {times[1]:.1f} with the gains")
        if checked.bound < plain.score - 1e-6 or plain.bound < checked.score - 1e-6:
            raise SystemExit("The two models disagree: one's score is above the other's bound.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=list(LIMITS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-baseline", action="store_true")
    options = parser.parse_args()
    for orders in options.orders:
        compare(orders, options.seed, not options.no_baseline)


if __name__ == "__main__":
    main()
