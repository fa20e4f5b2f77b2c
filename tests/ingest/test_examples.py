from dataclasses import replace

import pandas as pd
import pytest

from abasto.ingest import read
from abasto.pipeline.examples import examples
from tests.cases import FOLDERS, example


@pytest.mark.parametrize("name", FOLDERS)
def test_an_example_reads_as_its_plain_csv_does(name):
    reading, expected = read(examples()[name]), example(name)

    assert (reading.problems, reading.unreadable, reading.unread) == ((), {}, frozenset())
    assert set(reading.case.tables) == {"settings", *expected.tables}
    for table, frame in expected.tables.items():
        if table == "cash_flows":
            frame = frame.fillna({"scenario": "base"})
        skipped = ["last_day", "source_row"] if table == "sites" else ["last_day"]
        pd.testing.assert_frame_equal(
            reading.case[table].drop(columns=skipped, errors="ignore"),
            frame.drop(columns=skipped, errors="ignore"),
        )


def test_the_spanish_workbook_is_the_dairy():
    spanish, english = (read(examples()[name]) for name in ("lecheria", "dairy"))

    assert (spanish.problems, spanish.unreadable) == ((), {})
    assert spanish.case.origins["sales_orders"].sheet == "pedidos_clientes"
    assert spanish.case.origins["items"].headers["shelf_life_days"] == "vida_util_dias"
    assert replace(spanish.case.settings, name="dairy") == english.case.settings
    assert set(spanish.case.tables) == set(english.case.tables)
    for table in english.case.tables.keys() - {"settings"}:
        pd.testing.assert_frame_equal(spanish.case[table], english.case[table], obj=table)
