"""The tables of a supply plan."""

from dataclasses import replace

from abasto.language import Message
from abasto.schema.columns import (
    DATED,
    ITEM,
    LEAD_TIME,
    PERIOD,
    SITE,
    SOURCE,
    amount,
    ceiling,
    column,
    derived,
    flag,
    floor,
    key,
    text,
)
from abasto.schema.model import Kind, Table

_RECIPE = key("recipe", "receta", "The recipe.", "La receta.", refers_to=("recipes.recipe",))
_UNIT = text("unit", "unidad", "Its unit, for display.", "Su unidad, solo para mostrar.")
_LAST_DAY = derived(Kind.DATE, "last_day", "The latest date among the lines summed into this row.")

ITEMS = Table(
    "items",
    Message(
        "Everything bought, made, stored or sold.",
        "Todo lo que se compra, fabrica, almacena o vende.",
    ),
    (
        replace(ITEM, refers_to=()),
        _UNIT,
        flag(
            "whole_units",
            "unidades_enteras",
            "Yes if it cannot be split.",
            "Sí, si no se puede fraccionar.",
        ),
        amount(
            "volume",
            "volumen",
            "Space that one unit takes in a store or truck.",
            "Espacio que ocupa una unidad en un almacén o camión.",
            default=1,
        ),
        text(
            "forecast_method",
            "metodo_pronostico",
            "Forecast method for this item, instead of the case's.",
            "Método de pronóstico de este artículo, en lugar del que usa el caso.",
        ),
        *SOURCE,
    ),
    spanish="articulos",
)

SITES = Table(
    "sites",
    Message(
        "Plants, stores and branches. Without this table there is one site, main.",
        "Plantas, almacenes y sucursales. Sin esta tabla hay una sola sede, main.",
    ),
    (
        key("site", "sede", "The site.", "La sede."),
        ceiling(
            "storage_capacity",
            "capacidad_almacen",
            "Volume that its closing stocks may take.",
            "Volumen que pueden ocupar sus existencias finales.",
        ),
        *SOURCE,
    ),
    spanish="sedes",
)

SUPPLIERS = Table(
    "suppliers",
    Message("What can be bought, from whom.", "Qué se puede comprar y a quién."),
    (
        key("supplier", "proveedor", "The supplier.", "El proveedor."),
        ITEM,
        PERIOD,
        amount("price", "precio", "Price per unit.", "Precio por unidad."),
        ceiling(
            "capacity",
            "capacidad",
            "Most it sells in a period, over all sites. The word forecast takes it from "
            "supply_history.",
            "Máximo que vende en un periodo, entre todas las sedes. La palabra pronóstico lo "
            "toma de historial_suministro.",
        ),
        floor(
            "min_order",
            "pedido_minimo",
            "Least it sells in a period, if it sells any.",
            "Mínimo que vende en un periodo, si vende algo.",
        ),
        amount(
            "order_cost",
            "costo_pedido",
            "Fixed cost of each period with an order.",
            "Costo fijo de cada periodo con pedido.",
        ),
        LEAD_TIME,
        derived(Kind.FLAG, "capacity_forecast", "True where the capacity cell says forecast."),
        *SOURCE,
    ),
    spanish="proveedores",
    timed=True,
)

LANES = Table(
    "lanes",
    Message(
        "Routes from a supplier or a site to a site.",
        "Rutas desde un proveedor o una sede hasta una sede.",
    ),
    (
        key(
            "origin",
            "origen",
            "A supplier or a site.",
            "Un proveedor o una sede.",
            refers_to=("sites.site", "suppliers.supplier"),
        ),
        key("destination", "destino", "A site.", "Una sede.", refers_to=("sites.site",)),
        key(
            "item",
            "articulo",
            "Blank: every item with no lane of its own between the two places.",
            "En blanco: todo artículo sin ruta propia entre los dos lugares.",
            required=False,
            refers_to=("items.item",),
        ),
        PERIOD,
        amount("unit_cost", "costo_unitario", "Freight per unit.", "Flete por unidad."),
        ceiling(
            "capacity",
            "capacidad",
            "Most volume carried in a period.",
            "Volumen máximo transportado en un periodo.",
        ),
        LEAD_TIME,
        ceiling(
            "truck_capacity",
            "capacidad_camion",
            "Volume that one truck holds.",
            "Volumen que cabe en un camión.",
            positive=True,
        ),
        amount(
            "truck_cost",
            "costo_camion",
            "Cost of each truck sent.",
            "Costo de cada camión enviado.",
        ),
        *SOURCE,
    ),
    spanish="rutas",
    timed=True,
)

