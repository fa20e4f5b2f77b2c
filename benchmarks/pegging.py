"""Pegging and the day's actions, as a share of the solve that they explain.

python -m benchmarks.pegging [--items 200] [--sites 5] [--periods 52]
"""

import argparse
import sys
import time

from abasto.pegging import peg
from abasto.runtime.context import Context
from abasto.supply import plan_supply
from benchmarks.explain import network_case

MOST = 0.25  # of the solve


def share_of_solve(items: int, sites: int, periods: int) -> float:
    plan = plan_supply(network_case(items, sites, periods), Context())
    began = time.monotonic()
    found = peg(plan)
    seconds = time.monotonic() - began
    print(
        f"{items} items: solve {plan.seconds:.2f} s, pegging {seconds:.2f} s "
        f"({seconds / plan.seconds:.0%}); {len(found['pegging']):,} pegs, "
        f"{len(found['actions']):,} actions"
    )
    return seconds / plan.seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for option, default in (("items", 200), ("sites", 5), ("periods", 52)):
        parser.add_argument(f"--{option}", type=int, default=default)
    sys.exit(share_of_solve(**vars(parser.parse_args())) >= MOST)
