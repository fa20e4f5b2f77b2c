"""Publishing a case's supply plan, without the stages that the next period does not depend on."""

from pathlib import Path
from unittest.mock import patch

import pandas as pd

from abasto.case.findings import Findings
from abasto.pipeline.request import Request
from abasto.pipeline.run import directly, run_case
from abasto.runtime.context import Progress
from abasto.store import artifact
from abasto.store.run_file import RunFile
from abasto.store.workspace import Workspace

WEEKS = [str(day.date()) for day in pd.date_range("2027-01-04", periods=20, freq="7D")]


def publish(case, workspace, *settings, check=False, rerun_of=None):
    """The new version's results and warnings."""
    skipped = {"sensitivity", "scenarios", "economics", "warehouse", *["validate"] * (not check)}

    def perform(stage, run_file, context):
        if stage.name not in skipped:
            directly(stage, run_file, context)
        elif stage.name == "validate":  # it is what passes on the intake's warnings
            with RunFile.open(run_file) as run:
                run.put_findings("validate", Findings({}, run.reading().problems))

    request = Request(str(case), str(workspace), WEEKS[0], settings, rerun_of=rerun_of)
    with (
        patch("abasto.pipeline.publishing.write_report"),
        patch("abasto.pipeline.publishing.write_workbook"),
    ):
        outcome = run_case(request, Progress(), perform)
    assert outcome.version, (outcome.failure, [p.describe() for p in outcome.findings.problems])
    return artifact.stored_findings(
        Workspace(workspace).version(outcome.settings.name, outcome.version)
    )


def write(folder: Path, tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    return folder


def rows(frame, *columns):
    """Sorted tuples, with dates as text and blanks as None."""
    return sorted(
        (tuple(map(_plain, row)) for row in frame[list(columns)].to_numpy(object)), key=str
    )


def _plain(value):
    if isinstance(value, pd.Timestamp):
        return str(value.date())
    return None if pd.isna(value) else round(value, 6) if isinstance(value, float) else value
