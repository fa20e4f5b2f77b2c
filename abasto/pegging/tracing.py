"""Follows each arrival through the moves that take it, to the uses in which it ends.

Goods keep their place in the queue: the first tenth of what a run or a shipment takes becomes the
first tenth of what it gives. A *piece* is the part of a `source` that has become the stretch from
`low` to `high`, as fractions, of an arrival or a use. Its `quantity` stays in the source's unit.
"""

import numpy as np
import pandas as pd

from abasto.case.timeline import NO_ROW
from abasto.pegging.flows import Flows
from abasto.solver import Indexes

_CRUMB = 1e-9
_EXACT_STEPS = 30  # moves along which pieces keep their place; only loops of recipes go further
_MOST_PIECES = 3_000_000
_LOOP_STEPS = 200
_KEYS = ["source", "via", "use"]


def trace(flows: Flows, sources: Indexes) -> pd.DataFrame:
    """The `quantity` of each `source` that ends in each `use`, `via` the first recipe to take it.

    A use that is a run stands for goods that the run, or a loop of runs, leaves nothing of.
    """
    arrivals, uses = flows.arrivals, flows.uses
    size, links = arrivals["quantity"].to_numpy(), _Links(flows)
    recipe = np.append(flows.network.runs["r"].to_numpy(), NO_ROW)[
        uses["row"].where(uses["kind"] == "run", NO_ROW)
    ]
    pieces = pd.DataFrame({"source": sources, "at": sources, "quantity": size[sources]})
    pieces, ended = pieces.assign(via=NO_ROW, low=0.0, high=1.0), []
    for steps_left in reversed(range(most := _LOOP_STEPS + 2 * flows.horizon)):
        pieces = links.into_uses(pieces)
        pieces["via"] = pieces["via"].where(pieces["via"] != NO_ROW, recipe[pieces["at"]])
        goes_on = (links.outputs[pieces["at"]] > 0) & (steps_left > 0)
        ended.append(pieces[~goes_on])
        pieces = links.into_arrivals(pieces[goes_on])
        faint = pieces["quantity"] < _CRUMB * size[pieces["source"]]
        pieces = pieces[~faint | (pieces["via"] == NO_ROW)]
        if pieces.empty:
            break
        if most - steps_left > _EXACT_STEPS or len(pieces) > _MOST_PIECES:
            pieces = pieces.groupby(["source", "via", "at"], as_index=False)["quantity"].sum()
            pieces = pieces.assign(low=0.0, high=1.0)
    pegs = pd.concat(ended).rename(columns={"at": "use"})
    found = pd.DataFrame(pegs.groupby(_KEYS, as_index=False)["quantity"].sum())
    # Only crumbs were dropped on the way, and they go back to the rest.
    traced = found.groupby("source")["quantity"].transform("sum")
    return found.assign(quantity=found["quantity"] * (size[found["source"]] / traced))


class _Links:
    """From arrivals to the uses that take them, and from those to the arrivals that they give."""

    def __init__(self, flows: Flows) -> None:
        pairs = flows.matches.copy()
        for side in ("use", "arrival"):
            own = pairs.groupby(side)["quantity"]
            pairs[f"{side}_high"] = own.cumsum() / own.transform("sum")
            pairs[f"{side}_low"] = pairs.groupby(side)[f"{side}_high"].shift(fill_value=0.0)
        pairs = pairs.sort_values("arrival", kind="stable")
        self._pairs = {name: pairs[name].to_numpy() for name in pairs.columns}
        move = np.where(flows.shares > 0, flows.arrivals["move"], NO_ROW)
        self._given = np.flatnonzero(move != NO_ROW)
        self._given = self._given[np.argsort(move[self._given], kind="stable")]
        self._shares, taking = flows.shares, flows.uses["move"].to_numpy()
        self._first = np.searchsorted(move[self._given], taking)
        self.outputs = np.searchsorted(move[self._given], taking, "right") - self._first

    def into_uses(self, pieces: pd.DataFrame) -> pd.DataFrame:
        pairs = self._pairs
        at, low, high = (pieces[name].to_numpy() for name in ("at", "low", "high"))
        # With a gap after each arrival, one search finds a stretch among the pairs of them all.
        first = np.searchsorted(2 * pairs["arrival"] + pairs["arrival_high"], 2 * at + low)
        last = np.searchsorted(2 * pairs["arrival"] + pairs["arrival_low"], 2 * at + high, "right")
        piece, pair = _runs_of(first, last - first)
        begin, end = pairs["arrival_low"][pair], pairs["arrival_high"][pair]
        since, until = np.maximum(low[piece], begin), np.minimum(high[piece], end)
        real = until - since > _CRUMB * np.minimum((high - low)[piece], end - begin)
        piece, pair, begin, end, since, until = (
            each[real] for each in (piece, pair, begin, end, since, until)
        )
        offset = pairs["use_low"][pair]
        scale = (pairs["use_high"][pair] - offset) / (end - begin)
        return pieces.take(piece).assign(
            at=pairs["use"][pair],
            quantity=pieces["quantity"].to_numpy()[piece] * (until - since) / (high - low)[piece],
            low=offset + (since - begin) * scale,
            high=offset + (until - begin) * scale,
        )

    def into_arrivals(self, pieces: pd.DataFrame) -> pd.DataFrame:
        piece, given = _runs_of(self._first[pieces["at"]], self.outputs[pieces["at"]])
        at = self._given[given]
        quantity = pieces["quantity"].to_numpy()[piece] * self._shares[at]
        return pieces.take(piece).assign(at=at, quantity=quantity)


def _runs_of(first: Indexes, count: Indexes) -> tuple[Indexes, Indexes]:
    """Each position k, `count[k]` times, beside the numbers from `first[k]` up."""
    owner = np.arange(first.size).repeat(count)
    return owner, np.arange(owner.size) + (first - np.cumsum(count) + count)[owner]
