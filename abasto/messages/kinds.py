"""What tells that two messages say the same of different things, so that one line serves both."""

import zlib
from collections.abc import Iterable, Mapping

# The blanks that best tell one message from its like, the most telling first.
_NAMING = (
    "what",
    "order",
    "lot",
    "item",
    "name",
    "recipe",
    "supplier",
    "resource",
    "subject",
    "site",
)
_NOT_NAMING = ("unit", "currency", "at", "table")


def kind_of(wording: str, blanks: Iterable[object]) -> str:
    """A code for a sentence and those inside it, whatever names and figures fill them."""
    whole = wording + "".join(dict.fromkeys(getattr(blank, "code", "") for blank in blanks))
    return f"{zlib.crc32(whole.encode()):08x}" if whole else ""


def subject_of(blanks: Mapping[str, object]) -> str:
    """The planner's name for what a sentence is about. Empty if it names nothing."""
    for key in (*_NAMING, *(key for key in blanks if key not in _NOT_NAMING)):
        blank = blanks.get(key)
        if name := blank if isinstance(blank, str) else getattr(blank, "subject", ""):
            return name
    return ""
