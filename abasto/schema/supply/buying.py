"""What is bought, and how goods travel."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    CURRENCY,
    ITEM,
    LEAD_DAYS,
    LEAD_TIME,
    PERIOD,
    SOURCE,
    UNIT,
    amount,
    ceiling,
    derived,
    floor,
    key,
)
from abasto.schema.model import Kind, Limit, LimitKind, Measure, Table

SUPPLIERS = Table(
    "suppliers",
    Message("What can be bought, from whom.", "Qué se puede comprar y a quién."),
    (
        key("supplier", "proveedor", "The supplier.", "El proveedor."),
        ITEM,
        PERIOD,
        amount(
            "price",
            "precio",
            "Price per unit.",
            "Precio por unidad.",
            label=Message("Purchase price", "Precio de compra"),
            synonyms="cost, unit cost, purchase price, costo, costo unitario, precio de compra",
            measure=Measure.PRICE,
        ),
        ceiling(
            "capacity",
            "capacidad",
            "Most it sells in a period, over all sites. The word forecast takes it from "
            "supply_history.",
            "Máximo que vende en un periodo, entre todas las sedes. La palabra pronóstico lo "
            "toma de historial_suministro.",
            label=Message("Supplier capacity", "Capacidad del proveedor"),
            synonyms="availability, disponibilidad, oferta, máximo",
            limit=Limit(
                LimitKind.CAPACITY,
                Text("the supply of {item} from {name}", "el suministro de {item} de {name}"),
            ),
            measure=Measure.QUANTITY,
        ),
        floor(
            "min_order",
            "pedido_minimo",
            "Least it sells in a period, if it sells any.",
            "Mínimo que vende en un periodo, si vende algo.",
            label=Message("Minimum order", "Pedido mínimo"),
            synonyms="minimum order, moq, orden mínima, compra mínima, pedido min, minimum, "
            "mínimo, minimum quantity, min quantity, min qty, from quantity, cantidad mínima, "
            "desde cantidad",
            limit=Limit(
                LimitKind.FLOOR,
                Text(
                    "the minimum order of {item} from {name}", "el pedido mínimo de {item} a {name}"
                ),
            ),
            measure=Measure.QUANTITY,
        ),
        floor(
            "contract_quantity",
            "cantidad_contrato",
            "Least that must be bought in each period in which an order can still arrive.",
            "Mínimo que debe comprarse en cada periodo en que un pedido aún puede llegar.",
            label=Message("Contracted quantity", "Cantidad contratada"),
            synonyms="contracted quantity, contract qty, take or pay, cantidad contratada, "
            "volumen contratado, compromiso de compra",
            limit=Limit(
                LimitKind.FLOOR,
                Text(
                    "the contracted quantity of {item} from {name}",
                    "la cantidad contratada de {item} con {name}",
                ),
                missable=True,
            ),
            measure=Measure.QUANTITY,
        ),
        amount(
            "order_cost",
            "costo_pedido",
            "Fixed cost of each period with an order.",
            "Costo fijo de cada periodo con pedido.",
            label=Message("Cost per order", "Costo por pedido"),
            synonyms="ordering cost, costo de orden, costo de ordenar, costo de pedir",
            measure=Measure.MONEY,
        ),
        replace(LEAD_TIME, label=Message("Supplier lead time", "Plazo del proveedor")),
        LEAD_DAYS,
        replace(UNIT, synonyms="purchase unit, purchase uom, order unit, unidad de compra"),
        CURRENCY,
        amount(
            "order_multiple",
            "multiplo_pedido",
            "What a site buys in a period is a multiple of this. Blank: 1 for a pack from units, "
            "else any quantity.",
            "Lo que una sede compra en un periodo es múltiplo de esto. En blanco: 1 para un envase "
            "de unidades; si no, cualquier cantidad.",
            label=Message("Order multiple", "Múltiplo de pedido"),
            synonyms="multiple, purchase multiple, múltiplo, múltiplo de compra",
            limit=Limit(
                LimitKind.MULTIPLE,
                Text("the order of {item} from {name}", "el pedido de {item} a {name}"),
            ),
            measure=Measure.QUANTITY,
        ),
        derived(Kind.FLAG, "capacity_forecast", "True where the capacity cell says forecast."),
        *SOURCE,
    ),
    spanish="proveedores",
    timed=True,
    synonyms="supplier, vendors, proveedor",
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
            synonyms="from, source, desde",
        ),
        key(
            "destination",
            "destino",
            "A site.",
            "Una sede.",
            refers_to=("sites.site",),
            synonyms="to, hacia, hasta",
        ),
        key(
            "item",
            "articulo",
            "Blank: every item with no lane of its own between the two places.",
            "En blanco: todo artículo sin ruta propia entre los dos lugares.",
            required=False,
            refers_to=("items.item",),
        ),
        PERIOD,
        amount(
            "unit_cost",
            "costo_unitario",
            "Freight per unit.",
            "Flete por unidad.",
            label=Message("Freight per unit", "Flete por unidad"),
            synonyms="freight, flete, tarifa, flete unitario, costo de transporte",
            measure=Measure.PRICE,
        ),
        ceiling(
            "capacity",
            "capacidad",
            "Most volume carried in a period.",
            "Volumen máximo transportado en un periodo.",
            label=Message("Lane capacity", "Capacidad de la ruta"),
            limit=Limit(
                LimitKind.CAPACITY,
                Text(
                    "the capacity of the lane {name}{carrying}",
                    "la capacidad de la ruta {name}{carrying}",
                ),
            ),
        ),
        replace(LEAD_TIME, label=Message("Time in transit", "Tiempo en tránsito")),
        ceiling(
            "truck_capacity",
            "capacidad_camion",
            "Volume that one truck holds.",
            "Volumen que cabe en un camión.",
            positive=True,
            label=Message("Truck capacity", "Capacidad del camión"),
            synonyms="capacidad del vehículo",
        ),
        amount(
            "truck_cost",
            "costo_camion",
            "Cost of each truck sent.",
            "Costo de cada camión enviado.",
            label=Message("Cost per truck", "Costo por camión"),
            synonyms="costo del vehículo, costo por viaje",
            measure=Measure.MONEY,
        ),
        LEAD_DAYS,
        CURRENCY,
        *SOURCE,
    ),
    spanish="rutas",
    timed=True,
    synonyms="lane, routes, freight, ruta, tramos, fletes, transporte",
)

_SUPPLIER = key(
    "supplier", "proveedor", "The supplier.", "El proveedor.", refers_to=("suppliers.supplier",)
)

PRICE_BREAKS = Table(
    "price_breaks",
    Message("Lower prices for larger orders.", "Precios menores por pedidos mayores."),
    (
        _SUPPLIER,
        ITEM,
        amount(
            "from_quantity",
            "desde_cantidad",
            "From this quantity up, a period's whole total has this price. In the supplier row's "
            "unit.",
            "Desde esta cantidad, todo lo comprado en el periodo tiene este precio. En la unidad "
            "de la fila del proveedor.",
            key=True,
            required=True,
            default=None,
            label=Message("Quantity for the price", "Cantidad para el precio"),
            synonyms="from, from qty, quantity, min qty, min quantity, minimum quantity, minimum, "
            "min order, desde, a partir de, cantidad, cantidad desde, mínimo, cantidad mínima, "
            "pedido mínimo",
            measure=Measure.QUANTITY,
        ),
        amount(
            "price",
            "precio",
            "In the supplier row's unit and currency.",
            "En la unidad y la moneda de la fila del proveedor.",
            required=True,
            default=None,
            label=Message("Price by quantity", "Precio por volumen"),
            measure=Measure.PRICE,
        ),
        *SOURCE,
    ),
    spanish="escalas_precio",
    synonyms="price break, quantity discounts, volume discounts, escalas de precios, "
    "descuentos por volumen, precios por volumen",
)

SUPPLIER_TERMS = Table(
    "supplier_terms",
    Message(
        "What a supplier asks of a period's order of all its items together.",
        "Lo que un proveedor pide del pedido de un periodo, con todos sus artículos juntos.",
    ),
    (
        _SUPPLIER,
        PERIOD,
        floor(
            "min_order_value",
            "monto_minimo",
            "Least that an order is worth, in the case's currency.",
            "Monto mínimo de un pedido, en la moneda del caso.",
            label=Message("Minimum order value", "Monto mínimo de pedido"),
            synonyms="minimum order value, minimum order, minimum, mínimo, pedido mínimo, "
            "monto mínimo de pedido, importe mínimo, valor mínimo, compra mínima",
            limit=Limit(
                LimitKind.FLOOR,
                Text("the minimum order value of {name}", "el monto mínimo de pedido a {name}"),
            ),
        ),
        amount(
            "order_cost",
            "costo_pedido",
            "Fixed cost of each period with an order, in the case's currency.",
            "Costo fijo de cada periodo con pedido, en la moneda del caso.",
            label=Message("Cost per order of a supplier", "Costo por pedido a un proveedor"),
            synonyms="ordering cost, delivery fee, costo de orden, costo de envío",
        ),
        *SOURCE,
    ),
    spanish="condiciones_proveedor",
    timed=True,
    synonyms="supplier conditions, condiciones de proveedores, condiciones de compra",
)

BUDGETS = Table(
    "budgets",
    Message("What may be spent.", "Lo que se puede gastar."),
    (
        PERIOD,
        ceiling(
            "purchases",
            "compras",
            "Most that a period's purchases may cost.",
            "Máximo que pueden costar las compras de un periodo.",
            label=Message("Purchasing budget", "Presupuesto de compras"),
            synonyms="budget, purchasing budget, amount, presupuesto, presupuesto de compras, "
            "monto",
            limit=Limit(
                LimitKind.CAPACITY,
                Text("the purchasing budget", "el presupuesto de compras"),
                missable=True,
            ),
        ),
        *SOURCE,
    ),
    spanish="presupuestos",
    timed=True,
    synonyms="budget, purchasing budget, presupuesto, presupuesto de compras",
)
