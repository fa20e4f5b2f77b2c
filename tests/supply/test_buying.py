"""Multiples, price breaks, a supplier's terms and budgets, on cases worked out by hand."""

import pytest

from tests.supply.plans import costs, monthly, plan

BREAKS = {
    "suppliers": "supplier,item,price;s,a,10",
    "price_breaks": "supplier,item,from_quantity,price;s,a,100,8;s,a,50,9",
}
TWO_ITEMS = {"items": "item;a;b", "demand": "item,quantity;a,3;b,4"}


def test_each_site_buys_a_multiple():
    found = plan(
        sites="site;x;y",
        suppliers="supplier,item,price,order_multiple;s,a,1,4",
        demand="item,site,quantity;a,x,1;a,y,5",
    )
    assert costs(found) == {"purchase": 4 + 8}


def test_a_multiple_of_a_whole_item_is_whole_too():
    found = plan(
        items="item,whole_units;a,yes",
        suppliers="supplier,item,price,order_multiple;s,a,1,2.5",
        demand="item,quantity;a,6",
    )
    assert costs(found) == {"purchase": 10}


def test_a_multiple_that_is_a_fraction_of_a_whole_item_allows_any_whole_number():
    found = plan(
        items="item,unit,whole_units;a,dozen,yes",
        suppliers="supplier,item,unit,price,order_multiple;s,a,unit,1,1",
        demand="item,quantity;a,7",
    )
    assert costs(found) == {"purchase": 84}


@pytest.mark.parametrize(
    ("wanted", "bought", "price"),
    [(40, 40, 10), (46, 50, 9), (50, 50, 9), (88, 88, 9), (89, 100, 8), (130, 130, 8)],
)
def test_the_whole_total_has_the_price_of_its_break(wanted, bought, price):
    found = plan(**BREAKS, demand=f"item,quantity;a,{wanted}")
    assert (monthly(found, "purchases"), costs(found)) == ([bought], {"purchase": bought * price})
    assert found.findings["purchases"]["order_price"].item() == price


def test_a_break_counts_all_sites_and_one_period():
    found = plan(
        2,
        **BREAKS,
        sites="site;x;y",
        stock="item,site,max_stock;a,x,0;a,y,0",
        demand="item,site,period,quantity;a,x,,30;a,y,1,30",
    )
    assert monthly(found, "purchases", "amount") == [60 * 9, 30 * 10]


def test_a_break_is_in_the_unit_and_currency_of_the_suppliers_row():
    found = plan(
        settings={"currency": "PEN"},
        items="item,unit;a,kg",
        units="item,unit,size;a,sack,25",
        exchange_rates="currency,rate;USD,4",
        suppliers="supplier,item,unit,currency,price;s,a,sack,USD,10",
        price_breaks="supplier,item,from_quantity,price;s,a,4,7",
        demand="item,quantity;a,60",
    )
    assert (monthly(found, "purchases"), costs(found)) == ([100], {"purchase": 4 * 7 * 4})


def test_a_break_beyond_the_capacity_is_out_of_reach():
    offer = {"suppliers": "supplier,item,price,capacity;s,a,10,49"}
    assert costs(plan(**BREAKS | offer, demand="item,quantity;a,49")) == {"purchase": 490}


def test_a_supplier_charges_one_order_for_all_its_items_beside_their_own():
    found = plan(
        **TWO_ITEMS,
        suppliers="supplier,item,price,order_cost;s,a,1,2;s,b,0,",
        supplier_terms="supplier,order_cost;s,5",
    )
    assert costs(found) == {"purchase": 3, "ordering": 2 + 5}


def test_an_order_of_free_goods_is_still_an_order():
    found = plan(
        2,
        suppliers="supplier,item;s,a",
        supplier_terms="supplier,period,order_cost;s,,5;s,2,1",
        demand="item,period,quantity;a,2,3",
    )
    assert monthly(found, "costs", "amount", category="ordering") == [0, 1]


@pytest.mark.parametrize(("least", "paid"), [(7, 7), (12, 12), (15, 14)])
def test_an_order_is_worth_the_minimum_or_is_not_placed(least, paid):
    found = plan(
        **TWO_ITEMS,
        suppliers="supplier,item,price;s,a,1;s,b,1;shop,a,2;shop,b,2",
        supplier_terms=f"supplier,min_order_value;s,{least}",
    )
    assert costs(found) == {"purchase": paid}


def test_the_minimum_value_is_in_the_cases_currency_after_breaks_and_without_freight():
    found = plan(
        settings={"currency": "PEN"},
        exchange_rates="currency,rate;USD,4",
        suppliers="supplier,item,currency,price;s,a,USD,2",
        price_breaks="supplier,item,from_quantity,price;s,a,10,1",
        supplier_terms="supplier,min_order_value;s,100",
        lanes="origin,destination,unit_cost;s,main,1",
        demand="item,quantity;a,1",
    )
    assert costs(found) == {"purchase": 100, "inbound_freight": 25}


def test_a_budget_caps_each_periods_purchases_and_no_other_cost():
    found = plan(
        2,
        suppliers="supplier,item,price,order_cost;s,a,2,1",
        lanes="origin,destination,unit_cost;s,main,1",
        budgets="period,purchases;,20;2,6",
        demand="item,period,quantity,minimum,price;a,2,100,0,9",
    )
    assert monthly(found, "purchases") == [10, 3]


def test_a_budget_counts_the_period_ordered_and_the_price_after_breaks():
    found = plan(
        2,
        **BREAKS | {"suppliers": "supplier,item,price,lead_time;s,a,10,1"},
        budgets="period,purchases;1,840;2,0",
        demand="item,period,quantity,minimum,price;a,2,500,0,20",
    )
    assert monthly(found, "purchases") == [105, 0]


def test_a_budget_can_make_a_case_impossible():
    found = plan(**BREAKS, budgets="purchases;99", demand="item,quantity;a,10")
    assert found.status == "infeasible"
