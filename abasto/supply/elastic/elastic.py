"""The network with a column for the change in each cell, and how to solve it."""

import time
from dataclasses import replace

import numpy as np

from abasto.solver import Matrix, solve
from abasto.supply.check.facts import Flags, Floats, Ints, Keys
from abasto.supply.elastic.levers import UP, WEIGHTS, Change, Group, Levers
from abasto.supply.elastic.lots import add_lots
from abasto.supply.elastic.network import Network
from abasto.supply.elastic.programme import STEPS

_NOISE = 1e-6  # in the matrix's units
# A list of cures need not be proved the shortest. Counting nodes keeps the answer repeatable.
_SEARCH = {"mip_max_nodes": 300, "mip_abs_gap": 0.05}


class Elastic:
    """Arrays here have an entry for each cell. A change is a distance, so it is never negative."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.switches, self._ties = add_lots(network)
        parts = [self._loosen(number, each) for number, each in enumerate(network.levers)]
        self.family, self.key, self.t, self.value, self.size, step, self.column = map(
            np.concatenate, zip(*parts, strict=True)
        )
        scaled = network.programme.scaled()
        self.matrix, self._unit = scaled.matrix, scaled.unit
        self.step: Floats = step * scaled.unit[self.column]  # the change for 1 in the matrix
        figures = [each.figure for each in network.levers]
        self.direction: Floats = np.array([f.direction for f in figures])[self.family]
        self.exact: Flags = np.array([f.exact for f in figures])[self.family]
        self.row_of_sheet = Keys(self.family, self.key).of_row
        # Of two equal changes, the later one leaves more time to act.
        early = 1 - np.maximum(self.t, 0) / network.facts.horizon
        self.weight = np.array([WEIGHTS[f.group] for f in figures])[self.family] * (1 + early / 50)

    def _loosen(self, family: int, levers: Levers) -> tuple[np.ndarray, ...]:
        programme, figure = self.network.programme, levers.figure
        cells = Keys(levers.key, levers.t)
        value, usual = np.empty(len(cells)), np.empty(len(cells))
        value[cells.of_row], usual[cells.of_row] = levers.value, levers.usual
        # A limit of zero, or next to it, is compared with what it holds back.
        size = np.maximum(value, usual / 10) if figure.direction == UP else value
        size = np.where(size > 0, size, 1.0)
        step = value if figure.all_or_nothing else np.ones(len(cells))
        most = np.inf if figure.direction == UP else value / step
        column = programme.columns(size, most, integer=figure.all_or_nothing)
        cell = cells.of_row
        programme.add(levers.row, column[cell], -figure.direction * step[cell])
        return np.full(len(cells), family), *cells.parts, value, size, step, column

    def among(self, *groups: Group) -> Flags:
        chosen = [each.figure.group in groups for each in self.network.levers]
        return np.isin(self.family, np.flatnonzero(chosen))

    def score(self, change: Floats) -> float:
        """What a set of changes asks of the planner. Lower is better."""
        return float(self.weight @ ((change > 0) + change / self.size))

    def allowing(self, free: Flags, settled: Floats, frozen: int = 0) -> Matrix:
        """The `free` cells may change, at their weight; the others change by `settled`."""
        columns, kept = self.network.commitments(frozen)
        lower, upper = self.matrix.lower.copy(), self.matrix.upper.copy()
        lower[columns] = kept / self._unit[columns]
        upper[columns] = np.minimum(upper[columns], lower[columns])
        lower[self.column[~free]] = upper[self.column[~free]] = (settled / self.step)[~free]
        bounded = replace(self.matrix, lower=lower, upper=upper)
        return self.priced(bounded, free * self.weight / self.size)

    def priced(self, matrix: Matrix, rate: Floats) -> Matrix:
        """With this cost for each unit of change."""
        cost = np.zeros_like(matrix.cost)
        cost[self.column] = rate * self.step * STEPS
        return replace(matrix, cost=cost)

    def change(self, values: Floats) -> Floats:
        moved = values[self.column]
        return np.where(moved > _NOISE, moved * self.step, 0.0)

    def quantities(self, values: Floats) -> Floats:
        """A solution in the case's units."""
        return np.where(values > _NOISE, values * self._unit, 0.0)

    def solve(self, matrix: Matrix, deadline: float, start: Floats | None = None) -> Floats | None:
        """The best values found by the deadline, with exact integers."""
        if not matrix.integer.any():
            found = solve(matrix, deadline - time.monotonic())
            return found.values if found.status.solved else None
        left = deadline - time.monotonic()
        found = solve(matrix, 0.8 * left, start=start, options=_SEARCH)
        if not found.status.solved:
            return None
        # A switch that is nearly off lets a little through, which no real plan may do.
        whole = matrix.fixed(matrix.integer, found.values[matrix.integer].round())
        exact = solve(whole, deadline - time.monotonic())
        return exact.values if exact.status.solved else found.values

    def switched_on(self, relaxed: Floats) -> Floats | None:
        """A start for the switches: on wherever the relaxed programme makes or buys something."""
        if not self.switches.size:
            return None
        quantities = relaxed.copy()
        quantities[self.switches] = 0.0
        start = np.full(len(quantities), np.nan)
        start[self.switches] = self.matrix.a[self._ties] @ quantities > _NOISE
        return start

    def changes(self, needed: Floats, cells: Ints) -> list[Change]:
        described = []
        for cell in cells:
            levers = self.network.levers[self.family[cell]]
            names = self.network.facts.named(levers.figure.table, levers.keys, self.key[cell])
            figures = float(self.value[cell]), float(needed[cell])
            described.append(Change(levers.figure, names, int(self.t[cell]), *figures))
        return described
