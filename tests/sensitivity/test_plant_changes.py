"""What-ifs on the plant's units, currencies, days and orders."""

import pandas as pd
import pytest

from abasto.case.terms import plain
from abasto.forecast import fill
from abasto.runtime.context import Context
from abasto.sensitivity import scenario_case, what_ifs
from abasto.supply.outcome import checked_plan
from abasto.what_ifs import apply_changes, read_scenarios
from expectations.what_ifs import scenario_problems
from tests.cases import make_case

# January 2027 has 21 weekdays and 5 Saturdays; February has 20 and 4.
SETTINGS = {"horizon": 2, "currency": "PEN", "working_days": "mon-fri"}
TABLES = {
    "items": "item,unit,shelf_life_days\nflour,kg,\nbread,loaf,30",
    "units": "item,unit,size\nflour,sack,50",
    "exchange_rates": "currency,rate\nUSD,4",
    "suppliers": "supplier,item,unit,currency,price\nmill,flour,sack,USD,25",
    "budgets": "purchases\n9000",
    "holidays": "date\n2027-01-04",
    "recipes": "recipe\nbake",
    "recipe_items": "recipe,item,role,quantity\nbake,flour,input,1\nbake,bread,output,1",
    "recipe_resources": "recipe,resource,quantity\nbake,oven,1",
    "resources": "resource,capacity_per_day\noven,50",
    "demand": "item,quantity,price\nbread,unlimited,5",
    "stock_lots": "item,lot,quantity,expires\nflour,L1,0,2027-02-20\nflour,L2,0,",
    "sales_orders": "order,item,due,quantity\nA-1,bread,2027-01-20,10",
}
BREAKS = {"price_breaks": "supplier,item,from_quantity,price\nmill,flour,100,24"}
FEBRUARY = "period=2027-02-01"


def case_with(*rows, **tables):
    scenarios = "\n".join(["scenario,table,where,column,change,value", *rows])
    return make_case(SETTINGS, **(TABLES | tables), scenarios=scenarios)


def after(rows, **tables):
    case = case_with(*(f"s,{row}" for row in rows.split("|")), **tables)
    assert scenario_problems(case) == []
    return apply_changes(case, read_scenarios(case)["s"])


@pytest.mark.parametrize(
    ("rows", "cell", "expected"),
    [
        ("exchange_rates,currency=USD,rate,scale,1.1", "suppliers.price", [2.2, 2.2]),
        (f"exchange_rates,{FEBRUARY},rate,set,5", "suppliers.price", [2, 2.5]),
        ("units,unit=sack,size,set,40", "suppliers.price", [2.5, 2.5]),
        ("suppliers,,price,add,5", "suppliers.price", [2.4, 2.4]),
        ("suppliers,,order_multiple,scale,4", "suppliers.order_multiple", [200, 200]),
        (
            "suppliers,,currency,set,EUR|exchange_rates,currency=EUR,rate,insert,6",
            "suppliers.price",
            [3, 3],
        ),
        ("budgets,,purchases,scale,2", "budgets.purchases", [18000, 18000]),
        (f"budgets,{FEBRUARY},purchases,add,-1000", "budgets.purchases", [9000, 8000]),
        (f"budgets,{FEBRUARY},purchases,insert,10", "budgets.purchases", [9000, 10]),
        ("items,,shelf_life_days,add,7", "items.shelf_life_days", [float("nan"), 37]),
        ("sales_orders,due=2027-01-20,priority,set,1", "sales_orders.priority", [1]),
        ("resources,,capacity,scale,2", "resources.capacity", [2000, 2000]),
        (f"resources,{FEBRUARY},capacity,add,5", "resources.capacity", [1000, 1005]),
        ("resources,,capacity_per_day,add,10", "resources.capacity", [1200, 1200]),
        ("holidays,date=2027-02-02,,insert,", "resources.capacity", [1000, 950]),
        ("holidays,date=2027-01-04,date,set,2027-02-01", "resources.capacity", [1050, 950]),
        ("resources,,capacity,scale,2|holidays,,date,add,28", "resources.capacity", [2100, 1900]),
        ("settings,key=working_days,value,set,mon-sat", "resources.capacity", [1250, 1200]),
        ("settings,key=country,value,set,pe", "resources.capacity", [950, 1000]),
    ],
)
def test_each_change_reaches_the_plain_figure(rows, cell, expected):
    table, column = cell.split(".")
    assert list(plain(after(rows), table)[column]) == pytest.approx(expected, nan_ok=True)


def test_dates_are_set_or_moved_by_days():
    case = after("sales_orders,order=A-1,due,set,2027-02-03|stock_lots,,expires,add,-7")
    assert list(case["sales_orders"]["due"]) == [pd.Timestamp("2027-02-03")]
    assert list(case["stock_lots"]["expires"]) == [pd.Timestamp("2027-02-13"), pd.NaT]


