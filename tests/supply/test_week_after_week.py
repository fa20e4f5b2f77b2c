"""Best effort, look-ahead, stability and frozen periods, each worked out by hand."""

from dataclasses import replace

import pandas as pd
import pytest

from abasto.case import Commitments
from abasto.case.findings import Findings
from abasto.case.look_ahead import longest_chain
from abasto.runtime.context import Context
from abasto.sensitivity import analyse
from abasto.supply.outcome import checked_plan
from tests.explain.random_cases import freeze
from tests.supply.plans import tiny

BAKERY = {
    "items": "item;flour;bread",
    "suppliers": "supplier,item,price;mill,flour,1",
    "recipes": "recipe;bake",
    "recipe_items": "recipe,item,role,quantity;bake,flour,input,1;bake,bread,output,1",
    "demand": "item,quantity,price;bread,100,5",
}
OVEN = {"recipe_resources": "recipe,resource,quantity;bake,oven,1"}
BEST_EFFORT = {"when_impossible": "best_effort"}


def bakery(horizon=1, settings=None, **tables):
    case = tiny(horizon, **BAKERY | tables)
    return replace(case, settings=replace(case.settings, **settings or {}))


def found(case):
    return checked_plan(case, Context()).findings


def missed(findings):
    rows = findings["shortfalls"]
    return list(zip(rows["input"], rows["value"], rows["achieved"].round(6), strict=True))


def by_month(findings, table, horizon):
    totals = findings[table].groupby(findings[table]["period"].dt.month)["quantity"].sum()
    return totals.reindex(range(1, horizon + 1), fill_value=0).round(6).tolist()


def test_a_best_effort_plan_sells_what_it_can_and_has_the_cures():
    plan = found(bakery(1, BEST_EFFORT, **OVEN, resources="resource,capacity;oven,60"))
    assert plan["plans"][["status", "profit"]].iloc[0].tolist() == ["best_effort", 60 * 4]
    assert missed(plan) == [("demand.quantity", 100, 60)]
    assert plan["sales"][["demand", "quantity", "shortage"]].iloc[0].tolist() == [100, 60, 40]
    assert plan["cures"][["input", "needed"]].iloc[0].tolist() == ["resources.capacity", 100]


def test_a_possible_case_is_planned_as_ever():
    plan = found(bakery(1, BEST_EFFORT))
    assert (plan["plans"]["status"][0], missed(plan)) == ("optimal", [])


@pytest.mark.parametrize(
    ("capacity", "expected", "on_time"),
    [
        (110, [("stock.safety_stock", 20, 10)], 5),
        (50, [("stock.safety_stock", 20, 0), ("demand.quantity", 100, 50)], 5),
        (3, [("stock.safety_stock", 20, 0), ("demand.quantity", 100, 5)], 3),
    ],
)
def test_stock_gives_way_first_then_demand_and_orders_last(capacity, expected, on_time):
    """The order uses up 5 of the demand, so a demand of 5 asks for nothing more."""
    plan = found(
        bakery(
            1,
            BEST_EFFORT,
            **OVEN,
            resources=f"resource,capacity;oven,{capacity}",
            stock="item,safety_stock;bread,20",
            sales_orders="item,due,quantity,price;bread,2027-01-09,5,1",
        )
    )
    assert missed(plan) == expected
    assert plan["order_status"]["on_time"][0] == pytest.approx(on_time)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"budgets": "purchases;70"}, ("budgets.purchases", 70, 100)),
        ({"stock": "item,initial,max_stock;bread,150,10"}, ("stock.max_stock", 10, 50)),
        (
            {"sites": "site,storage_capacity;main,20", "stock": "item,initial;bread,150"},
            ("sites.storage_capacity", 20, 50),
        ),
        (
            {
                "sites": "site,storage_capacity;main,20",
                "suppliers": "supplier,item,contract_quantity;mill,flour,500",
            },
            ("suppliers.contract_quantity", 500, 120),
        ),
    ],
)
def test_each_limit_that_is_not_physical_can_be_missed(tables, expected):
    assert missed(found(bakery(1, BEST_EFFORT, **tables))) == [expected]


def test_the_demand_that_is_missed_is_the_one_that_earns_less():
    plan = found(
        bakery(
            1,
            BEST_EFFORT,
            suppliers="supplier,item,price,capacity;mill,flour,1,120",
            demand="item,quantity,price;bread,100,5;flour,50,2",
        )
    )
    assert missed(plan) == [("demand.quantity", 50, 20)]


SLOW = {
    "suppliers": "supplier,item,price,lead_time;mill,flour,1,2",
    "stock": "item,initial,holding_cost;flour,200,0.1;bread,,0.2",
}


def test_with_look_ahead_the_last_periods_still_buy():
    assert by_month(found(bakery(3, **SLOW)), "purchases", 3) == [100, 0, 0]
    plan = found(bakery(3, {"look_ahead": "auto"}, **SLOW))
    assert by_month(plan, "purchases", 3) == [100, 100, 100]
    assert plan["purchases"]["arrives"].max() == pd.Timestamp("2027-05-01")
    profit = 300 * 5 - 300 - 100 * 0.1
    assert plan["plans"][["profit", "bound"]].iloc[0].tolist() == pytest.approx([profit, profit])
    for table in ("costs", "sales", "stock_levels", "production", "storage_use"):
        assert plan[table]["period"].max() == pd.Timestamp("2027-03-01")
    figures = plan["indicators"].set_index("indicator")["value"]
    assert (figures["units_sold"], figures["unallocated_cost"]) == (300, 0)


