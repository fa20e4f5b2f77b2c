"""Columns that several listings share."""

from abasto.messages.language import Text
from abasto.report.blocks import Field, Style

NO_LIMIT = Text("no limit", "sin límite")

ITEM = Field("item", Text("Item", "Artículo"))
SITE = Field("site", Text("Site", "Sede"))
UNIT = Field("unit", Text("Unit", "Unidad"))
SUPPLIER = Field("supplier", Text("Supplier", "Proveedor"))
SCENARIO = Field("scenario", Text("Scenario", "Escenario"))
NAME = Field("name", Text("Name", "Nombre"))
PERIOD = Field("period", Text("Period", "Periodo"), Style.PERIOD)
ARRIVES = Field("arrives", Text("Arrives", "Llega"), Style.PERIOD)
QUANTITY = Field("quantity", Text("Quantity", "Cantidad"), Style.NUMBER)
AMOUNT = Field("amount", Text("Amount", "Monto"), Style.MONEY)
SHARE = Field("share", Text("Share", "Participación"), Style.SHARE)
REVENUE = Field("revenue", Text("Revenue", "Ingresos"), Style.MONEY)
TOTAL_COST = Field("total_cost", Text("Total cost", "Costo total"), Style.MONEY)
PROFIT = Field("profit", Text("Profit", "Utilidad"), Style.MONEY)
STATUS = Field("status", Text("Status", "Estado"))
FIGURE = Field("figure", Text("Figure", "Dato"))
NOW = Field("value", Text("Now", "Actual"), Style.NUMBER)
SOURCE = Field("source", Text("File and row", "Archivo y fila"))
INDICATOR = Field("indicator", Text("Indicator", "Indicador"))
