"""A mixed-integer programme as lists of columns and rows, solved by SciPy."""

import math

import numpy as np
from scipy import optimize, sparse


class Programme:
    """Terms are pairs of a column and its factor."""

    def __init__(self, presolve):
        self.columns, self.rows, self.presolve = [], [], presolve

    def new(self, cost=0, low=0, high=math.inf, whole=False):
        self.columns.append((cost, low, high, whole))
        return len(self.columns) - 1

    def row(self, terms, low=-math.inf, high=math.inf):
        self.rows.append((terms, low, high))

    def least(self, objective):
        _, low, high, whole = map(np.array, zip(*self.columns, strict=True))
        cost = np.bincount(*zip(*objective, strict=True), minlength=len(low))
        terms = [(r, c, f) for r, (row, _, _) in enumerate(self.rows) for c, f in row]
        r, c, f = zip(*terms, strict=True)
        a = sparse.csr_array((np.array(f, float), (r, c)), (len(self.rows), len(cost)))
        rows = optimize.LinearConstraint(a, *([row[side] for row in self.rows] for side in (1, 2)))
        # Nodes, not seconds, so that a slow machine tests the same cases.
        options = {"mip_rel_gap": 1e-9, "node_limit": 100, "presolve": self.presolve}

        def run(low, high):
            bounds = optimize.Bounds(low, high)
            return optimize.milp(
                cost, constraints=rows, integrality=whole, bounds=bounds, options=dict(options)
            )

        found = run(low, high)
        if found.status:
            return {2: "infeasible"}.get(found.status, "unknown")
        if not whole.any():
            return found.fun
        # A switch that is nearly off lets something through, so the integers are made exact.
        exact = run(np.where(whole, found.x.round(), low), np.where(whole, found.x.round(), high))
        return "unknown" if exact.status or exact.fun > found.fun + 1e-4 else exact.fun
