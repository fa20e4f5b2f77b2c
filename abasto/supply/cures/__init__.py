"""Why a case has no plan, and which cells to change so that it has one."""

import time
from dataclasses import dataclass

import pandas as pd

from abasto.case import Case
from abasto.supply.check.facts import Facts
from abasto.supply.cures.applying import applied, as_cells
from abasto.supply.cures.causes import Causes
from abasto.supply.cures.choice import choose
from abasto.supply.cures.elastic import Elastic
from abasto.supply.cures.network import Network
from abasto.supply.cures.unbounded import unbounded_problems
from abasto.supply.cures.words import Words

__all__ = ["Explanation", "explain", "unbounded_problems"]


@dataclass(frozen=True)
class Explanation:
    cures: pd.DataFrame  # the rows of the `cures` table
    cured: Case  # the case with all of them applied


def explain(case: Case, seconds: float) -> Explanation | None:
    """The cures for a case that has no plan. None if none are found in that time."""
    deadline = time.monotonic() + seconds
    network = Network(Facts(case))
    cures = choose(Elastic(network), deadline)
    if not cures:
        return None
    causes, words = Causes(network), Words(case)
    sentences = [words.sentence(cure, causes.of(cure.change)) for cure in cures]
    changes = [cure.change for cure in cures]
    rows = as_cells(case, changes).assign(
        message=[sentence.en for sentence in sentences],
        message_es=[sentence.es for sentence in sentences],
    )
    return Explanation(rows, applied(case, changes))
