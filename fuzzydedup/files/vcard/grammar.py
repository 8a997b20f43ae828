"""Mending what a strict reader would refuse a card for. A sound card stays as it is."""

import re

from fuzzydedup.files.vcard.card import Card, Property, extension, version_of

_NAME = re.compile(r"[A-Za-z0-9_-]+")
_VALUES = re.compile(r'(?:"[^"]*"|[^";:,=]*)(?:,(?:"[^"]*"|[^";:,=]*))*')
_BASE64 = re.compile(r"[A-Za-z0-9+/]*")
_ONLY_ONCE = ("N", "PRODID")


def well_formed(card: Card) -> Card:
    """Keep every value, if need be under the name of an extension."""
    lines, seen = Card(), set()
    for line in card:
        is_translation = line.parameter("altid") and version_of(card) == "4.0"
        if line.kind in seen and line.kind in _ONLY_ONCE and not is_translation:
            line = line._replace(name=f"X-MERGED-{line.kind}")
        elif _is_boundary(line) or not _NAME.fullmatch(line.name):
            line = line._replace(name=extension(line.name))
        if line.group and not _NAME.fullmatch(line.group):
            line = line._replace(group=extension(line.group))
        if line.parameter("encoding") == ["b"]:
            line = _padded(line)
        seen.add(line.kind)
        lines.append(line._replace(parameters=tuple(map(_parameter, line.parameters))))
    return lines


def _is_boundary(line: Property) -> bool:
    """Whether a reader would take it for the start or the end of something else than this card."""
    return line.kind in ("BEGIN", "END") or (
        line.kind == "PROFILE" and line.value.upper() != "VCARD"
    )


def _parameter(parameter: str) -> str:
    name, equals, value = parameter.partition("=")
    if not equals:
        name, value = "TYPE", name
    if not _VALUES.fullmatch(value):
        value = '"{}"'.format(value.replace('"', "'"))
    return f"{name if _NAME.fullmatch(name) else extension(name)}={value}"


def _padded(line: Property) -> Property:
    """Base64 in whole groups of four. What is none becomes text, as X-BROKEN-PHOTO."""
    digits = "".join(line.value.split()).rstrip("=")
    if len(digits) % 4 == 1 or not _BASE64.fullmatch(digits):
        return line.without("encoding")._replace(name=f"X-BROKEN-{line.kind}")
    return line._replace(value=digits + "=" * (-len(digits) % 4))
