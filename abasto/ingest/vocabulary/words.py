"""When two spellings are the same word, and when they are nearly so."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

from abasto.messages.spelling import unaccented

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_SMALL_WORDS = frozenset({"de", "del", "la", "el", "los", "las", "por", "of", "the", "per"})
_TYPOGRAPHY = str.maketrans("‘’´`“”‐‑–—−", "''''\"\"-----")


def plain(text: str) -> str:
    """In lower case, without accents or typographic marks."""
    if text.isascii():
        return text.lower()
    return unaccented(text.translate(_TYPOGRAPHY))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(_CAMEL.sub(" ", text)))


@lru_cache(maxsize=65_536)
def fold(name: str) -> str:
    """What `Costo de Preparación` and `costo_preparacion` have in common."""
    parts = words(name)
    return "".join([word for word in parts if word not in _SMALL_WORDS] or parts)


def fold_key(key: str) -> str:
    """Keys match whatever their case and spaces. Accents count: `pena` is not `peña`."""
    return " ".join(unicodedata.normalize("NFKC", key.translate(_TYPOGRAPHY)).casefold().split())


def split_unit(header: str) -> tuple[str, str]:
    """`Precio (S/ por kg)` gives the name and the unit. So do `Precio S/` and `Tasa %`."""
    header = unicodedata.normalize("NFKC", header)
    name, unit = _BRACKETS.sub(" ", header).strip(), " ".join(_BRACKETS.findall(header))
    if not name:
        return unit, ""
    if sign := re.search(r"(?:\s(?:en |in )?(?:S/\.?|US\$|USD|PEN|EUR|soles|kg)|[%$€])$", name):
        return name[: sign.start()].strip(), f"{sign[0]} {unit}".strip()
    return name, unit.strip()


def nearest(typed: str, known: Iterable[str]) -> str | None:
    """The known word that `typed` is a slip of the keyboard for. All are folded."""
    slips = [
        (_distance(typed, word), -SequenceMatcher(None, typed, word).ratio(), word)
        for word in known
        if abs(len(word) - len(typed)) <= 2
        and min(len(word), len(typed)) >= 3
        and len(set(word).symmetric_difference(typed)) <= 4  # a quick no, for most
    ]
    close = [slip for slip in slips if slip[0] <= (2 if len(slip[2]) >= 8 else 1)]
    return min(close)[2] if close else None


@lru_cache(maxsize=65_536)
def _distance(one: str, other: str) -> int:
    """Letters added, dropped, changed or swapped with their neighbour."""
    before: list[int] = []
    last = list(range(len(other) + 1))
    for i, a in enumerate(one, 1):
        row = [i]
        for j, b in enumerate(other, 1):
            cost = min(last[j] + 1, row[-1] + 1, last[j - 1] + (a != b))
            if i > 1 and j > 1 and a == other[j - 2] and b == one[i - 2]:
                cost = min(cost, before[j - 2] + 1)
            row.append(cost)
        before, last = last, row
    return last[-1]
