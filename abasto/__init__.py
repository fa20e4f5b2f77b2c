"""Supply planning for small and mid-sized manufacturers.

The names in `__all__` are the public API. Every module inside the package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from abasto.api import Plan, plan, read_case
    from abasto.case import Case
    from abasto.messages.problems import AbastoError, InvalidCase, Problem

__all__ = ["AbastoError", "Case", "InvalidCase", "Plan", "Problem", "plan", "read_case"]

_HOMES = {
    "AbastoError": "messages.problems",
    "InvalidCase": "messages.problems",
    "Problem": "messages.problems",
    "Case": "case",
}


def __getattr__(name: str) -> Any:
    # Late, so that `abasto --help` does not wait for pandas.
    if name not in __all__:
        raise AttributeError(f"module 'abasto' has no attribute {name!r}")
    return getattr(import_module(f"abasto.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
