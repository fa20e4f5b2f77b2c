"""What a case took over from the latest version, as the tables that a run and an artifact store."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import pandas as pd

from abasto.case import Case, Commitments
from abasto.schema import RESULTS
from abasto.schema.placed import PLACED

Frames = dict[str, pd.DataFrame]

CARRIED = {table.name: table for table in (RESULTS["production"], RESULTS["purchases"], PLACED)}


def carried_tables(case: Case) -> dict[str, Frames]:
    """The tables of each part. A part that the case lacks has none."""
    parts = {
        part: {"production": kept.production, "purchases": kept.purchases} if kept else {}
        for part, kept in (("frozen", case.commitments), ("previous", case.previous))
    }
    return parts | {"orders": {} if case.placed is None else {"placed": case.placed}}


def restored(
    case: Case, read: Callable[[str], Frames], frozen_until: str | None, previous_until: str | None
) -> Case:
    """The case with those parts back in it."""
    frozen, previous = (
        Commitments(date.fromisoformat(until), **read(part)) if until else None
        for part, until in (("frozen", frozen_until), ("previous", previous_until))
    )
    return replace(case, commitments=frozen, previous=previous, placed=read("orders").get("placed"))
