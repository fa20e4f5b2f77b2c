"""The example cases that ship with Abasto."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel has them inside the package; a checkout has them beside it.
_FOLDER = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def examples() -> dict[str, Path]:
    """Each example's folder or workbook, by name."""
    paths = sorted(_FOLDER.iterdir())
    return {path.stem: path for path in paths if path.is_dir() or path.suffix == ".xlsx"}


def locate(case: str | Path) -> Path:
    """The path if it exists, else the example of that name, else the path as it is."""
    path = Path(case).expanduser()
    return path if path.exists() else examples().get(str(case), path)
