"""The day's schedule."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import MESSAGE, result

DISPATCH_PLANS = result(
    "dispatch_plans",
    "The schedule as a whole.",
    derived(Kind.TEXT, "status", "optimal, feasible or unsolved."),
    derived(Kind.NUMBER, "score", "The schedule's score."),
    derived(Kind.NUMBER, "bound", "No schedule scores more than this."),
    derived(Kind.NUMBER, "gap", "How far the score may be from the best, as a fraction."),
    derived(Kind.INTEGER, "served", "Orders that the fleet serves."),
)

DISPATCHES = result(
    "dispatches",
    "Each order: when it leaves, or why it does not.",
    derived(Kind.TEXT, "order_id", "The order."),
    derived(Kind.TEXT, "vehicle", "The vehicle. Null for a pickup or an order left out."),
    derived(Kind.TEXT, "bay", "The loading bay."),
    derived(Kind.TIMESTAMP, "starts_at", "When loading starts."),
    derived(Kind.TIMESTAMP, "arrives_at", "When the goods arrive."),
    derived(Kind.FLAG, "served", "Whether the fleet serves it."),
    derived(Kind.TEXT, "reason", "Why it is not served."),
    derived(Kind.TEXT, "reason_es", "The reason in Spanish."),
    derived(Kind.TIMESTAMP, "loaded_at", "When loading ends."),
    derived(Kind.TIMESTAMP, "returns_at", "When the vehicle is back."),
    derived(Kind.FLAG, "pickup", "Whether the customer collects it."),
    derived(Kind.NUMBER, "benefit", "The benefit, given or from the priorities."),
)

DISPATCH_GAINS = result(
    "dispatch_gains",
    "What one more truck, or one more place at a bay, would add.",
    derived(Kind.TEXT, "kind", "vehicle or bay."),
    derived(Kind.TEXT, "name", "The bay, or a vehicle like the one added."),
    derived(Kind.NUMBER, "gain", "Score added."),
    *MESSAGE,
)

PRIORITY_WEIGHTS = result(
    "priority_weights",
    "The weights of the analytic hierarchy process.",
    derived(Kind.TEXT, "criterion", "The criterion."),
    derived(Kind.NUMBER, "weight", "Its weight. They sum to 1."),
    derived(Kind.NUMBER, "consistency_ratio", "Consistency of all the judgements. At most 0.10."),
)

DISPATCH_INDICATORS = result(
    "dispatch_indicators",
    "The day's indicators.",
    derived(Kind.TEXT, "indicator", "The indicator, such as vehicle_use."),
    derived(Kind.TEXT, "name", "The vehicle, bay or carrier, where it is about one."),
    derived(Kind.NUMBER, "value", "Its value. Shares are fractions."),
)

TABLES = (
    DISPATCH_PLANS,
    DISPATCHES,
    DISPATCH_GAINS,
    PRIORITY_WEIGHTS,
    DISPATCH_INDICATORS,
)
