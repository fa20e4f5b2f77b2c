"""What the report says. The bakery's figures are worked out in `editions.bakery`."""

import subprocess
import sys
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from abasto.case.findings import Findings
from abasto.report import write_report
from tests.cases import example, make_case
from tests.report.editions import MARKUP, bakery, edition_of, in_spanish
from tests.report.reading import Report

QUESTIONS = ["answer-risk", "answer-now", "answer-money", "answer-changes", "answer-advice"]


def test_the_first_screen_answers_its_questions_in_order(second):
    report = Report(second)
    assert list(report.sections)[:5] == QUESTIONS
    # 5,000 loaves earn 15,000; flour 2,500 kg × 2.5, freight 500, holding 100.
    money = "Profit 8,150.00 PEN Revenue 15,000.00 PEN Total cost 6,850.00 PEN"
    assert money in report["answer-money"]
    assert "Profit -1,250.00 PEN Total cost +1,250.00 PEN" in report["answer-changes"]
    assert "Purchase price, mill · flour: 2 → 2.5" in report["answer-changes"]
    assert "Buy, for 1,250.00 PEN flour 500 kg mill" in report["answer-now"]
    assert "bake 1,000 loaves" in report["answer-now"]
    assert "oven" in report["answer-advice"]


def test_spanish_has_its_own_words_numbers_and_dates(second):
    report = Report(in_spanish(second))
    assert '<html lang="es" data-separators=",.">' in report.html
    assert "Utilidad 8.150,00 PEN" in report["answer-money"]
    assert "Precio de compra, mill · flour: 2 → 2,5" in report["answer-changes"]
    assert "en enero de 2027" in report["answer-now"]
    assert report.traces("costs")[0][0]["x"] == ["ene 2027", "feb 2027", "mar 2027"]


def test_spanish_leaves_no_english_in_any_section(everything):
    report = Report(in_spanish(everything))
    for section in report.sections:
        words = set(report[section].lower().split())
        assert not words & {"the", "of", "and", "is", "cost", "profit", "nan", "none"}, section


def test_sections_appear_only_where_the_case_has_them(first, day, investment, everything):
    def topics(edition):
        return {name for name in Report(edition).sections if name not in QUESTIONS} - {"warnings"}

    plan = {"actions", "costs", "purchases", "production", "stock", "sales", "capacity", "flows"}
    assert topics(first) == {*plan, "sensitivity"}
    assert topics(day) == {"dispatch"}
    assert topics(investment) == {"economics"}
    more = {"forecasts", "sensitivity", "scenarios", "economics", "dispatch", "changes"}
    assert topics(everything) == plan | more


def test_the_charts_hold_the_plans_figures(first):
    report = Report(first)
    assert {trace["name"]: trace["y"] for trace in report.traces("stock")[0]} == {
        "Made": [1000, 2000, 2000],
        "Sold": [1000, 1500, 2500],
        "Stock": [0, 500, 0],
    }
    assert report.traces("capacity")[0][0]["z"] == [[0.5, 1, 1]]
    assert [chart[0]["link"]["value"] for chart in report.traces("flows")] == [[2500], [5000]]
    costs = {trace["name"]: trace["y"] for trace in report.traces("costs")[0]}
    assert (costs["Purchases"], costs["Holding stock"]) == ([1000, 2000, 2000], [0, 100, 0])


def test_cures_come_first_and_nothing_is_to_be_bought(impossible):
    report = Report(impossible)
    assert next(iter(report.sections)) == "answer-cures"
    assert "oven" in report["answer-cures"]
    assert "Do not carry" in report["answer-cures"]
    assert "answer-now" not in report.sections
    assert report["purchases"].startswith("Purchases (closest plan)")
    assert "oven · plant: 100 → 80" in report["answer-changes"]


def test_an_unbounded_plan_says_why():
    case = make_case(
        items="item\ngold",
        suppliers="supplier,item,price\nmine,gold,1",
        demand="item,quantity,price\ngold,unlimited,2",
    )
    report = Report(edition_of(case))
    assert "gold" in report["answer-cures"]
    assert "answer-money" not in report.sections


def test_a_plan_stopped_early_shows_its_gap(first):
    plans = first.findings["plans"].assign(status="feasible", gap=0.023)
    stopped = replace(first, findings=Findings({**first.findings.tables, "plans": plans}))
    assert "Within 2.3% of the best plan" in Report(stopped).html


def test_nothing_to_buy_yet_says_when():
    case = make_case(
        {"horizon": 3},
        items="item\nsalt",
        suppliers="supplier,item,price\nsea,salt,1",
        demand="item,period,quantity\nsalt,3,10",
    )
    now = Report(edition_of(case))["answer-now"]
    assert "Buy Nothing until March 2027." in now
    assert "Make" not in now


