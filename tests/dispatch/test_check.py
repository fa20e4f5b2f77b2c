"""The independent check refuses a schedule that breaks any one rule."""

import ast
import inspect
from dataclasses import replace

import pandas as pd
import pytest

from abasto.case.findings import Findings
from abasto.dispatch import check, schedule, stage
from abasto.messages.problems import AbastoError
from tests.dispatch.days import day

# v1 loads a at 08:00 and b at 09:00; c is collected at noon.
ORDERS = [{"product": "salt", "due_time": "8:30"}, {"product": "soda"}, {"pickup_time": "12:00"}]


@pytest.fixture(scope="module")
def sound():
    return schedule(day(ORDERS))


def faults(case, findings):
    return "; ".join(fault.en for fault in check.check_schedule(case, findings))


def test_a_sound_schedule_passes(sound):
    assert faults(day(ORDERS), sound) == ""


@pytest.mark.parametrize(
    ("order", "cells", "vehicle", "fault"),
    [
        (0, {"quantity": 9}, {"capacity": 8}, '"a" is too large'),
        (0, {"requires": "tank"}, {}, "lacks a feature"),
        (0, {"released": "no"}, {}, "not released"),
        (0, {"pickup_time": "10:00"}, {}, "is a pickup"),
        (1, {"ready_time": "9:01"}, {}, '"b" starts before'),
        (0, {}, {"available_from": "8:01"}, '"a" starts before'),
        (0, {}, {"available_until": "9:59"}, 'of "b" is not back'),
        (1, {"due_time": "9:29"}, {}, '"b" arrives late'),
        (1, {"travel_minutes": 11}, {}, "miscounted"),
        (0, {}, {"single_product": "yes"}, "several products"),
        (2, {"pickup_time": "8:41"}, {}, "too many trucks"),
        (0, {"bay": "other"}, {}, "lacks its bay"),
        (0, {"benefit": 10.01}, {}, "does not add up"),
    ],
)
def test_a_stricter_case_refuses_it(sound, order, cells, vehicle, fault):
    orders = [row | cells if n == order else row for n, row in enumerate(ORDERS)]
    assert fault in faults(day(orders, [vehicle]), sound)


@pytest.mark.parametrize(
    ("minutes", "fault"), [(-20, "vehicle is away"), (5, "between slots"), (400, "arrives late")]
)
def test_moving_a_trip_is_noticed(sound, minutes, fault):
    rows = sound["dispatches"].copy()
    rows.loc[1, ["starts_at", "arrives_at"]] += pd.Timedelta(minutes=minutes)
    assert fault in faults(day(ORDERS), Findings({**sound.tables, "dispatches": rows}))


@pytest.mark.parametrize("kept", [[0, 1], [0, 1, 1, 2]])
def test_each_order_is_listed_once(sound, kept):
    tables = {**sound.tables, "dispatches": sound["dispatches"].loc[kept]}
    assert "listed once" in faults(day(ORDERS), Findings(tables))


def test_a_faulty_model_is_not_published(monkeypatch):
    day_of = stage.day_of
    monkeypatch.setattr(stage, "day_of", lambda *given: replace(day_of(*given), room={}))
    with pytest.raises(AbastoError, match='bay "dock" has too many trucks'):
        schedule(day([{}, {}], [{}, {}]))


def test_the_check_shares_no_code_with_the_model():
    nodes = ast.walk(ast.parse(inspect.getsource(check)))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert not [name for name in modules if name.startswith(("abasto.dispatch", "abasto.solver"))]
