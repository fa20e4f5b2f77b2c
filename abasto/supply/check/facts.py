"""A case's supply tables as arrays, read apart from the model so that a fault cannot be in both."""

from functools import cached_property

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case import Case
from abasto.schema import INPUTS

Ints = npt.NDArray[np.int64]
Floats = npt.NDArray[np.float64]
Flags = npt.NDArray[np.bool_]

NONE = -1  # the code of a blank or unknown name, and the position of a key that does not exist


def codes(values: "pd.Series[str]", names: pd.Index) -> Ints:
    """The position of each value among `names`."""
    found, distinct = pd.factorize(values)
    return np.append(names.get_indexer(pd.Index(distinct)), NONE)[found].astype(np.int64)


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    return frame[column].to_numpy(dtype=np.float64, na_value=np.nan)


def total(positions: Ints, amounts: Floats | Flags, size: int) -> Floats:
    """The sum of the amounts at each position."""
    return np.bincount(positions, amounts, size).astype(np.float64)


def largest(positions: Ints, amounts: Floats, size: int) -> Floats:
    """The largest of the amounts at each position, or zero."""
    found = np.zeros(size)
    np.maximum.at(found, positions, amounts)
    return found


def matches(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every pair of positions at which the two hold the same code."""
    order = np.argsort(right, kind="stable")
    first = np.searchsorted(right[order], left)
    count = np.searchsorted(right[order], left, side="right") - first
    of_left = np.repeat(np.arange(len(left)), count)
    return of_left, order[np.arange(len(of_left)) - (np.cumsum(count) - count - first)[of_left]]


class Keys:
    """The distinct combinations of some codes, in order."""

    def __init__(self, *parts: Ints) -> None:
        self._sizes = [int(part.max(initial=0)) + 3 for part in parts]
        self._packed, first, self.of_row = np.unique(
            self._pack(parts), return_index=True, return_inverse=True
        )
        self.parts = [part[first] for part in parts]

    def __len__(self) -> int:
        return len(self._packed)

    def find(self, *parts: Ints) -> Ints:
        """The position of each combination, or `NONE`."""
        packed = self._pack(parts)
        at = np.searchsorted(self._packed, packed)
        return np.where(np.append(self._packed, NONE)[at] == packed, at, NONE)

    def _pack(self, parts: tuple[Ints, ...]) -> Ints:
        # Codes beyond those seen are clipped to a spare one, which matches no key.
        shifted = tuple(part + 1 for part in parts)
        return np.asarray(np.ravel_multi_index(shifted, self._sizes, mode="clip"), dtype=np.int64)


class Grid:
    """A timed table as arrays of keys by periods.

    Each array has a last row of blanks, which is what the position `NONE` reads.
    """

    def __init__(self, case: Case, table: str, names: dict[str, pd.Index]) -> None:
        self.table, self.rows = table, case[table]
        self.keys = Keys(*(codes(self.rows[key], names[key]) for key in INPUTS[table].keys))
        calendar = case.settings.calendar
        self.shape = (len(self.keys) + 1, calendar.horizon)
        dated = self.rows["period"].notna().to_numpy()
        self._t = np.full(len(self.rows), NONE)
        self._t[dated] = calendar.position(self.rows["period"].to_numpy()[dated])
        self._undated = ~dated
        self._dated = dated & (self._t >= 0) & (self._t < calendar.horizon)
        self._filled: dict[str, Floats] = {}
        self.exists: Flags = self.row_of(INPUTS[table].keys[0]) != NONE

    def row_of(self, column: str) -> Ints:
        """The row that gives each cell: the dated one, else the undated one, else `NONE`."""
        given = self.rows[column].notna().to_numpy()
        rows = np.full(self.shape, NONE)
        undated, dated = np.flatnonzero(given & self._undated), np.flatnonzero(given & self._dated)
        rows[self.keys.of_row[undated]] = undated[:, None]
        rows[self.keys.of_row[dated], self._t[dated]] = dated
        return rows

    def given(self, column: str) -> Floats:
        """The cells as typed: NaN where blank."""
        return np.append(numbers(self.rows, column), np.nan)[self.row_of(column)]

    def __getitem__(self, column: str) -> Floats:
        """The cells, with each blank as what it means, or zero."""
        if column not in self._filled:
            cells = self.given(column)
            blank = float(INPUTS[self.table][column].default or 0)
            self._filled[column] = np.where(np.isnan(cells), blank, cells)
        return self._filled[column]

    def total(self, key: Ints, t: Ints, amounts: Floats) -> Floats:
        """The sum of the amounts in each cell."""
        count, horizon = self.shape
        return total(key % count * horizon + t, amounts, count * horizon).reshape(self.shape)


class Lines:
    """Rows of `recipe_items` or `recipe_resources`: what a unit run takes or gives."""

    def __init__(self, rows: pd.DataFrame, what: str, names: dict[str, pd.Index]) -> None:
        amounts = rows.reindex(columns=["quantity", "setup_quantity"]).fillna(0.0)
        recipe = codes(rows["recipe"], names["recipe"])
        counts = (recipe != NONE) & (amounts != 0).any(axis="columns").to_numpy()
        self.recipe = recipe[counts]
        self.what = codes(rows[what], names[what])[counts]
        self.quantity = numbers(amounts, "quantity")[counts]
        self.setup = numbers(amounts, "setup_quantity")[counts]


class Facts:
    """What a case allows and asks for. Sites and suppliers share one list of places."""

    def __init__(self, case: Case) -> None:
        self.case, self.calendar = case, case.settings.calendar
        self.horizon = self.calendar.horizon
        self.names = names = _names(case)
        self.suppliers = Grid(case, "suppliers", names)
        self.lanes = Grid(case, "lanes", names)
        self.recipes = Grid(case, "recipes", names)
        self.resources = Grid(case, "resources", names)
        self.stock = Grid(case, "stock", names)
        self.demand = Grid(case, "demand", names)

        lines = case["recipe_items"]
        self.inputs = Lines(lines[lines["role"] == "input"], "item", names)
        self.outputs = Lines(lines[lines["role"] == "output"], "item", names)
        self.uses = Lines(case["recipe_resources"], "resource", names)

        self.volume = numbers(case["items"].fillna({"volume": 1.0}), "volume")
        self.whole: Flags = case["items"]["whole_units"].to_numpy(dtype=bool, na_value=False)
        self.whole_runs = np.zeros(len(names["recipe"]), dtype=bool)
        self.whole_runs[self.outputs.recipe[self.whole[self.outputs.what]]] = True
        sites = case["sites"].fillna({"storage_capacity": np.inf})
        self.storage = numbers(sites, "storage_capacity")

    def coded(self, rows: pd.DataFrame, *columns: str) -> list[Ints]:
        """The codes of some columns of names, and positions for those of periods."""
        return [
            codes(rows[name], self.names[name]) if name in self.names else self._t(rows[name])
            for name in columns
        ]

    def named(self, table: str, keys: Keys, key: int) -> dict[str, str | None]:
        """One of a table's keys, by its names."""
        coded = zip(INPUTS[table].keys, (part[key] for part in keys.parts), strict=True)
        return {name: None if code == NONE else self.names[name][code] for name, code in coded}

    def lane(self, origin: Ints, destination: Ints, item: Ints, t: Ints) -> Ints:
        """The lane that carries an item in a period: its own, else the general one, else `NONE`."""
        own = self.lanes.keys.find(origin, destination, item)
        general = self.lanes.keys.find(origin, destination, np.full_like(item, NONE))
        key = np.where(self.lanes.exists[own, t], own, general)
        return np.where(self.lanes.exists[key, t], key, NONE)

    def needs_lane(self, supplier: Ints) -> Flags:
        """A supplier with no row in `lanes` delivers everywhere."""
        return np.isin(supplier, self.lanes.keys.parts[0])

    @cached_property
    def wanted(self) -> Floats:
        """The most that may be sold."""
        firm = np.maximum(self.demand["confirmed"], self.demand["minimum"])
        return np.where(np.isnan(self.demand.given("quantity")), firm, self.demand["quantity"])

    @cached_property
    def optional(self) -> Flags:
        """Where demand need not be met in full."""
        in_full = np.isnan(self.demand.given("minimum")) & np.isnan(
            self.demand.given("shortage_cost")
        )
        return np.asarray(~in_full | np.isinf(self.wanted))

    @cached_property
    def required(self) -> Floats:
        """The least that must be sold."""
        return np.where(self.optional, self.demand["minimum"], self.wanted)

    @cached_property
    def may_delay(self) -> Flags:
        """Where a period may end with sales undelivered."""
        last = np.arange(self.horizon) == self.horizon - 1
        return np.asarray(~np.isnan(self.demand.given("backlog_cost")) & ~last)

    @cached_property
    def least_stock(self) -> Floats:
        """The safety stock, where no cost lets the stock fall below it."""
        hard = np.isnan(self.stock.given("below_safety_cost"))
        return np.where(hard, self.stock["safety_stock"], 0.0)

    @cached_property
    def may_run(self) -> Flags:
        """Where a recipe exists and would finish inside the horizon."""
        finish = np.arange(self.horizon) + self.recipes["lead_time"]
        return np.asarray(self.recipes.exists & (finish < self.horizon))

    @cached_property
    def capacity(self) -> Floats:
        """Of each resource: none where it does not exist."""
        return np.where(self.resources.exists, self.resources["capacity"], 0.0)

    @cached_property
    def in_hand(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Opening stocks and receipts: their item, site, period and quantity."""
        rows = self.case["receipts"]
        item, site, t = self.coded(rows, "item", "site", "period")
        stocked, at = self.stock.keys.parts
        t = np.append(np.zeros_like(at), t)
        quantity = np.append(self.stock["initial"][:-1, 0], numbers(rows, "quantity"))
        counts = (t >= 0) & (t < self.horizon) & (quantity > 0)
        item, site = np.append(stocked, item), np.append(at, site)
        return item[counts], site[counts], t[counts], quantity[counts]

    @property
    def frozen(self) -> int:
        """How many leading periods keep the previous version's decisions."""
        kept = self.case.commitments
        until = self.calendar.position(np.datetime64(kept.until)) if kept else 0
        return int(np.clip(until, 0, self.horizon))

    def _t(self, days: "pd.Series[pd.Timestamp]") -> Ints:
        found, distinct = pd.factorize(days)
        return np.append(self.calendar.position(np.asarray(distinct)), NONE)[found]


def _names(case: Case) -> dict[str, pd.Index]:
    def among(*columns: tuple[str, str]) -> pd.Index:
        names: pd.Index = pd.Index(pd.concat(case[table][name] for table, name in columns))
        return names.unique()

    places = among(("sites", "site"), ("suppliers", "supplier"), ("lanes", "origin"))
    sites = among(("sites", "site"))
    return {
        "item": among(("items", "item")),
        "recipe": among(("recipes", "recipe")),
        "resource": among(("resources", "resource"), ("recipe_resources", "resource")),
        "site": sites,
        "destination": sites,
        "origin": places,
        "supplier": places,
    }
