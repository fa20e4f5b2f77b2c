"""The arithmetic of Saaty's analytic hierarchy process, on a full matrix of judgements."""

import math
from itertools import combinations

import numpy as np
import numpy.typing as npt

Numbers = npt.NDArray[np.float64]

# The mean consistency index of random judgements, for 1 to 11 criteria.
RANDOM_INDEX = (0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51)
ACCEPTABLE = 0.10


def weights(judgements: Numbers) -> Numbers:
    """The row means of the matrix, once each column sums to one."""
    return np.asarray((judgements / judgements.sum(axis=0)).mean(axis=1))


def consistency_ratio(judgements: Numbers) -> float:
    """(λ − n) ÷ (n − 1) ÷ the random index, where λ is the mean of (A w) ÷ w."""
    n = len(judgements)
    if n < 3:
        return 0.0
    w = weights(judgements)
    largest = float(np.mean(judgements @ w / w))
    return max(0.0, (largest - n) / (n - 1) / RANDOM_INDEX[n - 1])


def implied(judgements: Numbers, i: int, j: int) -> float:
    """What the other judgements say of i against j: the geometric mean through each third."""
    others = [k for k in range(len(judgements)) if k not in (i, j)]
    return math.exp(np.mean(np.log(judgements[i, others] * judgements[others, j])))


def most_at_odds(judgements: Numbers) -> tuple[int, int]:
    """The pair whose judgement is furthest, as a ratio, from what the others imply.

    Three criteria always tie. Then it is the pair for which the others imply the mildest figure.
    """

    def oddness(pair: tuple[int, int]) -> tuple[float, float]:
        expected = implied(judgements, *pair)
        return round(abs(math.log(judgements[pair] / expected)), 9), -abs(math.log(expected))

    return max(combinations(range(len(judgements)), 2), key=oddness)
