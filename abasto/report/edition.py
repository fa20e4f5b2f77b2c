"""What a report is made from."""

from dataclasses import dataclass
from datetime import datetime

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.messages.language import Language


@dataclass(frozen=True)
class Edition:
    """One version of a case, in one language."""

    case: Case  # with its forecasts filled in
    findings: Findings  # every result table, of every scenario
    version: int
    previous: int | None  # the version that `changes` compares with
    created_at: datetime  # UTC, unless it names its zone
    language: Language
    note: str | None = None
