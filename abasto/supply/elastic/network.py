"""A case's balances and limits as a linear programme, each limit tied to its cell.

The plan's own model will not do: it leaves out what the present limits make useless, and takes its
big-Ms from them, so it cannot tell what a changed limit would allow. Costs play no part here.
"""

import numpy as np

from abasto.supply.check.facts import NONE, Facts, Flags, Floats, Grid, Ints, Keys, largest, total
from abasto.supply.elastic import levers, ways
from abasto.supply.elastic.levers import UP, Figure, Levers
from abasto.supply.elastic.programme import Programme
from abasto.supply.elastic.sizes import estimate


class Network:
    """`moved`, `made`, `held`, `sold` and `late` are the columns of the programme."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.sizes, self.programme = facts, estimate(facts), Programme()
        self.levers: list[Levers] = []
        self.moves, self.runs = moves, runs = ways.moves(facts), ways.runs(facts)
        self.inputs, self.outputs = ways.parts(runs, facts.inputs), ways.parts(runs, facts.outputs)
        self.uses = ways.parts(runs, facts.uses)
        self.resource = facts.resources.keys.find(self.uses.what, self.uses.site)
        self.sent = np.flatnonzero(moves.offer == NONE)
        pairs = [
            (moves.item, moves.site),
            (moves.item[self.sent], moves.origin[self.sent]),
            (self.inputs.what, self.inputs.site),
            (self.outputs.what, self.outputs.site),
            facts.in_hand[:2],
            facts.stock.keys.parts,
            facts.demand.keys.parts,
        ]
        self.holdings = Keys(*map(np.concatenate, zip(*pairs, strict=True)))

        size, columns, horizon = self.sizes.item, self.programme.columns, facts.horizon
        most = np.full(len(runs.t), np.inf)
        most[self.uses.run[self.resource == NONE]] = 0.0
        self.moved = columns(size[moves.item], integer=facts.whole[moves.item])
        self.made = columns(self.sizes.run[runs.recipe], most, facts.whole_runs[runs.recipe])
        self.held = columns(size[self.holdings.parts[0]].repeat(horizon)).reshape(-1, horizon)
        wanted_size = size[facts.demand.keys.parts[0]].repeat(horizon)
        self.sold = columns(wanted_size, facts.wanted[:-1].ravel()).reshape(-1, horizon)
        delay = np.where(facts.may_delay[:-1].ravel(), np.inf, 0.0)
        self.late = columns(wanted_size, delay).reshape(-1, horizon)

        self._balance()
        self._demand()
        self._stock()
        self._moving()
        self.resource_rows = self._making()

    def limit(
        self, figure: Figure, keys: Keys, applies: Flags, value: Floats, usual: Floats
    ) -> Ints:
        """A row for each cell that applies: at most its value if it eases upward, else at least."""
        key, t = np.nonzero(applies)
        bound = value[key, t]
        bounds = (-np.inf, bound) if figure.direction == UP else (bound, np.inf)
        rows = np.full(applies.shape, NONE)
        rows[key, t] = self.programme.rows(*bounds)
        self.levers.append(Levers(figure, keys, key, t, bound, usual[key], rows[key, t]))
        return rows

    def _column_limit(self, figure: Figure, grid: Grid, usual: Floats) -> Ints:
        value = grid[figure.column]
        return self.limit(figure, grid.keys, np.isfinite(value), value, usual)

    def _balance(self) -> None:
        """Closing − opening − arrivals − outputs + departures + inputs + deliveries = in hand."""
        facts, moves, runs, add = self.facts, self.moves, self.runs, self.programme.add
        find, horizon = self.holdings.find, facts.horizon
        item, site, t, quantity = facts.in_hand
        given = total(find(item, site) * horizon + t, quantity, self.held.size)
        rows = self.programme.rows(given, given).reshape(-1, horizon)
        add(rows, self.held)
        add(rows[:, 1:], self.held[:, :-1], -1.0)
        add(rows[find(moves.item, moves.site), moves.arrives], self.moved, -1.0)
        sent = self.sent
        add(rows[find(moves.item[sent], moves.origin[sent]), moves.t[sent]], self.moved[sent])
        for parts, when, sign in ((self.inputs, runs.t, 1), (self.outputs, runs.arrives, -1)):
            at = rows[find(parts.what, parts.site), when[parts.run]]
            add(at, self.made[parts.run], sign * parts.quantity)
        self._deliveries(rows[find(*facts.demand.keys.parts)])

        opening = np.zeros(self.held.shape)
        opening[find(*facts.stock.keys.parts), 0] = facts.stock["initial"][:-1, 0]
        receipts = given.reshape(opening.shape) - opening
        first = np.broadcast_to(np.arange(horizon) == 0, opening.shape)
        usual = self.sizes.item[self.holdings.parts[0]]
        for figure, value, applies in (
            (levers.LESS_OPENING, opening, opening > 0),
            (levers.MORE_OPENING, opening, first),
            (levers.LESS_RECEIPT, receipts, receipts > 0),
        ):
            key, t = np.nonzero(applies)
            when = t if figure is levers.LESS_RECEIPT else np.full_like(t, NONE)
            self.levers.append(
                Levers(figure, self.holdings, key, when, value[key, t], usual[key], rows[key, t])
            )

    def _deliveries(self, rows: Ints) -> None:
        """Adds sold + the previous backlog − the backlog to rows laid out as `demand`."""
        self.programme.add(rows, self.sold)
        self.programme.add(rows, self.late, -1.0)
        self.programme.add(rows[:, 1:], self.late[:, :-1])

    def _demand(self) -> None:
        """Sold = quantity, or sold ≥ minimum; deliveries ≥ 0."""
        facts = self.facts
        keys, required = facts.demand.keys, facts.required
        usual = self.sizes.item[keys.parts[0]]
        key, t = np.nonzero(~facts.optional & (required > 0))
        rows = self.programme.rows(required[key, t], required[key, t])
        self.programme.add(rows, self.sold[key, t])
        self.levers.append(Levers(levers.DEMAND, keys, key, t, required[key, t], usual[key], rows))
        rows = self.limit(levers.MIN_SALES, keys, facts.optional & (required > 0), required, usual)
        self.programme.add(rows[:-1], self.sold)
        rows, delays = np.full(self.sold.shape, NONE), facts.may_delay[:-1]
        rows[delays] = self.programme.rows(np.zeros(delays.sum()), np.inf)
        self._deliveries(rows)

    def _stock(self) -> None:
        """Safety stock ≤ closing ≤ maximum; the volume in a store ≤ its capacity."""
        facts, add = self.facts, self.programme.add
        keys, least = facts.stock.keys, facts.least_stock
        held, usual = self.held[self.holdings.find(*keys.parts)], self.sizes.item[keys.parts[0]]
        add(self.limit(levers.SAFETY_STOCK, keys, least > 0, least, usual)[:-1], held)
        add(self._column_limit(levers.MAX_STOCK, facts.stock, usual)[:-1], held)

        item, site = self.holdings.parts
        sites, volume = Keys(np.arange(len(facts.storage))), facts.volume[item]
        room = facts.storage[:, None].repeat(facts.horizon, axis=1)
        usual = largest(site, volume * self.sizes.item[item], len(sites))
        rows = self.limit(levers.STORAGE, sites, np.isfinite(room), room, usual)
        self.levers[-1].t[:] = NONE
        add(rows[site], self.held, volume[:, None])

    def _moving(self) -> None:
        """Ordered ≤ the supplier's capacity; the volume on a lane ≤ its capacity."""
        facts, moves, add = self.facts, self.moves, self.programme.add
        usual = self.sizes.item[facts.suppliers.keys.parts[1]]
        rows = self._column_limit(levers.SUPPLIER, facts.suppliers, usual)
        add(rows[moves.offer, moves.t], self.moved)
        volume = facts.volume[moves.item]
        usual = largest(moves.lane, volume * self.sizes.item[moves.item], facts.lanes.shape[0])
        rows = self._column_limit(levers.LANE, facts.lanes, usual)
        add(rows[moves.lane, moves.t], self.moved, volume)

    def _making(self) -> Ints:
        """Least ≤ run ≤ most; use ≤ capacity + overtime. Gives the row of each of `uses`."""
        facts, runs, uses, add = self.facts, self.runs, self.uses, self.programme.add
        recipes, resources = facts.recipes, facts.resources
        usual, least = self.sizes.run[recipes.keys.parts[0]], recipes["min_quantity"]
        rows = self.limit(levers.MIN_RUN, recipes.keys, facts.may_run & (least > 0), least, usual)
        add(rows[runs.key, runs.t], self.made)
        add(self._column_limit(levers.MAX_RUN, recipes, usual)[runs.key, runs.t], self.made)

        load = uses.quantity * self.sizes.run[runs.recipe[uses.run]] + uses.setup
        usual = largest(self.resource, load, resources.shape[0])
        most = facts.capacity + resources["overtime_max"]
        most[NONE] = np.inf
        rows = self.limit(levers.RESOURCE, resources.keys, np.isfinite(most), most, usual)
        self.levers[-1].value[:] = facts.capacity[np.isfinite(most)]
        rows = rows[self.resource, runs.t[uses.run]]
        add(rows, self.made[uses.run], uses.quantity)
        return rows

    def commitments(self, periods: int) -> tuple[Ints, Floats]:
        """The columns that so many frozen periods hold, and their values."""
        facts, moves, runs, kept = self.facts, self.moves, self.runs, self.facts.case.commitments
        columns, values = [np.empty(0, dtype=np.int64)], [np.empty(0)]
        if kept is None:
            return columns[0], values[0]
        bought, made = (moves.offer != NONE) & (moves.t < periods), runs.t < periods
        for before, names, held, decisions, key in (
            (
                kept.purchases,
                ("supplier", "item", "site"),
                bought,
                self.moved,
                (moves.origin, moves.item, moves.site, moves.t),
            ),
            (
                kept.production,
                ("recipe", "site"),
                made,
                self.made,
                (runs.recipe, runs.site, runs.t),
            ),
        ):
            keys = Keys(*(part[held] for part in key))
            at = keys.find(*facts.coded(before, *names, "period"))
            promised = total(at + 1, before["quantity"].to_numpy(), len(keys) + 1)[1:]
            columns.append(decisions[held])
            values.append(promised[keys.of_row])
        return np.concatenate(columns), np.concatenate(values)
