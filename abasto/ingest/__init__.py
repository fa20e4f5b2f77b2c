"""From the files that planners have to clean, typed tables."""

from abasto.ingest.files import case_files
from abasto.ingest.reader import read, read_history

__all__ = ["case_files", "read", "read_history"]
