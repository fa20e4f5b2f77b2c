"""Why an order is late, and what is said when shelf lives leave no plan."""

import pytest

from abasto.runtime.context import Context
from abasto.supply import plan_supply
from abasto.supply.elastic import explain
from tests.supply.plans import tiny

BAKERY = {
    "items": "item;flour;bread",
    "suppliers": "supplier,item,price;mill,flour,1",
    "recipes": "recipe;bake",
    "recipe_items": "recipe,item,role,quantity;bake,flour,input,1;bake,bread,output,1",
    "sales_orders": "order,item,due,quantity,price;A,bread,2027-01-10,100,5",
}
OVEN = {"recipe_resources": "recipe,resource,quantity;bake,oven,1"}


def reasons(**tables):
    found = plan_supply(tiny(3, **BAKERY | tables), Context()).findings
    return found["order_status"]["reason"].fillna("").tolist()


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({}, ""),
        (
            {"recipes": "recipe,lead_time;bake,2"},
            "There is not enough bread in stock, and more cannot be there until March 2027.",
        ),
        (
            {"suppliers": "supplier,item,lead_time;mill,flour,1", "stock": "item,initial;flour,30"},
            "There is not enough flour in stock, and more cannot be there until February 2027.",
        ),
        (
            {"suppliers": "supplier,item,lead_time;mill,flour,5"},
            "There is not enough flour in stock, and no more can be bought, made or sent in time.",
        ),
        (
            {**OVEN, "resources": "resource,capacity,overtime_max;oven,50,10"},
            "It is held up by the capacity of oven, in January 2027.",
        ),
        (
            {"suppliers": "supplier,item,price,capacity;mill,flour,1,70"},
            "It is held up by the supply of flour from mill, in January 2027.",
        ),
        ({"budgets": "purchases;40"}, "It is held up by the purchasing budget, in January 2027."),
        (
            {
                **OVEN,
                "resources": "resource,capacity,overtime_max,overtime_cost;oven,60,100,3",
                "sales_orders": "item,due,quantity,price,late_cost;bread,2027-01-10,100,5,1",
            },
            "Delivering it on time would cost more than being late does.",
        ),
        (
            {"sales_orders": "item,due,quantity;bread,2027-04-01,100"},
            "It is due after the plan's last period.",
        ),
    ],
)
def test_a_late_order_names_what_holds_it_up(tables, said):
    assert reasons(**tables) == [said]


def test_an_order_that_gives_way_says_so():
    orders = "item,due,quantity,priority;bread,2027-01-10,50,2;bread,2027-01-10,50,1"
    late, first = reasons(**OVEN, resources="resource,capacity;oven,60", sales_orders=orders)
    assert (late.endswith("Other orders for it are served first."), first) == (True, "")


def test_a_longer_life_is_offered_in_place_of_the_cures():
    """Milk comes in January alone, so it must last three months: 83 days."""
    case = tiny(
        3,
        items="item,shelf_life_days;salt,40;milk,20",
        suppliers="supplier,item,period;farm,milk,1;mine,salt,",
        demand="item,period,quantity;milk,3,10;salt,,1",
    )
    (said,) = explain(case, 10).table()["message"]
    assert said.endswith("83 days for milk, instead of 20, would need none of these changes.")


def test_an_input_that_is_thrown_away_is_not_what_is_lacking():
    said = reasons(
        items="item;flour;butter;bread",
        suppliers="supplier,item,lead_time;mill,flour,2;farm,butter,2",
        recipe_items=BAKERY["recipe_items"] + ";bake,butter,input,1",
        stock="item,initial;flour,60",
        stock_lots="item,quantity,expires;butter,100,2027-01-31",
        receipts="item,period,quantity;flour,2027-02-01,40;butter,2027-02-01,40",
    )
    assert said == [
        "There is not enough flour in stock, and more cannot be there until February 2027."
    ]


def test_stock_that_is_held_back_is_not_called_lacking():
    (said,) = reasons(
        recipes="recipe,lead_time;bake,2", stock="item,initial,safety_stock;bread,100,20"
    )
    assert said.startswith("The bread in stock is kept as safety stock")
