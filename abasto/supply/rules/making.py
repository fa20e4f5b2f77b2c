"""Runs, setups, lots and resources."""

import numpy as np

from abasto.solver import Mask
from abasto.supply.builder import Builder, rule
from abasto.supply.expressions import total
from abasto.supply.model import Role
from abasto.supply.parameters import Parameter
from abasto.supply.tables import Tables

LEAST_RUN = 0.001


@rule(forces=("recipes.min_quantity",))
def runs(model: Builder) -> None:
    """Inputs go in the run's period; outputs come lead_time later."""
    network = model.network
    run = model.variables("run", Role.MOVE, network.runs, whole=network.whole_runs)
    model.bound(run >= model.parameter("recipes.min_quantity"))
    model.bound(run <= model.parameter("recipes.max_quantity"))
    model.charge("production", model.parameter("recipes.unit_cost"), run)
    model.leaving.append((network.per_run * run.on(network.inputs), "slots"))
    model.arriving.append((network.per_run * run.on(network.outputs), "slots"))


@rule(forces=("recipes.min_lot",))
def setups(model: Builder) -> None:
    """Each period in which a recipe runs pays its setup and reaches its smallest lot."""
    run, loads = model["run"], model.network.loads
    least = model.parameter("recipes.min_lot").on(run.axis)
    cost = model.parameter("recipes.setup_cost").on(run.axis)
    time = model.parameter("recipe_resources.setup_quantity").on(loads).sum("runs")
    needed = (least.values > 0) | (cost.values > 0) | (time.values > 0) | _moves_goods(model)
    if model.tables.case.has("family_setups"):
        needed[model.network.family_members["run"]] = True
    setup = model.switch("setup", run, needed)
    model.charge("setup", cost, setup)
    model.require("min_lot", run >= least * setup, where=least.values > 0)


def _moves_goods(model: Builder) -> Mask:
    """The runs whose setup takes or gives an item."""
    lines = model.tables["recipe_items"]
    return model.network.runs["r"].isin(lines["r"][lines["setup_quantity"] > 0]).to_numpy()


def _least_run(tables: Tables) -> Parameter:
    recipes = tables.axis("recipes")
    return Parameter(recipes, np.full(len(recipes), LEAST_RUN))


@rule(needs="recipe_items.setup_quantity", forces=(_least_run,))
def setup_quantities(model: Builder) -> None:
    """Taken or given once in each period with a run, and so not by a setup that runs nothing."""
    network, setup = model.network, model["setup"].where(_moves_goods(model))
    fixed = model.parameter("recipe_items.setup_quantity")
    model.leaving.append((fixed * setup.on(network.inputs), "slots"))
    model.arriving.append((fixed * setup.on(network.outputs), "slots"))
    least = _least_run(model.tables)
    model.require("some_run", model["run"] >= least * setup, where=setup.present)


@rule(needs="family_setups.family")
def family_setups(model: Builder) -> None:
    """Paid once for each resource, site and period in which any recipe of the family runs on it."""
    family = model.any_of("family", model["setup"].on(model.network.family_members), "families")
    model.charge("setup", model.parameter("family_setups.setup_cost"), family)


@rule()
def lots(model: Builder) -> None:
    run = model["run"]
    multiple = model.parameter("recipes.lot_multiple").on(run.axis)
    count = model.variables("lots", Role.COUNT, run.axis, multiple.values > 0)
    model.require("lot_multiple", run == multiple * count, where=count.present)


@rule()
def resources(model: Builder) -> None:
    """Runs and setups fit the capacity and the overtime."""
    loads, capacity = model.network.loads, model.parameter("resources.capacity")
    limited = np.isfinite(capacity.values)
    overtime = model.variables("overtime", Role.EXCESS, capacity.axis, limited, covers="resource")
    model.bound(overtime <= model.parameter("resources.overtime_max"))
    model.charge("overtime", model.parameter("resources.overtime_cost"), overtime)
    running = model.parameter("recipe_resources.quantity") * model["run"].on(loads)
    setting_up = model.parameter("recipe_resources.setup_quantity") * model["setup"].on(loads)
    uses = [running, setting_up]
    if "family" in model:
        uses.append(model.parameter("family_setups.setup_quantity") * model["family"])
    used = total(*((use, "resources") for use in uses))
    model.require("resource", used - overtime <= capacity)
