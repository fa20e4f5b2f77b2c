import pandas as pd
import pytest

from abasto.case.findings import Findings, gather
from abasto.economics import appraise
from expectations.what_ifs import scenario_problems
from tests.cases import example, make_case

YEARS = {"period": "year", "horizon": 2, "discount_rate": 0.1}
WHAT_IF = "scenario,table,where,column,change,value\nbig,items,,volume,set,2"
OUTLAY = "scenario,period,amount\nbig,0,-50"


def plan(scenario, revenue, status="optimal", **costs):
    periods = pd.to_datetime(["2027-01-01", "2028-01-01"])
    rows = [
        {"period": period, "category": category, "amount": amount}
        for category, amounts in costs.items()
        for period, amount in zip(periods, amounts, strict=True)
    ]
    tables = {
        "plans": pd.DataFrame({"status": [status]}),
        "sales": pd.DataFrame({"period": periods, "revenue": revenue}),
        "costs": pd.DataFrame(rows),
    }
    return Findings(tables).named(scenario)


BASE_PLAN = plan("base", [100, 100], purchase=[30, 40], holding=[5, 5])
BOTH = gather([BASE_PLAN, plan("big", [150, 180], purchase=[40, 60], holding=[5, 5])])


def appraised(findings, settings=None, **tables):
    return appraise(make_case(YEARS | (settings or {}), items="item\nbread", **tables), findings)


def measures(result, scenario="base"):
    return result.of(scenario)["economics"].iloc[0]


@pytest.mark.parametrize(
    ("scenario", "npv", "irr", "payback"),
    [
        ("base", 12585.94, 0.14107, 7),
        ("pessimistic", -2657.59, -0.02487, None),
        ("optimistic", 35568.01, 0.30522, 4),
    ],
)
def test_the_dispatch_study(scenario, npv, irr, payback):
    found = measures(appraise(example("dispatch_investment"), Findings()), scenario)
    assert found["discount_rate"] == pytest.approx(0.14916)
    assert found["npv"] == pytest.approx(npv, abs=0.01)
    assert found["irr"] == pytest.approx(irr, abs=1e-5)
    assert found["irr_yearly"] == pytest.approx((1 + irr) ** 12 - 1, rel=1e-3)
    assert (None if pd.isna(found["payback"]) else found["payback"]) == payback


def test_a_what_if_earns_its_profit_over_the_base_after_tax_for_its_life():
    settings = {"tax_rate": 0.25, "economic_life": 3}
    result = appraised(BOTH, settings, scenarios=WHAT_IF, cash_flows=OUTLAY)
    worth = 30 / 1.1 + 45 / 1.1**2 + 30 / 1.1**3
    assert list(result["cash_flow_table"]["net"]) == [-50, 30, 45, 30]
    assert list(result["economics"]["scenario"]) == ["big"]
    found = measures(result, "big")
    assert found["npv"] == pytest.approx(worth - 50)
    assert found["benefit_cost"] == pytest.approx(worth / 50)
    assert found["max_investment"] == pytest.approx(worth)


def test_a_what_if_may_change_its_own_rate():
    scenarios = f"{WHAT_IF}\nbig,settings,key=discount_rate,value,set,0"
    result = appraised(BOTH, scenarios=scenarios, cash_flows=OUTLAY)
    assert measures(result, "big")["npv"] == pytest.approx(50)


@pytest.mark.parametrize("status", ["infeasible", "unbounded", "unsolved"])
@pytest.mark.parametrize("lacking", ["base", "big"])
def test_without_both_plans_there_is_no_appraisal(status, lacking):
    plans = gather(
        plan(name, [9, 9], status if name == lacking else "optimal", purchase=[1, 1])
        for name in ("base", "big")
    )
    result = appraised(plans, scenarios=WHAT_IF, cash_flows=OUTLAY)
    assert result["economics"].empty
    assert f'a plan for "{lacking}"' in result.problems[0].message.en


@pytest.mark.parametrize(
    ("rows", "savings", "warning"),
    [
        ("purchase,,100", [20, 10], None),
        ("purchase,1,35\npurchase,2,50\nholding,,0", [0, 5], None),
        ("profit,,100", [15, 5], None),
        ("profit,,100\npurchase,,100", [15, 5], "profit alone"),
        ("purchase,1,35", [5, -40], "only 1 of the 2"),
        ("purchase,,100\nholding,2020-01-01,7", [20, 10], "outside the horizon"),
    ],
)
def test_savings_against_the_baseline(rows, savings, warning):
    case = make_case(YEARS, items="item\nbread", baseline=f"category,period,amount\n{rows}")
    result = appraise(case, BASE_PLAN)
    assert list(result["cash_flow_table"]["savings"]) == [0, *savings]
    assert [warning in p.message.en for p in scenario_problems(case)] == [True] * bool(warning)


def test_rows_of_one_period_count_on_their_own_side_of_benefit_cost():
    result = appraised(Findings(), cash_flows="period,amount\n0,-100\n1,330\n1,-110")
    assert measures(result)["benefit_cost"] == pytest.approx(300 / 200)


def test_payback_waits_until_the_total_stays_up():
    flows = "period,amount\n0,-10\n1,20\n2,-15\n3,5\n4,9"
    found = measures(appraised(Findings(), {"discount_rate": 0.5}, cash_flows=flows))
    assert found["payback"] == 3
    assert pd.isna(found["discounted_payback"])


def test_several_rates_are_listed_and_none_is_chosen():
    result = appraised(Findings(), cash_flows="period,amount\n0,-100\n1,230\n2,-132")
    assert list(result["return_rates"]["irr"]) == pytest.approx([0.1, 0.2])
    assert pd.isna(measures(result)["irr"])
    curve = result["npv_curve"]
    assert curve.loc[curve["rate"] == 0, "npv"].item() == pytest.approx(-2)
    assert "10%; 20%" in result.problems[0].message.en


def test_without_a_rate_there_is_an_irr_but_no_npv():
    result = appraised(Findings(), {"discount_rate": None}, cash_flows="period,amount\n0,-4\n1,5")
    assert measures(result)["irr"] == pytest.approx(0.25)
    assert measures(result)[["npv", "benefit_cost"]].isna().all()
    assert [problem.severity for problem in result.problems] == ["notice"]


def test_debt_is_weighted_after_tax():
    settings = {"discount_rate": None, "risk_free_rate": 0.04, "beta": 1.5, "market_return": 0.1}
    settings |= {"country_risk": 0.02, "debt_share": 0.4, "debt_rate": 0.1, "tax_rate": 0.3}
    found = measures(appraised(Findings(), settings, cash_flows="period,amount\n1,1"))
    assert found["discount_rate"] == pytest.approx(0.6 * 0.15 + 0.4 * 0.07)
