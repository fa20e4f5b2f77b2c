import pandas as pd
import pytest

from abasto.ingest import read
from abasto.pipeline.examples import examples
from tests.cases import example


@pytest.mark.parametrize("name", examples())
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
