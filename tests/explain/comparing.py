"""Abasto's answer to a random case beside the plain model's."""

import pandas as pd
import pytest

from abasto.runtime.context import Context
from abasto.supply.outcome import checked_plan
from tests.explain import variants
from tests.explain.plain_model import best_profit
from tests.explain.random_cases import build

# With these, a small case is solved by the methods for large ones.
THRESHOLDS = {
    "abasto.supply.solve.integer.FEW_INTEGERS": 0,
    "abasto.supply.solve.decomposition.LARGE": 0,
    "abasto.supply.solve.linear._LARGE": 0,
    "abasto.supply.solve.instance._SMALLEST_BLOCK": 1,
}


def outcome(case):
    plan = checked_plan(case, Context(), cures=False)
    return plan.findings["plans"]["profit"][0] if plan.status.solved else plan.status.value


def closest_profit(findings):
    profit = findings["plans"]["profit"][0]
    said = " ".join(problem.message.en for problem in findings.problems)
    return profit if pd.notna(profit) else "unbounded" if "no limit" in said else said


def exactly(expected):
    assert expected != "unknown"
    return expected if isinstance(expected, str) else pytest.approx(expected, 1e-6, 1e-4)


def kind(profit):
    return profit if isinstance(profit, str) else "optimum" if abs(profit) > 0.01 else "zero"


def differs(profit, other):
    return other != "unknown" and (isinstance(other, str) or abs(profit - other) > 0.01)


def decisions(findings):
    made, bought = findings["production"], findings["purchases"]
    return {
        **{(r.recipe, r.site, r.period.month - 1): r.quantity for r in made.itertuples()},
        **{
            (r.supplier, r.item, r.site, r.period.month - 1): r.quantity
            for r in bought.itertuples()
        },
    }


def assert_optimum(tables, found, expected):
    """SciPy's presolve now and then cuts off the optimum. A better plain plan is proof of that."""
    if kind(found) == kind(expected) == "optimum" and found > expected + 0.01:
        again = best_profit(tables, presolve=False)
        expected = expected if isinstance(again, str) else max(expected, again)
    assert found == exactly(expected)


def agrees(tables):
    if (expected := best_profit(tables)) != "unknown":
        assert_optimum(tables, outcome(build(tables)), expected)
    yield kind(expected)


def cures_hold(tables):
    """For a case with no plan: the cures give one, it is the best, and none of them is spare."""
    plan = checked_plan(build(tables), Context())
    cures = plan.findings["cures"]
    assert plan.status == "infeasible" and len(cures)
    expected = best_profit(variants.cured(tables, cures))
    fewer = {best_profit(variants.cured(tables, cures.drop(spare))) for spare in cures.index}
    assert expected != "infeasible" and fewer <= {"infeasible", "unknown"}
    if "unknown" not in {expected, *fewer}:
        assert closest_profit(plan.findings) == exactly(expected)
        yield from ("cured", *set(cures["input"]))
        if len(cures) > 1:
            yield "several"
        if cures["input"].nunique() > 1:
            yield "mixed"
