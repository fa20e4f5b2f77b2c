"""The example cases that ship with Abasto."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel has them inside the package; a checkout has them beside it.
_FOLDER = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def examples() -> dict[str, Path]:
    """Each example's folder, by name."""
    return {path.name: path for path in sorted(_FOLDER.iterdir()) if path.is_dir()}


def locate(case: str | Path) -> Path:
    """The path if it exists, else the example of that name, else the path as it is."""
    path = Path(case).expanduser()
    return path if path.exists() else examples().get(str(case), path)
