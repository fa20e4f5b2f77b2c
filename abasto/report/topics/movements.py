"""The planner's grid: each item's opening stock, what comes in and goes out, closing and cover."""

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case.terms.days import last_periods
from abasto.messages.language import Text
from abasto.report import fields
from abasto.report.blocks import Field, Listing
from abasto.report.grids import wide_sheet
from abasto.report.topics.production import inputs, outputs
from abasto.report.view import NOISE, View

Floats = npt.NDArray[np.float64]

_TITLE = Text("Item grid", "Movimientos por artículo")
_FLOWS = (
    Text("Opening", "Stock inicial"),
    Text("In", "Entradas"),
    Text("Out", "Salidas"),
    Text("Closing", "Stock final"),
)
_COVER = {
    "day": Text("Cover (days)", "Cobertura (días)"),
    "week": Text("Cover (weeks)", "Cobertura (semanas)"),
    "month": Text("Cover (months)", "Cobertura (meses)"),
    "quarter": Text("Cover (quarters)", "Cobertura (trimestres)"),
    "year": Text("Cover (years)", "Cobertura (años)"),
}
_KEYS = (fields.ITEM, fields.SITE, Field("figure", Text("Figure", "Concepto")), fields.UNIT)
_PLACE = ["item", "site"]


def sheet(view: View) -> Listing:
    """Five rows for each item at each site where it moves or is kept."""
    places = view["stock_levels"][_PLACE].drop_duplicates()
    if places.empty:
        return Listing(_TITLE, places, _KEYS)
    figures = _figures(view, pd.MultiIndex.from_frame(places))
    moves = (np.abs(figures[:, :4]) > NOISE).any(axis=(1, 2))
    names = [*map(view.say, _FLOWS), view.say(_COVER[view.settings.period])]
    rows = view.with_units(places.iloc[np.flatnonzero(moves)]).reset_index(drop=True)
    rows = rows.merge(pd.DataFrame({"figure": names}), how="cross")
    rows["unit"] = rows["unit"].mask(rows["figure"] == names[-1])
    rows["place"] = rows.index // len(names)
    grid = pd.DataFrame(figures[moves].reshape(-1, view.calendar.horizon)).rename(columns=str)
    return wide_sheet(view, _TITLE, rows.join(grid), _KEYS, "stock_levels", group="place")


def _figures(view: View, places: pd.MultiIndex) -> Floats:
    """[place, figure, period]. Each flow is read from its own table, and none from the balance."""

    def spread(rows: pd.DataFrame, value: str = "quantity", when: str = "period") -> Floats:
        grid = np.zeros((len(places), view.calendar.horizon))
        place = places.get_indexer(pd.MultiIndex.from_frame(rows[_PLACE]))
        t = view.calendar.position(rows[when])
        inside = (place >= 0) & (t >= 0) & (t < view.calendar.horizon)
        np.add.at(grid, (place[inside], t[inside]), rows[value].fillna(0).to_numpy()[inside])
        return grid

    runs, sent = view["production"], view["shipments"]
    closing, owed = spread(view["stock_levels"]), spread(view["sales"], "backlog")
    in_hand = spread(view.plain("stock"), "initial") + spread(_unexpired(view, "stock_lots"))
    entering = (
        spread(view["purchases"], when="arrives")
        + spread(outputs(view, runs))
        + spread(sent.assign(site=sent["destination"]), when="arrives")
        + spread(_unexpired(view, "receipts"))
    )
    delivered = spread(view["sales"]) - np.diff(owed, prepend=0)
    used = delivered + spread(inputs(view, runs)) + spread(sent.assign(site=sent["origin"]))
    opening = np.hstack([in_hand[:, :1], closing[:, :-1]])
    leaving = used + spread(view["waste"])
    figures = np.stack([opening, entering, leaving, closing, _cover(closing, used)], axis=1)
    return np.where(np.abs(figures) < NOISE, 0.0, figures)


def _unexpired(view: View, table: str) -> pd.DataFrame:
    """The lots or the receipts that the plan counts on."""
    rows = view.plain(table)
    if "period" not in rows:
        rows = rows.assign(period=view.calendar.dates[0])
    last = last_periods(rows["expires"], view.calendar)
    return rows[~(last < view.calendar.position(rows["period"]))]


def _cover(closing: Floats, used: Floats) -> Floats:
    """The periods of planned use that each closing stock would last. NaN where nothing uses it.

    Past the horizon, use goes on at its mean rate.
    """
    cover, horizon = np.full(closing.shape, np.nan), closing.shape[1]
    for place in np.flatnonzero(used.sum(axis=1) > NOISE):
        use = used[place].clip(0)
        so_far, rates = np.append(0.0, use.cumsum()), np.append(use, use.mean())
        reach = so_far[1:] + closing[place]
        whole = np.searchsorted(so_far, reach + NOISE, side="right") - 1
        lasts = whole - np.arange(1, horizon + 1) + (reach - so_far[whole]) / rates[whole]
        cover[place] = np.where(closing[place] > NOISE, lasts.round(2), 0.0)
    return cover
