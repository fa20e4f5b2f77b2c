"""How many of an item's own unit another unit holds."""

import re
from functools import cache

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case import Case
from abasto.messages.spelling import unaccented

_POUND, _INCH = 0.45359237, 0.0254
# For each dimension, the spellings of each size. A quintal or an arroba differs by country, so
# it is a pack.
_MEASURES: dict[str, dict[str, float]] = {
    "mass": {
        "mg|miligramo|milligram": 1e-6,
        "g|gr|gramo|gram|gramme": 1e-3,
        "kg|kgm|kilo|kilogramo|kilogram|kilogramme": 1,
        "t|tn|tm|ton|tonne|tonelada|metric ton|tonelada metrica": 1000,
        "lb|libra|pound": _POUND,
        "oz|onza|ounce": _POUND / 16,
    },
    "volume": {
        "ml|cc|cm3|mililitro|millilitre|milliliter": 1e-3,
        "cl|centilitro": 1e-2,
        "l|lt|ltr|litro|litre|liter": 1,
        "hl|hectolitro|hectolitre|hectoliter": 100,
        "m3|metro cubico|cubic metre|cubic meter": 1000,
        "gal|gln|galon|gallon": 231e3 * _INCH**3,
        "ft3|pie cubico|cubic foot|cubic feet": 1e3 * (12 * _INCH) ** 3,
    },
    "length": {
        "mm|milimetro|millimetre|millimeter": 1e-3,
        "cm|centimetro|centimetre|centimeter": 1e-2,
        "m|mt|mtr|metro|metre|meter": 1,
        "km|kilometro|kilometre|kilometer": 1000,
        "in|inch|pulg|pulgada": _INCH,
        "ft|foot|feet|pie": 12 * _INCH,
        "yd|yard|yarda": 36 * _INCH,
    },
    "area": {
        "mm2": 1e-6,
        "cm2": 1e-4,
        "m2|sq m|metro cuadrado|square metre|square meter": 1,
        "ha|hectarea|hectare": 1e4,
        "ft2|sq ft|pie cuadrado|square foot|square feet": (12 * _INCH) ** 2,
    },
    "count": {
        "u|un|ud|und|uni|unid|unidad|unit|each|ea|pc|pz|pza|pieza|piece|no|niu": 1,
        "par|pair": 2,
        "doc|dz|docena|dozen": 12,
        "ciento|hundred": 100,
        "gruesa|gross": 144,
        "mil|mll|millar|thousand": 1000,
    },
}
# A unit of one of these may be the pack or what it holds, so a count says nothing of them.
_PACKS = (
    "saco|sco|sack|costal",
    "caja|cj|cja|box|case",
    "paquete|paq|pqt|pack",
    "pallet|palet|tarima",
    "bolsa|bls|bag",
    "quintal|qq",
)
# An item that is counted in one of these is the container itself.
_CONTAINERS = (
    "botella|btl|bottle",
    "balde|bucket|pail",
    "cilindro|tambor|drum",
    "barril|barrel",
    "bidon",
    "lata|can|tin",
    "frasco|fco|jar",
    "rollo|roll",
    "bobina|reel",
    "bandeja|tray",
    "plancha|sheet",
)
_SAY_NOTHING = ("de", "of", "x", "por", "neto", "netos", "net", "bienes")
_SIZED = re.compile(r"(\d+(?:[.,]\d{1,2})?|\d+) ?(\D.*)")


