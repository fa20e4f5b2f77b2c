"""How steady the dairy's plan is from week to week, and what that costs.

python -m benchmarks.rolling [--weeks 8] [--stability 0.001] [--time-limit 120] [--set KEY=VALUE]

Each week is carried out as planned, except that customers take more or less than was expected.
Nothing is published, and the rolls with and without `stability` run side by side.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from abasto.case import Case, Commitments
from abasto.case.findings import Findings, gather
from abasto.forecast import fill
from abasto.ingest import read
from abasto.pipeline.examples import examples
from abasto.pipeline.request import overrides
from abasto.rolling.following import following
from abasto.runtime.context import Context
from abasto.schema import USABLE
from abasto.supply.outcome import checked_plan

NEAR = 4  # periods
NOISE = 0.1  # the standard deviation of a week's sales, as a share of them
KEYS = {"production": ["recipe", "site"], "purchases": ["supplier", "item", "site"]}


@dataclass
class Roll:
    """`profit` is that of the weeks carried out, and of the last plan's whole horizon.

    `to_the_end` adds its look-ahead. A purchase on either side of the horizon's end moves `profit`
    by a few percent between equally good plans, and does not move this.
    """

    changes: list[pd.DataFrame] = field(default_factory=list)
    profit: float = 0.0
    to_the_end: float = 0.0

    def moved(self) -> tuple[float, float]:
        """The share of all the volume, and the mean share of each recipe's and purchase's own."""
        sums = pd.concat(self.changes).groupby("name").sum()
        each = sums["moved"] / sums[["before", "after"]].max(axis=1)
        return sums["moved"].sum() / sums["before"].sum(), each.mean()


def changes(before: Findings, after: Findings, near: np.ndarray) -> pd.DataFrame:
    parts = []
    for table, keys in KEYS.items():
        plans = {"before": before[table], "after": after[table]}
        sums = {n: t.groupby([*keys, "period"])["quantity"].sum() for n, t in plans.items()}
        both = pd.DataFrame(sums).fillna(0).reset_index()
        parts.append(both.assign(name=both[keys].agg("/".join, axis=1))[both["period"].isin(near)])
    rows = pd.concat(parts)[["name", "before", "after"]]
    return rows.assign(moved=(rows["after"] - rows["before"]).abs())


def with_actual_sales(case: Case, sales: pd.DataFrame, week: int) -> tuple[Case, float]:
    """The following case as the planner corrects it, and the revenue gained or lost."""
    lots, history = case["stock_lots"].sort_values("expires"), case["sales_history"].copy()
    lives, unsold, revenue = case["items"].set_index("item")["shelf_life_days"], [], 0.0
    noise = np.random.default_rng(week).normal(0, NOISE, len(lives))
    for sale in sales[sales["quantity"] > 0].to_dict("records"):
        item, own = sale["item"], lots["item"] == sale["item"]
        held = lots["quantity"][own]
        more = min(round(sale["quantity"] * noise[lives.index.get_loc(item)]), held.sum())
        if more > 0:
            lots.loc[own, "quantity"] = (held.cumsum() - more).clip(0, held)
        elif more < 0:
            expires = sale["period"] + pd.Timedelta(days=lives[item] - 1)
            unsold.append(
                {"item": item, "site": sale["site"], "quantity": -more, "expires": expires}
            )
        history.loc[
            (history["item"] == item) & (history["period"] == sale["period"]), "quantity"
        ] += more
        revenue += more * sale["revenue"] / sale["quantity"]
    lots = pd.concat([lots, pd.DataFrame(unsold)])
    return case.with_tables(stock_lots=lots, sales_history=history), revenue


def roll(weeks: int, settings: dict[str, str]) -> Roll:
    case, rolled, before = read(examples()["dairy"], settings).case, Roll(), None
    for week in range(weeks):
        filled, forecasts = fill(case, Context())
        supply = checked_plan(filled, Context())
        plan = gather([forecasts, supply.findings])
        calendar, totals = case.settings.calendar, plan["plans"].iloc[0]
        said = f"stability {case.settings.stability:.2%}, week {week + 1}: {totals['status']}"
        print(f"{said}, profit {totals['profit']:,.0f}, gap {totals['gap']:.2%}", flush=True)
        if totals["status"] not in USABLE:
            raise SystemExit(said)
        if before is not None:
            rolled.changes.append(changes(before, plan, calendar.dates[:NEAR]))
        if week == weeks - 1:
            rolled.to_the_end = rolled.profit - supply.solution.objective
            rolled.profit += totals["profit"]
            break
        sales, costs = (plan[t][plan[t]["period"] == calendar.dates[0]] for t in ("sales", "costs"))
        case, revenue = with_actual_sales(following(case, filled, plan).case, sales, week)
        rolled.profit += sales["revenue"].sum() + revenue - costs["amount"].sum()
        until = calendar.first_day([calendar.horizon])[0].item().date()
        kept = (plan[table][plan[table]["period"] > calendar.dates[0]] for table in KEYS)
        case, before = replace(case, previous=Commitments(until, *kept)), plan
    return rolled


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=8, help="at least 2")
    parser.add_argument("--stability", default="0.001")
    parser.add_argument("--time-limit", default="120", help="seconds for each week's plan")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    args = parser.parse_args()
    given = overrides([f"time_limit={args.time_limit}", *args.set])
    both = [given | {"stability": stability} for stability in ("0", args.stability)]
    with ProcessPoolExecutor(2) as pool:
        free, steady = pool.map(roll, [args.weeks] * 2, both)
    for settings, rolled in zip(both, (free, steady), strict=True):
        volume, each = rolled.moved()
        print(
            f"stability {settings['stability']}: {volume:.1%} of the first {NEAR} weeks' volume "
            f"moves ({each:.1%} of the average line's), profit {rolled.profit:,.0f}, "
            f"or {rolled.to_the_end:,.0f} with the look-ahead"
        )
    ratio, cost = steady.moved()[0] / free.moved()[0], 1 - steady.profit / free.profit
    print(f"with the look-ahead it costs {1 - steady.to_the_end / free.to_the_end:.2%}")
    print(f"{ratio:.0%} of the changes (target: 33%), for {cost:.2%} of the profit (target: 0.5%)")


if __name__ == "__main__":
    main()
