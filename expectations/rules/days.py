"""Working days and holidays count only through a capacity per day."""

from collections.abc import Iterator

import pandas as pd

from abasto.messages.language import Text
from expectations.check import Check, between, true
from expectations.survey import Survey

_NO_EFFECT = Text(
    "The holidays change nothing, because no resource has a capacity_per_day. Give that instead "
    "of its capacity to each resource that stops on them.",
    "Los feriados no cambian nada, porque ningún recurso tiene capacidad_diaria. Indíquela en "
    "lugar de la capacidad en cada recurso que se detiene esos días.",
)
_CAPACITY_WINS = Text(
    "“{resource}” also has a capacity{when}, so its capacity per day and the holidays do not "
    "count. Leave one of the two blank.",
    "«{resource}» también tiene capacidad{when}, así que su capacidad diaria y los feriados no "
    "cuentan. Deje una de las dos en blanco.",
)
_EVERY_DAY = Text(
    "The setting working_days is blank, so this capacity counts all seven days of the week.",
    "El ajuste dias_laborables está en blanco, así que esta capacidad cuenta los siete días de la "
    "semana.",
)


def holidays_count(survey: Survey) -> Iterator[Check]:
    case = survey.case
    # A country alone may be there for the way it writes numbers.
    if case.has("holidays") and case.has("resources") and "resources" not in survey.faulty:
        expect = between(pd.Series([case["resources"]["capacity_per_day"].count()]), low=1)
        yield Check("holidays count", None, None, expect, lambda _: _NO_EFFECT(), "warning")


def daily_capacity_counts(survey: Survey) -> Iterator[Check]:
    if not survey.gives("resources", "capacity_per_day"):
        return
    rows = survey.in_force("resources", "capacity", "capacity_per_day")
    rows = rows[survey.case["resources"]["capacity_per_day"][rows.index].notna()]
    yield Check(
        "is not overridden",
        "resources",
        "capacity_per_day",
        true(rows["capacity"].isna()),
        lambda i: _CAPACITY_WINS(resource=rows["resource"][i], when=survey.when("resources", i)),
        "warning",
    )
    if not survey.case.settings.working_days and "settings" not in survey.faulty:
        expect, said = true(rows["capacity"].notna()), _EVERY_DAY()
        yield Check(
            "has a working week",
            "resources",
            "capacity_per_day",
            expect,
            lambda _: said,
            "notice",
            once=True,
        )


RULES = (holidays_count, daily_capacity_counts)
