"""The discount rate: given, or by CAPM and WACC; and its compounding."""

import math

from abasto.case import Case
from abasto.messages.language import Message, Text, join
from abasto.messages.problems import Problem, Severity
from abasto.schema import Settings
from abasto.schema.names import setting_name
from abasto.schema.periods import PER_YEAR, Period

_CAPM = ("risk_free_rate", "beta", "market_return")

_INCOMPLETE = Text(
    "The discount rate cannot be worked out without {missing}. Add what is missing, or give "
    "discount_rate.",
    "No se puede calcular la tasa de descuento sin {missing}. Agregue lo que falta o indique "
    "tasa_descuento.",
)
_IMPOSSIBLE = Text(
    "CAPM gives a discount rate of {rate:percent} a year, which is impossible. Check beta and "
    "the rates.",
    "El CAPM da una tasa de descuento de {rate:percent} anual, que es imposible. Revise beta y "
    "las tasas.",
)
_OVERRULED = Text(
    "discount_rate is given, so the settings for CAPM and WACC are not used.",
    "Se indicó tasa_descuento, así que no se usan los ajustes de CAPM y WACC.",
)


def yearly_rate(settings: Settings) -> float | None:
    """The rate given, else the weighted cost of equity (CAPM) and of debt after tax."""
    if settings.discount_rate is not None:
        return settings.discount_rate
    safe, beta, market = settings.risk_free_rate, settings.beta, settings.market_return
    if safe is None or beta is None or market is None:
        return None
    equity = safe + beta * (market - safe) + (settings.country_risk or 0)
    debt = (settings.debt_rate or 0) * (1 - settings.tax_rate)
    return (1 - settings.debt_share) * equity + settings.debt_share * debt


def per_period(yearly: float, period: Period) -> float:
    return math.expm1(math.log1p(yearly) / PER_YEAR[period])


def per_year(rate: float, period: Period) -> float | None:
    """A rate per period compounded to a year; None if it is too large to be a number."""
    try:
        return float((1 + rate) ** PER_YEAR[period] - 1)
    except OverflowError:
        return None


def rate_problems(case: Case) -> list[Problem]:
    """Settings that begin to describe a discount rate and do not finish."""
    settings = case.settings
    parts = (*_CAPM, "country_risk", "debt_rate")
    given = [key for key in parts if getattr(settings, key) is not None]
    given += ["debt_share"] if settings.debt_share else []
    if not given:
        return []

    def at_first_given(severity: Severity, message: Message) -> list[Problem]:
        rows = case["settings"].index[case["settings"]["key"].isin(given)]
        index = int(rows[0]) if len(rows) else None
        return [case.problem(severity, message, "settings", index)]

    if settings.discount_rate is not None:
        return at_first_given("notice", _OVERRULED())
    needed = (*_CAPM, "debt_rate") if settings.debt_share else _CAPM
    if missing := [key for key in needed if key not in given]:
        return at_first_given("error", _INCOMPLETE(missing=join(map(setting_name, missing))))
    rate = yearly_rate(settings)
    return at_first_given("error", _IMPOSSIBLE(rate=rate)) if rate and rate <= -1 else []
