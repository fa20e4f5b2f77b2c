"""A version as people read it: an HTML report for the manager, a workbook for the planner."""

from pathlib import Path

from abasto.messages.country import numbers_of
from abasto.report.edition import Edition

__all__ = ["Edition", "write_report", "write_workbook"]


def write_report(path: Path, edition: Edition) -> None:
    """Write one HTML file that opens offline."""
    from abasto.report.page import render  # late, as is Jinja with it

    with numbers_of(edition.case.settings.country):
        path.write_bytes(render(edition).encode("utf-8", "replace"))


def write_workbook(path: Path, edition: Edition) -> None:
    """Write an Excel workbook with a sheet for each thing that the planner must do or know."""
    from abasto.report.workbook import render  # late, as is XlsxWriter with it

    with numbers_of(edition.case.settings.country):
        path.write_bytes(render(edition))
