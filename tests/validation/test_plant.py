"""The rules for units, currencies, breaks, lives and orders."""

from dataclasses import replace

import pytest

from abasto.case.reading import Reading
from expectations import validate
from tests.validation.helpers import BAKERY, SHOP, case_of, places

IN_KG = "item,unit\nbread,kg"
OFFER = "supplier,item,price"
BREAKS = "supplier,item,from_quantity,price\n"


def found(base=SHOP, settings=None, **tables):
    case = case_of(base, **tables)
    case = replace(case, settings=replace(case.settings, **(settings or {})))
    return validate(Reading(case)).problems


def assert_said(problems, *expected):
    """Each is a severity, a table, a row, a column and some of the message's words."""
    assert places(problems) == [one[:4] for one in expected]
    for problem, one in zip(problems, expected, strict=True):
        assert one[4] in problem.message.en


def test_a_currency_needs_a_rate_in_every_period_that_uses_it():
    problems = found(
        settings={"currency": "PEN"},
        suppliers=f"{OFFER},currency,period\na,bread,1,USD,\nb,bread,1,EUR,\nc,bread,1,EUR,1",
        sales_orders="item,due,quantity,price,currency\nbread,2027-01-09,1,2,EUR\n"
        "bread,2027-03-09,1,2,EUR",
        exchange_rates="currency,period,rate\nEUR,1,4\nEUR,2,4\nPEN,,3.7",
    )
    assert_said(
        problems,
        ("error", "exchange_rates", 4, "rate", "its rate is 1 and not 3.7"),
        ("error", "sales_orders", 3, "currency", "no rate in March 2027"),
        ("error", "suppliers", 2, "currency", "USD, and what one of it costs in PEN"),
        ("error", "suppliers", 3, "currency", "no rate in March 2027"),
    )


@pytest.mark.parametrize(
    ("other", "severity", "words"),
    [
        ("USD", "notice", "taken as its own"),
        ("", "warning", "its own"),
        ("PEN", "error", "setting"),
    ],
)
def test_a_case_that_sets_no_currency(other, severity, words):
    problems = found(suppliers=f"{OFFER},currency\na,bread,1,USD\nb,bread,1,{other}")
    assert {p.severity for p in problems} == {severity}
    assert words in problems[0].message.en


def test_a_unit_must_convert():
    problems = found(
        items="item,unit\nbread,kg\neggs,caja\nsalt,\nmilk,botella\nrice,",
        suppliers="supplier,item,unit\na,bread,saco 50 kg\nb,bread,L\nc,bread,TM\na,eggs,und\n"
        "a,salt,kg\nb,salt,g\na,milk,und\na,rice,saco",
    )
    assert_said(
        problems,
        ("error", "suppliers", 2, "unit", "Add this row to units: bread, saco 50 kg, 50."),
        ("error", "suppliers", 3, "unit", "bread, L, and its size in kg"),
        ("error", "suppliers", 5, "unit", "how many caja of “eggs” are in one “und”"),
        ("error", "suppliers", 6, "unit", "no unit of its own"),
        ("error", "suppliers", 7, "unit", "no unit of its own"),
        ("warning", "suppliers", 9, "unit", "taken to be in “saco”"),
        ("notice", "suppliers", None, "unit", "taken to be one “botella”"),
    )


def test_packs_contradict_nothing():
    units = "item,unit,size\nbread,kilos,50\nbread,t,0.001\nbread,saco,50\nbread,Sacos,25"
    assert_said(
        found(items=IN_KG, units=f"{units}\nbread,saco 20 kg,2\nbread,lb,0.45"),
        ("error", "units", 2, "size", "can only be 1"),
        ("warning", "units", 3, "size", "usually 1,000 kg"),
        ("error", "units", 5, "unit", "another spelling"),
        ("warning", "units", 6, "size", "usually 20 kg"),
    )


def test_a_break_lowers_a_suppliers_price():
    problems = found(
        items="item\nbread\nsalt",
        suppliers=f"{OFFER}\na,bread,10\nb,bread,10\nb,salt,\nc,bread,10",
        price_breaks=f"{BREAKS}a,bread,50,9.5\na,bread,10,9\nb,bread,5,11\na,salt,5,1\n"
        "b,salt,5,1\nc,bread,0,10\nc,bread,9,0.05",
    )
    assert_said(
        [p for p in problems if p.file == "price_breaks.csv"],
        ("error", "price_breaks", 2, "price", "would cost 9.5, more than the 9 of"),
        ("error", "price_breaks", 4, "price", "more than the 10 of"),
        ("error", "price_breaks", 5, "item", "no row for “salt” from “a”"),
        ("error", "price_breaks", 6, "price", "would be free"),
        ("warning", "price_breaks", 8, "price", "not a discount"),
    )


