"""Validation time against the size of the demand table, sound and with a fault in every row.

python -m benchmarks.validation [--rows 500000]
"""

import argparse
import time
from datetime import date

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.reading import Reading
from abasto.schema import MAIN, Settings
from expectations import validate, warm_up

_WEEKS = 50


def make_case(rows: int, faulty: bool) -> Case:
    start = date(2027, 1, 4)
    settings = Settings("benchmark", start, start, "week", _WEEKS)
    items = np.array([f"product {n}" for n in range(rows // _WEEKS)])
    tables: dict[str, dict[str, object]] = {
        "items": {"item": items},
        "sites": {"site": [MAIN]},
        "suppliers": {"supplier": "mill", "item": items, "price": 2.0},
        "demand": {
            "item": np.repeat(np.char.add(items, "x" * faulty), _WEEKS),
            "site": MAIN,
            "period": np.tile(settings.calendar.dates, len(items)),
            "quantity": np.random.default_rng(1).uniform(20, 200, len(items) * _WEEKS),
            "minimum": 10.0,
            "price": 3.0,
        },
    }
    frames = {name: pd.DataFrame(columns) for name, columns in tables.items()}
    numbered = {name: frame.assign(source_row=frame.index + 2) for name, frame in frames.items()}
    return Case(settings, {}).with_tables(**numbered)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=500_000)
    rows = parser.parse_args().rows
    began = time.process_time()
    warm_up()
    baseline = time.process_time() - began
    print(f"importing Great Expectations: {baseline:.2f} s of CPU")
    for size, faulty in ((_WEEKS, False), (rows // 10, False), (rows, False), (rows, True)):
        reading = Reading(make_case(size, faulty))
        began = time.process_time()
        problems = len(validate(reading).problems)
        seconds = time.process_time() - began
        print(
            f"{size:>9,} rows, {problems:>3} problems: {seconds:5.2f} s, {seconds / baseline:.2f}x"
        )


if __name__ == "__main__":
    main()
