import pandas as pd
import pytest

from abasto.case.findings import Findings
from abasto.case.timeline import by_period
from abasto.dispatch import schedule
from abasto.forecast import fill
from abasto.runtime.context import Context
from abasto.sensitivity import scenario_case, what_if, what_ifs
from abasto.sensitivity.comparison import compare
from abasto.supply import plan_supply
from tests.cases import make_case

HEADER = "scenario,table,where,column,change,value\n"
SHOP = {
    "items": "item\ntea",
    "suppliers": "supplier,item,price,capacity\nfarm,tea,2,100",
    "demand": "item,period,quantity\ntea,1,7",
    "sales_history": "item,period,quantity\ntea,2026-11-01,10\ntea,2026-12-01,10",
}


def shop(rows):
    settings = {"horizon": 2, "forecast_method": "naive"}
    clean = make_case(settings, **SHOP, scenarios=HEADER + rows)
    return clean, fill(clean, Context())[0]


def run(rows, context=None):
    clean, filled = shop(rows)
    return what_ifs(clean, filled, plan_supply(filled, Context()).findings, context or Context())


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["demand,,quantity,scale,2"], [14, 20]),
        (["sales_history,,quantity,scale,3"], [7, 30]),
        (["demand,,quantity,scale,2", "settings,key=horizon,value,set,3"], [14, 20, 20]),
        (["demand,,confirmed,set,12", "demand,,quantity,add,1"], [8, 13]),
        (["demand,,quantity,scale,2", "demand,period=2027-02-01,confirmed,set,15"], [14, 20]),
        (["demand,,quantity,add,1", "demand,period=2027-02-01,confirmed,set,15"], [8, 15]),
        (["items,,whole_units,set,yes", "demand,period=2027-02-01,quantity,scale,1.04"], [7, 10]),
        (["demand,period=2027-01-01,quantity,set,"], [10, 10]),
        (["demand,,quantity,scale,2", "demand,item=tea;quantity=3,,insert,"], [14, 3]),
    ],
)
def test_changes_reach_the_forecasts(rows, expected):
    clean, filled = shop("\n".join(f"s,{row}" for row in rows))
    case, _ = scenario_case(clean, filled, "s", Context())
    assert list(by_period(case, "demand")["quantity"]) == expected


def test_each_what_if_is_planned_and_compared_and_an_impossible_one_gets_cures():
    result = run(
        "cheap,suppliers,supplier=co-op;item=tea;price=1,,insert,\n"
        "drought,suppliers,,capacity,set,5\n"
        "longer,settings,key=horizon,value,add,1\n"
        "taxed,settings,key=tax_rate,value,set,0.3"
    )
    compared = result["scenario_comparisons"].set_index("scenario")
    assert list(compared["verdict"]) == ["better", "no_plan", "not_comparable", "same"]
    assert compared.loc["cheap", "message"] == "It costs 17.00 less than the base plan."
    assert set(result.of("cheap")["purchases"]["supplier"]) == {"co-op"}
    assert set(result["cures"]["scenario"]) == {"drought"}
    assert result.problems[0].message.en.startswith('What-if "drought": ')


def test_large_what_ifs_go_to_a_worker_each(monkeypatch):
    monkeypatch.setattr(what_if, "_WORTH_WORKERS", 0)
    result = run("a,suppliers,,price,set,1\nb,suppliers,,price,set,3")
    assert list(result["plans"]["total_cost"]) == pytest.approx([17, 51])


@pytest.mark.parametrize(("found", "verdict"), [(103, "inconclusive"), (106, "better")])
def test_a_difference_within_the_gap_is_inconclusive(found, verdict):
    def plan(profit, bound):
        row = {"status": "optimal", "profit": profit, "bound": bound, "revenue": 200}
        return Findings({"plans": pd.DataFrame([row | {"total_cost": 200 - profit}])})

    row = compare(make_case(), plan(100, 105), plan(found, 107), 1)["scenario_comparisons"].iloc[0]
    assert (row["verdict"], row["change_at_least"], row["change_at_most"]) == (
        verdict,
        found - 105,
        7,
    )


def test_a_what_if_that_changes_the_fleet_is_dispatched_anew():
    case = make_case(
        {"earliness_weight": 0},
        orders="order_id,quantity,bay,load_minutes,travel_minutes,benefit\na,5,dock,20,20,1\nb,9,dock,20,20,4",
        vehicles="vehicle,capacity\nvan,5",
        bays="bay,capacity\ndock,1",
        scenarios=HEADER + "truck,vehicles,vehicle=truck;capacity=10,,insert,",
    )
    result = what_ifs(case, case, schedule(case), Context())
    assert result["dispatch_plans"]["served"].item() == 2
    assert result["scenario_comparisons"]["score_change"].item() == pytest.approx(4)
