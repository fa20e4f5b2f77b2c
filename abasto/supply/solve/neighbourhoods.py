"""Fix and optimise: a better plan, by deciding a few items or periods again with the rest held."""

import math
from collections.abc import Callable
from itertools import cycle

import numpy as np

from abasto.solver import Floats, Mask, Options, Status, solve
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.pieces import Piece
from abasto.supply.solve.work import Work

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
_FIRST_SIZE, _LARGEST_SIZE = 40.0, 2000.0  # integer columns set free
_MARGIN = 3  # periods on each side in which quantities may adjust
_ROOMY = 2500  # up to this many columns, every item's quantities may adjust


class Improver:
    """Tries three shapes of neighbourhood in turn, each as large as HiGHS can settle quickly.

    With `line`, it decides again only that part's integers. Materials always follow.
    """

    def __init__(self, work: Work, whole: Piece, line: int | None = None) -> None:
        self.work, self.matrix, self.failures = work, whole.matrix, 0
        self._is_own = np.arange(whole.matrix.row_lower.size) < whole.own_rows
        self._lines = work.line[work.matrix.integer] if line is None else np.array([line])
        self._sizes = dict.fromkeys(("periods", "both", "items"), _FIRST_SIZE)
        self._shapes, self._sweep = cycle(self._sizes), 0
        self._random = np.random.default_rng(0)

    def improve(
        self,
        values: Floats,
        clock: Clock,
        enough: Callable[[float], bool],
        patience: float = math.inf,
        tries: float = math.inf,
    ) -> Floats:
        """The best values found before `enough(objective)`, or `patience` failures in a row."""
        matrix, values = self.matrix, values.copy()
        best = matrix.objective(values)
        while tries > 0 and self.failures < patience and clock.left and not enough(best):
            shape, tries = next(self._shapes), tries - 1
            free = self._choose(shape)
            columns, decided = np.flatnonzero(free), free & matrix.integer
            found = solve(
                matrix.part(columns, values, self._is_own | (matrix.a @ decided != 0)),
                clock.left,
                self.work.gap / 10,
                start=values[columns],
                watch=lambda found, _: enough(found),
                options=QUICK,
                rescale=False,
            )
            if found.objective < best - 1e-8 * abs(best) - 1e-9:
                values[columns], best, self.failures = found.values, found.objective, 0
                continue
            self.failures += 1
            growth = 1.25 if found.status is Status.OPTIMAL else 0.8
            self._sizes[shape] = min(max(self._sizes[shape] * growth, 10), _LARGEST_SIZE)
        return values

    def _choose(self, shape: str) -> Mask:
        """Some items that compete for the same resources, over a run of periods."""
        work, size, integer = self.work, self._sizes[shape], self.matrix.integer
        horizon, shared = work.model.network.tables.horizon, work.line < 0
        line = work.line == self._random.choice(self._lines)
        items = np.unique(work.item[line & integer])
        cells = size / (line & integer).sum() * items.size * horizon
        width = {"periods": cells / items.size, "items": cells / 2, "both": np.sqrt(cells)}[shape]
        width = min(max(round(width), 2), horizon)
        count = min(max(round(cells / width), 2), items.size)
        chosen = np.isin(work.item, self._random.choice(items, count, replace=False))
        first = int(np.clip(self._random.integers(-1, horizon - width + 2), 0, horizon - width))
        if shape == "periods":  # backwards, as rounding in time order leaves the end worst
            first, self._sweep = (horizon - width - self._sweep) % horizon, self._sweep + 1
        inside = (work.period >= first) & (work.period < first + width)
        near = (work.period >= first - _MARGIN) & (work.period < first + width + _MARGIN)
        adjusts = near & ~integer & (line | shared)
        if adjusts.sum() > _ROOMY:
            adjusts &= chosen | (work.item < 0) | shared
        # Whole materials and trucks follow the chosen products, unless they are too many.
        follows = shared & inside & integer
        if follows.sum() > 5 * size:
            follows[:] = False
        free: Mask = adjusts | follows | (inside & integer & chosen)
        return free
