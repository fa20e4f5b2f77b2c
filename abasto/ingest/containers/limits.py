"""How much Abasto reads, and how it refuses a file."""

from abasto.messages.language import Message, Text
from abasto.messages.problems import AbastoError

MEGABYTE = 2**20
MAX_FILES = 1_000
MAX_FILE_BYTES = 1_024 * MEGABYTE
MAX_WORKBOOK_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 1_024 * MEGABYTE
MAX_PACKING_RATIO = 200  # real workbooks unpack to 5 to 30 times their size
MAX_ROWS = 20_000_000
MAX_ROWS_IN = {"settings": 1_000, "scenarios": 50_000, "priorities": 1_000}
MAX_COLUMNS = 16_384
MAX_CELLS = 200_000_000
MAX_SHEET_CELLS = 30_000_000  # a workbook's reader holds the empty cells too
MAX_CELL_LENGTH = 131_072  # what Python's csv module takes

DAMAGED = Text(
    "The file is damaged, or is not what its extension says. Open it and save it again.",
    "El archivo está dañado o no es lo que indica su extensión. Ábralo y guárdelo de nuevo.",
)
PROTECTED = Text(
    "The file is protected by a password. Save a copy without the password.",
    "El archivo está protegido con contraseña. Guarde una copia sin contraseña.",
)
_TOO_LARGE = Text(
    "The file takes {size} MB, and the limit is {limit} MB. Remove what the plan does not need, "
    "or sum the history by period.",
    "El archivo ocupa {size} MB y el límite es {limit} MB. Quite lo que el plan no necesita o "
    "sume el historial por periodo.",
)
_UNPACKS = Text(
    "The file unpacks to {size} MB, past the limit of {limit} MB for its size. Copy the tables "
    "to a new workbook, or save them as CSV.",
    "El archivo ocupa {size} MB al descomprimirse, más que el límite de {limit} MB para su "
    "tamaño. Copie las tablas a un libro nuevo o guárdelas como CSV.",
)
_TOO_MANY_ROWS = Text(
    "The table has more than the limit of {limit} rows. Keep those that the plan needs; a "
    "history can be summed by period.",
    "La tabla supera el límite de {limit} filas. Deje las que el plan necesita; un historial "
    "puede sumarse por periodo.",
)
_TOO_MANY_COLUMNS = Text(
    "The table has more than the limit of {limit} columns. Use one row for each period.",
    "La tabla supera el límite de {limit} columnas. Use una fila por periodo.",
)
_TOO_MANY_CELLS = Text(
    "The table reaches row {rows:d} and column {columns:d}, past the limit of {limit} cells. "
    "Delete stray cells far from the table, and columns that the plan does not need.",
    "La tabla llega a la fila {rows:d} y a la columna {columns:d}, y supera el límite de {limit} "
    "celdas. Borre las celdas sueltas lejos de la tabla y las columnas que el plan no necesita.",
)


class Refusal(AbastoError):
    """A file or a table that cannot be read at all. Whoever catches it knows which."""

    def __init__(self, message: Message, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Refusal(_TOO_LARGE(size=-(-size // MEGABYTE), limit=limit // MEGABYTE))


def check_unpacked(unpacked: int, packed: int) -> None:
    limit = min(MAX_UNPACKED_BYTES, max(50 * MEGABYTE, MAX_PACKING_RATIO * packed))
    if unpacked > limit:
        raise Refusal(_UNPACKS(size=-(-unpacked // MEGABYTE), limit=limit // MEGABYTE))


def check_rows(rows: int, table: str) -> None:
    if rows > (limit := MAX_ROWS_IN.get(table, MAX_ROWS)):
        raise Refusal(_TOO_MANY_ROWS(limit=limit))


def check_shape(rows: int, columns: int, cells: int = MAX_CELLS) -> None:
    if rows > MAX_ROWS:
        raise Refusal(_TOO_MANY_ROWS(limit=MAX_ROWS))
    if columns > MAX_COLUMNS:
        raise Refusal(_TOO_MANY_COLUMNS(limit=MAX_COLUMNS))
    if rows * columns > cells:
        raise Refusal(_TOO_MANY_CELLS(rows=rows, columns=columns, limit=cells))
