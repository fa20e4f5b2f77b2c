"""What is put on disk, looked at without the product's readers."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from abasto.messages.language import LANGUAGES
from abasto.messages.problems import BadRequest
from abasto.schema import INPUTS
from abasto.templates import write_case, writing
from abasto.templates.reference import reference_page
from tests.cases import make_case

ODD = make_case(
    items="item\n=1+1\n007\nañil",
    suppliers="supplier,item,period,price\nmill,007,1,1.138",
)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_has_every_column_with_a_note(tmp_path, language):
    write_case(tmp_path / "new.xlsx", None, language)
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    name = "spanish" if language == "es" else "name"
    for table in (table for table in INPUTS.values() if not table.derived):
        headers = book[getattr(table, name)][1]
        assert [cell.value for cell in headers] == [getattr(c, name) for c in table.typed]
        for cell, column in zip(headers, table.typed, strict=True):
            assert column.about.say(language) in cell.comment.text


def test_a_template_is_set_to_plan_week_after_week(tmp_path):
    write_case(tmp_path, None, "en")
    lines = set((tmp_path / "settings.csv").read_text().splitlines())
    assert {"when_impossible,best_effort", "look_ahead,auto", "stability,0.001"} <= lines


def test_a_template_offers_lists(tmp_path):
    write_case(tmp_path / "new.xlsx", None, "es")
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")

    def offered(sheet, cell):
        (rule,) = (r for r in book[sheet].data_validations.dataValidation if cell in r.sqref)
        return rule.formula1

    assert offered("receta_articulos", "C2") == '"entrada,salida"'
    assert offered("articulos", "C9") == '"sí,no"'
    assert offered("demanda", "A500").startswith("'articulos'!$A$2:")
    assert offered("ajustes", "B3") == '"dia,semana,mes,trimestre,año"'
    sheet, cells = offered("ajustes", "A40").split("!")
    keys = [row[0].value for row in book[sheet.strip("'")][cells]]
    assert keys == [row[0].value for row in book["ajustes"].iter_rows(min_row=2)]


def test_in_a_workbook_names_are_text_and_dates_are_dates(tmp_path):
    write_case(tmp_path / "odd.xlsx", ODD, "en")
    book = openpyxl.load_workbook(tmp_path / "odd.xlsx")
    cells = [(cell.value, cell.data_type, cell.number_format) for cell in book["items"]["A"][1:]]
    assert cells == [(name, "s", "@") for name in ("=1+1", "007", "añil")]
    assert [c.value for c in book["suppliers"][2]] == ["mill", "007", datetime(2027, 1, 1), 1.138]


@pytest.mark.parametrize(
    ("mark", "line"), [(".", "mill,007,2027-01-01,1.1380"), (",", "mill;007;2027-01-01;1,1380")]
)
def test_csv_suits_the_computers_spreadsheet(tmp_path, monkeypatch, mark, line):
    monkeypatch.setattr("locale.setlocale", lambda *_: "C")
    monkeypatch.setattr("locale.localeconv", lambda: {"decimal_point": mark})
    write_case(tmp_path, ODD, "en")
    assert (tmp_path / "suppliers.csv").read_text().splitlines()[1] == line
    assert (
        tmp_path / "items.csv"
    ).read_bytes().decode() == "\ufeffitem\r\n =1+1\r\n007\r\nañil\r\n"


@pytest.mark.parametrize("name", ["mine.xlsx", ".", "mine.xlsx/inside", "new.ods"])
def test_nothing_is_overwritten(tmp_path, name):
    (tmp_path / "mine.xlsx").write_text("mine")
    with pytest.raises(BadRequest):
        write_case(tmp_path / name, None, "en")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mine.xlsx": "mine"}


def test_a_failure_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "folder_files", lambda *_: {"a.csv": b"a", "no/such.csv": b"b"})
    with pytest.raises(BadRequest, match="could not be written"):
        write_case(tmp_path / "deep" / "new", None, "en")
    assert list(tmp_path.iterdir()) == []


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "tables.md"
    remedy = "run: python -m abasto.templates.reference"
    assert page.read_text(encoding="utf-8") == reference_page(), remedy
