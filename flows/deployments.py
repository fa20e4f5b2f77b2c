"""A Prefect deployment for each served case, with its schedule."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.filters import FlowFilter
from prefect.client.schemas.objects import DeploymentSchedule
from prefect.client.schemas.responses import DeploymentResponse
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from abasto.messages.language import Language
from flows.plan import plan
from flows.schedules import close_interrupted, drop, missed_runs, time_zone


@dataclass(frozen=True)
class Served:
    name: str
    path: Path
    cron: str  # what its period calls for


@dataclass(frozen=True)
class Deployed:
    name: str
    schedules: list[str]
    missed: int


@dataclass(frozen=True)
class Choices:
    """What was asked for at this start. Where it is None, an earlier start's choice stays."""

    cron: str | None
    timezone: str | None
    language: Language | None


def existing() -> dict[str, DeploymentResponse]:
    ours = FlowFilter.model_validate({"name": {"any_": [plan.name]}})
    with get_client(sync_client=True) as client:
        return {found.name: found for found in client.read_deployments(flow_filter=ours)}


def deployment_name(case_name: str) -> str:
    return re.sub(r"[/%&<>]|\.(?=py$)", "-", case_name)  # what Prefect refuses or strips


def deploy(runner: Runner, case: Served, choices: Choices, zone: str, alone: bool) -> Deployed:
    """Create or update the deployment, and turn the runs that it missed into one.

    `alone` says that nothing else can be running it, so a run that looks under way was cut short.
    """
    name = deployment_name(case.name)
    before = existing().get(name)
    missed = _catch_up(before.id, alone) if before else 0
    parameters = dict(before.parameters or {}) if before else {}
    parameters |= {"case": str(case.path)}
    parameters |= {"language": choices.language} if choices.language else {}
    schedules = _schedules(before, choices, case.cron, zone)
    # Not `add_flow`, which would pickle the flow: each run imports it afresh, by its module.
    deployment = RunnerDeployment.from_flow(
        plan,
        name=name,
        schedules=schedules,
        paused=before.paused if before else None,
        parameters=parameters,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    runner.add_deployment(deployment)
    described = [
        f"{getattr(s.schedule, 'cron', None) or s.schedule} ({time_zone([s]) or 'UTC'})"
        for s in existing()[name].schedules
        if s.active
    ]
    return Deployed(name, described, missed)


def _catch_up(deployment_id: UUID, alone: bool) -> int:
    cut_short = close_interrupted(deployment_id) if alone else []
    missed = missed_runs(deployment_id)
    count = len(missed) + sum(run.auto_scheduled for run in cut_short)
    if count:
        with get_client(sync_client=True) as client:
            client.create_flow_run_from_deployment(deployment_id, tags=["catch-up"])
        drop(missed)  # after, so that a crash in between loses nothing
    return count


def _schedules(
    before: DeploymentResponse | None, choices: Choices, usual: str, local_zone: str
) -> list[Any]:
    """A restart keeps the schedules as they are, the UI's edits included."""
    kept = before.schedules if before else []
    if before and not (choices.cron or choices.timezone):
        fields = DeploymentScheduleCreate.model_fields.keys() & DeploymentSchedule.model_fields
        return [DeploymentScheduleCreate(**{f: getattr(s, f) for f in fields}) for s in kept]
    zone = choices.timezone or time_zone(kept) or local_zone
    crons = [cron for s in kept if (cron := getattr(s.schedule, "cron", None))]
    return [
        Cron(cron, timezone=zone) for cron in ([choices.cron] if choices.cron else crons or [usual])
    ]
