"""What holds for any case. `checked_plan` raises if a plan fails the check."""

import random

import pandas as pd
import pytest

from abasto.runtime.context import Context
from abasto.supply.outcome import checked_plan
from tests.explain import variants
from tests.explain.plain_model import best_profit
from tests.explain.random_cases import LOT_SIZING, build, draw, freeze


def outcome(case):
    plan = checked_plan(case, Context(), cures=False)
    return plan.findings["plans"]["profit"][0] if plan.status.solved else plan.status.value


def same(found, expected):
    return found == (expected if isinstance(expected, str) else pytest.approx(expected, 1e-6, 1e-4))


def decisions(findings):
    made, bought = findings["production"], findings["purchases"]
    return {
        **{(r.recipe, r.site, r.period.month - 1): r.quantity for r in made.itertuples()},
        **{
            (r.supplier, r.item, r.site, r.period.month - 1): r.quantity
            for r in bought.itertuples()
        },
    }


@pytest.mark.parametrize("seed", [*range(8), *range(LOT_SIZING, LOT_SIZING + 2)])
def test_the_optimum_is_that_of_a_plain_formulation(seed):
    tables = draw(seed)
    found, expected = outcome(build(tables)), best_profit(tables)
    assert same(found, expected) or expected == "unknown", (found, expected)


@pytest.mark.parametrize("seed", [*range(50, 52), *range(LOT_SIZING + 50, LOT_SIZING + 52)])
def test_the_methods_for_large_cases_agree(seed):
    with pytest.MonkeyPatch.context() as patch:
        for threshold in ("integer.FEW_INTEGERS", "integer._LARGE", "linear._LARGE"):
            patch.setattr(f"abasto.supply.solve.{threshold}", 0)
        patch.setattr("abasto.supply.solve.work._SMALLEST_PART", 1)
        test_the_optimum_is_that_of_a_plain_formulation(seed)


@pytest.mark.parametrize("seed", range(100, 103))
def test_names_order_and_units_change_nothing(seed):
    tables = draw(seed)
    expected = outcome(build(tables))
    other, money = variants.rescaled(tables, seed)
    found = outcome(build(variants.renamed(other, seed)))
    assert same(found if isinstance(found, str) else found / money, expected), (found, expected)


@pytest.mark.parametrize("seed", range(200, 203))
def test_more_capacity_never_lowers_profit(seed):
    tables = draw(seed)
    rank = {"infeasible": -float("inf"), "unbounded": float("inf")}
    before, after = (outcome(build(each)) for each in (tables, variants.roomier(tables, seed)))
    assert rank.get(after, after) >= rank.get(before, before) - 1e-4


@pytest.mark.parametrize("seed", range(300, 305))
def test_the_cures_give_a_plan_and_each_is_needed(seed):
    tables = draw(seed, tight=True)
    plan = checked_plan(build(tables), Context())
    cures = plan.findings["cures"]
    assert cures.empty == (plan.status != "infeasible")
    if cures.empty:
        return
    expected = best_profit(variants.cured(tables, cures))
    closest = plan.findings["plans"]["profit"].astype(object).fillna("unbounded")[0]
    assert same(closest, expected) or expected == "unknown", (closest, expected)
    spare = random.Random(seed).randrange(len(cures))
    assert best_profit(variants.cured(tables, cures.drop(spare))) in ("infeasible", "unknown")


@pytest.mark.parametrize("seed", range(350, 352))
def test_cures_hold_in_any_units(seed):
    tables, _ = variants.rescaled(draw(seed, tight=True), seed)
    plan = checked_plan(build(tables), Context())
    said = " ".join(problem.message.en for problem in plan.findings.problems)
    assert plan.status != "infeasible" or "closest" in said or "no limit" in said, said


@pytest.mark.parametrize("seed", range(400, 403))
def test_frozen_periods_are_kept_or_cured(seed):
    tables, rng = draw(seed), random.Random(seed)
    earlier = checked_plan(build(tables), Context()).findings
    for row in tables["demand"]:
        if isinstance(row.get("quantity"), int):
            row["quantity"] += rng.choice([0, 0, -1, 6])
    frozen, kept = rng.randint(1, tables["horizon"]), decisions(earlier)
    findings = checked_plan(freeze(build(tables), earlier, frozen), Context()).findings
    cures = findings["cures"]
    if len(cures):
        assert best_profit(tables, frozen, kept) in ("infeasible", "unknown")
        frozen = min([frozen, *cures["needed"][cures["input"] == "settings.frozen_periods"]])
    expected = best_profit(variants.cured(tables, cures), frozen, kept)
    found = findings["plans"]["profit"].astype(object).fillna("unbounded")[0]
    assert same(found, expected) or expected == "unknown", (found, expected)


@pytest.mark.parametrize("seed", range(500, 503))
def test_the_cost_of_a_plan_is_all_allocated(seed):
    tables = draw(seed)
    # Disposals and loops can use goods up and leave nothing to bear the cost.
    lines = pd.DataFrame(tables["recipe_items"], columns=["recipe", "item", "role"])
    first = lines[lines["role"] == "output"].groupby("recipe")["item"].min()
    last = lines[lines["role"] == "input"].groupby("recipe")["item"].max()
    forward = {recipe for recipe, item in first.items() if item > last.get(recipe, "")}
    tables["recipes"] = [row for row in tables["recipes"] if row["recipe"] in forward]
    findings = checked_plan(build(tables), Context()).findings
    figures = findings["indicators"].set_index("indicator")["value"]
    if figures.empty:
        assert "no limit" in findings.problems[0].message.en
        return
    items = findings["item_indicators"]
    of_sales = (items["sold"] * items["unit_cost"]).sum()
    allocated = of_sales + figures["stock_change"] + figures["penalties"]
    assert allocated == pytest.approx(findings["plans"]["total_cost"][0], 1e-6, 1e-6)
