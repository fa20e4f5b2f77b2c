"""`abasto serve`: schedules, reruns, notifications and restarts, on a real Prefect server."""

import json
import sqlite3
import sys
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import psutil
import pytest

from tests.command import bakery, eventually, finish, processes_of, query, start
from tests.flows.service import serving

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs signals")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    for ours in ("flows", "tasks"):
        (folder / ours).mkdir()
        (folder / ours / "__init__.py").write_text("raise SystemExit('shadowed')")
    bakery(folder / "case")
    return folder


@pytest.fixture(scope="module")
def service(folder):
    words = [
        folder / "case",
        "timber",
        "--timezone",
        "America/Lima",
        "--notify",
        "custom-webhook/x",
    ]
    env = {"cwd": folder, "PREFECT_SERVER_API_AUTH_STRING": "planner:secret"}
    with serving(folder / "workspace", *words, **env) as service:
        yield service


@pytest.fixture
def inbox(service):
    """What a notification block has sent to a server of the test's own."""
    received = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        kind = service.get("/block_types/slug/custom-webhook")["id"]
        schemas = service.post(
            "/block_schemas/filter", block_schemas={"block_type_id": {"any_": [kind]}}
        )
        data = {
            "name": "x",
            "url": f"http://127.0.0.1:{server.server_port}/",
            "json_data": {"text": "{{body}}"},
            "allow_private_urls": True,
        }
        service.post(
            "/block_documents/",
            name="x",
            block_type_id=kind,
            block_schema_id=schemas[0]["id"],
            data=data,
        )
        yield received
        server.shutdown()


def schedules(service, name):
    return [
        (entry["schedule"]["cron"], entry["schedule"]["timezone"], entry["active"])
        for entry in service.deployment(name)["schedules"]
    ]


def artifacts(service, run_id):
    return {found["key"]: found["data"] for found in service.of_run("artifacts", run_id)}


def test_each_case_is_scheduled_by_its_period(service):
    assert schedules(service, "bakery") == [("0 6 1 * *", "America/Lima", True)]
    assert schedules(service, "timber") == [("0 6 * * 1", "America/Lima", True)]


def test_the_form_is_flat_and_described(service):
    form = service.deployment("bakery")["parameter_openapi_schema"]["properties"]
    assert {"horizon", "start", "settings", "scenario", "note", "version"} <= form.keys()
    assert all(field["description"] for field in form.values())
    assert "object" not in json.dumps(
        [field.get("anyOf", field.get("type")) for field in form.values()]
    )


def test_it_listens_on_loopback_and_asks_for_its_password(service, folder):
    listening = {
        connection.laddr.ip
        for process in [psutil.Process(service.process.pid), *processes_of(folder / "workspace")]
        for connection in process.net_connections()
        if connection.status == "LISTEN"
    }
    assert listening == {"127.0.0.1"}
    assert httpx.post(f"{service.url}/api/flow_runs/filter", trust_env=False).status_code == 401


def test_a_run_reads_the_files_afresh_and_a_version_can_be_run_again(service, folder):
    latest = "SELECT version, total_cost FROM latest.plans WHERE case_name = 'bakery'"
    first = finish(start("run", folder / "case", "--workspace", folder / "workspace"))
    assert first.code == 0, first.err

    bakery(folder / "case", suppliers="supplier,item,price\nmill,flour,4")
    run = service.await_end(service.start_run("bakery", horizon=2, settings="currency=USD; gap=0"))
    assert (run["name"], run["state_type"]) == ("bakery", "COMPLETED")
    assert query(folder / "workspace", latest) == [(2, 2 * 100 * (1 + 0.5 * 4))]
    assert "600.00 USD" in artifacts(service, run["id"])["bakery-summary"]

    service.await_end(service.start_run("bakery", version=1, horizon=1))
    assert query(folder / "workspace", latest) == [(3, 100 * (1 + 0.5 * 2))]


def test_bad_data_fails_at_once_and_someone_is_told(service, folder, inbox):
    bakery(folder / "case", demand="item,quantity\n<b>bred</b>,100")
    run = service.await_end(service.start_run("bakery"))
    assert run["state_type"] == "FAILED"
    assert "demand.csv, row 2, column item" in eventually(lambda: inbox)[0]["text"]
    assert r"\<b\>bred" in artifacts(service, run["id"])["bakery-problems"]
    eventually(lambda: len(service.of_run("task_runs", run["id"])) == 3)
    assert {task["run_count"] for task in service.of_run("task_runs", run["id"])} == {1}


def test_the_cures_of_an_impossible_plan_are_shown(service, folder):
    bakery(folder / "case", resources="resource,capacity\noven,90")
    run = service.await_end(service.start_run("bakery"))
    assert run["state_type"] == "FAILED"
    assert "oven" in artifacts(service, run["id"])["bakery-cures"]


def test_a_restart_keeps_schedules_and_history_and_makes_up_for_missed_runs_once(service, folder):
    workspace = folder / "workspace"
    bakery(folder / "case")
    timber = service.deployment("timber")
    edited = f"/deployments/{timber['id']}/schedules/{timber['schedules'][0]['id']}"
    service.ask("PATCH", edited, {"active": False})
    ours = {"deployments": {"name": {"any_": ["bakery"]}}}
    earlier = service.start_run("timber")
    service.await_end(earlier)
    assert "Oxapampa" in artifacts(service, earlier)["timber-limits"]

    def upcoming():
        runs = service.post("/flow_runs/filter", **ours)
        return [run["id"] for run in runs if run["auto_scheduled"]]

    missed = eventually(upcoming)
    stopped = service.stop()
    assert (stopped.code, "Traceback" in stopped.err) == (0, False)
    assert processes_of(workspace) == []

    # Months pass.
    then = f"{datetime.now(UTC) - timedelta(days=1):%Y-%m-%d %H:%M:%S.%f}"
    with closing(sqlite3.connect(workspace / "prefect" / "prefect.db")) as db, db:
        db.executemany(
            "UPDATE flow_run SET expected_start_time = ?1, next_scheduled_start_time = ?1 "
            "WHERE id = ?2",
            [(then, run_id) for run_id in missed],
        )
    before = len(list((workspace / "plans" / "bakery").glob("v*")))
    with serving(workspace) as again:
        assert schedules(again, "bakery") == [("0 6 1 * *", "America/Lima", True)]
        assert schedules(again, "timber") == [("0 6 * * 1", "America/Lima", False)]
        assert again.get(f"/flow_runs/{earlier}")["state_type"] == "COMPLETED"
        assert len(missed) > 1
        assert {again.get(f"/flow_runs/{run}")["state_name"] for run in missed} == {"Skipped"}
        (catch_up,) = again.post("/flow_runs/filter", flow_runs={"tags": {"all_": ["catch-up"]}})
        assert again.await_end(catch_up["id"])["state_type"] == "COMPLETED"
    assert len(list((workspace / "plans" / "bakery").glob("v*"))) == before + 1
