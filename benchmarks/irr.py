"""Every rate of return of published cash flows, and the time that long flows take.

python -m benchmarks.irr FOLDER    where FOLDER/irr.csv has name, flows and expected_rates (a;b)
"""

import argparse
import csv
import time
from pathlib import Path

import numpy as np

from abasto.economics.returns import rates_of_return


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(";") if part]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    with (parser.parse_args().folder / "irr.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    right = rates = 0
    for row in rows:
        expected, found = _numbers(row["expected_rates"]), rates_of_return(_numbers(row["flows"]))
        rates += len(expected)
        if len(found) == len(expected) and np.allclose(found, expected, rtol=0, atol=1e-8):
            right += 1
        else:
            print(f"{row['name']}: expected {expected}, found {found}")
    print(f"{right} of {len(rows)} cash flows ({rates} rates) match to 1e-8, with no rate extra")
    for periods in (200, 2000, 20000):
        flows = np.random.default_rng(1).normal(size=periods)
        started = time.process_time()
        count = len(rates_of_return(flows))
        print(f"{periods} random flows: {count} rates in {time.process_time() - started:.2f} s")
    return int(right < len(rows))


if __name__ == "__main__":
    raise SystemExit(main())
