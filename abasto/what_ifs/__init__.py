"""A what-if's changes: reading them and applying them to a case. Nothing here solves."""

from abasto.what_ifs.applying import apply_changes
from abasto.what_ifs.change import Change, read_scenarios
from abasto.what_ifs.forecasts import changed_case

__all__ = ["Change", "apply_changes", "changed_case", "read_scenarios"]
