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

_LEVELS = 8  # of a bill of materials


class PlainModel:
    def __init__(self, case: Case) -> None:
        self.case, self.horizon = case, case.settings.horizon
        self.problem = pulp.LpProblem("plain", pulp.LpMinimize)
        self.costs: list[Any] = []
        self.flows: defaultdict[tuple[str, str, int], list[Any]] = defaultdict(list)
        self.items, self.sites = list(case["items"]["item"]), list(case["sites"]["site"])
        self.whole = {row["item"] for row in self._rows("items") if row.get("whole_units")}
        self.uses: defaultdict[str, list[Row]] = defaultdict(list)
        for row in self._rows("recipe_items"):
            self.uses[row["recipe"]].append(row)
        self.need, self.count = self._needs(), 0
        self._buy()
        self._move()
        self._make()
        self._sell()
        self._keep()
        self.problem += pulp.lpSum(self.costs)

    def solve(self, **options: int) -> tuple[float, float]:
        """The cost, NaN if there is no plan, and the bound. `options` are HiGHS's own."""
        settings = self.case.settings
        self.problem.solve(
            pulp.HiGHS(msg=False, timeLimit=settings.time_limit, gapRel=settings.gap, **options)
        )
        info, constant = self.problem.solverModel.getInfo(), self.problem.objective.constant
        cost = info.objective_function_value if info.primal_solution_status == 2 else math.nan
        return cost + constant, (info.mip_dual_bound if self.problem.isMIP() else cost) + constant

    def _rows(self, table: str) -> list[Row]:
        timed = "period" in self.case[table]
        frame = by_period(self.case, table) if timed else self.case[table]
        rows = frame.to_dict("records")
        return [{k: v for k, v in row.items() if v is not None and v == v} for row in rows]

    def _needs(self) -> defaultdict[str, float]:
        """For the big-Ms: each item's total demand, with what goes into other items."""
        demand = by_period(self.case, "demand").groupby("item")["quantity"].sum().to_dict()
        need: defaultdict[Any, float] = defaultdict(float, demand)
        for _ in range(_LEVELS):
            need, before = defaultdict(float, demand), need
            for uses in self.uses.values():
                runs = max(before[u["item"]] / u["quantity"] for u in uses if u["role"] == "output")
                for use in uses:
                    need[use["item"]] += runs * use["quantity"] * (use["role"] == "input")
        return need

    def _new(
        self, cost: float, low: float = 0, up: float | None = None, whole: bool = False
    ) -> Any:
        self.count += 1
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        variable = self.problem.add_variable(f"x{self.count}", low, up, kind)
        self.costs.append(cost * variable)
        return variable

    def _lanes(self) -> defaultdict[tuple[str, int], list[Row]]:
        lanes = defaultdict(list)
        for lane in self._rows("lanes"):
            lane["arrives"] = lane["t"] + int(lane.get("lead_time", 0))
            lanes[lane["origin"], lane["t"]].append(lane)
        return lanes

    def _buy(self) -> None:
        lanes = self._lanes()
        for offer in self._rows("suppliers"):
            item, t, bought = offer["item"], offer["t"], []
            direct = [{"destination": site, "arrives": t} for site in self.sites]
            for lane in lanes.get((offer["supplier"], t), direct):
                if (arrives := lane["arrives"] + int(offer.get("lead_time", 0))) < self.horizon:
                    price = offer["price"] + lane.get("unit_cost", 0)
                    bought.append(self._new(price, whole=item in self.whole))
                    self.flows[item, lane["destination"], arrives].append(bought[-1])
            least, total = offer.get("min_order", 0), pulp.lpSum(bought)
            if bought and (least or offer.get("order_cost")):
                order = self._new(offer.get("order_cost", 0), 0, 1, True)
                self.problem += total <= offer.get("capacity", 2 * self.need[item] + least) * order
                if least:
                    self.problem += total >= least * order
            elif "capacity" in offer:
                self.problem += total <= offer["capacity"]

    def _move(self) -> None:
        for (origin, t), leaving in self._lanes().items():
            for lane in leaving if origin in self.sites else []:
                for item in self.items if lane["arrives"] < self.horizon else []:
                    sent = self._new(lane["unit_cost"], whole=item in self.whole)
                    self.flows[item, origin, t].append(-sent)
                    self.flows[item, lane["destination"], lane["arrives"]].append(sent)

    def _make(self) -> None:
        needs: defaultdict[str, list[Row]] = defaultdict(list)
        loads = defaultdict(list)
        for row in self._rows("recipe_resources"):
            needs[row["recipe"]].append(row)
        for row in self._rows("recipes"):
            if row["t"] + row.get("lead_time", 0) >= self.horizon:
                continue
            timed = any(need.get("setup_quantity") for need in needs[row["recipe"]])
            run, setup = self._run(row, timed)
            for need in needs[row["recipe"]]:
                load = need["quantity"] * run + need.get("setup_quantity", 0) * setup
                loads[need["resource"], row["site"], row["t"]].append(load)
        for row in self._rows("resources"):
            overtime = self._new(row.get("overtime_cost", 0), 0, row.get("overtime_max", 0))
            used = pulp.lpSum(loads[row["resource"], row["site"], row["t"]])
            self.problem += used <= row["capacity"] + overtime

    def _run(self, row: Row, timed: bool) -> tuple[Any, Any]:
        """A recipe's run in a period, and its setup."""
        uses, done = self.uses[row["recipe"]], row["t"] + int(row.get("lead_time", 0))
        outputs = [use for use in uses if use["role"] == "output"]
        whole = any(use["item"] in self.whole for use in outputs)
        least, most = row.get("min_quantity", 0), row.get("max_quantity")
        run, setup = self._new(row.get("unit_cost", 0), least, most, whole), 0
        for use in uses:
            sign, t = (1, done) if use["role"] == "output" else (-1, row["t"])
            self.flows[use["item"], row["site"], t].append(sign * use["quantity"] * run)
        if timed or row.get("setup_cost"):
            setup = self._new(row.get("setup_cost", 0), 0, 1, True)
            self.problem += (
                run <= max(self.need[u["item"]] / u["quantity"] for u in outputs) * setup
            )
        if "lot_multiple" in row:
            self.problem += run == row["lot_multiple"] * self._new(0, whole=True)
        return run, setup

    def _sell(self) -> None:
        for row in self._rows("demand"):
            price, short = row.get("price", 0), 0
            if "shortage_cost" in row:
                short = self._new(row["shortage_cost"] + price, 0, row["quantity"])
            self.costs.append(-price * row["quantity"])
            self.flows[row["item"], row["site"], row["t"]].append(short - row["quantity"])

    def _keep(self) -> None:
        for row in self._rows("receipts"):
            self.flows[row["item"], row["site"], row["t"]].append(row["quantity"])
        rules = {(row["item"], row["site"], row["t"]): row for row in self._rows("stock")}
        for item in self.items:
            for site in self.sites:
                opening = rules.get((item, site, 0), {}).get("initial", 0)
                for t in range(self.horizon):
                    closing = self._stock(rules.get((item, site, t), {}))
                    self.problem += opening + pulp.lpSum(self.flows[item, site, t]) == closing
                    opening = closing

    def _stock(self, rule: Row) -> Any:
        floor = max(rule.get("safety_stock", 0), rule.get("service_stock", 0))
        soft = "below_safety_cost" in rule
        stock = self._new(rule.get("holding_cost", 0), 0 if soft else floor, rule.get("max_stock"))
        if soft:
            self.problem += stock + self._new(rule["below_safety_cost"]) >= floor
        return stock
