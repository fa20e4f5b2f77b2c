"""Gantt charts of the dispatch day: one of the vehicles and one of the bays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from abasto.dispatch.plant import Plant
from abasto.messages.language import Text, join
from abasto.report import charts
from abasto.report.blocks import Chart
from abasto.report.view import View


class _Phase(NamedTuple):
    name: Text
    begins: str
    ends: str
    colour: str
    ink: str | None = None  # of the order's name, in the phase that shows it
    pickup: bool = False


_VEHICLES = Text("The vehicles' day", "La jornada de los vehículos")
_BAYS = Text("The bays' day", "La jornada de las bahías")
_FIRST = Text(
    "The first {shown} of {count}. The workbook has every run sheet.",
    "Los primeros {shown} de {count}. El libro de Excel tiene todas las hojas de ruta.",
)
_DAY_ENDS = Text(
    "The dotted line is the end of the day.", "La línea punteada es el fin de la jornada."
)
_BACK_BY = Text("Must be back", "Debe haber vuelto")
_LOADING = Text("Loading", "Carga")
_ON_THE_ROAD = (
    _Phase(_LOADING, "starts_at", "loaded_at", charts.BLUE),
    _Phase(Text("Delivering", "Entrega"), "loaded_at", "arrives_at", "#a9c6e6", charts.INK),
    _Phase(
        Text("Unloading and return", "Descarga y regreso"), "arrives_at", "returns_at", "#e2e6ea"
    ),
)
_AT_THE_BAY = (
    _Phase(_LOADING, "starts_at", "loaded_at", charts.BLUE, "white"),
    _Phase(
        Text("Customer's pickup", "Recojo del cliente"),
        "starts_at",
        "loaded_at",
        "#f7b27f",
        charts.INK,
        pickup=True,
    ),
)
_ROWS = 40


def gantt(view: View, vehicles: pd.DataFrame, bays: pd.DataFrame) -> list[Chart]:
    """From the run sheets of each kind."""
    has_places = bays.groupby("name")["place"].transform("max") > 1
    places = bays["name"].mask(has_places, bays["name"] + " (" + bays["place"].astype("str") + ")")
    bays = bays.assign(name=places, first=pd.factorize(bays["name"])[0])
    bays = bays.sort_values(["first", "place"], kind="stable")
    both = ((_VEHICLES, vehicles, _ON_THE_ROAD), (_BAYS, bays, _AT_THE_BAY))
    return [_chart(view, title, rows, phases) for title, rows, phases in both if not rows.empty]


def _chart(view: View, title: Text, rows: pd.DataFrame, phases: Sequence[_Phase]) -> Chart:
    position, names = pd.factorize(rows["name"])
    rows = rows.assign(row=position)[position < _ROWS]
    day = view["dispatch_plans"].iloc[0]
    opens, closes = _hours(view, pd.Series([day["day_starts_at"], day["day_ends_at"]]))
    traces = [
        _bars(view, phase, its)
        for phase in phases
        if not (its := rows[rows["pickup"] == phase.pickup]).empty
    ]
    first = math.floor(min(opens, _hours(view, rows["starts_at"]).min()))
    last = math.ceil(max(closes, _hours(view, rows[phases[-1].ends]).max()))
    shown = list(names[:_ROWS])
    traces += _shift_ends(view, shown, last) if title is _VEHICLES else []
    hours = list(range(first, last + 1))
    clock = [f"{hour % 24:02d}:00" for hour in hours]
    closing = {"type": "line", "x0": closes, "x1": closes, "yref": "paper", "y0": 0, "y1": 1}
    figure = charts.figure(
        traces,
        charts.rows_height(len(shown), 28),
        xaxis=charts.number_axis(
            tickvals=hours, ticktext=clock, range=[first, last + 0.05], zeroline=False
        ),
        yaxis=charts.row_axis(shown),
        barmode="overlay",
        bargap=0.2,
        showlegend=True,
        shapes=[closing | {"line": {"color": charts.INK, "width": 1, "dash": "dot"}}],
        uniformtext={"mode": "hide", "minsize": 9},
    )
    cut = [_FIRST(shown=_ROWS, count=len(names))] if len(names) > _ROWS else []
    return Chart(title, figure, join([_DAY_ENDS(), *cut], " "), scrolls=True)


def _shift_ends(view: View, vehicles: list[str], last_hour: int) -> list[charts.Trace]:
    """A mark on the row of each vehicle that must be back within the hours drawn."""
    plant, name = Plant.of(view.case), view.say(_BACK_BY)
    ends = {
        vehicles.index(vehicle.name): vehicle.until
        for vehicle in plant.vehicles
        if vehicle.name in vehicles and vehicle.until <= 60 * last_hour
    }
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [until / 60 for until in ends.values()],
        "y": list(ends),
        "marker": {"symbol": "line-ns", "size": 16, "line": {"color": charts.ORANGE, "width": 3}},
        "customdata": [f"{name}: {plant.clock.hour(until)}" for until in ends.values()],
        "hovertemplate": "%{customdata}<extra></extra>",
    }
    return [marks] if ends else []


def _bars(view: View, phase: _Phase, rows: pd.DataFrame) -> charts.Trace:
    begins, ends = _hours(view, rows[phase.begins]), _hours(view, rows[phase.ends])
    name = view.say(phase.name)
    about = rows[["order_id", "product", "customer", "vehicle", "bay"]].to_numpy()
    hovers = [
        f"{name} {start:%H:%M}–{end:%H:%M}: " + " · ".join(x for x in facts if isinstance(x, str))
        for start, end, facts in zip(rows[phase.begins], rows[phase.ends], about, strict=True)
    ]
    trace = charts.bars(ends - begins, hovers, phase.colour)
    trace["marker"]["line"] = {"color": "white", "width": 1}
    trace |= {"name": name, "base": charts.values(begins), "y": rows["row"].tolist()}
    if not phase.ink:
        return trace
    return trace | {
        "text": [charts.label(order) for order in rows["order_id"]],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": phase.ink, "size": 11},
    }


def _hours(view: View, moments: "pd.Series[pd.Timestamp]") -> "pd.Series[float]":
    """Since the day's midnight."""
    return (moments - pd.Timestamp(view.settings.dispatch_day)).dt.total_seconds() / 3600
