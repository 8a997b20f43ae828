"""Saying in version 3.0 (RFC 2426) what versions 2.1 and 4.0 say in forms of their own.

What 3.0 has no form for becomes an extension, so GENDER stays as X-GENDER.
"""

import binascii
import re
from base64 import b64encode
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote_to_bytes

from fuzzydedup.files.vcard.birthdays import birthday, in_version
from fuzzydedup.files.vcard.card import Card, Property, escape, labelled

# With those that RFC 2425, 2739 and 4770 add.
_PROPERTIES = """
    VERSION FN N NICKNAME PHOTO BDAY ADR LABEL TEL EMAIL MAILER TZ GEO TITLE ROLE LOGO AGENT ORG
    CATEGORIES NOTE PRODID REV SORT-STRING SOUND UID URL CLASS KEY NAME PROFILE SOURCE IMPP FBURL
    CALURI CALADRURI
"""
_OF_3 = frozenset(_PROPERTIES.split())
_OF_GROUPS = ("KIND", "MEMBER")
_MEDIA = ("PHOTO", "LOGO", "SOUND", "KEY")
_PLACE = re.compile(r"(?i)(?:geo:)?([-+]?[\d.]+)\\?,([-+]?[\d.]+)")
_DATA = re.compile(r"(?is)data:(?:[\w.+-]+/([\w.+-]+))?[^,]*?(;base64)?,(.*)")
_OFFSET = re.compile(r"([-+]\d\d):?(\d\d)?")
_ANDROID_LABEL = re.compile(
    r"(?is)(?:TYPE=)?X-CUSTOM\((?:CHARSET=([^,]*),)?(ENCODING=[^,]*,)?(.*)\)"
)
_CARETS = {
    "^n": "\n",
    "^'": '"',
    "^^": "^",
    "\\n": "\n",
    "\\N": "\n",
}  # RFC 6868, and its forerunner


def from_2_1(card: Card) -> Card:
    """Convert a card whose values are already decoded and escaped."""
    converted = Card()
    for line in card:
        place = line.parameter("value")
        if place in (["content-id"], ["cid"]):
            line = line._replace(value=f"cid:{line.value.strip('<>')}")
        if place in (["url"], ["content-id"], ["cid"]):
            line = line.without("value").plus("VALUE=uri")
        elif place == ["inline"]:
            line = line.without("value")
        converted.append(_with_usual_value(line))
    return converted


def with_android_labels(card: Card) -> Card:
    """Turn the parameter X-CUSTOM(...), which no version allows, into a label."""
    converted = Card()
    for line in card:
        found = {p: match for p in line.parameters if (match := _ANDROID_LABEL.fullmatch(p))}
        if not found:
            converted.append(line)
            continue
        charset, encoding, label = next(iter(found.values())).groups()
        if encoding:
            with suppress(LookupError, ValueError):  # it then stays as it was written
                label = binascii.a2b_qp(label).decode(charset or "utf-8")
        line = line._replace(parameters=tuple(p for p in line.parameters if p not in found))
        converted += labelled(line, label, [*card, *converted])
    return converted


def from_4(card: Card) -> Card:
    """Convert a card of version 4.0."""
    return [new for line in card for new in _with_parameters_of_3(_with_value_of_3(line))]


def _with_usual_value(line: Property) -> Property:
    if line.kind == "GEO" and (place := _PLACE.match(line.value)):
        return line.without("value")._replace(value=";".join(place.groups()))
    return in_version(line, "3.0") if line.kind == "BDAY" else line


def _with_value_of_3(line: Property) -> Property:
    kind, bare = line.kind, line.without("value")
    if kind == "VERSION":
        return line._replace(value="3.0")
    if kind == "TEL":
        return bare._replace(value=re.sub("(?i)^tel:", "", line.value).replace(";ext=", " x"))
    if kind in _MEDIA and not line.parameter("encoding") and line.parameter("value") != ["text"]:
        return _media(bare)
    if kind == "TZ" and (offset := _OFFSET.fullmatch(line.value)):
        return bare._replace(value=f"{offset[1]}:{offset[2] or '00'}")
    if kind == "TZ":
        return bare.plus("VALUE=text")
    if kind in _OF_GROUPS:
        return bare._replace(name=f"X-ADDRESSBOOKSERVER-{kind}")
    is_no_day = kind == "BDAY" and not birthday(line)[1]
    if is_no_day or not (kind in _OF_3 or kind.startswith("X-")):
        return bare._replace(name=f"X-{kind}")
    return _with_usual_value(bare if kind in ("BDAY", "REV", "UID") else line)


def _media(line: Property) -> Property:
    """Version 3.0 holds a photo's bytes, or else must be told that the value is an address."""
    formats = [name.rpartition("/")[2] for name in line.parameter("mediatype")]
    line = line.without("mediatype")
    if data := _DATA.fullmatch(line.text):
        formats = [data[1]] if data[1] else formats
        value = data[3] if data[2] else b64encode(unquote_to_bytes(data[3])).decode()
        line = line._replace(value=value).plus("ENCODING=b")
    else:
        line = line.plus("VALUE=text" if line.kind == "KEY" else "VALUE=uri")
    return line.plus(*(f"TYPE={name.upper()}" for name in formats))


def _with_parameters_of_3(line: Property) -> Iterator[Property]:
    """The property, and after an address the LABEL that was its parameter."""
    parameters, labels = [], []
    for parameter in line.parameters:
        name, _, value = parameter.partition("=")
        name = name.upper()
        if name == "TYPE":
            parameters.append(parameter if re.search("[;:]", value) else parameter.replace('"', ""))
        elif name == "PREF" and value == "1":
            parameters.append("TYPE=pref")
        elif name == "LABEL" and line.kind == "ADR":
            labels.append(re.sub(r"\^[n'^]|\\[nN]", lambda c: _CARETS[c[0]], value.strip('"')))
        else:
            is_known = name in ("VALUE", "ENCODING", "LANGUAGE") or name.startswith("X-")
            parameters.append(parameter if is_known else f"X-{parameter}")
    yield line._replace(parameters=tuple(parameters))
    types = tuple(p for p in parameters if p.upper().startswith("TYPE="))
    yield from (Property("LABEL", escape(label), types, line.group) for label in labels)
