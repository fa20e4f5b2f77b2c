"""How long the command takes as a planner runs it, beside importing what it depends on.

python -m benchmarks.startup
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from abasto.pipeline.examples import examples

ABASTO = str(Path(sys.executable).with_name("abasto"))


def seconds(*command: str) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    imports = min(seconds(sys.executable, "-c", "import great_expectations") for _ in range(2))
    print(f"importing Great Expectations: {imports:.1f} s")
    print(f"abasto --help: {min(seconds(ABASTO, '--help') for _ in range(3)):.2f} s")
    # The dairy's time is its search's, which has its own benchmark.
    for example in sorted(examples().keys() - {"dairy", "lecheria"}):
        with TemporaryDirectory() as workspace:  # new, so Prefect's database is made each time
            run = (ABASTO, "run", example, "--workspace", workspace)
            flow, direct = seconds(*run), seconds(*run, "--direct")
        print(
            f"{example}: {direct:.1f} s with --direct ({direct / imports:.1f} times the import), "
            f"{flow:.1f} s through Prefect ({flow / imports:.1f} times)"
        )


if __name__ == "__main__":
    main()
