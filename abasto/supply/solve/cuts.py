"""Lot-sizing cuts: inequalities that every plan meets and the relaxation does not.

Add a region's balances over the periods k to l. What enters must cover its demand D(k, l):

    carried in at k + Σ other entries + Σ_t D(t, l) × switch[t] ≥ D(k, l)

where each entry that has a setup or an order may be counted by its switch or by its quantity.
For one item at one site these are the (l, S) inequalities of Barany, Van Roy and Wolsey (1984).
Here they also apply to echelons and to sets of sites, and span a limited number of periods.
"""

import numpy as np
from scipy import sparse

from abasto.solver import Floats, Indexes, Mask
from abasto.supply.model import Role
from abasto.supply.solve.instance import Instance

_LONGEST = 13  # periods in a cut
_DEMAND = 100.0
_WORTHWHILE = 0.003  # least violation, as a share of the demand


class Separator:
    """Cuts over `columns`, from the balances of their own stocks, with the rest as in `values`.

    Each column is measured from a bound, so that it is never negative: x' = shift @ (x − base).
    """

    def __init__(self, instance: Instance, columns: Indexes, values: Floats) -> None:
        matrix, self.horizon = instance.matrix, instance.horizon
        place = np.full(values.size + 1, -1)  # the last stands for no switch
        place[columns] = np.where(
            (matrix.lower < matrix.upper)[columns], np.arange(columns.size), -1
        )
        self.switch_of = place[instance.switch_of[columns]]
        slots = np.flatnonzero(np.isin(instance.stocks, columns))
        entering = instance.entering[slots]
        switched = entering[:, columns].maximum(0) @ (self.switch_of >= 0) > 0
        weights, self.item = instance.regions.of(np.unique(instance.slot_item[slots[switched]]))
        weights, base = weights[:, slots], values.copy()
        self.base, sign, lift = _bounds(instance, columns, values, self.switch_of >= 0)
        base[columns], self.shift = self.base, sign + lift
        self.demand = weights @ (-instance.given[slots] - entering @ base)
        by_region = self.demand.reshape(-1, self.horizon)
        self.after = np.cumsum(by_region, axis=1).ravel()
        self.before = self.after - self.demand
        self.noise = 1e-7 * np.abs(by_region).sum(axis=1).repeat(self.horizon)
        self._sort_entries((weights @ (entering[:, columns] @ (sign - lift))).tocoo())

    def separate(self, values: Floats) -> tuple[sparse.csr_array, Floats]:
        """The most violated cut that ends in each item and period: its row and lower bound."""
        x, count = self.shift @ (values - self.base), self.demand.size
        flow, opened = self.gain * x[self.column], values[self.switch_of[self.column]]
        plain, carried, last = self.plain @ x, self.carried @ x, np.arange(count)
        worst, first = np.full(count, _WORTHWHILE), np.full(count, -1)
        # From the first period, the opening stock is netted from what a switch is needed for.
        cover, netted = np.zeros(count), np.zeros(count)
        live, t = np.flatnonzero(flow > 0), last % self.horizon
        for span in range(min(_LONGEST, self.horizon)):
            k, live = np.maximum(last - span, 0), live[t[self.period[live]] + span < self.horizon]
            end, before = self.period[live] + span, self.before[self.period[live]]
            for total, met in ((cover, before), (netted, np.maximum(before, 0))):
                most = np.maximum(self.after[end] - met, 0) * opened[live]
                total += plain[k] + np.bincount(end, np.minimum(flow[live], most), count)
            need = self.after - self.before[k]
            short = need - carried[k] - np.where(t == span, netted, cover)
            fits = (t >= span) & (need > self.noise)
            violation = np.divide(short, need, out=np.zeros(count), where=fits)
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
        need = self.after[last] - self.before[first]
        # An entry cannot be needed for the demand that came before it.
        earlier = np.maximum(self.before[self.period[entry]] - self.before[first[cut]], 0)
        most = np.maximum(need[cut] - earlier, 0)
        by_switch = most * opened[entry] < flow[entry]
        column = np.where(by_switch, self.switch_of[self.column[entry]], self.column[entry])
        factor = np.where(by_switch, most, self.gain[entry])
        shape = first.size, self.base.size
        rows = (
            spans @ self.plain
            + self.carried[first]
            + sparse.csr_array((factor, (cut, column)), shape)
        )
        unit = _DEMAND / need  # whatever the item's unit, each cut then asks for the same
        rows = sparse.csr_array(sparse.diags_array(unit) @ rows @ self.shift)
        return rows, _DEMAND + rows @ self.base

    def _sort_entries(self, flows: sparse.coo_array) -> None:
        """Split what enters into what is carried over time, what has a switch, and the rest."""
        width, shape = self.base.size, flows.shape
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


def _bounds(
    instance: Instance, columns: Indexes, values: Floats, switched: Mask
) -> tuple[Floats, sparse.csr_array, sparse.csr_array]:
    """The bound that each column is measured from, its direction, and the shortfalls added to it.

    A sale is measured from the nearer bound. A stock near a soft floor is measured from that
    floor, or else the relaxation would meet every cut with its safety stock.
    """
    matrix, model, x = instance.matrix, instance.model, values[columns]
    lower, upper = matrix.lower[columns], matrix.upper[columns]
    capped = instance.has_role(Role.SALE)[columns] & (x - lower >= upper - x)
    base = np.where(switched, 0, np.where(capped, upper, lower))
    sign = np.where((lower == upper) & ~switched, 0, np.where(capped, -1.0, 1.0))
    lift = sparse.csr_array((columns.size, columns.size))
    for family in model.columns.values():
        if family.role is not Role.EXCESS or not family.covers:
            continue
        inside = np.isin(family.index, columns)
        rows, below = model.rows[family.covers].index[inside], family.index[inside]
        terms = matrix.a[rows][:, columns].tocoo()
        row, stock, below = terms.row, terms.col, np.searchsorted(columns, below)
        floor, pair = matrix.row_lower[rows[row]] / terms.data, np.diff(matrix.a.indptr)[rows] == 2
        near = instance.has_role(Role.STOCK)[columns[stock]] & pair[row] & (terms.data > 0)
        near &= (base[stock] == lower[stock]) & (sign[stock] > 0) & (lower[below[row]] == 0)
        near &= (floor > lower[stock]) & (floor < 2 * x[stock])
        ratio = terms.tocsr()[:, below].diagonal()[row] / terms.data
        base[stock[near]] = floor[near]
        lift += sparse.csr_array((ratio[near], (stock[near], below[row[near]])), lift.shape)
    return base, sparse.csr_array(sparse.diags_array(sign)), lift
