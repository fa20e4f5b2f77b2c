"""Each rule on a case small enough to work out by hand."""

from dataclasses import replace
from datetime import date

from abasto.case import Commitments
from tests.supply.plans import costs, monthly, plan, planned, profit, tiny

MAKE_A = {"recipe_items": "recipe,item,role,quantity;r,a,output,1"}
HELD = {"stock": "item,holding_cost;a,1"}
TWO_SITES = {"sites": "site;x;y"}


def test_the_cheaper_supplier_is_used_up_first():
    found = plan(
        suppliers="supplier,item,price,capacity;cheap,a,1,6;dear,a,3,",
        demand="item,quantity;a,10",
    )
    assert costs(found) == {"purchase": 6 * 1 + 4 * 3}


def test_a_suppliers_capacity_and_order_are_over_all_sites():
    found = plan(
        **TWO_SITES,
        suppliers="supplier,item,price,capacity,min_order,order_cost;cheap,a,1,7,7,2;dear,a,5,,,",
        demand="item,site,quantity;a,x,5;a,y,5",
    )
    assert costs(found) == {"purchase": 7 + 3 * 5, "ordering": 2}


def test_a_minimum_order_leaves_stock():
    found = plan(2, suppliers="supplier,item,price,min_order;s,a,1,10", demand="item,quantity;a,3")
    assert monthly(found, "stock_levels") == [7, 4]


def test_lead_times_add_up_and_nothing_arrives_after_the_horizon():
    tables = {
        "suppliers": "supplier,item,price,lead_time;s,a,1,1",
        "lanes": "origin,destination,unit_cost,lead_time;s,main,2,1",
    }
    found = plan(3, **tables, demand="item,period,quantity;a,3,5")
    assert monthly(found, "purchases") == [5, 0, 0]
    assert found.findings["purchases"]["arrives"].item().date() == date(2027, 3, 1)
    assert costs(found) == {"purchase": 5, "inbound_freight": 10}
    assert plan(3, **tables, demand="item,period,quantity;a,2,5").status == "infeasible"


def test_dated_rows_override_cell_by_cell_or_exist_alone():
    found = plan(
        3,
        **HELD,
        suppliers="supplier,item,period,price,capacity;s,a,,5,4;s,a,3,4.5,;once,a,2,1,1",
        demand="item,quantity;a,4",
    )
    assert monthly(found, "costs", "amount", category="purchase") == [20, 16, 18]


def test_an_items_own_lane_displaces_the_general_one_while_it_exists():
    found = plan(
        2,
        **TWO_SITES,
        items="item;a;b",
        lanes="origin,destination,item,period,unit_cost;x,y,,,1;x,y,a,2,7",
        stock="item,site,initial,max_stock;a,x,2,;b,x,2,;a,y,,0;b,y,,0",
        demand="item,site,quantity;a,y,1;b,y,1",
    )
    assert monthly(found, "costs", "amount", category="transfer") == [2, 8]


def test_lane_capacity_and_whole_trucks_count_every_items_volume():
    found = plan(
        **TWO_SITES,
        items="item,volume;a,2;b,",
        lanes="origin,destination,capacity,truck_capacity,truck_cost;x,y,25,10,4",
        stock="item,site,initial;a,x,99;b,x,99",
        demand="item,site,quantity,price,minimum;a,y,10,10,0;b,y,10,3,0",
    )
    assert monthly(found, "sales", item="b") == [5]
    assert costs(found) == {"transfer": 3 * 4}
    assert found.findings["trucks"][["trucks", "volume"]].values.tolist() == [[3, 25]]


def test_a_truck_with_no_capacity_carries_everything():
    found = plan(
        2,
        suppliers="supplier,item;s,a",
        lanes="origin,destination,truck_cost;s,main,9",
        demand="item,quantity;a,500",
    )
    assert (costs(found), monthly(found, "purchases")) == ({"inbound_freight": 9}, [1000, 0])


