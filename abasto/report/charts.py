"""Plotly figures as plain dictionaries: its Python classes take seconds to import and to check."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

Trace = dict[str, Any]

# Paul Tol's palettes, which colour-blind readers can tell apart.
BLUE, ORANGE, TEAL, GREY, INK = "#3b6ea5", "#ee7733", "#009988", "#a9b2bc", "#1d2733"
PALE_BLUE = "rgba(59,110,165,0.22)"
MANY = (
    *(BLUE, "#88ccee", "#ddcc77", "#cc6677", "#44aa99"),
    *("#aa4499", "#117733", "#332288", "#999933", "#882255", "#777777"),
)
LINES = ((BLUE, "solid"), (ORANGE, "dash"), (TEAL, "dot"), (INK, "dashdot"), (GREY, "longdash"))

_FONT = "-apple-system, Segoe UI, Roboto, Arial, sans-serif"
_LONGEST = 28  # letters in a label
_RULE = "#e6e9ed"
# Plotly reads tags and entities in every label, and %{...} in hovers.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;"})


def literal(text: str) -> str:
    """Text that Plotly will show as it is."""
    return text.translate(_ENTITIES)


def label(text: str, most: int = _LONGEST) -> str:
    """A literal that fits an axis. The end is kept, as that is where similar names differ."""
    return literal(text if len(text) <= most else f"{text[: most - 10]}…{text[-9:]}")


def values(numbers: Iterable[float]) -> list[float | None]:
    """Numbers that JSON can hold, without the digits that nobody sees."""
    return [round(float(n), 4) if math.isfinite(n) else None for n in numbers]


def figure(traces: Sequence[Trace], height: int = 280, **layout: Any) -> dict[str, Any]:
    usual = {
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "font": {"family": _FONT, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": sum("name" in trace for trace in traces) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"color": INK}},
        "dragmode": False,  # on a phone, a drag must scroll the page
        "bargap": 0.3,
    }
    return {"data": list(traces), "layout": usual | layout}


def axis_title(title: str) -> dict[str, Any]:
    return {"text": literal(title), "standoff": 8, "font": {"size": 12}}


def number_axis(title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "type": "linear",
        "title": axis_title(title),
        "exponentformat": "none",
        "separatethousands": True,
        "hoverformat": ",.2~f",
        "tickangle": 0,
        "gridcolor": _RULE,
        "zerolinecolor": GREY,
        "automargin": True,
        "fixedrange": True,
        "ticklabelstandoff": 4,
        **more,
    }


def period_axis(periods: Sequence[str]) -> dict[str, Any]:
    """Periods are categories, named here, because Plotly's bundle knows only English dates.

    The page's script thins the labels to what fits.
    """
    return {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": list(periods),
        "tickangle": 0,
        "ticklabelstandoff": 5,
        "ticks": "",
        "showgrid": False,
        "automargin": True,
        "fixedrange": True,
    }


def row_axis(names: Sequence[str]) -> dict[str, Any]:
    """Rows 0, 1, 2... from the top. By position, so that two names shortened alike stay apart."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [_row_label(name) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "ticks": "",
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
        "ticklabelstandoff": 6,
    }


def rows_height(count: int, each: int = 34) -> int:
    return 70 + each * count


def columns(name: str, x: Sequence[Any], y: Iterable[float], colour: str) -> Trace:
    return {"type": "bar", "marker": {"color": colour}} | _series(name, x, y)


def line(name: str, x: Sequence[Any], y: Iterable[float], colour: str, dash: str = "") -> Trace:
    return {
        "type": "scatter",
        "mode": "lines+markers" if len(x) <= 16 else "lines",
        "line": {"color": colour, "width": 2, "dash": dash or "solid"},
        "marker": {"size": 5},
    } | _series(name, x, y)


def point(name: str, x: float, y: float) -> Trace:
    """The place on a curve where the plan stands."""
    return line(name, values([x]), [y], ORANGE) | {"mode": "markers", "marker": {"size": 11}}


def bars(lengths: Iterable[float], hovers: Sequence[str], colour: str | list[str]) -> Trace:
    """A bar on each row of a `row_axis`."""
    return {
        "type": "bar",
        "orientation": "h",
        "x": values(lengths),
        "y": list(range(len(hovers))),
        "marker": {"color": colour},
        "hovertext": [literal(hover) for hover in hovers],
        "hoverinfo": "text",
    }


def ranking(
    names: Sequence[str], lengths: Iterable[float], said: Sequence[str], colour: str | list[str]
) -> dict[str, Any]:
    """Named bars. `said` is each one's figure in words."""
    hovers = [f"{name}: {words}" for name, words in zip(names, said, strict=True)]
    return figure(
        [bars(lengths, hovers, colour)],
        rows_height(len(names)),
        xaxis=number_axis(),
        yaxis=row_axis(names),
    )


def over_periods(
    traces: Sequence[Trace], periods: Sequence[str], height: int = 260
) -> dict[str, Any]:
    return figure(
        traces,
        height,
        xaxis=period_axis(periods),
        yaxis=number_axis(rangemode="tozero"),
        barmode="relative",
        hovermode="x unified",
    )


def _row_label(name: str) -> str:
    """A long "name · site" takes two lines rather than lose its middle."""
    parts = name.rsplit(" · ", 1) if len(name) > _LONGEST else [name]
    return "<br>".join(map(label, parts))


def _series(name: str, x: Sequence[Any], y: Iterable[float]) -> Trace:
    return {
        "name": label(name, 40),
        "x": list(x),
        "y": values(y),
        "hovertemplate": literal(name) + ": %{y:,.2~f}<extra></extra>",
    }
