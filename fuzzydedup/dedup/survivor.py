"""Which of a cluster's values survive in its merged row.

By default a column keeps its best real value, placeholders aside. Values are compared once cleaned,
and in turn:

1. The most agreed wins. An abbreviation also votes for its full form: J., J. and John give John.
2. A likely slip loses: a code with a digit more or less than is usual, a mailbox at the rarer of
   two domains, or a value a typo away from one that is more common in the table (Jonh) or that the
   cluster's e-mail addresses spell out.
3. The longer wins, unless it is an e-mail address; then the one in the newer row.

Of the spellings of the winner, one in mixed case and with its accents is preferred; of a code, one
in the column's usual layout.

Given name and surname are chosen together: where rows have them in opposite columns, only those in
the likelier order count.

An address is chosen whole: one row's is picked, and only rows that agree with it may fill its
blanks or mend its typos.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from string import ascii_letters, digits
from typing import NamedTuple

from fuzzydedup.dedup.clean import clean
from fuzzydedup.dedup.headers import header_words
from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.scheme import Field
from fuzzydedup.dedup.vocabulary import GIVEN_NAMES, SURNAMES
from fuzzydedup.dp.distance import distance
from fuzzydedup.text.column import Column

RULES = ("best", "newest", "longest", "first", "all")
SEPARATOR = "; "

_MOST_RIVALS = 20  # ranking all values of a huge cluster against each other would be quadratic
_CODES = ("phone", "postcode", "date", "identifier")
_SHAPED = ("phone", "postcode", "identifier", "email")
_NOT_LETTERS = re.compile(r"[\W\d_]")
_SHAPES_SEEN = 20_000  # rows
_DIGITS_AND_LETTERS = str.maketrans(digits + ascii_letters, "9" * 10 + "a" * 52)
# Headers that say too little for a column to be compared as an address, but that move with one.
_ADDRESS_DETAIL = re.compile(
    r"apartment|apt|flat|unit|suite|floor|building|house( name)?|p ?o box"
    r"|lat|latitude|lon|lng|longitude"
)


class Rule(NamedTuple):
    name: str
    recency: Sequence[int]
    """For each row, its rank from the oldest."""


class _Values:
    """A column with its cleaned values, of which a blank or placeholder is empty."""

    def __init__(self, column: Column, field: Field) -> None:
        chars, offsets, hashes = clean(field, column.values)
        text = chars.tobytes().decode("utf-32-le", "surrogatepass")
        bounds = zip(offsets[:-1].tolist(), offsets[1:].tolist(), hashes.tolist(), strict=True)
        cleaned = [text[start:end] if real else "" for start, end, real in bounds]
        self.given = column.cells()
        self.cleaned = Column(column.name, cleaned, column.codes).cells()
        self.counts = Counter(self.cleaned)
        self.kind = field.kind
        self.mailboxes: list[list[str]] = []

    def real(self, rows: list[int]) -> list[int]:
        """The rows that hold a real value; failing that, those that hold anything."""
        return [r for r in rows if self.cleaned[r]] or [r for r in rows if self.given[r].strip()]

    def votes(self, row: int, rows: list[int]) -> int:
        value = self.cleaned[row]
        others = [self.cleaned[r] for r in rows]
        if self.kind in (*_SHAPED, "date"):  # these are not abbreviated
            return others.count(value)
        return sum(
            o == value or (len(o) + 1 < len(value) and value.startswith(o)) for o in others if o
        )

    def best(self, rows: list[int], recency: Sequence[int]) -> int:
        holders = {self.cleaned[r]: r for r in sorted(rows, key=recency.__getitem__)}
        if len(holders) > 1:
            leaders = Counter(self.cleaned[r] for r in rows).most_common(_MOST_RIVALS)
            winner = max(
                (value for value, _ in leaders),
                key=lambda value: (
                    self.votes(holders[value], rows),
                    not any(self._is_slip(holders[value], holders[o], rows) for o, _ in leaders),
                    0 if self.kind == "email" else len(value),
                    recency[holders[value]],
                ),
            )
            rows = [r for r in rows if self.cleaned[r] == winner]
        spellings = [self.given[r] for r in rows]
        if len(set(spellings)) == 1:
            return rows[0]
        counts = Counter(spellings)
        finest = max(
            counts, key=lambda text: (self._layouts[_layout(text)], _finish(text, counts[text]))
        )
        return rows[spellings.index(finest)]

    def distinct(self, rows: list[int], recency: Sequence[int]) -> list[str]:
        """Each real value once, in its best spelling."""
        holders: dict[str, list[int]] = {}
        for row in self.real(rows):
            holders.setdefault(self.cleaned[row], []).append(row)
        return [self.given[self.best(group, recency)] for group in holders.values()]

    @cached_property
    def _shapes(self) -> Counter[str]:
        return Counter(self._split(text)[1] for text in _spread(self.given))

    @cached_property
    def _layouts(self) -> Counter[str]:
        """Only codes have a usual layout."""
        return Counter(map(_layout, _spread(self.given) if self.kind in _CODES else ()))

    def _split(self, text: str) -> tuple[str, str]:
        """A value's core and shape: a mailbox and its domain, or some digits and their number."""
        if self.kind == "email":
            mailbox, _, domain = text.strip().lower().partition("@")
            return mailbox, domain
        core = "".join(filter(str.isdigit, text))
        return core, str(len(core))

    def _is_slip(self, row: int, rival: int, rows: list[int]) -> bool:
        if self.kind in _SHAPED:
            (one, shape), (two, rivals) = (self._split(self.given[r]) for r in (row, rival))
            fewer, more = sorted((self._shapes[shape], self._shapes[rivals]))
            if more >= 2 * fewer and _are_close(one, two):
                return self._shapes[shape] < more
        value, other = self.cleaned[row], self.cleaned[rival]
        if not _are_close(value, other):
            return False
        mail = self.mail(rows)
        return (self.counts[other], other in mail) > (self.counts[value], value in mail)

    def mail(self, rows: list[int]) -> str:
        """The e-mail addresses of some rows, as one text."""
        return " ".join(mailboxes[r] for mailboxes in self.mailboxes for r in rows)


