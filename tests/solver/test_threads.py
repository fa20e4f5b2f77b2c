"""HiGHS fixes its number of threads at the first run in each thread, and refuses any other."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pulp
import pytest
from highspy import Highs, HighsModelStatus, HighsStatus

from abasto.solver import side_by_side, solve
from abasto.solver.diving import dive
from abasto.solver.guard import run_guarded
from abasto.solver.highs import load
from abasto.solver.warm import Effort, WarmProgramme
from tests.solver.test_solve import wyndor


def callers_own_run():
    return load(wyndor(), {"threads": 3}).run()


def cold():
    return solve(wyndor()).objective


def warm():
    return WarmProgramme(wyndor(), solve(wyndor()).basis, Effort(1)).optimum.objective


def diving():
    matrix = wyndor(pulp.LpInteger)
    return matrix.objective(dive(matrix, [np.arange(2)], 10))


@pytest.mark.parametrize("ours", [cold, warm, diving])
@pytest.mark.parametrize("ours_first", [False, True])
def test_the_callers_own_highs_and_ours_leave_each_other_alone(ours, ours_first):
    steps = [(callers_own_run, HighsStatus.kOk), (ours, pytest.approx(40))]
    with ThreadPoolExecutor(1) as caller:
        for step, expected in reversed(steps) if ours_first else steps:
            assert caller.submit(step).result() == expected


@pytest.mark.parametrize("ours", [cold, warm, diving])
def test_a_refusal_to_run_is_an_error(ours):
    with pytest.raises(RuntimeError, match="refused to run"):
        side_by_side([callers_own_run, ours])


def test_numerical_trouble_is_logged(caplog):
    class Troubled(Highs):
        def run(self):
            return HighsStatus.kError

        def getModelStatus(self):
            return HighsModelStatus.kSolveError

    run_guarded(Troubled())
    assert "HiGHS gave up on a programme: Solve error" in caplog.text
