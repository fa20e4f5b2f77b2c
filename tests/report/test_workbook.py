"""The workbook, read back with another library."""

from dataclasses import replace
from datetime import datetime

import pytest

from abasto.case.findings import Findings
from abasto.report import grids, write_workbook
from tests.report.editions import MARKUP, in_spanish
from tests.report.reading import book_of, rows

JAN, FEB, MAR = (datetime(2027, month, 1) for month in (1, 2, 3))


def with_table(edition, name, table):
    return replace(edition, findings=Findings({**edition.findings.tables, name: table}))


def test_the_planners_sheets_hold_numbers_and_dates(first):
    book = book_of(first)
    assert rows(book["Orders by supplier"])[1:] == [
        ("mill", JAN, "flour", "plant", 500, "kg", 2, 1000, JAN),
        ("mill", FEB, "flour", "plant", 1000, "kg", 2, 2000, FEB),
        ("mill", MAR, "flour", "plant", 1000, "kg", 2, 2000, MAR),
    ]
    assert rows(book["Production"]) == [
        ("Recipe", "Site", "Unit", "Total", JAN, FEB, MAR),
        ("bake", "plant", "loaf", 5000, 1000, 2000, 2000),
    ]
    assert rows(book["Shipments"])[3] == (MAR, "plant", "shop", "bread", 2500, "loaf", MAR)
    assert rows(book["Stock"])[1:] == [("bread", "plant", "loaf", 0, 500, 0)]
    assert rows(book["Capacity"])[1] == ("oven", "plant", JAN, "hour", 50, 100, 0.5)
    assert ("Profit (PEN)", 9400) in rows(book["Summary"])


def test_sheets_are_ready_to_filter_and_print(first):
    orders = book_of(first)["Orders by supplier"]
    assert (orders.freeze_panes, orders.auto_filter.ref) == ("A2", "A1:I4")
    assert (orders["H1"].value, orders["H2"].number_format) == ("Amount (PEN)", "#,##0.00")
    assert orders.print_title_rows == "$1:$1"


def test_run_sheets_have_times_and_a_page_for_each_vehicle(day):
    book = book_of(day)
    header, *trips = rows(book["Run sheets"])
    assert len(trips) == 12
    starts = [trip[header.index("Loading starts")] for trip in trips]
    assert min(starts) == datetime(2018, 12, 14, 8)
    assert len(book["Run sheets"].row_breaks) == len({trip[0] for trip in trips}) - 1
    assert len(rows(book["Bay sheets"])) == 1 + 18
    assert "Production" not in book.sheetnames


@pytest.mark.parametrize("language", ["en", "es"])
def test_users_text_stays_text(everything, language):
    book = book_of(replace(everything, language=language))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {"=1+1", MARKUP, "<r>&<b>shop</b></r>"} <= {cell.value for cell in cells}
    assert all(cell.quotePrefix for cell in cells if cell.value == "=1+1")


def test_the_summary_links_every_sheet_in_spanish(everything):
    book = book_of(in_spanish(everything))
    assert book.sheetnames[:3] == ["Resumen", "Acciones", "Pedidos por proveedor"]
    links = [cell.hyperlink.location for cell in book["Resumen"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


def test_an_impossible_plan_is_marked_on_every_sheet_to_act_on(impossible):
    book = book_of(impossible)
    assert book.sheetnames[1] == "Cures"
    for name in ("Orders by supplier", "Production", "Shipments"):
        assert book[name]["A1"].value.startswith("Do not carry")


def test_changes_are_numbers(second):
    price = next(row for row in rows(book_of(second)["Changes"]) if "Purchase price" in row)
    assert price[-5:] == (2, 2.5, 0.5, 2500 * 0.5, "suppliers.csv:2")


def test_a_sheet_too_long_keeps_whole_periods_and_says_so(first, monkeypatch):
    monkeypatch.setattr(grids, "MOST_ROWS", 5)
    purchases = first.findings["purchases"]
    book = book_of(with_table(first, "purchases", purchases.loc[purchases.index.repeat(2)]))
    notice, _, *orders = rows(book["Orders by supplier"])
    assert "stops after February 2027" in notice[0]
    assert "warehouse" in notice[0]
    assert [order[1] for order in orders] == [JAN, JAN, FEB, FEB]
    assert ("Orders by supplier", notice[0]) in rows(book["Summary"])


def test_a_period_too_long_for_a_sheet_says_so(first, monkeypatch):
    monkeypatch.setattr(grids, "MOST_ROWS", 5)
    purchases = first.findings["purchases"]
    book = book_of(with_table(first, "purchases", purchases.loc[purchases.index.repeat(7)]))
    notice, _, *orders = rows(book["Orders by supplier"])
    assert "stops after January 2027" in notice[0]
    assert "the first 5 of 7 rows" in notice[0]
    assert len(orders) == 5


def test_a_grid_too_large_has_no_misleading_total(first, monkeypatch):
    monkeypatch.setattr(grids, "MOST_FIGURES", 2)
    notice, header, bake = rows(book_of(first)["Production"])
    assert "stops after February 2027" in notice[0]
    assert (header[3:], bake[3:]) == ((JAN, FEB), (1000, 2000))


def test_a_path_that_cannot_be_written_is_a_plain_os_error(first, tmp_path):
    with pytest.raises(FileNotFoundError):
        write_workbook(tmp_path / "missing" / "plan.xlsx", first)
