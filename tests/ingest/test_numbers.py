import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abasto.ingest.cells.numbers import read_figure
from tests.ingest.looking import faults, rows, said


def amounts(*cells):
    return "period;amount\n" + "\n".join(f"{n};{cell}" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("typed", "value"),
    {
        "1.234,56": 1234.56,
        "1,234.56": 1234.56,
        "1 234,56": 1234.56,
        "1\u202f234": 1234,
        "1'234,567.89": 1234567.89,
        "1.234.567": 1234567,
        "0,125": 0.125,
        "1234.567": 1234.567,
        "S/ 12.50": 12.5,
        "S/.12.50": 12.5,
        "-S/ 1,200.00": -1200,
        "US$ (500)": -500,
        "(500)": -500,
        "500-": -500,
        "−3,5 €": -3.5,
        "12%": 0.12,
        "29,5 %": 0.295,
        "1,5E+03": 1500,
        ".5": 0.5,
        "１２": 12,
        "-": 0,
        "S/ –": 0,
        "40 kg": 40,
    }.items(),
)
def test_a_number_as_it_is_typed(load, typed, value):
    assert rows(load(cash_flows=amounts(typed)), "cash_flows", "amount") == [value]


@pytest.mark.parametrize(
    "typed",
    ["1,23,4", "12.34.5", "5 mil", "5k", "2M", "10-20", "n/a", "NaN", "1e999", "(5", "--5", "1 2"],
)
def test_what_is_not_a_number_is_reported(load, typed):
    reading = load(cash_flows=amounts("7", typed))
    assert rows(reading, "cash_flows", "amount") == [7, None]
    assert reading.unreadable["cash_flows"].iloc[0, :3].tolist() == [1, "amount", typed]


@given(st.integers(-(10**12), 10**12), st.sampled_from([".,", ",.", ", ", ". "]))
def test_cents_survive_any_grouping(cents, marks):
    typed = f"{cents / 100:,.2f}".translate(str.maketrans(".,", marks))
    figure = read_figure(typed)
    assert (figure.point if marks[0] == "." else figure.comma) == cents / 100
    assert figure.shows == ("point" if marks[0] == "." else "comma")


@pytest.mark.parametrize("marks", [".,", ",."])
def test_a_long_column_reads_as_a_short_one(load, marks):
    thousandths = [*range(-1_500_000, 1_500_000, 2_501), 1_234]
    cells = [f"{n / 1000:,.3f}".rstrip("0").rstrip(".") for n in thousandths]
    typed = [cell.translate(str.maketrans(".,", marks)) for cell in (*cells, "(7)", "x")]
    expected = [*(n / 1000 for n in thousandths), -7, None]
    assert rows(load(cash_flows=amounts(*typed)), "cash_flows", "amount") == expected


def test_a_doubt_names_the_setting_that_settles_it(load):
    assert "setting decimal" in faults(load(cash_flows=amounts("1.234", "950")))
    for mark, value in (("coma", 1234), ("point", 1.234)):
        reading = load({"decimal": mark}, cash_flows=amounts("1.234"))
        assert rows(reading, "cash_flows", "amount") == [value]


def test_the_column_the_file_and_the_case_settle_a_doubt(load):
    column = load(cash_flows=amounts("1.234", "2,5"))
    file = load(suppliers="supplier;item;price;capacity\na;b;2,5;1.234")
    case = load(cash_flows=amounts("1.234"), items="item;volume\nb;2,5")
    assert rows(column, "cash_flows", "amount")[0] == 1234
    assert rows(file, "suppliers", "capacity") == [1234]
    assert rows(case, "cash_flows", "amount") == [1234]
    assert "like “2,5” in items.csv" in said(case, "notice")


def test_a_file_of_commas_proves_nothing_about_a_spanish_export(load):
    reading = load(cash_flows=amounts("10.924"), items="item,volume\nb,2.5")
    assert "setting decimal" in faults(reading)


def test_a_file_of_commas_has_decimal_points_whatever_an_export_has(load):
    reading = load(cash_flows=amounts("2,5"), items="item,volume\nb,1.138")
    assert rows(reading, "items", "volume") == [1.138]
    assert "setting decimal" in faults(load(items='item,volume\nb,"1,138"'))


def test_a_column_typed_both_ways_leaves_its_doubt_open(load):
    reading = load(cash_flows=amounts("1,5", "2.5", "1.234"))
    assert rows(reading, "cash_flows", "amount") == [1.5, 2.5, None]
    assert "“2.5”" in said(reading, "warning")


def test_words_and_dashes_in_a_capacity(load):
    reading = load(
        suppliers="supplier,item,price,capacity\n"
        "a,x,-,Sin límite\nb,x,1,PRONÓSTICO\nc,x,1,5\nd,x,1,\ne,x,ilimitado,-"
    )
    assert rows(reading, "suppliers", "price", "capacity", "capacity_forecast")[:4] == [
        (0, math.inf, False),
        (1, None, True),
        (1, 5, False),
        (1, None, None),
    ]
    assert list(reading.unreadable["suppliers"]["index"]) == [4, 4]
    assert "zero or no limit" in faults(reading)


@pytest.mark.parametrize("cells", [("S/ 5", "US$ 5"), ("$ 5", "€ 5"), ("5 kg", "5 t")])
def test_two_units_in_a_column_are_refused(load, cells):
    assert "another unit" in faults(load(cash_flows=amounts(*cells)))


def test_a_lead_time_in_days_is_not_taken_for_periods(load):
    table = "supplier,item,lead_time (días)\na,x,14\nb,x,3 semanas\nc,x,0"
    assert rows(load({"period": "week"}, suppliers=table), "suppliers", "lead_time") == [2, 3, 0]
    monthly = load(suppliers=table + "\nd,x,60")
    assert rows(monthly, "suppliers", "lead_time") == [None, None, 0, 2]
    assert rows(monthly, "suppliers", "lead_days") == [14, 21, None, None]


def test_minutes_may_come_as_hours(load):
    reading = load(orders="order_id,bay,load_minutes,tiempo de viaje (h)\n1,a,0:40,1.5")
    assert rows(reading, "orders", "load_minutes", "travel_minutes") == [(40, 90)]


def test_yearly_cash_flows_fall_at_the_end_of_each_year(load):
    reading = load(cash_flows="Año,Monto\n0,-10\n2,30")
    assert rows(reading, "cash_flows", "period") == [0, 24]


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("capacity (h/semana)", "per week"),
        ("capacity (miles)", "same scale"),
        ("overtime_cost (US$)", "in USD"),
    ],
)
def test_a_unit_that_is_not_applied_gets_a_warning(load, header, warning):
    reading = load({"currency": "S/"}, resources=f"resource,{header}\npress,40")
    assert warning in said(reading, "warning")


def test_a_service_level_needs_its_percent_sign_somewhere(load):
    reading = load(stock="item,service_level (%)\na,95\nb,0.9\nc,80%")
    assert rows(reading, "stock", "service_level") == [0.95, 0.9, 0.8]
    assert "95% or 0.95" in faults(load(stock="item,service_level\na,95"))
