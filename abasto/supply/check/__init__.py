"""Replays a plan's result tables against the case. It shares no code with the model."""

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.messages.language import Message
from abasto.supply.check import buying, freshness, limits, money, orders, rows
from abasto.supply.check.facts import Facts
from abasto.supply.check.replay import Replay
from abasto.supply.check.verdict import Verdict

# Each round can only be worked out for a plan that passed the one before.
_ROUNDS = (
    (rows.check_terms, rows.check_names),
    (rows.check_ways, orders.check_lines),
    (
        rows.check_signs,
        rows.check_whole_units,
        limits.check_stock,
        limits.check_demand,
        orders.check_deliveries,
        buying.check_offers,
        buying.check_multiples,
        buying.check_spending,
        buying.check_buyers_list,
        limits.check_lanes,
        limits.check_making,
        limits.check_resources,
        limits.check_commitments,
        freshness.check_waste,
        money.check_costs,
        money.check_revenue,
        money.check_totals,
    ),
    (freshness.check_freshness,),
)


def check_plan(case: Case, findings: Findings) -> list[Message]:
    """What one scenario's plan gets wrong, given the forecast-filled case. Empty if nothing."""
    facts = Facts(case)
    plan, verdict = Replay(facts, findings), Verdict(facts)
    for rules in _ROUNDS:
        for rule in rules:
            rule(plan, verdict)
        if verdict.violations:
            break
    return verdict.violations
