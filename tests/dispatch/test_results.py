"""Run sheets, indicators and gains."""

import pytest

from abasto.dispatch import schedule
from tests.dispatch.days import day

# v1 loads a at 08:00 and b at 09:00, v2 loads c at 12:00, d is collected, and e waits.
ORDERS = [
    {"product": "salt", "customer": "Acme", "quantity": 10, "due_time": "8:30"},
    {"quantity": 5, "travel_minutes": 40, "due_time": "10:00"},
    {"requires": "tank", "travel_minutes": 160},
    {"pickup_time": "8:10", "load_minutes": 36},
    {"quantity": 99},
]
FLEET = [
    {"capacity": 10, "carrier": "own"},
    {"capacity": 4, "features": "tank", "available_from": "12:00", "carrier": "hired"},
    {"capacity": 0.5, "carrier": "own"},
]
ACTUAL = """
    order_id,vehicle,entry_time,start_time,exit_time,arrival_time
    a,v1,7:50,8:20,9:50,10:00
    b,v3,8:00,9:00,10:01,10:00
    d,,8:00,9:00,9:40,
    e,,,,,15:00
    z,,,,,16:01
"""


def run(**tables):
    return schedule(day(ORDERS, FLEET, {"dock": 2}, tables))


def figures(findings):
    rows = findings["dispatch_indicators"].fillna({"name": ""}).itertuples()
    return {f"{row.indicator} {row.name}".strip(): row.value for row in rows}


def test_each_vehicle_and_bay_has_its_sheet_in_order():
    sheets = run()["run_sheets"]
    assert sheets[["name", "sequence", "order_id", "place"]].to_numpy().tolist() == [
        ["v1", 1, "a", 1],
        ["v1", 2, "b", 1],
        ["v2", 1, "c", 1],
        ["dock", 1, "a", 1],
        ["dock", 2, "d", 2],
        ["dock", 3, "b", 1],
        ["dock", 4, "c", 1],
    ]
    first = sheets.iloc[0]
    assert first[["product", "customer", "quantity"]].tolist() == ["salt", "Acme", 10]
    times = first[["starts_at", "loaded_at", "arrives_at", "returns_at"]]
    assert [f"{time:%H:%M}" for time in times] == ["08:00", "08:20", "08:30", "09:00"]


def test_use_counts_the_minutes_within_the_day():
    found = figures(run())
    expected = {
        "served_share": 3 / 4,
        "served_quantity": 16,
        "vehicle_use v1": 180 / 480,
        "vehicle_use v2": 1,
        "vehicle_use v3": 0,
        "vehicle_fill v1": 15 / 20,
        "vehicle_trips v1": 2,
        "bay_use dock": 96 / 960,
        "bay_loads dock": 4,
        "carrier_use own": 180 / 960,
        "carrier_share hired": 1 / 3,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert not {"on_time_share", "vehicle_fill v3"} & found.keys()


def test_the_real_day_against_the_plan():
    found = figures(run(actual_dispatches=ACTUAL))
    expected = {
        "on_time_share": 2 / 4,  # b and e
        "over_two_hours_share": 1 / 3,  # b
        "plan_adherence": 3 / 4,  # all but c
        "start_adherence": 1 / 3,  # a
        "unplanned_dispatches": 2,
        "unplanned_share": 2 / 5,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_gains_name_the_bottleneck_once_for_each_type():
    case = day([{"benefit": n} for n in (9, 8, 7)], [{}, {}], {"dock": 3}, day_minutes=30)
    assert schedule(case)["dispatch_gains"]["message"].tolist() == [
        'One more vehicle like "v1" would add 7 to the score, with one more order served.',
        'One more place at bay "dock" would add nothing.',
    ]
