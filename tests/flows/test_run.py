"""`abasto run` through a real Prefect server."""

import json
import signal
import sqlite3
import sys
from contextlib import closing

import psutil
import pytest

from tests.command import BAKERY_COST, bakery, eventually, finish, processes_of, query, start
from tests.flows.service import free_port

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    """Shared, so that Prefect's database is made once."""
    return tmp_path_factory.mktemp("workspace")


def recorded(workspace, sql):
    with closing(sqlite3.connect(workspace / "prefect" / "prefect.db")) as db:
        return db.execute(sql).fetchall()


def await_stage(process, words):
    while words not in (line := process.stderr.readline()):
        assert line, "it ended first"


@pytest.mark.slow
def test_two_runs_share_a_server_that_neither_leaves_behind(workspace, tmp_path):
    for ours in ("flows", "tasks", "data", "expectations"):
        (tmp_path / ours).mkdir()
        (tmp_path / ours / "__init__.py").write_text("raise SystemExit('shadowed')")
    cases = [bakery(tmp_path / "case"), "dispatch_investment"]
    runs = [start("run", case, "--json", "--workspace", workspace, cwd=tmp_path) for case in cases]
    results = [finish(process) for process in runs]
    assert [(r.code, r.json["warnings"]) for r in results] == [(0, []), (0, [])]
    assert results[0].json["total_cost"] == pytest.approx(BAKERY_COST)
    assert not any("Traceback" in result.err for result in results)
    assert processes_of(workspace) == []
    assert sorted(recorded(workspace, "SELECT name, state_type FROM flow_run")) == [
        ("bakery", "COMPLETED"),
        ("dispatch_investment", "COMPLETED"),
    ]
    tasks = "SELECT t.name, t.state_type FROM task_run t JOIN flow_run f ON f.id = t.flow_run_id "
    stages = (
        "ingest validate forecast plan pegging sensitivity economics report publish warehouse "
        "artifacts"
    )
    assert recorded(workspace, tasks + "WHERE f.name = 'bakery' ORDER BY t.start_time") == [
        (name, "COMPLETED") for name in stages.split()
    ]


@posix
@pytest.mark.slow
def test_the_server_dying_does_not_lose_the_plan(workspace, tmp_path):
    process = start("run", bakery(tmp_path), "--json", "--workspace", workspace, "--set", "name=b")
    await_stage(process, "Checking the data")
    server = json.loads((workspace / "prefect" / "server.json").read_text())
    psutil.Process(server["pid"]).kill()
    result = finish(process)
    assert (result.code, "error" in result.err.lower()) == (0, False)
    assert "stopped answering" in result.json["warnings"][0]
    assert query(workspace, "SELECT total_cost FROM latest.plans WHERE case_name = 'b'") == [(600,)]


@posix
@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_process(workspace, how):
    process = start("run", "cereal_plant", "--workspace", workspace, "--set", "gap=0")
    await_stage(process, "Planning the supply")
    process.send_signal(how)
    result = finish(process, timeout=60)
    assert result.code == (1 if how == signal.SIGINT else -9)
    assert "Traceback" not in result.err
    assert eventually(lambda: not processes_of(workspace), 30)
    assert not (workspace / "plans" / "cereal_plant").exists()


def test_a_server_that_is_not_there_is_named(tmp_path):
    url = f"http://127.0.0.1:{free_port()}/api"
    result = finish(start("run", "timber", "--json", "--workspace", tmp_path, PREFECT_API_URL=url))
    assert (result.code, url in result.json["error"]) == (1, True)
