"""The day's schedule: its score, its Gantt charts, its run sheets, and the orders left out."""

import pandas as pd

from abasto.messages.language import Message, Text
from abasto.report import fields, labels
from abasto.report.blocks import (
    Block,
    Field,
    Figure,
    Figures,
    Listing,
    Paragraph,
    Section,
    Sentences,
    Style,
    Task,
    Tasks,
)
from abasto.report.gantt import gantt
from abasto.report.grids import MORE
from abasto.report.view import NOISE, View

_TITLE = Text("Dispatch", "Despacho")
_SERVED = Field("served", Text("Orders served", "Pedidos atendidos"), Style.NUMBER)
_SCORE = Field("score", labels.FIGURES["dispatch_plans.score"], Style.NUMBER)
_OUT_OF = Text("{served} of {count}", "{served} de {count}")
_LEFT = Text("Left for another day", "Quedan para otro día")
_PICKUPS = Text("Collected by customers", "Recoge el cliente")
_ASIDE = Text(
    "Dispatch: {served} of {count} orders served.",
    "Despacho: {served} de {count} pedidos atendidos.",
)
_NO_LOADS = Text("The fleet loads nothing today.", "La flota no carga nada hoy.")
_ONE_MORE = Text("What one more would add", "Qué aportaría uno más")
_RUN_SHEETS = Text("Run sheets", "Hojas de ruta")
_BAY_SHEETS = Text("Bay sheets", "Hojas por bahía")
_PRIORITIES = Text("Priorities", "Prioridades")
_CONSISTENCY = Text(
    "Consistency ratio: {ratio}. Up to {0.10} is acceptable.",
    "Razón de consistencia: {ratio}. Es aceptable hasta {0.10}.",
)
_VEHICLE = Field("vehicle", Text("Vehicle", "Vehículo"))
_BAY = Field("bay", Text("Bay", "Bahía"))
_SUBJECTS = {
    "vehicle": _VEHICLE.heading,
    "bay": _BAY.heading,
    "carrier": Text("Carrier", "Transportista"),
}
_ORDER = (
    Field("order_id", Text("Order", "Pedido")),
    Field("product", Text("Product", "Producto")),
    Field("customer", Text("Customer", "Cliente")),
    fields.QUANTITY,
)
_LOADING = (
    Field("starts_at", Text("Loading starts", "Inicio de carga"), Style.TIME),
    Field("loaded_at", Text("Loading ends", "Fin de carga"), Style.TIME),
)
_ROAD = (
    Field("arrives_at", Text("Arrives", "Llega"), Style.TIME),
    Field("returns_at", Text("Back", "Regresa"), Style.TIME),
)
_RUN_FIELDS = (_VEHICLE, *_LOADING, _BAY, *_ORDER, *_ROAD)
_REASON = Field("reason", Text("Why", "Motivo"), Style.SENTENCE)
_WEIGHTS = (
    Field("criterion", Text("Criterion", "Criterio")),
    Field("weight", Text("Weight", "Peso"), Style.SHARE),
)


def totals(view: View) -> list[tuple[Field, float]]:
    plans = view["dispatch_plans"]
    return [(f, value) for f in (_SERVED, _SCORE) for value in plans[f.column].dropna()]


def answer(view: View) -> list[Block]:
    served, count = _served(view)
    pickups = int(view["dispatches"]["pickup"].sum())
    figures = [
        Figure(_SERVED.heading, view.say(_OUT_OF(served=served, count=count))),
        Figure(_SCORE.heading, view.number(view["dispatch_plans"]["score"].iloc[0])),
        Figure(_LEFT, view.number(count - served)),
        *([Figure(_PICKUPS, view.number(pickups))] if pickups else []),
    ]
    return [Figures(figures, headline=True)]


def aside(view: View) -> list[Message]:
    """The day in a sentence, for a case that is mainly a supply plan."""
    served, count = _served(view)
    return [_ASIDE(served=served, count=count)] if count else []


