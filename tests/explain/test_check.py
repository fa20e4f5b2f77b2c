"""The check passes a plan worked out by hand, and catches every way of spoiling it."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from abasto.case.findings import Findings
from abasto.messages.problems import AbastoError
from abasto.runtime.context import Context
from abasto.supply import outcome
from abasto.supply.check import check_plan
from tests.cases import example, make_case
from tests.explain.random_cases import freeze

CASE = make_case(
    {"horizon": 3},
    items="item,whole_units,volume\nflour,,2\nbread,yes,",
    sites="site,storage_capacity\nplant,100\nshop,",
    suppliers="""supplier,item,period,price,capacity,min_order,order_cost
mill,flour,,3,30,10,7\nmill,flour,2,4,,,""",
    lanes="""origin,destination,unit_cost,capacity,lead_time,truck_capacity,truck_cost
mill,plant,0.5,80,,25,6\nplant,shop,1,50,1,,""",
    recipes="""recipe,site,unit_cost,setup_cost,min_lot,lot_multiple,max_quantity
bake,plant,0.25,9,10,5,60""",
    recipe_items="recipe,item,role,quantity\nbake,flour,input,0.5\nbake,bread,output,1",
    recipe_resources="recipe,resource,quantity,setup_quantity\nbake,oven,0.1,1",
    resources="resource,site,capacity,overtime_max,overtime_cost\noven,plant,4,2,8",
    stock="""item,site,initial,safety_stock,below_safety_cost,max_stock,holding_cost
flour,plant,2,1,,20,0.1\nbread,shop,10,3,0.5,,0.2""",
    demand="""item,site,quantity,price,shortage_cost,backlog_cost
bread,shop,25,10,2,0.3""",
    receipts="item,site,period,quantity\nflour,plant,2,1",
)
_TABLES = {
    "purchases": """supplier,item,site,period,arrives,quantity,amount,order_quantity,order_price
mill,flour,plant,1,1,20,60,20,3\nmill,flour,plant,2,2,10,40,10,4""",
    "production": "recipe,site,period,arrives,quantity\nbake,plant,1,1,40\nbake,plant,2,2,20",
    "shipments": """origin,destination,item,period,arrives,quantity
plant,shop,bread,1,2,40\nplant,shop,bread,2,3,20""",
    "stock_levels": """item,site,period,quantity
flour,plant,1,2\nflour,plant,2,3\nflour,plant,3,3\nbread,shop,3,1""",
    "sales": """item,site,period,demand,quantity,shortage,backlog,revenue
bread,shop,1,25,25,0,15,250\nbread,shop,2,25,25,0,0,250\nbread,shop,3,25,19,6,0,190""",
    "resource_use": """resource,site,period,used,capacity,overtime
oven,plant,1,5,4,1\noven,plant,2,3,4,0""",
    "trucks": """origin,destination,period,trucks,volume,fill
mill,plant,1,2,40,0.8\nmill,plant,2,1,20,0.8""",
    "costs": """period,category,amount
