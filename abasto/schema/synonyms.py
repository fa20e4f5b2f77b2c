"""Other words that planners use for our tables, columns, settings and choices.

Each entry is a list of words with one meaning in its place; a word with two is left out. Case,
accents, spacing and small words such as "de" do not count.
"""


def _lists(**entries: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(map(str.strip, words.split(","))) for name, words in entries.items()}


TABLES = _lists(
    settings="setting, config, configuration, parameters, options, configuración, parámetros, "
    "opciones",
    items="item, products, materials, skus, artículo, productos, materiales, maestro de artículos, "
    "maestro de productos",
    sites="site, locations, plants, warehouses, branches, sede, sitios, plantas, almacenes, "
    "sucursales, locales, ubicaciones, bodegas",
    suppliers="supplier, vendors, proveedor",
    lanes="lane, routes, freight, ruta, tramos, fletes, transporte",
    recipes="recipe, processes, receta, procesos",
    recipe_items="recipe item, bom, bill of materials, recetas artículos, artículos de receta, "
    "receta items, receta productos, receta insumos, insumos de receta, lista de materiales, "
    "ingredientes",
    recipe_resources="recipe resource, routings, recetas recursos, recursos de receta",
    resources="resource, machines, recurso, máquinas, capacidades",
    stock="stocks, inventory, existencias, inventarios",
    demand="demands, demandas",
    receipts="receipt, in transit, scheduled receipts, recepción, recepciones programadas, "
    "en tránsito, llegadas",
    sales_history="sales, history, demand history, historical sales, ventas, historial, histórico, "
    "histórico de ventas, historia de ventas, ventas históricas, historial de demanda, "
    "demanda histórica",
    supply_history="historial de suministros, historial de abastecimiento, historial de oferta, "
    "historial de proveedores, histórico de suministro, historial de compras, purchase history",
    scenarios="scenario, what ifs, what if, escenario",
    baseline="base line, situación actual",
    cash_flows="cash flow, flujo de caja, flujos, flujo de efectivo, flujos de efectivo",
    orders="order, órdenes, órdenes de despacho",
    vehicles="vehicle, trucks, fleet, vehículo, camiones, flota",
    bays="bay, docks, loading bays, bahía, bahías de carga, muelles, andenes",
    priorities="priority, prioridad",
)

# Headers of a period, by the span that they name. A date names none.
SPANS = _lists(
    day="day, día",
    week="week, semana, sem, wk",
    month="month, mes",
    quarter="quarter, trimestre, trim",
    year="year, año, anio, ejercicio",
)

