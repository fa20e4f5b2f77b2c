"""What differs between two versions: the cells, and what that did to the plan and its money."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.cells import LANE_ARROW
from abasto.case.findings import Findings
from abasto.schema import INPUTS, RESULTS, Kind, Table

# Each result table that is compared: the kind of change, what names a row, and its figures.
_DECISIONS = {
    "forecasts": ("forecast", ["item", "site", "period"], ["quantity"]),
    "production": ("plan", ["recipe", "site", "period"], ["quantity"]),
    "purchases": ("plan", ["supplier", "item", "site", "period"], ["quantity"]),
    "shipments": ("plan", ["origin", "destination", "item", "period"], ["quantity"]),
    "waste": ("plan", ["item", "site", "period"], ["quantity"]),
    "dispatches": ("dispatch", ["order_id"], ["vehicle", "starts_at"]),
}
COMPARED = ("plans", "costs", "dispatch_plans", *_DECISIONS)
# What names a row in the tables whose keys do not.
_LABELS = {
    "cash_flows": ["scenario", "concept", "period"],
    "scenarios": ["scenario", "table", "where", "column"],
    "sales_orders": ["order", "item", "site"],
    "stock_lots": ["lot", "item", "site"],
    "receipts": ["order", "item", "site", "period"],
}
_CENT = 0.005


def changes(before: Case, was: Findings, after: Case, now: Findings) -> pd.DataFrame:
    """The table `changes`. Decisions are compared in the periods that both plans cover."""
    was, now = was.of(), now.of()
    parts = [_totals(was, now), _settings(before, after)]
    for table in INPUTS.values():
        if table.name != "settings" and not before[table.name].equals(after[table.name]):
            parts += _inputs(table, before, after)
    shared = np.intersect1d(before.settings.calendar.dates, after.settings.calendar.dates)
    for name, (kind, keys, figures) in _DECISIONS.items():
        old, new = (
            frame[frame["period"].isin(shared)] if "period" in keys else frame
            for frame in (was[name], now[name])
        )
        paired = _pair(old, new, keys)
        for figure in figures:
            if kind == "plan":  # a decision with no row is zero
                paired = paired.fillna({figure: 0, f"{figure}_before": 0})
            parts.append(_differences(kind, RESULTS[name], figure, paired, keys, noise=1e-6))
    return pd.concat([RESULTS["changes"].conform(part) for part in parts], ignore_index=True)


def _totals(was: Findings, now: Findings) -> pd.DataFrame:
    def totals(findings: Findings) -> dict[str, float]:
        costs = findings["costs"].groupby("category", sort=False)["amount"].sum()
        figures = {
            f"{table}.{name}": float(findings[table][name].sum(min_count=1))
            for table, names in (
                ("plans", ("profit", "total_cost", "revenue")),
                ("dispatch_plans", ("score",)),
            )
            for name in names
        }
        return figures | {f"costs.{category}": amount for category, amount in costs.items()}

    both = pd.DataFrame({"old": pd.Series(totals(was)), "new": pd.Series(totals(now))})
    both.loc[both.index.str.startswith("costs.")] = both.fillna(0)
    both = both[~np.isclose(both["old"], both["new"], rtol=0, atol=_CENT, equal_nan=True)]
    return pd.DataFrame(
        {
            "kind": "total",
            "input": both.index,
            "before": _text(both["old"]),
            "after": _text(both["new"]),
            "difference": both["new"] - both["old"],
        }
    )


def _settings(before: Case, after: Case) -> pd.DataFrame:
    old, new = asdict(before.settings), asdict(after.settings)
    if not after.has("orders"):
        del new["dispatch_day"]
    if not after.has("items"):
        del new["start"]
    rows = [
        {
            "kind": "input",
            "input": "settings.value",
            "name": key,
            "before": None if old[key] is None else str(old[key]).removesuffix(".0"),
            "after": None if value is None else str(value).removesuffix(".0"),
        }
        for key, value in new.items()
        if old[key] != value and key != "name"
    ]
    return pd.DataFrame(rows)


def _inputs(table: Table, before: Case, after: Case) -> Iterator[pd.DataFrame]:
    keys = _LABELS.get(table.name) or [column.name for column in table.columns if column.key]
    old, new = (
        case[table.name].assign(source=case.sources(table.name)) for case in (before, after)
    )
    if table.adds_up:
        old, new = _unmatched(old, new, [column.name for column in table.typed])
    if table.name == "sales_orders":  # a line with no number goes by its customer
        old, new = (f.assign(order=f["order"].fillna(f["customer"])) for f in (old, new))
    paired = _pair(old, new, keys)
    paired["source"] = paired["source"].fillna(paired["source_before"])
    figures = [column.name for column in table.typed if column.name not in keys]
    for figure in [*figures, *(["capacity_forecast"] if table.name == "suppliers" else [])]:
        yield _differences("input", table, figure, paired, keys, noise=0)
    # A row with nothing but its key would otherwise come or go unseen.
    blank = paired[[*figures, *(f"{figure}_before" for figure in figures)]].isna().all(axis=1)
    bare, key = paired[blank], keys[0]
    bare = bare.assign(**{f"{key}_before": bare[key].where(bare["side"] != "right_only")})
    yield _differences("input", table, key, bare[bare["side"] != "both"], keys, noise=0)


def _unmatched(
    old: pd.DataFrame, new: pd.DataFrame, columns: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Without the rows that both have, so that closing one line does not shift those after it."""
    both = _pair(old[columns].reset_index(), new[columns].reset_index(), columns)
    same = both[both["side"] == "both"]
    return old[~old.index.isin(same["index_before"])], new[~new.index.isin(same["index"])]


