"""The Excel workbook: a sheet for each listing, with real numbers and dates."""

import io
import math
from datetime import date
from typing import Any

import pandas as pd
import xlsxwriter

from abasto.case.max_gap import beyond_max_gap
from abasto.messages.language import Message, Text
from abasto.report import masthead, purchase_orders
from abasto.report.blocks import Field, Letterhead, Listing, Style
from abasto.report.edition import Edition
from abasto.report.fields import NO_LIMIT
from abasto.report.first_screen import risks_in_brief
from abasto.report.grids import within_limit
from abasto.report.topics import SHEET_TOPICS, costs, cures, dispatch, economics
from abasto.report.view import NOISE, UNIT_COLUMNS, View

_SUMMARY = Text("Summary", "Resumen")
_CREATED = Text("Made (UTC)", "Elaborado (UTC)")
_SHEETS = Text("Sheets", "Hojas")

_HEADER = {"bold": True, "font_color": "white", "bg_color": "#27496d", "valign": "vcenter"}
_ALERT = {"bold": True, "font_color": "#a8321e"}
_FORMULA = ("=", "+", "-", "@")
_RICH_TEXT = "<r>"  # XlsxWriter takes such a string for its own XML, and does not escape it
_NEEDS_CARE = (*_FORMULA, _RICH_TEXT)
_EXCEL_EPOCH = pd.Timestamp("1899-12-30")
_DAYS = {"en": "[$-409]d mmm yyyy", "es": "dd/mm/yyyy"}
_MONTHS = {"en": "[$-409]mmm yyyy", "es": "[$-C0A]mmm yyyy"}
_FORMATS = {
    Style.TIME: "hh:mm",
    Style.RATIO: "0.00",
    Style.MONEY: "#,##0.00",
    Style.PRICE: "#,##0.00####",
    Style.SHARE: "0.0%",
    Style.RATE: "0.00%",
}


def render(edition: Edition) -> bytes:
    view = View(edition)
    orders, left_out = purchase_orders.sheets(view)
    sheets = [*(listing for topic in SHEET_TOPICS for listing in topic.sheets(view)), *orders]
    listings = [within_limit(listing) for listing in sheets if not listing.rows.empty]
    # In memory, so that a full disk is a plain OSError for the caller.
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": view.created_at.to_pydatetime()})
        writer = _Writer(book, view)
        writer.summary(listings, left_out)
        for listing in listings:
            writer.sheet(listing)
    return file.getvalue()


