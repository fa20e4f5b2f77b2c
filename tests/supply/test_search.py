"""The quick ways to a plan against HiGHS alone, and how a long solve behaves."""

import os
import random
import signal
import threading

import numpy as np
import pytest

from abasto.runtime.context import Context, Progress
from abasto.solver import solve
from abasto.supply import build_model, plan_supply
from abasto.supply.solve import integer, linear, news, work
from abasto.supply.solve.cuts import Cuts
from benchmarks.make_case import network
from tests.cases import load_folder
from tests.supply.plans import planned, profit, tiny


@pytest.fixture
def made(tmp_path):
    def make(items, periods, setups=False, sites=3, **settings):
        network(tmp_path, random.Random(2), items, sites, periods, setups)
        return load_folder(tmp_path, **settings)

    return make


@pytest.fixture
def all_is_large(monkeypatch):
    monkeypatch.setattr(work, "_SMALLEST_PART", 1)
    monkeypatch.setattr(linear, "_LARGE", 0)
    monkeypatch.setattr(integer, "_LARGE", 0)


def scarce(case):
    return case.with_tables(suppliers=case["suppliers"].fillna({"capacity": 50}))


def crowded(case):
    return case.with_tables(
        sites=case["sites"].assign(storage_capacity=5000), lanes=case["lanes"].assign(capacity=4000)
    )


def with_service_stock(case):
    stock = case["stock"]
    return case.with_tables(stock=stock.assign(service_stock=30 * stock["safety_stock"]))


@pytest.mark.parametrize("change", [lambda case: case, scarce, crowded, with_service_stock])
def test_a_linear_plan_by_parts_is_the_optimum_of_the_whole(made, all_is_large, change):
    plan = planned(change(made(40, 5)))
    assert -profit(plan) == pytest.approx(solve(plan.model.matrix).objective, rel=1e-9)
    assert plan.solution.basis is not None


def two_lines(supply=""):
    rng, products = random.Random(3), "abcd"
    return tiny(
        9,
        items="item;m;" + ";".join(products),
        suppliers=f"supplier,item,price,capacity;s,m,1,{supply}",
        recipes="recipe,setup_cost;" + ";".join(f"{p},{rng.randint(30, 90)}" for p in products),
        recipe_items="recipe,item,role,quantity;"
        + ";".join(f"{p},{p},output,1;{p},m,input,1" for p in products),
        recipe_resources="recipe,resource,quantity,setup_quantity;a,x,1,5;b,x,1,5;c,y,1,5;d,y,1,5",
        resources="resource,capacity;x,70;y,70",
        stock="item,holding_cost;m,0.1;" + ";".join(f"{p},1" for p in products),
        demand="item,period,quantity;"
        + ";".join(f"{p},{t},{rng.randint(5, 25)}" for p in products for t in range(1, 10)),
    )


@pytest.mark.parametrize("supply", ["", 75])
def test_setups_planned_line_by_line_reach_the_optimum(all_is_large, monkeypatch, supply):
    monkeypatch.setattr(integer, "FEW_INTEGERS", 0)
    plan = planned(two_lines(supply))
    assert -profit(plan) == pytest.approx(solve(plan.model.matrix).objective)


def test_cuts_raise_the_bound_and_spare_every_plan(made):
    case = made(3, 6, setups=True)
    case = case.with_tables(
        suppliers=case["suppliers"].assign(order_cost=40),
        demand=case["demand"].assign(backlog_cost=0.2),
    )
    state = work.Work(build_model(case), 0, Progress())
    matrix, relaxed = state.matrix, solve(state.matrix.relaxed())
    a, lower = Cuts(state, np.arange(6), np.ones(state.given.size, bool)).broken_by(relaxed.values)
    assert np.all(a @ relaxed.values < lower)
    cut = matrix.with_rows(a, lower, np.full(lower.size, np.inf))
    assert solve(cut.relaxed()).objective > relaxed.objective + 1
    rng = np.random.default_rng(0)
    for _ in range(25):
        plan = solve(matrix.fixed(matrix.integer, rng.integers(0, 2, matrix.integer.sum())))
        assert np.all(a @ plan.values >= lower - 1e-6)


class Listener(Progress):
    def __init__(self, react=lambda: None):
        self.notes, self.react = [], react

    def note(self, message):
        self.notes.append(message.en)
        self.react()


def test_a_time_limit_gives_a_feasible_plan_with_its_gap_and_news(made, monkeypatch):
    monkeypatch.setattr(news, "_EVERY", 0)
    listener = Listener()
    plan = plan_supply(made(8, 12, setups=True, time_limit=3, gap=0), Context(listener))
    row = plan.findings["plans"].iloc[0]
    assert row["status"] == "feasible"
    assert row["gap"] == pytest.approx((row["bound"] - row["profit"]) / -row["profit"])
    assert row["gap"] > 0
    assert any(note.startswith("Best plan so far costs") for note in listener.notes)
    assert "time limit of 3 s" in plan.findings.problems[0].message.en


def test_ctrl_c_stops_the_solve_and_leaves_no_thread(made, monkeypatch):
    monkeypatch.setattr(news, "_EVERY", 0)
    once, threads = threading.Lock(), set(threading.enumerate())
    listener = Listener(lambda: once.acquire(False) and os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        plan_supply(made(20, 26, setups=True, time_limit=3600), Context(listener))
    assert set(threading.enumerate()) <= threads


def test_another_plan_as_a_start_changes_nothing():
    first, case = planned(two_lines()), two_lines(75)
    assert profit(plan_supply(case, Context(), first)) == pytest.approx(profit(planned(case)))
