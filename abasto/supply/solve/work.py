"""What the stages of a search share: the model in the solver's units, and its structure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from abasto.runtime.context import Progress
from abasto.solver import Floats, Indexes, Mask, scaled
from abasto.supply.model import SupplyModel, positions
from abasto.supply.solve.news import News

_SHARED_ROWS = ("lane", "storage", "truck_load", "trip_link", "service_goal")
_SMALLEST_PART = 4000  # columns; smaller ones are solved together


@dataclass(frozen=True)
class Part:
    columns: Indexes
    rows: Indexes


class Work:
    def __init__(self, model: SupplyModel, gap: float, progress: Progress) -> None:
        self.model, self.gap = model, gap
        self.scaling = scaled(model.matrix)
        self.matrix = self.scaling.matrix
        self.item, self.period, self.switch_of = model.key("i"), model.key("t"), model.switch_of
        sells = bool(model.network.tables.values("demand.price").any())
        self.news = News(progress, self.scaling.objective, sells)

    @cached_property
    def entering(self) -> sparse.csr_array:
        """What each column adds to each slot, in the item's own unit."""
        rows = self.model.rows["balance"].index
        unit = sparse.diags_array(-1 / self.scaling.rows[rows])
        return sparse.csr_array(unit @ self.matrix.a[rows])

    @property
    def given(self) -> Floats:
        """The initial stock and receipts of each slot."""
        return self.model.matrix.row_lower[self.model.rows["balance"].index]

    @cached_property
    def material(self) -> Mask:
        """The columns of the items that recipes take and no recipe gives."""
        uses = self.model.network.tables["recipe_items"]
        made = uses["role"] == "output"
        return np.isin(self.item, np.setdiff1d(uses.loc[~made, "i"], uses.loc[made, "i"]))

    @cached_property
    def parts(self) -> list[Part]:
        """Groups of products that share only materials, lanes and stores, such as one line's."""
        a = self.matrix.a
        shared = self.material.copy()
        shared[positions(f for f in self.model.columns.values() if f.coupling)] = True
        own_rows = ((a != 0) @ shared == 0) & (np.diff(a.indptr) > 0)
        own_rows[self.rows_of(*_SHARED_ROWS)] = False
        rows, columns = np.flatnonzero(own_rows), np.flatnonzero(~shared)
        own = a[rows][:, columns]
        _, label = connected_components(sparse.block_array([[None, own], [own.T, None]]), False)
        group, filled, groups = 0, 0, []
        for size in np.bincount(label[rows.size :]).tolist() if columns.size else []:
            if filled >= _SMALLEST_PART:
                group, filled = group + 1, 0
            groups.append(group)
            filled += size
        part = np.array(groups, dtype=np.int64)[label]
        of_row, of_column = part[: rows.size], part[rows.size :]
        return [Part(columns[of_column == k], rows[of_row == k]) for k in np.unique(part)]

    @cached_property
    def rest(self) -> Part:
        """What is in no part: materials, trucks, and the limits of lanes and stores."""
        columns, rows = np.ones(self.item.size, bool), np.ones(self.matrix.row_lower.size, bool)
        for part in self.parts:
            columns[part.columns], rows[part.rows] = False, False
        return Part(np.flatnonzero(columns), np.flatnonzero(rows))

    @cached_property
    def line(self) -> Indexes:
        """The number of each column's part; -1 for the rest."""
        line = np.full(self.item.size, -1)
        for number, part in enumerate(self.parts):
            line[part.columns] = number
        return line

    def rows_of(self, *families: str) -> Indexes:
        rows = self.model.rows
        return np.concatenate([rows[family].index for family in families if family in rows])

    def shares(self, values: Floats) -> Floats:
        """For each column, the share of its items' largest flows in `values` that a unit moves."""
        moved, item = abs(self.entering), self.model.rows["balance"].keys["i"].to_numpy()
        largest = np.zeros(len(self.model.network.tables.items))
        np.maximum.at(largest, item, moved @ np.abs(values))
        shares = (
            moved.T @ np.divide(1, largest, out=np.zeros_like(largest), where=largest > 0)[item]
        )
        return np.where(shares > 0, shares, 1.0)
