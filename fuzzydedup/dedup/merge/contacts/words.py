"""Which columns are slots for the same kind of value, and which describe a slot, by their names.

"Home Phone", "Mobile" and "Phone 2" differ only in words that are known to leave a number the
person's own. Any other word sets a column apart, so that "Fax", "Assistant's Phone" and "Billing
Email" share values only with columns that have that word too.
"""

import re
from typing import NamedTuple

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.merge.patterns import any_word

_PIECES = {
    "email": r"e?mails?|courriels?|correos?|epost|почта|邮箱",
    "phone": r"(?:tele)?phones?|tel|telefon[eo]?s?|telefoon|rufnummer|телефон|电话|電話",
    "mobile": r"mobile?|mobiel|cell(?:ular|ulare)?|celular|movil|handy|portable|gsm|telemovel|手机",
    "home": r"home|personal|private?|prive|personnel|domicile|casa|particular|evening",
    "work": r"work|business|office|direct|geschaftlich|dienstlich|buro|arbeit|bureau|travail"
    r"|professionnel|trabajo|oficina|lavoro|ufficio|comercial|werk|zakelijk|day(?:time)?",
    "spare": r"other|alt(?:ernate|ernative?)?|additional|second(?:ary)?|third|extra|backup|nd|rd"
    r"|weitere|zweite|sonstige|autre|secondaire|otro|secundario|alternativo|altro|overig",
    "main": r"primary|main|preferred|default|principal|principale",
    "filler": r"e|address(?:es)?|adres(?:se)?|direccion|indirizzo|electronico|numbers?|num|no|nr"
    r"|nummer|numero|value|contact|person|customer|de|di|landline|festnetz|fixe|fijo|fisso|vast",
}
_PIECE = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _PIECES.items()))
_LONGEST_WORD = 30
_PLURAL = any_word("e ?mails|addresses|phones|numbers|correos|telefonos|courriels")
_DESCRIPTION = re.compile(
    r"label|type?|display name|kind|art|tipo|libelle|ext(ension)?|country( code)?|domain|verified"
)


class SlotName(NamedTuple):
    kind: str | None
    """Either "email" or "phone", if the name tells."""
    owner: tuple[str, ...]
    """The words that set it apart from a person's own slots."""
    place: str
    """One of "mobile", "home", "work", "spare", "main" and nothing."""
    is_plural: bool


def _pieces(word: str) -> list[str] | None:
    """The meanings of the known words that a word is run together from, as "homephone" is."""
    if not word:
        return []
    for end in range(len(word), 0, -1):
        found = _PIECE.fullmatch(word[:end])
        if found and (rest := _pieces(word[end:])) is not None:
            return [str(found.lastgroup), *rest]
    return None


def slot_name(name: str) -> SlotName:
    words = header_words(name)
    pieces = {w: _pieces(w) if len(w) <= _LONGEST_WORD else None for w in words.split()}
    known = {meaning for meanings in pieces.values() for meaning in meanings or ()}
    is_phone = known & {"phone", "mobile"} or "fax" in pieces
    return SlotName(
        "email" if "email" in known else "phone" if is_phone else None,
        tuple(word for word, meanings in pieces.items() if meanings is None),
        next((p for p in ("mobile", "home", "work", "spare", "main") if p in known), ""),
        bool(_PLURAL.search(words)),
    )


def stem(name: str) -> set[str]:
    """The words and numbers of a slot's name that the columns about it repeat."""
    words = {word for word in header_words(name).split() if _pieces(word) != ["filler"]}
    if any(_pieces(word) in (["mobile"], ["home"], ["work"]) for word in words):
        words.discard("phone")  # "Mobile Phone" has its "Mobile Opt Out"
    return {"mail" if word == "email" else word for word in words} | set(re.findall(r"\d+", name))


def description_in(name: str, slot: str) -> str | None:
    """What a column says of a slot's value: "label" for "Phone 1 - Label" and "Phone 1 - Value"."""
    own = stem(slot)
    rest = " ".join(w for w in header_words(name).split() if stem(w) - own - {"phone"})
    is_same_slot = set(re.findall(r"\d+", name)) <= own
    return rest if is_same_slot and _DESCRIPTION.fullmatch(rest) else None
