"""Sums of money in sentences, with the case's currency."""

from abasto.case import Case
from abasto.messages.language import Message, Text

_SUM = Text("{amount:money}{currency}", "{amount:money}{currency}")
_RATE = Text("{amount}{currency}", "{amount}{currency}")


def money(case: Case, amount: float) -> Message:
    return _SUM(amount=amount, currency=_currency(case))


def per_unit(case: Case, amount: float) -> Message:
    """Like `money`, but a small figure keeps four significant digits."""
    return (_RATE if abs(amount) < 1 else _SUM)(amount=amount, currency=_currency(case))


def _currency(case: Case) -> str:
    return f" {case.settings.currency}" if case.settings.currency else ""