class _Writer:
    def __init__(self, book: Any, view: View) -> None:
        self.book, self.view = book, view
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def format(self, **traits: Any) -> Any:
        key = tuple(sorted(traits.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(traits)
        return self._formats[key]

    def text(self, sheet: Any, row: int, column: int, text: str, **traits: Any) -> None:
        """Text that stays text, even when the planner edits the cell."""
        if text.startswith(_FORMULA):
            traits["quote_prefix"] = True
        if text.startswith(_RICH_TEXT):
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], self.format(**traits))
        else:
            sheet.write_string(row, column, text, self.format(**traits))

    def summary(self, listings: list[Listing], left_out: Message | None) -> None:
        view, head = self.view, masthead.describe(self.view)
        sheet = self.book.add_worksheet(view.say(_SUMMARY))
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 42)
        sheet.set_column(1, 1, 22)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        self.text(sheet, 0, 0, view.settings.name, bold=True, font_size=16)
        lines = [head.version, *head.scope, head.status, view.edition.note]
        row = 1
        for line in filter(None, lines):
            alert = _ALERT if line is head.status and head.tone == "bad" else {}
            self.text(sheet, row, 0, view.say(line), **alert)
            row += 1
        self.text(sheet, row, 0, view.say(_CREATED))
        moment = self.format(num_format=f"{_DAYS[view.language]} hh:mm")
        sheet.write_datetime(row, 1, view.created_at.to_pydatetime(), moment)
        row += 2
        for risk in (risks := risks_in_brief(view)):
            self.text(sheet, row, 0, view.say(risk), **_ALERT)
            row += 1
        row += bool(risks)
        for topic in (costs, dispatch, economics):
            for field, value in topic.totals(view):
                self.text(sheet, row, 0, view.heading(field))
                figure = self.number_format(field, pd.Series([value]))
                sheet.write_number(row, 1, value, self.format(bold=True, num_format=figure))
                row += 1
        self.text(sheet, row + 1, 0, view.say(_SHEETS), bold=True)
        for place, listing in enumerate(listings, row + 2):
            name = view.say(listing.title or "")
            sheet.write_url(place, 0, f"internal:'{name}'!A1", string=name)
            if listing.cut:
                self.text(sheet, place, 1, view.say(listing.cut), **_ALERT)
        if left_out:
            self.text(sheet, row + 2 + len(listings), 0, view.say(left_out), **_ALERT)

    def sheet(self, listing: Listing) -> None:
        view, fields = self.view, self.view.fields(listing)
        sheet = self.book.add_worksheet(view.say(listing.title or ""))
        alerts: list[Message] = [listing.cut] if listing.cut else []
        if view.is_impossible and listing.is_plan:
            alerts.insert(0, cures.CLOSEST())
        elif listing.is_plan and (far := beyond_max_gap(view["plans"], view.settings)):
            alerts.insert(0, far)
        for row, alert in enumerate(alerts):
            self.text(sheet, row, 0, view.say(alert), **_ALERT)
        top = len(alerts)
        if letter := listing.letterhead:
            top = self.letterhead(sheet, top, letter)
        starts = _group_starts(listing)
        for column, field in enumerate(fields):
            cells = listing.rows[field.column]
            cells = cells.map(view.unit, "ignore") if field.column in UNIT_COLUMNS else cells
            self.heading(sheet, top, column, field)
            width = self.width(field, cells)
            sheet.set_column(column, column, max(width, 22) if letter and column < 2 else width)
            self.column(sheet, top + 1, column, field, cells, starts)
        sheet.set_row(top, 32)
        if not letter:
            is_grid = fields[-1].day is not None
            keys = sum(field.style is Style.NAME for field in fields)
            sheet.freeze_panes(top + 1, min(keys, 3 if listing.group else 2) if is_grid else 0)
            sheet.autofilter(top, 0, top + len(listing.rows), len(fields) - 1)
            sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(math.ceil(len(fields) / 18), 0)
        sheet.repeat_rows(0, top)
        sheet.set_footer(f"&L&A&C{view.say(masthead.describe(view).version)}&R&P / &N")
        if listing.page_per_group:
            sheet.set_h_pagebreaks([top + 1 + start for start in sorted(starts)])

    def letterhead(self, sheet: Any, top: int, letter: Letterhead) -> int:
        """Gives the row at which the table begins."""
        sheet.hide_gridlines(2)
        self.text(sheet, top, 0, self.view.say(letter.title), bold=True, font_size=16)
        for row, (label, value) in enumerate(letter.particulars, top + 2):
            self.text(sheet, row, 0, self.view.say(label), bold=True)
            if isinstance(value, date):
                day = self.format(num_format=_DAYS[self.view.language], align="left")
                sheet.write_datetime(row, 1, value, day)
            else:
                self.text(sheet, row, 1, str(value))
        return top + 3 + len(letter.particulars)

    def heading(self, sheet: Any, row: int, column: int, field: Field) -> None:
        if field.day:
            header = self.format(**_HEADER, align="center", num_format=self.period_format())
            sheet.write_datetime(row, column, field.day, header)
        else:
            align = "center" if field.style.is_figure else "left"
            heading = self.view.heading(field)
            self.text(sheet, row, column, heading, **_HEADER, align=align, text_wrap=True)

    def column(
        self, sheet: Any, top: int, column: int, field: Field, cells: Any, starts: set[int]
    ) -> None:
        traits: dict[str, Any] = {"valign": "top"}
        if field.style is Style.SENTENCE:
            traits["text_wrap"] = True
        elif field.style is not Style.NAME:
            traits["num_format"] = self.number_format(field, cells)
            traits["align"] = "right" if field.style.is_figure else "left"
        if field.style in (Style.PERIOD, Style.DAY, Style.TIME):
            cells = (cells - _EXCEL_EPOCH) / pd.Timedelta(days=1)
        ruled = traits | {"top": 1, "top_color": "#a9b2bc"}
        formats = self.format(**traits), self.format(**ruled)
        blank = self.view.say(field.blank) if field.blank else None
        if cells.dtype == float:
            cells = cells.round(10)
        for row, value in enumerate(cells.to_numpy(dtype=object, na_value=blank).tolist()):
            is_start = row in starts
            if isinstance(value, str) and not value.startswith(_NEEDS_CARE):
                sheet.write_string(top + row, column, value, formats[is_start])
            elif value is None:
                if is_start:
                    sheet.write_blank(top + row, column, None, formats[True])
            elif isinstance(value, date):
                day = self.format(num_format=_DAYS[self.view.language])
                sheet.write_datetime(top + row, column, value, day)
            elif isinstance(value, str) or math.isinf(value):
                words = value if isinstance(value, str) else self.view.say(NO_LIMIT)
                self.text(sheet, top + row, column, words, **(ruled if is_start else traits))
            else:
                sheet.write_number(top + row, column, value, formats[is_start])

    def period_format(self) -> str:
        period, language = self.view.settings.period, self.view.language
        return {"month": _MONTHS[language], "year": "yyyy"}.get(period, _DAYS[language])

    def number_format(self, field: Field, cells: "pd.Series[Any]") -> str:
        if field.style is Style.PERIOD:
            return self.period_format()
        if field.style is Style.DAY:
            return _DAYS[self.view.language]
        if field.style is Style.MIXED:
            return "General"
        if field.style in _FORMATS:
            return _FORMATS[field.style]
        sizes = pd.to_numeric(cells, errors="coerce").dropna().astype(float).abs()
        figure = "#,##0.00####" if sizes.between(NOISE, 0.05).any() else "#,##0.00"
        if ((sizes - sizes.round()).abs().fillna(0) < NOISE).all():
            figure = "#,##0"
        return f'{figure};-{figure};"–"' if field.style is Style.ROUNDED else figure

    def width(self, field: Field, cells: "pd.Series[Any]") -> float:
        if field.style is Style.SENTENCE:
            return 80
        heading = self.view.heading(field)
        # A heading wraps onto two lines, beside its filter's button.
        least = max(len(heading) / 2, *map(len, heading.split())) + 5
        if field.style in (Style.NAME, Style.MIXED):
            longest = max((len(str(cell)) for cell in cells.dropna().unique()), default=0)
            return min(max(least, longest + 2), 50)
        largest = cells.abs().max() if pd.api.types.is_numeric_dtype(cells) else math.nan
        return max(least, 14, len(f"{largest:,.2f}") + 4 if pd.notna(largest) else 0)


def _group_starts(listing: Listing) -> set[int]:
    """The rows at which a new supplier, vehicle or bay begins."""
    if not listing.group:
        return set()
    names = listing.rows[listing.group].to_numpy()
    return {int(row) + 1 for row in (names[1:] != names[:-1]).nonzero()[0]}