def test_goods_in_transit_pay_no_holding():
    found = plan(
        2,
        **TWO_SITES,
        lanes="origin,destination,lead_time;x,y,1",
        stock="item,site,initial,holding_cost;a,x,5,1;a,y,,1",
        demand="item,site,period,quantity;a,y,2,5",
    )
    assert profit(found) == 0


def test_co_products_come_together_and_nothing_is_thrown_away():
    found = plan(
        items="item;log;a;b",
        suppliers="supplier,item,price;s,log,10",
        recipes="recipe,unit_cost;split,0;only a,11",
        recipe_items="recipe,item,role,quantity;split,log,input,1;split,a,output,2;"
        "split,b,output,1;only a,a,output,1",
        stock="item,max_stock;b,1",
        demand="item,quantity;a,10;b,2",
    )
    assert costs(found) == {"purchase": 3 * 10, "production": 4 * 11}


def test_a_recipe_takes_now_gives_later_and_its_minimum_is_waived_at_the_end():
    found = plan(3, **MAKE_A, recipes="recipe,min_quantity,lead_time;r,4,1")
    assert monthly(found, "production") == [4, 4, 0]
    assert monthly(found, "stock_levels") == [0, 4, 8]


def test_setups_are_weighed_against_holding():
    found = plan(
        4,
        **MAKE_A,
        **HELD,
        recipes="recipe,setup_cost;r,25",
        demand="item,quantity;a,10",
    )
    assert costs(found) == {"setup": 50, "holding": 20}


def test_lots_have_a_least_size_a_multiple_and_a_most():
    recipes = "recipe,unit_cost,min_lot,lot_multiple,max_quantity;r,1,10,4,17"
    found = plan(2, **MAKE_A, **HELD, recipes=recipes, demand="item,period,quantity;a,1,1;a,2,24")
    assert monthly(found, "production") == [12, 16]


def test_setup_time_and_overtime():
    found = plan(
        **MAKE_A,
        recipes="recipe;r",
        recipe_resources="recipe,resource,quantity,setup_quantity;r,press,2,3;r,hall,1,",
        resources="resource,capacity,overtime_max,overtime_cost;press,11,4,5;hall,,,",
        demand="item,quantity,shortage_cost;a,10,100",
    )
    assert costs(found) == {"overtime": 4 * 5, "shortage": 4 * 100}
    use = found.findings["resource_use"]
    assert use[["used", "overtime"]].values.tolist() == [[15, 4], [6, 0]]


def test_a_resource_with_only_dated_rows_is_absent_in_other_periods():
    found = plan(
        2,
        **MAKE_A,
        **HELD,
        recipes="recipe;r",
        recipe_resources="recipe,resource,quantity;r,press,1",
        resources="resource,period,capacity;press,1,99",
        demand="item,quantity;a,3",
    )
    assert monthly(found, "production") == [6, 0]


def test_whole_units_are_bought_and_made_whole():
    found = plan(
        items="item,whole_units;a,yes;box,yes",
        suppliers="supplier,item,price;s,box,1",
        recipes="recipe;r",
        recipe_items="recipe,item,role,quantity;r,a,output,1;r,box,input,0.4",
        demand="item,quantity;a,2.5",
    )
    assert (monthly(found, "production"), monthly(found, "purchases")) == ([3], [2])


def test_safety_stock_is_firm_unless_it_has_a_cost():
    tables = {"suppliers": "supplier,item,price,capacity;s,a,1,6", "demand": "item,quantity;a,4"}
    assert plan(**tables, stock="item,safety_stock;a,5").status == "infeasible"
    found = plan(**tables, stock="item,safety_stock,below_safety_cost;a,5,7")
    assert costs(found) == {"purchase": 6, "shortage": 3 * 7}


