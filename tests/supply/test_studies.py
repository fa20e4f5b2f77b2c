"""The published studies, with the values that a separate solver gives for them."""

import pickle

import highspy
import pytest

from tests.cases import example
from tests.supply.plans import costs, planned, profit


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("timber", {}, -230_810.755),
        ("timber", {"horizon": 4}, -947_978.83),
        ("rice_mill", {}, 1_285_323.245),
        ("plywood", {}, 1_004_774.30),
        ("plywood_by_species", {}, 958_992.18),
    ],
)
def test_profit(name, settings, expected):
    assert profit(planned(example(name, **settings))) == pytest.approx(expected, abs=0.01)


def test_the_timber_plan_by_category_pickled_and_as_an_mps_file(tmp_path):
    plan = pickle.loads(pickle.dumps(planned(example("timber"))))
    assert costs(plan) == {
        "purchase": 174_926.70,
        "inbound_freight": 35_281.94,
        "production": 4_812.672,
        "transfer": 15_671.443,
        "holding": 118,
    }
    plan.write_mps(tmp_path / "model.mps")
    other = highspy.Highs()
    other.silent()
    other.readModel(str(tmp_path / "model.mps"))
    other.run()
    assert other.getObjectiveValue() == pytest.approx(230_810.755)


def test_the_cereal_plant_in_whole_units():
    plan = planned(example("cereal_plant"))
    assert 4_814_777.16 <= -profit(plan) <= 4_814_834
    assert costs(plan)["overtime"] == pytest.approx(55_443.64, abs=0.5)
