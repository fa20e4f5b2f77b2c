"""The dispatch stage, from a case to its result tables."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context

import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.dispatch.check import check_schedule
from abasto.dispatch.day import day_of
from abasto.dispatch.gains import gains
from abasto.dispatch.indicators import indicators
from abasto.dispatch.plant import Plant
from abasto.dispatch.priorities import Priorities
from abasto.dispatch.problems import dispatch_problems
from abasto.dispatch.search import TOLERANCE, Search
from abasto.dispatch.sheets import dispatches, loadings, run_sheets
from abasto.dispatch.turns import take_turns
from abasto.messages.language import Text, join
from abasto.messages.problems import AbastoError, InvalidCase, Problem, errors
from abasto.runtime.context import Context, Progress
from abasto.solver import Status, relative_gap

_SEARCH_ENDS, _GAINS_END = 0.86, 0.95  # shares of the time limit
_GAINS_SECONDS = 3.0
_PARTS_AT_ONCE = 8  # more than there are cores, so that an easy part leaves its time to the rest
_NEWS_EVERY = 2.0  # seconds

_NEWS = Text(
    "Dispatch: {served} served, score {score}; no schedule exceeds {bound}.",
    "Despacho: {served} atendidos, puntaje {score}; ningún programa supera {bound}.",
)
_TRYING = Text(
    "Dispatch: trying one more truck, and one more place at each bay.",
    "Despacho: probando un camión más, y un lugar más en cada bahía.",
)
_UNPROVED = Text(
    "The dispatch schedule is valid, but was not proved the best: it scores {score}, and no "
    "schedule exceeds {bound}. A longer time_limit, or longer slots, may narrow the difference.",
    "El programa de despacho es válido, pero no se demostró que sea el mejor: obtiene {score}, y "
    "ningún programa supera {bound}. Un tiempo_limite mayor, o turnos más largos, pueden reducir "
    "la diferencia.",
)
_UNSOUND = Text(
    "The dispatch schedule failed its independent check, and was not published: {faults}. This is "
    "a defect in Abasto, not in your data. Please report it, with the case.",
    "El programa de despacho no pasó su verificación independiente y no se publicó: {faults}. Es "
    "un defecto de Abasto, no de sus datos. Por favor, repórtelo junto con el caso.",
)


def dispatch(case: Case, context: Context) -> Findings:
    began, settings = time.monotonic(), case.settings
    problems = dispatch_problems(case)  # validation has already shown the warnings
    if errors(problems):
        raise InvalidCase(problems)
    plant, priorities = Plant.of(case), Priorities(case)
    benefits = priorities.benefits()
    day = day_of(plant, benefits, settings.earliness_weight)
    searches = [Search(part, settings.gap) for part in day.parts()]
    with _telling(context.progress, searches):
        take_turns(Search.run, searches, began + _SEARCH_ENDS * settings.time_limit, _PARTS_AT_ONCE)
    schedule = {n: trip for search in searches for n, trip in search.schedule.items()}
    plan, warnings = _summary(plant, searches, settings.gap)
    leaving = loadings(plant, schedule)
    tables = {
        "dispatch_plans": plan,
        "dispatches": dispatches(plant, day, schedule, benefits),
        "run_sheets": run_sheets(plant, leaving),
        "priority_weights": priorities.table(),
        "dispatch_indicators": indicators(case, plant, leaving),
    }
    if faults := check_schedule(case, Findings(tables)):
        raise AbastoError(_UNSOUND(faults=join(faults[:5], "; ")))
    context.progress.note(_TRYING())
    deadline = min(time.monotonic() + _GAINS_SECONDS, began + _GAINS_END * settings.time_limit)
    return Findings({**tables, "dispatch_gains": gains(plant, day, searches, deadline)}, warnings)


def _totals(searches: list[Search]) -> dict[str, float]:
    # Rounding drops the noise of the sums: 324.175, not 324.17499999999995.
    return {
        "score": round(math.fsum(search.score for search in searches), 10),
        "bound": round(math.fsum(max(search.bound, search.score) for search in searches), 10),
        "served": sum(len(search.schedule) for search in searches),
    }


def _summary(
    plant: Plant, searches: list[Search], gap: float
) -> tuple[pd.DataFrame, tuple[Problem, ...]]:
    totals = _totals(searches)
    score, bound = totals["score"], totals["bound"]
    proved = bound - score <= gap * score + TOLERANCE * len(searches)
    row = {
        "status": (Status.OPTIMAL if proved else Status.FEASIBLE).value,
        **totals,
        "gap": relative_gap(score, bound) if score else float(not proved),
        "day_starts_at": plant.clock.stamp(plant.clock.start),
        "day_ends_at": plant.clock.stamp(plant.clock.end),
    }
    return pd.DataFrame([row]), () if proved else (Problem("warning", _UNPROVED(**totals)),)


@contextmanager
def _telling(progress: Progress, searches: list[Search]) -> Iterator[None]:
    """Say how the searches stand whenever that has changed, and once more when they end."""
    over = threading.Event()

    def tell() -> None:
        told = None
        while not over.wait(_NEWS_EVERY):
            if (news := _NEWS(**_totals(searches))) != told:
                progress.note(told := news)

    teller = threading.Thread(target=copy_context().run, args=[tell], daemon=True)
    teller.start()
    try:
        yield
    finally:
        over.set()
        teller.join()
    progress.note(_NEWS(**_totals(searches)))