RECIPES = Table(
    "recipes",
    Message("Ways of making things, and where.", "Formas de fabricar, y dónde."),
    (
        replace(_RECIPE, refers_to=()),
        SITE,
        PERIOD,
        amount(
            "unit_cost",
            "costo_unitario",
            "Cost per unit run, apart from its inputs.",
            "Costo por unidad procesada, aparte de sus insumos.",
        ),
        amount(
            "setup_cost",
            "costo_preparacion",
            "Fixed cost of each period in which it runs.",
            "Costo fijo de cada periodo en que se usa.",
        ),
        floor("min_lot", "lote_minimo", "Smallest run, if it runs.", "Corrida mínima, si se usa."),
        amount(
            "lot_multiple",
            "multiplo_lote",
            "A run is a multiple of this.",
            "La corrida es un múltiplo de esta cantidad.",
        ),
        floor(
            "min_quantity",
            "cantidad_minima",
            "Least that must be run in a period.",
            "Mínimo que debe procesarse en un periodo.",
        ),
        ceiling(
            "max_quantity",
            "cantidad_maxima",
            "Most that may be run in a period.",
            "Máximo que puede procesarse en un periodo.",
        ),
        LEAD_TIME,
        *SOURCE,
    ),
    spanish="recetas",
    timed=True,
)

RECIPE_ITEMS = Table(
    "recipe_items",
    Message("What each recipe takes and gives.", "Lo que consume y produce cada receta."),
    (
        _RECIPE,
        ITEM,
        column(
            Kind.CHOICE,
            "role",
            "rol",
            "Whether the recipe takes the item or gives it.",
            "Si la receta consume el artículo o lo produce.",
            key=True,
            required=True,
            choices=(Message("input", "entrada"), Message("output", "salida")),
        ),
        amount(
            "quantity",
            "cantidad",
            "Quantity per unit run.",
            "Cantidad por unidad procesada.",
            required=True,
        ),
        *SOURCE,
    ),
    spanish="receta_articulos",
)

RECIPE_RESOURCES = Table(
    "recipe_resources",
    Message(
        "The machines and labour that each recipe uses.",
        "Las máquinas y la mano de obra que usa cada receta.",
    ),
    (
        _RECIPE,
        key(
            "resource", "recurso", "The resource.", "El recurso.", refers_to=("resources.resource",)
        ),
        amount("quantity", "cantidad", "Use per unit run.", "Uso por unidad procesada."),
        amount(
            "setup_quantity",
            "cantidad_preparacion",
            "Use in each period in which the recipe runs.",
            "Uso en cada periodo en que se usa la receta.",
        ),
        *SOURCE,
    ),
    spanish="receta_recursos",
)

RESOURCES = Table(
    "resources",
    Message("Machines, lines and labour.", "Máquinas, líneas y mano de obra."),
    (
        key("resource", "recurso", "The resource.", "El recurso."),
        SITE,
        PERIOD,
        ceiling(
            "capacity",
            "capacidad",
            "Available in a period, without overtime.",
            "Disponible en un periodo, sin horas extra.",
        ),
        ceiling(
            "overtime_max",
            "horas_extra_max",
            "Most overtime in a period. Blank: none.",
            "Máximo de horas extra en un periodo. En blanco: ninguna.",
            default=0,
        ),
        amount(
            "overtime_cost",
            "costo_hora_extra",
            "Cost per unit of overtime.",
            "Costo por unidad de tiempo extra.",
        ),
        _UNIT,
        *SOURCE,
    ),
    spanish="recursos",
    timed=True,
)

