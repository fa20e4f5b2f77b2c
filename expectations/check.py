"""A check: what is expected of a table's rows, and what to tell the planner when one fails."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import pandas as pd

from abasto.messages.language import Message
from abasto.messages.problems import Severity

Values: TypeAlias = "pd.Series[Any]"

_LARGEST_SET = 50


@dataclass(frozen=True)
class Expect:
    """One of Great Expectations' own expectations, with the columns that it is to look at.

    The columns have the table's index. Rows that they leave out, or leave blank, are not judged.
    """

    type: str
    columns: Mapping[str, Values]
    options: Mapping[str, object] = field(default_factory=dict)

    @property
    def applies(self) -> bool:
        """False if there is no row to judge. Each expectation costs about 10 ms, even then."""
        if self.type == "expect_column_values_to_not_be_null":
            return not self.columns["column"].empty
        return all(values.notna().any() for values in self.columns.values())


@dataclass(frozen=True)
class Check:
    """`say` words the problem of a failing row, given its index."""

    rule: str
    table: str | None  # None for the case as a whole
    column: str | None
    expect: Expect
    say: Callable[[int], Message]
    severity: Severity = "error"
    once: bool = False  # one problem for the whole table, however many rows fail
    alike: "Values | None" = None  # rows with one value here are one fault, repeated
    innocent: "Values | None" = None  # True for rows that fail only because of another row


def filled(values: Values) -> Expect:
    return Expect("expect_column_values_to_not_be_null", {"column": values})


def between(
    values: Values, low: float | None = None, high: float | None = None, above: bool = False
) -> Expect:
    """From `low`, or above it, up to `high`."""
    options = {"min_value": low, "max_value": high, "strict_min": above}
    # Any type but float64 and int64 is compared row by row, in Python.
    return Expect(
        "expect_column_values_to_be_between", {"column": values.astype("float64")}, options
    )


def whole(values: Values) -> Expect:
    return between((values - values.round()).abs(), high=1e-9)


def unique(values: Values) -> Expect:
    return Expect("expect_column_values_to_be_unique", {"column": values})


def among(values: Values, allowed: "Values | pd.Index[Any]") -> Expect:
    names = pd.Index(allowed.dropna().unique())
    if 0 < len(names) <= _LARGEST_SET:
        options = {"value_set": names.tolist()}
        return Expect("expect_column_values_to_be_in_set", {"column": values}, options)
    # A value set is copied a hundred times a run, so a long one is joined to the rows instead.
    given = values.dropna()
    codes, distinct = pd.factorize(given)
    return between(pd.Series(names.get_indexer(distinct)[codes], index=given.index), low=0)


def not_above(low: Values, high: Values) -> Expect:
    return Expect(
        "expect_column_pair_values_a_to_be_greater_than_b",
        {"column_A": high, "column_B": low},
        {"or_equal": True, "ignore_row_if": "either_value_is_missing"},
    )


def true(condition: Values) -> Expect:
    """For a rule that no single column shows."""
    return between(condition, low=1)