def test_figures_are_compared_in_one_unit():
    offers = f"{OFFER},period,unit,contract_quantity,capacity,lead_days\n"
    offers += "a,bread,2000,,t,2,3,\na,bread,,2,kg,,2500,\na,bread,,3,kg,,1500,\n"
    offers += "b,bread,2,,,9,1,100\nc,bread,2.1,,,,,60"
    assert_said(
        found(items=IN_KG, suppliers=offers, budgets="purchases\n5\n6"),
        ("error", "budgets", 3, "period", "Rows 2 and 3 are both for budgets.csv"),
        ("error", "suppliers", 4, "contract_quantity", "(2000) is above capacity (1500)"),
        ("warning", "suppliers", 5, "lead_days", "the lead time is 4 periods"),
    )


def test_making():
    problems = found(
        BAKERY,
        recipes="recipe,family\nbake,white",
        recipe_items="recipe,item,role,quantity,loss\nbake,flour,input,1,1\nbake,bread,output,1,.9",
        resources="resource,capacity,capacity_per_day\noven,100,8\nmixer,,8",
        recipe_resources="recipe,resource,quantity\nbake,oven,1",
        family_setups="family,resource,setup_cost\nwhite,oven,1\nwhite,mixer,1\nrye,oven,1",
        settings={"working_days": "mon-fri"},
    )
    assert_said(
        problems,
        ("warning", "family_setups", 3, "resource", "never paid"),
        ("error", "family_setups", 4, "family", "“rye” is not in recipes.csv"),
        ("error", "recipe_items", 2, "loss", "A loss of 100%"),
        ("warning", "resources", 2, "capacity_per_day", "also has a capacity"),
        ("warning", "resources", 3, "resource", "No recipe uses"),
    )


def test_holidays_need_a_capacity_per_day():
    uses = "recipe,resource,quantity\nbake,oven,1"
    tables = {"resources": "resource,capacity\noven,9", "recipe_resources": uses}
    (problem,) = found(BAKERY, holidays="date\n2027-01-06", **tables)
    assert "The holidays change nothing" in problem.message.en


def test_what_has_expired_is_named():
    """January has 31 days, so its 16th is the first to have half of them on or before it."""
    problems = found(
        items="item,shelf_life_days,min_life_days\nbread,60,45\nsalt,60,30",
        suppliers=None,
        stock_lots="item,lot,quantity,expires\nbread,A,5,2027-01-15\nbread,B,5,2027-01-16",
        receipts="item,period,quantity,expires,order\nbread,2,7,2027-02-13,OC1\n"
        "bread,2,7,2027-02-14,OC2",
    )
    assert_said(
        problems,
        ("warning", "items", 2, "min_life_days", "That is cut"),
        ("warning", "receipts", 2, "expires", "order “OC1”, 7 of “bread”"),
        ("warning", "stock_lots", 2, "expires", "The lot “A”, 5 of “bread”, expires on 15 Jan"),
    )


def test_orders_alone_are_demand():
    orders = "order,item,due,quantity,price\nA,bread,2026-12-31,5,2\nB,bread,2027-01-01,5,\n"
    orders += "C,bread,2027-04-01,5,2\nD,salt,2027-02-01,5,2"
    assert_said(
        found(items="item\nbread\nsalt", demand=None, sales_orders=orders),
        ("warning", "sales_orders", 2, "due", "“A”, 5 of “bread”, is overdue since 31 Dec 2026"),
        ("warning", "sales_orders", 3, "price", "earns nothing"),
        ("warning", "sales_orders", 5, "item", "nothing supplies it"),
        ("notice", "sales_orders", None, "due", "wait for a later plan: 1"),
    )
    orders = "item,due,quantity\nbread,2027-01-09,5"
    assert not found(demand="item,price\nbread,2", sales_orders=orders)


def test_what_was_confirmed_before_the_plan():
    demand = (
        "item,period,quantity,confirmed\nbread,2026-11-01,9,6\nbread,2026-12-01,9,7\nbread,1,9,8"
    )
    assert_said(
        found(demand=demand),
        ("warning", "demand", 2, "confirmed", "taken as delivered"),
        ("warning", "demand", 3, "confirmed", "set confirmed to 0"),
        ("notice", "demand", None, "period", "left out: 1."),
    )


def test_a_new_item_needs_a_history_to_follow():
    problems = found(
        items="item,like\nbread,\nroll,bread\nbun,cake\ncake,",
        suppliers="supplier,item\nmill,bread\nmill,roll",
        demand="item,price\nroll,2",
        sales_history="item,period,quantity\nbread,2026-12-01,5",
    )
    assert_said(problems, ("warning", "items", 4, "like", "gets no forecast"))
