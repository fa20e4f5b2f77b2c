"""Chooses the cures to apply together, and an alternative to each."""

import time
from dataclasses import dataclass, replace

import numpy as np

from abasto.case.timeline import NO_ROW
from abasto.solver import Floats
from abasto.supply.elastic.model import Elastic
from abasto.supply.elastic.search import Found, even_rise, part, search
from abasto.supply.elastic.slacks import FROZEN, UP, Change, Group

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
_FOR_KEEPING = 1.5  # cures that keep the frozen periods may ask this much more
_PATIENCE = 4.0  # seconds for the alternatives, or twice what the cures took


@dataclass(frozen=True)
class Cure:
    change: Change
    instead: list[Change]  # would do in its place, with the other cures applied
    evenly: float | None = None  # a rise in every period that would replace all its row's cures


def choose(elastic: Elastic, deadline: float) -> tuple[list[Cure], Floats] | None:
    """The cures, and a solution that they allow. None if they are not found in time."""
    settings, began = elastic.tables.case.settings, time.monotonic()
    free, frozen = elastic.among(*_CURES), elastic.frozen
    found = search(elastic, free, elastic.value, 0, part(deadline, 0.5 if frozen else 0.9))
    if found is None:
        return None
    thaw = []
    kept, found = _frozen_periods_kept(elastic, found, part(deadline, 0.3))
    if kept < frozen:
        held = search(elastic, free, elastic.value, frozen, part(deadline, 0.7))
        if held and _score(elastic, held) < _FOR_KEEPING * _score(elastic, found):
            found, kept = held, frozen
        else:
            unchanged = found.needed == elastic.value
            other = search(elastic, free & unchanged, found.needed, frozen, deadline)
            change = Change(FROZEN, NO_ROW, max(settings.frozen_periods, frozen), kept)
            thaw = [Cure(change, _difference(elastic, found.needed, other))]

    now = time.monotonic()
    patience = min(deadline, now + max(_PATIENCE, 2 * (now - began)))
    return thaw + _with_alternatives(elastic, found.needed, kept, patience), found.values


def _with_alternatives(
    elastic: Elastic, needed: Floats, frozen: int, deadline: float
) -> list[Cure]:
    """The first cures get theirs, as far as the time goes."""
    cells = np.flatnonzero(needed != elastic.value)
    cures = [Cure(change, []) for change in elastic.changes(needed, cells)]
    rows, firsts, counts = np.unique(
        elastic.row_of_sheet[cells], return_index=True, return_counts=True
    )
    for row, first, count in list(zip(rows, firsts, counts, strict=True))[:_WITH_ALTERNATIVE]:
        if count > 1 and cures[first].change.slack.direction == UP and time.monotonic() < deadline:
            rise = even_rise(elastic, elastic.row_of_sheet == row, needed, frozen, deadline)
            cures[first] = replace(cures[first], evenly=rise)
    for number, cell in enumerate(cells[:_WITH_ALTERNATIVE]):
        if time.monotonic() < deadline:
            instead = _alternative(elastic, needed, int(cell), frozen, deadline)
            cures[number] = replace(cures[number], instead=instead)
    return cures


def _score(elastic: Elastic, found: Found) -> float:
    return elastic.score(np.abs(found.needed - elastic.value))


def _frozen_periods_kept(elastic: Elastic, found: Found, deadline: float) -> tuple[int, Found]:
    """The most periods that can stay frozen once these cures are applied."""
    change = np.abs(found.needed - elastic.value)
    works, most = 0, elastic.frozen
    while works < most:
        periods = (works + most + 1) // 2
        matrix = elastic.allowing(np.zeros(len(change), dtype=bool), change, periods)
        values = elastic.solve(matrix, deadline)
        if values is None:
            most = periods - 1
        else:
            works, found = periods, Found(found.needed, values)
    return works, found


def _alternative(
    elastic: Elastic, needed: Floats, cell: int, frozen: int, deadline: float
) -> list[Change]:
    without = needed.copy()
    without[cell] = elastic.value[cell]
    others = (needed == elastic.value) & (elastic.row_of_sheet != elastic.row_of_sheet[cell])
    for groups in _INSTEAD[elastic.slacks[elastic.slack[cell]].group]:
        found = search(elastic, others & elastic.among(*groups), without, frozen, deadline)
        if changes := _difference(elastic, without, found):
            return changes
    return []


def _difference(elastic: Elastic, before: Floats, after: Found | None) -> list[Change]:
    """Nothing, if it is too long for a sentence."""
    if after is None or np.count_nonzero(after.needed != before) > _LONGEST_ALTERNATIVE:
        return []
    return elastic.changes(after.needed, np.flatnonzero(after.needed != before))
