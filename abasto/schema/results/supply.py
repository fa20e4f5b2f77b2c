"""The supply plan."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import ARRIVES, ITEM, PERIOD, SITE, result

PLANS = result(
    "plans",
    "One row for each version and scenario.",
    derived(Kind.TIMESTAMP, "created_at", "When the version was published, in UTC."),
    derived(Kind.TEXT, "status", "optimal, feasible, infeasible, unbounded, unsolved or invalid."),
    derived(Kind.NUMBER, "gap", "How far the plan may be from the best, as a fraction."),
    derived(Kind.NUMBER, "revenue", "What the plan's sales earn."),
    derived(Kind.NUMBER, "total_cost", "The sum of the plan's costs."),
    derived(Kind.NUMBER, "profit", "Revenue minus total cost."),
    derived(Kind.TEXT, "input_hash", "SHA-256 of the input files and the overridden settings."),
    derived(Kind.NUMBER, "bound", "No plan has a higher profit than this."),
)

COSTS = result(
    "costs",
    "Cost by period and category.",
    PERIOD,
    derived(Kind.TEXT, "category", "The cost category."),
    derived(Kind.NUMBER, "amount", "The cost."),
)

PRODUCTION = result(
    "production",
    "What to make.",
    derived(Kind.TEXT, "recipe", "The recipe."),
    SITE,
    PERIOD,
    ARRIVES,
    derived(Kind.NUMBER, "quantity", "Units run."),
)

PURCHASES = result(
    "purchases",
    "What to buy.",
    derived(Kind.TEXT, "supplier", "The supplier."),
    ITEM,
    SITE,
    PERIOD,
    ARRIVES,
    derived(Kind.NUMBER, "quantity", "Units ordered."),
    derived(Kind.NUMBER, "amount", "Quantity times price."),
)

SHIPMENTS = result(
    "shipments",
    "What to send from one site to another.",
    derived(Kind.TEXT, "origin", "The site that sends."),
    derived(Kind.TEXT, "destination", "The site that receives."),
    ITEM,
    PERIOD,
    ARRIVES,
    derived(Kind.NUMBER, "quantity", "Units sent."),
)

STOCK_LEVELS = result(
    "stock_levels",
    "Closing stock.",
    ITEM,
    SITE,
    PERIOD,
    derived(Kind.NUMBER, "quantity", "Units in stock when the period ends."),
)

SALES = result(
    "sales",
    "Demand, and how it is met.",
    ITEM,
    SITE,
    PERIOD,
    derived(Kind.NUMBER, "demand", "Units wanted. Null where demand is unlimited."),
    derived(Kind.NUMBER, "quantity", "Units sold."),
    derived(Kind.NUMBER, "shortage", "Units wanted and not sold."),
    derived(Kind.NUMBER, "backlog", "Units sold and still undelivered when the period ends."),
    derived(Kind.NUMBER, "revenue", "Quantity times price."),
)

RESOURCE_USE = result(
    "resource_use",
    "Use of each resource.",
    derived(Kind.TEXT, "resource", "The resource."),
    SITE,
    PERIOD,
    derived(Kind.NUMBER, "used", "Total use, setups and overtime included."),
    derived(Kind.NUMBER, "capacity", "Capacity without overtime. Null is no limit."),
    derived(Kind.NUMBER, "overtime", "Use beyond the capacity."),
)

TRUCKS = result(
    "trucks",
    "Whole trucks on the lanes that have a truck capacity.",
    derived(Kind.TEXT, "origin", "The supplier or site that sends."),
    derived(Kind.TEXT, "destination", "The site that receives."),
    derived(Kind.TEXT, "item", "The lane's item. Null for a lane that carries any."),
    PERIOD,
    derived(Kind.NUMBER, "trucks", "Trucks sent."),
    derived(Kind.NUMBER, "volume", "Volume carried."),
    derived(Kind.NUMBER, "fill", "Volume over the trucks' capacity."),
)

TABLES = (
    PLANS,
    COSTS,
    PRODUCTION,
    PURCHASES,
    SHIPMENTS,
    STOCK_LEVELS,
    SALES,
    RESOURCE_USE,
    TRUCKS,
)
