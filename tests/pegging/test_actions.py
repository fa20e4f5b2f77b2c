"""The day's work, and its reasons."""

import pytest
from pytest import approx

from tests.pegging.plans import actions, pegged, week
from tests.pegging.test_pegging import BAKERY

SALT = {"items": "item,unit\nsalt,kg", "stock": "item,holding_cost\nsalt,0.1"}
SLOW = "supplier,item,price,lead_time\nmine,salt,2,3"


def test_an_order_says_when_stock_runs_out_and_for_whom():
    lines = "".join(f"\nPV-{n},salt,2027-01-{10 + n},5" for n in (1, 2, 3, 4))
    found = pegged(
        3,
        items=SALT["items"],
        suppliers="supplier,item,price,lead_time\nmine,salt,2,1",
        stock="item,initial,holding_cost\nsalt,3,0.1",
        sales_orders="order,item,due,quantity" + lines,
    )
    (order,) = actions(found, "order")
    assert (order.name, order.quantity, order.amount, order.by_date) == ("mine", 17, 34, week(1))
    assert order.reason == "Stock runs out on 11 Jan 2027; for order PV-1 and 3 others."
    assert order.reason_es == "El stock se agota el 11 ene 2027; para el pedido PV-1 y otros 3."


def test_an_order_for_a_safety_stock_says_so():
    found = pegged(
        2,
        items=SALT["items"],
        suppliers="supplier,item,price\nmine,salt,2",
        stock="item,initial,safety_stock,holding_cost\nsalt,25,20,0.1",
        demand="item,quantity\nsalt,10",
    )
    (order,) = actions(found, "order")
    assert order.quantity == approx(5)
    assert order.reason.startswith("Stock falls below its safety level on 4 Jan 2027")


@pytest.mark.parametrize(
    ("term", "need", "bought", "said"),
    [
        ("min_order", 30, 50, "The minimum order is 50 kg."),
        ("order_multiple", 70, 100, "It comes in packs of 50 kg."),
        ("contract_quantity", 30, 50, "The contract asks for at least 50 kg."),
        ("min_order", 70, 70, "for the demand for salt."),
        ("order_multiple", 100, 100, "for the demand for salt."),
    ],
)
def test_a_term_is_named_only_when_it_sets_the_quantity(term, need, bought, said):
    suppliers = f"supplier,item,price,{term}\nmine,salt,2,50"
    found = pegged(1, **SALT, suppliers=suppliers, demand=f"item,quantity\nsalt,{need}")
    (order,) = actions(found, "order")
    assert order.quantity == approx(bought)
    assert order.reason.endswith(said)


def test_a_price_break_is_named():
    found = pegged(
        1,
        **SALT,
        suppliers="supplier,item,price\nmine,salt,2",
        price_breaks="supplier,item,from_quantity,price\nmine,salt,100,1",
        demand="item,quantity\nsalt,90",
    )
    (order,) = actions(found, "order")
    assert (order.quantity, order.amount) == approx((100, 100))
    assert order.reason.endswith("It reaches the price break at 100 kg.")


def test_a_run_ahead_of_a_full_oven_says_so_and_has_its_cost():
    found = pegged(
        2,
        **BAKERY,
        recipe_resources="recipe,resource,quantity\nbake,oven,1",
        resources="resource,capacity\noven,100",
        demand="item,period,quantity\nbread,2,130",
    )
    (run,) = actions(found, "make")
    assert (run.name, run.item, run.quantity) == ("bake", "bread", approx(30))
    assert run.amount == approx(30 * (0.5 * 2 + 30 * 0.1 / 130))
    assert run.reason.endswith("The next period has no capacity left for it.")


def test_a_run_that_gives_nothing_is_still_listed():
    found = pegged(
        1,
        items="item\nscrap",
        recipes="recipe,unit_cost\nburn,1",
        recipe_items="recipe,item,role,quantity\nburn,scrap,input,2",
        stock="item,initial,holding_cost\nscrap,10,5",
    )
    (run,) = actions(found, "make")
    assert (run.name, run.item, run.quantity) == ("burn", "scrap", approx(10))


