"""What a stage gives back: result tables, and things to tell the planner."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from abasto.messages.problems import Problem
from abasto.schema import BASE, RESULTS


@dataclass(frozen=True)
class Findings:
    """Tables are typed by their schema on the way in; a blank `scenario` becomes `base`."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()

    def __post_init__(self) -> None:
        typed = {name: RESULTS[name].conform(frame) for name, frame in self.tables.items()}
        for frame in typed.values():
            frame["scenario"] = frame["scenario"].fillna(BASE)
        object.__setattr__(self, "tables", typed)

    def __getitem__(self, table: str) -> pd.DataFrame:
        """The table with every column of its schema; empty if no stage produced it."""
        return self.tables[table] if table in self.tables else RESULTS[table].conform()

    def of(self, scenario: str = BASE) -> "Findings":
        """The rows of one scenario."""
        return Findings({n: t[t["scenario"] == scenario] for n, t in self.tables.items()})

    def named(self, scenario: str) -> "Findings":
        """The same findings, as those of a scenario."""
        tables = {name: table.assign(scenario=scenario) for name, table in self.tables.items()}
        return Findings(tables, self.problems)


def gather(parts: Iterable[Findings]) -> Findings:
    """All the parts' rows and problems, together."""
    frames: dict[str, list[pd.DataFrame]] = {}
    problems: list[Problem] = []
    for part in parts:
        problems += part.problems
        for name, frame in part.tables.items():
            frames.setdefault(name, []).append(frame)
    return Findings({name: pd.concat(same) for name, same in frames.items()}, tuple(problems))
