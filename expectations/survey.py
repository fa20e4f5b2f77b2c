"""What is known of a case's cells so far, so that one fault is not reported as several."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from abasto.case.reading import Reading
from abasto.case.terms.currencies import rates
from abasto.case.terms.days import lead_periods
from abasto.case.terms.rows import worth
from abasto.case.terms.units import sizes
from abasto.case.timeline import with_usual
from abasto.ingest.vocabulary.names import columns_of
from abasto.messages.language import Message, join
from abasto.messages.problems import errors
from abasto.schema import INPUTS
from expectations.check import Values


class Survey:
    """The tables, with the cells that are known to be faulty left blank."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.calendar = reading.case.settings.calendar
        self.dates_known = "settings" not in reading.unread
        tables = {n: t for n, t in reading.case.tables.items() if n not in reading.unread}
        self.case = replace(reading.case, tables=tables)
        self._faults: dict[tuple[str, str], pd.Index[int]] = {}
        for table, cells in reading.unreadable.items():
            for column, same in cells.groupby("column"):
                self.condemn(table, str(column), same["index"])
        self.faulty = set(reading.unread)  # the tables with any error
        places: dict[tuple[str | None, str | None], list[str]] = {}
        for name, origin in reading.case.origins.items():  # a sheet may give several tables
            places.setdefault((origin.file, origin.sheet), []).append(name.partition(" in ")[0])
        for problem in errors(reading.problems):
            for table in places.get((problem.file, problem.sheet), ["settings"]):  # or a --set
                self.faulty.add(table)
                self._excuse_misspelt(table, problem.column)

    def _excuse_misspelt(self, table: str, header: str | None) -> None:
        """A column left out for its misspelt header is not blank: its cells are unknown."""
        if not (header and self.case.has(table) and table in self.case.origins):
            return
        vocabulary = columns_of(table)
        match = vocabulary.guess(header)
        meant = {match.name} if match else vocabulary.within(header)
        for column in meant - set(self.case.origins[table].headers):
            self.condemn(table, column, self.case[table].index)

    def condemn(self, table: str, column: str, rows: Iterable[int]) -> None:
        """Note that these cells have been reported, and blank them."""
        if not self.case.has(table):
            return
        known = self._faults.get((table, column), pd.Index([], dtype="int64"))
        self._faults[table, column] = known.union(pd.Index(list(rows), dtype="int64"))
        kept = self.case[table][column].where(self.sound(table, column))
        tables = {**self.case.tables, table: self.case[table].assign(**{column: kept})}
        self.case = replace(self.case, tables=tables)

    def sound(self, table: str, *columns: str) -> Values:
        """For each row, whether these cells are free of faults."""
        sound = pd.Series(True, index=self.case[table].index)
        for column in columns:
            if (table, column) in self._faults:
                sound.loc[self._faults[table, column]] = False
        return sound

    def intact(self, table: str, *columns: str) -> bool:
        """Whether the table, if there is one, was read with no fault in these columns."""
        faulty = any((table, column) in self._faults for column in columns)
        return table not in self.reading.unread and not faulty

    def rows(self, table: str, *columns: str) -> pd.DataFrame:
        """The rows with no fault in their key or in these columns."""
        keys = [column.name for column in INPUTS[table].columns if column.key]
        sound = self.sound(table, *keys, *columns)
        return self.case[table] if sound.all() else self.case[table][sound]

    def keyed(self, *tables: str) -> bool:
        """Whether these tables have no faulty key, so that a missing row is truly missing."""
        return all(self.intact(table, *INPUTS[table].keys) for table in tables)

    def gives(self, table: str, *columns: str) -> bool:
        """Whether each of these columns has a value in some row."""
        return self.case.has(table) and all(self.case[table][c].notna().any() for c in columns)

    def positions(self, table: str) -> Values:
        """The period of each dated row, counted from 0."""
        days = self.case[table]["period"].dropna()
        return pd.Series(self.calendar.position(days.to_numpy()), index=days.index)

    def in_force(self, table: str, *columns: str) -> pd.DataFrame:
        """The rows that decide these columns in some period, after dated rows override undated.

        It agrees with `timeline.by_period`, but has one row for each row to blame instead of one
        for each period. A key with a fault that could change the outcome is left out.
        """
        keys, horizon = INPUTS[table].keys, self.calendar.horizon
        rows = self.rows(table)
        everything = self.case[table]
        key = everything.groupby(keys, dropna=False, sort=False).ngroup()
        doubtful = key[~self.sound(table, "period", *columns)]
        rows = rows[~key[rows.index].isin(doubtful)]
        key = key[rows.index]
        undated = rows["period"].isna()
        inside = self.positions(table).between(0, horizon - 1) | (not self.dates_known)
        dated = inside.reindex(rows.index, fill_value=False)
        usual = rows[undated].reset_index(names="row").set_index(key[undated])
        usual = usual[~usual.index.duplicated()]
        overrides = dated & (rows[list(columns)].notna().any(axis=1) | ~key.isin(usual.index))
        overridden = key.map(key[overrides].value_counts()) >= horizon
        deciding = rows[overrides | (undated & ~overridden)]
        figures = [c.name for c in INPUTS[table].columns if c.name in columns or not c.derived]

        def inherited(name: str) -> Values:
            has_units = INPUTS[table][name].measure and "unit" in rows
            if not (has_units and self.gives(table, "unit", "period")):
                return key[deciding.index].map(usual[name])
            worth = self.worth(table, name).fillna(1)  # the two rows may be in different units
            plain = usual[name] * worth[usual["row"]].to_numpy()
            return (key[deciding.index].map(plain) / worth[deciding.index]).round(12)

        given = (n for n in figures if n not in (*keys, "period") and usual[n].notna().any())
        return deciding.assign(**{name: deciding[name].fillna(inherited(name)) for name in given})

    def worth(self, table: str, column: str) -> Values:
        """For each row, what 1 in this column is in the item's unit and the case's currency.

        It is blank where that is not known. An undated row has the first period's rate.
        """
        rows, measure = self.case[table], INPUTS[table][column].measure
        terms = pd.DataFrame(index=rows.index)
        if measure and "unit" in rows and self.gives(table, "unit"):
            units = with_usual(self.case, table, rows["unit"])
            terms["size"] = sizes(self.case, rows[["item"]].assign(unit=units))["size"]
        if measure and "currency" in rows and self.gives(table, "currency"):
            dated = self.positions(table) if "period" in rows else pd.Series()
            t = dated.reindex(rows.index, fill_value=0).clip(0, self.calendar.horizon - 1)
            currencies = with_usual(self.case, table, rows["currency"])
            terms["rate"] = rates(self.case, currencies, t.astype("int64"))["rate"]
        return pd.Series(worth(terms, measure), index=rows.index, dtype="float64")

    def leads(self, rows: pd.DataFrame) -> Values:
        """Each row's lead time in periods, with its days."""
        days = lead_periods(rows["lead_days"].fillna(0), self.calendar.period)
        return rows["lead_time"].fillna(0) + days

    def header(self, table: str, column: str) -> Message:
        """A column's name as the planner typed it, or as it would be typed."""
        origin = self.case.origins.get(table)
        typed = origin.headers.get(column) if origin else None
        return Message(typed or column, typed or INPUTS[table][column].spanish)

    def title(self, table: str) -> Message:
        """A table's sheet or file, or its name if the case does not have it."""
        origin = self.case.origins.get(table)
        typed = (origin.sheet or origin.file) if origin else None
        return Message(typed or table, typed or INPUTS[table].spanish)

    def when(self, table: str, index: int) -> Message:
        """The period of a dated row, after "in"; nothing for an undated one."""
        day = self.case[table]["period"][index]
        if pd.isna(day):
            return Message("", "")
        label = self.calendar.label(day)
        return Message(f" in {label.en}", f" en {label.es}")


def figure(value: float) -> Message:
    """A number with all its digits and no grouping: rounding could hide what is wrong with it."""
    if value == float("inf"):
        return Message("unlimited", "ilimitado")
    digits = f"{value:.12g}"
    return Message(digits, digits.replace(".", ","))


def quantity_of(rows: pd.DataFrame, index: int) -> Message:
    """A row's quantity, with its unit if it has one."""
    quantity, unit = figure(rows["quantity"][index]), rows["unit"][index]
    return join([quantity, unit], " ") if pd.notna(unit) else quantity


def found_in(rows: pd.DataFrame, others: pd.DataFrame, *columns: str) -> Values:
    """For each of `rows`, whether one of `others` has the same values in these columns."""
    names = list(columns)
    joined = rows[names].merge(others[names].drop_duplicates(), how="left", indicator=True)
    return pd.Series((joined["_merge"] == "both").to_numpy(), index=rows.index)
