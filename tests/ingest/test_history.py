import pandas as pd
import pytest

from abasto.ingest import read_history
from abasto.messages.problems import InvalidCase
from tests.ingest.looking import faults, rows, said
from tests.ingest.saving import save_workbook


def test_invoice_lines_are_summed_with_their_returns(load):
    reading = load(
        items="item\nArroz",
        ventas="""
        Factura;Fecha;Producto;Cantidad
        F1;03/11/2026 09:15;Arroz;1.000,5
        F2;04/12/2026;Arroz;7
        N1;20/11/2026;ARROZ;(200)
        F3;21/11/2026;Arroz;mucho
        F4;oct-26;Arroz;9
        """,
    )
    assert rows(reading, "sales_history", "period", "quantity", "last_day", "source_row") == [
        ("2026-11-01", 800.5, "2026-11-20", 2),
        ("2026-12-01", 7, "2026-12-04", 3),
        ("2026-11-01", None, "2026-11-21", 5),
        ("2026-10-01", 9, None, 6),
    ]
    assert list(reading.unreadable["sales_history"]["index"]) == [2]


def test_a_blank_line_does_not_vanish_in_a_sum(load):
    reading = load(sales_history="item,period,quantity\na,2026-01,5\na,2026-01,\na,2026-02,")
    assert rows(reading, "sales_history", "quantity") == [5, None]
    assert "row 3, column quantity: Lines without" in said(reading, "warning")


def test_a_monthly_history_in_a_weekly_case_gets_a_warning(load):
    lines = "".join(f"\na,2026-0{month}-01,5" for month in range(1, 8))
    reading = load({"period": "week"}, sales_history="item,period,quantity" + lines)
    assert "one date for each month" in said(reading, "warning")


@pytest.mark.parametrize(
    ("step", "period"),
    [("D", "day"), ("B", "day"), ("W", "week"), ("ME", "month"), ("QS", "quarter"), ("YS", "year")],
)
def test_a_lone_history_shows_its_period(write, step, period):
    days = pd.date_range("2001-01-01", periods=14, freq=step)
    folder = write(arroz="cuando,sacos" + "".join(f"\n{day.date()},5" for day in days))
    reading = read_history(folder / "arroz.csv")
    assert not faults(reading)
    assert reading.case.settings.period == period
    assert rows(reading, "sales_history", "item", "site", "quantity") == [("arroz", "main", 5)] * 14


def test_a_given_period_sums_a_lone_history(write):
    folder = write(x="fecha,ventas\n2026-01-05,1\n2026-02-05,2\n2026-04-05,4")
    reading = read_history(folder / "x.csv", {"period": "trimestre"})
    assert rows(reading, "sales_history", "quantity") == [3, 4]
    assert str(reading.case.settings.start) == "2026-07-01"


@pytest.mark.parametrize(
    "table",
    [
        "mes,blanco,añejo\n2026-01,1,4\n2026-02,2,5\n2026-03,3,6",
        "variedad,ene-26,feb-26,mar-26\nblanco,1,2,3\nañejo,4,5,6",
        "variedad,mes,sacos\n"
        + "\n".join(
            f"{'añejo' if n > 2 else 'blanco'},2026-0{n % 3 + 1},{n + 1}" for n in range(6)
        ),
    ],
)
def test_series_in_a_lone_history_are_kept_apart(write, table):
    history = read_history(write(x=table) / "x.csv").case["sales_history"]
    assert history.groupby("item")["quantity"].sum().to_dict() == {"blanco": 6, "añejo": 15}


def test_years_by_months_with_a_blank_corner(tmp_path):
    sheet = [[None, "Ene", "Feb", "Mar"], [2025, 1, 2, 3], [2026, 4, None, None]]
    path = save_workbook(tmp_path / "x.xlsx", {"Notas": [["hola"]], "Hoja1": sheet})
    assert rows(read_history(path), "sales_history", "period")[-2:] == ["2025-03-01", "2026-01-01"]


def test_a_numbered_history_ends_where_the_forecast_begins(write):
    reading = read_history(write(x="period,quantity\n1,5\n2,6\n3,7") / "x.csv")
    positions = reading.case.settings.calendar.position(reading.case["sales_history"]["period"])
    assert list(positions) == [-3, -2, -1]


def test_a_case_lends_its_history_and_settings(write):
    folder = write(
        items="item\na", settings="period,year", sales_history="item,period,quantity\na,2026-02,1"
    )
    reading = read_history(folder)
    assert set(reading.case.tables) == {"settings", "sales_history"}
    assert rows(reading, "sales_history", "period") == ["2026-01-01"]
    with pytest.raises(InvalidCase, match="no sales history"):
        read_history(write(items="item\na", sites="site\nx"))
