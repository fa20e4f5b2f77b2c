"""Figures so far from their peers that a decimal mark or a unit is probably wrong."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from expectations.cells import LARGEST
from expectations.check import Check, Values, between
from expectations.survey import Survey, figure

_SAME_THING = 100  # times the usual figure for the same item or resource
_OTHER_THINGS = 300  # times the usual figure for other items
_CLEAR_GAP = 30  # times the nearest of the others, so that a wide spread is not flagged

# Table, column, what makes rows comparable, and whether it is a price, which is compared
# downwards too, and with other items.
_WATCHED = (
    ("suppliers", "price", ["item"], True),
    ("demand", "price", ["item"], True),
    ("demand", "quantity", ["item", "site"], False),
    ("lanes", "unit_cost", ["item"], False),
    ("recipes", "unit_cost", ["recipe"], False),
    ("resources", "capacity", ["resource", "site"], False),
    ("resources", "capacity_per_day", ["resource", "site"], False),
    ("sales_orders", "price", ["item"], True),
    ("exchange_rates", "rate", ["currency"], False),
    ("stock", "holding_cost", ["item"], False),
)

_FAR_ABOVE = Text(
    "{value} is about {times} times the others in this column, which are near {usual}. Check its "
    "decimal mark and its unit.",
    "{value} es unas {times} veces los demás valores de esta columna, que rondan {usual}. Revise "
    "su separador decimal y su unidad.",
)
_FAR_BELOW = Text(
    "{value} is about {times} times less than the others in this column, which are near {usual}. "
    "Check its decimal mark and its unit.",
    "{value} es unas {times} veces menor que los demás valores de esta columna, que rondan "
    "{usual}. Revise su separador decimal y su unidad.",
)


def figures_near_their_peers(survey: Survey) -> Iterator[Check]:
    for table, column, peers, is_price in _WATCHED:
        if survey.gives(table, column):
            rows = survey.rows(table)
            worth = survey.worth(table, column)[rows.index]
            rows = rows[(rows[column] * worth).between(1 / LARGEST, LARGEST)]  # or "none" or "all"
            group = rows.groupby(peers, dropna=False, sort=False).ngroup()
            if len(rows) > 1 and (is_price or group.duplicated().any()):
                yield _check(table, column, rows[column], worth[rows.index], group, is_price)


def _check(
    table: str, column: str, typed: Values, worth: Values, group: Values, is_price: bool
) -> Check:
    """Figures are compared in the item's unit and the case's currency, and told in the row's."""
    values = typed * worth
    # Of two figures far apart, the larger is taken for the slip.
    typical = values.groupby(group).quantile(0.5, interpolation="lower")
    usual, limit = group.map(typical), pd.Series(float(_SAME_THING), index=values.index)
    if is_price:
        apart = group.isin(_far_from_the_rest(typical))
        overall = typical.quantile(0.5, interpolation="lower")
        usual, limit = usual.mask(apart, overall), limit.mask(apart, _OTHER_THINGS)
    ratio = values / usual
    times = pd.Series(np.maximum(ratio, 1 / ratio)) if is_price else ratio

    def say(index: int) -> Message:
        text = _FAR_ABOVE if ratio[index] > 1 else _FAR_BELOW
        rounded = figure(float(f"{times[index]:.2g}"))
        return text(value=figure(typed[index]), times=rounded, usual=usual[index] / worth[index])

    expect = between(times / limit, high=1)
    return Check("near its peers", table, column, expect, say, "warning", alike=group)


def _far_from_the_rest(typical: Values) -> "pd.Index[int]":
    """The groups beyond a clear gap in the sorted figures, on either side of the middle one."""
    ordered = typical.sort_values()
    cluster = (ordered / ordered.shift() > _CLEAR_GAP).cumsum()
    if len(cluster) < 3:
        return cluster.index[cluster > 0]
    return cluster.index[cluster != cluster.iloc[(len(cluster) - 1) // 2]]


RULES = (figures_near_their_peers,)
