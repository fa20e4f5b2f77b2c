"""`manifest.json`: what a version is, what it was made from, and the checksum of each file."""

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from abasto.messages.language import Language, Text
from abasto.messages.problems import AbastoError
from abasto.store.disk import read_json, write_json
from abasto.store.format import FORMAT_VERSION, require_known

MANIFEST = "manifest.json"

DAMAGED = Text(
    "{path} is missing or has been changed. Restore it from a backup.",
    "{path} falta o fue modificado. Restáurelo desde una copia de seguridad.",
)


class Damaged(AbastoError):
    """An artifact that is no longer as it was published."""


@dataclass(frozen=True)
class Manifest:
    case_name: str
    version: int
    created_at: str  # ISO 8601, in UTC
    status: str
    exit_status: int
    totals: dict[str, float | None]  # revenue, total_cost, profit, gap and the dispatch's score
    parent_version: int | None  # the latest version when this one was published
    rerun_of: int | None
    source: str  # where the case was read from
    received: str  # its copy, inside the artifact
    today: str  # the day against which a blank start was resolved
    overrides: dict[str, str]
    scenario: str | None  # the what-if that was planned as the base
    language: Language
    note: str | None
    settings: dict[str, Any]
    origins: dict[str, Any]
    frozen_until: str | None
    input_hash: str
    input_hashes: dict[str, str]
    packages: dict[str, str]
    previous_until: str | None = None  # the end of the periods in which it stayed near its parent
    checksums: dict[str, str] = field(default_factory=dict)
    format_version: int = FORMAT_VERSION


def write_manifest(folder: Path, manifest: Manifest) -> None:
    write_json(folder / MANIFEST, {"format_version": FORMAT_VERSION, **asdict(manifest)})


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        stored = read_json(path)
        require_known(stored["format_version"], folder)
        return Manifest(**{f.name: stored[f.name] for f in fields(Manifest) if f.name in stored})
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError) as error:
        raise Damaged(DAMAGED(path=str(path))) from error
