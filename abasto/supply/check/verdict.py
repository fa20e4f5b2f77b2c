"""The list of what a plan gets wrong, and how near two figures must be to agree."""

from collections.abc import Callable

import numpy as np

from abasto.messages.language import Message, Text, join
from abasto.schema import INPUTS
from abasto.supply.check.facts import NONE, Facts, Flags, Floats, Grid, Keys
from abasto.supply.check.replay import NAMED_BY, Rows

# Tolerances are shares of the figures at hand, so that they mean the same in grams and in tonnes.
OF_ITSELF = 1e-6
OF_LARGEST = 1e-7  # of the largest figure in the same unit, which is where rounding comes from
OF_TOTAL = 1e-9  # of a sum of money
DUST = 1e-9
SHOWN = 3  # violations listed for each rule

_BROKEN = Text("{where}: {what}", "{where}: {what}")
_MORE = Text("The same rule fails {count} more times.", "La misma regla falla {count} veces más.")
_ABOVE = Text(
    "{found} is above {name}, which allows {limit}.",
    "{found} supera {name}, que permite {limit}.",
)
_BELOW = Text(
    "{found} is below {name}, which asks for {limit}.",
    "{found} no alcanza {name}, que pide {limit}.",
)
_DIFFERS = Text(
    "{name} is {found}, and it should be {expected}.",
    "{name} es {found} y debería ser {expected}.",
)

Where = Callable[[tuple[int, ...]], Message]  # names a position in an array


class Verdict:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.violations: list[Message] = []

    def refuse(self, broken: Flags, where: Where, text: Text, **blanks: object) -> None:
        """Notes the first broken positions. A blank that is an array gives its figure there."""
        positions = np.argwhere(broken)
        for at in map(tuple, positions[:SHOWN]):
            figures = {
                name: np.broadcast_to(blank, broken.shape)[at]
                if isinstance(blank, np.ndarray)
                else blank
                for name, blank in blanks.items()
            }
            self.violations.append(_BROKEN(where=where(at), what=text(**figures)))
        if len(positions) > SHOWN:
            self.violations.append(_MORE(count=len(positions) - SHOWN))

    def at_most(
        self, name: str, found: Floats, limit: Floats, where: Where, noise: Floats | float = DUST
    ) -> None:
        broken = found > limit * (1 + OF_ITSELF) + noise
        self.refuse(broken, where, _ABOVE, name=name, found=found, limit=limit)

    def at_least(
        self, name: str, found: Floats, limit: Floats, where: Where, noise: Floats | float = DUST
    ) -> None:
        broken = found < limit * (1 - OF_ITSELF) - noise
        self.refuse(broken, where, _BELOW, name=name, found=found, limit=limit)

    def equal(
        self, name: str, found: Floats, expected: Floats, where: Where, noise: Floats | float = DUST
    ) -> None:
        agrees = np.isclose(found, expected, rtol=OF_ITSELF, atol=noise, equal_nan=True)
        self.refuse(~agrees, where, _DIFFERS, name=name, found=found, expected=expected)

    def in_grid(self, grid: Grid) -> Where:
        return self.in_keys(grid.keys, *INPUTS[grid.table].keys)

    def in_keys(self, keys: Keys, *columns: str) -> Where:
        """For an array of keys by periods."""

        def where(at: tuple[int, ...]) -> Message:
            key, t = at
            named = zip(columns, keys.parts, strict=True)
            parts = [(name, np.append(part, NONE)[key]) for name, part in named]
            names = [str(self.facts.names[name][code]) for name, code in parts if code != NONE]
            return join([*names, self.period(t)])

        return where

    def in_rows(self, rows: Rows) -> Where:
        def where(at: tuple[int, ...]) -> Message:
            row = rows.frame.iloc[at[0]]
            names = row[list(NAMED_BY[rows.table])].dropna()
            when = [self.period(rows.t[at[0]])] if row.notna()["period"] else []
            return join([rows.table, *names, *when])

        return where

    def period(self, t: int) -> Message:
        calendar = self.facts.calendar
        return calendar.label(calendar.first_day([t])[0])


def noise_of(figures: Floats) -> Floats:
    """The rounding to allow in each row of keys by periods."""
    return np.asarray(OF_LARGEST * np.abs(figures).max(axis=1, keepdims=True) + DUST)
