"""Periods that are planned past the horizon, so that its last ones are not the end of the world."""

from dataclasses import replace

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.routes import Routes
from abasto.case.timeline import by_period

_LONGEST = 1000  # periods in all, as for the horizon


def extended(case: Case) -> Case:
    """The case with its look-ahead as part of its horizon. A rate stays as it last was."""
    settings = case.settings
    if not settings.look_ahead or not case.has("items"):
        return case
    more = longest_chain(case) if settings.look_ahead == "auto" else int(settings.look_ahead)
    horizon = min(settings.horizon + more, _LONGEST)
    longer = replace(case, settings=replace(settings, horizon=horizon, look_ahead=0))
    if not case.has("exchange_rates"):
        return longer
    known = by_period(longer, "exchange_rates").pivot(
        index="period", columns="currency", values="rate"
    )
    known = known.reindex(longer.settings.calendar.dates).rename_axis("period")
    lacking = known.ffill().where(known.isna()).iloc[settings.horizon :]
    added = lacking.melt(ignore_index=False, value_name="rate").dropna().reset_index()
    rates = pd.concat([case["exchange_rates"], added.assign(made_by="look_ahead")])
    return longer.with_tables(exchange_rates=rates)


def longest_chain(case: Case) -> int:
    """The most periods that it takes to get an item to a site, with all that goes into it."""
    routes, lines = Routes(case), case["recipe_items"]
    own = routes.lead_times().max(axis=1, initial=0)
    pairs = lines[lines["role"] == "input"].merge(lines[lines["role"] == "output"], on="recipe")
    taken, given = (routes.items.get_indexer(pd.Index(pairs[f"item_{end}"])) for end in "xy")
    # From the materials up. A loop of recipes is followed once, from wherever it is entered.
    chain, done = own.copy(), np.zeros(own.size, dtype=bool)
    while not done.all():
        waits = np.bincount(given, ~done[taken], own.size)
        ready = ~done & (waits == 0)
        ready[np.argmin(np.where(done, np.inf, waits))] = True
        steps = ready[given] & done[taken]
        np.maximum.at(chain, given[steps], chain[taken[steps]] + own[given[steps]])
        done |= ready
    return int(chain.max(initial=0))
