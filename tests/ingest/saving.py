"""Writing rows to every kind of file, with libraries other than the ones that read them."""

import csv
import io
from datetime import date, time

import duckdb
import openpyxl
import pyarrow as pa
import pyarrow.parquet
import xlwt
from odf import opendocument, table, text


def save_text(path, rows, separator=",", encoding="utf-8", ending="\n", hint=False, quote=False):
    buffer = io.StringIO()
    quoting = csv.QUOTE_ALL if quote else csv.QUOTE_MINIMAL
    csv.writer(buffer, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    first = f"sep={separator}{ending}" if hint else ""
    path.write_bytes((first + buffer.getvalue()).encode(encoding))


def save_workbook(path, sheets, merges=None):
    """`merges` has, by sheet, (top, left, bottom, right) from 0."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, merges or {})
    return path


def _xlsx(path, sheets, merges):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for top, left, bottom, right in merges.get(name, ()):
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, sheets, merges):
    book = xlwt.Workbook()
    styles = {
        date: xlwt.easyxf(num_format_str="dd/mm/yyyy"),
        time: xlwt.easyxf(num_format_str="hh:mm"),
    }
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#REF!":
                    sheet.row(r).set_cell_error(c, 0x17)
                elif cell is not None:
                    sheet.write(r, c, cell, styles.get(type(cell), xlwt.Style.default_style))
        for top, left, bottom, right in merges.get(name, ()):
            sheet.merge(top, bottom, left, right)
    book.save(path)


def _ods(path, sheets, merges):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        spans = {(m[0], m[1]): (m[2] - m[0] + 1, m[3] - m[1] + 1) for m in merges.get(name, ())}
        for r, row in enumerate(rows):
            line = table.TableRow()
            for c, value in enumerate(row):
                down, across = spans.get((r, c), (1, 1))
                cell = table.TableCell(
                    numberrowsspanned=down, numbercolumnsspanned=across, **_ods_value(value)
                )
                if value is not None:
                    cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _ods_value(value):
    match value:
        case bool():
            return {"valuetype": "boolean", "booleanvalue": str(value).lower()}
        case int() | float():
            return {"valuetype": "float", "value": value}
        case date():
            return {"valuetype": "date", "datevalue": value.isoformat()}
        case time():
            return {"valuetype": "time", "timevalue": value.strftime("PT%HH%MM00S")}
        case str():
            return {"valuetype": "string"}
    return {}


def _arrow(rows):
    columns = []
    for cells in zip(*rows[1:], strict=True):
        kinds = {type(cell) for cell in cells if cell is not None}
        if len(kinds) > 1:
            cells = [None if cell is None else str(cell) for cell in cells]
        columns.append(pa.array(cells))
    return pa.table(columns, names=[str(header) for header in rows[0]])


def save_parquet(path, rows):
    pyarrow.parquet.write_table(_arrow(rows), path)


def save_database(path, tables):
    with duckdb.connect(path) as database:
        for name, rows in tables.items():
            database.register("incoming", _arrow(rows))
            database.execute(f'create table "{name}" as from incoming')
    return path
