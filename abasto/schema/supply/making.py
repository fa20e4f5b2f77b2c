"""Recipes, and the resources that they use."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    ITEM,
    LEAD_DAYS,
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
    text,
)
from abasto.schema.model import Kind, Limit, LimitKind, Measure, Table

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
                missable=True,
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
        LEAD_DAYS,
        text(
            "family",
            "familia",
            "Recipes of one family share the setups in family_setups.",
            "Las recetas de una familia comparten las preparaciones de preparaciones_familia.",
            label=Message("Family", "Familia"),
            synonyms="setup family, familia de preparación",
        ),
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
            measure=Measure.QUANTITY,
        ),
        UNIT,
        amount(
            "loss",
            "merma",
            "Share that is lost, such as 5%: an input takes more, and an output gives less.",
            "Parte que se pierde, como 5%: un insumo consume más y un producto rinde menos.",
            maximum=1,
            label=Message("Loss", "Merma"),
            synonyms="process loss, scrap, scrap rate, waste, loss pct, loss percent, mermas, "
            "pérdida, desperdicio, porcentaje de merma, merma de proceso",
        ),
        amount(
            "setup_quantity",
            "cantidad_preparacion",
            "Taken or given once, with no loss, in each period in which the recipe runs.",
            "Se consume o produce una vez, sin merma, en cada periodo en que se usa la receta.",
            label=Message("Fixed quantity per run", "Cantidad fija por corrida"),
            synonyms="fixed quantity, cantidad fija, consumo fijo",
            measure=Measure.QUANTITY,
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
        amount(
            "capacity_per_day",
            "capacidad_diaria",
            "Where capacity is blank: available in each working day.",
            "Si la capacidad está en blanco: disponible en cada día laborable.",
            bound=True,
            default=None,
            label=Message("Capacity per day", "Capacidad diaria"),
            synonyms="daily capacity, hours per day, capacidad por día, horas por día, horas "
            "diarias",
        ),
        replace(UNIT, about=Message("Its unit, for display.", "Su unidad, solo para mostrar.")),
        *SOURCE,
    ),
    spanish="recursos",
    timed=True,
    synonyms="resource, machines, recurso, máquinas, capacidades",
)

FAMILY_SETUPS = Table(
    "family_setups",
    Message(
        "A setup that is paid once for each resource, site and period in which a family runs.",
        "Una preparación que se paga una vez por recurso, sede y periodo en que se usa una "
        "familia.",
    ),
    (
        key("family", "familia", "The family.", "La familia.", refers_to=("recipes.family",)),
        key(
            "resource", "recurso", "The resource.", "El recurso.", refers_to=("resources.resource",)
        ),
        amount(
            "setup_quantity",
            "cantidad_preparacion",
            "Use of the resource.",
            "Uso del recurso.",
            label=Message(
                "Resource use per family setup", "Uso del recurso por preparación de familia"
            ),
            synonyms="setup time, setup, changeover time, tiempo de preparación, tiempo de cambio",
        ),
        amount(
            "setup_cost",
            "costo_preparacion",
            "Its cost.",
            "Su costo.",
            label=Message("Cost of a family setup", "Costo de preparación de familia"),
            synonyms="cost, changeover cost, costo, costo de cambio, costo de limpieza",
        ),
        *SOURCE,
    ),
    spanish="preparaciones_familia",
    synonyms="family setup, changeovers, cambios de familia",
)
