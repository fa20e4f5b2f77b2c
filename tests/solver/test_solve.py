import pickle

import highspy
import numpy as np
import pulp
import pytest

from abasto.solver import Status, from_pulp, solve, write_mps


def wyndor(category=pulp.LpContinuous, capacity=18):
    """The textbook mix: 36 at (2, 6), with duals 0, 1.5 and 1. Here with a constant of 4."""
    problem = pulp.LpProblem("mix", pulp.LpMaximize)
    x, y = (problem.add_variable(name, 0, None, category) for name in "xy")
    problem += 3 * x + 5 * y + 4
    problem += x <= 4
    problem += 2 * y <= 12
    problem += 3 * x + 2 * y <= capacity
    return from_pulp(problem, [x, y])


def test_duals_are_gains_when_maximising():
    solution = solve(pickle.loads(pickle.dumps(wyndor())))
    assert (solution.status, solution.objective, solution.gap) == (Status.OPTIMAL, 40, 0)
    assert solution.values == pytest.approx([2, 6])
    assert solution.row_duals == pytest.approx([0, 1.5, 1])


def test_a_basis_warms_the_next_solve():
    basis = solve(wyndor()).basis
    again = solve(wyndor(capacity=19), basis=basis, options={"simplex_iteration_limit": 1})
    assert again.objective == pytest.approx(41)


def test_integers_have_a_bound_and_no_duals():
    solution = solve(wyndor(pulp.LpInteger, capacity=19))
    assert (solution.objective, solution.bound) == pytest.approx((40, 40))
    assert solution.row_duals is None


@pytest.mark.parametrize("category", [pulp.LpContinuous, pulp.LpInteger])
def test_infeasible_and_unbounded_are_told_apart(category):
    assert solve(wyndor(category, capacity=-1)).status == Status.INFEASIBLE
    assert solve(wyndor(category).only_rows(np.array([0]))).status == Status.UNBOUNDED


def test_an_mps_file_holds_the_same_programme(tmp_path):
    write_mps(wyndor(pulp.LpInteger, capacity=19), tmp_path / "model.mps")
    other = highspy.Highs()
    other.silent()
    other.readModel(str(tmp_path / "model.mps"))
    other.run()
    assert other.getObjectiveValue() == pytest.approx(40)