1,purchase,60\n2,purchase,40\n1,ordering,7\n2,ordering,7\n1,inbound_freight,22
2,inbound_freight,11\n1,transfer,40\n2,transfer,20\n1,production,10\n2,production,5\n1,setup,9
2,setup,9\n1,overtime,8\n1,holding,0.2\n2,holding,0.3\n3,holding,0.5\n1,shortage,1.5
2,shortage,1.5\n3,shortage,13\n1,backlog,4.5""",
    "plans": "status,revenue,total_cost,profit\nfeasible,690,269.5,420.5",
}


def _frame(text):
    frame = pd.read_csv(io.StringIO(text))
    for column in {"period", "arrives"} & set(frame):
        frame[column] = CASE.settings.calendar.first_day(frame[column] - 1)
    return frame


PLAN = Findings({name: _frame(text) for name, text in _TABLES.items()})


def said(case=CASE, **tables):
    return "\n".join(m.en for m in check_plan(case, Findings({**PLAN.tables, **tables})))


def with_cell(frame, row, column, value):
    frame = frame.copy()
    frame.loc[row, column] = value
    return frame


def test_a_plan_worked_out_by_hand_passes():
    assert said() == ""


@pytest.mark.parametrize(
    ("table", "column"),
    [(name, c) for name, text in _TABLES.items() for c in _frame(text) if c != "status"],
)
def test_any_changed_cell_is_caught(table, column):
    cell = PLAN[table].loc[0, column]
    if isinstance(cell, str):
        others = ["nobody"]
    elif isinstance(cell, pd.Timestamp):
        others = [cell + pd.DateOffset(months=1), cell + pd.Timedelta(days=1), pd.NaT]
    else:
        others = [cell * 1.0001 + 0.001, np.nan]
    assert all(said(**{table: with_cell(PLAN[table], 0, column, other)}) for other in others)


@pytest.mark.parametrize("table", _TABLES)
def test_a_lost_or_repeated_row_is_caught(table):
    assert said(**{table: PLAN[table].iloc[1:]})
    assert said(**{table: pd.concat([PLAN[table], PLAN[table].iloc[:1]])})


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "words"),
    [
        ("suppliers", 0, "capacity", 19.9, "above suppliers.capacity"),
        ("suppliers", 1, "min_order", 10.1, "February 2027: 10 is below suppliers.min_order"),
        ("suppliers", 0, "contract_quantity", 5, "March 2027: 0 is below suppliers.contract"),
        ("suppliers", 0, "lead_time", 2, "after the last period"),
        ("suppliers", 0, "period", pd.Timestamp("2027-03-01"), "no row of suppliers"),
        ("lanes", 0, "capacity", 39, "above lanes.capacity"),
        ("lanes", 0, "truck_capacity", 19, "2 trucks are sent for a load of 2.105"),
        ("lanes", 0, "destination", "shop", "no row of lanes"),
        ("lanes", 1, "item", "flour", "no row of lanes"),
        ("lanes", 1, "lead_time", 0, "does not follow from the lead times"),
        ("recipes", 0, "min_lot", 21, "below recipes.min_lot"),
        ("recipes", 0, "lot_multiple", 8, "20 is not a multiple"),
        ("recipes", 0, "min_quantity", 1, "March 2027: 0 is below recipes.min_quantity"),
        ("recipes", 0, "max_quantity", 39, "above recipes.max_quantity"),
        ("recipe_items", 0, "quantity", 0.501, "the closing stock is 2"),
        ("resources", 0, "overtime_max", np.nan, "above resources.capacity"),
        ("resources", 0, "period", pd.Timestamp("2027-01-01"), "which allows 0"),
        ("sites", 0, "storage_capacity", 5, "above sites.storage_capacity"),
        ("stock", 0, "safety_stock", 2.5, "below stock.safety_stock"),
        ("stock", 0, "max_stock", 2.5, "above stock.max_stock"),
        ("stock", 0, "initial", 3, "the closing stock is 2"),
        ("stock", 1, "below_safety_cost", np.nan, "below stock.safety_stock"),
        ("stock", 1, "service_stock", 4, "shortage is 1.5, and it should be 2"),
        ("demand", 0, "shortage_cost", np.nan, "below demand.quantity"),
        ("demand", 0, "minimum", 20, "below demand.minimum"),
        ("demand", 0, "quantity", 24, "above demand.quantity"),
        ("demand", 0, "backlog_cost", np.nan, "allows no delay"),
        ("receipts", 0, "quantity", 2, "the closing stock is 3"),
    ],
)
def test_each_rule_of_the_case_is_enforced(table, row, column, value, words):
    assert words in said(CASE.with_tables(**{table: with_cell(CASE[table], row, column, value)}))


def test_a_service_stock_is_only_a_target():
    assert said(CASE.with_tables(stock=with_cell(CASE["stock"], 0, "service_stock", 9))) == ""


def test_fractions_of_whole_items_and_undelivered_sales_are_caught():
    assert "not a whole" in said(shipments=with_cell(PLAN["shipments"], 0, "quantity", 39.5))
    assert "not a whole" in said(production=with_cell(PLAN["production"], 0, "quantity", 39.5))
    assert "allows no delay" in said(sales=with_cell(PLAN["sales"], 2, "backlog", 1))
    assert "more than is sold" in said(sales=with_cell(PLAN["sales"], 0, "backlog", 26))
    assert "plans.bound" in said(plans=PLAN["plans"].assign(bound=400))


def test_a_negative_stock_is_caught_and_rounding_is_not():
    def with_stock(quantity):
        row = PLAN["stock_levels"].iloc[:1].assign(item="bread", quantity=quantity)
        return said(stock_levels=pd.concat([PLAN["stock_levels"], row]))

    assert with_stock(-5e-8) == ""
    assert "below zero" in with_stock(-0.001)


def test_frozen_periods_are_compared_and_later_ones_are_not():
    before = Findings({**PLAN.tables, "production": PLAN["production"].iloc[:1]})
    assert said(freeze(CASE, before, 1)) == ""
    assert "frozen at 0, and the plan has 20" in said(freeze(CASE, before, 2))


@pytest.mark.parametrize("size", [1e-5, 1, 1e9])
def test_the_tolerance_follows_each_item(size):
    case = make_case(items="item\ngold\nsand", stock=f"item,initial\ngold,{size}\nsand,1e12")

    def violations(gold):
        stock = {"item": ["gold", "sand"], "site": "main", "quantity": [gold, 1e12]}
        tables = {
            "stock_levels": pd.DataFrame(stock).assign(period=pd.Timestamp("2027-01-01")),
            "plans": pd.DataFrame({"revenue": [0], "total_cost": 0, "profit": 0}),
        }
        return len(check_plan(case, Findings(tables)))

    assert (violations(size * (1 + 1e-8)), violations(size * 1.001)) == (0, 1)


def test_a_plan_that_fails_is_not_given_out(monkeypatch):
    case = example("timber")
    plan = outcome.plan_supply(case, Context())
    bought = plan.findings["purchases"]
    tampered = Findings({**plan.findings.tables, "purchases": with_cell(bought, 0, "quantity", 1)})
    monkeypatch.setattr(outcome, "plan_supply", lambda *_: replace(plan, findings=tampered))
    with pytest.raises(AbastoError, match=r"(?s)not published.*rough slat"):
        outcome.checked_plan(case, Context())
