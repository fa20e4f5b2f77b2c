"""The baseline: the benchmark cases' model written plainly in PuLP, with its stock HiGHS bridge.

It has only the rules that those cases use.
"""

import math
from collections import defaultdict
from typing import Any

import pulp

from abasto.case import Case
from abasto.case.timeline import by_period

Row = dict[Any, Any]


class PlainModel:
    def __init__(self, case: Case) -> None:
        self.case, self.horizon = case, case.settings.horizon
        self.problem = pulp.LpProblem("plain", pulp.LpMinimize)
        self.costs: list[Any] = []
        self.flows: defaultdict[tuple[str, str, int], list[Any]] = defaultdict(list)
        self.items, self.sites = list(case["items"]["item"]), list(case["sites"]["site"])
        self.demand = case["demand"].groupby("item")["quantity"].sum()
        self.count = 0
        self._move()
        self._make()
        self._sell()
        self._keep()
        self.problem += pulp.lpSum(self.costs)

    def solve(self) -> float:
        settings = self.case.settings
        self.problem.solve(
            pulp.HiGHS(msg=False, timeLimit=settings.time_limit, gapRel=settings.gap)
        )
        cost = pulp.value(self.problem.objective)
        return math.nan if cost is None else float(cost)

    def _rows(self, table: str) -> list[Row]:
        timed = "period" in self.case[table]
        frame = by_period(self.case, table) if timed else self.case[table]
        return [{k: v for k, v in row.items() if v == v} for row in frame.to_dict("records")]

    def _new(
        self, cost: float, low: float = 0, up: float | None = None, whole: bool = False
    ) -> Any:
        self.count += 1
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        variable = self.problem.add_variable(f"x{self.count}", low, up, kind)
        self.costs.append(cost * variable)
        return variable

    def _move(self) -> None:
        lanes = defaultdict(list)
        for lane in self._rows("lanes"):
            lane["arrives"] = lane["t"] + int(lane.get("lead_time", 0))
            if lane["arrives"] < self.horizon:
                lanes[lane["origin"], lane["t"]].append(lane)
        for offer in self._rows("suppliers"):
            bought = []
            for lane in lanes[offer["supplier"], offer["t"]]:
                bought.append(self._new(offer["price"] + lane["unit_cost"]))
                self.flows[offer["item"], lane["destination"], lane["arrives"]].append(bought[-1])
            if "capacity" in offer:
                order = self._new(offer["order_cost"], 0, 1, True) if offer.get("order_cost") else 1
                self.problem += pulp.lpSum(bought) <= offer["capacity"] * order
        for (origin, t), leaving in lanes.items():
            for lane in leaving if origin in self.sites else []:
                for item in self.items:
                    sent = self._new(lane["unit_cost"])
                    self.flows[item, origin, t].append(-sent)
                    self.flows[item, lane["destination"], lane["arrives"]].append(sent)

    def _make(self) -> None:
        uses: defaultdict[str, list[Row]] = defaultdict(list)
        needs: defaultdict[str, list[Row]] = defaultdict(list)
        loads = defaultdict(list)
        for table, by_recipe in (("recipe_items", uses), ("recipe_resources", needs)):
            for row in self._rows(table):
                by_recipe[row["recipe"]].append(row)
        for row in self._rows("recipes"):
            run, setup = self._new(row.get("unit_cost", 0)), 0
            for use in uses[row["recipe"]]:
                sign = 1 if use["role"] == "output" else -1
                self.flows[use["item"], row["site"], row["t"]].append(sign * use["quantity"] * run)
                if sign > 0 and row.get("setup_cost"):
                    setup = self._new(row["setup_cost"], 0, 1, True)
                    self.problem += use["quantity"] * run <= self.demand[use["item"]] * setup
            for need in needs[row["recipe"]]:
                load = need["quantity"] * run + need.get("setup_quantity", 0) * setup
                loads[need["resource"], row["site"], row["t"]].append(load)
        for row in self._rows("resources"):
            overtime = self._new(row.get("overtime_cost", 0), 0, row.get("overtime_max", 0))
            used = pulp.lpSum(loads[row["resource"], row["site"], row["t"]])
            self.problem += used <= row["capacity"] + overtime

    def _sell(self) -> None:
        for row in self._rows("demand"):
            short = (
                self._new(row["shortage_cost"], 0, row["quantity"]) if "shortage_cost" in row else 0
            )
            self.flows[row["item"], row["site"], row["t"]].append(short - row["quantity"])

    def _keep(self) -> None:
        rules = {(row["item"], row["site"], row["t"]): row for row in self._rows("stock")}
        for item in self.items:
            for site in self.sites:
                opening = rules.get((item, site, 0), {}).get("initial", 0)
                for t in range(self.horizon):
                    rule = rules.get((item, site, t), {})
                    closing = self._new(rule.get("holding_cost", 0), rule.get("safety_stock", 0))
                    self.problem += opening + pulp.lpSum(self.flows[item, site, t]) == closing
                    opening = closing
