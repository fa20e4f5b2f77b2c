"""One scenario's cash flow, and the measures of whether it pays."""

import numpy as np
import pandas as pd

from abasto.case.findings import Findings
from abasto.economics.discount import per_period, per_year, yearly_rate
from abasto.economics.returns import Floats, rates_of_return
from abasto.economics.savings import without_noise
from abasto.schema import Settings
from abasto.schema.periods import Period

_ROUNDING = 1e-12
_CURVE_POINTS = 41
_CURVE_RATES = (-0.9, 100.0)  # yearly rates past these would flatten the rest of the curve


def evaluate(settings: Settings, rows: pd.DataFrame, savings: Floats | None) -> Findings:
    """The appraisal of `rows` of cash_flows, with the horizon's `savings` if there are any."""
    table = _cash_flow(settings, rows, savings)
    net, rate = table["net"].to_numpy(), yearly_rate(settings)
    returns = rates_of_return(net)
    yearly = [per_year(irr, settings.period) for irr in returns]
    measures: dict[str, float | None] = {"payback": _payback(net), "discount_rate": rate}
    if len(returns) == 1:
        measures |= {"irr": returns[0], "irr_yearly": yearly[0]}
    if rate is not None and (factors := _factors(rate, settings.period, len(net))) is not None:
        present = net * factors
        table = table.assign(present_value=present, cumulative_present_value=present.cumsum())
        benefits = float((table["savings"] - table["tax"] + table["inflows"]).to_numpy() @ factors)
        costs = float(-table["outlays"].to_numpy() @ factors)
        measures |= {
            "npv": present.sum(),
            "benefit_cost": benefits / costs if costs > 0 else None,
            "discounted_payback": _payback(present),
            "max_investment": max(0.0, present.sum() - table["outlays"].iloc[0]),
        }
    landmarks = [known for known in (rate, *yearly) if known is not None]
    return Findings(
        {
            "economics": pd.DataFrame([measures]),
            "return_rates": pd.DataFrame({"irr": returns, "irr_yearly": yearly}),
            "cash_flow_table": table,
            "npv_curve": _npv_curve(net, settings.period, landmarks),
        }
    )


def _cash_flow(settings: Settings, rows: pd.DataFrame, savings: Floats | None) -> pd.DataFrame:
    life = 0 if savings is None else settings.economic_life or settings.horizon
    periods, amounts = rows["period"].to_numpy(dtype=np.int64), rows["amount"].to_numpy()
    length = max(life, int(periods.max(initial=0))) + 1
    saved = np.zeros(length)
    if savings is not None:
        saved[1 : life + 1] = np.resize(savings, life)
    tax = saved * settings.tax_rate + 0.0
    inflows = np.bincount(periods, amounts.clip(min=0), length).astype(float)
    outlays = np.bincount(periods, amounts.clip(max=0), length).astype(float)
    net = without_noise(saved - tax + inflows + outlays, outlays, _ROUNDING)
    return pd.DataFrame(
        {
            "period_number": np.arange(length),
            "savings": saved,
            "tax": tax,
            "inflows": inflows,
            "outlays": outlays,
            "net": net,
            "cumulative": net.cumsum(),
        }
    )


def _factors(yearly: float, period: Period, length: int) -> Floats | None:
    """What one unit of each period is worth today; None if a negative rate makes it overflow."""
    exponents = -np.log1p(per_period(yearly, period)) * np.arange(length)
    return np.exp(exponents) if exponents[-1] < 600 else None


def _payback(flows: Floats) -> int | None:
    """The first period from which the running total stays at or above zero."""
    owing = np.flatnonzero(without_noise(flows.cumsum(), np.abs(flows).cumsum(), _ROUNDING) < 0)
    first = int(owing.max(initial=-1)) + 1
    return first if first < len(flows) else None


def _npv_curve(net: Floats, period: Period, landmarks: list[float]) -> pd.DataFrame:
    """NPV over a span of yearly rates that shows the rate used and each rate of return."""
    shown = [rate for rate in landmarks if _CURVE_RATES[0] < rate < _CURVE_RATES[1]]
    low = max(_CURVE_RATES[0], 1.25 * min([0.0, *shown]))
    high = max([0.3, *(1.25 * rate for rate in shown)])
    points = [
        (rate, net @ factors)
        for rate in np.unique([*np.linspace(low, high, _CURVE_POINTS), 0.0, *shown])
        if (factors := _factors(rate, period, len(net))) is not None
    ]
    return pd.DataFrame(points, columns=["rate", "npv"])
