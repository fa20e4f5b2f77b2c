"""What each limit is worth, and what would happen if the case were different."""

from abasto.sensitivity.analysis import analyse
from abasto.sensitivity.what_if import scenario_case, what_ifs

__all__ = ["analyse", "scenario_case", "what_ifs"]
