"""The library's way to validation.

Great Expectations does the checking, in the `expectations` package, which depends on this one. It
registers itself as an entry point, so that a notebook's case is validated like any other while
the library stays free of it.
"""

from importlib.metadata import entry_points

from abasto.case.findings import Findings
from abasto.case.reading import Reading
from abasto.messages.country import numbers_of
from abasto.messages.problems import InvalidCase, errors


def validated(reading: Reading) -> Findings:
    """The warnings, the notices and the checks made. Raises `InvalidCase` if there is an error."""
    with numbers_of(reading.case.settings.country):
        findings: Findings = entry_points(group="abasto")["validate"].load()(reading)
    if errors(findings.problems):
        raise InvalidCase(findings.problems)
    return findings
