"""The pieces that a report is laid out from. A `Listing` also serves as a sheet of the workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import Any, ClassVar

import pandas as pd

from abasto.messages.language import Message, Text

Words = Text | Message | str  # a plain string is the user's own text, or is already translated


class Style(Enum):
    """How a column's cells are shown."""

    NAME = auto()
    SENTENCE = auto()
    PERIOD = auto()
    DAY = auto()
    TIME = auto()
    NUMBER = auto()
    ROUNDED = auto()  # in a dense grid, where large figures lose their decimals on the page
    CHANGE = auto()  # with its sign
    RATIO = auto()
    MONEY = auto()
    MONEY_CHANGE = auto()
    PRICE = auto()  # money per unit, which may need more than two decimals
    SHARE = auto()
    RATE = auto()  # a percentage whose second decimal matters
    MIXED = auto()  # numbers among words

    @property
    def is_figure(self) -> bool:
        return self not in (Style.NAME, Style.SENTENCE, Style.PERIOD, Style.DAY, Style.TIME)


@dataclass(frozen=True, slots=True)
class Field:
    """A column of a listing. `blank` is what an empty cell means, where it means something."""

    column: str
    heading: Words
    style: Style = Style.NAME
    blank: Text | None = None
    day: date | None = None  # in a grid, the period that heads the column
    foreign: bool = False  # its money is in each row's currency, not in the case's


@dataclass(frozen=True)
class Letterhead:
    """What heads a sheet that leaves the plant: its title, and labelled names and dates."""

    title: Words
    particulars: Sequence[tuple[Words, object]]


@dataclass(frozen=True)
class Listing:
    """A table, most important rows first. A field that is blank in every row is left out."""

    title: Words | None
    rows: pd.DataFrame
    fields: Sequence[Field]
    note: Words | None = None
    shown: int = 15  # rows on the page
    count: int = 0  # how many rows there are in all, where `rows` has only the first
    has_total: bool = False  # in its last row
    folded: bool = False
    half: bool = False
    group: str | None = None  # in the workbook, a rule is drawn where this column changes
    page_per_group: bool = False
    cut: Message | None = None  # says what was left out to keep within the workbook's limit
    is_plan: bool = False  # its sheet carries a warning when the plan is only the closest one
    letterhead: Letterhead | None = None

    @property
    def length(self) -> int:
        return max(self.count, len(self.rows))


@dataclass(frozen=True)
class Chart:
    title: Words
    figure: dict[str, Any]
    note: Words | None = None
    half: bool = False
    scrolls: bool = False  # too detailed for a phone's width


@dataclass(frozen=True, slots=True)
class Figure:
    label: Words
    value: str
    tone: str = ""  # good or bad


@dataclass(frozen=True)
class Figures:
    """A row of key figures."""

    figures: Sequence[Figure]
    headline: bool = False  # the first is the one to remember


@dataclass(frozen=True)
class Sentences:
    title: Words | None
    lines: Sequence[Words]
    numbered: bool = False
    stressed: Sequence[str] = ()  # for each line, the figure in it that matters


@dataclass(frozen=True, slots=True)
class Task:
    """One thing to do now: what, with whom or where, and how much."""

    what: str
    detail: str
    amount: str
    reason: str = ""


@dataclass(frozen=True)
class Tasks:
    MOST: ClassVar[int] = 5  # more would push the first screen past a laptop's height

    title: Words | None
    tasks: Sequence[Task]
    note: Words | None = None
    link: str | None = None  # the section that has them all
    wide: bool = False


@dataclass(frozen=True, slots=True)
class Risk:
    """One kind of thing that may go wrong, with the worst cases by name."""

    label: Words
    words: Words
    link: str  # the section that has them all
    tone: str = "bad"


@dataclass(frozen=True)
class Risks:
    risks: Sequence[Risk]


@dataclass(frozen=True)
class Paragraph:
    words: Words
    tone: str = ""  # quiet or alert
    link: str | None = None  # a section's id


Block = Listing | Chart | Figures | Sentences | Tasks | Risks | Paragraph


@dataclass(frozen=True)
class Section:
    id: str
    title: Words
    blocks: Sequence[Block]


def is_empty(block: Block) -> bool:
    match block:
        case Listing():
            return block.rows.empty
        case Figures():
            return not block.figures
        case Sentences():
            return not block.lines
        case Risks():
            return not block.risks
        case _:
            return False
