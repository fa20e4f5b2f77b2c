"""What each limit is worth, and what would happen if the case were different."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from abasto.sensitivity.analysis import analyse
    from abasto.sensitivity.what_if import scenario_case, what_ifs

__all__ = ["analyse", "scenario_case", "what_ifs"]

_MODULES = {"analyse": "analysis", "scenario_case": "what_if", "what_ifs": "what_if"}


def __getattr__(name: str) -> object:
    """Validation imports `changes` alone, and should not wait for the solver to load."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
