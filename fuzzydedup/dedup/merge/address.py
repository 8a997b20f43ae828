"""An address is chosen whole, and each of a table's addresses on its own.

One row's is picked, and only rows that agree with it may fill its blanks or mend its typos. Where
the cells list several addresses, as Google's do, all are kept.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.headers import header_words, hint_of, words_of_hints
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.merge.values import MOST_RIVALS, Values, are_close

# Headers that say too little for a column to be compared as an address, but that move with one.
_DETAIL = re.compile(
    r"\b(apartment|apt|flat|unit|suite|floor|building|house( name)?|p ?o box"
    r"|adresszusatz|lat|latitude|lon|lng|longitude)$"
)
_PART_HINTS = ("street", "postcode", "place", "house")
_PLAIN_WORDS = frozenset(("line", "code", "name", "extended", "formatted", "label", "type"))
_PURPOSE = re.compile(
    r"\b(ship|deliver|bill|invoic|work|business|home|other|mailing|postal(?! ?code)|liefer|rechnung"
    r"|livraison|factur|envio)"
)
_BETWEEN = ":::"


def find_addresses(columns: Sequence[Values]) -> list["Address"]:
    """A table's addresses. The columns of one have a word or a number in common, such as Billing.

    Columns that differ in such a word are of one address all the same, unless they say the same
    part of it: "Mailing Street" goes with "City". A street that has no town and names no purpose of
    its own, such as "Additional Address", is a further line of another.
    """
    main = [c for role in (Role.ADDRESS, Role.AREA) for c in columns if _role(c) == role]
    if all(c.kind == "place" and hint_of(c.name) != "place" for c in main):
        return []  # "place" is also the last guess for any column of unknown words
    numbers = {n for c in main if _role(c) == Role.AREA for n in re.findall(r"\d+", c.name)}

    def owner(values: Values) -> frozenset[str]:
        words = _DETAIL.sub("", header_words(values.name))
        own = set(_PURPOSE.findall(words)) or (
            set(words.split()) - words_of_hints(words, _PART_HINTS) - _PLAIN_WORDS
        )
        return frozenset(own | numbers.intersection(re.findall(r"\d+", values.name)[:1]))

    groups: dict[frozenset[str], list[Values]] = {}
    for values in main:
        groups.setdefault(owner(values), []).append(values)
    addresses: list[tuple[set[frozenset[str]], list[Values]]] = []
    for words, parts in groups.items():
        fitting = [each for each in addresses if _says(each[1]).isdisjoint(_says(parts))]
        if _says(parts) <= {"street"} and not any(map(_PURPOSE.match, words)):
            fitting = fitting or addresses
        if fitting:
            owners, others = max(fitting, key=lambda each: max(len(o & words) for o in each[0]))
            owners.add(words)
            others += parts
        else:
            addresses.append(({words}, parts))
    details = [c for c in columns if c not in main and _DETAIL.search(header_words(c.name))]
    found = []
    for place, (owners, parts) in enumerate(addresses):
        own = [c for c in details if owner(c) in owners or not (place or owner(c))]
        details = [c for c in details if c not in own]
        found.append(Address(sorted(parts, key=main.index), own))
    return found


def _role(values: Values) -> Role:
    """In a list of addresses, one of their parts is what names a row."""
    return KINDS[values.kind].role if values.field.role == Role.NAME else values.field.role


def _says(parts: Sequence[Values]) -> set[str]:
    """The parts of an address that some columns give. A town and a state are two."""
    return {
        said
        for part in parts
        for said in (
            words_of_hints(header_words(part.name), ["place"])
            if part.kind == "place"
            else [part.kind]
        )
    }


class Address:
    """The columns that make up one address, the street first."""

    def __init__(self, main: list[Values], details: list[Values]) -> None:
        self.parts = main + details
        self._main_parts = len(main)
        self.takes_lists = any(_BETWEEN in text for part in main for text in part.sample)

    def agreeing(self, rows: list[int], recency: Sequence[int], lead: int | None) -> list[int]:
        """The rows that agree with the address of the row ``lead``, or else with the best."""
        parts = [part.cleaned for part in self.parts]
        addresses = {r: tuple(part[r] for part in parts) for r in rows}
        if len(counts := Counter(addresses.values())) == 1:
            return rows
        if lead is not None:
            chosen = addresses[lead]
        else:
            newest = {addresses[r]: recency[r] for r in sorted(rows, key=recency.__getitem__)}
            leaders = dict(counts.most_common(MOST_RIVALS))
            chosen = max(
                leaders,
                key=lambda address: (
                    bool(address[0]),
                    sum(count for other, count in leaders.items() if _agree(address, other)),
                    sum(map(bool, address[: self._main_parts])),
                    newest[address],
                ),
            )
        return [r for r in rows if addresses[r] == chosen or _agree(chosen, addresses[r])]

    def united(self, rows: list[int]) -> dict[str, str]:
        """Each part's cell, with every address that the rows list: the nth items make one."""
        kept: list[list[str]] = []
        for row in rows:
            items = (map(str.strip, part.given[row].split(_BETWEEN)) for part in self.parts)
            for address in filter(any, zip_longest(*items, fillvalue="")):
                if same := next((other for other in kept if self._is_same(address, other)), None):
                    same[:] = (old or new for old, new in zip(same, address, strict=True))
                else:
                    kept.append(list(address))
        cells = zip(self.parts, zip(*kept, strict=True), strict=False)
        return {part.name: f" {_BETWEEN} ".join(texts) * any(texts) for part, texts in cells}

    def _is_same(self, one: Sequence[str], other: Sequence[str]) -> bool:
        """Whether two addresses share a part, and neither says anything against the other."""
        both = [(p, a, b) for p, a, b in zip(self.parts, one, other, strict=True) if a and b]
        return bool(both) and all(a == b or p.key_of(a) == p.key_of(b) for p, a, b in both)


def _agree(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two addresses share some part, and differ in none by more than a typo."""
    both = [(a, b) for a, b in zip(one, other, strict=True) if a and b]
    return bool(both) and all(are_close(a, b) for a, b in both)
