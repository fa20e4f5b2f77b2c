import random
from dataclasses import replace

import pandas as pd

from abasto.ingest import read
from tests.counting import sample
from tests.ingest.forms import CLEAN, TABLES, Planner

WHERE_FROM = ["source_row", "source_column", "last_day"]


def check(seed, folder):
    planner = Planner(random.Random(seed))
    path = planner.save(folder)
    reading = read(path)
    if reading.unreadable:
        # With no date past the 12th the order is truly in doubt, and the message must say so.
        messages = pd.concat(reading.unreadable.values())["message"]
        assert messages.str.contains("setting date_order").all(), list(messages)
        order = "month_first" if planner.order.startswith("{m") else "day_first"
        reading = read(path, {"date_order": order})

    assert [p.describe() for p in reading.problems if p.severity == "error"] == []
    assert (reading.unreadable, reading.unread) == ({}, frozenset())
    assert replace(reading.case.settings, date_order=None) == CLEAN.settings
    for table in TABLES:
        pd.testing.assert_frame_equal(
            reading.case[table].drop(columns=WHERE_FROM, errors="ignore"),
            CLEAN[table].drop(columns=WHERE_FROM, errors="ignore"),
            check_exact=True,
            obj=table,
        )
    yield path.suffix[1:] or "folder"


def test_any_mix_of_forms_gives_the_clean_tables(tmp_path_factory):
    kinds = dict.fromkeys(["folder", "xlsx", "xls", "ods", "duckdb"], 2)
    sample(lambda seed: check(seed, tmp_path_factory.mktemp("forms")), tries=60, drawn=30, **kinds)
