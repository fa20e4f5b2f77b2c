"""An answer, and the stored version that it is drawn from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.messages.amounts import amount
from abasto.messages.language import Message, Text
from abasto.supply.network import Network
from abasto.supply.rules import network_of

MOST_LINES = 8
_MORE = Text("and {count} more; --json lists them all.", "y {count} más; con --json se ven todos.")
_AT = Text(" at {site}", " en {site}")
_SUPPLIES = {
    "purchase": Text(
        "{quantity}{at}, ordered from {name} in {period}",
        "{quantity}{at}, por pedir a {name} en {period}",
    ),
    "production": Text(
        "{quantity}{at}, made by {name} in {period}",
        "{quantity}{at}, por fabricar con {name} en {period}",
    ),
    "receipt": Text(
        "{quantity}{at}, arriving in {period}{name}", "{quantity}{at}, por llegar en {period}{name}"
    ),
    "stock": Text("{quantity}{at}, in stock{name}", "{quantity}{at}, en stock{name}"),
}
_NAMES = {
    "receipt": Text(" ({name})", " ({name})"),
    "stock": Text(" (lot {name})", " (lote {name})"),
}


@dataclass
class Answer:
    """`lines` have their depth, from 0 for a heading. `tables` hold the rows behind them."""

    kind: str
    name: str
    tables: dict[str, pd.DataFrame]
    lines: list[tuple[int, Message]] = field(default_factory=list)

    def add(self, depth: int, *said: Message | None) -> None:
        self.lines += [(depth, each) for each in said if each]

    def add_list(self, depth: int, title: Message, said: list[Message], count: int = 0) -> None:
        """The first few of `count`, under a title. Nothing if there are none."""
        if said:
            self.add(depth, title)
            left_out = max(count, len(said)) - MOST_LINES
            self.add(depth + 1, *said[:MOST_LINES], _MORE(count=left_out) if left_out > 0 else None)


@dataclass(frozen=True)
class Stored:
    """A version's case, with its forecasts, and the results of its base plan."""

    case: Case
    results: Findings

    @cached_property
    def network(self) -> Network:
        return network_of(self.case)

    def rows(self, table: str, **equal: object) -> pd.DataFrame:
        rows = self.results[table].drop(columns="scenario")
        for column, value in equal.items():
            rows = rows[rows[column] == value]
        return rows

    def amount(self, item: str, quantity: float) -> Message:
        items = self.case["items"]
        return amount(quantity, items["unit"][items["item"] == item].iloc[0])

    def period(self, first_day: Any) -> Message:
        return self.case.settings.calendar.label(first_day)

    def at(self, site: str) -> Message | str:
        return _AT(site=site) if len(self.case["sites"]) > 1 else ""

    def supply(self, peg: Any, quantity: Message) -> Message:
        """Where the goods of a row of `pegging` come from."""
        name: Message | str = peg.name if pd.notna(peg.name) else ""
        if name and peg.kind in _NAMES:
            name = _NAMES[peg.kind](name=name)
        where, period = self.at(peg.site), self.period(peg.period)
        return _SUPPLIES[peg.kind](quantity=quantity, at=where, name=name, period=period)


def by_supply(pegs: pd.DataFrame) -> list[tuple[Any, pd.DataFrame]]:
    """Each supply's first peg and all its pegs, the earliest supply first."""
    groups = pegs.groupby(["period", "kind", "item", "site", "name"], dropna=False)
    return [(next(own.itertuples()), own) for _, own in groups]


def reason(row: Any) -> Message | None:
    return Message(row.reason, row.reason_es) if pd.notna(row.reason) else None
