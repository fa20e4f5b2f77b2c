"""A report that fails would cost the planner the version, so every shape of case must give one."""

import re
from dataclasses import replace

import pytest

from tests.cases import make_case
from tests.report.editions import bakery, edition_of
from tests.report.reading import Report, book_of

SALT = {"items": "item\nsalt", "suppliers": "supplier,item,price\nsea,salt,1"}
ORDERS = "order_id,bay,quantity,load_minutes,travel_minutes,benefit,pickup_time\n"
YARD = {"bays": "bay,capacity\ndock,1", "vehicles": "vehicle,capacity,carrier\nvan,10,ours"}
WHAT_IF = "scenario,table,column,change,value\n"

CASES = {
    "nothing wanted": lambda: make_case(items="item\nsalt"),
    "sold from stock": lambda: make_case(
        items="item\nsalt", stock="item,initial\nsalt,9", demand="item,quantity,price\nsalt,5,2"
    ),
    "late, short and by truck": lambda: make_case(
        {"horizon": 3, "period": "week"},
        items="item,unit,volume\nsalt,kg,1\nsack,piece,2",
        sites="site,storage_capacity\nport,0\ntown,50",
        suppliers="supplier,item,price,capacity,lead_time\nsea,salt,1,6,1\nsea,sack,1,,",
        lanes="origin,destination,truck_capacity,truck_cost\nsea,port,,\nport,town,8,1",
        demand="item,site,quantity,price,shortage_cost,backlog_cost\n"
        "salt,town,5,9,1,1\nsack,town,1,9,1,",
    ),
    "no capacity and no limit": lambda: make_case(
        {"horizon": 2},
        items="item\nsalt",
        recipes="recipe\ndry",
        recipe_items="recipe,item,role,quantity\ndry,salt,output,1",
        recipe_resources="recipe,resource,quantity\ndry,crew,1\ndry,sun,1",
        resources="resource,capacity,overtime_max,overtime_cost\ncrew,0,9,2\nsun,,,\nidle,0,,",
        demand="item,quantity\nsalt,5",
    ),
    "one point of history": lambda: make_case(
        {"period": "year"},
        items="item\nsalt",
        suppliers="supplier,item,price,capacity\nsea,salt,1,forecast",
        supply_history="supplier,item,period,quantity\nsea,salt,2025-01-01,50",
        sales_history="item,period,quantity\nsalt,2026-01-01,5",
    ),
    "an impossible what-if": lambda: bakery(
        scenarios=WHAT_IF + "small,resources,capacity,set,1\nbig,resources,capacity,scale,2",
        baseline="category,amount\nprofit,9000",
    ),
    "an impossible base": lambda: bakery(
        oven=1, scenarios=WHAT_IF + "big,resources,capacity,set,200"
    ),
    "only pickups": lambda: make_case(orders=ORDERS + "a,dock,1,20,,,07:00", **YARD),
    "nothing fits": lambda: make_case(orders=ORDERS + "a,dock,99,20,20,5,", **YARD),
    "a dispatch what-if": lambda: make_case(
        orders=ORDERS + "a,dock,15,20,20,5,\nb,dock,5,20,,5,",
        scenarios=WHAT_IF + "bigger,vehicles,capacity,set,20",
        actual_dispatches="order_id,entry_time,exit_time,arrival_time\nb,08:00,11:00,12:00",
        **YARD,
    ),
    "no rate and no base": lambda: make_case(
        cash_flows="scenario,period,amount\noven,0,-10\ngift,3,10"
    ),
    "one outlay": lambda: make_case({"discount_rate": 0.1}, cash_flows="period,amount\n0,-10"),
    "a thousand days": lambda: make_case(
        {"horizon": 1000, "period": "day"}, demand="item,quantity\nsalt,1", **SALT
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_every_shape_of_case_is_reported(name, everything):
    # After a quite different version, so that every kind of change is shown too.
    edition = replace(edition_of(CASES[name](), after=everything), language="es")
    report = Report(edition)
    assert "answer-changes" in report.sections
    for section in report.sections:
        assert not re.search(r"\b(nan|None|NaT|inf|True|False)\b|<NA>", report[section]), section
    cells = [cell for sheet in book_of(edition) for row in sheet.values for cell in row]
    assert "Cambios" in cells
    assert not {"nan", "<NA>", "NaT"} & set(cells)


def test_a_what_if_of_the_dispatch_is_set_beside_the_base():
    scenarios = Report(edition_of(CASES["a dispatch what-if"]()))["scenarios"]
    assert "Dispatch score" in scenarios
    assert scenarios.index("base") < scenarios.index("bigger")
