"""Cards that name others by their UIDs, as a group names its members."""

import re
from collections.abc import Mapping

from fuzzydedup.files.vcard.card import Card, card_of, text_of

_NAMING = r"(?:X-ADDRESSBOOKSERVER-|X-)?(?:MEMBER|RELATED)"
_NAMING_LINE = re.compile(rf"(?im)^(?:[\w-]+\.)?{_NAMING}[;:]")
_SCHEME = re.compile(r"(?i)^urn:uuid:")


def names_others(text: str) -> bool:
    """Whether the card that a cell holds does."""
    return bool(_NAMING_LINE.search(text))


def uid_key(uid: str) -> str:
    """What a UID and a reference to it share: Apple writes urn:uuid: only in the reference."""
    return _SCHEME.sub("", uid.strip()).lower()


def with_successors(text: str, successors: Mapping[str, str]) -> str:
    """A cell's card, naming the UID that lives on for each retired one, and naming it once.

    ``successors`` has the retired UIDs by their ``uid_key``.
    """
    card, named = Card(), set()
    for line in card_of(text):
        if re.fullmatch(_NAMING, line.kind):
            if uid := successors.get(uid_key(line.text)):
                needs_scheme = _SCHEME.match(line.value) and ":" not in uid
                line = line._replace(value=f"urn:uuid:{uid}" if needs_scheme else uid)
            if (key := (line._replace(value=uid_key(line.value)))) in named:
                continue
            named.add(key)
        card.append(line)
    return text_of(card)
