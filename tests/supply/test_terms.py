"""Units, currencies and days, on cases small enough to work out by hand."""

from datetime import date

import pytest

from tests.supply.plans import costs, monthly, plan, profit

KILOS = {"items": "item,unit;a,kg"}
SACKS = KILOS | {"units": "item,unit,size;a,sack,25"}
DOLLARS = {
    "settings": {"currency": "PEN"},
    "exchange_rates": "currency,period,rate;USD,,4;USD,2,3",
}
MAKE_A = {"recipe_items": "recipe,item,role,quantity;r,a,output,1"}
MONDAY = date(2027, 1, 4)


def buyers_list(found):
    columns = ["quantity", "amount", "order_quantity", "order_unit", "order_price"]
    return found.findings["purchases"][columns].round(9).to_numpy().tolist()


def test_a_suppliers_figures_are_in_its_unit():
    found = plan(
        **KILOS,
        suppliers="supplier,item,unit,price,capacity;bulk,a,t,2000,0.5;shop,a,,3,",
        demand="item,quantity;a,600",
    )
    assert sorted(buyers_list(found)) == [[100, 300, 100, "kg", 3], [500, 1000, 0.5, "t", 2000]]


@pytest.mark.parametrize("column", ["min_order", "contract_quantity"])
def test_a_suppliers_floors_are_in_its_unit(column):
    offer = f"supplier,item,unit,price,{column};s,a,t,100,2"
    assert costs(plan(**KILOS, suppliers=offer, demand="item,quantity;a,5")) == {"purchase": 200}


@pytest.mark.parametrize(("multiple", "sacks"), [("", 3), (0, 2.4), (2, 4), (0.5, 2.5)])
def test_a_pack_is_bought_whole_unless_a_multiple_is_given(multiple, sacks):
    found = plan(
        **SACKS,
        suppliers=f"supplier,item,unit,price,order_multiple;s,a,sack,50,{multiple}",
        demand="item,quantity;a,60",
    )
    assert buyers_list(found) == [[25 * sacks, 50 * sacks, sacks, "sack", 50]]


def test_a_dozen_is_a_measure_and_not_a_pack():
    found = plan(
        items="item,unit;a,unit",
        suppliers="supplier,item,unit,price;s,a,dozen,24",
        demand="item,quantity;a,18",
    )
    assert buyers_list(found) == [[18, 36, 1.5, "dozen", 24]]


def test_demand_is_in_its_rows_unit_and_results_in_the_items():
    found = plan(
        **SACKS,
        suppliers="supplier,item,price,capacity;s,a,1,60",
        demand="item,unit,quantity,minimum,price,shortage_cost;a,sack,4,1,100,10",
    )
    assert monthly(found, "sales", "demand") == [100]
    assert profit(found) == pytest.approx(60 * 4 - 60 - 40 * 0.4)


def test_goods_in_hand_and_their_costs_are_in_each_rows_unit():
    found = plan(
        **SACKS,
        suppliers="supplier,item,price;s,a,1",
        stock="item,unit,initial,safety_stock,holding_cost;a,sack,2,8,5",
        stock_lots="item,unit,quantity;a,t,0.1;a,,3",
        receipts="item,period,unit,quantity;a,1,g,7000",
    )
    assert costs(found) == {"purchase": 200 - 50 - 100 - 3 - 7, "holding": 40}


def test_a_recipes_quantities_are_in_each_rows_unit():
    found = plan(
        items="item,unit;a,l;b,kg",
        suppliers="supplier,item,price;s,b,10",
        recipes="recipe;r",
        recipe_items="recipe,item,role,quantity,setup_quantity,unit;"
        "r,b,input,200,500,g;r,a,output,500,,ml",
        demand="item,quantity;a,5",
    )
    assert costs(found) == {"purchase": 10 * (10 * 0.2 + 0.5)}


def test_a_dated_row_inherits_the_unit_or_keeps_each_cell_in_its_own():
    found = plan(
        3,
        **KILOS,
        suppliers="supplier,item,period,unit,price,capacity;s,a,,t,1000,1;s,a,2,,2000,;s,a,3,kg,,7",
        stock="item,max_stock;a,0",
        demand="item,quantity,minimum,price;a,5000,0,9",
    )
    assert buyers_list(found) == [
        [1000, 1000, 1, "t", 1000],
        [1000, 2000, 1, "t", 2000],
        [7, 7, 7, "kg", 1],
    ]


def test_a_purchase_and_its_freight_are_at_the_rate_of_the_period_ordered():
    found = plan(
        3,
        **DOLLARS,
        suppliers="supplier,item,currency,price,order_cost,lead_time;s,a,USD,2,5,1",
        lanes="origin,destination,currency,unit_cost,truck_cost;s,main,USD,1,7",
        demand="item,period,quantity;a,3,10",
    )
    assert costs(found) == {"purchase": 60, "ordering": 15, "inbound_freight": 30 + 21}
    bought = found.findings["purchases"].iloc[0]
    assert (bought["amount"], bought["order_price"], bought["order_currency"]) == (60, 2, "USD")


def test_a_dated_row_inherits_the_currency_or_keeps_each_cell_in_its_own():
    found = plan(
        3,
        **DOLLARS,
        suppliers="supplier,item,period,currency,price,order_cost;"
        "s,a,,USD,1,10;s,a,2,,2,;s,a,3,PEN,5,",
        stock="item,max_stock;a,0",
        demand="item,quantity;a,1",
    )
    assert monthly(found, "costs", "amount", category="purchase") == [4, 6, 5]
    assert monthly(found, "costs", "amount", category="ordering") == [40, 30, 40]
    assert found.findings["purchases"]["order_currency"].tolist() == ["USD", "USD", "PEN"]