class Survivors:
    """Merges clusters of one table. ``rules`` has one for each column."""

    def __init__(
        self, columns: Sequence[Column], fields: Sequence[Field], rules: Mapping[str, Rule]
    ) -> None:
        whole = {field.column: field for field in fields if not field.is_part}
        self._rules = rules
        self._values = {
            c.name: _Values(c, whole.get(c.name, Field(c.name, "text"))) for c in columns
        }
        mailboxes = [self._values[name].cleaned for name, f in whole.items() if f.kind == "email"]
        for field in whole.values():
            self._values[field.column].mailboxes = mailboxes
        firsts = [
            next((name for name, f in whole.items() if f.kind == kind), None)
            for kind in ("given", "surname")
        ]
        self._names = [name for name in firsts if name is not None] if all(firsts) else []
        self._address = [
            name
            for role in (Role.ADDRESS, Role.AREA)
            for name, f in whole.items()
            if f.role == role
        ]
        self._main_parts = len(self._address)
        if self._address:
            details = (n for n in self._values if _ADDRESS_DETAIL.fullmatch(header_words(n)))
            self._address = list(dict.fromkeys([*self._address, *details]))

    def merge(self, rows: list[int]) -> dict[str, str]:
        """One record from rows that are in their file's order."""
        eligible: dict[str, list[int]] = {}
        if self._address:
            eligible |= dict.fromkeys(self._address, self._at_one_address(rows))
        if self._names:
            eligible |= dict.fromkeys(self._names, self._in_one_order(rows))
        return {name: self._survivor(name, eligible.get(name, rows), rows) for name in self._values}

    def _survivor(self, name: str, eligible: list[int], rows: list[int]) -> str:
        values = self._values[name]
        if self._rules[name].name == "all":
            return SEPARATOR.join(values.distinct(rows, self._rules[name].recency))
        real = values.real(eligible)
        return values.given[self._pick(name, real) if real else eligible[0]]

    def _pick(self, name: str, rows: list[int]) -> int:
        values, (rule, recency) = self._values[name], self._rules[name]
        if len(rows) == 1 or rule == "first":
            return rows[0]
        if rule == "newest":
            return max(rows, key=recency.__getitem__)
        if rule == "longest":
            return max(rows, key=lambda r: len(values.given[r].strip()))
        return values.best(rows, recency)

    def _in_one_order(self, rows: list[int]) -> list[int]:
        """The rows left when those with given name and surname the wrong way round are dropped."""
        givens, surnames = (self._values[name] for name in self._names)
        names = {r: (givens.cleaned[r], surnames.cleaned[r]) for r in rows}
        if len(counts := Counter(names.values())) == 1:
            return rows
        mail = _NOT_LETTERS.sub("", givens.mail(rows))

        def likelihood(name: tuple[str, str]) -> tuple[bool, float]:
            given, surname = name
            signs = _lean(given, givens, surnames) - _lean(surname, givens, surnames)
            return all(name), signs + (given + surname in mail) / 2 + (mail[:1] == given[:1]) / 4

        kept: list[tuple[str, str]] = []
        for name in sorted(dict(counts.most_common(_MOST_RIVALS)), key=likelihood, reverse=True):
            if not any(_are_crossed(name, other) for other in kept):
                kept.append(name)
        return [r for r in rows if names[r] in kept]

    def _at_one_address(self, rows: list[int]) -> list[int]:
        """The rows that agree with the chosen address. A rule on any of its parts chooses it."""
        parts = [self._values[name].cleaned for name in self._address]
        addresses = {r: tuple(part[r] for part in parts) for r in rows}
        ruled = [name for name in self._address if self._rules[name].name not in ("best", "all")]
        if len(set(addresses.values())) == 1:
            return rows
        if ruled and (real := self._values[ruled[0]].real(rows)):
            chosen = addresses[self._pick(ruled[0], real)]
        else:
            recency = self._rules[self._address[0]].recency
            counts = Counter(addresses.values())
            newest = {addresses[r]: recency[r] for r in sorted(rows, key=recency.__getitem__)}
            leaders = dict(counts.most_common(_MOST_RIVALS))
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