def test_a_service_stock_is_reached_as_early_as_it_can_be_with_a_warning():
    found = plan(
        4,
        suppliers="supplier,item,price,capacity;s,a,1000,6",
        stock="item,service_stock,holding_cost;a,5,1",
        demand="item,quantity;a,4",
    )
    assert monthly(found, "stock_levels") == [2, 4, 5, 5]
    assert costs(found) == {"purchase": 21_000, "holding": 16}
    (warning,) = found.findings.problems
    assert "2 of the periods, first in January 2027: 2 instead of 5" in warning.message.en


def test_a_store_holds_so_much_volume():
    found = plan(
        2,
        items="item,volume;a,2",
        sites="site,storage_capacity;main,6",
        suppliers="supplier,item,period,price;s,a,1,1;s,a,2,5",
        demand="item,period,quantity;a,2,10",
    )
    assert monthly(found, "purchases") == [3, 7]


def test_receipts_add_up_and_are_already_paid_for():
    found = plan(
        2,
        suppliers="supplier,item,price;s,a,1",
        receipts="item,period,quantity;a,2,1;a,2,2;a,9,50",
        demand="item,quantity;a,4",
    )
    assert monthly(found, "purchases") == [4, 1]


def test_optional_demand_is_sold_between_its_minimum_and_its_quantity():
    found = plan(
        3,
        suppliers="supplier,item,price,capacity;s,a,5,20",
        stock="item,max_stock;a,0",
        demand="item,period,quantity,minimum,price;a,1,9,2,4;a,2,9,2,6;a,3,unlimited,,7",
    )
    assert monthly(found, "sales") == [2, 9, 20]
    assert profit(found) == -2 + 9 + 40


def test_backlog_earns_its_own_periods_price_and_is_delivered_by_the_end():
    tables = {"suppliers": "supplier,item,period,price;s,a,3,1"}
    demand = "item,period,quantity,price,backlog_cost;a,,0,1,{};a,1,4,10,2"
    found = plan(3, **tables, demand=demand.format(2))
    assert monthly(found, "sales", "backlog") == [4, 4, 0]
    assert profit(found) == 40 - 4 - 16
    assert plan(3, **tables, demand=demand.format("")).status == "infeasible"


def test_backlog_is_no_source_of_goods():
    found = plan(
        2,
        suppliers="supplier,item,period;s,a,2",
        stock="item,safety_stock;a,1",
        demand="item,quantity,backlog_cost;a,4,0",
    )
    assert found.status == "infeasible"


def test_frozen_periods_keep_the_previous_decisions():
    suppliers = "supplier,item,price;s,a,{};other,a,2;{}"
    demand = "item,quantity;a,4"
    before = plan(2, suppliers=suppliers.format(1, ""), demand=demand).findings
    kept = Commitments(date(2027, 2, 1), before["production"], before["purchases"])
    after = planned(
        replace(tiny(2, suppliers=suppliers.format(3, ""), demand=demand), commitments=kept)
    )
    assert monthly(after, "costs", "amount") == [12, 8]
    case = tiny(
        2, suppliers="supplier,item,price;other,a,2", stock="item,initial;a,4", demand=demand
    )
    (warning,) = planned(replace(case, commitments=kept)).findings.problems
    assert "4 of a (s) at main in January 2027" in warning.message.en


def test_a_case_with_nothing_to_decide():
    assert profit(plan()) == 0


def test_a_contract_is_bought_while_it_can_arrive_though_nothing_needs_it():
    found = plan(
        3,
        items="item;a;spare",
        suppliers="supplier,item,price,contract_quantity,lead_time,order_cost;s,a,2,10,1,1;s,spare,1,4,,",
        demand="item,period,quantity;a,3,25",
    )
    assert monthly(found, "purchases", item="a") == [10, 15, 0]
    assert monthly(found, "purchases", item="spare") == [4, 4, 4]
    assert costs(found) == {"purchase": 25 * 2 + 12, "ordering": 2}
