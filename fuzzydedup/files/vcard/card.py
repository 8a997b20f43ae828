"""A card as a list of properties, and its text in versions 3.0 and 4.0."""

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

_LINE = re.compile(r'(?:([\w-]+)\.)?([\w-]+)((?:;(?:"[^"]*"|[^";:])*+)*+):(.*)', re.DOTALL)
_PARAMETER = re.compile(r';((?:"[^"]*"|[^";])*)')
_ESCAPED = re.compile(r"\\(.)", re.DOTALL)
_LONGEST_LINE = 75  # bytes

LABELS = ("X-ABLABEL", "X-ABADR", "LABEL")
"""These are about the value of another property of their group."""


class Property(NamedTuple):
    """The value is as it is written, escapes and all."""

    name: str
    value: str
    parameters: tuple[str, ...] = ()
    group: str = ""

    @classmethod
    def parse(cls, line: str) -> "Property | None":
        if not (found := _LINE.fullmatch(line)):
            return None
        group, name, parameters, value = found.groups()
        return cls(name, value, tuple(filter(None, _PARAMETER.findall(parameters))), group or "")

    def __str__(self) -> str:
        name = f"{self.group}.{self.name}" if self.group else self.name
        return f"{';'.join((name, *self.parameters))}:{self.value}"

    @property
    def kind(self) -> str:
        return self.name.upper()

    @property
    def text(self) -> str:
        return unescape(self.value)

    @property
    def is_blank(self) -> bool:
        return not self.value.strip("; ")

    def parts(self, separator: str = ";") -> list[str]:
        return [unescape(piece).strip() for piece in self.written_parts(separator)]

    def written_parts(self, separator: str = ";", *, at_least: int = 0) -> list[str]:
        pieces = re.findall(rf"(?s){separator}((?:\\.|[^{separator}])*)", separator + self.value)
        return pieces + [""] * (at_least - len(pieces))

    def parameter(self, name: str) -> list[str]:
        """All of its values, in lower case."""
        pairs = (parameter.lower().partition("=") for parameter in self.parameters)
        return [v for key, _, values in pairs if key == name for v in values.strip('"').split(",")]

    def plus(self, *parameters: str) -> "Property":
        return self._replace(parameters=(*self.parameters, *parameters))

    def without(self, *names: str) -> "Property":
        """Less the parameters of these names, which are in lower case."""
        kept = (p for p in self.parameters if p.partition("=")[0].lower() not in names)
        return self._replace(parameters=tuple(kept))


Card = list[Property]
"""Without BEGIN and END."""


def escape(text: str) -> str:
    return re.sub(r"\r\n?|\n", r"\\n", re.sub(r"([\\,;])", r"\\\1", text))


def unescape(value: str) -> str:
    return _ESCAPED.sub(lambda found: "\n" if found[1] in "nN" else found[1], value)


def version_of(card: Card) -> str:
    """The version in which a card is written."""
    is_4 = any(line.kind == "VERSION" and line.value.strip() == "4.0" for line in card)
    return "4.0" if is_4 else "3.0"


def labelled(line: Property, label: str, card: Card) -> Card:
    """A property and its label, in a group that no other property of the card is in."""
    taken = {other.group.lower() for other in card}
    group = line.group or next(f"item{n}" for n in count(1) if f"item{n}" not in taken)
    return [line._replace(group=group), Property("X-ABLabel", escape(label), group=group)]


def extension(name: str) -> str:
    """The name of a property for what has no standard one."""
    from anyascii import anyascii

    words = re.findall("[A-Z0-9]+", anyascii(name).upper().removeprefix("X-"))
    return "-".join(["X", *(words or ["COLUMN"])])


def card_of(text: str) -> Card:
    """The reverse of ``text_of``."""
    lines = (Property.parse(line.removesuffix("\r")) for line in text.split("\n"))
    return [line for line in lines if line]


def text_of(card: Card) -> str:
    """A property a line, as a cell holds it."""
    return "\n".join(map(str, card))


def lines_of(card: Card) -> Iterator[str]:
    """As a file holds it: the version first, and long lines folded."""
    ordered: Iterable[Property] = sorted(card, key=lambda line: line.kind != "VERSION")
    for line in ("BEGIN:VCARD", *map(str, ordered), "END:VCARD"):
        data, start, room = line.encode(), 0, _LONGEST_LINE
        while start < len(data):
            end = start + room
            while end < len(data) and data[end] & 0xC0 == 0x80:  # inside a character
                end -= 1
            yield f"{' ' * bool(start)}{data[start:end].decode()}\r\n"
            start, room = end, _LONGEST_LINE - 1