# For every table that has the column.
COLUMNS = _lists(
    item="product, material, sku, code, item code, product code, item id, product id, items, "
    "producto, insumo, materia prima, código, cod, referencia, código de artículo, "
    "código de producto, cod artículo, cod producto, id producto, artículos, productos",
    site="location, plant, warehouse, branch, store, sitio, planta, almacén, sucursal, local, "
    "ubicación, bodega, tienda, centro",
    period="date, fecha, month, mes, week, semana, day, día, quarter, trimestre, year, año, anio, "
    "ejercicio, año mes, mes año, year month",
    quantity="qty, cant",
    supplier="vendor, suministrador",
    recipe="process, proceso, fórmula",
    resource="machine, work center, máquina, equipo, línea, centro de trabajo",
    unit="uom, unit of measure, units, unidad de medida, um, und, unidades, medida",
    price="unit price, precio unitario, precio unit, pu",
    unit_cost="cost, cost per unit, costo, costo por unidad, costo unit, costo variable",
    capacity="cap, max capacity, capacidad máxima, cap máx, capacidad máx",
    lead_time="plazo de entrega, tiempo de entrega, tiempo de espera, demora",
    amount="importe, valor, value",
    whole_units="whole, integer, entero, enteros, unidad entera, indivisible",
    storage_capacity="capacity, capacidad, capacidad de almacenamiento, capacidad de almacenaje",
    min_order="minimum order, moq, orden mínima, compra mínima, pedido min",
    order_cost="ordering cost, costo de orden, costo de ordenar, costo de pedir",
    origin="from, source, desde",
    destination="to, hacia, hasta",
    truck_capacity="capacidad del vehículo",
    truck_cost="costo del vehículo, costo por viaje",
    setup_cost="costo de setup, costo de arranque, costo de cambio",
    min_lot="minimum lot, min batch, lote min",
    lot_multiple="batch multiple, múltiplo",
    min_quantity="minimum quantity, minimum, min, mínimo, cantidad min, producción mínima",
    max_quantity="maximum quantity, maximum, max, máximo, cantidad max, producción máxima",
    role="type, direction, tipo, papel, función, entrada salida",
    setup_quantity="setup time, setup, tiempo de preparación, preparación",
    overtime_max="max overtime, overtime hours, horas extra, horas extras, "
    "horas extra máximas, horas extras max, máximo de horas extra, "
    "horas extra máximo, max horas extra, sobretiempo máximo, tiempo extra máximo",
    overtime_cost="costo de horas extra, costo de horas extras, costo de sobretiempo, "
    "costo de tiempo extra",
    initial="initial stock, opening stock, on hand, initial inventory, stock inicial, "
    "inventario inicial, existencias iniciales, existencia inicial, saldo inicial, stock actual",
    safety_stock="min stock, minimum stock, stock mínimo, inventario de seguridad, "
    "existencias de seguridad, inventario mínimo",
    max_stock="maximum stock, stock max, inventario máximo, existencias máximas",
    holding_cost="storage cost, carrying cost, costo de almacenaje, costo de mantener, "
    "costo de mantenimiento, costo de inventario, costo de posesión",
    confirmed="confirmed orders, firm orders, confirmada, confirmados, pedidos confirmados, "
    "pedidos en firme",
    minimum="min, min quantity, minimum quantity, mínima, cantidad mínima, demanda mínima",
    shortage_cost="stockout cost, lost sale cost, costo de escasez, costo de quiebre, "
    "costo de rotura, costo de venta perdida, costo de faltantes",
    backlog_cost="backorder cost, costo de retraso, costo de pedido pendiente",
    forecast_method="method, método",
    key="setting, parameter, name, option, ajuste, parámetro, nombre, opción, campo, llave",
    where="filter, rows, filtro, condición, filas",
    change="operation, action, operación, acción",
    category="concept, concepto, rubro",
    concept="description, detail, descripción, detalle, rubro",
    order_id="order, order number, id, orden, id pedido, número de pedido, n pedido, no pedido, "
    "nro pedido, pedido id, código de pedido",
    product="item, material, artículo",
    customer="client",
    bay="dock, muelle, andén, zona de carga",
    load_minutes="load time, loading time, loading minutes, tiempo de carga",
    travel_minutes="travel time, tiempo de viaje, minutos de traslado",
    requires="requirements, requisitos, requerimientos",
    pickup_time="pickup, recojo, hora de recogida, hora de retiro",
    ready_time="ready, listo, listo desde",
    due_time="due, deadline, hora máxima",
    vehicle="truck, plate, camión, placa, matrícula",
    features="atributos, equipamiento",
    single_product="un solo producto, monoproducto",
    compared_to="compared with, versus, vs, comparado a, frente a",
)

_HISTORY = {
    "period": "ds, timestamp, invoice date, fecha de emisión, fecha de factura, fecha de venta, "
    "fecha de documento, fecha y hora, fecha hora",
    "quantity": "units, volume, y, unidades, volumen, kg, kilos, toneladas",
}

