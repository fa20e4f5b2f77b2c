"""What one more truck, or one more place at a bay, would add to the schedule."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from abasto.dispatch.day import Day
from abasto.dispatch.plant import Plant
from abasto.dispatch.search import TOLERANCE, Search
from abasto.dispatch.turns import take_turns
from abasto.messages.language import Message, Text
from abasto.runtime.workers import cores

_EXACT = 1e-5  # of the score: a wider `gap` setting does not make a rough gain exact

_EXTRA = {
    "vehicle": Text('One more vehicle like "{name}"', "Un vehículo más como «{name}»"),
    "bay": Text('One more place at bay "{name}"', "Un lugar más en la bahía «{name}»"),
}
_NOTHING = Text("{extra} would add nothing.", "{extra} no aportaría nada.")
_ADDS = Text(
    "{extra} would add {gain} to the score{how}.", "{extra} sumaría {gain} al puntaje{how}."
)
_BETWEEN = Text(
    "{extra} would add at least {gain} to the score{how}, and at most {most}.",
    "{extra} sumaría al menos {gain} al puntaje{how}, y como máximo {most}.",
)
_UNSETTLED = Text(
    "{extra} would add at most {most} to the score. No gain was found in the time allowed.",
    "{extra} sumaría como máximo {most} al puntaje. No se halló mejora en el tiempo disponible.",
)
_ONE_MORE = Text(", with one more order served", ", con un pedido más atendido")
_MORE = Text(", with {count} more orders served", ", con {count} pedidos más atendidos")


@dataclass
class Trial:
    """One part of the day with something added, beside the search of that part as it is."""

    base: Search
    search: Search
    fitted: float = 0.0  # gained by only fitting jobs into the published schedule

    def estimate(self, deadline: float) -> None:
        if time.monotonic() < deadline:
            self.search.offer(self.base.schedule)
            self.fitted = self.search.score - self.base.score

    def gain(self) -> float:
        """A gain that more searching of the day as it is would not have brought as well."""
        base = self.base
        settled = base.bound - base.score <= _EXACT * base.score + TOLERANCE
        return max(self.fitted, self.search.score - (base.score if settled else base.bound))

    def at_most(self) -> float:
        return max(self.search.bound - self.base.score, self.gain())


def gains(plant: Plant, day: Day, searches: list[Search], deadline: float) -> pd.DataFrame:
    """The rows of `dispatch_gains`, the largest first. What time leaves open is a range."""
    extras = list(_extras(plant, day, searches))
    trials = [trial for _, _, trial in extras if trial]
    # Every trial gets a floor, and then a ceiling, before any gets a long search.
    for trial in trials:
        trial.estimate(deadline)
    unproved = [trial.search for trial in trials]
    for search in unproved:
        search.relax(deadline)
    for step in (Search.improve, Search.prove):
        unproved = [search for search in unproved if not search.proved]
        unproved.sort(key=lambda search: search.score - search.bound)  # the widest range first
        take_turns(step, unproved, deadline, cores())
    rows = pd.DataFrame(
        [_row(kind, name, trial) for kind, name, trial in extras],
        columns=["kind", "name", "gain", "at_most", "proved", "message", "message_es"],
    )
    return rows.sort_values(["gain", "at_most"], ascending=False, kind="stable")


def _extras(
    plant: Plant, day: Day, searches: list[Search]
) -> Iterator[tuple[str, str, Trial | None]]:
    """Each limited bay and each type of vehicle, with no trial if no job could use it."""

    ceilings = {search: search.day.ceiling() for search in searches}  # no extra raises them

    def trial(base: Search, larger: Day) -> Trial:
        return Trial(base, Search(larger, base.gap, base.schedule, ceilings[base]))

    at_bay = {bay: search for search in searches for bay in search.day.room}
    for bay in day.room:
        base = at_bay.get(bay)
        yield "bay", bay, trial(base, base.day.with_place(bay)) if base else None
    with_truck = {number: search for search in searches for number in search.day.trucks}
    types: dict[object, int] = {}
    for number, v in enumerate(plant.vehicles):
        alike = (v.capacity, frozenset(v.features), v.single_product, v.available, v.until)
        types.setdefault(alike, number)
    for number in sorted(types.values(), key=lambda number: -len(day.trucks[number].jobs)):
        base, name = with_truck.get(number), plant.vehicles[number].name
        yield (
            "vehicle",
            name,
            trial(base, base.day.with_truck(day.trucks[number])) if base else None,
        )


def _row(
    kind: str, name: str, trial: Trial | None
) -> tuple[str, str, float, float, bool, str, str]:
    gain, most, more, proved = 0.0, 0.0, 0, True
    if trial:
        gain, most = round(trial.gain(), 9), round(trial.at_most(), 9)
        more = len(trial.search.schedule) - len(trial.base.schedule)
        proved = most - gain <= _EXACT * trial.search.score + TOLERANCE
    some, none = (_ADDS, _NOTHING) if proved else (_BETWEEN, _UNSETTLED)
    wording = some if gain else none
    how = Message("", "") if more < 1 else _ONE_MORE() if more == 1 else _MORE(count=more)
    sentence = wording(extra=_EXTRA[kind](name=name), gain=gain, most=most, how=how)
    return kind, name, gain, most, proved, sentence.en, sentence.es
