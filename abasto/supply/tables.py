"""The case's tables period by period, with items, sites and recipes as numbers."""

import numpy as np
import pandas as pd
from scipy import sparse

from abasto.case import Case
from abasto.case.timeline import NO_ROW, by_period
from abasto.schema import INPUTS, supply
from abasto.solver import Floats, Mask
from abasto.supply.parameters import Axis, Parameter

TIMED = tuple(table.name for table in supply.TABLES if table.timed)
DIMENSIONS = ("i", "s", "r", "t")  # the positions of a row's item, site, recipe and period


class Tables:
    """Each frame has the schema's columns and, where they apply, the `DIMENSIONS`.

    A row is known by its position.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.items, self.sites = pd.Index(case["items"]["item"]), pd.Index(case["sites"]["site"])
        self.recipes = pd.Index(case["recipes"]["recipe"].unique())
        codes = (
            ("item", "i", self.items),
            ("site", "s", self.sites),
            ("recipe", "r", self.recipes),
        )
        frames = {}
        for table, frame in _spelt_out(case).items():
            coded = {code: at.get_indexer(frame[key]) for key, code, at in codes if key in frame}
            frames[table] = frame.assign(**coded).reset_index(drop=True)
        uses = frames["recipe_items"]
        frames["recipe_items"] = uses[(uses["quantity"] > 0) & (uses["r"] >= 0)].reset_index(
            drop=True
        )
        self._axes = {name: Axis(name, rows) for name, rows in frames.items()}

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self._axes[table].keys

    def axis(self, table: str) -> Axis:
        return self._axes[table]

    @property
    def horizon(self) -> int:
        return self.case.settings.horizon

    @property
    def whole(self) -> Mask:
        """For each item, whether it comes in whole units."""
        return self["items"]["whole_units"].fillna(False).to_numpy(dtype=bool)

    def values(self, name: str) -> Floats:
        """A column such as "suppliers.capacity", with each blank replaced by what it means."""
        table, column = name.split(".")
        values = self[table][column].to_numpy(dtype=np.float64)
        blank = INPUTS[table][column].default
        return np.where(np.isnan(values), float(blank or 0), values)

    def parameter(self, name: str) -> Parameter:
        """The same, for a rule: whatever is made of it can be traced back to the cells."""
        axis = self.axis(name.split(".")[0])
        return Parameter(axis, self.values(name), {name: sparse.eye_array(len(axis), format="csr")})

    def given(self, name: str) -> Mask:
        table, column = name.split(".")
        return self[table][column].notna().to_numpy()


def _spelt_out(case: Case) -> dict[str, pd.DataFrame]:
    calendar = case.settings.calendar
    frames = {table: by_period(case, table) for table in TIMED}
    frames["resources"] = _with_absent_resources(case, frames["resources"], frames["recipes"])
    demand, stock = frames["demand"], frames["stock"]
    demand["quantity"] = demand["quantity"].fillna(demand[["confirmed", "minimum"]].max(axis=1))
    stock["initial"] = stock["initial"].where(stock["t"] == 0)
    for table in ("items", "recipe_items", "recipe_resources", "receipts"):
        frames[table] = case[table].assign(dated_row=NO_ROW, undated_row=range(len(case[table])))
    receipts = frames["receipts"].assign(t=calendar.position(frames["receipts"]["period"]))
    frames["receipts"] = receipts[receipts["t"].between(0, calendar.horizon - 1)]
    frames["sites"] = (
        case["sites"]
        .assign(dated_row=NO_ROW, undated_row=range(len(case["sites"])))
        .merge(pd.DataFrame({"t": range(calendar.horizon), "period": calendar.dates}), how="cross")
    )
    return frames


def is_absent(resources: pd.DataFrame) -> Mask:
    """The rows that stand for a resource where or when it does not exist."""
    return ((resources["dated_row"] == NO_ROW) & (resources["undated_row"] == NO_ROW)).to_numpy()


def _with_absent_resources(
    case: Case, resources: pd.DataFrame, recipes: pd.DataFrame
) -> pd.DataFrame:
    """A resource that a recipe needs, at a site or in a period without it, has no capacity."""
    keys = ["resource", "site", "t", "period"]
    needed = recipes[["recipe", *keys[1:]]].merge(case["recipe_resources"][["recipe", "resource"]])
    found = needed[keys].drop_duplicates().merge(resources[keys], how="left", indicator=True)
    absent = found.loc[found["_merge"] == "left_only", keys]
    return pd.concat([resources, absent.assign(capacity=0.0, dated_row=NO_ROW, undated_row=NO_ROW)])
