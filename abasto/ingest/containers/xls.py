"""Excel 97 workbooks, through xlrd: Calamine would give a #REF! as a blank cell."""

import io
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from abasto.ingest.containers.base import Loaders
from abasto.ingest.containers.grid import Grid, as_text, formatted, from_rows
from abasto.ingest.containers.limits import PROTECTED, Refusal


def sheets(path: Path) -> Loaders:
    import xlrd

    data = path.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in data:  # how a newer Excel wraps a locked .xlsx
        raise Refusal(PROTECTED())
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),  # its warnings go to standard output
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise Refusal(PROTECTED()) from error
        raise
    return {name: partial(_grid, book, name) for name in book.sheet_names()}


def _grid(book: Any, name: str) -> Grid:
    import xlrd

    def text(cell: Any) -> str:
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
            case xlrd.XL_CELL_BOOLEAN:
                return as_text(bool(cell.value))
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2:
                return as_text(timedelta(days=cell.value))
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_900_000:
                return as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
            case xlrd.XL_CELL_NUMBER:
                style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                return formatted(float(cell.value), getattr(style, "format_str", None) or "")
        return as_text(cell.value)

    sheet = book.sheet_by_name(name)
    grid = from_rows([text(cell) for cell in row] for row in sheet.get_rows())
    merges = [(top, left, end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells]
    return replace(grid, merges=merges)
