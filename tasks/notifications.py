"""Telling someone that a run failed, through a Prefect notification block."""

import os
from typing import Any

from prefect import Flow
from prefect.blocks.abstract import NotificationBlock
from prefect.blocks.core import Block
from prefect.client.schemas.objects import FlowRun, State
from prefect.logging.loggers import flow_run_logger

from abasto.messages.language import Text
from abasto.messages.problems import BadRequest

NOTIFY = "ABASTO_NOTIFY"

_NO_BLOCK = Text(
    "There is no notification block “{block}”. Create it under Blocks in the Prefect UI, and name "
    "it as type/name, such as slack-webhook/planners.",
    "No existe el bloque de notificación «{block}». Créelo en Blocks, en la interfaz de Prefect, y "
    "nómbrelo como tipo/nombre, por ejemplo slack-webhook/planificadores.",
)


def notification_block(name: str) -> NotificationBlock:
    import prefect.blocks.notifications  # noqa: F401  (registers the built-in block types)

    try:
        block = Block.load(name)
    except (ValueError, KeyError) as error:
        raise BadRequest(_NO_BLOCK(block=name)) from error
    if not isinstance(block, NotificationBlock):
        raise BadRequest(_NO_BLOCK(block=name))
    return block


def notify(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """A hook for failed and crashed runs. Without `ABASTO_NOTIFY` nothing is sent."""
    if not (name := os.environ.get(NOTIFY)):
        return
    subject = f"Abasto: {flow_run.name} ({state.name})"
    try:
        # Outside an event loop, Prefect runs this coroutine method to its end.
        notification_block(name).notify(state.message or subject, subject)  # type: ignore[unused-coroutine]
    except Exception as error:
        flow_run_logger(flow_run, flow).warning("%s: %s", name, error)
