"""Whether each scenario pays."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import result

ECONOMICS = result(
    "economics",
    "The appraisal of each scenario.",
    derived(Kind.NUMBER, "npv", "Net present value (VAN)."),
    derived(
        Kind.NUMBER,
        "irr",
        "Internal rate of return (TIR) per period. Null unless there is exactly one.",
    ),
    derived(Kind.NUMBER, "benefit_cost", "Present benefits over present costs (B/C)."),
    derived(
        Kind.INTEGER, "payback", "First period from which the running total stays at or above zero."
    ),
    derived(Kind.INTEGER, "discounted_payback", "The same, with discounted flows."),
    derived(Kind.NUMBER, "irr_yearly", "The IRR compounded to a year."),
    derived(Kind.NUMBER, "discount_rate", "The yearly rate used."),
    derived(Kind.NUMBER, "max_investment", "The most that it would be worth paying today."),
)

RETURN_RATES = result(
    "return_rates",
    "Every internal rate of return of each scenario.",
    derived(Kind.NUMBER, "irr", "The rate per period."),
    derived(Kind.NUMBER, "irr_yearly", "The rate compounded to a year."),
)

CASH_FLOW_TABLE = result(
    "cash_flow_table",
    "Each scenario's cash flow.",
    derived(Kind.INTEGER, "period_number", "0 is today; n is the end of period n."),
    derived(Kind.NUMBER, "savings", "What the plan saves, before tax."),
    derived(Kind.NUMBER, "tax", "Tax on the savings."),
    derived(Kind.NUMBER, "inflows", "Positive rows of cash_flows."),
    derived(Kind.NUMBER, "outlays", "Negative rows of cash_flows."),
    derived(Kind.NUMBER, "net", "The period's net flow."),
    derived(Kind.NUMBER, "cumulative", "Running total."),
    derived(Kind.NUMBER, "present_value", "The net flow, discounted."),
    derived(Kind.NUMBER, "cumulative_present_value", "Running total, discounted."),
)

NPV_CURVE = result(
    "npv_curve",
    "NPV against the discount rate.",
    derived(Kind.NUMBER, "rate", "A yearly rate."),
    derived(Kind.NUMBER, "npv", "NPV at that rate."),
)

TABLES = (
    ECONOMICS,
    RETURN_RATES,
    CASH_FLOW_TABLE,
    NPV_CURVE,
)
