"""Chooses the cures to apply together, and an alternative to each."""

import time
from dataclasses import dataclass, replace

import numpy as np

from abasto.solver import Floats
from abasto.supply.elastic.model import Elastic
from abasto.supply.elastic.search import Found, even_rise, part, search
from abasto.supply.elastic.slacks import UP, Change, Group

_CURES = (Group.CAPACITY, Group.ROOM, Group.POLICY, Group.DEMAND)
# Where to look for an alternative to a cure of each group, in order.
_INSTEAD = {
    Group.CAPACITY: ((Group.DEMAND,), _CURES),
    Group.ROOM: ((Group.SURPLUS,), _CURES),
    Group.POLICY: (_CURES,),
    Group.DEMAND: ((Group.CAPACITY, Group.ROOM, Group.POLICY, Group.HEAD_START),),
}
_WITH_ALTERNATIVE = 24  # cures
_LONGEST_ALTERNATIVE = 3  # cells
_PATIENCE = 4.0  # seconds for the alternatives, or twice what the cures took


@dataclass(frozen=True)
class Cure:
    change: Change
    instead: list[Change]  # would do in its place, with the other cures applied
    evenly: float | None = None  # a rise in every period that would replace all its row's cures


def choose(elastic: Elastic, deadline: float) -> tuple[list[Cure], Floats] | None:
    """The cures, and a solution that they allow. None if they are not found in time."""
    began = time.monotonic()
    found = search(elastic, elastic.among(*_CURES), elastic.value, part(deadline, 0.9))
    if found is None:
        return None
    now = time.monotonic()
    patience = min(deadline, now + max(_PATIENCE, 2 * (now - began)))
    return _with_alternatives(elastic, found.needed, patience), found.values


def _with_alternatives(elastic: Elastic, needed: Floats, deadline: float) -> list[Cure]:
    """The first cures get theirs, as far as the time goes."""
    # What is missed past the horizon is nobody's to mend: a plan gives way there by itself.
    cells = np.flatnonzero((needed != elastic.value) & elastic.published)
    cures = [Cure(change, []) for change in elastic.changes(needed, cells)]
    rows, firsts, counts = np.unique(
        elastic.row_of_sheet[cells], return_index=True, return_counts=True
    )
    for row, first, count in list(zip(rows, firsts, counts, strict=True))[:_WITH_ALTERNATIVE]:
        if count > 1 and cures[first].change.slack.direction == UP and time.monotonic() < deadline:
            rise = even_rise(elastic, elastic.row_of_sheet == row, needed, deadline)
            cures[first] = replace(cures[first], evenly=rise)
    for number, cell in enumerate(cells[:_WITH_ALTERNATIVE]):
        if time.monotonic() < deadline:
            instead = _alternative(elastic, needed, int(cell), deadline)
            cures[number] = replace(cures[number], instead=instead)
    return cures


def _alternative(elastic: Elastic, needed: Floats, cell: int, deadline: float) -> list[Change]:
    without = needed.copy()
    without[cell] = elastic.value[cell]
    others = (needed == elastic.value) & (elastic.row_of_sheet != elastic.row_of_sheet[cell])
    for groups in _INSTEAD[elastic.slacks[elastic.slack[cell]].group]:
        found = search(elastic, others & elastic.among(*groups), without, deadline)
        if changes := _difference(elastic, without, found):
            return changes
    return []


def _difference(elastic: Elastic, before: Floats, after: Found | None) -> list[Change]:
    """Nothing, if it is too long for a sentence."""
    if after is None:
        return []
    cells = np.flatnonzero((after.needed != before) & elastic.published)
    return elastic.changes(after.needed, cells) if cells.size <= _LONGEST_ALTERNATIVE else []
