"""The planner's words for the codes in the result tables."""

from collections.abc import Mapping

import pandas as pd

from abasto.language import Language, Text
from abasto.schema import INPUTS

STATUSES = {
    "optimal": Text("Best possible plan", "Mejor plan posible"),
    "feasible": Text("Workable, not proved best", "Viable, sin prueba de ser el mejor"),
    "infeasible": Text("No plan is possible", "Ningún plan es posible"),
    "unbounded": Text("A limit is missing", "Falta un límite"),
    "unsolved": Text("No plan found in time", "No se halló un plan a tiempo"),
    "invalid": Text("The data has errors", "Los datos tienen errores"),
}

CATEGORIES = {
    "purchase": Text("Purchases", "Compras"),
    "ordering": Text("Placing orders", "Emisión de pedidos"),
    "inbound_freight": Text("Freight from suppliers", "Flete de proveedores"),
    "transfer": Text("Transfers between sites", "Traslados entre sedes"),
    "production": Text("Production", "Producción"),
    "setup": Text("Setups", "Preparaciones"),
    "overtime": Text("Overtime", "Horas extra"),
    "holding": Text("Holding stock", "Almacenamiento"),
    "shortage": Text("Shortages", "Faltantes"),
    "backlog": Text("Late deliveries", "Entregas atrasadas"),
}

# What a cell's `input` is called.
FIGURES = {
    "plans.profit": Text("Profit", "Utilidad"),
    "plans.revenue": Text("Revenue", "Ingresos"),
    "plans.total_cost": Text("Total cost", "Costo total"),
    "dispatch_plans.score": Text("Dispatch score", "Puntaje del despacho"),
    "production.quantity": Text("Production", "Producción"),
    "purchases.quantity": Text("Purchase", "Compra"),
    "shipments.quantity": Text("Shipment", "Envío"),
    "forecasts.quantity": Text("Forecast", "Pronóstico"),
    "dispatches.vehicle": Text("Vehicle", "Vehículo"),
    "dispatches.starts_at": Text("Start of loading", "Inicio de carga"),
    "settings.value": Text("Setting", "Ajuste"),
    "items.volume": Text("Volume per unit", "Volumen por unidad"),
    "sites.storage_capacity": Text("Storage capacity", "Capacidad de almacén"),
    "suppliers.price": Text("Purchase price", "Precio de compra"),
    "suppliers.capacity": Text("Supplier capacity", "Capacidad del proveedor"),
    "suppliers.min_order": Text("Minimum order", "Pedido mínimo"),
    "suppliers.order_cost": Text("Cost per order", "Costo por pedido"),
    "suppliers.lead_time": Text("Supplier lead time", "Plazo del proveedor"),
    "lanes.unit_cost": Text("Freight per unit", "Flete por unidad"),
    "lanes.capacity": Text("Lane capacity", "Capacidad de la ruta"),
    "lanes.lead_time": Text("Time in transit", "Tiempo en tránsito"),
    "lanes.truck_capacity": Text("Truck capacity", "Capacidad del camión"),
    "lanes.truck_cost": Text("Cost per truck", "Costo por camión"),
    "recipes.unit_cost": Text("Production cost", "Costo de producción"),
    "recipes.setup_cost": Text("Setup cost", "Costo de preparación"),
    "recipes.min_lot": Text("Minimum lot", "Lote mínimo"),
    "recipes.lot_multiple": Text("Lot multiple", "Múltiplo de lote"),
    "recipes.min_quantity": Text("Minimum production", "Producción mínima"),
    "recipes.max_quantity": Text("Maximum production", "Producción máxima"),
    "recipes.lead_time": Text("Production lead time", "Plazo de producción"),
    "recipe_items.quantity": Text("Quantity in the recipe", "Cantidad en la receta"),
    "recipe_resources.quantity": Text("Resource use per unit", "Uso del recurso por unidad"),
    "recipe_resources.setup_quantity": Text(
        "Resource use per setup", "Uso del recurso por preparación"
    ),
    "resources.capacity": Text("Resource capacity", "Capacidad del recurso"),
    "resources.overtime_max": Text("Overtime limit", "Límite de horas extra"),
    "resources.overtime_cost": Text("Overtime cost", "Costo de horas extra"),
    "stock.initial": Text("Opening stock", "Existencias iniciales"),
    "stock.safety_stock": Text("Safety stock", "Stock de seguridad"),
    "stock.service_level": Text("Service level", "Nivel de servicio"),
    "stock.service_stock": Text("Stock for the service level", "Stock para el nivel de servicio"),
    "stock.below_safety_cost": Text("Cost below safety stock", "Costo bajo el stock de seguridad"),
    "stock.max_stock": Text("Maximum stock", "Stock máximo"),
    "stock.holding_cost": Text("Holding cost", "Costo de almacenamiento"),
    "demand.quantity": Text("Demand", "Demanda"),
    "demand.confirmed": Text("Confirmed orders", "Pedidos confirmados"),
    "demand.minimum": Text("Minimum sales", "Venta mínima"),
    "demand.price": Text("Selling price", "Precio de venta"),
    "demand.shortage_cost": Text("Shortage cost", "Costo de faltante"),
    "demand.backlog_cost": Text("Late delivery cost", "Costo de atraso"),
    "receipts.quantity": Text("Goods on their way", "Mercadería en camino"),
    "sales_history.quantity": Text("Past sales", "Ventas pasadas"),
    "supply_history.quantity": Text("Past supply", "Suministro pasado"),
    "baseline.amount": Text("Baseline", "Línea base"),
    "cash_flows.amount": Text("Cash flow", "Flujo de caja"),
} | {f"costs.{category}": text for category, text in CATEGORIES.items()}

