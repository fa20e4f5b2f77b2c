"""Each rule of the day, on a case small enough to work out by hand."""

import pandas as pd
import pytest

from abasto.dispatch import schedule
from tests.dispatch.days import day, outcome, score

TWO = ({}, {})


def test_score_is_benefit_plus_minutes_to_spare():
    assert score(day([{}])) == pytest.approx(10 + 0.001 * (480 - 30))


def test_a_load_must_fit_and_may_fill_the_vehicle():
    case = day([{"quantity": 15}, {"quantity": 15.01}], [{"capacity": 15}])
    assert outcome(case) == {"a": "08:00", "b": "too_large"}


def test_one_vehicle_must_have_every_feature_however_it_is_typed():
    orders = [{"requires": "Frío; TANK"}, {"requires": "tank;crane"}, {"requires": "wings"}]
    case = day(orders, [{"features": "tank;frio"}, {"features": "crane"}])
    assert outcome(case) == {"a": "08:00", "b": "no_feature", "c": "no_feature"}


def test_too_large_counts_only_vehicles_with_the_features():
    vehicles = [{"capacity": 10, "features": "tank"}, {"capacity": 30}]
    reason = schedule(day([{"quantity": 20, "requires": "tank"}], vehicles))["dispatches"]["reason"]
    assert reason[0].endswith("the load is 20, and the largest capacity with tank is 10.")


@pytest.mark.parametrize(
    ("time", "start"), [("7:00", "08:00"), ("8:20", "08:20"), ("8:21", "08:40")]
)
def test_loading_waits_for_the_next_slot_after_goods_and_vehicle(time, start):
    assert outcome(day([{"ready_time": time}])) == {"a": start}
    assert outcome(day([{}], [{"available_from": time}])) == {"a": start}


@pytest.mark.parametrize(("load", "second"), [(20, "08:20"), (21, "08:40")])
def test_loading_holds_every_slot_that_it_touches(load, second):
    case = day([{"load_minutes": load}] * 2, TWO)
    assert outcome(case) == {"a": "08:00", "b": second}


@pytest.mark.parametrize(("places", "at_once"), [(2, 2), (None, 3)])
def test_a_bay_loads_as_many_at_once_as_it_has_places(places, at_once):
    starts = outcome(day([{}] * 3, [{}] * 3, {"dock": places}))
    assert list(starts.values()).count("08:00") == at_once


@pytest.mark.parametrize(("travel", "second"), [(10, "09:00"), (11, "09:20")])
def test_a_vehicle_is_away_for_twice_loading_and_travel(travel, second):
    assert outcome(day([{"travel_minutes": travel}] * 2)) == {"a": "08:00", "b": second}


@pytest.mark.parametrize(("due", "result"), [("8:30", "08:00"), ("8:29", "too_late")])
def test_goods_arrive_by_their_due_time(due, result):
    assert outcome(day([{"due_time": due}])) == {"a": result}


@pytest.mark.parametrize(("travel", "result"), [(460, "08:00"), (461, "too_late")])
def test_goods_arrive_by_the_end_of_the_day_but_the_vehicle_may_return_later(travel, result):
    assert outcome(day([{"travel_minutes": travel, "due_time": "23:00"}])) == {"a": result}


def test_a_vehicle_that_comes_too_late_is_a_matter_of_time():
    assert outcome(day([{}], [{"available_from": "15:50"}])) == {"a": "too_late"}


@pytest.mark.parametrize(("until", "second"), [("10:10", "09:00"), ("10:09", "outranked")])
def test_a_vehicle_is_back_by_the_end_of_its_shift(until, second):
    # 60 minutes and then 70: back at 10:10, between two slots. The other way round, at 10:20.
    orders = [{"benefit": 20}, {"travel_minutes": 15}]
    assert outcome(day(orders, [{"available_until": until}])) == {"a": "08:00", "b": second}


def test_a_trip_longer_than_any_shift_names_the_nearest_vehicle():
    vehicles = [{"available_until": "8:30"}, {"available_from": "9:00", "available_until": "9:50"}]
    row = schedule(day([{}], vehicles))["dispatches"].iloc[0]
    assert row["reason_code"] == "shift_end"
    assert row["reason"].endswith(
        '"v2", could load at 09:00 and be back at 10:00, but is only available until 09:50.'
    )


def test_a_night_shift_ends_the_next_morning():
    case = day([{}] * 4, [{"available_until": "1:00"}], day_start=22 * 60)
    assert sorted(outcome(case).values()) == ["00:00", "22:00", "23:00", "outranked"]


def test_a_vehicle_is_busy_for_a_share_of_its_own_shift():
    rows = schedule(day([{}], [{"available_until": "12:00"}]))["dispatch_indicators"]
    assert list(rows["value"][rows["indicator"] == "vehicle_use"]) == [60 / 240]


