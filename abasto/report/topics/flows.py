"""What moves from suppliers to sites, and between sites."""

from dataclasses import replace

import pandas as pd

from abasto.messages.language import Text
from abasto.report import charts, fields
from abasto.report.blocks import Block, Chart, Field, Listing, Section, Style
from abasto.report.grids import earliest, first_period
from abasto.report.view import View

_TITLE = Text("Flows", "Flujos")
_SHIPMENTS = Text("Shipments", "Envíos")
_TRUCKS = Text("Trucks", "Camiones")
_INBOUND = Text("From suppliers to sites", "De proveedores a sedes")
_BETWEEN = Text("Between sites", "Entre sedes")
_VOLUME = Text("volume", "volumen")
_NOW = Text("To send in {period}", "Por enviar en {period}")
_LARGEST = Text("The {shown} largest of {count} flows.", "Los {shown} flujos mayores, de {count}.")
_LANE = (Field("origin", Text("From", "Origen")), Field("destination", Text("To", "Destino")))
_SENT = Field("period", Text("Send in", "Enviar en"), Style.PERIOD)
_LOAD = (fields.ITEM, fields.QUANTITY, fields.UNIT, fields.ARRIVES)
_FLEET = (
    Field("trucks", _TRUCKS, Style.NUMBER),
    Field("volume", Text("Volume", "Volumen"), Style.NUMBER),
    Field("fill", Text("Fill", "Llenado"), Style.SHARE),
)
_TOTAL = replace(fields.QUANTITY, style=Style.ROUNDED)
_LINKS = 25


def section(view: View) -> Section:
    blocks: list[Block] = []
    if view.has_sites:
        bought = view["purchases"].rename(columns={"supplier": "origin", "site": "destination"})
        pairs = ((_INBOUND, bought), (_BETWEEN, view["shipments"]))
        blocks += [_sankey(view, title, rows) for title, rows in pairs if not rows.empty]
    now = view.with_units(first_period(view, view["shipments"]))
    title = _NOW(period=view.calendar.label(view.settings.start))
    blocks.append(Listing(title, now.sort_values("quantity", ascending=False), [*_LANE, *_LOAD]))
    blocks.append(Listing(_TRUCKS, _trucks_by_lane(view), [*_LANE, *_FLEET]))
    return Section("flows", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    order = ["period", "origin", "destination"]
    sent, sent_cut = earliest(view, view["shipments"], "shipments")
    sent = view.with_units(sent).sort_values(order, kind="stable")
    trucks, cut = earliest(view, view["trucks"], "trucks")
    trucks = trucks.sort_values(order, kind="stable")
    return [
        Listing(
            _SHIPMENTS, sent, [_SENT, *_LANE, *_LOAD], group="origin", cut=sent_cut, is_plan=True
        ),
        Listing(_TRUCKS, trucks, [_SENT, *_LANE, fields.ITEM, *_FLEET], cut=cut, is_plan=True),
    ]


def _trucks_by_lane(view: View) -> pd.DataFrame:
    trucks = view["trucks"].assign(room=lambda rows: rows["volume"] / rows["fill"])
    lanes = trucks.groupby(["origin", "destination"], as_index=False)
    sums = lanes[["trucks", "volume", "room"]].sum()
    return sums.assign(fill=sums["volume"] / sums["room"]).sort_values("trucks", ascending=False)


def _sankey(view: View, title: Text, rows: pd.DataFrame) -> Chart:
    """Senders on the left and receivers on the right, so that sites that trade make no loop."""
    units = view.units.reindex(rows["item"].unique()).unique()
    unit, sizes = units[0], rows["quantity"]
    if len(units) > 1:  # kilos and boxes do not add up, but the space that they take does
        volumes = view.case["items"].set_index("item")["volume"].fillna(1)
        unit, sizes = view.say(_VOLUME), sizes * volumes.reindex(rows["item"]).to_numpy()
    lanes = sizes.groupby([rows["origin"], rows["destination"]]).sum()
    links = lanes.nlargest(_LINKS)
    source, senders = pd.factorize(links.index.get_level_values(0))
    target, receivers = pd.factorize(links.index.get_level_values(1))
    hovers = [
        charts.literal(f"{origin} → {destination}: {view.quantity(size, unit)}")
        for (origin, destination), size in zip(links.index, links, strict=True)
    ]
    nodes = [
        f"{charts.label(name, 22)}<br>{view.cell(_TOTAL, total)}"
        for side, names in enumerate((senders, receivers))
        for name, total in zip(names, lanes.groupby(level=side).sum()[names], strict=True)
    ]
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "textfont": {"color": charts.INK, "size": 12, "shadow": "none"},
        "node": {
            "label": nodes,
            "color": [charts.BLUE] * len(senders) + [charts.TEAL] * len(receivers),
            "line": {"width": 0},
            "thickness": 12,
            "pad": 26,
            "hovertemplate": "%{label}<extra></extra>",
        },
        "link": {
            "source": source.tolist(),
            "target": (target + len(senders)).tolist(),
            "value": charts.values(links),
            "color": charts.PALE_BLUE,
            "customdata": hovers,
            "hovertemplate": "%{customdata}<extra></extra>",
        },
    }
    height = charts.rows_height(max(len(senders), len(receivers)), 48)
    note = _LARGEST(shown=len(links), count=len(lanes)) if len(lanes) > len(links) else None
    heading = view.with_unit(view.say(title), unit)
    return Chart(heading, charts.figure([trace], height), note, half=True)
