"""Shelf life, expiry dates and waste, on cases worked out by hand."""

from datetime import date

import pytest

from tests.supply.plans import costs, monthly, plan

# One unit can be sold in each period.
ONE_EACH = "item,quantity,minimum,price;a,1,0,5"


def periods_sold(found):
    return sum(monthly(found, "sales"))


@pytest.mark.parametrize(
    ("period", "days", "periods"),
    [
        *(("month", days, periods) for days, periods in [(1, 1), (52, 1), (52.5, 2), (83, 3)]),
        *(("week", days, periods) for days, periods in [(12, 1), (13, 2), (21, 3), (400, 4)]),
        ("day", 2, 2),
    ],
)
def test_shelf_life_is_rounded_down_with_a_quarter_of_grace(period, days, periods):
    found = plan(
        4,
        settings={"period": period},
        items=f"item,shelf_life_days;a,{days}",
        stock="item,initial;a,9",
        demand=ONE_EACH,
    )
    assert monthly(found, "sales") == [1] * periods + [0] * (4 - periods)


@pytest.mark.parametrize(
    "source",
    [
        {"suppliers": "supplier,item,period,price,lead_time;s,a,1,1,1"},
        {"receipts": "item,period,quantity;a,2,9"},
        {
            "recipes": "recipe,period,unit_cost,lead_time;r,1,1,1",
            "recipe_items": "recipe,item,role,quantity;r,a,output,1",
        },
    ],
)
def test_life_starts_when_goods_arrive_or_are_finished(source):
    found = plan(4, items="item,shelf_life_days;a,60", demand=ONE_EACH, **source)
    assert monthly(found, "sales") == [0, 1, 1, 0]


def test_what_is_left_in_its_last_period_is_waste_and_not_stock():
    found = plan(
        2,
        items="item,shelf_life_days,waste_cost;a,60,2",
        stock="item,period,initial,safety_stock,holding_cost;a,,9,,0.5;a,1,,8,",
        demand=ONE_EACH,
    )
    assert (monthly(found, "stock_levels"), monthly(found, "waste")) == ([8, 0], [0, 7])
    assert costs(found) == {"holding": 4, "waste": 14}


@pytest.mark.parametrize(("days", "status"), [(30, "infeasible"), (60, "optimal")])
def test_a_safety_stock_must_outlast_its_period(days, status):
    found = plan(
        2,
        items=f"item,shelf_life_days;a,{days}",
        suppliers="supplier,item,price;s,a,1",
        stock="item,safety_stock;a,3",
    )
    assert found.status == status
    assert status == "infeasible" or monthly(found, "purchases") == [3, 3]


@pytest.mark.parametrize(
    ("expires", "periods"),
    [
        ("2026-12-31", 0),
        ("2027-01-15", 0),
        ("2027-01-16", 1),
        ("2027-02-13", 1),
        ("2027-02-14", 2),
        ("2027-04-14", 3),
        ("2027-04-15", 4),
        ("", 4),
    ],
)
def test_a_lot_lasts_through_a_period_if_it_reaches_its_middle(expires, periods):
    found = plan(4, stock_lots=f"item,quantity,expires;a,9,{expires}", demand=ONE_EACH)
    assert periods_sold(found) == periods


@pytest.mark.parametrize(("expires", "periods"), [("2027-01-13", 1), ("2027-01-14", 2)])
def test_the_middle_of_a_week_is_its_fourth_day(expires, periods):
    found = plan(
        3,
        settings={"period": "week", "start": date(2027, 1, 4)},
        stock_lots=f"item,quantity,expires;a,9,{expires}",
        demand=ONE_EACH,
    )
    assert periods_sold(found) == periods


def test_goods_that_come_expired_are_dropped_at_no_cost():
    found = plan(
        2,
        items="item,waste_cost;a,2",
        stock_lots="item,quantity,expires;a,9,2027-01-10",
        receipts="item,period,quantity,expires;a,2,9,2027-01-31",
        demand=ONE_EACH,
    )
    assert (periods_sold(found), costs(found), monthly(found, "waste")) == (0, {}, [0, 0])


def test_lots_add_to_the_opening_stock_and_a_date_wins_over_the_shelf_life():
    found = plan(
        4,
        items="item,shelf_life_days;a,30",
        stock="item,initial;a,2",
        stock_lots="item,lot,quantity,expires;a,x,3,;a,y,1,2027-03-31;a,y,1,2027-03-31",
        demand="item,period,quantity,minimum,price;a,1,5,0,1;a,3,9,0,2;a,4,9,0,3",
    )
    assert monthly(found, "sales") == [5, 0, 2, 0]


def test_the_oldest_goods_go_first_even_if_they_came_last():
    found = plan(
        3,
        stock_lots="item,quantity,expires;a,4,2027-03-31",
        receipts="item,period,quantity,expires;a,2,4,2027-02-28",
        demand="item,period,quantity;a,2,4;a,3,4",
    )
    assert monthly(found, "waste") == [0, 0, 0]


