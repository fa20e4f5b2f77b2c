"""A solution as the planner's tables."""

import numpy as np
import pandas as pd

from abasto.case.timeline import NO_ROW
from abasto.schema.economics import COST_CATEGORIES
from abasto.solver import Floats, Solution
from abasto.supply.model import SupplyModel
from abasto.supply.network import Network, named
from abasto.supply.tables import is_absent

_CATEGORIES = [category.en for category in COST_CATEGORIES]


def result_tables(model: SupplyModel, solution: Solution) -> dict[str, pd.DataFrame]:
    """Without a plan there is only `plans`, with the status."""
    if not solution.status.solved:
        return {"plans": pd.DataFrame({"status": [solution.status.value]})}
    network, values = model.network, solution.values
    buy, ship, run = (values[model.columns[family].index] for family in ("buy", "ship", "run"))
    costs, sales = _costs(model, values), _sales(model, values)
    revenue, total_cost = float(sales["revenue"].sum()), float(costs["amount"].sum())
    plan = {
        "status": solution.status.value,
        "gap": solution.gap,
        "revenue": revenue,
        "total_cost": total_cost,
        "profit": revenue - total_cost,
        "bound": 0.0 - solution.bound,
    }
    return {
        "plans": pd.DataFrame([plan]).replace([np.inf, -np.inf], np.nan),
        "costs": costs,
        "production": _decisions(network, "production", network.runs.keys, run),
        "purchases": _purchases(network, buy),
        "shipments": _shipments(network, ship),
        "stock_levels": _stock_levels(network, values[model.columns["stock"].index]),
        "sales": sales,
        "resource_use": _resource_use(network, run),
        "trucks": _trucks(network, buy, ship),
    }


def trucks_for(volume: Floats, holds: Floats) -> Floats:
    """Whole trucks. A load over by a solver's tolerance does not take another."""
    return np.maximum(np.ceil(volume / holds * (1 - 1e-7)), volume > 0)


def _costs(model: SupplyModel, values: Floats) -> pd.DataFrame:
    """Every period of each category for which the case gives a cost."""
    tables, period = model.network.tables, model.key("t")
    amounts: dict[str, Floats] = {}
    for charge in model.charges:
        if charge.rate.any():
            spent = np.bincount(period[charge.columns], charge.amounts(values), tables.horizon)
            amounts[charge.category] = np.add(amounts.get(charge.category, 0.0), spent)
    periods = pd.Index(tables.case.settings.calendar.dates, name="period")
    wide = pd.DataFrame({name: amounts[name] for name in _CATEGORIES if name in amounts}, periods)
    return wide.reset_index().melt("period", var_name="category", value_name="amount")


def _decisions(
    network: Network, result: str, options: pd.DataFrame, amount: Floats
) -> pd.DataFrame:
    taken, dates = options[amount > 0], network.tables.case.settings.calendar.dates
    names = named(network.tables, result, taken)
    return names.assign(arrives=dates[taken["arrives"]], quantity=amount[amount > 0])


def _purchases(network: Network, buy: Floats) -> pd.DataFrame:
    price = network.tables.values("suppliers.price")[network.buys["row"]]
    return _decisions(network, "purchases", network.buys.keys, buy).assign(
        amount=(price * buy)[buy > 0]
    )


def _shipments(network: Network, ship: Floats) -> pd.DataFrame:
    tables, sent = network.tables, network.ships.keys[ship > 0]
    dates = tables.case.settings.calendar.dates
    return pd.DataFrame(
        {
            "origin": tables.sites.take(sent["origin"].to_numpy()),
            "destination": tables.sites.take(sent["s"].to_numpy()),
            "item": tables.items.take(sent["i"].to_numpy()),
            "period": dates[sent["t"]],
            "arrives": dates[sent["arrives"]],
            "quantity": ship[ship > 0],
        }
    )


def _stock_levels(network: Network, stock: Floats) -> pd.DataFrame:
    """Every period of each item at each site that can have it, or has a row for it in `stock`."""
    tables = network.tables
    shown = network.nodes != NO_ROW
    shown[tables["stock"]["i"], tables["stock"]["s"]] = True
    i, s = np.nonzero(shown)
    levels = np.append(stock, np.zeros(tables.horizon)).reshape(-1, tables.horizon)
    return pd.DataFrame(
        {
            "item": tables.items.take(i.repeat(tables.horizon)),
            "site": tables.sites.take(s.repeat(tables.horizon)),
            "period": np.tile(tables.case.settings.calendar.dates, i.size),
            "quantity": levels[network.nodes[i, s]].ravel(),
        }
    )


def _sales(model: SupplyModel, values: Floats) -> pd.DataFrame:
    tables = model.network.tables
    wanted, sold = tables.values("demand.quantity"), values[model.columns["sell"].index]
    owed, backlog = np.zeros(sold.size), model.columns["backlog"]
    owed[backlog.keys["row"]] = values[backlog.index]
    short = np.isfinite(wanted) & ~np.isclose(sold, wanted, rtol=1e-10, atol=0)
    return tables["demand"][["item", "site", "period"]].assign(
        demand=np.where(np.isfinite(wanted), wanted, np.nan),
        quantity=sold,
        shortage=np.where(short, wanted - sold, 0.0),
        backlog=owed,
        revenue=sold * tables.values("demand.price"),
    )


def _resource_use(network: Network, run: Floats) -> pd.DataFrame:
    resources, loads = network.tables["resources"], network.loads
    amount = run[loads["run"]]
    per_unit, per_setup = (
        network.tables.values(f"recipe_resources.{name}")[loads["line"]]
        for name in ("quantity", "setup_quantity")
    )
    taken = per_unit * amount + per_setup * (amount > 0)
    used = np.bincount(loads["row"], taken, len(resources))
    capacity = network.tables.values("resources.capacity")
    used = np.where(np.isclose(used, capacity, rtol=1e-9, atol=0), capacity, used)
    return resources[["resource", "site", "period"]].assign(
        used=used,
        capacity=np.where(np.isfinite(capacity), capacity, np.nan),
        overtime=np.maximum(used - capacity, 0),
    )[~is_absent(resources)]


def _trucks(network: Network, buy: Floats, ship: Floats) -> pd.DataFrame:
    tables, lanes = network.tables, network.tables["lanes"]
    volume = np.zeros(len(lanes) + 1)  # the last stands for NO_ROW
    for moves, amount in ((network.buys, buy), (network.ships, ship)):
        np.add.at(volume, moves["lane"], amount * tables.values("items.volume")[moves["i"]])
    holds = tables.values("lanes.truck_capacity")
    by_truck = (volume[:-1] > 0) & (np.isfinite(holds) | (tables.values("lanes.truck_cost") > 0))
    volume, holds = volume[:-1][by_truck], holds[by_truck]
    count = trucks_for(volume, holds)
    return lanes.loc[by_truck, ["origin", "destination", "item", "period"]].assign(
        trucks=count,
        volume=volume,
        fill=np.where(np.isfinite(holds), volume / (count * holds), np.nan),
    )
