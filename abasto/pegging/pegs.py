"""The table `pegging`."""

import numpy as np
import pandas as pd

from abasto.case.timeline import NO_ROW
from abasto.pegging.flows import Flows
from abasto.pegging.tracing import trace


def pegs(flows: Flows) -> pd.DataFrame:
    """The table's columns and each row's `source`, for supplies and for today's shipments."""
    arrivals, tables = flows.arrivals, flows.tables
    wanted = arrivals["start"] < np.where(arrivals["kind"] == "transfer", 1, tables.published)
    traced = trace(flows, np.flatnonzero(wanted))
    supply = arrivals[["kind", "name", "slot", "start"]].take(traced["source"].to_numpy())
    use = flows.uses[["kind", "slot", "t", "row", "due"]].take(traced["use"].to_numpy())
    line = np.where(use["kind"] == "order", use["row"], NO_ROW)
    lines, calendar = tables["sales_orders"], tables.case.settings.calendar
    due = calendar.dates[use["due"].fillna(0).to_numpy(dtype=np.int64)]
    return pd.DataFrame(
        {
            "source": traced["source"].to_numpy(),
            "kind": supply["kind"].array,
            "name": supply["name"].array,
            "item": tables.items.take(flows.item[supply["slot"]]),
            "site": tables.sites.take(flows.site[supply["slot"]]),
            "period": calendar.dates[supply["start"]],
            "quantity": traced["quantity"].to_numpy(),
            "serves": use["kind"].where(use["kind"] != "run", "waste").array,
            "order": lines["order"].array.take(line, allow_fill=True),
            "end_item": tables.items.take(flows.item[use["slot"]]),
            "end_site": tables.sites.take(flows.site[use["slot"]]),
            "end_period": calendar.dates[use["t"]],
            "due_period": np.where(use["due"].notna(), due, np.datetime64("NaT")),
            "line": lines["line"].array.take(line, allow_fill=True),
            "via": tables.recipes.array.take(traced["via"].to_numpy(), allow_fill=True),
        }
    )


def pegging(pegged: pd.DataFrame) -> pd.DataFrame:
    """A shipment is no supply: its goods are pegged from where they were bought or made."""
    supplies = pegged[pegged["kind"] != "transfer"]
    return supplies.drop(columns="source").sort_values("period", kind="stable")
