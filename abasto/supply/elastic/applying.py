"""Changes as rows of the `cures` table, and the case that they give."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from abasto.case import Case, Commitments
from abasto.case.cells import cells
from abasto.case.timeline import by_period
from abasto.schema import INPUTS, RESULTS
from abasto.supply.check.facts import NONE, Floats, Ints
from abasto.supply.elastic.levers import FROZEN, Change, Figure
from abasto.supply.elastic.network import Network

_MADE_BY = "cure"


def as_cells(case: Case, changes: Sequence[Change]) -> pd.DataFrame:
    """The cell, `value` and `needed` of each change, in order."""
    parts = []
    for figure, rows in _by_figure(case, changes):
        if figure is FROZEN:
            typed = case.sources("settings")[case["settings"]["key"] == figure.column]
            source = next(iter(typed), None)
            named = rows[[]].assign(input=figure.input, name=figure.column, source=source)
        else:
            named = _named(case, figure, rows)
        parts.append(named.assign(value=rows["value"], needed=rows["needed"]))
    return pd.concat(parts).sort_index()


def applied(case: Case, changes: Sequence[Change]) -> Case:
    """The case with each cell changed, in its own period alone."""
    for figure, rows in _by_figure(case, changes):
        if figure is FROZEN:
            case = _thawed(case, int(rows["needed"].iloc[0]))
            continue
        table, key = case[figure.table].copy(), _key(figure)
        found = rows.merge(table[key].reset_index(names="row"), how="left", on=key)
        old = found["row"].notna()
        table.loc[found["row"][old].astype(int), figure.column] = found["needed"][old].to_numpy()
        new = found[~old].assign(**{figure.column: found["needed"][~old]}, made_by=_MADE_BY)
        added = INPUTS[figure.table].conform(new[[*key, figure.column, "made_by"]])
        case = case.with_tables(**{figure.table: pd.concat([table, added])})
    return case


def as_commitments(network: Network, quantities: Floats) -> Commitments:
    """A solution's runs and purchases, for the whole horizon."""
    facts, runs, moves = network.facts, network.runs, network.moves

    def table(quantity: Floats, t: Ints, **codes: Ints) -> pd.DataFrame:
        taken = quantity > 0
        names = {column: facts.names[column][code[taken]] for column, code in codes.items()}
        period = facts.calendar.first_day(t[taken])
        return pd.DataFrame({**names, "period": period, "quantity": quantity[taken]})

    made = table(quantities[network.made], runs.t, recipe=runs.recipe, site=runs.site)
    ordered = quantities[network.moved] * (moves.offer != NONE)
    bought = table(ordered, moves.t, supplier=moves.origin, item=moves.item, site=moves.site)
    return Commitments(
        _first_day(facts.case, facts.horizon),
        RESULTS["production"].conform(made),
        RESULTS["purchases"].conform(bought),
    )


def _first_day(case: Case, t: int) -> date:
    day: date = pd.Timestamp(case.settings.calendar.first_day([t])[0]).date()
    return day


def _by_figure(case: Case, changes: Sequence[Change]) -> Iterator[tuple[Figure, pd.DataFrame]]:
    for figure in dict.fromkeys(change.figure for change in changes):
        same = {number: change for number, change in enumerate(changes) if change.figure is figure}
        rows = pd.DataFrame([change.names for change in same.values()], list(same), dtype="str")
        rows["period"] = case.settings.calendar.first_day([change.t for change in same.values()])
        rows["value"] = [float(change.value) for change in same.values()]
        rows["needed"] = [float(change.needed) for change in same.values()]
        yield figure, rows


def _key(figure: Figure) -> list[str]:
    table = INPUTS[figure.table]
    return [*table.keys, "period"] if table.timed else table.keys


def _named(case: Case, figure: Figure, rows: pd.DataFrame) -> pd.DataFrame:
    table, column, key = figure.table, figure.column, _key(figure)
    spelt = by_period(case, table) if INPUTS[table].timed else case[table]
    sources = spelt[key].assign(source=cells(case, table, column, spelt)["source"])
    # A resource that does not exist in the period has no row to point at.
    source = rows[key].merge(sources, how="left", on=key)["source"].set_axis(rows.index)
    own = rows[key].assign(**{column: rows["value"]}).set_axis(np.zeros(len(rows), dtype=int))
    return cells(case, table, column, own).set_axis(rows.index).assign(source=source)


def _thawed(case: Case, periods: int) -> Case:
    until = _first_day(case, periods)
    kept = replace(case.commitments, until=until) if case.commitments and periods else None
    return replace(case, settings=replace(case.settings, frozen_periods=periods), commitments=kept)
