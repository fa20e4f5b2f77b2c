"""Writing a case for a planner to fill in or edit: a folder of CSV files, or one workbook."""

from abasto.templates.writing import write_case

__all__ = ["write_case"]
