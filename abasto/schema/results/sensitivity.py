"""What each limit, price and cost is worth."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import CELL, MESSAGE, result

SHADOW_PRICES = result(
    "shadow_prices",
    "What one more unit of each limit earns.",
    *CELL,
    derived(Kind.NUMBER, "value", "The figure now."),
    derived(Kind.NUMBER, "slack", "How far the plan is from the limit."),
    derived(Kind.NUMBER, "gain", "Change in profit per unit as the figure rises."),
    derived(Kind.NUMBER, "valid_from", "The gain holds down to this figure. Null is an open end."),
    derived(Kind.NUMBER, "valid_to", "The gain holds up to this figure. Null is an open end."),
    derived(
        Kind.NUMBER,
        "confirmed_gain",
        "Gain per unit found by planning again with the limit lifted.",
    ),
    derived(
        Kind.TEXT,
        "confirmation",
        "confirmed, inconclusive (within the solver's gap), impossible (no plan if the figure "
        "rises) or unconfirmed (not tried).",
    ),
    derived(Kind.NUMBER, "confirmed_step", "By how much the figure was raised to confirm it."),
    derived(
        Kind.FLAG,
        "exact",
        "Whether the gain and its whole range were traced. If not, the range is safe but may be "
        "wider, and where valid_to equals value the gain may be lower.",
    ),
)

COST_RANGES = result(
    "cost_ranges",
    "How far each price or cost can move before the plan changes.",
    *CELL,
    derived(Kind.NUMBER, "value", "The figure now."),
    derived(
        Kind.NUMBER, "valid_from", "The plan stays best down to this figure. Null is an open end."
    ),
    derived(Kind.NUMBER, "valid_to", "The plan stays best up to this figure. Null is an open end."),
    derived(
        Kind.NUMBER, "reduced_cost", "Profit lost per unit by using what the plan leaves unused."
    ),
    derived(Kind.FLAG, "exact", "Whether the whole range was traced. If not, it may be wider."),
)

ADVICE = result(
    "advice",
    "The changes that would pay most, in sentences.",
    derived(Kind.INTEGER, "rank", "1 is the most valuable. Safety stocks come last."),
    *CELL,
    derived(Kind.NUMBER, "gain", "Change in profit per unit as the figure rises."),
    derived(Kind.NUMBER, "change", "The change advised, in each period that it covers."),
    derived(Kind.NUMBER, "worth", "Profit gained by the whole change."),
    *MESSAGE,
)

CAPACITY_CURVES = result(
    "capacity_curves",
    "Profit against capacity, for the top limits.",
    derived(Kind.INTEGER, "rank", "The rank of the limit's advice."),
    *CELL,
    derived(Kind.NUMBER, "value", "A value of the limit; its mean, if it covers several periods."),
    derived(Kind.FLAG, "is_current", "Whether this is the limit as it is now."),
    derived(Kind.NUMBER, "profit", "Profit at that value."),
)

TORNADO = result(
    "tornado",
    "Profit when a group of figures falls or rises by a tenth.",
    derived(Kind.TEXT, "input", "The table and column that move."),
    derived(Kind.NUMBER, "low", "Change in profit at -10%. Null if no plan is possible."),
    derived(Kind.NUMBER, "high", "Change in profit at +10%. Null if no plan is possible."),
    derived(
        Kind.TEXT,
        "method",
        "replanned; held (replanned with whole units relaxed and setups, orders, lots and trucks "
        "as planned); or estimated (from today's plan and shadow prices).",
    ),
)

STRESS_TESTS = result(
    "stress_tests",
    "Whether the plan holds when demand is at the top of the forecast's interval.",
    derived(Kind.TEXT, "test", "as_planned or replanned."),
    derived(Kind.FLAG, "holds", "Whether it holds. Null if that could not be settled."),
    derived(Kind.NUMBER, "profit", "Profit in that event."),
    *MESSAGE,
)

SCENARIO_COMPARISONS = result(
    "scenario_comparisons",
    "Each what-if against the base plan.",
    derived(
        Kind.TEXT,
        "verdict",
        "better, worse, same, inconclusive (within the solvers' gaps), no_plan or not_comparable.",
    ),
    derived(Kind.NUMBER, "profit_change", "Its profit minus the base plan's."),
    derived(Kind.NUMBER, "change_at_least", "The least that the best plans can differ by."),
    derived(Kind.NUMBER, "change_at_most", "The most that the best plans can differ by."),
    derived(Kind.NUMBER, "revenue_change", "Its revenue minus the base plan's."),
    derived(Kind.NUMBER, "cost_change", "Its total cost minus the base plan's."),
    derived(Kind.NUMBER, "score_change", "Its dispatch score minus the base schedule's."),
    *MESSAGE,
)

TABLES = (
    SHADOW_PRICES,
    COST_RANGES,
    ADVICE,
    CAPACITY_CURVES,
    TORNADO,
    STRESS_TESTS,
    SCENARIO_COMPARISONS,
)
