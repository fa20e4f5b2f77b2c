import json
import subprocess
import sys
import threading
from functools import partial

import pandas as pd
import pytest

from abasto.pipeline import intake
from tests.command import BAKERY, BAKERY_COST, abasto, bakery, query, run


def test_help_imports_nothing_heavy():
    script = (
        "import sys\nfrom flows.cli import main\n"
        "try: main(['--help'])\nexcept SystemExit: pass\n"
        "print(sorted({'pandas', 'prefect', 'great_expectations', 'duckdb'} & set(sys.modules)))"
    )
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "forecast" in said
    assert said.endswith("[]\n")


@pytest.mark.parametrize(
    ("language", "stage", "total"),
    [("en", "Planning the supply", "Total cost: 600.00 PEN"), ("es", "Planificando", "600,00 PEN")],
)
def test_a_person_sees_the_stages_and_a_summary(tmp_path, language, stage, total):
    case, workspace = bakery(tmp_path / "case"), tmp_path / "workspace"
    result = abasto("run", case, "--direct", "--workspace", workspace, "--lang", language)
    assert result.code == 0
    assert stage in result.err
    assert total in result.out
    assert str(workspace / "plans" / "bakery" / "v0001" / "report.html") in result.out


def test_the_workspace_comes_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("ABASTO_WORKSPACE", str(tmp_path / "elsewhere"))
    plan = abasto("run", bakery(tmp_path / "case"), "--direct", "--json").json
    assert plan["total_cost"] == pytest.approx(BAKERY_COST)
    assert plan["warehouse"] == str(tmp_path / "elsewhere" / "warehouse.duckdb")
    assert {"ingest", "validate", "forecast", "plan"} <= plan["seconds"].keys()


def test_bad_input_lists_every_problem_and_takes_no_version(tmp_path):
    case = bakery(
        tmp_path / "case", demand="item,quantity\nbred,100", resources="resource,capacity\noven,-1"
    )
    result = run(case, tmp_path / "workspace")
    assert (result.code, result.json["status"]) == (2, "invalid")
    places = {(p["file"], p["row"], p["column"]) for p in result.json["problems"]}
    assert places == {("demand.csv", 2, "item"), ("resources.csv", 2, "capacity")}
    assert not (tmp_path / "workspace" / "plans").exists()
    (kept,) = (tmp_path / "workspace" / "rejected").iterdir()
    assert json.loads(kept.read_text("utf-8"))["en"]["problems"] == result.json["problems"]
    assert abasto("check", case, "--json").json["problems"] == result.json["problems"]


@pytest.mark.parametrize(
    "words",
    [
        ["run", "no such case", "--direct"],
        ["run", "timber", "--direct", "--set", "horizon"],
        ["run", "timber", "--direct", "--set", "name=../outside"],
        ["run", "timber", "--direct", "--scenario", "none such"],
        ["run"],
        ["diff", "timber", "one", "2"],
        ["rerun", "timber", "1"],
        ["verify"],
        ["serve", "--host", "0.0.0.0"],
        ["serve", "--timezone", "Mars/Olympus"],
    ],
)
def test_a_slip_gives_one_json_object_and_status_2(tmp_path, words):
    result = abasto(*words, "--workspace", tmp_path / "workspace", "--json")
    assert (result.code, result.json["status"]) == (2, "invalid")
    assert result.json["problems"][0]["message"]
    assert not list(tmp_path.rglob("v0001"))


def test_an_impossible_plan_takes_a_version_that_is_never_latest(tmp_path):
    workspace = tmp_path / "workspace"
    run(bakery(tmp_path / "case"), workspace)
    case = bakery(tmp_path / "case", demand="item,period,quantity\nbread,2027-01-01,150")
    result = run(case, workspace)
    assert (result.code, result.json["status"], result.json["version"]) == (3, "infeasible", 2)
    (cure,) = result.json["cures"]
    assert (cure["input"], cure["name"], cure["period"]) == (
        "resources.capacity",
        "oven",
        "2027-01-01",
    )
    assert (cure["value"], cure["needed"]) == pytest.approx((120, 150))
    assert "total_cost" not in result.json
    assert query(workspace, "SELECT version FROM latest.plans") == [(1,)]
    assert query(workspace, "SELECT max(version) FROM results.cures") == [(2,)]