def _are_close(one: str, other: str) -> bool:
    return one == other or (
        len(one + other) > 5 and distance(one, other, metric="osa", max_edits=1) <= 1
    )


def _are_crossed(one: tuple[str, str], other: tuple[str, str]) -> bool:
    """Whether two names agree better once one of them is turned round."""
    straight, turned = (
        sum(_are_close(a, b) for a, b in zip(one, parts, strict=True) if a and b)
        for parts in (other, other[::-1])
    )
    return turned > straight


def _lean(name: str, givens: _Values, surnames: _Values) -> float:
    """Above 0 for a given name and below for a surname, by this table and by common knowledge."""
    as_given, as_surname = givens.counts[name], surnames.counts[name]
    known = (name in GIVEN_NAMES) - (name in SURNAMES)
    return (as_given - as_surname) / (as_given + as_surname) + known / 2 if name else 0


def _layout(text: str) -> str:
    """The text with each digit as 9 and each letter as a."""
    return text.translate(_DIGITS_AND_LETTERS)


def _spread(cells: list[str]) -> list[str]:
    return cells[:: len(cells) // _SHAPES_SEEN + 1]


def _agree(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two addresses share some part, and differ in none by more than a typo."""
    both = [(a, b) for a, b in zip(one, other, strict=True) if a and b]
    return bool(both) and all(_are_close(a, b) for a, b in both)


def _finish(text: str, count: int) -> tuple[bool, bool, int, bool, int]:
    """How well one spelling of a value reads."""
    is_well_cased = text.islower() if "@" in text else not (text.islower() or text.isupper())
    return is_well_cased, not text.isascii(), count, text == " ".join(text.split()), len(text)