def sizes(case: Case, rows: pd.DataFrame) -> pd.DataFrame:
    """For each row's `item` and `unit`: the `size` of that unit, and whether it is a `pack`.

    The size is 1 for a blank unit, and NaN where it cannot be converted.
    """
    found = pd.DataFrame({"size": 1.0, "pack": False}, index=rows.index)
    if not (given := rows["unit"].notna() & rows["item"].notna()).any():
        return found
    items, item_names = pd.factorize(rows.loc[given, "item"])
    units, unit_names = pd.factorize(rows.loc[given, "unit"])
    places, pairs = pd.factorize(items * len(unit_names) + units)
    own, packs = own_units(case), _packs(case)
    named = zip(
        item_names[pairs // len(unit_names)], unit_names[pairs % len(unit_names)], strict=True
    )
    known = np.array([_size(unit, own.get(item), packs.get(item, {})) for item, unit in named])
    found.loc[given, "size"] = known[places, 0]
    found.loc[given, "pack"] = known[places, 1] > 0
    return found


def own_units(case: Case) -> dict[str, str]:
    """Each item's unit. One that has none is in the only unit that its rows give, packs apart."""
    items = case["items"]
    own = dict(items[["item", "unit"]].dropna().to_numpy().tolist())
    if len(own) == len(items) > 0:
        return own
    tables = (rows for name, rows in case.tables.items() if name != "units" and "unit" in rows)
    used = [rows[["item", "unit"]].dropna().drop_duplicates() for rows in tables if "item" in rows]
    packs, named = _packs(case), dict[str, dict[str, str]]()
    for item, unit in (pair for rows in used for pair in rows.to_numpy()):
        if item not in own and name_of(unit) not in packs.get(item, {}):
            named.setdefault(item, {}).setdefault(name_of(unit), unit)
    return own | {item: min(units.values()) for item, units in named.items() if len(units) == 1}


def ratio(unit: str, other: str) -> float:
    """How many of `other` one `unit` holds, where no table is needed to say so; else NaN."""
    if name_of(unit) == name_of(other):
        return 1.0
    one, two = _measure(unit), _measure(other)
    if one and two:
        return float(f"{one[1] / two[1]:.15g}") if one[0] == two[0] else np.nan
    if one and one[0] == "count" and not _pack_in(other):  # a dozen bottles
        return one[1]
    if one or two:
        return np.nan
    short, long = sorted((name_of(unit), name_of(other)), key=len)
    # "Sacks" of an item that is counted in "sack of 50 kg", or "bot." for "botella".
    is_kind = is_pack(short) and long.startswith(f"{short} ")
    initials = "".join(word[0] for word in long.split())
    is_short = len(short) in (2, 3) and not is_pack(short) and short in (long[:3], initials)
    return 1.0 if is_kind or is_short else np.nan


def dimension_of(unit: str) -> str | None:
    """`mass`, `volume`, `length`, `area` or `count`. None for a pack, or any other word."""
    return measure[0] if (measure := _measure(unit)) else None


def is_pack(unit: str) -> bool:
    """Whether it starts with a usual word for a pack or a container."""
    return name_of(unit).partition(" ")[0] in _PACK_NAMES


@cache
def name_of(unit: str) -> str:
    """One spelling for "Sacos de 25 Kg." and "saco 25kg", or for "KG - Kilogramo" and "kg"."""
    words = re.findall(r"\d+(?:[.,]\d+)?|[^\W\d_]+[23]?(?!\d)|[^\W\d_]+", unaccented(unit))
    singular = " ".join(_singular(word) for word in words if word not in _SAY_NOTHING) or unit
    spelt = [_FIRST_SPELLING.get(word, word.replace(",", ".")) for word in singular.split()]
    return _FIRST_SPELLING.get(singular) or " ".join(spelt[:1] if len({*spelt}) == 1 else spelt)


def _singular(word: str) -> str:
    for stem in (word, word.removesuffix("s"), word.removesuffix("es")):
        if stem in _FIRST_SPELLING:
            return stem
    return re.sub(r"(?<=[lnrdx])es?$|(?<=..[^s])s$", "", word)


def _measure(unit: str) -> tuple[str, float] | None:
    """Its dimension and size. A figure may come first, as in "100 g"."""
    name = name_of(unit)
    if (sized := _SIZED.fullmatch(name)) and (measure := _MEASURE_OF.get(name_of(sized[2]))):
        return measure[0], measure[1] * float(sized[1])
    return _MEASURE_OF.get(name)


def _pack_in(unit: str) -> str | None:
    first = name_of(unit).partition(" ")[0]
    return first if any(first == names.split("|")[0] for names in _PACKS) else None


def _packs(case: Case) -> dict[str, dict[str, float]]:
    packs: dict[str, dict[str, float]] = {}
    for item, unit, size in case["units"][["item", "unit", "size"]].dropna().to_numpy():
        packs.setdefault(item, {})[name_of(unit)] = size
    return packs


def _size(unit: str, own: str | None, packs: dict[str, float]) -> tuple[float, bool]:
    """A listed measure, such as the kilos in a litre, converts its whole dimension."""
    if (name := name_of(unit)) in packs:
        measure = _measure(unit)
        return packs[name], not measure or measure[0] == "count"
    ways: npt.NDArray[np.float64] = np.array(
        [ratio(unit, own) if own else np.nan]
        + [ratio(unit, listed) * size for listed, size in packs.items() if _measure(listed)]
    )
    return float(next(iter(ways[~np.isnan(ways)]), np.nan)), False


_MEASURE_OF = {
    names.split("|")[0]: (dimension, size)
    for dimension, sizes_ in _MEASURES.items()
    for names, size in sizes_.items()
}
_FIRST_SPELLING = {
    name: names.split("|")[0]
    for group in (*_MEASURES.values(), _PACKS, _CONTAINERS)
    for names in group
    for name in names.split("|")
}
_PACK_NAMES = {names.split("|")[0] for names in (*_PACKS, *_CONTAINERS)}
