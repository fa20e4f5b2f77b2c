from datetime import date

import pytest

from abasto.ingest import read
from tests.ingest.looking import faults, rows, said

ITEMS = "item\na"


@pytest.mark.parametrize(
    "table",
    [
        "Parámetro;Valor\nPeriodo;Semanal\nHorizonte;8 semanas\nTasa de descuento;12,5 %\nBrecha;",
        "name,x\nperiod,week\nhorizon,8\ndiscount_rate (%),12.5",
        "period,horizon,discount_rate\nweek,8,0.125",
    ],
)
def test_settings_in_any_layout(load, table):
    reading = load(items=ITEMS, configuración=table)
    settings = reading.case.settings
    assert not reading.problems
    assert (settings.period, settings.horizon, settings.discount_rate) == ("week", 8, 0.125)
    given = set(rows(reading, "settings", "key", "value"))
    assert given >= {("period", "week"), ("horizon", "8"), ("discount_rate", "0.125")}


def test_set_overrides_the_file_even_where_that_is_wrong(load):
    reading = load({"Horizonte": "4", "gap": "0.001"}, settings="key,value\nhorizon,many")
    assert (reading.case.settings.horizon, reading.problems) == (4, ())


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("horizn", "4", "Did you mean horizon"),
        ("colour", "red", "not a setting"),
        ("horizon", "0", "at least 1"),
        ("horizon", "2.5", "whole number"),
        ("horizon", "100000", "limit of 1,000"),
        ("time_limit", "0", "above zero"),
        ("discount_rate", "10", "10% or 0.1"),
        ("tax_rate", "1", "1% or 0.01"),
        ("period", "fortnight", "day, week, month"),
        ("start", "soon", "not a date"),
        ("start", "9999-01-01", "not a date"),
        ("forecast_method", "magic", "not a forecast method"),
        ("encoding", "rot13", "not an encoding"),
        *(
            ("name", name, "cannot name a folder")
            for name in ("../x", "a\\b", "..", "CON", "x" * 300)
        ),
    ],
)
def test_a_bad_setting_names_set(load, key, value, message):
    reading = load({key: value}, items=ITEMS)
    assert faults(reading).startswith("--set")
    assert message in faults(reading)
    assert reading.case.settings.name == "case0"


def test_a_bad_setting_in_the_file_names_its_cell(load):
    reading = load(settings="clave,valor\nhorizon,x\nperiod,week\nperiodo,mes\nautor,Ana")
    errors = {(p.row, p.column) for p in reading.problems if p.severity == "error"}
    assert errors == {(2, "valor"), (4, "clave")}
    assert "“autor” is not a setting" in said(reading, "warning")
    assert reading.unread == {"settings"}


def test_a_company_name_may_end_in_a_dot(load):
    assert load({"nombre": "Molino S.A.C."}, items=ITEMS).case.settings.name == "Molino S.A.C."


def test_the_name_is_the_folders(write, monkeypatch):
    monkeypatch.chdir(write(items=ITEMS))
    assert read(".").case.settings.name == "case0"


@pytest.mark.parametrize(
    ("period", "start", "days", "first_day"),
    [
        ("month", "", (), date(2026, 12, 1)),
        ("week", "", (), date(2026, 12, 14)),
        ("quarter", "2027-05-20", (), date(2027, 4, 1)),
        ("month", "", ("2025-11-03", "2025-12-30"), date(2026, 1, 1)),
        ("week", "", ("2026-03-01", "2026-03-08"), date(2026, 3, 15)),  # Sundays
        ("week", "", ("2026-03-03", "2026-03-08"), date(2026, 3, 9)),
        ("week", "", ("2026-W09", "2026-W10"), date(2026, 3, 9)),
    ],
)
def test_the_start(load, period, start, days, first_day):
    history = "item,period,quantity\na,2030-01-01,\n" + "\n".join(f"a,{day},1" for day in days)
    settings = load({"period": period, "start": start}, sales_history=history).case.settings
    assert settings.start == first_day
    assert settings.dispatch_day == date.fromisoformat(start or "2026-12-17")
