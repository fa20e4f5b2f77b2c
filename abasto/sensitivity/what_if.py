"""Each what-if planned anew, in parallel, and compared with the base."""

from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from abasto import dispatch, forecast
from abasto.case import Case
from abasto.case.findings import Findings, gather
from abasto.messages.language import Text
from abasto.messages.problems import AbastoError, InvalidCase, Problem, errors
from abasto.runtime.context import Context
from abasto.runtime.workers import cores
from abasto.schema import BASE
from abasto.schema.dispatch import TABLES as DISPATCH_TABLES
from abasto.schema.results import dispatch as dispatch_results
from abasto.schema.results import explanation
from abasto.schema.results import supply as supply_results
from abasto.schema.supply import TABLES as SUPPLY_TABLES
from abasto.sensitivity.comparison import compare
from abasto.solver import side_by_side
from abasto.supply.outcome import checked_plan
from abasto.what_ifs import Change, changed_case, read_scenarios
from abasto.what_ifs.change import hint

_SUPPLY = {table.name for table in SUPPLY_TABLES}
_SUPPLY |= {"horizon", "forecast_method", "frozen_periods", "time_limit", "gap"}
_SUPPLY |= {"working_days", "country", "when_impossible", "look_ahead", "stability", "max_gap"}
_DISPATCH = {table.name for table in DISPATCH_TABLES}
_DISPATCH |= {"day_start", "day_minutes", "slot_minutes", "earliness_weight"}
# Below this many item-site-periods in all, starting workers takes longer than planning.
_WORTH_WORKERS = 20_000

_PLANNING = Text("Planning what-ifs", "Planificando escenarios")
_IN_WHAT_IF = Text('What-if "{scenario}": {message}', 'Escenario "{scenario}": {message}')
_NO_SUCH = Text('There is no what-if "{name}".{hint}', 'No existe el escenario "{name}".{hint}')


@dataclass(frozen=True)
class _Job:
    name: str
    case: Case
    plans: bool
    dispatches: bool


def scenario_case(clean: Case, filled: Case, name: str, context: Context) -> tuple[Case, Findings]:
    """The what-if's case, ready to plan, and its forecasts if it needed its own."""
    scenarios = read_scenarios(clean)
    if name not in scenarios:
        message = _NO_SUCH(name=name, hint=hint(name, scenarios))
        raise InvalidCase([clean.problem("error", message, "scenarios")])
    return changed_case(clean, filled, scenarios[name], partial(forecast.fill, context=context))


def what_ifs(clean: Case, filled: Case, base: Findings, context: Context) -> Findings:
    """Every what-if's results under its own name. `base` has the base plan and schedule.

    A what-if that has no plan, or fails, gets a status and a warning; it never stops the run.
    """
    base = Findings(base.of(BASE).tables, base.problems)
    jobs, outcomes = [], {}
    for name, changes in read_scenarios(clean).items():
        try:
            case, outcomes[name] = scenario_case(clean, filled, name, context)
        except AbastoError as error:
            outcomes[name] = _failed(error)
            continue
        touched = {_subject(change) for change in changes}
        plans = case.has("items") and bool(touched & _SUPPLY or base["plans"].empty)
        jobs.append(_Job(name, case, plans, case.has("orders") and bool(touched & _DISPATCH)))
    slots = len(filled["items"]) * len(filled["sites"]) * filled.settings.horizon
    large = slots * sum(job.plans for job in jobs) > _WORTH_WORKERS
    batches = [[job] for job in jobs] if large else [jobs]
    done = (outcome for batch in context.workers(_solve_batch, batches) for outcome in batch)
    for count, (job, outcome) in enumerate(zip(jobs, done, strict=True), 1):
        context.progress.count(_PLANNING(), count, len(jobs))
        outcomes[job.name] = gather([outcomes[job.name], outcome, _unchanged(job, base)])
    horizons = {job.name: job.case.settings.horizon for job in jobs}
    return gather(
        _reported(
            name, base, gather([outcome, compare(clean, base, outcome, horizons.get(name, 0))])
        )
        for name, outcome in outcomes.items()
    )


def _subject(change: Change) -> str:
    return change.column if change.table == "settings" else change.table


def _solve_batch(jobs: list[_Job]) -> list[Findings]:
    """Small what-ifs share a process, and still solve side by side in its threads."""
    return side_by_side([partial(_solve, job) for job in jobs], cores())


def _solve(job: _Job) -> Findings:
    try:
        parts = [checked_plan(job.case, Context()).findings] if job.plans else []
        if job.dispatches:
            parts.append(dispatch.schedule(job.case, Context()))
    except AbastoError as error:
        return _failed(error)
    return gather(parts)


def _failed(error: AbastoError) -> Findings:
    faults = errors(error.problems) if isinstance(error, InvalidCase) else []
    warnings = [replace(fault, severity="warning") for fault in faults]
    plans = pd.DataFrame({"status": ["invalid" if faults else "unsolved"]})
    return Findings({"plans": plans}, tuple(warnings or [Problem("warning", error.message)]))


def _unchanged(job: _Job, base: Findings) -> Findings:
    """The base's own results, where the what-if leaves a whole plan as it is."""
    if job.case.has("items"):
        kept = [] if job.plans else [*supply_results.TABLES, *explanation.TABLES]
    else:
        kept = [] if job.dispatches else [*dispatch_results.TABLES]
    names = {table.name for table in kept}
    return Findings({name: table for name, table in base.tables.items() if name in names})


def _reported(name: str, base: Findings, outcome: Findings) -> Findings:
    """Named for the what-if, and without the warnings that the base already has."""
    problems = [
        replace(problem, message=_IN_WHAT_IF(scenario=name, message=problem.message))
        for problem in outcome.problems
        if problem not in base.problems and problem.severity == "warning"
    ]
    return Findings(outcome.tables, tuple(problems)).named(name)