METHODS = {
    "auto": Text("Combination", "Combinación"),
    "arima": Text("ARIMA", "ARIMA"),
    "sarima": Text("Seasonal ARIMA", "ARIMA estacional"),
    "holt_winters": Text("Holt-Winters", "Holt-Winters"),
    "holt_winters_additive": Text("Holt-Winters, additive", "Holt-Winters aditivo"),
    "holt_winters_multiplicative": Text(
        "Holt-Winters, multiplicative", "Holt-Winters multiplicativo"
    ),
    "holt_winters_damped": Text("Holt-Winters, damped", "Holt-Winters amortiguado"),
    "holt": Text("Holt's trend", "Tendencia de Holt"),
    "simple_smoothing": Text("Simple smoothing", "Suavización simple"),
    "ets": Text("Exponential smoothing", "Suavización exponencial"),
    "theta": Text("Theta", "Theta"),
    "linear": Text("Linear trend", "Tendencia lineal"),
    "exponential": Text("Exponential trend", "Tendencia exponencial"),
    "logarithmic": Text("Logarithmic trend", "Tendencia logarítmica"),
    "power": Text("Power trend", "Tendencia potencial"),
    "polynomial": Text("Polynomial trend", "Tendencia polinómica"),
    "moving_average": Text("Moving average", "Promedio móvil"),
    "naive": Text("Last value (naive)", "Último valor (ingenuo)"),
    "seasonal_naive": Text("Last season (naive)", "Última temporada (ingenuo)"),
    "seasonal_average": Text("Seasonal average", "Promedio estacional"),
    "croston_sba": Text("Croston-SBA", "Croston-SBA"),
    "tsb": Text("TSB", "TSB"),
}

CONFIRMATIONS = {
    "confirmed": Text("Confirmed", "Confirmada"),
    "inconclusive": Text("Inconclusive", "No concluyente"),
    "impossible": Text("No plan if it rises", "Sin plan si sube"),
    "unconfirmed": Text("Not confirmed", "Sin confirmar"),
}


def named(
    codes: "pd.Series[str]", labels: Mapping[str, Text], language: Language
) -> "pd.Series[str]":
    """Each code's label. One that has none is spelt out from the schema, or from itself."""
    said = {
        code: labels[code]().say(language) if code in labels else _spelt(code, language)
        for code in codes.dropna().unique()
    }
    return codes.map(said).astype("str")


def _spelt(code: str, language: Language) -> str:
    table, _, column = code.partition(".")
    if language == "es" and table in INPUTS and column in INPUTS[table].names:
        table, column = INPUTS[table].spanish, INPUTS[table][column].spanish or column
    return (f"{table}: {column}" if column else table).replace("_", " ").capitalize()
