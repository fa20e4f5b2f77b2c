"""Profit when all the figures of one kind fall or rise by a tenth."""

import math

import numpy as np
import pandas as pd

from abasto.sensitivity.held_plan import NIL, TENTH, HeldPlan
from abasto.sensitivity.parameters import DEMAND
from abasto.sensitivity.replanning import Replanner
from abasto.solver import Floats, Status

_METHODS = ("replanned", "held", "estimated")  # from the most trustworthy

Swing = tuple[float, str]  # the change in profit, and the method that found it


def tornado(held: HeldPlan, replanner: Replanner) -> pd.DataFrame:
    """The widest swing first. The kinds with most money at stake are the first to be replanned."""
    swings: dict[str, list[Swing]] = {}
    if held.limits.values[held.limits.of(DEMAND)].any():
        with replanner.share(0.6):
            swings[DEMAND] = [_demand(held, replanner, sign) for sign in (-1, 1)]
    prices = held.prices
    tenths = TENTH * prices.cells["value"].to_numpy()
    at_stake = tenths * (prices.rates @ held.plan.solution.values + prices.offset)
    totals = pd.Series(at_stake).groupby(prices.cells["input"]).sum()
    in_budgets = set(prices.cells["input"][prices.in_rows.sum(axis=1) > 0])
    for name in totals.abs().sort_values(ascending=False).index:
        moves = tenths * (prices.cells["input"] == name).to_numpy()
        if moves.any():
            swings[name] = [_price(held, sign * moves, sign * totals[name]) for sign in (-1, 1)]
        if moves.any() and name in in_budgets:
            swings[name] = [
                _in_a_budget(held, replanner, name, *each)
                for each in zip((-1, 1), swings[name], strict=True)
            ]
    noise = NIL * max(1.0, abs(held.profit))
    rows = [
        (name, low, high, max(first, second, key=_METHODS.index))
        for name, ((low, first), (high, second)) in swings.items()
        if not (abs(low) < noise and abs(high) < noise)
    ]
    rows.sort(key=lambda row: -np.nan_to_num(np.abs(row[1:3])).max())
    return pd.DataFrame(rows, columns=["input", "low", "high", "method"])


def _demand(held: HeldPlan, replanner: Replanner, sign: int) -> Swing:
    limits = held.limits
    cells = np.flatnonzero(limits.of(DEMAND))
    quantity, rows = limits.values[cells], limits.cells["row"].to_numpy()[cells]
    minimum = held.plan.model.network.tables.typed("demand.minimum")[rows]
    moves = np.maximum(quantity * (1 + sign * TENTH), minimum) - quantity
    whole = held.plan.model.network.tables.whole[held.plan.model.network.tables["demand"]["i"]]
    moves = np.where(whole[rows] & (limits.worth[cells] == 1), np.round(moves), moves)
    shift = limits.shifts.together(cells, moves)
    found, method = replanner.held(shift, 1.0), _method(held)
    fails_as_held = found.status is Status.INFEASIBLE and held.goals.size > 0
    if fails_as_held or held.may_differ:
        with replanner.share(0.5 if sign < 0 else 1.0):
            real = replanner.real(shift, 1.0)
        if real.conclusive or real.status is Status.INFEASIBLE:
            return real.change, "replanned"
        if found.status is Status.INFEASIBLE:  # which proves nothing about the real model
            found = real
    if found.status is Status.UNSOLVED:
        return float(held.duals[cells] @ moves), "estimated"
    return found.change, method


def _price(held: HeldPlan, moves: Floats, if_unchanged: float) -> Swing:
    prices, programme = held.prices, held.programme
    if held.effort.spent:
        return if_unchanged, "estimated"
    status, profit = programme.repriced(moves @ prices.rates)
    if status is Status.UNBOUNDED:
        return math.nan, _method(held)
    if not status.solved:
        return if_unchanged, "estimated"
    return profit + float(moves @ prices.offset) - programme.optimum.objective, _method(held)


def _in_a_budget(held: HeldPlan, replanner: Replanner, name: str, sign: int, rough: Swing) -> Swing:
    """The price also moves what fits a budget or a minimum value, which takes a new model."""
    if replanner.out_of_time:
        return rough[0], "estimated"
    table, column = name.split(".")
    rows = held.case[table].assign(**{column: held.case[table][column] * (1 + sign * TENTH)})
    found, is_real = replanner.anew(held.case.with_tables(**{table: rows}))
    if found.conclusive or (is_real and found.status is Status.INFEASIBLE):
        return found.change, "replanned" if is_real else "held"
    return rough[0], "estimated"


def _method(held: HeldPlan) -> str:
    return "replanned" if held.is_linear else "held"
