"""The day's schedule of trucks and loading bays."""

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.runtime.context import Context


def schedule(case: Case, context: Context | None = None) -> Findings:
    """The checked schedule, with its reasons, run sheets, indicators and gains."""
    # Validation imports this package for its rules, and should not wait for the solver to load.
    from abasto.dispatch.stage import dispatch

    return dispatch(case, context or Context())
