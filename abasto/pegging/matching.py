"""Which goods each use takes, at one item and site."""

from bisect import bisect_left, insort

import numpy as np
import pandas as pd

_CRUMB = 1e-8  # of both an arrival and a use: what a solver's rounding leaves between them


def match(arrivals: pd.DataFrame, uses: pd.DataFrame, horizon: int) -> pd.DataFrame:
    """Positions of an `arrival` and a `use`, and the `quantity`. Both frames are in slot order.

    Each use takes, of the goods that last long enough for it, the first to expire and then the
    oldest. If any assignment serves every use, so does this one: a later use that counted on
    those goods can have the longer-lived ones instead.
    """
    slots, lasts, sizes = (arrivals[name].tolist() for name in ("slot", "lasts", "quantity"))
    left, coming, node = list(sizes), 0, -1
    shelf: list[tuple[float, int]] = []
    pairs: list[tuple[int, int, float]] = []
    wants = zip(*(uses[name].tolist() for name in ("slot", "needs", "quantity")), strict=True)
    for use, (slot, needs, wanted) in enumerate(wants):
        if slot // horizon != node:
            node, shelf = slot // horizon, []
        while coming < len(slots) and slots[coming] <= slot:
            if slots[coming] // horizon == node:
                insort(shelf, (lasts[coming], coming))
            coming += 1
        at, lacking = bisect_left(shelf, (needs, -1)), wanted
        while at < len(shelf) and lacking > 0:
            arrival = shelf[at][1]
            taken, crumb = min(left[arrival], lacking), _CRUMB * min(sizes[arrival], wanted)
            if taken > crumb:
                pairs.append((arrival, use, taken))
            left[arrival] -= taken
            lacking -= taken
            if left[arrival] <= crumb:
                del shelf[at]
            if lacking <= crumb:
                break
    found = pd.DataFrame(np.array(pairs).reshape(-1, 3), columns=["arrival", "use", "quantity"])
    return found.astype({"arrival": np.int64, "use": np.int64})
