"""From failing rows to the problems that a planner reads, without flooding the page."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from abasto.case.reading import Reading
from abasto.ingest.vocabulary.words import fold
from abasto.messages.language import Text
from abasto.messages.problems import Problem
from abasto.schema import INPUTS
from expectations.check import Check
from expectations.survey import figure

LISTED = {"error": 100, "warning": 20, "notice": 20}  # rows of one check; the rest are counted

_MORE = Text(
    "The same kind of problem is in {count} more rows, from row {first:d} to row {last:d}.",
    "El mismo tipo de problema está en {count} filas más, entre la {first:d} y la {last:d}.",
)


def problems(reading: Reading, check: Check, failing: list[int]) -> Iterator[Problem]:
    missing = _missing_header(reading, check)
    for problem in _listed(reading, check, failing):
        renamed = missing and problem.column == check.column
        yield replace(problem, column=missing) if renamed else problem


def _missing_header(reading: Reading, check: Check) -> str | None:
    """The Spanish name of a column that a table with Spanish headers does not have."""
    origin = reading.case.origins.get(check.table or "")
    if not (origin and check.table and check.column) or check.column in origin.headers:
        return None
    table = INPUTS[check.table]
    spanish = any(
        fold(typed) == fold(table[name].spanish) for name, typed in origin.headers.items()
    )
    return table[check.column].spanish if spanish else None


def _listed(reading: Reading, check: Check, failing: list[int]) -> Iterator[Problem]:
    case, table, column = reading.case, check.table, check.column
    if table is None:
        yield Problem(check.severity, check.say(failing[0]))
        return
    if check.once:
        yield case.problem(check.severity, check.say(failing[0]), table, column=column)
        return
    rows = _distinct_cells(reading, table, check, failing)
    limit = LISTED[check.severity]
    if len(rows) <= limit + 1:
        limit += 1  # "1 more row" takes as much room as the row
    elif check.alike is not None:
        # A fault repeated a thousand times must not hide another that appears once.
        alike = check.alike[rows.index]
        rows = rows.loc[alike.groupby(alike).cumcount().sort_values(kind="stable").index]
    for index in rows.index[:limit]:
        value = _value(reading, table, check, index)
        yield case.problem(check.severity, check.say(index), table, index, column, value)
    if not (rest := rows["source_row"].iloc[limit:]).empty:
        more = _MORE(count=len(rest), first=rest.min(), last=rest.max())
        more = replace(more, code=check.say(rest.index[0]).code)
        yield replace(
            case.problem(check.severity, more, table, column=column), stands_for=len(rest)
        )


def _distinct_cells(reading: Reading, table: str, check: Check, failing: list[int]) -> pd.DataFrame:
    """In a wide layout, many rows come from one line's key, and many from one period's header."""
    rows = reading.case[table].loc[failing, ["source_row", "source_column", "made_by"]]
    if check.innocent is not None:
        rows = rows[~check.innocent[rows.index]]
    origin = reading.case.origins.get(table)
    if origin is not None and check.column in origin.headers:
        return rows.drop_duplicates(["source_row", "made_by"])
    if (
        check.rule == "readable"
        and check.column == "period"
        and rows["source_column"].notna().all()
    ):
        return rows.drop_duplicates("source_column")
    return rows.drop_duplicates()


def _value(reading: Reading, table: str, check: Check, index: int) -> str | None:
    if check.column is None:
        return None
    value = reading.case[table][check.column][index]
    if pd.isna(value):  # an unreadable cell is blank in the table
        return (
            str(check.alike[index])
            if check.rule == "readable" and check.alike is not None
            else None
        )
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    return figure(value).en if isinstance(value, float) else str(value)


def in_reading_order(found: Iterable[Problem]) -> tuple[Problem, ...]:
    """By file, sheet and row, each once. What is said of a whole table follows its rows."""

    def place(problem: Problem) -> tuple[str, str, bool, int]:
        return problem.file or "", problem.sheet or "", problem.row is None, problem.row or 0

    return tuple(sorted(dict.fromkeys(found), key=place))