def test_a_break_moves_and_a_first_budget_is_inserted():
    rows = "price_breaks,from_quantity=100,from_quantity,set,60|budgets,,purchases,insert,700"
    case = after(rows, **BREAKS, budgets="purchases")
    assert list(case["price_breaks"]["from_quantity"]) == [60]
    assert list(plain(case, "budgets")["purchases"]) == [700, 700]


def test_a_figure_inherited_in_other_terms_is_scaled_as_what_it_is_worth():
    suppliers = "supplier,item,period,unit,price,capacity\nmill,flour,,sack,100,\nmill,flour,2,t,,3"
    case = after(f"suppliers,{FEBRUARY},price,scale,1.5", suppliers=suppliers)
    assert list(plain(case, "suppliers")["price"]) == pytest.approx([2, 3])


@pytest.mark.parametrize(
    ("row", "severity", "words"),
    [
        ("suppliers,,currency,set,EUR", "error", "EUR, which has no rate in January 2027"),
        ("suppliers,,unit,set,drum", "error", '"flour" in "drum", a unit of unknown size'),
        ("units,,item,set,bread", "error", '"flour" in "sack"'),
        ("recipe_items,role=input,loss,set,1", "error", "below 100%"),
        ("suppliers,,price,scale,0.9", "error", "costs 24 from 100 up, and only 22.5 below"),
        ("price_breaks,,item,set,bread", "error", '"mill" does not sell "bread"'),
        (f"suppliers,{FEBRUARY},currency,set,PEN", "error", "two units or currencies"),
        ("budgets,,purchases,insert,5", "error", "two rows for every period"),
        ("supplier_terms,,order_cost,set,5", "error", "use insert"),
        ("sales_orders,,due,scale,2", "error", "whole number of days"),
        ("sales_orders,,due,set,soon", "error", "not a value"),
        ("items,item=flour,shelf_life_days,add,7", "error", "is blank"),
        ("settings,key=working_days,value,set,often", "error", "not a working week"),
        ("settings,key=country,value,set,ZZ", "error", "not known"),
        ("settings,key=currency,value,set,USD", "error", "Change a rate"),
        ("suppliers,,price,scale,1.1", "warning", "stay as they are"),
        ("holidays,date=2027-01-03,,insert,", "warning", "leave every capacity as it is"),
    ],
)
def test_what_is_refused_or_doubted(row, severity, words):
    (problem,) = scenario_problems(case_with(f"s,{row}", **BREAKS))
    assert (problem.severity, problem.file, problem.row) == (severity, "scenarios.csv", 2)
    assert words in problem.message.en


def test_a_currency_that_only_a_what_if_names_is_not_taken_for_the_cases():
    case = make_case(
        items="item\nflour",
        suppliers="supplier,item,price\nmill,flour,2",
        scenarios="scenario,table,column,change,value\ns,suppliers,currency,set,USD",
    )
    assert ["no rate" in problem.message.en for problem in scenario_problems(case)] == [True]


def test_they_are_planned_anew():
    # 2,000 loaves earn 5 each and take a kilo of flour at 2.
    case = case_with(
        "dollar,exchange_rates,,rate,set,5",
        "saturdays,settings,key=working_days,value,set,mon-sat",
        "thrift,budgets,,purchases,set,1000",
    )
    found = what_ifs(case, case, checked_plan(case, Context()).findings, Context())
    gained = found["scenario_comparisons"].set_index("scenario")["profit_change"].to_dict()
    assert gained == pytest.approx({"dollar": -1000, "saturdays": 450 * 3, "thrift": -1000 * 3})


@pytest.mark.parametrize(
    ("row", "bread", "buns"),
    [
        ("demand,,quantity,scale,1.1", 66, 33),
        ("demand,item=bread,quantity,add,1", 60 + 12, 30),
        ("units,,size,set,10", 50, 25),
    ],
)
def test_forecasts_in_packs_and_of_new_items_follow_a_what_if(row, bread, buns):
    history = "".join(f"\nbread,2026-{month:02d}-01,5,tray" for month in range(1, 13))
    case = make_case(
        {"forecast_method": "naive"},
        items="item,unit,whole_units,like,like_share\nbread,loaf,yes,,\nbun,loaf,yes,bread,0.5",
        units="item,unit,size\nbread,tray,12",
        demand="item,unit,price\nbread,tray,9",
        sales_history=f"item,period,quantity,unit{history}",
        scenarios=f"scenario,table,where,column,change,value\ns,{row}",
    )
    assert scenario_problems(case) == []
    changed, _ = scenario_case(case, fill(case, Context())[0], "s", Context())
    assert list(plain(changed, "demand")["quantity"]) == pytest.approx([bread, buns])
