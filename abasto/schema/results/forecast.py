"""Forecasts, and the evidence for them."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import ITEM, PERIOD, SITE, result

FORECASTS = result(
    "forecasts",
    "Forecast demand.",
    ITEM,
    SITE,
    PERIOD,
    derived(Kind.NUMBER, "quantity", "The forecast."),
    derived(Kind.NUMBER, "lower", "Lower end of the 80% interval."),
    derived(Kind.NUMBER, "upper", "Upper end of the 80% interval."),
    derived(Kind.TEXT, "method", "The method that made it."),
    derived(
        Kind.NUMBER,
        "planned",
        "The demand planned: the forecast, raised to confirmed orders or the minimum. Null where "
        "a given figure was used.",
    ),
)

SUPPLY_FORECASTS = result(
    "supply_forecasts",
    "Forecast supplier capacity.",
    derived(Kind.TEXT, "supplier", "The supplier."),
    ITEM,
    PERIOD,
    derived(Kind.NUMBER, "quantity", "The forecast."),
    derived(Kind.NUMBER, "lower", "Lower end of the 80% interval."),
    derived(Kind.NUMBER, "upper", "Upper end of the 80% interval."),
    derived(Kind.TEXT, "method", "The method that made it."),
)

BACKTESTS = result(
    "backtests",
    "Each method's errors from rolling origins, beside the naive forecast's.",
    ITEM,
    SITE,
    derived(Kind.TEXT, "supplier", "The supplier, for a series of supply."),
    derived(Kind.TEXT, "method", "The method."),
    derived(Kind.TEXT, "status", "ok or failed."),
    derived(Kind.NUMBER, "weight", "Its share of the published forecast."),
    derived(Kind.INTEGER, "origins", "How many earlier forecasts the errors come from."),
    derived(Kind.NUMBER, "mad", "Mean absolute error."),
    derived(Kind.NUMBER, "mape", "Mean absolute percentage error, as a fraction."),
    derived(Kind.NUMBER, "mase", "Mean absolute scaled error."),
    derived(Kind.NUMBER, "bias", "Mean of forecast minus actual."),
    derived(Kind.TEXT, "detail", "The fitted model or equation, or why it failed."),
    derived(Kind.TEXT, "detail_es", "The same, in Spanish."),
    derived(Kind.NUMBER, "fit_mad", "Mean absolute error on the history that it was fitted to."),
    derived(Kind.NUMBER, "r_squared", "R² of a trend."),
)

TABLES = (
    FORECASTS,
    SUPPLY_FORECASTS,
    BACKTESTS,
)
