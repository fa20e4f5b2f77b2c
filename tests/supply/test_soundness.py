"""Ties, big-Ms and extreme units."""

import pytest

from abasto.messages.problems import InvalidCase
from abasto.runtime.context import Context
from abasto.supply.outcome import checked_plan
from abasto.supply.solve import proof
from tests.supply.plans import costs, monthly, plan, profit, tiny

MAKE_A = "recipe,item,role,quantity;r,a,output,1"
A_FROM_M = {"items": "item;m;a", "recipe_items": MAKE_A + ";r,m,input,1"}


@pytest.mark.parametrize("whole", ["no", "yes"])
def test_with_no_costs_nothing_is_early_or_extra(whole):
    found = plan(
        3,
        items=f"item,whole_units;m,{whole};a,{whole}",
        sites="site;x;y",
        suppliers="supplier,item;s,m",
        lanes="origin,destination;s,x;x,y;y,x",
        recipes="recipe,site;r,x",
        recipe_items=A_FROM_M["recipe_items"],
        demand="item,site,period,quantity,backlog_cost;a,y,2,5,0;a,y,3,2,0",
    )
    for table in ("purchases", "production", "shipments"):
        assert monthly(found, table) == [0, 5, 2]


def test_a_setup_and_an_order_wait_until_they_are_needed():
    found = plan(
        5,
        **A_FROM_M,
        suppliers="supplier,item,order_cost;s,m,3",
        recipes="recipe,setup_cost;r,10",
        demand="item,period,quantity;a,4,5;a,5,2",
    )
    assert monthly(found, "purchases") == monthly(found, "production") == [0, 0, 0, 7, 0]


def test_whole_units_wait_in_a_large_model_too():
    names = [f"item {n}" for n in range(90)]
    found = plan(
        24,
        items="item,whole_units;" + ";".join(f"{name},yes" for name in names),
        suppliers="supplier,item,price;" + ";".join(f"s,{name},1" for name in names),
        demand="item,quantity;" + ";".join(f"{name},1.5" for name in names),
    )
    assert monthly(found, "purchases") == [2 * 90, 90] * 12


def test_a_surplus_that_cannot_be_kept_is_run_though_nobody_wants_it():
    found = plan(
        **A_FROM_M,
        suppliers="supplier,item,price,min_order;s,m,1,5000",
        recipes="recipe,setup_cost;r,10",
        stock="item,initial,max_stock;m,,0",
        demand="item,quantity;a,1",
    )
    assert monthly(found, "production") == [5000]


def test_a_by_product_that_cannot_be_kept_is_used_up():
    found = plan(
        items="item;a;husk",
        recipes="recipe,setup_cost;r,1;burn,2",
        recipe_items=MAKE_A + ";r,husk,output,30;burn,husk,input,0.01",
        stock="item,max_stock;husk,0",
        demand="item,quantity;a,7",
    )
    assert monthly(found, "production", recipe="burn") == [21_000]


def test_lots_that_do_not_match_meet_at_their_common_multiple():
    found = plan(
        items="item;m;a",
        recipes="recipe,unit_cost,setup_cost,lot_multiple;r,1,1,11;first,1,1,7",
        recipe_items=A_FROM_M["recipe_items"] + ";first,m,output,1",
        stock="item,max_stock;m,0",
        demand="item,quantity;a,1",
    )
    assert monthly(found, "production", recipe="r") == [77]


def test_a_cycle_of_recipes():
    """Nine tenths of each run come back as rework, so ten units take a hundred runs."""
    found = plan(
        items="item;m;a;scrap",
        suppliers="supplier,item,price,order_cost;s,m,1,4",
        recipes="recipe,setup_cost;r,1;rework,2",
        recipe_items="recipe,item,role,quantity;r,m,input,1;r,a,output,0.1;r,scrap,output,0.9;"
        "rework,scrap,input,1;rework,m,output,1",
        demand="item,quantity;a,10",
    )
    assert costs(found) == {"purchase": 10, "ordering": 4, "setup": 3}


