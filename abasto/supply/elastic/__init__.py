"""Why a case has no plan, and which cells to change so that it has one."""

import time
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from abasto.case import Case, Commitments
from abasto.messages.language import Message
from abasto.supply.check.facts import Facts
from abasto.supply.elastic.applying import applied, as_cells, as_commitments
from abasto.supply.elastic.causes import Causes
from abasto.supply.elastic.choice import Cure, choose
from abasto.supply.elastic.elastic import Elastic
from abasto.supply.elastic.levers import FROZEN
from abasto.supply.elastic.network import Network
from abasto.supply.elastic.search import to_shown_digits
from abasto.supply.elastic.unbounded import unbounded_problems
from abasto.supply.elastic.words import Words

__all__ = ["Explanation", "explain", "unbounded_problems"]


@dataclass(frozen=True)
class Explanation:
    case: Case
    cures: list[Cure]
    causes: list[Message | None]
    witness: Commitments  # runs and purchases that the cures allow, whatever they cost

    def cured(self) -> Case:
        """The case with every cure applied."""
        return applied(self.case, [cure.change for cure in self.cures])

    def table(self) -> pd.DataFrame:
        """The rows of `cures`."""
        sentences = list(map(Words(self.case).sentence, self.cures, self.causes))
        return as_cells(self.case, [cure.change for cure in self.cures]).assign(
            message=[sentence.en for sentence in sentences],
            message_es=[sentence.es for sentence in sentences],
        )

    def widened(self, margin: float) -> "Explanation":
        """With each limit moved further, by this share of its change."""
        return replace(self, cures=[_widened(cure, margin) for cure in self.cures])


def explain(case: Case, seconds: float) -> Explanation | None:
    """The cures for a case that has no plan. None if none are found in that time."""
    deadline = time.monotonic() + seconds
    network = Network(Facts(case))
    elastic = Elastic(network)
    cures, values = choose(elastic, deadline) or ([], None)
    if not cures or values is None:
        return None
    causes, witness = Causes(network), as_commitments(network, elastic.quantities(values))
    return Explanation(case, cures, [causes.of(cure.change) for cure in cures], witness)


def _widened(cure: Cure, margin: float) -> Cure:
    change = cure.change
    if change.figure.exact or change.figure is FROZEN:
        return cure
    further = np.array([change.needed + margin * (change.needed - change.value)])
    needed = to_shown_digits(further, np.array([change.figure.direction]), np.zeros(1))
    evenly = cure.evenly and cure.evenly * (1 + margin)
    return replace(cure, change=replace(change, needed=float(needed[0])), evenly=evenly)
