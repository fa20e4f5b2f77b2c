import subprocess
import sys
from datetime import date

import pandas as pd
import pytest

import abasto
from tests.command import BAKERY_COST, bakery
from tests.plant import PLANT


def test_a_notebook_reads_edits_and_plans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case = abasto.read_case(bakery(tmp_path / "case"), {"horizon": 2})
    plan = abasto.plan(case)
    assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(BAKERY_COST * 2 / 3))
    assert list(plan["production"]["quantity"]) == pytest.approx([100, 100])

    february = pd.DataFrame({"item": ["bread"], "period": ["2027-02-14"], "quantity": [140]})
    edited = abasto.plan(case.with_tables(demand=february))
    assert list(edited["production"]["quantity"]) == pytest.approx([20, 120])
    assert [path.name for path in tmp_path.iterdir()] == ["case"]


@pytest.mark.parametrize("due", ["2027-02-03", date(2027, 2, 3), pd.Timestamp("2027-02-03 15:00")])
def test_a_notebook_gives_orders_and_holidays_with_dates_or_text(tmp_path, due):
    case = abasto.read_case(bakery(tmp_path, **PLANT))
    edited = case.with_tables(
        sales_orders=pd.DataFrame({"order": [7], "item": "bread", "due": [due], "quantity": 60}),
        resources=pd.DataFrame({"resource": ["oven"], "capacity_per_day": 1}),
        holidays=pd.DataFrame({"date": [due]}),
    )
    (line,) = abasto.plan(edited)["order_status"].itertuples()
    assert (line.order, line.due, line.status) == ("7", pd.Timestamp("2027-02-03"), "late")
    assert line.on_time == pytest.approx(31 + 27)


def test_edited_tables_are_validated_too():
    case = abasto.read_case("timber")
    with pytest.raises(abasto.InvalidCase) as refusal:
        abasto.plan(case.with_tables(suppliers=case["suppliers"].assign(price=-1)))
    assert [(p.file, p.row) for p in refusal.value.problems if p.severity == "error"] == [
        ("suppliers.csv", row) for row in (2, 3, 4, 5)
    ]


def test_an_impossible_plan_has_cures_and_no_money(tmp_path):
    plan = abasto.plan(bakery(tmp_path, resources="resource,capacity\noven,90"))
    assert (plan.status, plan.total_cost) == ("infeasible", None)
    assert set(plan["cures"]["input"]) == {"resources.capacity"}


def test_the_public_names():
    names = ["AbastoError", "Case", "InvalidCase", "Plan", "Problem", "plan", "read_case"]
    assert sorted(abasto.__all__) == names
    script = "from abasto import *; import sys\n"
    script += "print({'prefect', 'great_expectations'} & set(sys.modules))"
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert said.stdout == "set()\n"
