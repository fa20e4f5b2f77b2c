"""Which goods each use takes, at one item and site."""

import math
from bisect import bisect_left, insort

import numpy as np
import pandas as pd

from abasto.solver import Floats, Indexes

Pairs = tuple[Indexes, Indexes, Floats]

_CRUMB = 1e-8  # of both an arrival and a use: what a solver's rounding leaves between them


def match(arrivals: pd.DataFrame, uses: pd.DataFrame, horizon: int) -> pd.DataFrame:
    """Positions of an `arrival` and a `use`, and the `quantity`. Both frames are in slot order.

    Each use takes, of the goods that last long enough for it, the first to expire and then the
    oldest. If any assignment serves every use, so does this one: a later use that counted on
    those goods can have the longer-lived ones instead.
    """
    dated = arrivals["slot"][np.isfinite(arrivals["lasts"])].to_numpy() // horizon
    one, other = (np.isin(rows["slot"].to_numpy() // horizon, dated) for rows in (arrivals, uses))
    parts = []
    for how, theirs, own in ((_by_expiry, one, other), (_in_turn, ~one, ~other)):
        arrival, use, quantity = how(arrivals[theirs], uses[own], horizon)
        arrival, use = np.flatnonzero(theirs)[arrival], np.flatnonzero(own)[use]
        parts.append(pd.DataFrame({"arrival": arrival, "use": use, "quantity": quantity}))
    return pd.concat(parts, ignore_index=True)


def _in_turn(arrivals: pd.DataFrame, uses: pd.DataFrame, horizon: int) -> Pairs:
    """Where nothing expires the two queues are laid side by side, with no loop."""
    (slot, size, since, until), (own_slot, wanted, begin, end) = (
        _queue(rows, horizon) for rows in (arrivals, uses)
    )
    # Complex numbers sort by their real part first: here, by item and site.
    node, own_node = slot // horizon, own_slot // horizon
    first = np.searchsorted(node + 1j * until, own_node + 1j * begin, "right")
    last = np.searchsorted(node + 1j * since, own_node + 1j * end)
    use, arrival = runs_of(first, (last - first).clip(0))
    taken = np.minimum(until[arrival], end[use]) - np.maximum(since[arrival], begin[use])
    real = taken > _CRUMB * np.minimum(size[arrival], wanted[use])
    real &= slot[arrival] <= own_slot[use]
    return arrival[real], use[real], taken[real]


def _queue(rows: pd.DataFrame, horizon: int) -> tuple[Indexes, Floats, Floats, Floats]:
    """Each row's slot and quantity, and how much its queue has had before it and with it."""
    slot, node = rows["slot"].to_numpy(), rows["slot"] // horizon
    until = rows["quantity"].groupby(node).cumsum()
    since = until.groupby(node).shift(fill_value=0.0)
    return slot, rows["quantity"].to_numpy(), since.to_numpy(), until.to_numpy()


def _by_expiry(arrivals: pd.DataFrame, uses: pd.DataFrame, horizon: int) -> Pairs:
    slots = [*arrivals["slot"].tolist(), math.inf]
    lasts, left = arrivals["lasts"].tolist(), arrivals["quantity"].tolist()
    crumbs = (_CRUMB * arrivals["quantity"]).tolist()
    coming = next_node = first = 0
    shelf: list[tuple[float, int]] = []
    pairs: list[float] = []  # flat, as a tuple for each would keep the garbage collector busy
    wants = zip(*(uses[name].tolist() for name in ("slot", "needs", "quantity")), strict=True)
    for use, (slot, needs, lacking) in enumerate(wants):
        if slot >= next_node:
            first, shelf = slot - slot % horizon, []
            next_node = first + horizon
        while slots[coming] <= slot:
            if slots[coming] >= first:
                insort(shelf, (lasts[coming], coming))
            coming += 1
        at, own_crumb = bisect_left(shelf, (needs, -1)), _CRUMB * lacking
        while at < len(shelf):
            arrival = shelf[at][1]
            taken = left[arrival] if left[arrival] < lacking else lacking
            crumb = crumbs[arrival] if crumbs[arrival] < own_crumb else own_crumb
            if taken > crumb:
                pairs += arrival, use, taken
            left[arrival] -= taken
            lacking -= taken
            if left[arrival] <= crumb:
                del shelf[at]
            if lacking <= crumb:
                break
    found = np.array(pairs).reshape(-1, 3)
    return found[:, 0].astype(np.int64), found[:, 1].astype(np.int64), found[:, 2]


def runs_of(first: Indexes, count: Indexes) -> tuple[Indexes, Indexes]:
    """Each position k, `count[k]` times, beside the numbers from `first[k]` up."""
    owner = np.arange(first.size).repeat(count)
    return owner, np.arange(owner.size) + (first - np.cumsum(count) + count)[owner]
