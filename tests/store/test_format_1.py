"""A workspace stored in format 1 opens, whole, in every release. Never regenerate the fixture.

It has the bakery of `tests.command`, at 2 a loaf. Version 1 makes 100 loaves a month, with a
what-if, an investment and a day's dispatch; version 2, in Spanish, freezes January and forecasts
70 a month; version 3 asks for more than the oven can bake.
"""

import tarfile
from pathlib import Path

import pytest

from tests.command import abasto, bakery, query, run

TOTALS = "SELECT version, scenario, total_cost FROM results.plans WHERE version < 3 ORDER BY ALL"
# Version 2 makes January's 100 as frozen, keeps 30 of them for a month, and then makes 40 and 70.
STORED = [(1, "base", 600), (1, "cheap flour", 450), (2, "base", pytest.approx(2 * 210 + 3))]


@pytest.fixture
def workspace(tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "data" / "format_1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "workspace"


def ask(workspace, *words):
    result = abasto(*words, "--workspace", workspace, "--json")
    assert result.code == 0, result.err
    return result.json


def contents(workspace, columns=None):
    """Every table's rows, in the columns that it had or in those given."""
    listed = (
        "SELECT schema_name || '.\"' || table_name || '\"', list('\"' || column_name || '\"') "
        "FROM duckdb_columns() WHERE schema_name IN ('inputs', 'results') GROUP BY 1"
    )
    columns = columns or dict(query(workspace, listed))
    rows = {
        t: query(workspace, f"SELECT {', '.join(c)} FROM {t} ORDER BY ALL")
        for t, c in columns.items()
    }
    return columns, rows


def test_its_versions_are_intact_and_can_be_compared(workspace):
    assert ask(workspace, "verify")["checked"] == 3
    listed = [(v["status"], v["latest"]) for v in ask(workspace, "versions")["versions"]]
    assert listed == [("optimal", False), ("optimal", True), ("infeasible", False)]
    changed = ask(workspace, "diff", "bakery", 1, 2)["changes"]
    assert [c["difference"] for c in changed if c["input"] == "plans.total_cost"] == [-177]


def test_its_warehouse_is_rebuilt_with_every_table_column_and_row(workspace):
    columns, stored = contents(workspace)
    assert query(workspace, TOTALS) == STORED
    ask(workspace, "rebuild")
    assert contents(workspace, columns)[1] == stored


def test_its_versions_are_exported_and_run_again(workspace, tmp_path):
    ask(workspace, "export", "bakery", 1, "--out", tmp_path / "out", "--lang", "es")
    assert "cheap flour" in (tmp_path / "out" / "report.html").read_text("utf-8")
    again = [ask(workspace, "rerun", "bakery", version, "--direct") for version in (1, 2)]
    assert [plan["total_cost"] for plan in again] == pytest.approx([600, 423])
    assert again[0]["dispatch"]["served"] == 1


def test_a_new_version_joins_it(workspace, tmp_path):
    assert run(bakery(tmp_path / "case"), workspace).json["version"] == 4
    assert query(workspace, TOTALS) == STORED
    assert query(workspace, "SELECT parent_version FROM meta.versions WHERE version = 4") == [(2,)]


def test_a_rerun_differs_in_nothing_and_brings_the_newer_tables(workspace):
    columns, stored = contents(workspace)
    ask(workspace, "rerun", "bakery", 2, "--direct")
    assert ask(workspace, "diff", "bakery", 2, 4)["changes"] == []
    assert query(workspace, "SELECT count(*) FROM results.changes WHERE version = 4") == [(0,)]
    now, _ = contents(workspace)
    assert {'inputs."sales_orders"', 'results."waste"'} <= set(now) - set(columns)
    for table, rows in contents(workspace, columns)[1].items():
        version = columns[table].index('"version"')
        assert [row for row in rows if row[version] < 4] == stored[table]


def test_its_purchases_are_in_the_buyers_list(workspace):
    ask(workspace, "rebuild")
    listed = "SELECT order_quantity, order_unit, order_price, order_currency FROM bi.buyers_list"
    assert query(workspace, f"{listed} ORDER BY period")[0] == (50, "kg", 2, "PEN")
