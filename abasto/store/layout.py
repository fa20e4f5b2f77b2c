"""The warehouse's tables and views, with their comments, as SQL."""

from collections.abc import Iterator

from abasto.messages.language import Message
from abasto.schema import INPUTS, RESULTS, Column, Kind, Table
from abasto.schema.columns import derived
from abasto.store.format import FORMAT_VERSION
from abasto.store.views import VIEWS

SCHEMAS = {"inputs": INPUTS, "results": RESULTS}
KEY = (
    derived(Kind.TEXT, "case_name", "The case."),
    derived(Kind.INTEGER, "version", "The version of the case's plan, from 1."),
)
_ABOUT_VERSIONS = "Every published version."
VERSIONS = Table(
    "versions",
    Message(_ABOUT_VERSIONS, _ABOUT_VERSIONS),
    (
        *KEY,
        derived(Kind.TIMESTAMP, "created_at", "When it was published, in UTC."),
        derived(Kind.TEXT, "status", "How the run ended."),
        derived(Kind.INTEGER, "exit_status", "0 if it gave a plan."),
        derived(Kind.INTEGER, "parent_version", "The latest version when it was published."),
        derived(Kind.INTEGER, "rerun_of", "The version whose stored inputs it ran again."),
        derived(Kind.TEXT, "adopted_scenario", "The what-if that was planned as its base."),
        derived(Kind.TEXT, "period_length", "day, week, month, quarter or year."),
        derived(Kind.DATE, "start", "A day in its first period."),
        derived(Kind.INTEGER, "horizon", "Periods planned."),
        derived(Kind.TEXT, "currency", "The currency of its money."),
        derived(Kind.TEXT, "note", "The note given with the run."),
    ),
)
_COLUMNS = {
    column.name: column.about.en
    for table in (*RESULTS.values(), VERSIONS)
    for column in table.columns
}


def statements() -> Iterator[str]:
    """What makes an empty warehouse."""
    for schema in ("meta", *SCHEMAS, "latest", "bi"):
        yield f"CREATE SCHEMA {schema}"
    yield f"CREATE TABLE meta.format AS SELECT {FORMAT_VERSION} AS format_version"
    stamp = {"format_version": "The version of the warehouse's format."}
    yield from _comments("TABLE", "meta.format", "The format of this file.", stamp)
    yield from _table("meta.versions", VERSIONS, VERSIONS.columns)
    for schema, tables in SCHEMAS.items():
        for name, table in tables.items():
            columns = (*KEY, *table.columns)
            yield from _table(f'{schema}."{name}"', table, columns)
            yield (
                f'CREATE VIEW latest."{name}" AS SELECT t.* FROM {schema}."{name}" t JOIN ('
                "SELECT case_name, max(version) AS version FROM meta.versions "
                "WHERE exit_status = 0 GROUP BY case_name) v "
                "ON t.case_name = v.case_name AND t.version = v.version"
            )
            about = f"{table.about.en} Each case's newest version that ended with a plan."
            yield from _comments("VIEW", f'latest."{name}"', about, _described(columns))
    for view in VIEWS:
        yield f"CREATE VIEW bi.{view.name} AS {view.query}"
        described = {name: about or _COLUMNS[name] for name, about in view.columns.items()}
        yield from _comments("VIEW", f"bi.{view.name}", view.about, described)


def _table(name: str, table: Table, columns: tuple[Column, ...]) -> Iterator[str]:
    declared = ", ".join(f'"{column.name}" {column.kind.sql}' for column in columns)
    yield f"CREATE TABLE {name} ({declared})"
    yield from _comments("TABLE", name, table.about.en, _described(columns))


def _described(columns: tuple[Column, ...]) -> dict[str, str]:
    units = {Kind.TIME: " In minutes after midnight."}
    return {column.name: column.about.en + units.get(column.kind, "") for column in columns}


def _comments(kind: str, name: str, about: str, columns: dict[str, str]) -> Iterator[str]:
    yield f"COMMENT ON {kind} {name} IS {_quoted(about)}"
    for column, description in columns.items():
        yield f'COMMENT ON COLUMN {name}."{column}" IS {_quoted(description)}'


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
