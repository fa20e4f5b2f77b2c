"""The limit on a model's size, checked before the memory is spent."""

from abasto.case import Case
from abasto.case.timeline import key_numbers
from abasto.messages.language import Text
from abasto.messages.problems import InvalidCase, Problem
from abasto.schema import INPUTS
from abasto.supply.tables import TIMED

MOST_DECISIONS = 10_000_000

_TOO_LARGE = Text(
    "This plan would have about {count} decisions, and the limit is {limit}. Shorten the horizon, "
    "use longer periods, give lanes only the items that they carry, or split the case.",
    "Este plan tendría unas {count} decisiones y el límite es {limit}. Acorte el horizonte, use "
    "periodos más largos, indique en las rutas solo los artículos que llevan o divida el caso.",
)


def refuse_above_limit(decisions: int) -> None:
    if decisions > MOST_DECISIONS:
        raise InvalidCase([Problem("error", _TOO_LARGE(count=decisions, limit=MOST_DECISIONS))])


def table_size(case: Case) -> int:
    """The rows of the timed tables once spelt out, or the pairs to sift if those are more."""
    spelt_out = 0
    for table in TIMED:
        rows = case[table]
        undated = rows["period"].isna()
        keys = int(key_numbers(rows, INPUTS[table].keys).max(initial=-1)) + 1
        spelt_out += max(int(undated.sum()) * case.settings.horizon, int((~undated).sum()), keys)
    lanes = case["lanes"]
    general = lanes[lanes["item"].isna() & lanes["origin"].isin(case["sites"]["site"])]
    places = len(case["sites"]) + len(general[["origin", "destination"]].drop_duplicates())
    return max(spelt_out, len(case["items"]) * places)
