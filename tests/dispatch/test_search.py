"""The search finds the best schedule, and its bounds hold whatever stops it."""

import random
import time

import pandas as pd
import pytest

from abasto.dispatch import grid, schedule, search
from abasto.dispatch.day import day_of
from abasto.dispatch.plant import Plant
from abasto.runtime.context import Context, Progress
from benchmarks import make_case
from tests.cases import example, load_folder
from tests.counting import sample
from tests.dispatch.days import as_case, brute_force, day, random_day


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("day")
    make_case.dispatch(folder, random.Random(1), 40)
    return folder


BEST_OF_GENERATED = 1027.91  # proved by the plain model of benchmarks/dispatch.py


def in_slots(case):
    return day_of(
        Plant.of(case), case["orders"]["benefit"].tolist(), case.settings.earliness_weight
    )


def solved(slotted):
    searches = [search.Search(part, 0) for part in slotted.parts()]
    for one in searches:
        one.run(time.monotonic() + 600)
    return sum(one.score for one in searches), sum(one.bound for one in searches)


def test_the_chemical_plant():
    notes = []
    progress = Progress()
    progress.note = notes.append
    findings = schedule(example("chemical_dispatch"), Context(progress))
    plan = findings["dispatch_plans"].iloc[0]
    assert (plan["status"], plan["served"]) == ("optimal", 12)
    assert plan["score"] == pytest.approx(324.175, abs=1e-9)
    assert findings["dispatches"]["score"].sum() == pytest.approx(324.175)
    assert any("12 served" in note.en for note in notes)
    again = schedule(example("chemical_dispatch"))
    pd.testing.assert_frame_equal(findings["dispatches"], again["dispatches"])


def looser(orders, vehicles, bays, settings):
    """The day without each of its rules in turn."""
    for rule in ("requires", "ready_time", "due_time", "released"):
        yield rule, ([order | {rule: None} for order in orders], vehicles, bays, settings)
    for rule in ("capacity", "available_from", "available_until", "single_product"):
        yield rule, (orders, [vehicle | {rule: None} for vehicle in vehicles], bays, settings)
    yield "bays", (orders, vehicles, dict.fromkeys(bays), settings)
    trips = [order for order in orders if order["pickup_time"] is None]
    yield "pickup_time", (trips, vehicles, bays, settings)


def test_small_days_match_brute_force():
    def check(seed):
        parts = random_day(seed)
        plan, best = schedule(as_case(*parts))["dispatch_plans"].iloc[0], brute_force(*parts)
        assert plan["status"] == "optimal"
        assert [plan["score"], plan["bound"]] == pytest.approx([best] * 2, abs=1e-5)
        if best:
            yield "served"
            yield from (rule for rule, other in looser(*parts) if brute_force(*other) > best + 1e-4)

    sample(check, tries=120, served=50, **{rule: 2 for rule, _ in looser(*random_day(0))})


def test_gains_match_brute_force():
    def check(seed):
        orders, vehicles, bays, settings = parts = random_day(100 + seed, 4)
        before = brute_force(*parts)
        for row in schedule(as_case(*parts))["dispatch_gains"].itertuples():
            if row.kind == "bay":
                wider = bays | {row.name: bays[row.name] + 1}
                gain = brute_force(orders, vehicles, wider, settings) - before
            else:
                twin = vehicles[int(row.name[1:]) - 1]
                gain = brute_force(orders, [*vehicles, twin], bays, settings) - before
            assert row.proved and row.gain == pytest.approx(gain, abs=1e-5)
            assert gain <= row.at_most + 1e-5
            yield row.kind if gain > 1e-4 else "nothing"

    sample(check, tries=40, bay=4, vehicle=4, nothing=4)


def test_the_stand_ins_for_a_large_day_lie_on_either_side_of_it():
    def check(seed):
        parts = random_day(200 + seed, 4)
        best, slotted = brute_force(*parts), in_slots(as_case(*parts))
        below = [solved(grid.coarse(slotted, step))[0] for step in (2, 3)]
        above = [solved(grid.sampled(slotted, step))[1] for step in (2, 3)]
        above.append(solved(grid.pooled(slotted))[1])
        assert max(below) <= best + 1e-6 and best - 1e-6 <= min(above)
        # At most every order is served, and credited with starting two slots before the day.
        day_minutes, slot_minutes = parts[3]["day_minutes"], parts[3]["slot_minutes"]
        early = parts[3]["earliness_weight"] * (day_minutes + 2 * slot_minutes)
        assert max(above) <= sum(order["benefit"] + early for order in parts[0]) + 1e-6
        yield from ("below" for score in below if 0 < score < best - 1e-4)
        yield from ("above" for bound in above if bound > best + 1e-4)
        if best:
            yield "served"

    sample(check, tries=60, served=15, below=4, above=4)


def test_slots_finer_than_any_time_given_change_nothing():
    orders = [{"benefit": 10 + n, "travel_minutes": 20 * (n % 3)} for n in range(6)]
    coarse, fine = (in_slots(day(orders, day_minutes=200, slot_minutes=n)) for n in (20, 1))
    assert grid.common_step(fine) == 20
    assert solved(fine) == pytest.approx(solved(coarse))


def test_forty_orders_are_proved(generated):
    assert solved(in_slots(load_folder(generated))) == pytest.approx((BEST_OF_GENERATED,) * 2)


def test_with_no_time_the_schedule_is_sound_and_says_it_is_not_proved(generated):
    findings = schedule(load_folder(generated, time_limit=1e-6))
    plan = findings["dispatch_plans"].iloc[0]
    assert plan["status"] == "feasible"
    assert 0.85 * BEST_OF_GENERATED < plan["score"] < BEST_OF_GENERATED < plan["bound"]
    assert "not proved the best" in findings.problems[0].message.en
    assert not findings["dispatch_gains"]["proved"].any()


@pytest.mark.parametrize("slot_minutes", [20, 1])
def test_a_day_too_large_to_build_gets_a_schedule_and_a_bound(monkeypatch, slot_minutes):
    orders = [{"benefit": 10 + n, "load_minutes": 19, "travel_minutes": 41} for n in range(12)]
    case = day(orders, [{}, {}], {"dock": 2}, slot_minutes=slot_minutes, earliness_weight=0)
    monkeypatch.setattr(search, "_LARGEST", 80)
    plan = schedule(case)["dispatch_plans"].iloc[0]
    # Each vehicle makes four trips of two hours, with the eight best orders.
    assert plan["score"] == sum(range(14, 22)) <= plan["bound"]
