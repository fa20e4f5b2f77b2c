"""The figures that a cure may change, and how readily."""

from dataclasses import dataclass
from enum import Enum, auto

from abasto.supply.check.facts import Floats, Ints, Keys

UP, DOWN = 1, -1


class Group(Enum):
    CAPACITY = auto()
    ROOM = auto()
    POLICY = auto()
    DEMAND = auto()
    # What is in hand is a fact, not a choice, so these two are only offered as alternatives.
    SURPLUS = auto()
    HEAD_START = auto()


# What changing a figure costs the search: this for the cell, and this again for each 100%.
WEIGHTS = {
    Group.CAPACITY: 1.0,
    Group.ROOM: 1.5,
    Group.POLICY: 4.0,
    Group.DEMAND: 5_000.0,
    Group.SURPLUS: 1.0,
    Group.HEAD_START: 100.0,
}


@dataclass(frozen=True)
class Figure:
    """A column of the case, and the way in which it eases the plan."""

    table: str
    column: str
    direction: int
    group: Group
    exact: bool = False  # the plan must match it, so moving it further is not always easier
    all_or_nothing: bool = False

    @property
    def input(self) -> str:
        return f"{self.table}.{self.column}"


RESOURCE = Figure("resources", "capacity", UP, Group.CAPACITY)
SUPPLIER = Figure("suppliers", "capacity", UP, Group.CAPACITY)
LANE = Figure("lanes", "capacity", UP, Group.CAPACITY)
MAX_RUN = Figure("recipes", "max_quantity", UP, Group.CAPACITY)
STORAGE = Figure("sites", "storage_capacity", UP, Group.ROOM)
MAX_STOCK = Figure("stock", "max_stock", UP, Group.ROOM)
SAFETY_STOCK = Figure("stock", "safety_stock", DOWN, Group.POLICY)
MIN_RUN = Figure("recipes", "min_quantity", DOWN, Group.POLICY)
MIN_LOT = Figure("recipes", "min_lot", DOWN, Group.POLICY)
LOT_MULTIPLE = Figure("recipes", "lot_multiple", DOWN, Group.POLICY, all_or_nothing=True)
MIN_ORDER = Figure("suppliers", "min_order", DOWN, Group.POLICY)
FROZEN = Figure("settings", "frozen_periods", DOWN, Group.POLICY)
DEMAND = Figure("demand", "quantity", DOWN, Group.DEMAND, exact=True)
MIN_SALES = Figure("demand", "minimum", DOWN, Group.DEMAND, exact=True)
LESS_OPENING = Figure("stock", "initial", DOWN, Group.SURPLUS, exact=True)
LESS_RECEIPT = Figure("receipts", "quantity", DOWN, Group.SURPLUS, exact=True)
MORE_OPENING = Figure("stock", "initial", UP, Group.HEAD_START, exact=True)


@dataclass(frozen=True)
class Levers:
    """The cells of one figure. Each is on the right-hand side of a row of the programme."""

    figure: Figure
    keys: Keys
    key: Ints
    t: Ints  # `NONE` where the figure has no period
    value: Floats
    usual: Floats  # the size of what it limits
    row: Ints


@dataclass(frozen=True)
class Change:
    """One cell and the value that it needs. `names` holds its table's key columns."""

    figure: Figure
    names: dict[str, str | None]
    t: int
    value: float
    needed: float
