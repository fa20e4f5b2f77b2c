"""The tables that a run produces."""

from abasto.schema.model import Table
from abasto.schema.results import (
    dispatch,
    economics,
    explanation,
    forecast,
    run,
    sensitivity,
    supply,
)

RESULTS: dict[str, Table] = {
    table.name: table
    for module in (supply, explanation, forecast, sensitivity, economics, dispatch, run)
    for table in module.TABLES
}
