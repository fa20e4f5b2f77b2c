"""Lot-sizing cuts: inequalities that every plan meets and the relaxation does not.

Add a region's balances over the periods k to l. What enters must cover its demand D(k, l):

    carried in at k + Σ other entries + Σ_t D(t, l) × switch[t] ≥ D(k, l)

where each entry that has a setup or an order may be counted by its switch or by its quantity.
For one item at one site these are the (l, S) inequalities, which describe lot sizing exactly.
"""

import numpy as np
from scipy import sparse

from abasto.solver import Floats, Indexes, Mask
from abasto.supply.solve.regions import regions
from abasto.supply.solve.work import Work

_LONGEST = 13  # periods in a cut
_DEMAND = 100.0
_WORTHWHILE = 0.003  # least violation, as a share of the demand


class Cuts:
    """Every column is measured from a bound, so that it is never negative: x = base + sign × x'."""

    def __init__(self, work: Work, items: Indexes, slots: Mask) -> None:
        """Cuts for these items, from the balances of these slots alone."""
        model, matrix = work.model, work.matrix
        self.horizon, self.switch_of = model.network.tables.horizon, work.switch_of
        weights, self.item = regions(model, items)
        weights = weights @ sparse.diags_array(slots.astype(np.float64))
        entering, given = work.entering, work.given

        sell = model.columns["sell"].index
        self.base, self.sign = matrix.lower.copy(), np.ones(matrix.cost.size)
        capped = sell[np.isfinite(matrix.upper[sell])]
        self.base[capped], self.sign[capped] = matrix.upper[capped], -1
        self.base[self.switch_of >= 0] = 0
        demand = weights @ (-given - entering @ self.base)
        by_region = demand.reshape(-1, self.horizon)
        self.before = np.cumsum(by_region, axis=1).ravel() - demand
        self.noise = 1e-7 * np.abs(by_region).sum(axis=1).repeat(self.horizon)
        self.demand = demand
        self.sign[(matrix.lower == matrix.upper) & (self.base == matrix.lower)] = 0
        self._sort_entries((weights @ entering @ sparse.diags_array(self.sign)).tocoo())

    def broken_by(self, values: Floats) -> tuple[sparse.csr_array, Floats]:
        """The most violated cut that ends in each item and period: its row and lower bound."""
        x, count = (values - self.base) * self.sign, self.demand.size
        flow, opened = self.gain * x[self.column], values[self.switch_of[self.column]]
        plain, carried = self.plain @ x, self.carried @ x
        last = np.arange(count)
        worst, first, entered = np.full(count, _WORTHWHILE), np.full(count, -1), np.zeros(count)
        for span in range(min(_LONGEST, self.horizon)):
            k = np.maximum(last - span, 0)
            entered += plain[k]
            need = self._demand(k, last)
            cover = entered + carried[k]
            for ahead in range(span + 1):
                end = np.minimum(self.period + ahead, count - 1)
                most = self._most(k[end], self.period, end)
                cover += np.bincount(
                    self.period + ahead, np.minimum(flow, most * opened), count + ahead
                )[:count]
            fits = (last % self.horizon >= span) & (need > self.noise)
            violation = np.divide(need - cover, need, out=np.zeros(count), where=fits)
            first = np.where(violation > worst, k, first)
            worst = np.maximum(worst, violation * 1.0001)
        # More than one cut for an item and period slows the relaxation more than it helps.
        ends = np.flatnonzero(first >= 0)
        ends = ends[np.argsort(-worst[ends], kind="stable")]
        _, best = np.unique(self.item[ends] * self.horizon + ends % self.horizon, return_index=True)
        return self._rows(first[ends[best]], ends[best], flow, opened)

    def _rows(
        self, first: Indexes, last: Indexes, flow: Floats, opened: Floats
    ) -> tuple[sparse.csr_array, Floats]:
        count, lengths = self.demand.size, last - first + 1
        starts = np.append(0, np.cumsum(lengths))
        periods = np.arange(starts[-1]) + np.repeat(first - starts[:-1], lengths)
        spans = sparse.csr_array((np.ones(periods.size), periods, starts), (first.size, count))
        each = np.arange(self.period.size)
        within = spans @ sparse.csr_array(
            (np.ones(each.size), (self.period, each)), (count, each.size)
        )
        cut, entry = within.tocoo().coords
        most = self._most(first[cut], self.period[entry], last[cut])
        by_switch = most * opened[entry] < flow[entry]
        column = np.where(by_switch, self.switch_of[self.column[entry]], self.column[entry])
        factor = np.where(by_switch, most, self.gain[entry])
        shape = first.size, self.sign.size
        rows = (
            spans @ self.plain
            + self.carried[first]
            + sparse.csr_array((factor, (cut, column)), shape)
        )
        need = self._demand(first, last)
        unit = _DEMAND / need  # whatever the item's unit, each cut then asks for the same
        rows = sparse.csr_array(rows * unit[:, None])
        rows.data *= self.sign[rows.indices]
        return rows, _DEMAND + rows @ self.base

    def _demand(self, first: Indexes, last: Indexes) -> Floats:
        return np.asarray(self.before[last] + self.demand[last] - self.before[first])

    def _most(self, first: Indexes, period: Indexes, last: Indexes) -> Floats:
        """What an entry in `period` can be needed for: not the demand that came before it."""
        earlier = np.maximum(self.before[period] - self.before[first], 0)
        return np.asarray(np.maximum(self._demand(first, last) - earlier, 0))

    def _sort_entries(self, flows: sparse.coo_array) -> None:
        """Split what enters into what is carried over time, what has a switch, and the rest."""
        width, shape = self.sign.size, flows.shape
        period, column = (axis.astype(np.int64) for axis in flows.coords)
        pair = period // self.horizon * width + column
        order = np.lexsort((period, pair))
        period, column, pair, gain = period[order], column[order], pair[order], flows.data[order]
        # A column that leaves a region and then comes back only carries goods over time.
        back = 1 + np.flatnonzero((pair[1:] == pair[:-1]) & (gain[:-1] < 0) & (gain[1:] > 0))
        kept, lengths = np.minimum(gain[back], -gain[back - 1]), period[back] - period[back - 1]
        during = np.arange(lengths.sum()) + np.repeat(
            period[back] + 1 - np.cumsum(lengths), lengths
        )
        self.carried = sparse.csr_array(
            (kept.repeat(lengths), (during, column[back].repeat(lengths))), shape
        )
        gain[back] = np.where(
            np.isclose(gain[back], kept, rtol=1e-12, atol=0), 0, gain[back] - kept
        )
        switched = (gain > 0) & (self.switch_of[column] >= 0)
        plain = (gain > 0) & ~switched
        self.plain = sparse.csr_array((gain[plain], (period[plain], column[plain])), shape)
        self.period, self.column, self.gain = period[switched], column[switched], gain[switched]
