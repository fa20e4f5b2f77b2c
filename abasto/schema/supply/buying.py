"""What is bought, and how goods travel."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    ITEM,
    LEAD_TIME,
    PERIOD,
    SOURCE,
    amount,
    ceiling,
    derived,
    floor,
    key,
)
from abasto.schema.model import Kind, Limit, LimitKind, Table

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
        ),
        floor(
            "min_order",
            "pedido_minimo",
            "Least it sells in a period, if it sells any.",
            "Mínimo que vende en un periodo, si vende algo.",
            label=Message("Minimum order", "Pedido mínimo"),
            synonyms="minimum order, moq, orden mínima, compra mínima, pedido min, minimum, "
            "mínimo, minimum quantity, cantidad mínima",
            limit=Limit(
                LimitKind.FLOOR,
                Text(
                    "the minimum order of {item} from {name}", "el pedido mínimo de {item} a {name}"
                ),
            ),
        ),
        floor(
            "contract_quantity",
            "cantidad_contrato",
            "Least that must be bought in each period in which an order can still arrive.",
            "Mínimo que debe comprarse en cada periodo en que un pedido aún puede llegar.",
            label=Message("Contracted quantity", "Cantidad contratada"),
            synonyms="contract, contracted quantity, take or pay, contrato, cantidad contratada, "
            "volumen contratado, compromiso de compra",
            limit=Limit(
                LimitKind.FLOOR,
                Text(
                    "the contracted quantity of {item} from {name}",
                    "la cantidad contratada de {item} con {name}",
                ),
            ),
        ),
        amount(
            "order_cost",
            "costo_pedido",
            "Fixed cost of each period with an order.",
            "Costo fijo de cada periodo con pedido.",
            label=Message("Cost per order", "Costo por pedido"),
            synonyms="ordering cost, costo de orden, costo de ordenar, costo de pedir",
        ),
        replace(LEAD_TIME, label=Message("Supplier lead time", "Plazo del proveedor")),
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
        ),
        *SOURCE,
    ),
    spanish="rutas",
    timed=True,
    synonyms="lane, routes, freight, ruta, tramos, fletes, transporte",
)
