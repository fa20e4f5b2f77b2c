"""Cash flows that were probably typed with the wrong sign."""

from collections.abc import Iterator

from abasto.messages.language import Text
from expectations.check import Check, between
from expectations.survey import Survey, figure

_NO_OUTLAY = Text(
    "{amount} counts as money received today, and “{scenario}” has no outlay at all. If it is the "
    "investment, write it negative: -{amount}.",
    "{amount} cuenta como dinero que se recibe hoy, y «{scenario}» no tiene ningún desembolso. Si "
    "es la inversión, escríbala en negativo: -{amount}.",
)


def outlays_are_negative(survey: Survey) -> Iterator[Check]:
    if not (survey.case.has("cash_flows") and survey.intact("cash_flows", "scenario", "amount")):
        return
    rows = survey.case["cash_flows"]
    spends = rows["scenario"].isin(rows.loc[rows["amount"] < 0, "scenario"])
    today = rows[(rows["period"] == 0).fillna(False) & ~spends]
    yield Check(
        "an investment is negative",
        "cash_flows",
        "amount",
        between(today["amount"], high=0),
        lambda i: _NO_OUTLAY(amount=figure(rows["amount"][i]), scenario=rows["scenario"][i]),
        "warning",
        alike=today["scenario"],
    )


RULES = (outlays_are_negative,)
