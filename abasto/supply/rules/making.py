"""Runs, setups, lots and resources."""

import numpy as np

from abasto.solver import Mask
from abasto.supply.big_m import Ceiling, whole_runs
from abasto.supply.builder import Builder, Term, numbered


def runs(model: Builder) -> None:
    """min_quantity ≤ run ≤ max_quantity. Inputs go in its period; outputs come lead_time later."""
    tables, network = model.tables, model.network
    row = network.runs["row"].to_numpy()
    least, most = (tables.figures(f"recipes.{end}_quantity")[row] for end in ("min", "max"))
    run = model.decide("run", network.runs, least, most, whole_runs(network))
    model.note("recipes.min_quantity", "lower", row, run)
    model.note("recipes.max_quantity", "upper", row, run)
    model.charge("production", "recipes.unit_cost", row, run)

    uses = tables["recipe_items"][["r", "i", "role", "quantity"]]
    flows = network.runs[["r", "s", "t", "arrives"]].assign(column=run).merge(uses)
    for role, period, sign in (("input", "t", -1), ("output", "arrives", 1)):
        these = flows[flows["role"] == role]
        slot = network.slot(these, period=period)
        model.flows.append((slot, these["column"], sign * these["quantity"]))


def setups(model: Builder, most: Ceiling) -> None:
    """min_lot × setup ≤ run ≤ M × setup, with setup 0 or 1. It costs setup_cost."""
    keys, run = model.network.runs, model["run"]
    row, fixed = keys["row"].to_numpy(), _has_setup(model)
    itself = (range(int(fixed.sum())), run[fixed], 1)
    setup = model.link("setup", keys[fixed], [itself], most.amount[fixed], most.assumed[fixed])
    model.charge("setup", "recipes.setup_cost", row[fixed], setup)

    least = model.tables.figures("recipes.min_lot")[row]
    floored = least > 0
    each, started = range(int(floored.sum())), setup[floored[fixed]]
    terms: list[Term] = [(each, run[floored], 1), (each, started, -least[floored])]
    rows = model.require("min_lot", keys[floored], terms, ">=")
    model.note("recipes.min_lot", "row_lower", row[floored], rows, switch=started)


def lots(model: Builder) -> None:
    """run = lot_multiple × lots, with lots whole."""
    keys = model.network.runs
    multiple = model.tables.figures("recipes.lot_multiple")[keys["row"]]
    in_lots = multiple > 0
    count = model.decide("lots", keys[in_lots], integer=True)
    each = range(count.size)
    terms: list[Term] = [(each, model["run"][in_lots], 1), (each, count, -multiple[in_lots])]
    model.require("lot_multiple", keys[in_lots], terms, "==")


def resources(model: Builder) -> None:
    """Σ_recipes (quantity × run + setup_quantity × setup) ≤ capacity + overtime.

    overtime ≤ overtime_max, and each unit of it costs overtime_cost.
    """
    tables, loads = model.tables, model.network.loads
    capacity = tables.figures("resources.capacity")
    limited = np.isfinite(capacity)
    keys, row = tables["resources"][limited], np.flatnonzero(limited)
    overtime = model.decide("overtime", keys, upper=tables.figures("resources.overtime_max")[row])
    model.note("resources.overtime_max", "upper", row, overtime)
    model.charge("overtime", "resources.overtime_cost", row, overtime)

    number, timed = numbered(limited), loads[loads["setup_quantity"] > 0]
    setup = model["setup"][numbered(_has_setup(model))[timed["run"]]]
    terms: list[Term] = [
        (number[loads["row"]], model["run"][loads["run"]], loads["quantity"]),
        (number[timed["row"]], setup, timed["setup_quantity"]),
        (range(row.size), overtime, -1),
    ]
    rows = model.require("resource", keys, terms, "<=", capacity[row])
    model.note("resources.capacity", "row_upper", row, rows)


def _has_setup(model: Builder) -> Mask:
    figures, loads = model.tables.figures, model.network.loads
    fixed = (figures("recipes.setup_cost") > 0) | (figures("recipes.min_lot") > 0)
    has_setup: Mask = fixed[model.network.runs["row"]]
    has_setup[loads.loc[loads["setup_quantity"] > 0, "run"]] = True
    return has_setup
