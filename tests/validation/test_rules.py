"""The rules across rows and tables: each fault gives one problem, and its legal twin none."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from abasto.case.reading import Reading
from abasto.case.timeline import by_period
from expectations.survey import Survey
from tests.validation.helpers import BAKERY, SHOP, case_of, places, problems_of

TWO_SITES = {
    **SHOP,
    "sites": "site\nnorth\nsouth",
    "demand": "item,site,quantity\nbread,south,10",
}
TWO_OVENS = {
    **TWO_SITES,
    "suppliers": None,
    "recipes": "recipe,site\nbake,north\nbake,south",
    "recipe_items": "recipe,item,role,quantity\nbake,bread,output,1",
    "recipe_resources": "recipe,resource,quantity\nbake,oven,1",
}
LINES = "recipe,item,role,quantity\n"

# The case; then each problem's severity, table, row, column, and words of its message.
FAULTS = {
    "a price list that ends before the horizon": (
        {**SHOP, "demand": "item,period,quantity,price\nbread,,9,\nbread,1,,5\nbread,2,,5"},
        ("warning", "demand", 3, "price", "in some periods only"),
    ),
    "an investment typed positive, beside one with a loan": (
        {"cash_flows": "scenario,period,amount\noven,0,400\nvan,0,-90\nvan,0,50\nrent,1,5"},
        ("warning", "cash_flows", 2, "amount", "write it negative: -400"),
    ),
    "dated maximum under the usual minimum": (
        {**SHOP, "stock": "item,period,safety_stock,max_stock\nbread,,5,9\nbread,2,,4\nbread,3,,5"},
        ("error", "stock", 3, "safety_stock", "(5) is above max_stock (4) in February 2027"),
    ),
    "soft safety stock above the maximum": (
        {**SHOP, "stock": "item,safety_stock,max_stock,below_safety_cost\nbread,5,4,1"},
        ("warning", "stock", 2, "safety_stock", "always pay"),
    ),
    "least order above the capacity, but for a closed month": (
        {
            **SHOP,
            "suppliers": "supplier,item,period,min_order,capacity\n"
            "mill,bread,,5,4\nmill,bread,2,,0",
        },
        ("warning", "suppliers", 2, "min_order", "Nothing can be ordered"),
    ),
    "least run above the most, but for where it is waived": (
        {
            **BAKERY,
            "recipes": "recipe,period,min_quantity,max_quantity,lead_time\n"
            "bake,,5,,1\nbake,2,,0,\nbake,3,,0,",
        },
        ("error", "recipes", 3, "min_quantity", "No plan"),
    ),
    "minimum and firm orders above the quantity": (
        {
            **SHOP,
            "demand": "item,period,quantity,minimum,confirmed,price\n"
            "bread,1,5,6,,1\nbread,2,5,5,6,1",
        },
        ("error", "demand", 2, "minimum", "(6) is above quantity (5)"),
        ("warning", "demand", 3, "confirmed", "firm orders"),
    ),
    "recipe with no output": (
        {**BAKERY, "recipe_items": LINES + "bake,flour,input,1"},
        ("error", "recipes", 2, "recipe", "no output"),
    ),
    "output under a misspelt recipe": (
        {**BAKERY, "recipe_items": LINES + "bake,flour,input,1\nbaek,bread,output,1"},
        ("error", "recipe_items", 3, "recipe", "“bake”?"),
    ),
    "recipe that gives nothing": (
        {**BAKERY, "recipe_items": LINES + "bake,bread,output,0"},
        ("warning", "recipe_items", 2, "quantity", "gives none"),
    ),
    "resource missing at a site": (
        {**TWO_OVENS, "resources": "resource,site\noven,north"},
        ("error", "recipe_resources", 2, "resource", "runs at south"),
    ),
    "resource at a misspelt site": (
        {**TWO_OVENS, "resources": "resource,site\noven,north\noven,suoth"},
        ("error", "resources", 3, "site", "“south”?"),
    ),
    "doubtful resources": (
        {
            **BAKERY,
            "resources": "resource,period,overtime_cost\noven,1,\nmixer,,9",
            "recipe_resources": "recipe,resource\nbake,oven",
        },
        ("warning", "recipe_resources", 2, "quantity", "uses none"),
        ("warning", "resources", 2, "period", "only 1 of the 3"),
        ("warning", "resources", 3, "resource", "No recipe uses"),
        ("warning", "resources", 3, "overtime_cost", "allows none"),
    ),
    "supplier named as a site": (
        {**TWO_SITES, "suppliers": "supplier,item\nNorth,bread"},
        ("error", "suppliers", 2, "supplier", "and of a site"),
    ),
    "lane to itself, and a truck of no size": (
        {**TWO_SITES, "lanes": "origin,destination,truck_cost\nnorth,north,\nnorth,south,50"},
        ("error", "lanes", 2, "destination", "to itself"),
        ("warning", "lanes", 3, "truck_cost", "any load"),
    ),
    "suppliers off the lanes": (
        {
            **SHOP,
            "items": "item\nbread\nsalt",
            "suppliers": "supplier,item\nmill,bread\nmill,salt\nfarm,bread",
            "lanes": "origin,destination,item\nmill,main,bread",
        },
        ("warning", "suppliers", 3, "item", "None of the lanes"),
        ("warning", "suppliers", 4, "supplier", "for free"),
    ),
    "forgotten price, and a lead time in days": (
        {**SHOP, "suppliers": "supplier,item,price,lead_time\nmill,bread,2,30\nfarm,bread,,2"},
        ("warning", "suppliers", 2, "lead_time", "count periods"),
        ("warning", "suppliers", 3, "price", "no price"),
    ),
    "forecast capacity with no history": (
        {
            **SHOP,
            "suppliers": "supplier,item,capacity\nmill,bread,forecast\nfarm,bread,forecast",
            "supply_history": "supplier,item,period,quantity\nmill,bread,2026-12-01,5",
        },
        ("error", "suppliers", 3, "capacity", "from “farm”"),
    ),
    "optional demand with no reason to serve it": (
        {
            **SHOP,
            "demand": "item,period,quantity,minimum,price\n"
            "bread,1,unlimited,,\nbread,2,5,1,\nbread,3,5,1,0",
        },
        ("error", "demand", 2, "price", "it is unlimited"),
        ("error", "demand", 3, "price", "it has a minimum"),
        ("warning", "demand", 4, "price", "earns nothing"),
    ),
    "no history to forecast from": (
        {**SHOP, "demand": "item,confirmed\nbread,3", "stock": "item,service_level\nbread,0.95"},
        ("warning", "demand", 2, "quantity", "no rows to forecast"),
        ("warning", "stock", 2, "service_level", "type a safety_stock"),
    ),
    "no quantity anywhere": (
        {**SHOP, "demand": "item,price\nbread,3"},
        ("error", "demand", 2, "quantity", "No row of the demand"),
    ),
    "fraction of a whole item, and an unknown method": (
        {
            **SHOP,
            "items": "item,whole_units,forecast_method\nbread,yes,arina\nsalt,,Holt-Winters",
            "demand": "item,quantity\nbread,10.001",
        },
        ("warning", "demand", 2, "quantity", "10.001"),
        ("error", "items", 2, "forecast_method", "“arima”?"),
    ),
    "rows outside the horizon": (
        {
            **SHOP,
            "demand": "item,period,quantity\nbread,2026-01-01,1\nbread,4,1",
            "receipts": "item,period,quantity\nbread,2026-12-31,5\nbread,1,5\nbread,9,5",
            "stock": "item,period,initial\nbread,1,5\nbread,2,5\nbread,3,7",
        },
        ("warning", "demand", None, "period", "The earliest is in January 2026"),
        ("warning", "receipts", 2, "period", "overdue"),
        ("notice", "receipts", None, "period", "left out: 2"),
        ("warning", "stock", 4, "initial", "is not used"),
    ),
    "nothing supplies an input or a demand": (
        {
            **BAKERY,
            "items": "item\nflour\nbread\ncake",
            "suppliers": None,
            "demand": "item,quantity\ncake,1",
        },
        ("warning", "demand", 2, "item", "nothing supplies it"),
        ("warning", "recipe_items", 2, "item", "nothing supplies it"),
    ),
    "lane that runs the wrong way": (
        {**TWO_SITES, "lanes": "origin,destination\nmill,north\nsouth,north"},
        ("warning", "demand", 2, "item", "cannot reach “south”"),
    ),
    "price a thousand times the same item's": (
        {**SHOP, "suppliers": "supplier,item,price\nmill,bread,2700\nfarm,bread,2.8"},
        ("warning", "suppliers", 2, "price", "about 960 times"),
    ),
    "prices far from other items'": (
        {
            **SHOP,
            "items": "item\nbread\na\nb\nc\nd",
            "suppliers": "supplier,item,price\nm,bread,2\nm,a,3500\nm,b,40\nm,c,1\nm,d,0.003",
        },
        ("warning", "suppliers", 3, "price", "times the others"),
        ("warning", "suppliers", 6, "price", "times less"),
    ),
    "empty case": ({}, ("error", None, None, None, "nothing to plan")),
    "no items": ({**BAKERY, "items": None}, ("error", None, None, None, "table called items")),
    "no demand": ({"items": "item\nbread"}, ("warning", None, None, None, "sell nothing")),
    "fleet with no orders": (
        {"bays": "bay\na"},
        ("error", None, None, None, "nothing to dispatch"),
    ),
    "baseline with no plan": (
        {"baseline": "category,amount\nprofit,5"},
        ("error", None, None, None, "no plan to compare"),
    ),
    "what-if that matches nothing": (
        {
            **SHOP,
            "scenarios": "scenario,table,where,column,change,value\nx,demand,item=cake,price,set,1",
        },
        ("error", "scenarios", 2, "where", "cake"),
    ),
}

LEGAL = {
    "a price in each period that has demand": {
        **SHOP,
        "demand": "item,period,quantity,price\nbread,1,9,5\nbread,2,9,5\nbread,3,0,",
    },
    "price in the usual row, quantities in dated ones": {
        **SHOP,
        "demand": "item,period,quantity,minimum,price\n"
        "bread,,,,3\nbread,1,unlimited,,\nbread,2,5,1,",
    },
    "conflict overridden in every period": {
        **SHOP,
        "stock": "item,period,safety_stock,max_stock\n"
        "bread,,5,4\nbread,1,,9\nbread,2,,9\nbread,3,1,",
    },
    "lanes in a chain": {
        **TWO_SITES,
        "lanes": "origin,destination,item\nnorth,south,bread\nmill,north,",
    },
    "rows that add up": {**SHOP, "receipts": "item,period,quantity\nbread,1,5\nbread,1,5"},
    "prices that are merely spread": {
        **SHOP,
        "items": "item\nbread\na\nb\nc\nd",
        "suppliers": "supplier,item,price\nm,bread,0.1\nm,a,1\nm,b,2\nm,c,50\nm,d,1200",
    },
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_reported_once_at_its_cell(name):
    tables, *expected = FAULTS[name]
    problems = problems_of(tables)
    assert places(problems) == [fault[:4] for fault in expected]
    for problem, fault in zip(problems, expected, strict=True):
        assert fault[4] in problem.message.en
        assert problem.message.es != problem.message.en


@pytest.mark.parametrize("name", LEGAL)
def test_a_legal_case_raises_no_alarm(name):
    assert [problem.describe() for problem in problems_of(LEGAL[name])] == []


CELL = st.sampled_from(["", "1", "2"])
KEY = st.tuples(st.sampled_from("ab"), st.sampled_from(["", "1", "2", "3"]))


@given(st.dictionaries(KEY, st.tuples(CELL, CELL), min_size=1))
def test_the_rows_in_force_hold_what_the_timeline_holds(rows):
    lines = (",".join(key + cells) for key, cells in rows.items())
    case = case_of(horizon=2, stock="item,period,safety_stock,max_stock\n" + "\n".join(lines))
    columns = ["item", "safety_stock", "max_stock"]

    def held(frame: pd.DataFrame):
        return set(frame[columns].fillna(dict.fromkeys(columns[1:], -1)).itertuples(index=False))

    in_force = Survey(Reading(case)).in_force("stock", *columns[1:])
    assert held(in_force) == held(by_period(case, "stock"))


@pytest.mark.parametrize(("items", "lanes"), [(11_000, ""), (3_000, "\na,b\nb,a")])
def test_a_model_past_the_size_limit_is_refused(items, lanes):
    """Stock alone is 11 million decisions; or 3 million at each site and on each lane."""
    names = [f"i{n}" for n in range(items)]
    tables = {
        "items": "\n".join(["item", *names]),
        "sites": "site\na\nb",
        "lanes": f"origin,destination{lanes}" if lanes else None,
        "suppliers": None,
        "stock": "\n".join(["item,site,initial", *(f"{name},a,1" for name in names)]),
        "demand": "item,site,quantity\ni0,a,1",
    }
    (problem,) = (p for p in problems_of(tables, horizon=1000) if p.severity == "error")
    assert "the limit is 10,000,000" in problem.message.en
