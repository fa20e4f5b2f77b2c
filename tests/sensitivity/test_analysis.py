"""Tiny cases whose gains, advice and swings can be worked out by hand."""

import pandas as pd
import pytest

from abasto.case.findings import Findings
from abasto.sensitivity import held_plan
from tests.cases import make_case
from tests.sensitivity.planning import analysed, cell


def bakery(settings=None, **tables):
    """A loaf takes a kilo of flour at 1 and an hour of the oven, and sells at 5."""
    usual = {
        "items": "item,unit\nflour,kg\nbread,loaf",
        "suppliers": "supplier,item,price,capacity\nmill,flour,1,120",
        "recipes": "recipe\nbake",
        "recipe_items": "recipe,item,role,quantity\nbake,flour,input,1\nbake,bread,output,1",
        "recipe_resources": "recipe,resource,quantity\nbake,oven,1",
        "resources": "resource,capacity,unit\noven,100,hour",
        "demand": "item,quantity,minimum,price\nbread,200,0,5",
    }
    return make_case(settings, **(usual | tables))


def worth(row):
    return [None if pd.isna(x) else round(x, 6) for x in row[["gain", "valid_from", "valid_to"]]]


def test_a_bottleneck_is_priced_up_to_the_next_one():
    result = analysed(bakery())
    flour = cell(result["shadow_prices"], "suppliers.capacity")
    assert worth(cell(result["shadow_prices"], "resources.capacity")) == [4, 0, 120]
    assert (worth(flour), flour["slack"]) == ([0, 100, None], 20)
    assert list(result["advice"]["message"]) == [
        "Raise the capacity of oven by 10 hours: it earns 40.00. One more hour is worth 4.00, up "
        "to 20 more."
    ]
    curve = result["capacity_curves"]
    assert list(curve["profit"]) == pytest.approx(list(4 * curve["value"].clip(upper=120)))
    assert curve.loc[curve["is_current"], "value"].item() == 100
    assert 120 in list(curve["value"].round(6))


def test_a_contract_that_buys_too_much_costs_its_price():
    result = analysed(bakery(suppliers="supplier,item,price,contract_quantity\nmill,flour,1,150"))
    assert worth(cell(result["shadow_prices"], "suppliers.contract_quantity")) == [-1, 100, None]
    lower = "Lower the contracted quantity of flour from mill by 15 kg: it earns 15.00."
    assert result["advice"]["message"].str.startswith(lower).any()


def test_two_limits_that_bind_together_are_each_worth_nothing():
    result = analysed(bakery(suppliers="supplier,item,price,capacity\nmill,flour,1,100"))
    for name in ("resources.capacity", "suppliers.capacity"):
        assert worth(cell(result["shadow_prices"], name)) == [0, 100, None]
    assert result["advice"].empty


def test_a_gain_that_ends_almost_at_once_is_not_passed_over():
    result = analysed(bakery(suppliers="supplier,item,price,capacity\nmill,flour,1,100.001"))
    assert worth(cell(result["shadow_prices"], "resources.capacity")) == [4, 0, 100.001]


def test_demand_that_cannot_rise_says_so():
    row = cell(
        analysed(bakery(demand="item,quantity\nbread,100"))["shadow_prices"], "demand.quantity"
    )
    assert (worth(row), row["confirmation"]) == ([-1, 0, 100], "impossible")


def test_demand_that_goes_unserved_costs_its_penalty():
    limits = analysed(bakery(demand="item,quantity,shortage_cost\nbread,150,7"))["shadow_prices"]
    row = cell(limits, "demand.quantity")
    assert (worth(row), row["slack"]) == ([-7, 100, None], 50)


def test_storage_is_a_cell_in_each_period():
    case = bakery(
        {"horizon": 2},
        sites="site,storage_capacity\nmain,30",
        demand="item,period,quantity,minimum,price\nbread,2,200,0,5",
    )
    limits = analysed(case)["shadow_prices"]
    assert worth(cell(limits, "sites.storage_capacity", period="2027-01-01")) == [4, 0, 100]
    assert worth(cell(limits, "sites.storage_capacity", period="2027-02-01")) == [0, 0, None]


