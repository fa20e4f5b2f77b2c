"""Leaving out rows of totals, without losing an item or a supplier that is called Total."""

from collections.abc import Mapping

import numpy as np

from abasto.ingest.grid import Cells, Mask
from abasto.ingest.numbers import read_figure
from abasto.ingest.raw import Field, Raw
from abasto.ingest.words import fold_key
from abasto.language import Text, join
from abasto.schema import Kind

_WORD = r"(gran |grand |sub[- ]?)?(total(es|s)?|sumas?|sum)( general(es)?)?"
_BARE = rf"^{_WORD} ?[:.]?$"
_LABEL = rf"^{_WORD}\b|\btotal(es)?:?$|^(promedio|average|(flujo|net)\b.*)$|\bneto$"

_LEFT_OUT = Text("Rows of totals were left out: {rows}.", "Se omitieron filas de totales: {rows}.")
_NOT_THE_SUM = Text(
    "“{value}” was left out as a row of totals, although it is not the sum of the rows above. "
    "Check that none is missing.",
    "«{value}» se omitió como fila de totales, aunque no es la suma de las filas anteriores. "
    "Compruebe que no falte ninguna.",
)


def drop_totals(raw: Raw, defined: Mapping[str, Mapping[str, str]]) -> None:
    """`defined` has the keys of the tables that this one refers to, by `table.column`."""
    if raw.table.name in ("settings", "scenarios") or len(raw.rows) < 2:
        return
    labels = {
        name: field
        for name, field in raw.fields.items()
        if raw.table[name].key or name in ("period", "concept", "scenario")
    }
    figures = [
        field
        for name, field in raw.fields.items()
        if raw.table[name].kind == Kind.NUMBER and name != "period"
    ] + raw.across
    suspects = {name: _suspects(raw, name, field, defined) for name, field in labels.items()}
    keyless = ~np.logical_or.reduce([field.cells.filled for field in labels.values()] or [False])
    suspect = np.logical_or.reduce([np.zeros(len(raw.rows), bool), *suspects.values()]) | keyless
    if not labels or not suspect.any():
        return
    adds_up = _adds_up(figures, suspect, raw)
    aside = [f for n, f in raw.fields.items() if n not in labels] + raw.others
    is_total = keyless & _any_of([field.cells.matching(_LABEL) for field in aside], len(raw.rows))
    is_total[-1] |= keyless[-1] and adds_up[-1] and len(raw.rows) > 2
    for name, rows in suspects.items():
        is_total |= rows & _confirmed(raw, name, labels, figures, adds_up)
    if is_total.any():
        _report(raw, is_total, adds_up | ~_any_filled(figures, len(raw.rows)), labels)
        raw.keep(~is_total)


def _suspects(raw: Raw, name: str, field: Field, defined: Mapping[str, Mapping[str, str]]) -> Mask:
    rows = field.cells.matching(_LABEL)
    known = {key for target in raw.table[name].refers_to for key in defined.get(target, ())}
    if rows.any() and known:
        places, texts = field.cells.take(rows).distinct()
        rows[rows] = np.array([fold_key(text) not in known for text in texts])[places]
    return rows


def _confirmed(
    raw: Raw, name: str, labels: dict[str, Field], figures: list[Field], adds_up: Mask
) -> Mask:
    """Where a label in this column marks a total rather than a name."""
    column, count = raw.table[name], len(raw.rows)
    if name == "period" or column.kind == Kind.CHOICE:
        return np.ones(count, bool)
    cells = labels[name].cells
    needed = [
        field.cells.filled & ~field.cells.matching(_BARE)
        for other, field in labels.items()
        if other != name and raw.table[other].required and other != "site"
    ]
    incomplete = _any_of([~filled for filled in needed], count)
    bare = cells.matching(_BARE)
    if column.refers_to:
        return np.asarray(incomplete | adds_up | (bare & (not raw.lone or not needed)))
    if name in ("concept", "scenario"):
        return np.asarray(incomplete | adds_up)
    if needed:  # the supplier Total sells some item
        return incomplete
    is_last = np.arange(count) == count - 1
    return np.asarray(adds_up | (bare & is_last & _any_filled(figures, count)))


def _adds_up(figures: list[Field], suspect: Mask, raw: Raw) -> Mask:
    """Where each figure is the sum of the rows above: all, or since the last suspect or change.

    A column of prices need not add up, so most of a row's figures are enough.
    """
    at = np.flatnonzero(suspect)
    starts = [np.zeros_like(at), np.concatenate([[0], at[:-1] + 1])]
    if scenario := raw.fields.get("scenario"):
        changes = np.flatnonzero(np.diff(scenario.cells.codes, prepend=-1))
        starts.append(changes[np.searchsorted(changes, at, "right") - 1])
    agreeing, given = np.zeros(len(at)), np.zeros(len(at))
    for field in figures:
        agrees = np.zeros(len(at), bool)
        for values in _readings(field.cells):
            running = np.concatenate([[0], np.cumsum(np.where(suspect, 0, values))])
            for start in starts:
                agrees |= np.isclose(running[at] - running[start], values[at], 1e-6, 0.011)
        counts = values[at] != 0
        agreeing, given = agreeing + (agrees & counts), given + counts
    found = np.zeros(len(suspect), bool)
    found[at] = (agreeing > 0) & (2 * agreeing >= given)
    return found


def _readings(cells: Cells) -> list[np.ndarray]:
    """The figures with each decimal mark, which is not settled yet."""
    places, texts = cells.distinct()
    figures = [read_figure(text) or (0, 0) for text in texts]
    return [np.array([f[mark] or f[1 - mark] or 0.0 for f in figures])[places] for mark in (0, 1)]


def _any_of(masks: list[Mask], count: int) -> Mask:
    return np.asarray(np.logical_or.reduce([np.zeros(count, bool), *masks]))


def _any_filled(fields: list[Field], count: int) -> Mask:
    return _any_of([field.cells.filled for field in fields], count)


def _report(raw: Raw, is_total: Mask, adds_up: Mask, labels: dict[str, Field]) -> None:
    rows = [str(row) for row in raw.rows[is_total][:11]]
    raw.source.note("notice", _LEFT_OUT(rows=join(rows[:10] + ["…"] * (len(rows) > 10))))
    for field in labels.values():
        for at in np.flatnonzero(is_total & ~adds_up & field.cells.matching(_BARE))[-1:]:
            raw.source.note("warning", _NOT_THE_SUM(value=field.cells.text(at)), raw.rows[at])