def first_loads(view: View) -> list[Block]:
    rows = _sheet(view, "vehicle").sort_values("starts_at", kind="stable")
    if rows.empty:
        return [Paragraph(_NO_LOADS)]
    tasks = [
        Task(
            " · ".join(row[["order_id", "product"]].dropna()),
            " · ".join(row[["vehicle", "bay", "customer"]].dropna()),
            f"{row['starts_at']:%H:%M}",
        )
        for _, row in rows.head(2 * Tasks.MOST).iterrows()
    ]
    more = MORE(count=len(rows) - len(tasks)) if len(rows) > len(tasks) else None
    half = (len(tasks) + 1) // 2
    return [Tasks(None, tasks[:half]), Tasks(None, tasks[half:], more, "dispatch")]


def best_changes(view: View, most: int) -> Sentences:
    gains = view["dispatch_gains"]
    return Sentences(None, view.sentences(gains[gains["gain"] > NOISE].head(most)), numbered=True)


def section(view: View) -> Section:
    if view["dispatch_plans"].empty:
        return Section("dispatch", _TITLE, [])
    indicators = view.with_sentences(view["dispatch_indicators"], "label").dropna(subset="value")
    overall = [
        Figure(row["label"], (view.share if row["is_share"] else view.number)(row["value"]))
        for _, row in indicators[indicators["name"].isna()].iterrows()
    ]
    weights = view["priority_weights"]
    ratio = _CONSISTENCY(ratio=round(weights["consistency_ratio"].fillna(0).max(), 3))
    blocks: list[Block] = [
        Figures(overall),
        *gantt(view, _sheet(view, "vehicle"), _sheet(view, "bay")),
        Listing(_LEFT, _left_out(view), [*_ORDER, _REASON], shown=25),
        Sentences(_ONE_MORE, view.sentences(view["dispatch_gains"].head(10))),
        Listing(_RUN_SHEETS, _sheet(view, "vehicle"), _RUN_FIELDS, shown=40),
        *_use(indicators.dropna(subset="name")),
        Listing(_PRIORITIES, weights, _WEIGHTS, ratio, half=True),
    ]
    return Section("dispatch", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    bays = _sheet(view, "bay")
    bays = bays.assign(vehicle=bays["vehicle"].mask(bays["pickup"], view.say(_PICKUPS)))
    return [
        Listing(
            _RUN_SHEETS, _sheet(view, "vehicle"), _RUN_FIELDS, group="vehicle", page_per_group=True
        ),
        Listing(
            _BAY_SHEETS,
            bays,
            [_BAY, *_LOADING, _VEHICLE, *_ORDER],
            group="bay",
            page_per_group=True,
        ),
        Listing(_LEFT, _left_out(view), [*_ORDER, _REASON]),
    ]


def _served(view: View) -> tuple[int, int]:
    """The orders that the fleet serves, and those that need it."""
    rows = view["dispatches"]
    return int(rows["served"].sum()), len(rows) - int(rows["pickup"].sum())


def _sheet(view: View, kind: str) -> pd.DataFrame:
    return view["run_sheets"][view["run_sheets"]["kind"] == kind]


def _left_out(view: View) -> pd.DataFrame:
    rows = view["dispatches"]
    rows = rows[~(rows["served"] | rows["pickup"])].sort_values("benefit", ascending=False)
    return view.with_sentences(rows, "reason")


def _use(indicators: pd.DataFrame) -> list[Listing]:
    """A table for each of vehicles, bays and carriers, with a column for each indicator."""
    listings = []
    for subject, heading in _SUBJECTS.items():
        rows = indicators[indicators["indicator"].str.startswith(subject)]
        grid = rows.pivot_table("value", "name", "indicator", sort=False).reset_index()
        columns = [
            Field(row["indicator"], row["label"], Style.SHARE if row["is_share"] else Style.NUMBER)
            for _, row in rows.drop_duplicates("indicator").iterrows()
        ]
        listings.append(Listing(None, grid, [Field("name", heading), *columns], half=True))
    return listings
