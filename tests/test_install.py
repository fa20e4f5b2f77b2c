"""Abasto as a user installs it: outside the checkout, with nothing but the package index."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.command import environment, finish, run, start

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[1]


def uv(*words, cwd=ROOT):
    done = subprocess.run(
        ["uv", *map(str, words)], cwd=cwd, env=environment(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_plans_an_example_from_any_folder(tmp_path, source):
    if source == "wheel":
        uv("build", "--wheel", "--out-dir", tmp_path / "dist")
        (package,) = (tmp_path / "dist").glob("*.whl")
    else:
        package = f"git+{ROOT.as_uri()}"
    uv("venv", "--python", sys.executable, tmp_path / "env", cwd=tmp_path)
    uv("pip", "install", "--python", tmp_path / "env", package, cwd=tmp_path)
    project = tmp_path / "project"
    for folder in ("flows", "tasks", "data"):
        (project / folder).mkdir(parents=True)
        (project / folder / "__init__.py").write_text("raise SystemExit('shadowed')")
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    program = shutil.which("abasto", path=scripts)
    result = finish(start("run", "timber", "--json", program=program, cwd=project), timeout=600)
    assert result.code == 0, result.err
    assert result.json["total_cost"] == pytest.approx(230_810.755, abs=0.01)
    assert (project / "workspace" / "prefect" / "prefect.db").exists()


@pytest.mark.parametrize("client", ["duckdb==1.0.0", "duckdb>=1.4,<2"])
def test_a_duckdb_1_client_reads_every_view(tmp_path, client):
    for _ in range(2):
        run("timber", tmp_path)
    script = """
import duckdb
db = duckdb.connect("warehouse.duckdb", read_only=True)
views = db.sql("SELECT schema_name, view_name FROM duckdb_views() WHERE NOT internal").fetchall()
for schema, view in views:
    db.sql(f'FROM {schema}."{view}"').fetchall()
print(db.sql("SELECT version, round(total_cost) FROM latest.plans").fetchall())
"""
    alone = ("run", "--no-project", "--isolated", "--python", sys.executable, "--with", client)
    assert uv(*alone, "python", "-c", script, cwd=tmp_path) == "[(2, 230811.0)]\n"
