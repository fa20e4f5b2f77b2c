"""Recipes, and the resources that they use."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    ITEM,
    LEAD_TIME,
    PERIOD,
    SITE,
    SOURCE,
    UNIT,
    amount,
    ceiling,
    column,
    floor,
    key,
)
from abasto.schema.model import Kind, Limit, LimitKind, Table

_RECIPE = key("recipe", "receta", "The recipe.", "La receta.", refers_to=("recipes.recipe",))

RECIPES = Table(
    "recipes",
    Message("Ways of making things, and where.", "Formas de fabricar, y dónde."),
    (
        replace(_RECIPE, refers_to=(), synonyms="name, nombre"),
        SITE,
        PERIOD,
        amount(
            "unit_cost",
            "costo_unitario",
            "Cost per unit run, apart from its inputs.",
            "Costo por unidad procesada, aparte de sus insumos.",
            label=Message("Production cost", "Costo de producción"),
            synonyms="production cost, costo de producción",
        ),
        amount(
            "setup_cost",
            "costo_preparacion",
            "Fixed cost of each period in which it runs.",
            "Costo fijo de cada periodo en que se usa.",
            label=Message("Setup cost", "Costo de preparación"),
            synonyms="costo de setup, costo de arranque, costo de cambio",
        ),
        floor(
            "min_lot",
            "lote_minimo",
            "Smallest run, if it runs.",
            "Corrida mínima, si se usa.",
            label=Message("Minimum lot", "Lote mínimo"),
            synonyms="minimum lot, min batch, lote min",
            limit=Limit(
                LimitKind.FLOOR,
                Text("the minimum lot of {name}{at}", "el lote mínimo de {name}{at}"),
            ),
        ),
        amount(
            "lot_multiple",
            "multiplo_lote",
            "A run is a multiple of this.",
            "La corrida es un múltiplo de esta cantidad.",
            label=Message("Lot multiple", "Múltiplo de lote"),
            synonyms="batch multiple, múltiplo",
            limit=Limit(
                LimitKind.MULTIPLE, Text("the run of {name}{at}", "la corrida de {name}{at}")
            ),
        ),
        floor(
            "min_quantity",
            "cantidad_minima",
            "Least that must be run in a period.",
            "Mínimo que debe procesarse en un periodo.",
            label=Message("Minimum production", "Producción mínima"),
            synonyms="minimum quantity, minimum, min, mínimo, cantidad min, producción mínima",
            limit=Limit(
                LimitKind.FLOOR,
                Text("the minimum run of {name}{at}", "la corrida mínima de {name}{at}"),
            ),
        ),
        ceiling(
            "max_quantity",
            "cantidad_maxima",
            "Most that may be run in a period.",
            "Máximo que puede procesarse en un periodo.",
            label=Message("Maximum production", "Producción máxima"),
            synonyms="maximum quantity, maximum, max, máximo, cantidad max, producción máxima",
            limit=Limit(
                LimitKind.CAPACITY,
                Text("the maximum run of {name}{at}", "la corrida máxima de {name}{at}"),
            ),
        ),
        replace(LEAD_TIME, label=Message("Production lead time", "Plazo de producción")),
        *SOURCE,
    ),
    spanish="recetas",
    timed=True,
    synonyms="recipe, processes, receta, procesos",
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
            synonyms="type, direction, tipo, papel, función, entrada salida",
        ),
        amount(
            "quantity",
            "cantidad",
            "Quantity per unit run.",
            "Cantidad por unidad procesada.",
            required=True,
            label=Message("Quantity in the recipe", "Cantidad en la receta"),
        ),
        *SOURCE,
    ),
    spanish="receta_articulos",
    synonyms="recipe item, bom, bill of materials, recetas artículos, artículos de "
    "receta, receta items, receta productos, receta insumos, insumos de "
    "receta, lista de materiales, ingredientes",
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
        amount(
            "quantity",
            "cantidad",
            "Use per unit run.",
            "Uso por unidad procesada.",
            label=Message("Resource use per unit", "Uso del recurso por unidad"),
            synonyms="usage, use, time, hours, uso, consumo, tiempo, horas, minutos",
        ),
        amount(
            "setup_quantity",
            "cantidad_preparacion",
            "Use in each period in which the recipe runs.",
            "Uso en cada periodo en que se usa la receta.",
            label=Message("Resource use per setup", "Uso del recurso por preparación"),
            synonyms="setup time, setup, tiempo de preparación, preparación",
        ),
        *SOURCE,
    ),
    spanish="receta_recursos",
    synonyms="recipe resource, routings, recetas recursos, recursos de receta",
)

RESOURCES = Table(
    "resources",
    Message("Machines, lines and labour.", "Máquinas, líneas y mano de obra."),
    (
        key("resource", "recurso", "The resource.", "El recurso.", synonyms="name, nombre"),
        SITE,
        PERIOD,
        ceiling(
            "capacity",
            "capacidad",
            "Available in a period, without overtime.",
            "Disponible en un periodo, sin horas extra.",
            label=Message("Resource capacity", "Capacidad del recurso"),
            synonyms="available, disponible, disponibilidad",
            limit=Limit(
                LimitKind.CAPACITY, Text("the capacity of {name}{at}", "la capacidad de {name}{at}")
            ),
        ),
        ceiling(
            "overtime_max",
            "horas_extra_max",
            "Most overtime in a period. Blank: none.",
            "Máximo de horas extra en un periodo. En blanco: ninguna.",
            default=0,
            label=Message("Overtime limit", "Límite de horas extra"),
            synonyms="max overtime, overtime hours, horas extra, horas extras, horas extra "
            "máximas, horas extras max, máximo de horas extra, horas extra máximo, "
            "max horas extra, sobretiempo máximo, tiempo extra máximo",
            limit=Limit(
                LimitKind.CAPACITY,
                Text(
                    "the overtime allowed on {name}{at}", "el tiempo extra permitido de {name}{at}"
                ),
                curable=False,
            ),
        ),
        amount(
            "overtime_cost",
            "costo_hora_extra",
            "Cost per unit of overtime.",
            "Costo por unidad de tiempo extra.",
            label=Message("Overtime cost", "Costo de horas extra"),
            synonyms="costo de horas extra, costo de horas extras, costo de sobretiempo, costo "
            "de tiempo extra",
        ),
        UNIT,
        *SOURCE,
    ),
    spanish="recursos",
    timed=True,
    synonyms="resource, machines, recurso, máquinas, capacidades",
)
