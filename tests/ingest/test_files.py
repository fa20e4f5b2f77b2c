import subprocess
import sys
import zipfile
from datetime import date

import duckdb
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from abasto.ingest import case_files, read
from abasto.ingest.containers import limits, text
from abasto.messages.problems import InvalidCase
from abasto.pipeline.examples import examples
from tests.ingest.looking import faults, rows, said
from tests.ingest.saving import save_database, save_parquet, save_workbook

ITEMS = [["item"], ["a"], ["b"]]
WORKBOOKS = [".xlsx", ".xls", ".ods"]


def refusal(path):
    """The errors, whether or not anything else could be read."""
    try:
        return faults(read(path))
    except InvalidCase as invalid:
        return str(invalid)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-be", "utf-32", "cp850", "mac_roman"])
def test_encodings(load, encoding):
    names = ["Piña", "Azúcar rubia", "Limón", "Café", "Maíz"]
    reading = load(items="\n".join(["Artículo", *names]).encode(encoding))
    assert rows(reading, "items", "item") == names


def test_a_windows_line_in_a_utf8_file(load):
    reading = load(items="item\nPiña\n".encode() + "Limón\n".encode("cp1252"))
    assert rows(reading, "items", "item") == ["Piña", "Limón"]


def test_another_alphabet_needs_the_setting(load):
    items = "item\nпшеница\n".encode("cp1251")
    assert "setting encoding" in faults(load(items=items))
    reading = load(items=items, settings="key,value\nencoding,cp1251")
    assert rows(reading, "items", "item") == ["пшеница"]


def test_an_open_quote_does_not_swallow_rows(load):
    assert "row 3: A quotation mark" in faults(load(items='item,unit\na,kg\n"b,kg\nc,kg'))
    reading = load(items='item,unit\ntubo 2",kg\n"dos\nlíneas",kg')
    assert rows(reading, "items", "item") == ['tubo 2"', "dos líneas"]


@pytest.mark.parametrize(
    "tail", ["", "\nTotal;;", '\n "x;y";2026-01;1', "\nb;2026-01", '\n"b;2026-01;1\nb']
)
def test_a_large_file_reads_as_a_small_one(load, monkeypatch, tail):
    lines = [f'"ñ;{n % 7}";{n % 28 + 1}/03/2026;{n},5' + "\r\n" * (n % 90 == 0) for n in range(300)]
    history = ("Ventas\r\n\r\nitem;fecha;cantidad\r\n" + "\r\n".join(lines) + tail).encode()
    small = load(sales_history=history)
    monkeypatch.setattr(text, "BULK_BYTES", 0)
    large = load(sales_history=history)
    pd.testing.assert_frame_equal(large.case["sales_history"], small.case["sales_history"])
    assert large.problems == small.problems


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_an_error_cell_is_not_a_blank(tmp_path, suffix):
    sheet = [[], [None, "resource", "capacity"], [None, "press", 1.234], [None, "lathe", "#REF!"]]
    reading = read(save_workbook(tmp_path / f"plan{suffix}", {"resources": sheet}))
    assert rows(reading, "resources", "capacity", "source_row") == [(1.234, 3), (None, 4)]
    assert "spreadsheet error #REF!" in faults(reading)


def test_formulas_give_their_saved_values(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "saved.xlsx") as book:
        sheet = book.add_worksheet("resources")
        sheet.write_row(0, 0, ["resource", "capacity"])
        sheet.write_number(1, 0, 7, book.add_format({"num_format": "000"}))
        sheet.write_formula(1, 1, "=8*20", None, 160)
        sheet = book.add_worksheet("settings")
        sheet.write(0, 0, "discount_rate (%)")
        sheet.write_number(0, 1, 0.125, book.add_format({"num_format": "0.0%"}))
    reading = read(tmp_path / "saved.xlsx")
    assert rows(reading, "resources", "resource", "capacity") == [("007", 160)]
    assert reading.case.settings.discount_rate == 0.125
    unsaved = {"resources": [["resource", "capacity"], ["press", "=8*20"]]}
    assert "was not saved" in refusal(save_workbook(tmp_path / "unsaved.xlsx", unsaved))


