"""Times of day, as typed and as spreadsheets store them."""

import re
from datetime import date

from abasto.ingest.containers.grid import STORED, shown
from abasto.ingest.raw import Unreadable
from abasto.ingest.vocabulary.words import plain
from abasto.messages.language import Text

DAY_MINUTES = 1440
_CLOCK = re.compile(
    r"(\d\d?)(?:(?::| ?h ?|[.,])(\d\d)(?::(\d\d)(?:\.\d+)?)?)? ?"
    r"(?:([ap])\.? ?m|h|hs|hrs?|horas?)?\.?"
)
_DATED = re.compile(r"(.{6,}?),?[ T](\d\d?:\d\d.*)")

_NOT_A_TIME = Text(
    "“{value}” is not a time of day. Write it as 08:30 or 2:30 pm.",
    "«{value}» no es una hora del día. Escríbala como 08:30 o 2:30 pm.",
)
_IN_DOUBT = Text(
    "“{value}” could be hours with decimals, or hours and minutes. Write it with a colon, as "
    "08:30.",
    "«{value}» puede ser horas con decimales, u horas y minutos. Escríbala con dos puntos, como "
    "08:30.",
)


def split_day(text: str) -> tuple[str, str]:
    """The date, if any, and the time of `14/12/2018 08:30`."""
    dated = _DATED.fullmatch(text)
    if not dated:
        return "", text
    # A time with no date is stored on the spreadsheet's day zero.
    return "" if re.search("1899|190[04]|1970", dated[1]) else dated[1], dated[2]


def read_time(text: str) -> float:
    """Minutes after midnight."""
    typed = plain(shown(text))
    if re.fullmatch(r"0[.,]\d+", typed):
        return round(float(typed.replace(",", ".")) * DAY_MINUTES * 60) / 60
    is_decimal = re.fullmatch(r"(\d\d?)[.,](\d+)", typed)
    if is_decimal and int(is_decimal[2]) == 0:
        typed = is_decimal[1]
    elif is_decimal and (text.startswith(STORED) or is_decimal[2] in ("25", "50", "75", "5")):
        raise Unreadable(_IN_DOUBT(value=shown(text)))
    if re.fullmatch(r"0\d\d\d|(1[5-9]|2[0-3])\d\d", typed):  # 0830; but 1200 might be minutes
        typed = f"{typed[:2]}:{typed[2:]}"
    if clock := _CLOCK.fullmatch(typed):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
        if clock[4] and hours <= 12:
            hours = hours % 12 + 12 * (clock[4] == "p")
        total = 60 * hours + minutes + seconds / 60
        if max(minutes, seconds) < 60 and total <= DAY_MINUTES and (clock[4] != "a" or hours < 12):
            return total
    raise Unreadable(_NOT_A_TIME(value=shown(text)))


def on_day(minutes: float, day: date, dispatch_day: date) -> float:
    """Counted from the dispatch day's midnight, so that tomorrow's 08:00 is not today's."""
    return minutes + DAY_MINUTES * (day - dispatch_day).days


def time_text(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))