def test_a_recipe_that_gives_a_batch_is_counted_in_runs():
    case = make_case(
        items="item,unit\nroll,piece",
        recipes="recipe,unit_cost\ntray,1",
        recipe_items="recipe,item,role,quantity\ntray,roll,output,40",
        demand="item,quantity\nroll,120",
    )
    assert "tray 3 runs gives roll (120 pieces)" in Report(edition_of(case))["answer-now"]


def test_totals_compare_only_the_periods_that_both_plans_cover(first):
    # Demand moves a month on: February and March sell 2,500 loaves, not 4,000, and cost 1,000 +
    # 2,000 for flour, 250 for freight and 100 for holding, not 4,000, 400 and 100.
    rolled = edition_of(bakery(settings={"start": date(2027, 2, 1)}), after=first)
    changed = Report(rolled)["answer-changes"]
    assert "only February 2027 to March 2027 is compared" in changed
    assert "Profit -3,350.00 PEN Total cost -1,150.00 PEN Revenue -4,500.00 PEN" in changed


def test_plans_with_no_period_in_common_have_no_totals_to_compare(first):
    weekly = edition_of(bakery(settings={"period": "week"}), after=first)
    assert "no period in common" in Report(weekly)["answer-changes"]
    assert set(weekly.findings["changes"]["kind"]) == {"input"}


def test_an_unchanged_version_says_so(first):
    same = replace(first, version=2, previous=1)
    assert "the data and the plan are the same" in Report(same)["answer-changes"]


def test_the_studies_figures(day, investment):
    assert "Orders served 12 of 12" in Report(day)["answer-money"]
    appraisal = Report(in_spanish(investment))
    assert "VAN 12.585,94 USD TIR por mes 14,11 %" in appraisal["answer-money"]
    assert "No conviene en: pessimistic" in appraisal["answer-money"]
    assert "Total cost 230,810.7" in Report(edition_of(example("timber")))["answer-money"]


def test_several_rates_of_return_are_all_shown():
    # 100 x² − 230 x + 132 = 0 at x = 1.1 and 1.2.
    case = make_case({"period": "year"}, cash_flows="period,amount\n0,-100\n1,230\n2,-132")
    assert "IRR per year 10%; 20%" in Report(edition_of(case))["answer-money"]


def test_the_gantt_chart_follows_the_run_sheet(everything):
    loading, delivering, returning = Report(everything).traces("dispatch")[0]
    bars = [(bar["base"], bar["x"]) for bar in (loading, delivering, returning)]
    assert bars == [([8], [1]), ([9], [2]), ([11], [3])]


def test_markup_never_reaches_the_page(everything):
    report = Report(everything)
    assert "<b>rye" not in report.html
    assert "<img" not in report.html
    assert MARKUP in report["sales"]


@pytest.mark.parametrize("period", ["day", "week", "quarter", "year"])
def test_every_length_of_period_has_distinct_labels(period):
    report = Report(in_spanish(edition_of(bakery(settings={"period": period}))))
    assert len(set(report.traces("costs")[0][0]["x"])) == 3


def test_thousands_of_items_show_the_largest_and_count_the_rest(first, tmp_path):
    one = first.findings["purchases"].head(1)
    many = one.loc[[0] * 2000].assign(
        item=[f"part {n}" for n in range(2000)], amount=[float(n) for n in range(2000)]
    )
    large = replace(first, findings=Findings({**first.findings.tables, "purchases": many}))
    report = Report(large)
    assert "part 1999" in report["answer-now"]
    assert "And 1,995 more." in report["answer-now"]
    assert "Showing 15 of 2,000." in report["purchases"]
    write_report(tmp_path / "report.html", large)
    assert (tmp_path / "report.html").stat().st_size < 3_000_000


def test_a_forecast_is_drawn_after_its_history(everything):
    history, forecast, band = Report(everything).traces("forecasts")[0]
    assert history["y"] == list(range(41, 53))
    assert (history["x"][-1], forecast["x"][0]) == ("Dec 2026", "Jan 2027")
    expected = everything.findings.of()["forecasts"]
    assert band["base"] == pytest.approx(list(expected["lower"]), abs=1e-3)
    top = pd.Series(band["base"]) + band["y"]
    assert list(top) == pytest.approx(list(expected["upper"]), abs=1e-3)


def test_importing_the_package_is_light():
    code = "import sys, abasto.report; print({'plotly', 'jinja2', 'xlsxwriter'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
