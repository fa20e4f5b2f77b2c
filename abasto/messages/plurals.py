"""The plural of a unit, which is the planner's own text in English or in Spanish.

Nothing says which, so the word itself has to. In doubt it stays as typed: "3 xyz" is better than
a word that nobody wrote.
"""

import re
from functools import lru_cache

from abasto.messages.spelling import unaccented


def _words(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


# Any other word of up to three letters is a symbol: kg, und, gal, PEN.
_SHORT = _words("bag bar bin box can car cup day egg jar jug keg kit log lot pan par pie rod run")
_SHORT |= _words("set tin ton tub vat bed dia ano mes ave res sol")
_INVARIABLE = _words("unid unds pulg pqte paqt bols gall each gross head cant dozen thousand")
_IRREGULAR = {"foot": "feet", "loaf": "loaves", "shelf": "shelves", "half": "halves"}
_IRREGULAR |= {"leaf": "leaves", "person": "people", "mes": "meses", "res": "reses"}
# Words that end in a consonant and whose ending does not tell their language.
_SPANISH = _words(
    "barril costal quintal millar par pan galon bidon cajon balon camion vagon bolson tambor "
    "tonel papel carril pastel tablon liston jamon garrafon botellon tablar lineal sol dolar"
)
_ENGLISH = _words(
    "hour year quarter pair bar can car bin tin run jar pail barrel reel parcel panel bushel vial "
    "bowl coil spool carton gallon wagon container trailer tanker cylinder canister blister dollar "
    "ton board bed layer order worker"
)
_SPANISH_ENDING = re.compile(r"(?:[áéíóú].*[lnrdj]|dad|dor|cion|[aeiou]z)$")
_ENGLISH_ENDING = re.compile(r"(?:[bcfgkmptwy]|[^aeiou][dlnrh]|oad|[lm](?:it|et)er)$")
# In "machine hour" the noun is the last word, and in "hora máquina" the first.
_ENGLISH_NOUNS = _ENGLISH | _words(
    "minute day shift week unit piece metre meter litre tonne foot inch yard pound box bag sack "
    "case pack pallet drum bottle roll sheet tray load batch crate bale bundle tote tub cup tube"
)
_SPANISH_NOUNS = _SPANISH | _words(
    "hora minuto dia turno unidad pieza metro centimetro litro kilo tonelada pie pulgada caja saco "
    "bolsa paquete botella balde cilindro lata frasco rollo bobina bandeja plancha sobre jaba"
)
_ADJECTIVES = _words(
    "cubico cubica cuadrado cuadrada lineal tablar metrica corta larga grande chico chica pequeno "
    "pequena mediano mediana neto neta bruto bruta vacio vacia"
)
_WORD = re.compile(r"[^\W\d_]+")
# The name ends where its size or its content begins: "saco de 50 kg", "box of 12", "caja x12".
_NAME = re.compile(
    r"[^\W\d_]+(?:[ -](?!(?:de|del|con|por|para|of|per|with|x)(?![^\W\d_]))[^\W\d_]+)*", re.I
)


@lru_cache(maxsize=1024)
def plural(unit: str) -> str:
    """Symbols, abbreviations and what is plural already come back unchanged."""
    name = _NAME.match(unit)
    if not name or unit[name.end() :].startswith("."):
        return unit
    changing = _changing(_WORD.findall(name[0]))
    said = _WORD.sub(lambda word: _of_word(word[0]) if word[0] in changing else word[0], name[0])
    return said + unit[name.end() :]


def _changing(words: list[str]) -> list[str]:
    """The words of a name that take the plural: its noun, and in Spanish its adjectives."""
    first, last = unaccented(words[0]), unaccented(words[-1])
    if len(words) == 1:
        return words
    if first in _SPANISH_NOUNS:
        return [words[0], *(word for word in words[1:] if unaccented(word) in _ADJECTIVES)]
    return words[-1:] if last in _ENGLISH_NOUNS else []


def _of_word(word: str) -> str:
    lower = word.lower()
    said = _of_lower(lower)
    if said == lower:
        return word
    if word.isupper():
        return said.upper()
    if word.istitle():
        return said.capitalize()
    return said if word.islower() else word  # kWh, MMBtu


def _of_lower(word: str) -> str:
    plain = unaccented(word)
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    is_symbol = (len(word) <= 3 and plain not in _SHORT) or not re.search("[aeiouy]", plain)
    if is_symbol or plain in _INVARIABLE or word in _IRREGULAR.values():
        return word
    if re.search("(?:ss|x|ch|sh)$", word):
        return word + "es"
    if re.search("[^aeiou]y$", word):
        return word[:-1] + "ies"
    if plain[-1] in "aeiou":
        return word + "s"
    if plain in _SPANISH or _SPANISH_ENDING.search(word):
        # The added syllable takes the place of the last one's accent: galón, galones.
        stem = word[:-2] + plain[-2:] if word[-2:] in ("án", "én", "ín", "ón", "ún") else word
        return re.sub("z$", "c", stem) + "es"
    is_english = word in _ENGLISH or _ENGLISH_ENDING.search(word)
    return word + "s" if is_english else word
