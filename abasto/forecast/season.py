"""A series' seasonal pattern, shrunk towards none as far as the evidence for it is weak.

The history is taken as drift + a wandering level + noise + sine waves. Cosines make the level and
the noise independent, so the likelihood of every mix of the three is exact and cheap; the pattern
is the average over those mixes, weighted by likelihood. A cycle need not be a whole number of
periods, which is what keeps years of 52 and 53 weeks in step.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import numpy.typing as npt

from abasto.schema.periods import Period

_Floats = npt.NDArray[np.float64]

MIN_CYCLES = 1.5
_YEAR = 365.2425
# Each cycle that a period may have, as its possible lengths. Some firms' years are 52 weeks flat.
_CYCLES: dict[Period, tuple[tuple[float, ...], ...]] = {
    "day": ((7,), (_YEAR,)),
    "week": ((_YEAR / 7, 52),),
    "month": ((12,),),
    "quarter": ((4,),),
    "year": (),
}
_MOST_WAVES = 26
_WANDER = np.geomspace(0.002, 30, 8)  # variance of the level's steps, over the noise's
_STRENGTH = np.geomspace(0.01, 1e6, 25)  # variance of the longest wave, over the noise's
_STRENGTH_PRIOR = -0.15 * np.log(_STRENGTH) - np.log((_STRENGTH**-0.15).sum())
_FADES = (0.0, 1.0)  # how fast the shorter waves fade: spiky or smooth patterns


@dataclass(frozen=True)
class _Cycle:
    length: float
    amplitudes: _Floats
    probability: float
    evidence: float
    freedom: float

    def over(self, count: int) -> _Floats:
        return _waves(self.length, count)[0] @ self.amplitudes


@dataclass(frozen=True)
class Pattern:
    cycles: tuple[_Cycle, ...]
    multiplies: bool
    evidence: float  # log likelihood, comparable between patterns of one series

    @property
    def probability(self) -> float:
        """That the series is seasonal at all."""
        return max((cycle.probability for cycle in self.cycles), default=0.0)

    @property
    def freedom(self) -> float:
        """How many parameters the pattern amounts to, after shrinking."""
        return sum(cycle.freedom for cycle in self.cycles)

    def indices(self, count: int) -> _Floats:
        """The factor, or the amount, of each of the first `count` periods."""
        total = sum((cycle.over(count) for cycle in self.cycles), np.zeros(count))
        return np.exp(total) if self.multiplies else total

    def remove(self, values: _Floats) -> _Floats:
        indices = self.indices(len(values))
        return values / indices if self.multiplies else values - indices

    def restore(self, forecast: _Floats, origin: int) -> _Floats:
        indices = self.indices(origin + len(forecast))[origin:]
        return forecast * indices if self.multiplies else forecast + indices


def pattern_of(values: _Floats, period: Period, multiplies: bool) -> Pattern:
    count = len(values)
    rest = np.log(values) if multiplies else values
    # The change of variable puts the likelihood of the logarithms on the scale of the values.
    rescale = -(count - 2) * float(rest.mean()) if multiplies else 0.0
    if count < 4 or np.ptp(values) == 0:
        return Pattern((), multiplies, 0.0)
    cycles = []
    for lengths in _CYCLES[period]:
        if count >= MIN_CYCLES * min(lengths):
            cycles.append(max((_fit(rest, n) for n in lengths), key=lambda c: c.evidence))
            rest = rest - cycles[-1].over(count)
    evidence = cycles[-1].evidence if cycles else _log_mean(_without_season(rest)[0])
    return Pattern(tuple(cycles), multiplies, evidence + rescale)


def _fit(values: _Floats, length: float) -> _Cycle:
    count = len(values)
    plain, whitened, squares = _without_season(values)
    directions, sizes, to_amplitudes = _seasonal_space(length, count)
    along = np.einsum("fwnk,wn->fwk", directions, whitened)[:, :, None, :]
    shrink = 1 / (sizes[:, :, None, :] + 1 / _STRENGTH[:, None])
    unexplained = np.maximum(1 - (along**2 * shrink).sum(-1) / squares[:, None], 1e-12)
    seasonal = (
        plain[:, None]
        - (count - 2) / 2 * np.log(unexplained)
        + np.log(shrink / _STRENGTH[:, None]).sum(-1) / 2
        + _STRENGTH_PRIOR
        - np.log(len(_FADES))
    )
    top = max(seasonal.max(), plain.max())
    weights = np.exp(seasonal - top)
    total = weights.sum() + np.exp(plain - top).sum()
    mean = (weights[..., None] * along * shrink).sum(2) / total
    amplitudes = np.einsum("fwjk,fwk->j", to_amplitudes, mean)
    freedom = float((weights[..., None] * sizes[:, :, None, :] * shrink).sum() / total)
    probability, evidence = float(weights.sum() / total), float(top + np.log(total))
    return _Cycle(length, amplitudes, probability, evidence, freedom)


def _without_season(values: _Floats) -> tuple[_Floats, _Floats, _Floats]:
    """For each amount of wander: the log likelihood, the whitened series and its sum of squares."""
    whitened, log_volume = _whiten(values[:, None])
    squares = np.maximum((whitened[..., 0] ** 2).sum(1), 1e-24 * (values**2).sum())
    return -(len(values) - 2) / 2 * np.log(squares) - log_volume, whitened[..., 0], squares


def _whiten(columns: _Floats) -> tuple[_Floats, _Floats]:
    """The columns without mean or drift, on axes where level plus noise has unit variance."""
    count = len(columns)
    angle = np.pi * np.arange(1, count) / count
    both = np.column_stack([np.arange(count), columns])
    spectrum = np.fft.rfft(np.vstack([both, both[::-1]]), axis=0)[1:count]
    cosines = (spectrum * np.exp(-0.5j * angle)[:, None]).real / np.sqrt(2 * count)
    spread = np.sqrt(1 + _WANDER[:, None] / (2 - 2 * np.cos(angle)))
    scaled = cosines / spread[:, :, None]
    drift, rest = scaled[:, :, :1], scaled[:, :, 1:]
    norm = (drift**2).sum(1, keepdims=True)
    rest = rest - drift * (drift * rest).sum(1, keepdims=True) / norm
    return rest, np.log(spread).sum(1) + np.log(norm[:, 0, 0]) / 2


@lru_cache(maxsize=16)
def _seasonal_space(length: float, count: int) -> tuple[_Floats, _Floats, _Floats]:
    """Independent directions of the waves, their sizes, and the way back to amplitudes."""
    waves, order = _waves(length, count)
    prior = order ** -np.array(_FADES)[:, None]
    scaled = _whiten(waves)[0] * prior[:, None, None, :]
    sizes, turn = np.linalg.eigh(scaled.swapaxes(-1, -2) @ scaled)
    return scaled @ turn, np.maximum(sizes, 0), prior[:, None, :, None] * turn


@lru_cache(maxsize=64)
def _waves(length: float, count: int) -> tuple[_Floats, _Floats]:
    """A column for each sine and cosine, and how many times it repeats in a cycle."""
    order = np.arange(1.0, min(length // 2, _MOST_WAVES) + 1)
    angle = 2 * np.pi / length * np.arange(count)[:, None] * order
    return np.hstack([np.cos(angle), np.sin(angle)]), np.tile(order, 2)


def _log_mean(logs: _Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).mean()))