def test_formulas_that_nothing_has_worked_out_get_a_warning(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet("resources")
        sheet.write_row(0, 0, ["resource", "capacity"])
        sheet.write_row(1, 0, ["press", "=8*20"])
    assert "saved as 0" in said(read(tmp_path / "plan.xlsx"), "warning")


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_merged_headers_and_keys(tmp_path, suffix):
    sheet = [
        ["Demanda"],
        ["item", "site", 2026, None, 2027],
        [None, None, "nov", "dic", "ene"],
        [1001, "x", 1, 2, 3],
        [None, "y", 4, None, 6],
    ]
    merges = [(0, 0, 0, 4), (1, 0, 2, 0), (1, 1, 2, 1), (1, 2, 1, 3), (3, 0, 4, 0), (4, 2, 4, 3)]
    reading = read(save_workbook(tmp_path / f"p{suffix}", {"demand": sheet}, {"demand": merges}))
    assert rows(reading, "demand", "item", "period", "quantity")[3:] == [
        ("1001", "2026-11-01", 4),
        ("1001", "2026-12-01", 4),
        ("1001", "2027-01-01", 6),
    ]
    assert "“4” is merged" in said(reading, "warning")


def test_dates_that_a_spreadsheet_half_converted_get_a_warning(tmp_path):
    days = [date(2026, 3, 1), date(2026, 4, 2), "25/01/2026"]
    sheet = [["item", "period", "quantity"], *(["a", day, 1] for day in days)]
    reading = read(save_workbook(tmp_path / "plan.xlsx", {"sales_history": sheet}))
    assert "swaps the day and month" in said(reading, "warning")


@pytest.mark.parametrize(
    "content",
    [
        "item\tvolume\npiña\t2,5\n",
        "<html><table><tr><th>item<th>volume</tr><tr><td>pi&ntilde;a</td><td>2,5</td></table>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Hoja1"><Table><Row>'
        '<Cell ss:Index="2"><Data>item</Data></Cell><Cell><Data>volume</Data></Cell></Row><Row>'
        '<Cell/><Cell><Data>piña</Data></Cell><Cell><Data ss:Type="Number">2.5</Data></Cell>'
        "</Row></Table></Worksheet></Workbook>",
    ],
)
def test_exports_that_only_call_themselves_xls(load, content):
    assert rows(load(**{"items.xls": content}), "items", "item", "volume") == [("piña", 2.5)]


def test_what_is_not_ours_gets_a_notice_or_is_skipped(write):
    names = ["notas.csv", "foto.png", "LEEME.txt", ".DS_Store", "~$items.xlsx", ".~lock.a.ods#"]
    folder = write(items="item\na", sites="site", **dict.fromkeys(names, "hola"))
    (folder / "workspace").mkdir()
    listed = {path.name for path in case_files(folder)}
    reading = read(folder)
    assert listed == {"items.csv", "sites.csv", *names[:3]}
    assert {(p.severity, p.file) for p in reading.problems} == {("notice", n) for n in names[:2]}
    assert rows(reading, "sites", "site") == ["main"]


def test_table_names(load):
    demand = "item,quantity\na,1"
    assert load(**{"02 Demanda 2027.CSV": demand}).case.has("demand")
    assert "Did you mean demand" in faults(load(items="item\na", demnad=demand))
    assert "Did you mean demand" in faults(load(items="item\na", demand_final=demand))
    assert "both here and in" in faults(load(demand=demand, demanda=demand))
    assert "does not read this kind" in faults(load(**{"demand.json": "[]"}))
    assert "is empty" in faults(load(demand=b""))
    assert "demand_old" in said(load(demand=demand, demand_old=demand), "warning")


def test_a_workbook_among_the_files(write):
    folder = write(ventas="item,period,quantity\na,2026-01,1")
    empty = [["item", "period", "quantity"]]
    save_workbook(folder / "plan.xlsx", {"items": ITEMS, "sales_history": empty, "x": [["y"]]})
    save_workbook(folder / "demand.xlsx", {"Notas": [["hola"]], "Hoja1": [["item"], ["b"]]})
    save_workbook(folder / "resultados.xlsx", {"Ventas": [*empty, ["a", "2027-01", 9]]})
    reading = read(folder)
    assert not faults(reading)
    assert {name: (o.file, o.sheet) for name, o in reading.case.origins.items()} == {
        "items": ("plan.xlsx", "items"),
        "demand": ("demand.xlsx", "Hoja1"),
        "sales_history": ("ventas.csv", None),
    }


def test_nothing_to_read(write, tmp_path):
    for path, message in ((write(notas="hola"), "No table"), (tmp_path / "no", "no such file")):
        with pytest.raises(InvalidCase, match=message):
            read(path)


def test_clean_tables_in_a_database_read_back(tmp_path, load):
    supply = load(items="item\na", suppliers="supplier,item,capacity\ns,a,forecast\nt,a,unlimited")
    for number, case in enumerate((supply.case, read(examples()["chemical_dispatch"]).case)):
        with duckdb.connect(tmp_path / f"{number}.duckdb") as database:
            for name, frame in case.tables.items():
                database.from_df(frame).create(name)
        again = read(tmp_path / f"{number}.duckdb")
        assert not again.problems
        for name in set(case.tables) - {"settings", "sites"}:
            pd.testing.assert_frame_equal(again.case[name], case[name])


def test_typed_columns(tmp_path):
    with duckdb.connect(tmp_path / "plan.duckdb") as database:
        database.execute("""
            create table demand as select 1e10 as item, 1.234::float as quantity,
                1.138::decimal(9, 3) as price, 'nan'::double as minimum, null as confirmed,
                timestamp '2027-01-31 23:59:59.9' as period;
            create table vehicles as select 7 as vehicle, ['a', 'b'] as features,
                time '08:30' as available_from, true as single_product, 'x'::enum('x') as carrier
        """)
    reading = read(tmp_path / "plan.duckdb")
    assert rows(reading, "demand", "item", "quantity", "price", "minimum", "period") == [
        ("10000000000", 1.234, 1.138, None, "2027-01-01")
    ]
    columns = ("vehicle", "features", "available_from", "single_product", "carrier")
    assert rows(reading, "vehicles", *columns) == [("7", "a;b", 510, True, "x")]


def test_a_view_cannot_read_other_files(tmp_path):
    (tmp_path / "other.csv").write_text("item\na\n")
    with duckdb.connect(tmp_path / "plan.duckdb") as database:
        database.execute(f"create view items as from read_csv('{tmp_path}/other.csv')")
    assert "cannot be read" in refusal(tmp_path / "plan.duckdb")


def test_a_database_in_use_is_not_bad_data(tmp_path):
    path = save_database(tmp_path / "plan.duckdb", {"items": ITEMS})
    hold = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, path], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(OSError, match="another program"):
            case_files(path)
        other.communicate(b"\n")
    assert rows(read(path), "items", "item") == ["a", "b"]


