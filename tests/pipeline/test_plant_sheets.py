"""A plant's sheets as they are kept, read, validated and planned. `;` ends a row."""

import pytest

from abasto.ingest import read
from abasto.messages.problems import errors
from expectations import validate
from tests.supply.plans import costs, monthly, planned

BAKERY = {
    "items": "item,unit;flour,kg;bread,unit",
    "recipes": "recipe;bake",
    "recipe_items": "recipe,item,role,quantity;bake,flour,input,2;bake,bread,output,1",
    "suppliers": "supplier,item,price;mill,flour,3",
    "demand": "item,quantity;bread,100",
}
HELD = "item,holding_cost;flour,0.1;bread,1"
WEEKS = {"period": "week", "start": "2027-01-04"}


@pytest.fixture
def judged(tmp_path):
    def judge(horizon=1, settings=None, **tables):
        for name, text in (BAKERY | tables).items():
            (tmp_path / f"{name}.csv").write_text(text.replace(";", "\n"), encoding="utf-8")
        given = {"start": "2027-01-01", "horizon": str(horizon), "gap": "0", **(settings or {})}
        reading = read(tmp_path, given)
        return reading.case, validate(reading).problems

    return judge


@pytest.fixture
def plan(judged):
    def solve(*args, **tables):
        case, problems = judged(*args, **tables)
        assert not errors(problems)
        return planned(case)

    return solve


@pytest.mark.parametrize(
    ("tables", "bought", "cost"),
    [
        (
            {
                "items": "item,unit;flour,m;bread,unit",
                "recipe_items": "recipe,item,role,quantity,uom;bake,flour,input,50,cm;"
                "bake,bread,output,1,unit",
            },
            100 * 0.5,
            150,
        ),
        (
            {
                "recipe_items": "recipe,item,role,quantity,process loss %;bake,flour,input,2,20;"
                "bake,bread,output,1,"
            },
            200 / 0.8,
            750,
        ),
        ({"suppliers": "supplier,item,price,order multiple;mill,flour,3,75"}, 3 * 75, 675),
        ({"suppliers": "supplier,item,price,min_order;mill,flour,3,0;mill,flour,2,250"}, 250, 500),
    ],
    ids=["centimetres", "loss", "order multiple", "price breaks"],
)
def test_what_is_bought(plan, tables, bought, cost):
    made = plan(**tables)
    assert (monthly(made, "purchases"), costs(made)) == ([bought], {"purchase": cost})


def test_a_price_by_the_sack(plan):
    offers = "proveedor,articulo,precio,unidad de compra,kg por saco;mill,flour,165,saco 50 kg,50"
    made = plan(4, WEEKS, suppliers=offers, demand="item,quantity;bread,50")
    assert costs(made) == {"purchase": 4 * 2 * 165}


def test_dollars_need_a_rate(judged, plan):
    offers, soles = "proveedor,articulo,precio,moneda;mill,flour,1,USD", {"currency": "PEN"}
    (problem,) = judged(1, soles, suppliers=offers)[1]
    assert (problem.severity, problem.row, problem.column) == ("error", 2, "moneda")
    made = plan(1, soles, suppliers=offers, tipos_cambio="moneda,tipo de cambio;dólares,3.75")
    assert costs(made) == {"purchase": 200 * 3.75}


def test_seven_working_days_are_ten_days(plan):
    offers = "supplier,item,price,lead_time (working days);mill,flour,3,7"
    days, demand = {**WEEKS, "period": "day"}, "item,period,quantity;bread,2027-01-15,100"
    made = plan(14, days, suppliers=offers, demand=demand, stock=HELD)
    assert monthly(made, "purchases") == [0, 200, *[0] * 12]


def test_ten_days_are_two_weeks(plan):
    offers = "supplier,item,price,lead time days;mill,flour,3,10"
    made = plan(10, WEEKS, suppliers=offers, demand="item,period,quantity;bread,9,100", stock=HELD)
    assert monthly(made, "purchases") == [*[0] * 6, 200, 0, 0, 0]


def test_bread_that_lasts_twenty_days_is_baked_every_month(plan):
    items = "item,unit,shelf life (days);flour,kg,365;bread,unit,20"
    made = plan(6, items=items, recipes="recipe,setup_cost;bake,500")
    assert monthly(made, "production") == [100] * 6


def test_flour_that_expires_is_bought_again(plan):
    items = "item,unit,shelf_life_days;flour,kg,;bread,unit,20"
    made = plan(3, items=items, stock="item,on hand,expiry date;flour,600,2027-01-31")
    assert sum(monthly(made, "purchases")) == 2 * 200


def test_a_day_off_is_a_holiday(judged, plan):
    uses = {"recipe_resources": "recipe,resource,quantity;bake,oven,1", "stock": HELD}
    closed = "resource,date,capacity;oven,,120;oven,2027-01-13,0"
    (problem,) = judged(3, WEEKS, resources=closed, **uses)[1]
    assert (problem.severity, problem.row) == ("warning", 3)
    assert "holidays" in problem.message.en
    daily = {"resources": "resource,hours per day;oven,24", "holidays": "date;2027-01-13"}
    made = plan(3, {**WEEKS, "working_days": "mon-fri"}, **daily, **uses)
    assert monthly(made, "production") == [104, 4 * 24, 100]


def test_two_orders_in_one_month(plan):
    demand = "order,item,due date,quantity;SO1,bread,2027-01-10,40;SO2,bread,2027-01-22,40"
    made = plan(3, demand=demand, receipts="item,period,quantity;bread,2027-01-05,40")
    assert monthly(made, "production") == [40, 0, 0]


def test_last_months_confirmed_order_is_still_owed(plan):
    demand = "item,period,quantity,confirmed;bread,2026-12-18,70,70;bread,2027-01-15,100,100"
    assert monthly(plan(3, demand=demand), "production") == [170, 0, 0]


def test_a_confirmed_order_comes_before_a_better_price(plan):
    made = plan(
        items="item;flour;bread;cake",
        recipes="recipe;bake;frost",
        recipe_items="recipe,item,role,quantity;bake,flour,input,1;bake,bread,output,1;"
        "frost,flour,input,1;frost,cake,output,1",
        suppliers="supplier,item,price,capacity;mill,flour,3,100",
        demand="item,quantity,confirmed,price,shortage_cost;bread,100,100,6,1;cake,100,0,6.5,1",
    )
    assert monthly(made, "production", recipe="bake") == [100]
