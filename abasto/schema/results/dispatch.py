"""The day's schedule."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import MESSAGE, result

_TRIP = (
    derived(Kind.TEXT, "order_id", "The order."),
    derived(Kind.TEXT, "vehicle", "The vehicle. Null for a pickup or an order left out."),
    derived(Kind.TEXT, "bay", "The loading bay."),
    derived(Kind.TIMESTAMP, "starts_at", "When loading starts."),
    derived(Kind.TIMESTAMP, "arrives_at", "When the goods arrive."),
)
_DETAILS = (
    derived(Kind.TIMESTAMP, "loaded_at", "When loading ends."),
    derived(Kind.TIMESTAMP, "returns_at", "When the vehicle is back."),
    derived(Kind.FLAG, "pickup", "Whether the customer collects it."),
    derived(Kind.TEXT, "product", "What is loaded."),
    derived(Kind.TEXT, "customer", "Who ordered it."),
    derived(Kind.NUMBER, "quantity", "The load."),
)

DISPATCH_PLANS = result(
    "dispatch_plans",
    "The schedule as a whole.",
    derived(Kind.TEXT, "status", "optimal, or feasible if the search stopped early."),
    derived(Kind.NUMBER, "score", "The schedule's score."),
    derived(Kind.NUMBER, "bound", "No schedule scores more than this."),
    derived(Kind.NUMBER, "gap", "How far the score may be from the best, as a fraction."),
    derived(Kind.INTEGER, "served", "Orders that the fleet serves."),
    derived(Kind.TIMESTAMP, "day_starts_at", "When the dispatch day starts."),
    derived(Kind.TIMESTAMP, "day_ends_at", "When it ends. Vehicles may return later."),
)

DISPATCHES = result(
    "dispatches",
    "Each order: when it leaves, or why it does not.",
    *_TRIP,
    derived(Kind.FLAG, "served", "Whether the fleet serves it."),
    derived(Kind.TEXT, "reason", "Why it is not served."),
    derived(Kind.TEXT, "reason_es", "The reason in Spanish."),
    derived(
        Kind.TEXT,
        "reason_code",
        "pickup, not_released, no_vehicles, no_feature, too_large, too_late, bay_full or "
        "outranked.",
    ),
    *_DETAILS,
    derived(Kind.NUMBER, "benefit", "The benefit, given or from the priorities."),
    derived(Kind.NUMBER, "score", "What it adds to the score. Null unless served."),
)

RUN_SHEETS = result(
    "run_sheets",
    "The day of each vehicle and each bay, in order. Each row is a bar of the Gantt chart.",
    derived(Kind.TEXT, "kind", "vehicle or bay."),
    derived(Kind.TEXT, "name", "The vehicle or bay whose sheet this is."),
    derived(Kind.INTEGER, "sequence", "The row's position on its sheet, from 1."),
    derived(Kind.INTEGER, "place", "The place at the bay, from 1."),
    *_TRIP,
    *_DETAILS,
)

DISPATCH_GAINS = result(
    "dispatch_gains",
    "What one more truck, or one more place at a bay, would add.",
    derived(Kind.TEXT, "kind", "vehicle or bay."),
    derived(Kind.TEXT, "name", "The bay, or a vehicle like the one added."),
    derived(Kind.NUMBER, "gain", "The score that it adds, at least."),
    derived(Kind.NUMBER, "at_most", "It adds no more than this."),
    derived(Kind.FLAG, "proved", "Whether gain is exact, to 0.001% of the score."),
    *MESSAGE,
)

PRIORITY_WEIGHTS = result(
    "priority_weights",
    "The weights of the analytic hierarchy process.",
    derived(Kind.TEXT, "criterion", "The criterion."),
    derived(Kind.NUMBER, "weight", "Its weight. They sum to 1."),
    derived(Kind.NUMBER, "consistency_ratio", "Consistency of all the judgements. At most 0.10."),
    derived(Kind.FLAG, "lower_is_better", "Whether a lower score is better."),
)

DISPATCH_INDICATORS = result(
    "dispatch_indicators",
    "The day's indicators.",
    derived(Kind.TEXT, "indicator", "The indicator, such as vehicle_use."),
    derived(Kind.TEXT, "name", "The vehicle, bay or carrier, where it is about one."),
    derived(Kind.NUMBER, "value", "Its value. Shares are fractions."),
    derived(Kind.FLAG, "is_share", "Whether the value is a fraction of a whole."),
    derived(Kind.TEXT, "label", "The indicator in words, in English."),
    derived(Kind.TEXT, "label_es", "The indicator in words, in Spanish."),
)

TABLES = (
    DISPATCH_PLANS,
    DISPATCHES,
    RUN_SHEETS,
    DISPATCH_GAINS,
    PRIORITY_WEIGHTS,
    DISPATCH_INDICATORS,
)
