"""What publishing one version costs with 500 versions in the workspace, against 50.

    python -m benchmarks.publishing [--example cereal_plant]

The workspace is filled with copies of one real version; the runs that are timed are real.
"""

import argparse
import shutil
import statistics
import time
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from abasto.pipeline.request import Request
from abasto.pipeline.run import run_case
from abasto.runtime.context import Progress
from abasto.store.manifest import MANIFEST, write_manifest
from abasto.store.warehouse import refresh
from abasto.store.workspace import Workspace

REPEATS = 3


def fill(workspace: Workspace, name: str, versions: int) -> float:
    """Copy the first version until there are that many, and time a rebuild of the warehouse."""
    first = workspace.version(name, 1)
    for number in range(len(workspace.folders(name)) + 1, versions + 1):
        folder = workspace.folder(name, number)
        shutil.copytree(first.folder, folder, ignore=shutil.ignore_patterns(MANIFEST, "*.html"))
        write_manifest(folder, replace(first.manifest, version=number))
    began = time.perf_counter()
    with workspace.scratch() as scratch:
        if problems := refresh(workspace, scratch, rebuild=True):
            raise RuntimeError(problems[0].describe())
    return time.perf_counter() - began


def publish(workspace: Workspace, example: str) -> float:
    """Seconds from the finished plan to the replaced warehouse, the reports included."""
    outcome = run_case(Request(example, str(workspace.root), date.today().isoformat()), Progress())
    if outcome.exit_status:
        raise RuntimeError(outcome.failure)
    return sum(outcome.seconds[stage] for stage in ("report", "publish", "warehouse"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--example", default="cereal_plant")
    example = parser.parse_args().example
    with TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        publish(workspace, example)
        seconds = {}
        for versions in (50, 500):
            rebuilding = fill(workspace, example, versions)
            seconds[versions] = statistics.median(
                publish(workspace, example) for _ in range(REPEATS)
            )
            size = workspace.warehouse.stat().st_size / 1e6
            print(
                f"{versions} versions: publishing {seconds[versions]:.2f} s, "
                f"rebuilding {rebuilding:.1f} s, warehouse {size:.0f} MB"
            )
        print(f"ten times the versions cost {seconds[500] / seconds[50]:.2f} times as much")


if __name__ == "__main__":
    main()
