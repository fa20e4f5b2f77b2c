"""What is sold, what it earns, and what demand goes unmet."""

from abasto.messages.language import Text
from abasto.report import fields
from abasto.report.blocks import Field, Listing, Section, Style
from abasto.report.grids import earliest, sheet_grid
from abasto.report.indicators import key_figures
from abasto.report.view import NOISE, View

_TITLE = Text("Sales", "Ventas")
_BY_ITEM = Text("Sales by item", "Ventas por artículo")
_UNIT_COST = Text(
    "The unit cost is that of the units sold, whether made in the plan or taken from stock.",
    "El costo unitario es el de las unidades vendidas, se produzcan en el plan o salgan del stock.",
)
_SHORT = Text("Unmet and late demand", "Demanda sin atender o atrasada")
_DEMAND = Field("demand", Text("Demand", "Demanda"), Style.NUMBER, fields.NO_LIMIT)
_SOLD = Text("Sold", "Vendido")
_UNMET = Text("Unmet", "Sin atender")
_VOLUMES = (
    fields.ITEM,
    Field("abc_class", Text("ABC class", "Clase ABC")),
    fields.UNIT,
    _DEMAND,
    Field("sold", _SOLD, Style.NUMBER),
    Field("fill_rate", Text("Demand met", "Demanda atendida"), Style.SHARE),
    Field("unit_cost", Text("Unit cost", "Costo unitario"), Style.PRICE),
)
_EARNINGS = (
    Field("unit_margin", Text("Unit margin", "Margen unitario"), Style.PRICE),
    fields.REVENUE,
    Field("profit_forgone", Text("Profit forgone", "Utilidad no percibida"), Style.MONEY),
)
_SHORT_FIELDS = (
    *(fields.PERIOD, fields.ITEM, fields.SITE, fields.UNIT, _DEMAND),
    Field("quantity", _SOLD, Style.NUMBER),
    Field("shortage", _UNMET, Style.NUMBER),
    Field("backlog", Text("Still to deliver", "Por entregar"), Style.NUMBER),
)
_INDICATORS = (
    *("fill_rate", "units_sold", "unmet_demand", "cost_per_unit", "margin_per_unit"),
    *("revenue_forgone", "profit_forgone", "productivity"),
)


def section(view: View) -> Section:
    return Section("sales", _TITLE, [key_figures(view, *_INDICATORS), _by_item(view)])


def sheets(view: View) -> list[Listing]:
    sales = view["sales"]
    keys = [fields.ITEM, fields.SITE, fields.UNIT]
    is_short = (sales["shortage"] > NOISE) | (sales["backlog"] > NOISE)
    short, cut = earliest(view, sales[is_short], "sales")
    short = view.with_units(short).sort_values("period", kind="stable")
    return [
        sheet_grid(view, _TITLE, view.with_units(sales), keys, "sales", adds_up=True),
        _by_item(view),
        Listing(_SHORT, short, _SHORT_FIELDS, cut=cut, is_plan=True),
    ]


def _by_item(view: View) -> Listing:
    rows = view.with_units(view["item_indicators"])
    rows = rows.sort_values(["revenue", "sold"], ascending=False, kind="stable")
    columns = [*_VOLUMES, *(_EARNINGS if view.earns else ())]
    return Listing(_BY_ITEM, rows, columns, _UNIT_COST, is_plan=True)
