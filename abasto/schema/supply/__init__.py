"""The tables of a supply plan."""

from abasto.schema.supply import buying, history, items, making, selling, stock

TABLES = (
    items.ITEMS,
    items.SITES,
    buying.SUPPLIERS,
    buying.LANES,
    making.RECIPES,
    making.RECIPE_ITEMS,
    making.RECIPE_RESOURCES,
    making.RESOURCES,
    stock.STOCK,
    selling.DEMAND,
    stock.RECEIPTS,
    history.SALES_HISTORY,
    history.SUPPLY_HISTORY,
)
