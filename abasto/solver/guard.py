"""The one place where HiGHS is told to run."""

import logging

from highspy import Highs, HighsModelStatus, HighsStatus

from abasto.solver.running import side_by_side, stop_signals

_log = logging.getLogger(__name__)


def run_guarded(highs: Highs) -> None:
    """Runs in one of our own threads, and lets no error pass for a solve that ran out of time.

    A thread's first run fixes how many threads HiGHS uses there, and it then refuses any other
    number. In the caller's thread, our runs and the caller's own would break each other.
    """
    if not stop_signals():
        side_by_side([lambda: run_guarded(highs)])
    elif highs.run() == HighsStatus.kError:
        if (ended := highs.getModelStatus()) == HighsModelStatus.kNotset:
            raise RuntimeError("HiGHS refused to run")
        # Numerical trouble in one of many solves is no reason to lose the plan in hand.
        _log.warning("HiGHS gave up on a programme: %s", highs.modelStatusToString(ended))
