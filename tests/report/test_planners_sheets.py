"""The item grid and the purchase orders."""

from dataclasses import replace
from datetime import datetime

from abasto.case.findings import Findings
from abasto.report import grids, purchase_orders
from tests.cases import make_case
from tests.plant import PLANT
from tests.report.editions import edition_of, in_spanish
from tests.report.reading import book_of, rows

JAN = datetime(2027, 1, 1)


def grid(edition, *place):
    lines = rows(book_of(edition)["Item grid"])
    at = len(place)
    return {line[at]: line[at + 2 :] for line in lines if line[:at] == place}


def test_the_grid_follows_an_item_through_its_site(first):
    # February's 500 spare loaves are a fifth of what March sends.
    assert grid(first, "bread", "plant") == {
        "Opening": (0, 0, 500),
        "In": (1000, 2000, 2000),
        "Out": (1000, 1500, 2500),
        "Closing": (0, 500, 0),
        "Cover (months)": (0, 0.2, 0),
    }


def test_the_grid_counts_lots_receipts_losses_and_late_deliveries():
    # 20 loaves a month take 20 × 1 ÷ 0.8 = 25 kg, and 5 more to set up. One lot has expired.
    case = make_case(
        {"horizon": 2},
        items="item,unit\nbread,loaf\nflour,kg",
        recipes="recipe,unit_cost\nbake,1",
        recipe_items="recipe,item,role,quantity,loss,setup_quantity\n"
        "bake,flour,input,1,0.2,5\nbake,bread,output,1,,",
        recipe_resources="recipe,resource,quantity\nbake,oven,1",
        resources="resource,capacity\noven,20",
        stock="item,initial\nflour,10",
        stock_lots="item,quantity,unit,expires\nflour,0.05,t,\nflour,9,kg,2026-12-01",
        receipts="item,period,quantity\nflour,2027-02-01,45",
        sales_orders="item,due,quantity,price\nbread,2027-01-10,40,9",
    )
    edition = edition_of(case)
    assert list(grid(edition, "flour").values()) == [
        (60, 30),
        (0, 45),
        (30, 30),
        (30, 45),
        (1, 1.5),
    ]
    assert grid(edition, "bread")["Out"] == (20, 20)


def test_a_grid_too_large_keeps_the_first_periods(first, monkeypatch):
    monkeypatch.setattr(grids, "MOST_FIGURES", 3 * 5 * 2)
    notice, header, *_ = rows(book_of(first)["Item grid"])
    assert "stops after February 2027" in notice[0] and len(header) == 4 + 2


def test_a_purchase_order_is_in_the_suppliers_terms():
    edition = edition_of(make_case({"name": "Inti", "horizon": 2, "currency": "PEN"}, **PLANT))
    lines = rows(book_of(in_spanish(edition))["OC mill"])
    assert [line[:2] for line in lines[2:4]] == [("Proveedor", "mill"), ("Comprador", "Inti")]
    assert lines[-2:] == [
        ("flour", JAN, 1, "sack 50 kg", 25, 25, "USD"),
        ("Total", None, None, None, None, 25, "USD"),
    ]


def with_purchases(edition, purchases):
    return replace(edition, findings=Findings({**edition.findings.tables, "purchases": purchases}))


def test_any_name_gives_a_sheet_of_its_own(first):
    names = ["a/b", "A:B", "O'Hara's", "=1+1", "x" * 40, "x" * 41, "🌾" * 20, "<r>#1</r>"]
    one = first.findings["purchases"].head(1)
    book = book_of(with_purchases(first, one.loc[[0] * len(names)].assign(supplier=names)))
    orders = [sheet for sheet in book if sheet.title.startswith("PO ")]
    assert sorted(sheet["B3"].value for sheet in orders) == sorted(names)
    assert max(len(sheet.title.encode("utf-16-le")) for sheet in orders) <= 2 * 31
    links = [cell.hyperlink.location for cell in book["Summary"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


def test_a_later_order_is_not_to_be_sent_and_too_many_are_counted(first, monkeypatch):
    monkeypatch.setattr(purchase_orders, "MOST_SHEETS", 2)
    book = book_of(with_purchases(first, first.findings["purchases"].assign(supplier=[*"abc"])))
    assert book["PO a"]["A1"].value == "Purchase order"
    assert book["PO b"]["A1"].value.startswith("Do not send it yet: this order is for February")
    assert "PO c" not in book.sheetnames
    assert rows(book["Summary"])[-1][0].endswith("purchase order: 1. See Orders by supplier.")


def test_the_closest_plan_has_no_purchase_order(impossible):
    assert "PO mill" not in book_of(impossible).sheetnames
