"""The supply model: its matrix, and where each figure of the case enters it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from abasto.cells import cells
from abasto.solver import Floats, Indexes, Mask, Matrix
from abasto.supply.network import Network
from abasto.supply.tables import is_absent

Place = Literal["lower", "upper", "row_lower", "row_upper", "cost", "offset"]

# Yes-or-no columns, each with the family of big-M rows that it opens.
SWITCHES = {"setup": "setup_link", "order": "order_link", "trip": "trip_link"}
COUNTS = ("lots", "trucks")
MOVES = ("buy", "ship", "run")


@dataclass(frozen=True)
class Family:
    """Columns or rows of one kind. `keys` has their `t` and, where they apply, `i` and `s`."""

    index: Indexes
    keys: pd.DataFrame


@dataclass(frozen=True)
class Entry:
    """When figure `rows[k]` of `input` rises by 1, `place[index[k]]` rises by `factor[k]`.

    A figure may have several entries, and a cost's `rows` may repeat. A figure that means no
    limit has none. With `switch`, the factor is multiplied by the value of that column.
    """

    input: str  # "suppliers.capacity"
    place: Place  # a field of `Matrix`; for the offset, `index` means nothing
    rows: Indexes  # positions in the table, as `SupplyModel.cells` takes them
    index: Indexes
    factor: Floats
    category: str | None = None  # for money: the cost category, or "revenue"
    switch: Indexes | None = None


@dataclass(frozen=True)
class SupplyModel:
    """The matrix minimises cost less revenue, so profit is minus its objective.

    Column families: buy, order, ship, trucks, trip, run, setup, lots, overtime, stock,
    below_safety, below_service, sell and backlog. Every family is present, though it may be empty.
    """

    network: Network
    matrix: Matrix
    columns: dict[str, Family]
    rows: dict[str, Family]
    entries: tuple[Entry, ...]
    assumed: Indexes  # big-M rows whose M is an estimate, still to be proved

    @property
    def switches(self) -> Indexes:
        """The setups, orders and trips, in the order of `links`."""
        return self.columns_of(*SWITCHES)

    @property
    def links(self) -> Indexes:
        """The big-M rows: the only ones that are derived from the data and are nobody's limit."""
        return np.concatenate([self.rows[family].index for family in SWITCHES.values()])

    @property
    def switch_of(self) -> Indexes:
        """For each column, the setup or order without which it is zero; -1 if it has none."""
        switch_of = np.full(self.matrix.cost.size, -1)
        for switch in ("setup", "order"):
            terms = self.matrix.a[self.rows[SWITCHES[switch]].index].tocoo()
            opened = terms.data > 0
            switch_of[terms.col[opened]] = self.columns[switch].index[terms.row[opened]]
        return switch_of

    @property
    def discrete(self) -> Indexes:
        """Setups, orders, lots and trucks: the integer columns that are not whole units."""
        return self.columns_of(*SWITCHES, *COUNTS)

    @property
    def whole_units(self) -> Mask:
        whole = self.matrix.integer.copy()
        whole[self.discrete] = False
        return whole

    def columns_of(self, *families: str) -> Indexes:
        return np.concatenate([self.columns[family].index for family in families])

    def key(self, name: str) -> Indexes:
        """Each column's `i`, `s` or `t`; -1 where it has none."""
        codes = np.full(self.matrix.cost.size, -1)
        for family in self.columns.values():
            if name in family.keys:
                codes[family.index] = family.keys[name]
        return codes

    def held(self, values: Floats) -> Matrix:
        """The linear programme with whole units relaxed and the `discrete` columns as in `values`.

        It has the same columns and rows. The link of an open switch is freed, so no big-M can
        bind; that of a closed one says that the quantity is zero.
        """
        matrix = self.matrix.fixed(self.discrete, np.round(values[self.discrete])).relaxed()
        row_upper = matrix.row_upper.copy()
        row_upper[self.links[values[self.switches] > 0.5]] = np.inf
        return replace(matrix, row_upper=row_upper)

    def cells(self, input: str, rows: Indexes) -> pd.DataFrame:
        """The fields of `Cell` and the `value` (NaN if blank), for these `rows` of an entry."""
        table, column = input.split(".")
        tables = self.network.tables
        chosen = tables[table].take(rows).reset_index(drop=True)
        found = cells(tables.case, table, column, chosen[~is_absent(chosen)])
        if len(found) == len(chosen):
            return found
        absent = chosen[is_absent(chosen)].rename(columns={"resource": "name", column: "value"})
        absent = absent[["name", "site", "period", "value"]].assign(input=input)
        return pd.concat([found, absent]).sort_index()
