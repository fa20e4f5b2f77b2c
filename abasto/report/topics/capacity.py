"""How full the machines, the labour and the stores are."""

import numpy as np
import pandas as pd

from abasto.messages.language import Text, join
from abasto.report import charts, fields
from abasto.report.blocks import Block, Chart, Field, Listing, Section, Style
from abasto.report.grids import earliest
from abasto.report.view import NOISE, View

_TITLE = Text("Capacity", "Capacidad")
_HEAT_MAP = Text("Share of capacity in use", "Porcentaje de la capacidad en uso")
_KEY = Text("Darker is fuller.", "Más oscuro es más lleno.")
_ORANGE = Text("Orange is beyond the capacity.", "El naranja supera la capacidad.")
_BUSIEST = Text("The {shown} busiest of {count}.", "Los {shown} más ocupados, de {count}.")
_HORIZON = Text("Over the whole plan", "En todo el plan")
_STORE = Text("Storage", "Almacén")
_RESOURCE = Field("resource", Text("Resource", "Recurso"))
_FIGURES = (
    fields.UNIT,
    Field("used", Text("Used", "Usado"), Style.NUMBER),
    Field("capacity", _TITLE, Style.NUMBER, fields.NO_LIMIT),
    Field("use", Text("Use", "Uso"), Style.SHARE),
    Field("overtime", Text("Overtime", "Horas extra"), Style.NUMBER),
)
_ROWS = 24
_OVER = 1.25  # where the scale ends
_SCALE = [[0, "#f3f7fb"], [0.4, "#c3d7ec"], [0.8, "#3b6ea5"], [0.8005, "#f7b27f"], [1, "#ee7733"]]


def section(view: View) -> Section:
    rows = _use(view)
    limited = rows[rows["capacity"].notna()]
    blocks: list[Block] = [_heat_map(view, limited)] if limited["use"].notna().any() else []
    sums = rows[~rows["is_store"]].groupby(["resource", "site"], as_index=False)
    totals = sums[["used", "capacity", "overtime"]].sum(skipna=False)
    totals["unit"] = sums["unit"].first()["unit"]
    totals = _with_use(totals).sort_values("use", ascending=False, kind="stable")
    columns = [_RESOURCE, fields.SITE, *_FIGURES]
    blocks.append(Listing(_HORIZON, totals, columns, half=view.calendar.horizon == 1))
    return Section("capacity", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    rows, cut = earliest(view, _use(view), "resource_use")
    columns = [_RESOURCE, fields.SITE, fields.PERIOD, *_FIGURES]
    return [Listing(_TITLE, rows, columns, group="resource", cut=cut, is_plan=True)]


def _use(view: View) -> pd.DataFrame:
    """Each resource, and each store that has a limit, in each period."""
    keys = ["resource", "site"]
    units = view.case["resources"].groupby(keys, as_index=False)[["unit"]].first()
    resources = view["resource_use"].merge(units, on=keys, how="left").assign(is_store=False)
    stores = view["storage_use"].dropna(subset="capacity")
    stores = stores.assign(resource=view.say(_STORE), is_store=True)
    return _with_use(pd.concat([resources, stores], ignore_index=True))


def _with_use(rows: pd.DataFrame) -> pd.DataFrame:
    use = rows["used"] / rows["capacity"].where(rows["capacity"] > 0)
    has_overtime = (rows["overtime"] > NOISE).any()
    return rows.assign(use=use, overtime=rows["overtime"] if has_overtime else np.nan)


def _heat_map(view: View, rows: pd.DataFrame) -> Chart:
    # Work in a period with no capacity has no share, but it is overtime all the same.
    heat = rows["use"].mask((rows["capacity"] == 0) & (rows["used"] > NOISE), np.inf)
    keys = ["is_store", "resource", "site"]
    grid = rows.assign(use=heat).pivot(index=keys, columns="period", values="use")
    grid = grid.dropna(how="all")
    busiest = grid.clip(upper=_OVER).mean(axis=1).sort_values(ascending=False, kind="stable")
    shares = grid.reindex(index=busiest.index[:_ROWS], columns=view.calendar.dates)
    names = [f"{name} · {site}" if view.has_sites else name for _, name, site in shares.index]
    notes = [_KEY(), *([_ORANGE()] if (heat > 1.0005).any() else [])]
    notes += [_BUSIEST(shown=len(names), count=len(grid))] if len(grid) > len(names) else []
    figures = shares.to_numpy()
    said = {share: view.share(share) for share in np.unique(figures.round(3))}
    text = [[said.get(share, "") for share in row] for row in figures.round(3)]
    trace = {
        "type": "heatmap",
        "x": view.periods,
        "y": list(range(len(names))),
        "z": [charts.values(row) for row in figures.clip(max=_OVER).round(3)],
        "text": text,
        "customdata": [[charts.literal(name)] * len(view.periods) for name in names],
        "hovertemplate": "%{customdata}<br>%{x}: %{text}<extra></extra>",
        "texttemplate": "%{text}" if view.calendar.horizon <= 13 else "",
        "hoverongaps": False,
        "colorscale": _SCALE,
        "showscale": False,
    } | {"zmin": 0, "zmax": _OVER, "xgap": 2 if view.calendar.horizon <= 60 else 0, "ygap": 2}
    axes = {"xaxis": charts.period_axis(view.periods), "yaxis": charts.row_axis(names)}
    figure = charts.figure([trace], charts.rows_height(len(names), 32) - 30, **axes)
    single = view.calendar.horizon == 1
    return Chart(_HEAT_MAP, figure, join(notes, " "), half=single, scrolls=not single)
