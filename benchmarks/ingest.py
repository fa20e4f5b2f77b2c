"""Reading and validating a long history, against pandas.read_csv plus importing Great Expectations.

python -m benchmarks.ingest [--rows 1000000 3000000 10000000] [--forms clean export periods]

Each figure comes from a fresh process, imports included. The exit status is 1 if a million rows
take over 5 times the baseline, or if a row costs 1.5 times more in the largest file than there.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import duckdb

ITEMS, SITES = 2_000, 5
TARGET_RATIO, TARGET_GROWTH = 5, 1.5

_LINES = f"""
    select n, 'Artículo ' || hash(n) % {ITEMS} as item, 'Sede ' || hash(n, 1) % {SITES} as site,
        date '2022-01-01' + (hash(n, 2) % 1826)::int as day,
        ((hash(n, 3) % 200000)::int - 2000) / 100 as quantity
    from range($rows) lines(n)"""
_FORMS = {
    # Invoice lines, as a database writes them.
    "clean": "select item, site, day as period, quantity from lines",
    # The same from an accounting package: Windows-1252, semicolons, 1.234,56, 31/12/2026.
    "export": """select 'F001-' || n as "Factura", strftime(day, '%d/%m/%Y') as "Fecha",
        upper(item) as "Artículo", site as "Almacén",
        translate(format('{:,.2f}', quantity), ',.', '.,') as "Cantidad (kg)" from lines""",
    # One row for each series and month, so that summing makes the table no smaller.
    "periods": f"""select 'Artículo ' || n % {ITEMS} as item,
        'Sede ' || n // {ITEMS} % {SITES} as site,
        (date '2026-12-01' - to_months((n // {ITEMS * SITES})::int))::date as period, quantity
        from lines""",
}
_BASELINE = """
import pandas, great_expectations
total = len(pandas.read_csv(folder / "sales_history.csv", **options))
"""
_ABASTO = """
from abasto.ingest import read
from abasto.messages.problems import errors
from expectations import validate
before = time.perf_counter()
reading = read(folder)
reading_seconds = time.perf_counter() - before
assert not errors(validate(reading).problems)
total = reading.case["sales_history"]["quantity"].sum()
"""
_HARNESS = """
import json
import pathlib, resource, sys, time
folder, options, reading_seconds = pathlib.Path(sys.argv[1]), json.loads(sys.argv[2]), 0
{}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([time.process_time(), reading_seconds, peak / 1024, float(total)]))
"""


@dataclass(frozen=True)
class Measure:
    seconds: float
    cpu_seconds: float
    reading_seconds: float
    megabytes: float
    total: float


def write_case(folder: Path, form: str, rows: int) -> None:
    """Run in a process of its own: a child's peak memory starts from its parent's."""
    for table, header, name, count in (
        ("items", "item", "Artículo", ITEMS),
        ("sites", "site", "Sede", SITES),
    ):
        lines = [header, *(f"{name} {n}" for n in range(count))]
        (folder / f"{table}.csv").write_text("\n".join(lines), encoding="utf-8")
    history = folder / "sales_history.csv"
    source = f"with lines as ({_LINES.replace('$rows', str(rows))})"
    separator = ";" if form == "export" else ","
    duckdb.execute(f"copy ({source} {_FORMS[form]}) to ? (delimiter '{separator}')", [str(history)])
    if form == "export":
        history.write_bytes(history.read_text(encoding="utf-8").encode("cp1252"))
    (total,) = duckdb.execute(f"{source} select sum(quantity) from lines").fetchall()[0]
    (folder / ".total").write_text(repr(total))


def measure(program: str, folder: Path, form: str) -> Measure:
    spanish = {"sep": ";", "decimal": ",", "thousands": ".", "encoding": "cp1252"}
    options = json.dumps(spanish if form == "export" else {})
    command = [sys.executable, "-c", _HARNESS.format(program), str(folder), options]
    began = time.perf_counter()
    done = subprocess.run(command, check=True, stdout=subprocess.PIPE)
    return Measure(time.perf_counter() - began, *json.loads(done.stdout))


def run_form(form: str, sizes: list[int]) -> bool:
    """Prints a line for each size, and says whether the targets hold."""
    ours, met = [], True
    for rows in sizes:
        with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as writer:
            folder = Path(name)
            writer.submit(write_case, folder, form, rows).result()
            writer.shutdown()
            ours.append(last := measure(_ABASTO, folder, form))
            if not math.isclose(last.total, float((folder / ".total").read_text()), rel_tol=1e-9):
                raise SystemExit(f"{form}: the quantities do not add up to those written")
            line = (
                f"{form:8}{rows:>11,}{last.seconds:8.1f}{last.cpu_seconds:7.1f}"
                f"{last.reading_seconds:9.1f}{last.megabytes:9.0f}"
            )
            if rows == sizes[0]:
                base = measure(_BASELINE, folder, form)
                ratio, cpu_ratio = last.seconds / base.seconds, last.cpu_seconds / base.cpu_seconds
                line += f"   baseline {base.seconds:.1f} s: ratio {ratio:.2f}, CPU {cpu_ratio:.2f}"
                met &= ratio <= TARGET_RATIO
            else:
                more = rows / sizes[0]
                time_growth = last.reading_seconds / ours[0].reading_seconds / more
                memory_growth = last.megabytes / ours[0].megabytes / more
                line += f"   per row: reading {time_growth:.2f}, memory {memory_growth:.2f}"
                met &= max(time_growth, memory_growth) <= TARGET_GROWTH
            print(line, flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 3_000_000, 10_000_000])
    parser.add_argument("--forms", nargs="+", choices=_FORMS, default=list(_FORMS))
    arguments = parser.parse_args()
    print(f"{'form':8}{'rows':>11}{'wall s':>8}{'CPU s':>7}{'reading':>9}{'peak MB':>9}")
    met = [run_form(form, sorted(arguments.rows)) for form in arguments.forms]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
