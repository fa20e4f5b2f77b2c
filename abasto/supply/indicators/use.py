"""Indicators of how far resources, stores and trucks are used."""

import numpy as np
import pandas as pd

from abasto.supply.check.facts import Floats, total
from abasto.supply.check.replay import Replay
from abasto.supply.indicators.costing import ratio


def storage_use(plan: Replay) -> pd.DataFrame:
    facts = plan.facts
    capacity = np.where(np.isinf(facts.storage), np.nan, facts.storage)
    return pd.DataFrame(
        {
            "site": facts.names["site"].repeat(facts.horizon),
            "period": np.tile(facts.calendar.dates, len(capacity)),
            "used": plan.stored.ravel(),
            "capacity": capacity.repeat(facts.horizon),
        }
    )


def of_resources(plan: Replay) -> pd.DataFrame:
    """A row for each resource and site, and a column for each indicator."""
    facts, used = plan.facts, plan.used[:-1]
    resource, site = facts.resources.keys.parts
    use, peak = _shares(used, facts.capacity[:-1])
    recipe, user, t, _ = plan.uses
    per_run = total(facts.outputs.recipe, facts.outputs.quantity, len(facts.whole_runs))
    made = plan.run[recipe, t] * per_run[facts.recipes.keys.parts[0][recipe]]
    output = facts.resources.total(user, t, made)[:-1]
    return pd.DataFrame(
        {
            "name": facts.names["resource"][resource],
            "site": facts.names["site"][site],
            "resource_use": use,
            "peak_resource_use": peak,
            "overtime": plan.overtime[:-1].sum(axis=1),
            "resource_productivity": ratio(output.sum(axis=1), used.sum(axis=1)),
        }
    )


def of_stores(plan: Replay) -> pd.DataFrame:
    """A row for each site, and a column for each indicator."""
    sites = plan.facts.names["site"]
    use, peak = _shares(plan.stored, plan.facts.storage[:, None].repeat(plan.facts.horizon, axis=1))
    return pd.DataFrame(
        {"name": sites, "site": sites, "storage_use": use, "peak_storage_use": peak}
    )


def of_trucks(plan: Replay) -> dict[str, float]:
    size, trucks = plan.facts.lanes["truck_capacity"], plan.trucks.sum()
    if np.isinf(size).all() and not trucks:
        return {}
    loads, sized = (plan.carried / size).sum(), plan.trucks[np.isfinite(size)].sum()
    return {"trucks": trucks, "truck_fill": loads / sized if sized else np.nan}


def _shares(used: Floats, capacity: Floats) -> tuple[Floats, Floats]:
    """Over the periods that have a limit: all use over all capacity, and the highest share."""
    limited = np.isfinite(capacity)
    used, capacity = used * limited, np.where(limited, capacity, 0.0)
    peak = np.fmax.reduce(ratio(used, capacity), axis=1)
    return ratio(used.sum(axis=1), capacity.sum(axis=1)), peak