def test_demand_earns_and_pays_at_the_rate_of_its_period():
    found = plan(
        2,
        **DOLLARS,
        suppliers="supplier,item,capacity;s,a,1",
        demand="item,currency,quantity,price,shortage_cost;a,USD,3,10,1",
    )
    assert monthly(found, "sales", "revenue") == [40, 30]
    assert costs(found) == {"shortage": 2 * 4 + 2 * 3}


def test_a_lone_currency_is_the_cases():
    found = plan(suppliers="supplier,item,currency,price;s,a,USD,2", demand="item,quantity;a,5")
    assert costs(found) == {"purchase": 10}
    assert found.findings["purchases"]["order_currency"].item() == "USD"


def periods_taken(found, table):
    """From the one decision of the plan to the last period, in which it is wanted."""
    return monthly(found, table)[::-1].index(1)


@pytest.mark.parametrize(
    ("period", "days", "periods"),
    [
        *(("day", days, periods) for days, periods in [(0.25, 0), (1, 1), (2.3, 3)]),
        *(("week", days, periods) for days, periods in [(1, 0), (2, 1), (8.75, 1), (9, 2)]),
        *(("month", days, periods) for days, periods in [(7.5, 0), (8, 1), (37, 1), (38, 2)]),
        *(("quarter", days, periods) for days, periods in [(113.75, 1), (114, 2)]),
        *(("year", days, periods) for days, periods in [(456, 1), (457, 2)]),
    ],
)
def test_lead_days_are_rounded_up_with_a_quarter_of_grace(period, days, periods):
    found = plan(
        4,
        settings={"period": period},
        suppliers=f"supplier,item,lead_days;s,a,{days}",
        stock="item,max_stock;a,0",
        demand="item,period,quantity;a,4,1",
    )
    assert periods_taken(found, "purchases") == periods


@pytest.mark.parametrize(("days", "periods"), [(5, 2), (15, 2), (20, 3)])
def test_a_suppliers_and_its_lanes_days_are_summed_before_rounding(days, periods):
    found = plan(
        4,
        suppliers=f"supplier,item,lead_time,lead_days;s,a,1,{days}",
        lanes=f"origin,destination,lead_days;s,main,{days}",
        stock="item,max_stock;a,0",
        demand="item,period,quantity;a,4,1",
    )
    assert periods_taken(found, "purchases") == periods


def test_runs_and_shipments_take_their_days_beside_their_periods():
    found = plan(
        4,
        **MAKE_A,
        sites="site;x;y",
        recipes="recipe,site,lead_time,lead_days;r,x,1,10",
        lanes="origin,destination,lead_days;x,y,30",
        demand="item,site,period,quantity;a,y,4,1",
    )
    assert (periods_taken(found, "production"), periods_taken(found, "shipments")) == (3, 1)


def capacities(horizon, settings, resources="resource,capacity_per_day;m,2", **tables):
    """What a busy machine can do in each period."""
    found = plan(
        horizon,
        settings=settings,
        **MAKE_A | tables,
        recipes="recipe;r",
        recipe_resources="recipe,resource,quantity;r,m,1",
        resources=resources,
        stock="item,max_stock;a,0",
        demand="item,quantity,price;a,unlimited,1",
    )
    assert monthly(found, "production") == monthly(found, "resource_use", "capacity")
    return monthly(found, "production")


@pytest.mark.parametrize(
    ("week", "days"), [(None, [31, 28]), ("mon-sat", [26, 24]), ("mon-fri", [21, 20])]
)
def test_capacity_per_day_counts_the_working_days(week, days):
    assert capacities(2, {"working_days": week}) == [2 * count for count in days]


def test_a_capacity_wins_over_a_capacity_per_day():
    rows = "resource,period,capacity,capacity_per_day;m,,,2;m,2,5,;m,3,,1"
    assert capacities(3, {}, rows) == [62, 5, 31]
    assert capacities(1, {}, "resource,period,capacity,capacity_per_day;m,,5,;m,1,,2") == [5]


def test_a_day_off_counts_once_and_only_if_it_would_be_worked():
    # New Year's Day is a Friday and public; the 3rd is a Sunday.
    listed = "date;2027-01-01;2027-01-03;2027-01-04;2027-01-04;2027-02-01"
    assert capacities(1, {"working_days": "mon-fri", "country": "PE"}) == [2 * 20]
    assert capacities(1, {"working_days": "mon-fri", "country": "PE"}, holidays=listed) == [2 * 19]


def test_a_period_of_holidays_has_no_capacity():
    settings = {"period": "day", "start": MONDAY}
    assert capacities(3, settings, holidays="date;2027-01-05") == [2, 0, 2]


def test_a_holiday_closes_its_own_site_or_all():
    found = plan(
        settings={"period": "week", "start": MONDAY},
        **MAKE_A,
        sites="site;x;y",
        holidays="date,site;2027-01-05,x;2027-01-06,",
        recipes="recipe,site;r,x;r,y",
        recipe_resources="recipe,resource,quantity;r,m,1",
        resources="resource,site,capacity_per_day;m,x,1;m,y,1",
        demand="item,site,quantity,price;a,x,unlimited,1;a,y,unlimited,10",
    )
    assert profit(found) == 5 * 1 + 6 * 10
