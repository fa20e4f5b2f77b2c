"""Losses, fixed quantities and setups shared by a family, on cases worked out by hand."""

import pytest

from tests.supply.plans import costs, monthly, plan

A_FROM_B = {"items": "item;a;b", "suppliers": "supplier,item,price;s,b,1", "recipes": "recipe;r"}
LINES = "recipe,item,role,quantity,loss,setup_quantity"
FAMILY = {
    "items": "item;a;b",
    "recipes": "recipe,family,setup_cost;ra,white,1;rb,white,2",
    "recipe_items": "recipe,item,role,quantity;ra,a,output,1;rb,b,output,1",
    "recipe_resources": "recipe,resource,quantity,setup_quantity;ra,m,1,0.5;rb,m,1,",
    "resources": "resource;m",
    "family_setups": "family,resource,setup_quantity,setup_cost;white,m,3,10",
    "demand": "item,quantity;a,4;b,5",
}


@pytest.mark.parametrize(
    ("lines", "run", "bought"),
    [
        ("r,b,input,2,0.2,;r,a,output,1,,", 12, 30),
        ("r,b,input,2,,;r,a,output,1,0.25,", 16, 32),
        ("r,b,input,2,0.2,3;r,a,output,1,,", 12, 33),
        ("r,b,input,2,,;r,a,output,1,0.25,3", 12, 24),
        ("r,b,input,0,,7;r,a,output,1,,", 12, 7),
    ],
)
def test_a_loss_applies_to_the_run_and_not_to_the_fixed_quantity(lines, run, bought):
    found = plan(**A_FROM_B, recipe_items=f"{LINES};{lines}", demand="item,quantity;a,12")
    assert (monthly(found, "production"), monthly(found, "purchases")) == ([run], [bought])


def test_a_fixed_input_is_taken_only_in_the_periods_that_run():
    found = plan(
        3,
        **A_FROM_B,
        recipe_items=f"{LINES};r,b,input,1,,5;r,a,output,1,,",
        stock="item,holding_cost;a,1;b,1",
        demand="item,period,quantity;a,1,10;a,2,2;a,3,10",
    )
    assert monthly(found, "purchases") == [12 + 5, 0, 10 + 5]


def test_a_fixed_input_goes_at_the_start_and_a_fixed_output_comes_at_the_end():
    found = plan(
        2,
        **A_FROM_B | {"items": "item;a;b;whey", "recipes": "recipe,lead_time;r,1"},
        recipe_items=f"{LINES};r,b,input,1,,5;r,a,output,1,,;r,whey,output,0,,2",
        demand="item,period,quantity;a,2,10",
    )
    assert monthly(found, "purchases") == [15, 0]
    assert monthly(found, "stock_levels", item="whey") == [0, 2]


def test_a_fixed_output_needs_a_run():
    found = plan(
        **A_FROM_B,
        recipe_items=f"{LINES};r,b,input,1000,,;r,a,output,0,,2",
        demand="item,quantity;a,2",
    )
    assert (monthly(found, "production"), costs(found)) == ([0.001], {"purchase": 1})


def test_a_fixed_output_of_a_whole_item_does_not_make_the_run_whole():
    found = plan(
        items="item,whole_units;a,;sample,yes",
        recipes="recipe,unit_cost;r,1",
        recipe_items=f"{LINES};r,a,output,1,,;r,sample,output,0,,1",
        demand="item,quantity;a,2.5",
    )
    assert monthly(found, "production") == [2.5]


def test_a_familys_setup_is_paid_once_beside_the_recipes_own():
    found = plan(**FAMILY)
    assert costs(found) == {"setup": 10 + 1 + 2}
    assert monthly(found, "resource_use", "used") == [4 + 5 + 0.5 + 3]


@pytest.mark.parametrize(("capacity", "status"), [(12.5, "optimal"), (12.4, "infeasible")])
def test_a_familys_setup_takes_capacity(capacity, status):
    assert plan(**FAMILY | {"resources": f"resource,capacity;m,{capacity}"}).status == status


def test_a_familys_setup_is_paid_for_each_resource_that_a_running_recipe_uses():
    tables = {
        "recipe_resources": "recipe,resource,quantity;ra,m,1;ra,n,0;rb,idle,1",
        "resources": "resource;m;n;idle",
        "family_setups": "family,resource,setup_cost;white,m,10;white,n,100;white,idle,1000",
        "demand": "item,quantity;a,4",
    }
    assert costs(plan(**FAMILY | tables)) == {"setup": 1 + 10 + 100}


@pytest.mark.parametrize("busy", [1, 2, 3])
def test_a_familys_setup_takes_no_time_where_nothing_runs_even_if_it_is_free(busy):
    tables = {
        "recipes": "recipe,family;ra,white;rb,white",
        "resources": "resource,capacity;m,50",
        "family_setups": "family,resource,setup_quantity;white,m,3",
        "stock": "item,holding_cost;a,1;b,1",
        "demand": f"item,period,quantity;a,{busy},4",
    }
    used = monthly(plan(3, **FAMILY | tables), "resource_use", "used")
    assert used == [7.5 * (period == busy) for period in (1, 2, 3)]


def test_a_familys_setup_is_paid_at_each_site_and_in_each_period():
    tables = {
        "sites": "site;x;y",
        "recipes": "recipe,site,family;ra,x,white;ra,y,white;rb,x,white",
        "resources": "resource,site;m,x;m,y",
        "stock": "item,site,holding_cost;a,x,1;a,y,9",
        "demand": "item,site,quantity;a,x,4;a,y,4",
    }
    assert costs(plan(2, **FAMILY | tables)) == {"setup": 10 + 20, "holding": 4}


def test_a_recipe_belongs_to_the_family_of_that_periods_row():
    tables = {
        "recipes": "recipe,period,family;ra,,white;rb,,white;rb,2,dark",
        "family_setups": "family,resource,setup_cost;white,m,10;dark,m,7",
        "stock": "item,max_stock;a,0;b,0",
    }
    assert monthly(plan(2, **FAMILY | tables), "costs", "amount") == [10, 17]
