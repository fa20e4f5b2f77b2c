"""Where the plan lacks goods: what is short, late or under its safety stock, and its inputs."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from abasto.messages.language import Message, Text
from abasto.pegging.outlook import NOISE, Outlook
from abasto.pegging.wording import orders_named
from abasto.solver import Floats
from abasto.supply.indicators.costing import total

_DEPTH = 12  # recipes and lanes through which a lack is followed
_SLIGHT = 0.01  # of a period's demand or of a safety stock

_LATE = Text("it holds up {orders}", "se atrasa {orders}")
_SHORT = Text("{item} runs short", "falta {item}")
_BELOW = Text("{item} is under its safety stock", "{item} queda bajo su stock de seguridad")


class Lacks:
    """Arrays by slot. Lost sales add up over the periods; what is owed or missing is a level."""

    def __init__(self, outlook: Outlook) -> None:
        flows, network = outlook.flows, outlook.flows.network
        self._outlook, self._flows, size = outlook, flows, flows.stock.size
        wanted, slot = (
            network.demand("quantity").values,
            outlook.tables.axis("demand").to("slots")[1],
        )
        sold, owed = (flows.model.solved(f, flows.values, wanted.size) for f in ("sell", "backlog"))
        lost = np.where(np.isfinite(wanted), wanted - sold, 0.0)
        self._lost = total(slot, lost * (lost > _SLIGHT * sold), size)
        self._owed = total(slot, owed * (owed > _SLIGHT * sold), size)
        lines = network.deliveries
        late = flows.model.solved("undelivered", flows.values, len(lines))
        ordered = outlook.tables.values("sales_orders.quantity")[lines["line"]]
        self._late_lines = lines.keys.assign(slot=lines.to("slots")[1], quantity=late)[
            late > NOISE * ordered
        ]
        self._late = total(self._late_lines["slot"], self._late_lines["quantity"], size)
        missing = outlook.floor - flows.stock
        self._below = missing * (missing > _SLIGHT * outlook.floor)

    def until_each_period(self, slots: slice) -> Floats:
        """How much more would have been of use at an item and site, up to each of these slots."""
        lost, level = self._lacking[slots].T
        return np.asarray(lost.cumsum() + np.maximum.accumulate(level))

    def worst(self, slots: slice) -> Message:
        """What suffers most for the lack in these slots: orders, then sales, then a stock."""
        reached = np.zeros(self._late.size, dtype=bool)
        reached[slots] = True
        for _ in range(_DEPTH):
            passing = reached & (self._lacking.sum(axis=1) > self._own.sum(axis=1))
            if not passing.any():
                break
            reached |= self._feeds.T @ passing > 0
        if len(late := self._late_lines[reached[self._late_lines["slot"]]]):
            lines = self._outlook.tables["sales_orders"].take(late["line"].to_numpy())
            pegs = lines.assign(due_period=lines["due"], end_item=lines["item"])
            return _LATE(orders=orders_named(pegs.to_dict("records")))
        short = reached * (self._lost + self._owed)
        text, amounts = (_SHORT, short) if short.any() else (_BELOW, reached * self._below)
        return text(item=self._outlook.item(int(amounts.argmax())))

    @cached_property
    def _own(self) -> Floats:
        return np.column_stack([self._lost, self._owed + self._late + self._below])

    @cached_property
    def _lacking(self) -> Floats:
        """An input lacks only if its own stock does not cover the need, and it cannot be bought."""
        if not self._own.any():
            return self._own
        flows, lacking = self._flows, self._own
        thrown = flows.model.solved("waste", flows.values, flows.stock.size)
        spare = ((flows.stock - self._outlook.floor).clip(0) + thrown)[:, None]
        cut_off = np.ones(spare.shape)
        cut_off[flows.network.buys.to("arrival")[1][self._outlook.has_room("buy")]] = 0
        for _ in range(_DEPTH):
            lacking = self._own + cut_off * (self._feeds @ lacking - spare).clip(0)
        return lacking

    @cached_property
    def _feeds(self) -> sparse.csr_array:
        """[slot, slot]: what a unit more of the second takes of the first, if there is room."""
        network, size = self._flows.network, self._flows.stock.size
        ends = [
            pd.DataFrame(
                {
                    "run": axis["run"],
                    "slot": axis.to("slots")[1],
                    "each": network.per_run.values[axis["line"]],
                }
            )
            for axis in (network.inputs, network.outputs)
        ]
        runs = ends[0].merge(ends[1][ends[1]["each"] > 0], on="run", suffixes=("", "_made"))
        runs = runs[
            self._outlook.has_room("run")[runs["run"]] & (runs["slot"] != runs["slot_made"])
        ]
        left, arrive = (
            network.ships.to(end)[1][self._outlook.has_room("ship")]
            for end in ("departure", "arrival")
        )
        takes = np.r_[runs["each"] / runs["each_made"], np.ones(left.size)]
        slots = np.r_[runs["slot"], left], np.r_[runs["slot_made"], arrive]
        return sparse.csr_array((takes, slots), (size, size))