def test_a_single_product_vehicle_takes_the_product_worth_most_in_all():
    orders = [{"product": "acid", "benefit": 15}, {"product": "soda"}, {"product": "soda"}]
    case = day(orders, [{"single_product": "yes"}])
    assert outcome(case) == {"a": "outranked", "b": "08:00", "c": "09:00"}


def test_blank_products_are_one_product_that_mixes_with_no_other():
    case = day([{"product": "acid"}, {}, {}], [{"single_product": "yes"}])
    assert outcome(case) == {"a": "outranked", "b": "08:00", "c": "09:00"}


@pytest.mark.parametrize(
    ("pickup", "start"),
    [
        ("8:00", "08:20"),
        ("8:05", "08:40"),
        ("7:50", "08:20"),
        ("7:40", "08:00"),
        ("17:00", "08:00"),
    ],
)
def test_a_pickup_holds_the_slots_it_touches_and_is_not_scored(pickup, start):
    case = day([{"pickup_time": pickup, "benefit": 99}, {}], earliness_weight=0)
    assert outcome(case) == {"a": "pickup", "b": start}
    assert score(case) == 10


def test_overbooked_pickups_are_kept_and_the_fleet_waits():
    case = day([{"pickup_time": "8:00"}, {"pickup_time": "8:00"}, {}])
    assert outcome(case) == {"a": "pickup", "b": "pickup", "c": "08:20"}


def test_a_bay_that_is_closed_or_full_of_pickups_is_the_reason():
    assert outcome(day([{}], bays={"dock": 0})) == {"a": "bay_full"}
    assert outcome(day([{"pickup_time": "8:00"}, {"due_time": "8:40"}]))["b"] == "bay_full"


def test_orders_that_are_not_released_wait_and_hold_nothing():
    case = day([{"released": "no"}, {"released": "no", "pickup_time": "8:00"}, {}])
    assert outcome(case) == {"a": "not_released", "b": "not_released", "c": "08:00"}


def test_two_good_orders_beat_the_best_one():
    orders = [{"benefit": 15, "travel_minutes": 40}, {"due_time": "8:30"}, {}]
    case = day([o | {"due_time": o.get("due_time", "9:30")} for o in orders])
    assert outcome(case) == {"a": "outranked", "b": "08:00", "c": "09:00"}


@pytest.mark.parametrize(
    ("vehicles", "places", "cause"),
    [(1, 2, "they take every vehicle"), (2, 1, 'they fill bay "dock".'), (1, 1, '"dock" and take')],
)
def test_an_outranked_order_is_told_what_ran_out(vehicles, places, cause):
    case = day([{"benefit": 11}, {}], [{}] * vehicles, {"dock": places}, day_minutes=30)
    assert cause in schedule(case)["dispatches"]["reason"][1]


def test_an_order_worth_nothing_still_goes_if_there_is_room():
    assert outcome(day([{"benefit": 0}], earliness_weight=0)) == {"a": "08:00"}


def test_a_trip_of_no_minutes_needs_only_that_the_vehicle_be_there():
    instant = {"load_minutes": 0, "travel_minutes": 0}
    orders = [{"due_time": "8:30"}, instant, instant, instant | {"ready_time": "8:20"}]
    assert outcome(day(orders)) == {"a": "08:00", "b": "08:00", "c": "08:00", "d": "09:00"}


def test_with_no_vehicles_pickups_still_have_their_sheet():
    findings = schedule(day([{}, {"pickup_time": "9:00"}], vehicles=()))
    assert findings["dispatches"]["reason_code"].tolist() == ["no_vehicles", "pickup"]
    assert findings["run_sheets"]["order_id"].tolist() == ["b"]
    plan = findings["dispatch_plans"].iloc[0]
    assert (plan["status"], plan["score"], plan["gap"], plan["served"]) == ("optimal", 0, 0, 0)


def test_a_night_shift_reads_small_hours_as_the_next_day():
    orders = [
        {"ready_time": "1:00", "due_time": "7:00"},
        {"ready_time": "21:00"},
        {"due_time": "21:00"},
    ]
    rows = schedule(day(orders, day_start=22 * 60))["dispatches"]
    starts = [pd.Timestamp("2027-01-02 01:00"), pd.Timestamp("2027-01-01 22:00")]
    assert rows["starts_at"][:2].tolist() == starts
    assert rows["reason_code"][2] == "too_late"


def test_times_on_other_dates_are_not_taken_for_todays():
    case = day([{}] * 3, day_start=22 * 60)
    blank = float("nan")
    orders = case["orders"].assign(
        ready_time=[-20, blank, blank],
        due_time=[blank, -30, blank],
        pickup_time=[blank, blank, 3 * 1440],
    )
    findings = schedule(case.with_tables(orders=orders))
    assert findings["run_sheets"]["starts_at"].tolist() == [pd.Timestamp("2027-01-01 22:00")] * 2
    assert "due at 23:30 (2026-12-31)" in findings["dispatches"]["reason"][1]
