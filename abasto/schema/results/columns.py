"""Columns that several result tables share."""

from abasto.messages.language import Message
from abasto.schema.columns import derived
from abasto.schema.model import Column, Kind, Table

SCENARIO = derived(Kind.TEXT, "scenario", "base for the plan itself, else the what-if's name.")
ITEM = derived(Kind.TEXT, "item", "The item.")
SITE = derived(Kind.TEXT, "site", "The site.")
PERIOD = derived(Kind.PERIOD, "period", "First day of the period.")
ARRIVES = derived(Kind.PERIOD, "arrives", "First day of the period in which it is there.")
MESSAGE = (
    derived(Kind.TEXT, "message", "In a sentence, in English."),
    derived(Kind.TEXT, "message_es", "In a sentence, in Spanish."),
)
CELL = (
    derived(Kind.TEXT, "input", "The table and column, such as suppliers.capacity."),
    derived(Kind.TEXT, "name", "The supplier, resource, recipe or lane."),
    ITEM,
    SITE,
    PERIOD,
    derived(Kind.TEXT, "source", "The file and row that the figure came from."),
)


def result(name: str, about: str, *columns: Column) -> Table:
    return Table(name, Message(about, about), (SCENARIO, *columns), derived=True)
