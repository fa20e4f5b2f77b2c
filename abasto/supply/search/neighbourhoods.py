"""Fix and optimise: a better plan, by deciding a few items or periods again with the rest held."""

from collections.abc import Callable
from itertools import cycle

import numpy as np

from abasto.solver import Floats, Mask, Options, Status, solve
from abasto.supply.search.clock import Clock
from abasto.supply.search.pieces import Piece
from abasto.supply.search.work import Work

# Limited by nodes, not seconds, so that the same case takes the same path on any machine.
QUICK: Options = {
    "mip_max_nodes": 100,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
}
_FIRST_SIZE = 40  # integer columns set free
_MARGIN = 3  # periods on each side in which quantities may adjust
_ROOMY = 2500  # up to this many columns, every item's quantities may adjust


def improve(
    work: Work,
    piece: Piece,
    values: Floats,
    clock: Clock,
    patience: float,
    enough: Callable[[float], bool],
) -> Floats:
    """The best values found before `enough(objective)`, or `patience` failures in a row."""
    matrix, values = piece.matrix, values.copy()
    best, failures = matrix.objective(values), 0
    chooser, entries = _Chooser(work, piece), abs(matrix.a)
    is_own = np.arange(matrix.row_lower.size) < piece.own_rows
    sizes = {"periods": float(_FIRST_SIZE), "items": float(_FIRST_SIZE), "both": float(_FIRST_SIZE)}
    for kind in cycle(sizes):
        if enough(best) or failures >= patience or not clock.left or not matrix.integer.any():
            break
        free = chooser.choose(kind, sizes[kind])
        columns = np.flatnonzero(free)
        small = matrix.part(columns, values, is_own | (entries @ (free & matrix.integer) > 0))
        found = solve(
            small,
            clock.left,
            work.gap / 10,
            start=values[columns],
            watch=lambda *_: enough(best),  # noqa: B023
            options=QUICK,
            rescale=False,
        )
        if found.objective < best - 1e-8 * abs(best) - 1e-9:
            values[columns], best, failures = found.values, found.objective, 0
            continue
        failures += 1
        growth = 1.25 if found.status is Status.OPTIMAL else 0.8
        sizes[kind] = float(np.clip(sizes[kind] * growth, 10, matrix.integer.sum() + 10))
    return values


class _Chooser:
    """Picks items that compete for the same resources, and a run of periods."""

    def __init__(self, work: Work, piece: Piece) -> None:
        line = np.full(work.item.size, -1)
        for number, part in enumerate(work.parts):
            line[part.columns] = number
        self.line, self.item = line[piece.columns], work.item[piece.columns]
        self.period, self.integer = work.period[piece.columns], piece.matrix.integer
        self.counted = work.model.whole_units[piece.columns]
        self.horizon = work.model.network.tables.horizon
        self.random = np.random.default_rng(0)

    def choose(self, kind: str, size: float) -> Mask:
        line = self.line == self.random.choice(self.line[self.integer])
        items = np.unique(self.item[line & self.integer])
        cells = size / (line & self.integer).sum() * items.size * self.horizon
        width = {"periods": cells / items.size, "items": cells / 2, "both": np.sqrt(cells)}[kind]
        width = min(max(round(width), 2), self.horizon)
        count = min(max(round(cells / width), 2), items.size)
        chosen = np.isin(self.item, self.random.choice(items, count, replace=False))
        first = np.clip(self.random.integers(-1, self.horizon - width + 2), 0, self.horizon - width)
        inside = (self.period >= first) & (self.period < first + width)
        near = (self.period >= first - _MARGIN) & (self.period < first + width + _MARGIN)
        adjusts = near & ~self.integer & (line | (self.line < 0))
        if adjusts.sum() > _ROOMY:
            adjusts &= chosen | (self.item < 0) | (self.line < 0)
        # What the chosen products need in whole materials and trucks must be able to follow.
        follows = (self.line < 0) & (self.counted | (self.item < 0))
        if (follows & inside).sum() > 5 * size:
            follows[:] = False
        free: Mask = adjusts | (inside & self.integer & (chosen | follows))
        return free
