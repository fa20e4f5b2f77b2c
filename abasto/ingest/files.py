"""The files that make up a case."""

import re
from contextlib import suppress
from pathlib import Path
from unicodedata import normalize

from abasto.ingest import containers
from abasto.ingest.containers import columnar
from abasto.ingest.containers.limits import MAX_FILES, MEGABYTE, Refusal, check_size
from abasto.ingest.vocabulary.names import table_named
from abasto.messages.language import Message, Text
from abasto.messages.problems import InvalidCase, Problem

# Lock files of Excel and LibreOffice, hidden files, and what Windows leaves in a folder.
_SKIPPED = re.compile(r"[.~].*|thumbs\.db|desktop\.ini|icon\r|.*(\.tmp|\.lock|~)", re.IGNORECASE)
_SMALL = 5 * MEGABYTE  # an unrelated file up to this size is kept with the case

_NOT_FOUND = Text(
    "There is no such file or folder. Check the path.",
    "No existe ese archivo o carpeta. Revise la ruta.",
)
_TOO_MANY = Text(
    "The folder has more than the limit of {limit} files. Put the case in a folder of its own.",
    "La carpeta supera el límite de {limit} archivos. Ponga el caso en una carpeta propia.",
)
_NOT_A_FILE = Text(
    "This is named as a table, but is a folder or a broken link. Put the table in one file.",
    "Esto tiene nombre de tabla, pero es una carpeta o un enlace roto. Ponga la tabla en un "
    "archivo.",
)


def case_files(path: Path) -> list[Path]:
    """The file itself, or a folder's files. Raises `InvalidCase` if one is past the limits.

    Unrelated files are listed too, unless they are large, so that a copy of the case gets the
    same notices. Raises OSError while another program holds a DuckDB file.
    """
    if path.is_dir():
        found = sorted(entry for entry in path.iterdir() if not _SKIPPED.fullmatch(entry.name))
    elif path.is_file():
        found = [path, *filter(Path.is_file, [path.with_name(f"{path.name}.wal")])]
    else:
        raise refused(_NOT_FOUND(), str(path))
    files = []
    for file in found:
        try:
            if _belongs(file, alone=file == path):
                files.append(file)
        except Refusal as refusal:
            raise refused(refusal.message, file.name) from None
    if len(files) > MAX_FILES:
        raise refused(_TOO_MANY(limit=MAX_FILES), path.name)
    return files


def refused(message: Message, file: str) -> InvalidCase:
    return InvalidCase([Problem("error", message, printable(file))])


def printable(name: str) -> str:
    """A file's name as text, also where the system gave bytes that it could not decode."""
    data = name.encode(errors="surrogateescape")
    try:
        return normalize("NFC", data.decode())
    except UnicodeError:
        return data.decode("cp1252", "replace")


def _belongs(file: Path, alone: bool) -> bool:
    suffix = file.suffix.lower()
    named = table_named(printable(file.stem))
    is_table = named and suffix in containers.SUFFIXES
    if not file.is_file():
        if is_table:
            raise Refusal(_NOT_A_FILE())
        return False
    size = file.stat().st_size
    if alone or is_table or suffix in (*containers.WORKBOOK, ".duckdb", ".wal"):
        check_size(size, containers.size_limit(file))
    if suffix in containers.DATABASE:
        # A copy would succeed, and might catch the other program in the middle of a change.
        with suppress(Refusal), file.open("rb") as stream:
            if columnar.is_database(stream.read(12)):
                columnar.connect(file).close()
    could_be_data = alone or suffix in (*containers.SUFFIXES, ".wal") or named
    return size <= (containers.size_limit(file) if could_be_data else _SMALL)
