"""The format version that is stamped on everything a workspace stores."""

from pathlib import Path

from abasto.messages.language import Text
from abasto.messages.problems import AbastoError

FORMAT_VERSION = 1

_NEWER = Text(
    "{path} was written by a newer release of Abasto (format {found:d}; this one reads up to "
    "{known:d}). Upgrade Abasto, or use another workspace. Nothing was changed.",
    "{path} fue escrito por una versión más reciente de Abasto (formato {found:d}; esta lee hasta "
    "el {known:d}). Actualice Abasto, o use otro espacio de trabajo. No se cambió nada.",
)


class NewerFormat(AbastoError):
    """Stored data that this release must neither misread nor overwrite."""


def require_known(found: int, path: Path) -> None:
    if found > FORMAT_VERSION:
        raise NewerFormat(_NEWER(path=str(path), found=found, known=FORMAT_VERSION))
