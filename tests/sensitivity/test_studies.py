"""The gains, ranges, what-ifs and appraisals of the bundled examples."""

from functools import cache

import pandas as pd
import pytest

from abasto.case.findings import Findings, gather
from abasto.economics import appraise
from abasto.runtime.context import Context
from abasto.sensitivity import analyse, scenario_case, what_ifs
from abasto.solver import solve
from abasto.supply import build_model, plan_supply
from tests.cases import example
from tests.sensitivity.planning import analysed, cell


@cache
def planned(name):
    case = example(name)
    return case, plan_supply(case, Context())


@cache
def analysis(name):
    return analyse(*planned(name), Findings(), Context())


@cache
def with_what_ifs(name):
    case, plan = planned(name)
    return gather([plan.findings, what_ifs(case, case, plan.findings, Context())])


def test_timber_gains():
    limits = analysis("timber")["shadow_prices"]
    suppliers = limits[limits["input"] == "suppliers.capacity"].set_index("name")["gain"]
    expected = {"Oxapampa": 0.064, "Puerto Inca": 0.014, "Von Humboldt": 0.05, "Mamantay": 0}
    assert suppliers.to_dict() == pytest.approx(expected)
    for site, gain in (("Moche", 0.089), ("Yanahuara", 0.11)):
        assert cell(limits, "resources.capacity", site=site)["gain"] == pytest.approx(gain)


@pytest.mark.parametrize(
    ("line", "figures"),
    [("line 1", [0.3904, 1727234, 1871257]), ("line 2", [0.587, 823408, 904429])],
)
def test_rice_mill_gains(line, figures):
    row = cell(analysis("rice_mill")["shadow_prices"], "resources.capacity", name=line)
    assert list(row[["gain", "valid_from", "valid_to"]]) == pytest.approx(figures)
    assert row["confirmed_gain"] == pytest.approx(figures[0])


@pytest.mark.parametrize(
    ("rice", "price", "least", "most"),
    [("NIR", 1.84, 25.42, None), ("grano popular", 2.4, 18.39, 27.89), ("añejo", 1.6, None, 19.52)],
)
def test_rice_mill_margins_per_sack(rice, price, least, most):
    row = cell(analysis("rice_mill")["cost_ranges"], "recipes.unit_cost", name=f"mill arroz {rice}")
    margins = [50 * (price - row[end]) for end in ("valid_to", "valid_from")]
    assert [None if pd.isna(m) else round(m, 2) for m in margins] == [least, most]


def test_rice_mill_appraisal():
    case, plan = planned("rice_mill")
    result = appraise(case, plan.findings)
    assert result["cash_flow_table"]["savings"].sum() == pytest.approx(23534.60, abs=0.01)
    assert result["economics"]["npv"].item() == pytest.approx(15433.09, abs=0.01)
    assert result["economics"]["benefit_cost"].item() == pytest.approx(3.589, abs=0.001)


def test_cereal_plant_gains():
    limits = analysis("cereal_plant")["shadow_prices"]
    supply = limits[limits["input"] == "suppliers.capacity"]
    wheat = [7.99, 10.79, 13.58, 15.47, 17.36, 13.02, 8.68, 4.34, 0, 0, 0, 0]
    kiwicha = [0, 0, 0, 1.09, 2.18, 9.50, 16.82, 24.14, 31.45, 34.43, 37.41, 40.39]
    for item, gains in (("wheat", wheat), ("kiwicha", kiwicha)):
        assert list(supply.loc[supply["item"] == item, "gain"]) == pytest.approx(gains, abs=0.02)
    labour = limits[(limits["input"] == "resources.capacity") & (limits["name"] == "labour")]
    assert list(labour["gain"]) == pytest.approx([9.5] * 12)
    assert limits["exact"].all()
    assert "relax whole units" in analysis("cereal_plant").problems[0].message.en