@pytest.mark.parametrize("arrives", [3, 9])
def test_a_material_that_holds_up_an_order_is_expedited_even_from_after_the_horizon(arrives):
    found = pegged(
        4,
        **BAKERY | {"suppliers": "supplier,item,price,lead_time\nmill,flour,2,3"},
        receipts=f"order,item,period,quantity\nOC-1,flour,{arrives},50\nOC-2,flour,10,50",
        sales_orders="order,item,due,quantity\nPV-1,bread,2027-01-12,40",
    )
    (hurry,) = actions(found, "expedite")
    assert (hurry.name, hurry.quantity, hurry.amount, hurry.by_date) == ("OC-1", 50, 100, week(2))
    assert hurry.reason.endswith("meanwhile it holds up order PV-1. 20 would do.")


def test_a_material_is_not_expedited_when_the_oven_is_what_holds_the_order():
    found = pegged(
        3,
        **BAKERY | {"suppliers": "supplier,item,price,lead_time\nmill,flour,2,3"},
        recipe_resources="recipe,resource,quantity\nbake,oven,1",
        resources="resource,period,capacity\noven,,0\noven,3,100",
        receipts="order,item,period,quantity\nOC-1,flour,3,20",
        sales_orders="order,item,due,quantity\nPV-1,bread,2027-01-05,40",
    )
    assert found["actions"].empty


def test_a_receipt_is_expedited_for_lost_sales():
    found = pegged(
        3,
        **SALT,
        suppliers=SLOW,
        receipts="order,item,period,quantity\nOC-1,salt,3,20",
        demand="item,quantity,shortage_cost\nsalt,10,9",
    )
    (hurry,) = actions(found, "expedite")
    assert hurry.by_date == week(1)
    assert hurry.reason.endswith("meanwhile salt runs short.")


def test_receipts_are_postponed_or_cancelled_but_not_for_a_week():
    found = pegged(
        6,
        **SALT,
        suppliers=SLOW,
        receipts="order,item,period,quantity\nA,salt,1,10\nB,salt,2,10\nC,salt,3,10",
        demand="item,period,quantity\nsalt,2,10\nsalt,5,10",
    )
    listed = found["actions"][["action", "name", "quantity", "amount", "by_date"]]
    assert listed.to_numpy().tolist() == [
        ["cancel", "C", 10, 20, week(3)],
        ["postpone", "B", 10, 20, week(5)],
    ]


def test_of_two_receipts_the_one_that_the_safety_stock_needs_stays():
    found = pegged(
        4,
        items=SALT["items"],
        stock="item,safety_stock\nsalt,10",
        receipts="order,item,period,quantity\nA,salt,1,10\nB,salt,1,10",
    )
    assert found["actions"][["action", "name"]].to_numpy().tolist() == [["cancel", "B"]]


def test_a_receipt_for_an_order_after_the_horizon_is_not_cancelled():
    found = pegged(
        2,
        **SALT,
        receipts="order,item,period,quantity\nA,salt,2,10",
        sales_orders="order,item,due,quantity\nPV-1,salt,2027-01-19,10",
    )
    assert found["actions"].empty


def test_the_part_of_a_receipt_that_would_expire_is_cancelled():
    found = pegged(
        3,
        items="item,shelf_life_days,waste_cost\nmilk,7,1",
        receipts="order,item,period,quantity\nA,milk,2,100",
        demand="item,period,quantity\nmilk,2,60",
    )
    assert [(each.name, each.quantity) for each in actions(found, "cancel")] == [("A", approx(40))]


def test_a_tiny_receipt_is_not_worth_a_line_and_a_tiny_order_is():
    found = pegged(
        2,
        items="item\nsalt\ngold\npins",
        suppliers="supplier,item,price\nmine,salt,1\nmine,gold,1000\nmine,pins,0.001",
        receipts="order,item,period,quantity\nA,salt,2,1",
        demand="item,quantity\ngold,100\npins,1",
    )
    assert found["actions"]["item"].tolist() == ["gold", "pins"]


def test_lots_that_expire_soon_are_used_first():
    found = pegged(
        3,
        items="item,shelf_life_days,waste_cost\nmilk,70,1",
        stock_lots="item,lot,quantity,expires\nmilk,fresh,50,2027-03-01\n"
        "milk,next,5,2027-01-17\nmilk,old,14,2027-01-09",
        demand="item,quantity\nmilk,10",
    )
    old, following = actions(found, "use_first")
    assert (old.name, old.quantity, old.by_date.day, following.name) == ("old", 14, 9, "next")
    assert old.reason == "It expires on 9 Jan 2027, and the plan has no use for 4 of it."
    assert "before fresher goods" in following.reason
