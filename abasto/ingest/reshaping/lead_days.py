"""A lead time that is no whole number of periods is kept in days."""

from dataclasses import replace

import numpy as np
import pandas as pd

from abasto.ingest.cells.conventions import Conventions
from abasto.ingest.cells.number_columns import NumberColumn
from abasto.ingest.cells.units import span_in
from abasto.ingest.containers.grid import Cells
from abasto.ingest.raw import Raw, Unreadable
from abasto.messages.language import Text

_AS_DAYS = Text(
    "Lead times that are no whole number of periods were read as lead_days, and will be rounded "
    "to whole periods.",
    "Los plazos que no son un número entero de periodos se leyeron como plazo_dias, y se "
    "redondearán a periodos enteros.",
)


def take_days(raw: Raw, conventions: Conventions) -> "pd.Series[float] | None":
    """Blanks those lead times, and gives them in days."""
    field = raw.fields.get("lead_time")
    if not field or not (span_in(field.unit) or field.beside):
        return None
    places, texts = field.cells.distinct()
    column = NumberColumn(raw, field, raw.table["lead_time"], texts[1:], conventions)

    def days_of(text: str) -> float | None:
        try:
            return column.odd_days(text)
        except Unreadable:  # it stays, to be reported
            return None

    days = np.array([days_of(text) for text in texts], dtype=np.float64)[places]
    if np.isnan(days).all():
        return None
    kept = Cells(np.where(np.isnan(days), field.cells.codes, np.int32(0)), field.cells.texts)
    raw.fields["lead_time"] = replace(field, cells=kept)
    raw.source.note("notice", _AS_DAYS(), column=field.header or None)
    return pd.Series(days)


def put_days(raw: Raw, frame: pd.DataFrame, days: "pd.Series[float]") -> None:
    if frame["period"].notna().any():  # a dated row must not inherit the other half
        days = days.mask(frame["lead_time"].notna(), 0.0)
        frame["lead_time"] = frame["lead_time"].mask(frame["lead_time"].isna() & days.notna(), 0.0)
    frame["lead_days"] = frame["lead_days"].add(days, fill_value=0)
    raw.fields.setdefault("lead_days", raw.fields["lead_time"])
