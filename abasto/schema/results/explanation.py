"""What explains a supply plan: its indicators, or the cures when there is none."""

from abasto.messages.language import Message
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

SHORTFALLS = result(
    "shortfalls",
    "The limits that a best-effort plan misses, and the frozen decisions that had to give way.",
    *CELL,
    derived(Kind.NUMBER, "value", "The figure that was asked for."),
    derived(Kind.NUMBER, "achieved", "The figure that the plan reaches."),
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
    derived(Kind.NUMBER, "revenue_forgone", "Unmet units times their price."),
    derived(Kind.NUMBER, "profit_forgone", "Revenue forgone less the unmet units' cost, or zero."),
    derived(
        Kind.NUMBER, "share", "Its share of revenue, or of the cost of sales if there is none."
    ),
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

INDICATOR_NAMES = {
    "fill_rate": Message("Fill rate", "Demanda atendida"),
    "units_sold": Message("Units sold", "Unidades vendidas"),
    "unmet_demand": Message("Unmet demand", "Demanda insatisfecha"),
    "revenue_forgone": Message("Revenue forgone", "Ingresos no percibidos"),
    "profit_forgone": Message("Profit forgone", "Utilidad no percibida"),
    "cost_per_unit": Message("Total cost per unit sold", "Costo total por unidad vendida"),
    "margin_per_unit": Message("Profit per unit sold", "Utilidad por unidad vendida"),
    "productivity": Message("Revenue per unit of cost", "Ingresos por unidad de costo"),
    "cost_of_sales": Message("Cost of sales", "Costo de ventas"),
    "stock_change": Message("Change in the value of stock", "Variación del valor de existencias"),
    "penalties": Message("Shortage and backlog costs", "Costos de faltantes y atrasos"),
    "unallocated_cost": Message(
        "Waste, and runs that leave nothing", "Desechos y corridas sin salida"
    ),
    "trucks": Message("Trucks sent", "Camiones enviados"),
    "truck_fill": Message("Truck fill", "Llenado de camiones"),
    "resource_use": Message("Use of capacity", "Uso de la capacidad"),
    "peak_resource_use": Message("Peak use of capacity", "Uso máximo de la capacidad"),
    "overtime": Message("Overtime", "Tiempo extra"),
    "resource_productivity": Message("Output per unit used", "Producción por unidad usada"),
    "storage_use": Message("Use of the store", "Uso del almacén"),
    "peak_storage_use": Message("Peak use of the store", "Uso máximo del almacén"),
}

TABLES = (
    CURES,
    SHORTFALLS,
    STORAGE_USE,
    ITEM_INDICATORS,
    INDICATORS,
)
