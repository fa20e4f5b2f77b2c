"""Every purchase, shipment and run that a case allows, whatever its limits."""

from dataclasses import dataclass

import numpy as np

from abasto.supply.check.facts import NONE, Facts, Floats, Ints, Keys, Lines, matches


@dataclass(frozen=True)
class Moves:
    """Purchases, and shipments, whose `offer` is `NONE`."""

    origin: Ints
    site: Ints
    item: Ints
    offer: Ints
    lane: Ints
    t: Ints
    arrives: Ints


@dataclass(frozen=True)
class Runs:
    key: Ints
    recipe: Ints
    site: Ints
    t: Ints
    arrives: Ints


@dataclass(frozen=True)
class Parts:
    """Each line of a recipe, in each of its runs."""

    run: Ints
    what: Ints
    site: Ints
    quantity: Floats
    setup: Floats


def moves(facts: Facts) -> Moves:
    sites, horizon = len(facts.storage), facts.horizon
    start, end, carried = facts.lanes.keys.parts
    supplier, offered = facts.suppliers.keys.parts
    offer, lane = matches(supplier, start)
    free = np.flatnonzero(~facts.needs_lane(supplier))
    own = np.flatnonzero((start < sites) & (carried != NONE))
    general = np.flatnonzero((start < sites) & (carried == NONE))
    anywhere, site = _pairs(free, sites)
    any_item, item = _pairs(general, len(facts.volume))
    routes = Keys(
        np.concatenate([supplier[offer], supplier[anywhere], start[own], start[any_item]]),
        np.concatenate([end[lane], site, end[own], end[any_item]]),
        np.concatenate([offered[offer], offered[anywhere], carried[own], item]),
    )
    route, t = _pairs(np.arange(len(routes)), horizon)
    origin, site, item = (part[route] for part in routes.parts)
    offer, lane = facts.suppliers.keys.find(origin, item), facts.lane(origin, site, item, t)
    arrives = t + facts.suppliers["lead_time"][offer, t] + facts.lanes["lead_time"][lane, t]
    keep = (
        ((origin < sites) | facts.suppliers.exists[offer, t])
        & ((lane != NONE) | ~facts.needs_lane(origin))
        & (arrives < horizon)
        & (origin != site)
    )
    columns = (origin, site, item, offer, lane, t, arrives)
    return Moves(*(column[keep].astype(np.int64) for column in columns))


def runs(facts: Facts) -> Runs:
    key, t = np.nonzero(facts.may_run)
    recipe, site = (part[key] for part in facts.recipes.keys.parts)
    return Runs(key, recipe, site, t, t + facts.recipes["lead_time"][key, t].astype(np.int64))


def parts(of: Runs, lines: Lines) -> Parts:
    run, line = matches(of.recipe, lines.recipe)
    return Parts(run, lines.what[line], of.site[run], lines.quantity[line], lines.setup[line])


def _pairs(first: Ints, count: int) -> tuple[Ints, Ints]:
    """Each of `first` with each number below `count`."""
    return first.repeat(count), np.tile(np.arange(count), len(first))