def test_cereal_plant_confirms_nothing_that_the_gap_could_explain():
    limits = analysis("cereal_plant")["shadow_prices"]
    confirmed = limits.dropna(subset="confirmed_gain")
    assert (confirmed["gain"] != 0).any()
    # A rate is confirmed only if it is right to within a tenth.
    assert list(confirmed["confirmed_gain"]) == pytest.approx(list(confirmed["gain"]), rel=0.1)
    january = cell(limits, "suppliers.capacity", item="wheat", period="2020-01-01")
    assert january["confirmation"] == "inconclusive"


@pytest.mark.parametrize(
    ("name", "bound"), [("more wheat", 4814386.41), ("more kiwicha", 4813174.73)]
)
def test_cereal_plant_what_ifs(name, bound):
    case = example("cereal_plant")
    changed, _ = scenario_case(case, case, name, Context())
    assert solve(build_model(changed).matrix.relaxed()).objective == pytest.approx(bound, abs=0.01)


def test_cereal_plant_appraisal():
    case, plan = planned("cereal_plant")
    result = appraise(case.with_tables(scenarios=case["scenarios"][:0]), plan.findings)
    assert result["economics"]["benefit_cost"].item() == pytest.approx(1.51, abs=0.005)


def test_plywood_gains_and_advice():
    result = analysis("plywood")
    log = cell(result["shadow_prices"], "suppliers.capacity", item="log")
    dryer = cell(result["shadow_prices"], "resources.capacity", name="dryer")
    assert [log["gain"], dryer["gain"]] == pytest.approx([900.932, 0.6787], rel=1e-4)
    assert log["source"] == "suppliers.csv:2"
    first = result["advice"].iloc[0]
    assert first["message"].startswith("Raise the supply of log from log market by 96.83 × 1000")
    assert "is worth 900.93 CRC, up to 30.94 more." in first["message"]
    assert "vale 900,93 CRC" in first["message_es"]


@pytest.mark.parametrize(
    ("name", "scenario", "expected"),
    [
        ("plywood", "more logs", 1195581.51),
        ("plywood", "sales as before", 895932.46),
        ("plywood_by_species", "no caobilla", 1191863.53),
    ],
)
def test_plywood_what_ifs(name, scenario, expected):
    found = with_what_ifs(name).of(scenario)["plans"]["profit"].item()
    assert found == pytest.approx(expected, abs=0.01)


def test_the_second_dryer_from_shadow_price_to_irr():
    name = "plywood_second_dryer"
    dryer = cell(analysis(name)["shadow_prices"], "resources.capacity", name="dryer")
    result = appraise(example(name), with_what_ifs(name))
    found = result["economics"].set_index("scenario")

    def npv(rate):
        """The small dryer's 30,000 minutes are inside the range, so each earns the gain."""
        yearly = 30000 * dryer["gain"] * (1 - 0.3)
        return -60000 + yearly * (1 - (1 + rate) ** -10) / rate + 5000 / (1 + rate) ** 10

    assert dryer["valid_to"] > dryer["value"] + 30000
    assert found.loc["small dryer", "npv"] == pytest.approx(npv(0.12))
    assert npv(found.loc["small dryer", "irr"]) == pytest.approx(0, abs=0.01)
    doubled = result.of("second dryer")["cash_flow_table"]["savings"][1]
    assert 30000 * dryer["gain"] < doubled < dryer["value"] * dryer["gain"]


def test_ranges_are_the_same_in_units_ten_million_times_smaller():
    case = example("plywood_by_species")
    tables = {
        t: case[t].assign(capacity=case[t]["capacity"] * 1e7) for t in ("suppliers", "resources")
    }
    usual, huge = (analysed(c)["shadow_prices"] for c in (case, case.with_tables(**tables)))
    for end in ("valid_from", "valid_to"):
        assert list(huge[end] / 1e7) == pytest.approx(list(usual[end]), abs=1e-4, nan_ok=True)