# For one table only.
COLUMNS_IN = {
    "items": _lists(item="name, id, nombre"),
    "sites": _lists(site="name, code, id, nombre, código"),
    "suppliers": _lists(
        price="cost, unit cost, purchase price, costo, costo unitario, precio de compra",
        capacity="availability, disponibilidad, oferta, máximo",
    ),
    "lanes": _lists(unit_cost="freight, flete, tarifa, flete unitario, costo de transporte"),
    "recipes": _lists(recipe="name, nombre", unit_cost="production cost, costo de producción"),
    "recipe_resources": _lists(
        quantity="usage, use, time, hours, uso, consumo, tiempo, horas, minutos"
    ),
    "resources": _lists(resource="name, nombre", capacity="available, disponible, disponibilidad"),
    "stock": _lists(initial="stock, quantity, existencias, cantidad, saldo, inventario"),
    "demand": _lists(
        quantity="demand, units, forecast, demanda, unidades, cantidad demandada, demanda máxima, "
        "pronóstico, previsión, ventas previstas",
        period="delivery date, due date, fecha de entrega, fecha requerida",
        price="sale price, selling price, precio de venta",
    ),
    "receipts": _lists(
        period="arrival, arrives, delivery date, llegada, fecha de llegada, fecha de entrega",
        quantity="unidades",
    ),
    "sales_history": _lists(
        item="unique id, series",
        period=_HISTORY["period"],
        quantity=_HISTORY["quantity"] + ", sales, demand, units sold, quantity sold, ventas, "
        "venta, demanda, cantidad vendida, unidades vendidas",
    ),
    "supply_history": _lists(
        period=_HISTORY["period"],
        quantity=_HISTORY["quantity"] + ", supply, delivered, suministro, cantidad entregada",
    ),
    "baseline": _lists(amount="cost, costo"),
    "cash_flows": _lists(amount="cash flow, flujo, flujo de caja"),
    "orders": _lists(quantity="tonnes, tons, toneladas, peso"),
}

SETTINGS = _lists(
    name="case, case name, caso, nombre del caso",
    period="frequency, frecuencia, periodicidad, tipo de periodo",
    start="start date, fecha de inicio, fecha inicial, comienzo",
    horizon="periods, periodos, número de periodos, horizonte de planificación",
    currency="divisa",
    time_limit="límite de tiempo, tiempo máximo",
    gap="mip gap, tolerancia",
    forecast_method="method, método, método de previsión",
    discount_rate="wacc, cok",
    risk_free_rate="tasa sin riesgo",
    market_return="rentabilidad del mercado, retorno del mercado",
    debt_share="porcentaje de deuda, participación de la deuda",
    debt_rate="costo de la deuda, interés de la deuda",
    tax_rate="tax, impuesto, impuesto a la renta, tasa impositiva, tasa de impuestos",
    economic_life="vida económica",
    day_start="inicio del día, hora de inicio",
    day_minutes="minutos del día, duración de la jornada",
    slot_minutes="minutos por franja, minutos por intervalo",
    decimal="decimal mark, decimal separator, separador decimal",
    date_order="date format, formato de fecha, orden de fechas",
    encoding="charset",
)

# By a choice's English name.
CHOICES = _lists(
    day="days, daily, días, diario, diaria",
    week="weeks, weekly, semanas, semanal",
    month="months, monthly, meses, mensual",
    quarter="quarters, quarterly, trimestres, trimestral",
    year="years, yearly, annual, años, anio, anual",
    input="in, i, inputs, consumes, ingredient, e, entradas, entra, insumo, consume, consumo, "
    "ingrediente, materia prima",
    output="out, o, outputs, produces, product, s, salidas, sale, producto, produce, producción, "
    "subproducto, coproducto",
    set="establecer, poner, asignar, reemplazar, fija",
    scale="multiply, escalar, multiplica, escala, factor",
    add="suma, aumentar, incrementar",
    insert="new, inserta, nuevo, nueva",
    purchase="purchases, purchasing, compras",
    ordering="pedido, órdenes",
    inbound_freight="freight, flete, fletes",
    transfer="transfers, traslados, transferencia, transferencias",
    setup="setups, preparaciones",
    overtime="horas extras, hora extra, sobretiempo, tiempo extra",
    holding="storage, almacenaje, inventario",
    shortage="shortages, faltantes, escasez",
    backlog="atrasos, retraso",
    profit="utilidades, ganancia, ganancias, beneficio",
    point="dot, period",
    day_first="dmy, dma, day, día, dd/mm/yyyy, dd/mm/aaaa, dd/mm",
    month_first="mdy, mda, month, mes, mm/dd/yyyy, mm/dd/aaaa, mm/dd",
)

WORDS = _lists(
    yes="yes, y, true, t, 1, x, sí, s, verdadero, v, cierto",
    no="no, n, false, f, 0, falso",
    unlimited="unlimited, no limit, infinite, infinity, inf, ilimitado, ilimitada, sin límite, "
    "sin límites, sin tope, infinito, infinita",
    forecast="forecast, pronóstico, pronosticar, pronosticado, pronosticada, previsión, proyección",
)
