"""Forecasts of one history table, as result tables."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.forecast.following import followers
from abasto.forecast.histories import History, Key, histories
from abasto.forecast.names import AUTO, method_named
from abasto.forecast.notes import following_note, notes, refuse_unusable
from abasto.forecast.outcome import Outcome, Request
from abasto.forecast.runner import forecast_all
from abasto.forecast.series import Floats
from abasto.runtime.context import Context
from abasto.schema import INPUTS
from abasto.schema.periods import Period

SALES, SUPPLY = "sales_history", "supply_history"

_RESULT = {SALES: "forecasts", SUPPLY: "supply_forecasts"}
_FEW_UNITS = 10
# A year's length in periods, and the multiple of periods that keeps weekdays in step.
_YEAR: dict[Period, tuple[float, int]] = {
    "day": (365.2425, 7),
    "week": (52.1775, 1),
    "month": (12, 1),
    "quarter": (4, 1),
    "year": (1, 1),
}
_YEARS_BRIDGED = 5


@dataclass(frozen=True)
class Forecasts:
    outcomes: dict[Key, Outcome]  # before any rounding
    findings: Findings


def forecast_table(case: Case, table: str, wanted: set[Key] | None, context: Context) -> Forecasts:
    """Forecasts of the `wanted` keys that have a history, or of all."""
    leaders = _leaders(case, wanted) if table == SALES else {}
    asked = wanted and (wanted - set(leaders)) | {leader for leader, _ in leaders.values()}
    found, keys, settings = histories(case, table, asked), INPUTS[table].keys, case.settings
    # Blank capacity would mean no limit, and a forecast alone has nothing else to show.
    if found.unusable and (table == SUPPLY or (wanted is None and not found.series)):
        refuse_unusable(case, table, found.unusable)
    if not found.series:
        return Forecasts({}, Findings({}, notes(case, table, found, [], [])))

    items, whole = case["items"].dropna(subset="forecast_method"), whole_items(case)
    named = dict(zip(items["item"], items["forecast_method"].map(method_named), strict=True))
    usual = method_named(settings.forecast_method) or AUTO
    item = keys.index("item")
    requests = [_request(h, named.get(h.key[item]) or usual, case) for h in found.series]
    outcomes = dict(
        zip((h.key for h in found.series), forecast_all(requests, context), strict=True)
    )
    problems = notes(case, table, found, requests, list(outcomes.values()))
    trials = _trial_rows(outcomes, keys)
    if leaders := {key: led for key, led in leaders.items() if led[0] in outcomes}:
        outcomes |= {key: _scaled(outcomes[led], share) for key, (led, share) in leaders.items()}
        problems += (following_note(case, leaders),)
    shown = {key: _in_whole_units(o) if key[item] in whole else o for key, o in outcomes.items()}
    tables = {_RESULT[table]: _forecast_rows(shown, keys, case), "backtests": trials}
    return Forecasts(outcomes, Findings(tables, problems))


def _leaders(case: Case, wanted: set[Key] | None) -> dict[Key, tuple[Key, float]]:
    """For each wanted key that follows another, that one and the share."""
    return {
        (item, site): ((leader, site), share)
        for item, site, leader, share in followers(case).to_numpy()
        if wanted is None or (item, site) in wanted
    }


def _scaled(outcome: Outcome, share: float) -> Outcome:
    figures = {n: share * getattr(outcome, n) for n in ("quantity", "lower", "upper", "noise")}
    return replace(outcome, trials=[], **figures)


def whole_items(case: Case) -> set[str]:
    return set(case["items"].loc[case["items"]["whole_units"].fillna(False), "item"])


def _request(history: History, method: str, case: Case) -> Request:
    """A trend is carried through only the first years of a gap; the seasons stay in step."""
    period, gap = case.settings.period, -1 - history.end
    year, step = _YEAR[period]
    skipped = max(int(gap / year) - _YEARS_BRIDGED, 0)
    gap -= round(skipped * year / step) * step
    return Request(history.values, period, method, case.settings.horizon, gap, history.padding)


def _in_whole_units(outcome: Outcome) -> Outcome:
    """A slow seller carries its remainders forward, or 0.4 a month would never be supplied."""

    def rounded(values: Floats) -> Floats:
        return np.floor(values + 0.5)

    quantity = rounded(outcome.quantity)
    if outcome.quantity.mean() < _FEW_UNITS:
        quantity = np.diff(rounded(np.cumsum(outcome.quantity)), prepend=0)
    lower = np.minimum(rounded(outcome.lower), quantity)
    upper = np.maximum(rounded(outcome.upper), quantity)
    return replace(outcome, quantity=quantity, lower=lower, upper=upper)


def _forecast_rows(outcomes: dict[Key, Outcome], keys: list[str], case: Case) -> pd.DataFrame:
    dates = case.settings.calendar.dates
    series = _key_columns(list(outcomes), keys).assign(method=[o.method for o in outcomes.values()])
    figures = {
        name: np.concatenate([getattr(outcome, name) for outcome in outcomes.values()])
        for name in ("quantity", "lower", "upper")
    }
    rows = series.loc[series.index.repeat(len(dates))]
    return rows.assign(period=np.tile(dates, len(outcomes)), **figures)


def _trial_rows(outcomes: dict[Key, Outcome], keys: list[str]) -> pd.DataFrame:
    trials = [(key, trial) for key, outcome in outcomes.items() for trial in outcome.trials]
    rows = pd.DataFrame(
        {**vars(trial), "detail": trial.detail.en, "detail_es": trial.detail.es}
        for _, trial in trials
    )
    return _key_columns([key for key, _ in trials], keys).join(rows)


def _key_columns(keys: list[Key], names: list[str]) -> pd.DataFrame:
    columns = pd.DataFrame(keys, columns=names)
    return columns.where(columns != "")
