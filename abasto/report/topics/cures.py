"""What would make an impossible plan possible."""

import pandas as pd

from abasto.messages.language import Text, few
from abasto.report import fields
from abasto.report.blocks import Block, Field, Listing, Paragraph, Risk, Section, Sentences, Style
from abasto.report.cells import CELL, CELL_FIELDS, with_terms
from abasto.report.view import View

CLOSEST = Text(
    "Do not carry this plan out: it is only the closest one, and it needs the cures first.",
    "No ejecute este plan: es solo el más cercano, y antes requiere los remedios.",
)
_TITLE = Text("Cures", "Remedios")
_QUESTION = Text(
    "No plan meets every limit. What would make one possible?",
    "Ningún plan cumple todos los límites. ¿Qué lo haría posible?",
)
_TOGETHER = Text(
    "Make all {count} changes, then plan again.",
    "Haga los {count} cambios y vuelva a planificar.",
)
_SOME = Text(
    "These are {shown} of {count} changes. Make them all, then plan again.",
    "Estos son {shown} de {count} cambios. Hágalos todos y vuelva a planificar.",
)
_ONE = Text("Make this change, then plan again.", "Haga este cambio y vuelva a planificar.")
_NONE_FOUND = Text(
    "No set of changes was found. The warnings say what is known.",
    "No se halló un conjunto de cambios. Las advertencias dicen lo que se sabe.",
)
_TO_MEET = Text("To meet every limit", "Para cumplirlo todo")
_NEEDED = Field("needed", Text("Needed", "Necesario"), Style.NUMBER, fields.NO_LIMIT)
_CURE = Field("message", Text("What to do", "Qué hacer"), Style.SENTENCE)
_FIELDS = (*CELL_FIELDS, fields.NOW, _NEEDED, fields.UNIT, fields.SOURCE)
_ON_FIRST_SCREEN = 6


def answer(view: View) -> Section:
    rows = view["cures"]
    # One of each limit before a second period of any, so that no cause is hidden by another.
    turn = rows.groupby(CELL, dropna=False).cumcount().sort_values(kind="stable")
    sentences = view.sentences(rows.loc[turn.index[:_ON_FIRST_SCREEN].sort_values()])
    blocks: list[Block] = [Paragraph(_NONE_FOUND, link="warnings")]
    if sentences:
        advice = _TOGETHER(count=len(rows)) if len(rows) > 1 else _ONE()
        if len(rows) > len(sentences):
            advice = _SOME(shown=len(sentences), count=len(rows))
        blocks = [
            Sentences(None, sentences, numbered=True),
            Paragraph(advice, link="cures"),
        ]
    if not view["costs"].empty:
        blocks.append(Paragraph(CLOSEST, "alert"))
    return Section("answer-cures", _QUESTION, blocks)


def risks(view: View) -> list[Risk]:
    """For a plan that is carried out though it misses some limits."""
    rows = view["cures"]
    return [Risk(_TO_MEET, few(view.sentences(rows.head(1)), 1, among=len(rows)), "cures", "quiet")]


def section(view: View) -> Section:
    return Section("cures", _TITLE, [Listing(None, _rows(view, view["cures"]), _FIELDS, shown=100)])


def sheets(view: View) -> list[Listing]:
    rows = _rows(view, view.every("cures"))
    scenario = [fields.SCENARIO] if len(rows) > len(view["cures"]) else []
    return [Listing(_TITLE, rows, [*scenario, *_FIELDS, _CURE])]


def _rows(view: View, cures: pd.DataFrame) -> pd.DataFrame:
    return with_terms(view, view.with_sentences(cures))
