import hashlib
import json
import shutil
import zipfile

import duckdb
import pandas as pd
import pytest

from tests.command import BAKERY, BAKERY_COST, abasto, bakery, query, run


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """Two versions: in the second, flour costs 3 and February's demand is 110."""
    folder = tmp_path_factory.mktemp("published")
    run(bakery(folder / "case"), folder / "workspace", "--note", "first")
    bakery(
        folder / "case",
        suppliers="supplier,item,price\nmill,flour,3",
        demand="item,period,quantity\nbread,,100\nbread,2027-02-01,110",
    )
    run(folder / "case", folder / "workspace")
    shutil.rmtree(folder / "case")
    return folder / "workspace"


@pytest.fixture
def workspace(published, tmp_path):
    return shutil.copytree(published, tmp_path / "workspace")


def ask(workspace, *words):
    return abasto(*words, "--workspace", workspace, "--json")


def test_the_manifest_says_what_the_version_is(published):
    folder = published / "plans" / "bakery" / "v0002"
    manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    assert (manifest["format_version"], manifest["parent_version"]) == (1, 1)
    assert manifest["settings"]["horizon"] == 3
    assert manifest["packages"]["duckdb"] == duckdb.__version__
    items = hashlib.sha256((BAKERY["items"] + "\n").encode()).hexdigest()
    assert manifest["input_hashes"]["case/items.csv"] == items
    files = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.is_file()}
    assert all(path.stat().st_mode & 0o222 == 0 for path in files.values())
    del files["manifest.json"]
    assert manifest["checksums"] == {
        name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()
    }
    assert {"report.html", "plan.xlsx", "model.mps", "results/checks.parquet"} <= files.keys()


def test_versions_are_listed(published):
    listed = ask(published, "versions").json["versions"]
    assert [(v["version"], v["latest"], v["note"]) for v in listed] == [
        (1, False, "first"),
        (2, True, None),
    ]
    assert "775.00" in abasto("versions", "BAKERY", "--workspace", published).out


def test_diff_names_the_cells_and_what_they_did(published):
    found = ask(published, "diff", "bakery", 1, "v0002").json["changes"]
    told = {(c["input"], c["period"]): (c["before"], c["after"], c["source"]) for c in found}
    assert told == {
        ("suppliers.price", None): ("2", "3", "suppliers.csv:2"),
        ("demand.quantity", "2027-02-01"): (None, "110", "demand.csv:3"),
        ("production.quantity", "2027-02-01"): ("100", "110", None),
        ("purchases.quantity", "2027-02-01"): ("50", "55", None),
        ("costs.purchase", None): ("300", "465", None),
        ("costs.production", None): ("300", "310", None),
        ("plans.total_cost", None): ("600", "775", None),
        ("plans.profit", None): ("-600", "-775", None),
    }
    assert "+175.00" in abasto("diff", "bakery", 1, 2, "--workspace", published).out
    assert ask(published, "diff", "bakery", 2, 2).json["changes"] == []


def test_diff_ignores_order_and_sees_bare_rows(tmp_path):
    run(bakery(tmp_path / "case"), tmp_path)
    run(bakery(tmp_path / "case", items="item,unit\nsalt,\nflour,kg\nbread,loaf"), tmp_path)
    found = ask(tmp_path, "diff", "bakery", 1, 2).json["changes"]
    assert [(c["input"], c["before"], c["after"]) for c in found] == [("items.item", None, "salt")]


def test_rerun_gives_the_same_plan_from_the_stored_inputs(workspace):
    again = ask(workspace, "rerun", "bakery", 1, "--direct").json
    assert (again["version"], again["total_cost"]) == (3, pytest.approx(BAKERY_COST))
    assert ask(workspace, "diff", "bakery", 1, 3).json["changes"] == []
    hashes = query(workspace, "SELECT input_hash FROM results.plans ORDER BY version")
    assert hashes[0] == hashes[2] != hashes[1]


def test_rerun_keeps_the_day_and_the_overrides(tmp_path):
    from abasto.pipeline.request import Request
    from abasto.pipeline.run import run_case
    from abasto.runtime.context import Progress

    case = bakery(tmp_path / "case", settings="key,value\nname,bakery")
    run_case(Request(str(case), str(tmp_path), "2024-05-20", ("horizon=2",)), Progress())
    ask(tmp_path, "rerun", "bakery", 1, "--direct")
    periods = query(tmp_path, "SELECT period::VARCHAR FROM latest.production WHERE version = 2")
    assert sorted(periods) == [("2024-05-01",), ("2024-06-01",)]


@pytest.mark.slow
def test_frozen_periods_keep_what_was_committed_as_the_plan_rolls(tmp_path):
    made = "SELECT quantity FROM latest.production ORDER BY period"
    run(bakery(tmp_path / "case"), tmp_path)
    lower = bakery(tmp_path / "case", demand="item,quantity\nbread,70")
    run(lower, tmp_path, "--set", "start=2027-02-01", "--set", "frozen_periods=1")
    assert query(tmp_path, made) == [(100,), (40,), (70,)]
    run(lower, tmp_path, "--set", "start=2027-02-01")
    assert query(tmp_path, made) == [(70,), (70,), (70,)]
    ask(tmp_path, "rerun", "bakery", 2, "--direct")
    assert query(tmp_path, made) == [(100,), (40,), (70,)]


def test_export(published, tmp_path):
    for name in ("folder", "plan.xlsx", "plan.duckdb", "plan.zip"):
        assert ask(published, "export", "bakery", "--out", tmp_path / name).code == 0
    assert list(pd.read_csv(tmp_path / "folder" / "production.csv")["quantity"]) == [100, 110, 100]
    stored = published / "plans" / "bakery" / "v0002" / "plan.xlsx"
    assert (tmp_path / "plan.xlsx").read_bytes() == stored.read_bytes()
    with duckdb.connect(tmp_path / "plan.duckdb") as db:
        assert db.execute("SELECT total_cost FROM plans").fetchall() == [(775,)]
    assert "bakery/v0002/manifest.json" in zipfile.ZipFile(tmp_path / "plan.zip").namelist()
    ask(published, "export", "bakery", 1, "--out", tmp_path / "informe.html", "--lang", "es")
    assert 'lang="es"' in (tmp_path / "informe.html").read_text("utf-8")
    assert ask(published, "export", "bakery", 1, "--out", tmp_path / "plan.xlsx").code == 2
    assert (tmp_path / "plan.xlsx").read_bytes() == stored.read_bytes()


def test_a_changed_file_is_found_and_never_used(workspace):
    assert ask(workspace, "verify").json == {"checked": 2, "problems": [], "warnings": []}
    demand = workspace / "plans" / "bakery" / "v0001" / "received" / "case" / "demand.csv"
    demand.chmod(0o644)
    demand.write_text("item,quantity\nbread,1\n")
    verdict = ask(workspace, "verify")
    assert verdict.code == 1
    assert [str(demand) in p["message"] for p in verdict.json["problems"]] == [True]
    refused = ask(workspace, "rerun", "bakery", 1, "--direct")
    assert (refused.code, str(demand) in refused.json["error"]) == (1, True)