def _pair(old: pd.DataFrame, new: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Rows side by side. Those that share a key are paired in order."""
    old, new = (f.assign(nth=f.groupby(keys, dropna=False).cumcount()) for f in (old, new))
    return old.merge(new, "outer", [*keys, "nth"], suffixes=("_before", ""), indicator="side")


def _differences(
    kind: str, table: Table, column: str, paired: pd.DataFrame, keys: list[str], noise: float
) -> pd.DataFrame:
    old, new = paired[f"{column}_before"], paired[column].where(paired["side"] != "left_only")
    numeric = table[column].kind in (Kind.NUMBER, Kind.TIME)
    if numeric:
        new = paired[column]
        differs = ~np.isclose(old, new, rtol=noise / 1000, atol=noise, equal_nan=True)
    else:
        if table[column].kind is Kind.FLAG:
            old, new = (flag.fillna(bool(table[column].default)) for flag in (old, new))
        differs = (_text(old).fillna("") != _text(new).fillna("")).to_numpy()
    rows, old, new = paired[differs], old[differs], new[differs]
    dated = "period" in keys and table["period"].kind is Kind.PERIOD
    placed = ("item", "site", "period") if dated else ("item", "site")
    naming = [_text(rows[key]).fillna("") for key in keys if key not in placed]
    name = naming[0] if naming else pd.Series("", rows.index)
    if len(naming) > 1:
        separator = LANE_ARROW if "origin" in keys else " · "
        name = name.str.cat(pd.concat(naming[1:], axis=1), separator).str.strip(" ·")
    difference = (new - old).replace([np.inf, -np.inf], np.nan) if numeric else None
    return pd.DataFrame(
        {
            "kind": kind,
            "input": f"{table.name}.{column}",
            "name": name.where(name != ""),
            "item": rows["item"] if "item" in keys else None,
            "site": rows.get("site", rows.get("destination")),
            "period": rows["period"] if dated else None,
            "source": rows.get("source"),
            "before": _text(old),
            "after": _text(new),
            "difference": difference,
        },
        index=rows.index,
    )


def _text(values: pd.Series) -> "pd.Series[str]":
    if values.dtype == "boolean":
        return values.map({True: "yes", False: "no"}).astype("str")
    if values.dtype == "float64":
        text = values.round(10).astype("str").str.removesuffix(".0")
        return text.replace("inf", "unlimited")
    return values.astype("str")
