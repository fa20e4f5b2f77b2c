"""Runs, setups, lots and resources."""

import numpy as np

from abasto.supply.builder import Builder, rule
from abasto.supply.expressions import total
from abasto.supply.model import Role


@rule(forces=("recipes.min_quantity",))
def runs(model: Builder) -> None:
    """Inputs go in the run's period; outputs come lead_time later."""
    network = model.network
    run = model.variables("run", Role.MOVE, network.runs, whole=network.whole_runs)
    model.bound(run >= model.parameter("recipes.min_quantity"))
    model.bound(run <= model.parameter("recipes.max_quantity"))
    model.charge("production", model.parameter("recipes.unit_cost"), run)
    quantity = model.parameter("recipe_items.quantity")
    model.leaving.append((quantity * run.on(network.inputs), "slots"))
    model.entering.append((quantity * run.on(network.outputs), "slots"))


@rule(forces=("recipes.min_lot",))
def setups(model: Builder) -> None:
    """Each period in which a recipe runs pays its setup and reaches its smallest lot."""
    run, loads = model["run"], model.network.loads
    least = model.parameter("recipes.min_lot").on(run.axis)
    cost = model.parameter("recipes.setup_cost").on(run.axis)
    time = model.parameter("recipe_resources.setup_quantity").on(loads).sum("runs")
    needed = (least.values > 0) | (cost.values > 0) | (time.values > 0)
    setup = model.switch("setup", run, needed)
    model.charge("setup", cost, setup)
    model.require("min_lot", run >= least * setup, where=least.values > 0)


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
    used = total((running, "resources"), (setting_up, "resources"))
    model.require("resource", used - overtime <= capacity)
