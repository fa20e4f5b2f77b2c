"""Short ways to make a history and forecast it."""

import numpy as np
import pandas as pd

from abasto.forecast import forecast_history
from abasto.runtime.context import Context
from tests.cases import make_case

CHRISTMAS = np.array([1, 1, 1, 1, 1, 1, 1, 1, 1, 1.5, 2, 5])


def noisy(count, spread=5, seed=0):
    """Around 100."""
    return 100 + spread * np.random.default_rng(seed).normal(size=count)


def with_history(case, series, gap=0):
    """`series` maps items to quantities that end `gap` periods before the plan. NaN is no row."""
    frames = [
        pd.DataFrame(
            {
                "item": item,
                "site": "main",
                "period": case.settings.calendar.first_day(np.arange(-len(values), 0) - gap),
                "quantity": np.asarray(values, dtype=float),
            }
        )
        for item, values in series.items()
    ]
    return case.with_tables(sales_history=pd.concat(frames).dropna())


def history_case(values, method="auto", horizon=12, period="month", gap=0):
    case = make_case({"horizon": horizon, "period": period, "forecast_method": method})
    return with_history(case, values if isinstance(values, dict) else {"a": values}, gap)


def forecast(values, *args, **kwargs):
    return forecast_history(history_case(values, *args, **kwargs), Context())


def quantities(findings, item=None):
    rows = findings["forecasts"]
    return (rows if item is None else rows[rows["item"] == item])["quantity"].to_numpy()


def said(findings, severity="warning"):
    return " ".join(p.message.en for p in findings.problems if p.severity == severity)
