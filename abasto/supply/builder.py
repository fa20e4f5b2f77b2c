"""Writing the model in PuLP a family at a time, while noting where each figure goes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
import numpy.typing as npt
import pandas as pd
import pulp
from scipy import sparse

from abasto.solver import Floats, Indexes, Mask, from_pulp
from abasto.supply.model import Entry, Family, Place, Role, SupplyModel
from abasto.supply.network import Network

# Coefficients: which of the family's rows, which column, and how much.
Term = tuple[npt.ArrayLike, npt.ArrayLike, npt.ArrayLike]

_SENSES = {"<=": pulp.LpConstraintLE, ">=": pulp.LpConstraintGE, "==": pulp.LpConstraintEQ}
_ROLES = {
    **dict.fromkeys(("buy", "ship", "run"), Role.MOVE),
    **dict.fromkeys(("setup", "order", "trip"), Role.SWITCH),
    **dict.fromkeys(("setup_link", "order_link", "trip_link"), Role.LINK),
    **dict.fromkeys(("lots", "trucks"), Role.COUNT),
    **dict.fromkeys(("overtime", "below_safety", "below_service"), Role.EXCESS),
    **{"stock": Role.STOCK, "sell": Role.SALE, "backlog": Role.BACKLOG, "balance": Role.BALANCE},
}
_COUPLING = ("lane", "storage", "truck_load", "trip_link", "trucks", "trip")
_COVERS = {
    **{switch: f"{switch}_link" for switch in ("setup", "order", "trip")},
    **{"trucks": "truck_load", "overtime": "resource"},
    **{"below_safety": "safety", "below_service": "service"},
}


class Builder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.tables = network.tables
        self.problem = pulp.LpProblem("supply", pulp.LpMinimize)
        self.variables: list[pulp.LpVariable] = []
        self.columns: dict[str, Family] = {}
        self.rows: dict[str, Family] = {}
        self.entries: list[Entry] = []
        self.flows: list[Term] = []  # into each slot's balance; negative for what leaves
        self.assumed: list[Indexes] = []

    def __getitem__(self, family: str) -> Indexes:
        return self.columns[family].index

    def decide(
        self,
        family: str,
        keys: pd.DataFrame,
        lower: Floats | float = 0.0,
        upper: Floats | float = np.inf,
        integer: Mask | bool = False,
    ) -> Indexes:
        """One variable for each row of `keys`."""
        first, count = len(self.variables), len(keys)
        lowers = np.broadcast_to(lower, count).tolist()
        uppers = [None if u == np.inf else u for u in np.broadcast_to(upper, count).tolist()]
        kinds = [
            pulp.LpInteger if whole else pulp.LpContinuous
            for whole in np.broadcast_to(integer, count).tolist()
        ]
        # PuLP mangles "A-1" and "A 1" into one name, so users' text is never part of one.
        names = (f"{family}_{n}" for n in range(count))
        self.variables += map(self.problem.add_variable, names, lowers, uppers, kinds)
        self.columns[family] = Family(
            np.arange(first, first + count),
            _codes(keys),
            _ROLES.get(family, Role.LIMIT),
            family in _COUPLING,
            _COVERS.get(family),
        )
        return self[family]

    def require(
        self,
        family: str,
        keys: pd.DataFrame,
        terms: Sequence[Term],
        sense: Literal["<=", ">=", "=="],
        side: Floats | float = 0.0,
    ) -> Indexes:
        """One constraint for each row of `keys`. Terms whose row is negative are left out."""
        first, count = self.problem.numConstraints(), len(keys)
        parts = (np.broadcast_arrays(*map(np.asarray, term)) for term in terms)
        rows, columns, factors = (np.concatenate(part) for part in zip(*parts, strict=True))
        kept = (rows >= 0) & (factors != 0)
        a = sparse.csr_array(
            (factors[kept].astype(np.float64), (rows[kept], columns[kept])),
            (count, len(self.variables)),
        )
        variables, factor = (
            list(map(self.variables.__getitem__, a.indices.tolist())),
            a.data.tolist(),
        )
        sides = np.broadcast_to(side, count).tolist()
        for n, (start, end) in enumerate(pairwise(a.indptr.tolist())):
            total = pulp.LpAffineExpression(
                zip(variables[start:end], factor[start:end], strict=True)
            )
            row = pulp.LpConstraint(total, _SENSES[sense], f"{family}_{n}", sides[n])
            self.problem.addConstraint(row)
        self.rows[family] = Family(
            np.arange(first, first + count),
            _codes(keys),
            _ROLES.get(family, Role.LIMIT),
            family in _COUPLING,
            _COVERS.get(family),
        )
        return self.rows[family].index

    def link(
        self, switch: str, keys: pd.DataFrame, terms: Sequence[Term], most: Floats, assumed: Mask
    ) -> Indexes:
        """A yes-or-no variable for each row of `keys`, with: Σ terms ≤ most × switch."""
        on = self.decide(switch, keys, upper=1.0, integer=True)
        rows = self.require(f"{switch}_link", keys, [*terms, (range(len(keys)), on, -most)], "<=")
        self.assumed.append(rows[assumed])
        return on

    def note(
        self,
        input: str,
        place: Place,
        rows: npt.ArrayLike,
        index: Indexes,
        switch: Indexes | None = None,
    ) -> None:
        """Record that these figures are these bounds."""
        rows = np.asarray(rows, dtype=np.int64)
        finite = np.isfinite(self.tables.figures(input)[rows])
        switch = None if switch is None else switch[finite]
        ones = np.broadcast_to(1.0, int(finite.sum()))
        self.entries.append(Entry(input, place, rows[finite], index[finite], ones, switch=switch))

    def charge(
        self, category: str, input: str, rows: npt.ArrayLike, columns: Indexes, factor: float = 1.0
    ) -> None:
        """Each of `columns` costs `factor` times its figure."""
        rows = np.asarray(rows, dtype=np.int64)
        factors = np.broadcast_to(factor, rows.size)
        self.entries.append(Entry(input, "cost", rows, columns, factors, category))

    def finish(self) -> SupplyModel:
        cost = np.zeros(len(self.variables))
        for entry in self.entries:
            if entry.place == "cost":
                cost[entry.index] += entry.factor * self.tables.figures(entry.input)[entry.rows]
        offset = sum(
            float(np.sum(self.tables.figures(entry.input)[entry.rows] * entry.factor))
            for entry in self.entries
            if entry.place == "offset" and entry.category
        )
        charged = np.flatnonzero(cost)
        variables = map(self.variables.__getitem__, charged.tolist())
        terms = zip(variables, cost[charged].tolist(), strict=True)
        self.problem.setObjective(pulp.LpAffineExpression(terms, offset))
        return SupplyModel(
            self.network,
            from_pulp(self.problem, self.variables),
            self.columns,
            self.rows,
            tuple(entry for entry in self.entries if entry.rows.size),
            np.concatenate(self.assumed),
        )


def numbered(chosen: Mask) -> Indexes:
    """For each position, its number among the chosen, or -1. The position -1 also gives -1."""
    return np.append(np.where(chosen, np.cumsum(chosen) - 1, -1), -1)


def _codes(keys: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({name: keys[name].to_numpy(np.int32) for name in "ist" if name in keys})
