"""What a sentence calls a setting, a choice or a site."""

from abasto.messages.language import Message
from abasto.schema import MAIN, Column
from abasto.schema.settings import KEYS

SETTING_KEYS = {column.name: column for column in KEYS}


def setting_name(key: str) -> Message:
    return SETTING_KEYS[key].named if key in SETTING_KEYS else Message(key, key)


def site_name(site: str) -> Message:
    """A case that lists no sites has one that Abasto named."""
    return Message(site, "principal" if site == MAIN else site)


def choice_name(column: Column, code: str) -> Message:
    return next((choice for choice in column.choices if choice.en == code), Message(code, code))