@pytest.mark.parametrize(("required", "periods"), [(7, 3), (8, 2), (38, 1), (500, 1)])
def test_customers_require_some_life_but_never_more_than_there_is(required, periods):
    found = plan(
        4,
        items=f"item,shelf_life_days,min_life_days;a,90,{required}",
        stock="item,initial;a,9",
        demand=ONE_EACH,
    )
    assert periods_sold(found) == periods


@pytest.mark.parametrize(("expires", "sold"), [("2027-03-31", 0), ("2027-04-30", 1)])
def test_the_life_required_is_not_cut_without_a_shelf_life_nor_by_the_horizon(expires, sold):
    found = plan(
        items="item,min_life_days;a,90",
        stock_lots=f"item,quantity,expires;a,9,{expires}",
        demand=ONE_EACH,
    )
    assert periods_sold(found) == sold


def test_goods_too_old_to_sell_still_count_as_stock_and_as_inputs():
    found = plan(
        2,
        items="item,min_life_days;a,60;b,",
        stock_lots="item,quantity,expires;a,5,2027-02-28",
        stock="item,period,safety_stock;a,1,5",
        recipes="recipe;r",
        recipe_items="recipe,item,role,quantity;r,a,input,1;r,b,output,1",
        demand="item,period,quantity,minimum,price;a,,9,0,9;b,2,9,0,1",
    )
    assert (monthly(found, "sales", item="a"), monthly(found, "sales", item="b")) == (
        [0, 0],
        [0, 5],
    )


def test_an_order_or_a_late_sale_needs_its_life_when_it_is_delivered():
    found = plan(
        2,
        items="item,min_life_days;a,30",
        receipts="item,period,quantity,expires;a,2,9,2027-02-28;a,2,1,2027-03-31",
        demand="item,period,quantity,minimum,price,backlog_cost;a,1,5,0,9,0",
        sales_orders="item,due,quantity;a,2027-01-20,2",
    )
    assert monthly(found, "sales") == [1, 0]
    assert monthly(found, "order_deliveries") == [0, 1]


@pytest.mark.parametrize(("transit", "sales"), [(0, [1, 1, 0]), (1, [0, 1, 0]), (2, [0, 0, 0])])
def test_goods_keep_their_age_when_shipped(transit, sales):
    found = plan(
        3,
        items="item,shelf_life_days;a,60",
        sites="site;x;y",
        stock="item,site,initial;a,x,9",
        lanes=f"origin,destination,unit_cost,lead_time;x,y,1,{transit}",
        demand="item,site,quantity,minimum,price;a,y,1,0,5",
    )
    assert monthly(found, "sales") == sales
    assert monthly(found, "shipment_lots") == monthly(found, "shipments")


def test_a_round_trip_does_not_freshen_goods():
    found = plan(
        3,
        items="item,shelf_life_days;a,60",
        sites="site;x;y",
        stock="item,site,initial;a,x,9",
        lanes="origin,destination;x,y;y,x",
        demand="item,site,quantity,minimum,price;a,x,1,0,5",
    )
    assert monthly(found, "sales") == [1, 1, 0]


def test_the_fresh_goods_travel_and_the_old_stay():
    found = plan(
        2,
        sites="site;x;y",
        stock_lots="item,site,quantity,expires;a,x,3,2027-01-31;a,x,4,",
        lanes="origin,destination,lead_time;x,y,1",
        demand="item,site,period,quantity,minimum,price;a,x,1,9,0,1;a,y,2,9,0,5",
    )
    assert monthly(found, "sales") == [3, 4]


def test_goods_may_not_be_sent_off_to_expire_on_the_way():
    found = plan(
        2,
        items="item,shelf_life_days,waste_cost;a,30,2",
        sites="site;x;y",
        stock="item,site,initial;a,x,9",
        lanes="origin,destination,lead_time;x,y,1",
    )
    assert (monthly(found, "waste"), costs(found)) == ([9, 0], {"waste": 18})


@pytest.mark.parametrize(
    ("tables", "paid"),
    [
        ({"items": "item,shelf_life_days;a,900"}, {}),
        ({"items": "item,waste_cost;a,0"}, {}),
        ({"items": "item,waste_cost;a,1.5"}, {"waste": 6}),
        ({"items": "item,waste_cost;a,3"}, {"holding": 8}),
        ({"stock_lots": "item,quantity,expires;a,1,2030-01-01"}, {}),
        ({"receipts": "item,period,quantity,expires;a,2,1,2030-01-01"}, {}),
        ({"stock_lots": "item,quantity;a,1"}, {"holding": 10}),
        ({"items": "item,min_life_days;a,30"}, {"holding": 8}),
    ],
)
def test_only_goods_that_expire_or_have_a_waste_cost_may_be_thrown_away(tables, paid):
    assert costs(plan(2, stock="item,initial,holding_cost;a,4,1", **tables)) == paid
