"""The supply plan's indicators, as key figures."""

from abasto.report.blocks import Figure, Figures
from abasto.report.view import NOISE, View
from abasto.schema.results.explanation import INDICATOR_NAMES


def key_figures(view: View, *wanted: str) -> Figures:
    """Those of the `wanted` indicators that the plan has. A zero is news only in the fill rate."""
    rows = view["indicators"]
    values = rows[rows["name"].isna()].set_index("indicator")["value"]
    styles = {
        "fill_rate": view.share,
        "truck_fill": view.share,
        "revenue_forgone": view.money,
        "profit_forgone": view.money,
        "cost_per_unit": view.price,
        "margin_per_unit": view.price,
    }
    return Figures(
        [
            Figure(INDICATOR_NAMES[name], styles.get(name, view.number)(values[name]))
            for name in wanted
            if name in values and (name == "fill_rate" or abs(values[name]) > NOISE)
        ]
    )