def test_an_unused_supplier_has_a_reduced_cost():
    suppliers = "supplier,item,price\nmill,flour,1\nshop,flour,1.5"
    costs = analysed(bakery(suppliers=suppliers))["cost_ranges"]
    shop = cell(costs, "suppliers.price", name="shop")
    assert [shop["reduced_cost"], shop["valid_from"]] == pytest.approx([0.5, 1])
    assert cell(costs, "suppliers.price", name="mill")["valid_to"] == pytest.approx(1.5)


def test_a_big_m_that_equals_the_capacity_does_not_absorb_its_gain():
    result = analysed(bakery(recipes="recipe,setup_cost\nbake,50"))
    oven = cell(result["shadow_prices"], "resources.capacity")
    assert (worth(oven), oven["confirmed_gain"]) == ([4, 0, 120], pytest.approx(4))
    assert "hold the setups" in result.problems[0].message.en


def test_one_more_hour_that_lets_in_a_whole_lot_is_found_by_planning_again():
    case = bakery(recipes="recipe,lot_multiple\nbake,50", resources="resource,capacity\noven,99")
    result = analysed(case)
    oven = cell(result["shadow_prices"], "resources.capacity")
    assert [oven["gain"], oven["confirmed_gain"]] == pytest.approx([0, 200])
    assert result["advice"]["worth"].item() == pytest.approx(200)
    assert "planned anew" in result["advice"]["message"].item()


def test_a_limit_of_several_periods_is_one_piece_of_advice():
    advice = analysed(bakery({"horizon": 3}))["advice"].iloc[0]
    assert pd.isna(advice["period"])
    assert advice["worth"] == pytest.approx(120)
    assert "in every period" in advice["message"]


def test_the_tornado():
    swings = analysed(bakery(demand="item,quantity,price\nbread,95,5"))["tornado"].set_index(
        "input"
    )
    assert list(swings.index) == ["demand.price", "demand.quantity", "suppliers.price"]
    assert list(swings["low"]) == pytest.approx([-47.5, -38, 9.5])
    assert list(swings["high"].fillna(0)) == pytest.approx([47.5, 0, -9.5])
    assert pd.isna(swings.loc["demand.quantity", "high"])


@pytest.mark.parametrize(
    ("safety", "upper", "holds"),
    [(10, 90, [True, True]), (0, 90, [False, True]), (0, 110, [False, False])],
)
def test_demand_at_the_top_of_its_forecast(safety, upper, holds):
    case = bakery(
        demand="item,quantity,price,made_by\nbread,80,5,forecast",
        stock=f"item,safety_stock\nbread,{safety}",
    )
    top = {"item": "bread", "site": "main", "period": "2027-01-01", "quantity": 80, "upper": upper}
    tests = analysed(case, Findings({"forecasts": pd.DataFrame([top])}))["stress_tests"]
    assert list(tests["holds"]) == holds


def test_limits_past_the_budget_are_marked(monkeypatch):
    monkeypatch.setattr(held_plan, "_LEAST_EFFORT", 0.03)
    result = analysed(bakery({"horizon": 12}))
    limits = result["shadow_prices"]
    assert 0 < limits["exact"].sum() < len(limits)
    assert set(limits.loc[~limits["exact"], "confirmation"]) == {"unconfirmed"}
    assert set(limits.loc[limits["input"] == "resources.capacity", "gain"]) == {4}
    assert "may be wider" in result.problems[0].message.en


def test_a_case_with_no_limits_or_no_plan():
    free = make_case(items="item\nbread", stock="item,initial\nbread,1")
    assert analysed(free)["shadow_prices"].empty
    assert not analysed(bakery(demand="item,quantity\nbread,500")).tables


def test_stock_short_of_its_service_level_has_first_call_on_more_capacity():
    result = analysed(
        bakery(demand="item,quantity,price\nbread,95,5", stock="item,service_stock\nbread,20")
    )
    oven = cell(result["shadow_prices"], "resources.capacity")
    demand = cell(result["shadow_prices"], "demand.quantity")
    assert [oven["confirmed_gain"], demand["confirmed_gain"]] == pytest.approx([-1, 5])
    assert "service levels" in result.problems[0].message.en
