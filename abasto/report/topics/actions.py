"""The day's work, each line with its date, its money and its reason."""

from dataclasses import replace
from typing import Any

import pandas as pd

from abasto.messages.language import Message, Text, join
from abasto.report import fields, labels
from abasto.report.blocks import Field, Listing, Section, Style, Task, Tasks
from abasto.report.grids import MORE
from abasto.report.view import View

_TITLE = Text("Actions", "Acciones")
_FOLLOW_UP = Text("Follow up and ship", "Gestionar y enviar")
_WHAT = Text("{action}: {item} ({name})", "{action}: {item} ({name})")
_UNNAMED = Text("{action}: {item}", "{action}: {item}")
_BY = Text("By {day}.", "Para el {day}.")
_LINE = Text("{what}, {quantity}. {detail}", "{what}, {quantity}. {detail}")
_ROUTINE = Text("Why each order and run", "El porqué de cada pedido y corrida")
_BY_DATE = Field("by_date", Text("Date", "Fecha"), Style.DAY)
_FIELDS = (
    Field("label", Text("Action", "Acción")),
    _BY_DATE,
    fields.ITEM,
    Field("name", Text("Supplier, recipe, order or lot", "Proveedor, receta, pedido o lote")),
    fields.SITE,
    replace(fields.QUANTITY, column="order_quantity"),
    replace(fields.UNIT, column="order_unit"),
    fields.AMOUNT,
    Field("reason", Text("Why", "Por qué"), Style.SENTENCE),
)
_OWN_LISTS = ("order", "make")  # on the first screen
_FOLLOWED = 3


def answer(view: View) -> list[Tasks]:
    """What is neither bought nor made."""
    rows = view["actions"][~view["actions"]["action"].isin(_OWN_LISTS)]
    if rows.empty:
        return []
    tasks = _leading(view, rows, _FOLLOWED)
    more = MORE(count=len(rows) - len(tasks)) if len(rows) > len(tasks) else None
    return [Tasks(_FOLLOW_UP, tasks, more, "actions", wide=True)]


def in_brief(view: View, most: int) -> list[Message]:
    """The most pressing ones, a line each."""
    rows = view["actions"]
    tasks = _leading(view, rows, most)
    lines = [_LINE(what=task.what, quantity=task.amount, detail=task.reason) for task in tasks]
    return lines + ([MORE(count=len(rows) - most)] if len(rows) > most else [])


def reason(view: View, action: str, **place: object) -> str:
    """Why this is bought or made now. Empty if it is too small to be an action."""
    rows = view["actions"][view["actions"]["action"] == action]
    for column, name in place.items():
        rows = rows[rows[column] == name]
    first = _shown(view, rows.head(1)).to_dict("records")
    return _task(view, first[0]).reason if first else ""


def section(view: View) -> Section:
    """Orders and runs have sections of their own, so here they start folded."""
    rows = _rows(view)
    routine = rows["action"].isin(_OWN_LISTS)
    blocks = [
        Listing(_FOLLOW_UP, rows[~routine], _FIELDS, shown=30),
        Listing(_ROUTINE, rows[routine], _FIELDS, shown=100, folded=not routine.all()),
    ]
    return Section("actions", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    return [Listing(_TITLE, _rows(view), _FIELDS, is_plan=True)]


def _leading(view: View, rows: pd.DataFrame, most: int) -> list[Task]:
    """The first of each kind before a second of any, so that forty orders hide no cancellation."""
    turn = rows.groupby("action").cumcount().sort_values(kind="stable")
    first = rows.loc[turn.index[:most].sort_values()]
    return [_task(view, row) for row in _shown(view, first).to_dict("records")]


def _rows(view: View) -> pd.DataFrame:
    """Nobody is to act on the closest plan."""
    return _shown(view, view["actions"] if view.has_plan else view["actions"].head(0))


def _shown(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    """An order is in its supplier's unit, and the rest in the item's."""
    rows = view.with_units(view.with_sentences(rows, "reason"))
    ordered = rows["order_quantity"].notna()
    return rows.assign(
        label=labels.named(rows["action"], labels.ACTIONS, view.language),
        order_quantity=rows["order_quantity"].where(ordered, rows["quantity"]),
        order_unit=rows["order_unit"].where(ordered, rows["unit"]),
    )


def _task(view: View, row: dict[Any, Any]) -> Task:
    item = row["item"] if pd.notna(row["item"]) else row["name"]
    text = _WHAT if pd.notna(row["name"]) and row["name"] != item else _UNNAMED
    what = view.say(text(action=row["label"], item=item, name=row["name"]))
    why = [row["reason"]] if pd.notna(row["reason"]) else []
    if row["by_date"] > max(pd.Timestamp(view.settings.start), view.calendar.dates[0]):
        day = view.cell(_BY_DATE, row["by_date"])
        why = why if any(day in said for said in why) else [_BY(day=day), *why]
    quantity = view.quantity(row["order_quantity"], row["order_unit"])
    return Task(what, "", quantity, view.say(join(why, " ")))
