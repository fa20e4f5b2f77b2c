"""A solved plan as goods that arrive at a slot, and uses that take them from it.

The flows are read off the balance rows, so a new rule needs nothing here. A `move` is what joins
a use to the arrivals that it becomes: a run, or a shipment of goods of one age.
"""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from abasto.case.timeline import NO_ROW
from abasto.pegging.matching import match
from abasto.solver import Floats, Indexes
from abasto.supply.indicators.costing import output_shares, total
from abasto.supply.model import Role, SupplyModel

KINDS = ("stock", "receipt", "transfer", "purchase", "production")  # the oldest of a period first
# Within a period. A run that needs its own output must start from goods that were there before.
_TURNS = ("starter", "order", "demand", "run", "transfer", "waste", "stock")
_NOISE = 1e-12


class Flows:
    """In both frames `slot` and `t` say where and when, and `row` is on the flow's own axis."""

    def __init__(self, model: SupplyModel, values: Floats) -> None:
        self.model, self.values, self.network = model, values, model.network
        self.tables, self.horizon = model.network.tables, model.network.tables.horizon
        self.item, self.site = (model.network.slots[key].to_numpy() for key in "is")
        self.stock = values[model.columns["stock"].index]

    def solved(self, family: str) -> Floats:
        return self.values[self.model.columns[family].index]

    @cached_property
    def arrivals(self) -> pd.DataFrame:
        """`start` is the period of its own table, and `lasts` the last in which it can be used."""
        parts = [self._in_hand(), self._transfers(), self._bought(), self._made]
        rows = pd.concat([part[part["quantity"] > 0] for part in parts], ignore_index=True)
        rows["t"], life = rows["slot"] % self.horizon, self.network.lives.life
        rows["lasts"] = rows["lasts"].fillna(rows["t"] + life[self.item[rows["slot"]]] - 1)
        rows["move"] = rows["move"].fillna(NO_ROW).astype(np.int64)
        rows["turn"] = pd.Index(KINDS).get_indexer(rows["kind"])
        return rows.sort_values(["slot", "turn", "expires"], kind="stable", ignore_index=True)

    @cached_property
    def uses(self) -> pd.DataFrame:
        """`needs` is the period through which its goods must last, and `due` when it was wanted."""
        last = np.arange(self.horizon - 1, self.stock.size, self.horizon)
        closing = _frame("stock", last, self.stock[last], needs=self.horizon)
        parts = [self._ordered(), self._demanded(), self._taken(), self._sent, closing]
        rows = pd.concat([part[part["quantity"] > 0] for part in parts], ignore_index=True)
        rows["t"] = rows["slot"] % self.horizon
        required = self.network.lives.required[self.item[rows["slot"]]]
        sold = rows["kind"].isin(("order", "demand"))
        rows["needs"] = rows["needs"].fillna(rows["t"] + required * sold)
        rows[["move", "row"]] = rows[["move", "row"]].fillna(NO_ROW).astype(np.int64)
        rows["turn"] = pd.Index(_TURNS).get_indexer(rows["kind"])
        rows = rows.sort_values(["slot", "turn", "due", "priority"], kind="stable")
        return rows.replace({"kind": {"starter": "run"}}).reset_index(drop=True)

    @cached_property
    def matches(self) -> pd.DataFrame:
        return match(self.arrivals, self.uses, self.horizon)

    @cached_property
    def _balances(self) -> sparse.csc_array:
        """[slot, column]: what leaves, less what enters."""
        return sparse.csc_array(self.model.matrix.a[self.model.rows["balance"].index] * self.values)

    def _in_hand(self) -> pd.DataFrame:
        tables, parts = self.tables, []
        for kind, table, column, name in (
            ("stock", "stock", "initial", None),
            ("stock", "stock_lots", "quantity", "lot"),
            ("receipt", "receipts", "quantity", "order"),
        ):
            rows, quantity = tables[table], tables.values(f"{table}.{column}")
            own = rows[["lasts", "expires"]].assign(name=rows[name]) if name else {}
            slot, start = self.network.slot(rows), rows["t"]
            parts.append(_frame(kind, slot, quantity, row=rows.index, start=start, **own))
        return pd.concat(parts)

    def _bought(self) -> pd.DataFrame:
        buys = self.network.buys
        return _frame(
            "purchase",
            buys.to("arrival")[1],
            self.solved("buy"),
            row=buys.keys.index,
            start=buys["t"],
            name=self.tables["suppliers"]["supplier"].array.take(buys["row"].to_numpy()),
        )

    @cached_property
    def _made(self) -> pd.DataFrame:
        """Not from the balances, which net an output against an input of the same item."""
        outputs, runs = self.network.outputs, self.network.runs
        run, line = outputs["run"].to_numpy(), outputs["line"].to_numpy()
        once = self.tables.values("recipe_items.setup_quantity")[line]
        quantity = self.network.per_run.values[line] * self.solved("run")[run]
        quantity += once * self.model.solved("setup", self.values, len(runs))[run]
        return _frame(
            "production",
            outputs.to("slots")[1],
            quantity,
            row=run,
            move=self.model.columns["run"].index[run],
            start=runs["t"].to_numpy()[run],
            name=self.tables.recipes.take(outputs["r"].to_numpy()),
        )

    @cached_property
    def _sent(self) -> pd.DataFrame:
        """Goods that expire go by cohort, so that each arrives as good as the plan counts on."""
        ships, columns = self.network.ships, self.model.columns
        lives, move = self.network.lives, columns["ship"].index
        rows = pd.DataFrame({"ship": ships.keys.index, "move": move, "e": ships["t"]})
        rows = rows[~lives.expiring[ships["i"]]]
        if "sent" in columns:
            cohorts = self.network.cohorts.shipments.keys[["ship", "e"]]
            rows = pd.concat([rows, cohorts.assign(move=columns["sent"].index)])
        ship, move, needs = (rows[name].to_numpy() for name in ("ship", "move", "e"))
        slot = ships.to("departure")[1][ship]
        return _frame("transfer", slot, self.values[move], row=ship, move=move, needs=needs)

    def _transfers(self) -> pd.DataFrame:
        sent, lives = self._sent, self.network.lives
        item, start = self.item[sent["slot"]], sent["slot"] % self.horizon
        known = lives.expiring[item] & (sent["needs"] < lives.ample[item])
        return sent.drop(columns="needs").assign(
            slot=self.network.ships.to("arrival")[1][sent["row"]],
            start=start,
            lasts=sent["needs"].where(known, start + lives.life[item] - 1),
        )

    def _ordered(self) -> pd.DataFrame:
        rows, lines = self.network.deliveries, self.tables["sales_orders"]
        return _frame(
            "order",
            rows.to("slots")[1],
            self.model.solved("deliver", self.values, len(rows)),
            row=rows["line"],
            due=rows["due"],
            priority=lines["priority"].to_numpy(dtype=float)[rows["line"]],
        )

    def _demanded(self) -> pd.DataFrame:
        """A period's deliveries go to the demand that has waited longest."""
        sell, owed = (self.model.columns[family].index for family in ("sell", "backlog"))
        sold, slot = self._balances[:, sell].sum(axis=1), np.arange(self.stock.size)
        if not self.values[owed].any():
            return _frame("demand", slot, sold, due=slot % self.horizon)
        delivered = sold + self._balances[:, owed].sum(axis=1)
        wanted = _frame("demand", slot, sold, lasts=np.inf)[sold > 0]
        given = _frame("demand", slot, delivered, needs=0)[delivered > _NOISE * sold]
        pairs = match(wanted, given, self.horizon)
        due = wanted["slot"].to_numpy()[pairs["arrival"]] % self.horizon
        return _frame("demand", given["slot"].to_numpy()[pairs["use"]], pairs["quantity"], due=due)

    def _taken(self) -> pd.DataFrame:
        """What runs and their setups take. Whatever else leaves a balance is waste."""
        columns, made = self.model.columns, self._made
        owner = np.arange(self.values.size)
        owner[columns["setup"].index] = columns["run"].index[columns["setup"].keys["row"]]
        owner[self.model.columns_of(Role.STOCK, Role.SALE, Role.BACKLOG)] = NO_ROW
        owner[np.r_[columns["buy"].index, columns["ship"].index]] = NO_ROW
        terms = self._balances.tocoo()
        net = pd.DataFrame({"slot": terms.row, "move": owner[terms.col], "quantity": terms.data})
        net = net[(net["move"] != NO_ROW) & (net["quantity"] != 0)].assign(given=0.0)
        gross = pd.concat([net, made[["slot", "move", "quantity"]].assign(given=made["quantity"])])
        rows = gross.groupby(["slot", "move"], as_index=False).sum()
        rows = rows[rows["quantity"] > _NOISE * rows["given"]]
        run = pd.Index(columns["run"].index).get_indexer(pd.Index(rows["move"]))
        kind = np.where(run == NO_ROW, "waste", np.where(rows["given"] > 0, "starter", "run"))
        return rows.drop(columns="given").assign(kind=kind, row=run)

    @cached_property
    def shares(self) -> Floats:
        """Each arrival's share of what went into its move: as outputs share a run's cost."""
        made = (self.arrivals["kind"] == "production").to_numpy()
        used = self.uses[self.uses["kind"].isin(("order", "demand", "run"))]
        useful = total(self.item[used["slot"]], used["quantity"], len(self.tables.items)) > 0
        slot, run, quantity = (
            self.arrivals[c].to_numpy()[made] for c in ("slot", "row", "quantity")
        )
        shares = np.ones(made.size)
        if made.any():
            shares[made] = output_shares(self.tables, self.item[slot], run, quantity, useful)
        return shares


def _frame(kind: str, slot: Indexes, quantity: object, **more: object) -> pd.DataFrame:
    return pd.DataFrame({"kind": kind, "slot": slot, "quantity": quantity, **more})