def test_a_what_if_can_become_the_plan(tmp_path):
    dearer = "scenario,table,where,column,change,value\nDear flour,suppliers,,price,scale,2"
    case = bakery(tmp_path / "case", scenarios=dearer)
    plan = run(case, tmp_path / "workspace", "--scenario", "dear flour").json
    assert plan["total_cost"] == pytest.approx(3 * 100 * (1 + 0.5 * 4))
    assert "scenarios" not in plan


def test_a_file_that_is_locked_for_a_moment_is_tried_again(tmp_path, monkeypatch):
    copy, free = intake.shutil.copyfile, threading.Event()

    def locked_once(source, target):
        if not free.is_set():
            free.set()
            raise PermissionError(13, "Permission denied", str(source))
        return copy(source, target)

    monkeypatch.setattr(intake.shutil, "copyfile", locked_once)
    assert run(bakery(tmp_path / "case"), tmp_path / "workspace").code == 0
    assert free.is_set()


def test_a_defect_gives_a_sentence_and_a_log(tmp_path, monkeypatch):
    monkeypatch.setattr("abasto.supply.outcome.checked_plan", lambda *_: 1 / 0)
    result = run(bakery(tmp_path / "case"), tmp_path / "workspace")
    assert result.code == 1
    assert "Traceback" not in result.err
    (log,) = (tmp_path / "workspace" / "logs").iterdir()
    assert str(log) in result.json["error"]
    assert "ZeroDivisionError" in log.read_text()


def test_names_stay_text_in_the_terminal(tmp_path):
    name = "[bold]\x1b[2Joven"
    tables = {table: text.replace("oven", name) for table, text in BAKERY.items()}
    tables["resources"] = tables["resources"].replace("120", "90")
    result = abasto("run", bakery(tmp_path / "case", **tables), "--direct", "--workspace", tmp_path)
    assert "[bold]" in result.out
    assert "\x1b" not in result.out + result.err


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
def test_forecast_writes_its_table(tmp_path, ending):
    months = pd.date_range("2025-01-01", periods=24, freq="MS")
    lines = [f"=bread,{month:%Y-%m-%d},{100 + 5 * n}" for n, month in enumerate(months)]
    history, out = tmp_path / "ventas 2026.csv", tmp_path / f"forecast.{ending}"
    history.write_text("item,period,quantity\n" + "\n".join(lines))
    result = abasto("forecast", history, "--horizon", 2, "--method", "linear", "--out", out)
    assert result.code == 0, result.err
    table = {
        "csv": pd.read_csv,
        "xlsx": partial(pd.read_excel, engine="calamine"),
        "parquet": pd.read_parquet,
    }[ending](out)
    assert list(table) == ["item", "site", "period", "quantity", "lower", "upper", "method"]
    assert list(table["quantity"]) == pytest.approx([220, 225])
    assert [str(day)[:10] for day in table["period"]] == ["2027-01-01", "2027-02-01"]
    assert table["item"][0] == ("'=bread" if ending == "csv" else "=bread")


def test_new_writes_an_example_that_plans_and_never_overwrites(tmp_path):
    book = tmp_path / "arroz.xlsx"
    assert abasto("new", book, "--example", "rice_mill", "--lang", "es").code == 0
    assert run(book, tmp_path / "workspace").json["profit"] == pytest.approx(1_285_323.245)
    content = book.read_bytes()
    assert abasto("new", book).code == 2
    assert book.read_bytes() == content
