"""What explains a supply plan: its indicators, or the cures when there is none."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import CELL, ITEM, MESSAGE, PERIOD, SITE, result

CURES = result(
    "cures",
    "Changed cells that together make an impossible plan possible.",
    *CELL,
    derived(Kind.NUMBER, "value", "The figure now."),
    derived(Kind.NUMBER, "needed", "The figure that is needed."),
    *MESSAGE,
)

STORAGE_USE = result(
    "storage_use",
    "Use of each site's store.",
    SITE,
    PERIOD,
    derived(Kind.NUMBER, "used", "Volume of the closing stocks."),
    derived(Kind.NUMBER, "capacity", "Storage capacity. Null is no limit."),
)

ITEM_INDICATORS = result(
    "item_indicators",
    "Each sold item over the horizon.",
    ITEM,
    derived(Kind.NUMBER, "demand", "Units wanted. Null where demand is unlimited."),
    derived(Kind.NUMBER, "sold", "Units sold."),
    derived(Kind.NUMBER, "unmet", "Units wanted and not sold."),
    derived(Kind.NUMBER, "fill_rate", "Share of the demand that is sold."),
    derived(Kind.NUMBER, "revenue", "What its sales earn."),
    derived(Kind.NUMBER, "unit_cost", "Cost per unit sold."),
    derived(Kind.NUMBER, "unit_margin", "Average price minus unit cost."),
    derived(Kind.NUMBER, "profit_forgone", "Unmet units times the unit margin."),
    derived(Kind.TEXT, "abc_class", "A, B or C, by Pareto share."),
)

INDICATORS = result(
    "indicators",
    "The plan's overall indicators.",
    derived(Kind.TEXT, "indicator", "The indicator, such as fill_rate."),
    derived(Kind.TEXT, "name", "The resource or site, where it is about one."),
    SITE,
    derived(Kind.NUMBER, "value", "Its value. Shares are fractions."),
)

TABLES = (
    CURES,
    STORAGE_USE,
    ITEM_INDICATORS,
    INDICATORS,
)
