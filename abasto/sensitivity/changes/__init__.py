"""A what-if's changes: reading them, checking them and applying them to a case. Nothing solves."""

from abasto.sensitivity.changes.applying import apply_changes
from abasto.sensitivity.changes.change import Change, read_scenarios
from abasto.sensitivity.changes.forecasts import changed_case
from abasto.sensitivity.changes.problems import scenario_problems

__all__ = ["Change", "apply_changes", "changed_case", "read_scenarios", "scenario_problems"]
