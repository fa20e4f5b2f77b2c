"""What is written reads back to the same clean tables, and so to the same plan."""

from dataclasses import replace
from datetime import date

import openpyxl
import pandas as pd
import pytest

from abasto.ingest import read
from abasto.messages.language import LANGUAGES
from abasto.pipeline.examples import examples
from abasto.schema import INPUTS
from abasto.templates import write_case
from expectations import validate
from tests.cases import FOLDERS

FORMS = ("folder", "book.xlsx")

# Whatever the examples do not use.
EVERYTHING = {
    "settings": "key,value\nname,todo\nperiod,week\nstart,2027-01-06\nhorizon,4\ndecimal,point\n"
    "working_days,L-V\ncountry,Perú\ngap,0.0000001\ndiscount_rate,12.125%\nday_start,7:30\nforecast_method,Holt-Winters",
    "items": 'item,whole_units,volume\n=1+1,yes,1.125\n007,no,\n"a;b, ""c""",,0.001\n-añil,,\nNA,,',
    "sites": "site,storage_capacity\nLima,unlimited\n1e3,12345.678",
    "suppliers": "supplier,item,period,price,capacity\nmill,007,,2.750,forecast\nmill,007,2,,5",
    "lanes": "origin,destination,item,unit_cost\nmill,Lima,,0.1\nLima,1e3,=1+1,0",
    "stock": "item,site,service_level\n007,Lima,95%",
    "holidays": "date,site\n2027-01-07,\n2027-01-08,Lima",
    "receipts": "item,site,period,quantity,unit,expires,order\n007,Lima,2,5,kg,2027-03-01,0042",
    "demand": "item,site,period,quantity,price\n007,Lima,,,3\nNA,1e3,2030-01-01,unlimited,9",
    "sales_history": "item,site,period,quantity\n007,Lima,2026-12-30,5\n007,Lima,2027-01-02,-1",
    "supply_history": "supplier,item,period,quantity\nmill,007,2026-12-30,5",
    "scenarios": "scenario,table,where,column,change,value\n"
    "a,suppliers,item=007;period=2;price=2.755,capacity,set,forecast\n"
    "a,settings,key=horizon,value,add,2\nb,settings,key=day_start,value,set,9:15\n"
    "b,demand,,price,scale,1.125\nb,demand,item=007,quantity,set,unlimited\n"
    "c,vehicles,vehicle=v2;features=cold;tall;single_product=yes,,insert,\n"
    "c,lanes,origin=mill,unit_cost,add,-0.05\nc,orders,order_id=1,released,set,no",
    "orders": "order_id,quantity,bay,load_minutes,requires,due_time,released,margin,Age (days)\n"
    "1,5,b,20,cold;tall,13:05:30,yes,1.125,3\n02,7,b,20,,,no,4,",
    "vehicles": "vehicle,features,available_from\nv1,cold;tall,00:00",
    "bays": "bay,capacity\nb,",
    "priorities": "criterion,compared_to,importance,lower_is_better\n"
    "margin,Age (days),1/3,\nCantidad,margin,2,yes",
}


def assert_reads_back(case, path, language):
    write_case(path, case, language)
    again = read(path, today=case.settings.dispatch_day)
    assert [problem.describe() for problem in again.problems] == []
    assert not again.unreadable
    assert again.case.settings == replace(case.settings, decimal=None)
    for table in INPUTS.keys() - {"settings"}:
        place = ["source_row", "source_column"]
        before, after = (c[table].drop(columns=place) for c in (case, again.case))
        pd.testing.assert_frame_equal(before, after, rtol=1e-15, atol=0, obj=table)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", FOLDERS)
def test_an_example(tmp_path, name, form, language):
    assert_reads_back(read(examples()[name]).case, tmp_path / form, language)


@pytest.mark.parametrize(
    ("form", "language", "mark"),
    [("folder", "en", "."), ("folder", "es", ","), ("a.xlsx", "en", "."), ("a.xlsx", "es", ",")],
)
def test_every_kind_of_cell(tmp_path, monkeypatch, form, language, mark):
    monkeypatch.setattr("abasto.templates.folder.decimal_mark", lambda: mark)
    for table, text in EVERYTHING.items():
        (tmp_path / f"{table}.csv").write_text(text, encoding="utf-8")
    reading = read(tmp_path)
    assert not reading.problems
    assert not reading.unreadable
    assert_reads_back(reading.case, tmp_path / "out" / form, language)


@pytest.mark.parametrize("form", FORMS)
def test_an_untouched_template_says_what_to_fill_in(tmp_path, form):
    write_case(tmp_path / form, None, "es")
    (problem,) = validate(read(tmp_path / form)).problems
    assert problem.severity == "error"
    assert "llene articulos, demanda" in problem.message.es


def test_a_template_with_three_sheets_filled_in_raises_no_alarm(tmp_path):
    path = tmp_path / "panadería.xlsx"
    write_case(path, None, "es")
    book = openpyxl.load_workbook(path)
    book["articulos"].append(["pan"])
    book["proveedores"].append(["horno", "pan", None, 2])
    book["demanda"].append(["pan", None, None, 10])
    book.save(path)
    reading = read(path, today=date(2027, 3, 9))
    assert validate(reading).problems == ()
    assert (reading.case.settings.name, reading.case["demand"]["site"][0]) == ("panadería", "main")