def test_unlimited_demand_with_only_the_cheap_supplier_limited():
    tables = {
        **A_FROM_M,
        "recipes": "recipe,setup_cost;r,10",
        "demand": "item,quantity,price;a,unlimited,3",
    }
    suppliers = "supplier,item,price,capacity;cheap,m,1,80000;dear,m,{},"
    assert profit(plan(**tables, suppliers=suppliers.format(4))) == 2 * 80_000 - 10
    assert plan(**tables, suppliers=suppliers.format(2)).status == "unbounded"


def test_a_tiny_run_pays_its_setup_beside_a_huge_one():
    found = plan(
        3,
        recipes="recipe,setup_cost;r,100",
        recipe_items=MAKE_A,
        stock="item,holding_cost;a,1000",
        demand="item,period,quantity;a,1,1;a,2,1;a,3,500000000",
    )
    assert (found.status, costs(found)) == ("optimal", {"setup": 300})


@pytest.mark.parametrize(("material", "product"), [(1e6, 1e-6), (1e-6, 1e6), (1e9, 1e9)])
def test_grams_or_tonnes_give_the_same_plan(material, product):
    found = plan(
        4,
        items="item;m;a",
        suppliers=f"supplier,item,price,order_cost;s,m,{2 / material},1",
        recipes="recipe,setup_cost;r,25",
        recipe_items=f"{MAKE_A};r,m,input,{material / product}",
        stock=f"item,holding_cost;a,{1 / product};m,{1 / material}",
        demand=f"item,quantity;a,{10 * product}",
    )
    assert costs(found) == {"purchase": 80, "ordering": 2, "setup": 50, "holding": 20}


@pytest.mark.parametrize(("items", "sites"), [(11_000, 2), (50, 250)])
def test_a_model_above_the_limit_is_refused(items, sites):
    with pytest.raises(InvalidCase, match="limit is 10,000,000"):
        plan(
            1000,
            items="item;" + ";".join(f"item {n}" for n in range(items)),
            sites="site;" + ";".join(f"site {n}" for n in range(sites)),
            lanes="origin,destination;" + ";".join(f"site 0,site {n}" for n in range(1, sites)),
            stock="item,site,initial;" + ";".join(f"item {n},site 0,1" for n in range(items)),
        )


@pytest.mark.parametrize("large", [1e7, 1e8, 1e10])
def test_a_tiny_run_before_a_huge_one_is_possible_and_pays_its_setup(large):
    found = plan(
        2,
        recipes="recipe,setup_cost;r,500",
        recipe_items=MAKE_A,
        stock="item,max_stock;a,0",
        demand=f"item,period,quantity;a,1,1;a,2,{large}",
    )
    assert profit(found) == -1000


def mismatched_lots(horizon=1, demand="item,quantity,shortage_cost;a,100,50"):
    """Nothing can be left over of m, so both recipes must run 2,503 × 2,521."""
    return tiny(
        horizon,
        items="item;m;a",
        recipes="recipe,setup_cost,lot_multiple;r,1,2521;first,1,2503",
        recipe_items=A_FROM_M["recipe_items"] + ";first,m,output,1",
        stock="item,max_stock;m,0",
        demand=demand,
    )


@pytest.mark.parametrize("demand", ["item,quantity,shortage_cost;a,100,50", "item,quantity;a,100"])
def test_a_plan_far_beyond_the_estimated_big_m_is_found_and_proved(demand):
    found = checked_plan(mismatched_lots(demand=demand), Context())
    assert (profit(found), found.findings.problems) == (-2, ())
    assert monthly(found, "production", recipe="r") == [2503 * 2521]


@pytest.mark.parametrize(
    ("demand", "status", "words"),
    [
        ("item,quantity,shortage_cost;a,100,50", "feasible", "a better one may lie above"),
        ("item,quantity;a,100", "infeasible", "there may be one above"),
    ],
)
def test_a_status_that_rests_on_an_estimated_big_m_says_so(monkeypatch, demand, status, words):
    monkeypatch.setattr(proof, "_MOST_NODES", 0)
    found = checked_plan(mismatched_lots(demand=demand), Context(), cures=False)
    assert found.status == status
    assert words in found.findings.problems[-1].message.en