def test_auto_covers_the_longest_chain_of_lead_times():
    case = bakery(
        items="item;flour;salt;dough;bread",
        suppliers="supplier,item,lead_time,lead_days;mill,flour,1,45;mine,salt,1,",
        recipes="recipe,lead_time;mix,1;bake,2;recycle,0",
        recipe_items="recipe,item,role,quantity;mix,flour,input,1;mix,dough,output,1;"
        "bake,dough,input,1;bake,salt,input,1;bake,bread,output,1",
    )
    assert longest_chain(case) == (1 + 2) + 1 + 2


def test_the_look_ahead_never_makes_a_case_impossible():
    case = bakery(
        1, {"look_ahead": 1}, **OVEN, resources="resource,period,capacity;oven,,10;oven,1,120"
    )
    plan = checked_plan(case, Context())
    assert (plan.findings["plans"]["status"][0], missed(plan.findings)) == ("optimal", [])
    assert by_month(plan.findings, "production", 1) == [120]
    limits = analyse(case, plan, Findings(), Context())["shadow_prices"]
    assert set(limits["period"]) == {pd.Timestamp("2027-01-01")}


def test_an_impossible_horizon_is_cured_within_it():
    case = bakery(1, {"look_ahead": 2}, **OVEN, resources="resource,capacity;oven,60")
    plan = found(case)
    assert plan["plans"]["status"][0] == "infeasible"
    assert plan["cures"][["input", "needed"]].to_numpy().tolist() == [["resources.capacity", 100]]


def test_a_rate_lasts_into_the_look_ahead_and_orders_there_wait():
    plan = found(
        bakery(
            1,
            {"look_ahead": 1, "currency": "PEN"},
            suppliers="supplier,item,price,currency;mill,flour,1,USD",
            exchange_rates="currency,period,rate;USD,1,3",
            stock="item,holding_cost;flour,1;bread,1",
            sales_orders="item,due,quantity;bread,2027-02-09,30",
        )
    )
    assert (plan["plans"]["profit"][0], plan["order_status"]["status"][0]) == (200, "waiting")


def after(earlier, case, stability):
    previous = Commitments(
        pd.Timestamp("2027-04-01").date(), earlier["production"], earlier["purchases"]
    )
    return replace(case, previous=previous, settings=replace(case.settings, stability=stability))


@pytest.mark.parametrize(
    ("stability", "kept"), [(0, [0, 0, 0]), (0.005, [60.3, 0, 0]), (0.03, [100, 100, 100])]
)
def test_stability_buys_nearness_in_the_near_periods_first(stability, kept):
    """The other mill is now 0.10 cheaper, so each kilo kept costs 0.10 of a profit of 1,206."""
    stock = "item,holding_cost;flour,1;bread,1"
    earlier = found(bakery(3, stock=stock))
    cheaper = bakery(3, stock=stock, suppliers="supplier,item,price;mill,flour,1.08;new,flour,0.98")
    plan = found(after(earlier, cheaper, stability))
    bought = plan["purchases"]
    assert by_month({"p": bought[bought["supplier"] == "mill"]}, "p", 3) == pytest.approx(kept)
    assert plan["plans"]["profit"][0] == pytest.approx(1206 - 0.1 * sum(kept))
    assert plan["plans"]["bound"][0] == pytest.approx(1206)


def test_stability_keeps_a_setup_where_it_was():
    def case(holding):
        return bakery(
            3,
            recipes="recipe,setup_cost;bake,15",
            stock=f"item,holding_cost;bread,{holding};flour,1",
        )

    earlier = found(case(0.16))
    assert by_month(earlier, "production", 3) == [100, 100, 100]
    assert 0 in by_month(found(case(0.14)), "production", 3)
    assert by_month(found(after(earlier, case(0.14), 0.001)), "production", 3) == [100, 100, 100]


def test_a_frozen_run_is_cut_by_no_more_than_is_missing():
    optional = {
        "suppliers": "supplier,item,price,lead_time;mill,flour,1,1",
        "demand": "item,quantity,price,shortage_cost;bread,100,5,1",
    }
    earlier = found(bakery(2, **optional, stock="item,initial;flour,100"))
    plan = found(freeze(bakery(2, **optional, stock="item,initial;flour,99.9996"), earlier, 1))
    assert plan["plans"]["status"][0] == "optimal"
    assert missed(plan) == [("production.quantity", 100, 99.9996)]
    assert "was frozen at 100" in plan.problems[0].message.en


def test_frozen_periods_are_added_to_only_for_what_must_be_met():
    earlier = found(bakery(1))
    optional = bakery(1, demand="item,quantity,minimum,price;bread,150,120,5")
    assert missed(found(freeze(optional, earlier, 1))) == [
        ("production.quantity", 100, 120),
        ("purchases.quantity", 100, 120),
    ]


def test_a_look_ahead_with_no_plan_makes_no_best_effort_of_the_horizon():
    oven = {**OVEN, "resources": "resource,period,capacity;oven,,0;oven,2027-01-01,100"}
    findings = found(bakery(1, {**BEST_EFFORT, "look_ahead": 1}, **oven))
    assert findings["plans"]["status"].tolist() == ["optimal"]
    assert (missed(findings), by_month(findings, "sales", 1)) == ([], [100])


@pytest.mark.parametrize(("row", "warned"), [("", True), (";sugar,shop,0,0", False)])
def test_goods_shipped_only_to_escape_their_holding_cost_are_named(row, warned):
    case = tiny(
        2,
        items="item;sugar",
        sites="site;plant;shop",
        stock=f"item,site,initial,holding_cost;sugar,plant,500,1{row}",
        lanes="origin,destination,unit_cost;plant,shop,0.1",
    )
    said = [problem.message.en for problem in found(case).problems]
    assert any("leaves them there: sugar (shop)" in each for each in said) is warned