@pytest.mark.parametrize("suffix", [*WORKBOOKS, ".parquet", ".duckdb"])
def test_a_truncated_file_is_called_damaged(tmp_path, suffix):
    path = tmp_path / f"items{suffix}"
    if suffix == ".parquet":
        save_parquet(path, ITEMS)
    else:
        (save_database if suffix == ".duckdb" else save_workbook)(path, {"items": ITEMS})
    path.write_bytes(path.read_bytes()[: min(3000, path.stat().st_size // 2)])
    assert "damaged" in refusal(path)


def test_a_password_is_named(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"))
    assert "password" in refusal(path)


def test_a_file_past_the_size_limit_is_not_opened(write):
    folder = write(items="item\na")
    with (folder / "sales_history.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InvalidCase, match="limit is 1,024 MB"):
        case_files(folder)


def test_a_workbook_that_unpacks_too_far(tmp_path):
    path = save_workbook(tmp_path / "plan.xlsx", {"items": ITEMS})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(60 * limits.MEGABYTE))
    assert "unpacks to" in refusal(path)


def test_a_long_text_in_many_cells_counts_each_time(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        book.add_worksheet("items").write_column(0, 0, ["item", *["x" * 32_000] * 35_000])
    assert "unpacks to" in refusal(tmp_path / "plan.xlsx")


def test_a_named_file_without_its_table(write):
    folder = write(items="item\na")
    save_workbook(folder / "demand.xlsx", {"Hoja1": [["a", 1]], "Hoja2": [["hola"]]})
    assert "No sheet has the columns of demand" in refusal(folder)


def test_a_far_cell_is_refused_but_far_formatting_is_not(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("items")
    sheet["A1"], sheet["A2"] = "item", "a"
    sheet["XFD1048576"].number_format = "0%"
    book.save(tmp_path / "styled.xlsx")
    sheet["XFD1048576"] = "x"
    book.save(tmp_path / "stray.xlsx")
    assert rows(read(tmp_path / "styled.xlsx"), "items", "item") == ["a"]
    assert "reaches row 1048576" in refusal(tmp_path / "stray.xlsx")


def test_repeated_cells_are_counted_before_they_are_spelt_out(tmp_path):
    small = save_workbook(tmp_path / "small.ods", {"items": ITEMS})
    with zipfile.ZipFile(small) as archive, zipfile.ZipFile(tmp_path / "plan.ods", "w") as large:
        row = b'<table:table-row table:number-rows-repeated="999999999">'
        large.writestr(
            "content.xml", archive.read("content.xml").replace(b"<table:table-row>", row)
        )
    assert "limit of 20,000,000 rows" in refusal(tmp_path / "plan.ods")


def test_too_many_rows(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    assert "limit of 3 rows" in faults(load(items="item\na\nb\nc\nd"))
