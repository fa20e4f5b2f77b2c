import itertools
import textwrap
from datetime import date

import pytest

from abasto.ingest import read


@pytest.fixture
def write(tmp_path):
    """write(demand="...", **{"x.tsv": b"..."}) gives a new folder with those files."""
    numbers = itertools.count()

    def folder(**files):
        path = tmp_path / f"case{next(numbers)}"
        path.mkdir()
        for name, content in files.items():
            if isinstance(content, str):
                content = (textwrap.dedent(content).strip("\n").rstrip(" ") + "\n").encode()
            (path / (name if "." in name else f"{name}.csv")).write_bytes(content)
        return path

    return folder


@pytest.fixture
def load(write):
    """Reads such a folder as a plan from January 2027, unless `overrides` say otherwise."""

    def reading(overrides=None, **files):
        given = {"start": "2027-01-01", **(overrides or {})}
        return read(write(**files), {k: v for k, v in given.items() if v}, date(2026, 12, 17))

    return reading