STOCK = Table(
    "stock",
    Message(
        "Opening stock, and the rules for keeping it.",
        "Existencias iniciales y reglas para mantenerlas.",
    ),
    (
        ITEM,
        SITE,
        PERIOD,
        amount(
            "initial",
            "inicial",
            "Stock when the first period opens.",
            "Existencias al abrir el primer periodo.",
        ),
        floor(
            "safety_stock",
            "stock_seguridad",
            "Least closing stock.",
            "Existencias finales mínimas.",
        ),
        amount(
            "service_level",
            "nivel_servicio",
            "Chance of not running out, such as 95%. Sets a safety stock from the forecast's "
            "error.",
            "Probabilidad de no agotarse, como 95%. Fija un stock de seguridad según el error "
            "del pronóstico.",
            maximum=0.9999,
            default=None,
        ),
        amount(
            "below_safety_cost",
            "costo_bajo_seguridad",
            "Cost per unit and period below the safety stock. Blank: it may not fall below.",
            "Costo por unidad y periodo bajo el stock de seguridad. En blanco: no puede bajar "
            "de él.",
            default=None,
        ),
        ceiling("max_stock", "stock_maximo", "Most closing stock.", "Existencias finales máximas."),
        amount(
            "holding_cost",
            "costo_almacenamiento",
            "Cost per unit of closing stock.",
            "Costo por unidad de existencias finales.",
        ),
        derived(Kind.NUMBER, "service_stock", "The safety stock worked out from service_level."),
        *SOURCE,
    ),
    spanish="inventario",
    timed=True,
)

DEMAND = Table(
    "demand",
    Message("What customers want.", "Lo que piden los clientes."),
    (
        ITEM,
        SITE,
        PERIOD,
        amount(
            "quantity",
            "cantidad",
            "Quantity wanted, or the word unlimited. Blank: forecast from the history.",
            "Cantidad pedida, o la palabra ilimitado. En blanco: se pronostica con el historial.",
            unlimited=True,
        ),
        amount(
            "confirmed",
            "confirmado",
            "Firm orders. A forecast is never below them.",
            "Pedidos en firme. El pronóstico nunca queda por debajo.",
        ),
        floor(
            "minimum",
            "minimo",
            "Least to sell. With it, the rest is optional.",
            "Mínimo a vender. Con él, el resto es opcional.",
            default=None,
        ),
        amount("price", "precio", "Price per unit sold.", "Precio por unidad vendida."),
        amount(
            "shortage_cost",
            "costo_faltante",
            "Cost per unit not sold. With it, demand may go unmet.",
            "Costo por unidad no vendida. Con él, la demanda puede quedar sin atender.",
            default=None,
        ),
        amount(
            "backlog_cost",
            "costo_atraso",
            "Cost per unit sold and still undelivered when the period ends. Blank: no delay.",
            "Costo por unidad vendida y aún sin entregar al cerrar el periodo. En blanco: sin "
            "atrasos.",
            default=None,
        ),
        *SOURCE,
    ),
    spanish="demanda",
    timed=True,
)

RECEIPTS = Table(
    "receipts",
    Message(
        "Goods already on their way, and already paid for.", "Mercadería ya en camino y ya pagada."
    ),
    (
        ITEM,
        SITE,
        DATED,
        amount(
            "quantity", "cantidad", "Quantity that arrives.", "Cantidad que llega.", required=True
        ),
        *SOURCE,
    ),
    spanish="recepciones",
    adds_up=True,
)

SALES_HISTORY = Table(
    "sales_history",
    Message(
        "Past sales, by period or line by line.", "Ventas pasadas, por periodo o línea por línea."
    ),
    (
        ITEM,
        SITE,
        DATED,
        amount(
            "quantity",
            "cantidad",
            "Quantity sold. Returns are negative.",
            "Cantidad vendida. Las devoluciones son negativas.",
            minimum=None,
        ),
        _LAST_DAY,
        *SOURCE,
    ),
    spanish="historial_ventas",
    adds_up=True,
)

SUPPLY_HISTORY = Table(
    "supply_history",
    Message(
        "What suppliers could deliver in the past.",
        "Lo que los proveedores pudieron entregar en el pasado.",
    ),
    (
        key(
            "supplier",
            "proveedor",
            "The supplier.",
            "El proveedor.",
            refers_to=("suppliers.supplier",),
        ),
        ITEM,
        DATED,
        amount("quantity", "cantidad", "Quantity delivered.", "Cantidad entregada.", minimum=None),
        _LAST_DAY,
        *SOURCE,
    ),
    spanish="historial_suministro",
    adds_up=True,
)

TABLES = (
    ITEMS,
    SITES,
    SUPPLIERS,
    LANES,
    RECIPES,
    RECIPE_ITEMS,
    RECIPE_RESOURCES,
    RESOURCES,
    STOCK,
    DEMAND,
    RECEIPTS,
    SALES_HISTORY,
    SUPPLY_HISTORY,
)
