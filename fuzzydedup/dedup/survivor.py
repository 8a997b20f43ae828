"""Which of a cluster's values survive in its merged row.

By default a column keeps its best real value, placeholders aside. Values are compared once cleaned,
and in turn:

1. The most agreed wins. An abbreviation also votes for its full form: J., J. and John give John.
2. A likely slip loses: a surname among the given names, or a value a typo away from one that is
   more common in the table (Jonh) or that the cluster's e-mail addresses spell out.
3. The longer wins, then the one in the newer row.

Of the spellings of the winner, one in mixed case and with its accents is preferred.

An address is chosen whole: one row's is picked, and only rows that agree with it may fill its
blanks or mend its typos.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fuzzydedup.dedup.clean import clean
from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.scheme import Field
from fuzzydedup.dp.distance import distance
from fuzzydedup.text.column import Column

RULES = ("best", "newest", "longest", "first", "all")
SEPARATOR = "; "

_MOST_RIVALS = 20  # ranking all values of a huge cluster against each other would be quadratic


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
        self.partner: _Values | None = None
        self.mailboxes: list[list[str]] = []

    def real(self, rows: list[int]) -> list[int]:
        """The rows that hold a real value; failing that, those that hold anything."""
        return [r for r in rows if self.cleaned[r]] or [r for r in rows if self.given[r].strip()]

    def votes(self, row: int, rows: list[int]) -> int:
        value = self.cleaned[row]
        others = (self.cleaned[r] for r in rows)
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
                    not any(self._is_slip(value, other, rows) for other, _ in leaders),
                    len(value),
                    recency[holders[value]],
                ),
            )
            rows = [r for r in rows if self.cleaned[r] == winner]
        spellings = [self.given[r] for r in rows]
        if len(set(spellings)) == 1:
            return rows[0]
        counts = Counter(spellings)
        return rows[spellings.index(max(counts, key=lambda text: _finish(text, counts[text])))]

    def _is_slip(self, value: str, other: str, rows: list[int]) -> bool:
        if _are_close(value, other):
            mail = " ".join(mailboxes[r] for mailboxes in self.mailboxes for r in rows)
            return (self.counts[other], other in mail) > (self.counts[value], value in mail)
        return self._belonging(value) < 0.5 < self._belonging(other)

    def _belonging(self, value: str) -> float:
        """The share of a value's uses that are in this column, rather than in its partner."""
        elsewhere = self.partner.counts[value] if self.partner else 0
        return self.counts[value] / (self.counts[value] + elsewhere)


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
            if field.partner >= 0:
                one, other = self._values[field.column], self._values[fields[field.partner].column]
                one.partner, other.partner = other, one
        self._address = [
            name
            for role in (Role.ADDRESS, Role.AREA)
            for name, f in whole.items()
            if f.role == role
        ]

    def merge(self, rows: list[int]) -> dict[str, str]:
        """One record from rows that are in their file's order."""
        at_address = self._at_one_address(rows) if self._address else rows
        return {
            name: self._survivor(name, at_address if name in self._address else rows, rows)
            for name in self._values
        }

    def _survivor(self, name: str, eligible: list[int], rows: list[int]) -> str:
        values = self._values[name]
        if self._rules[name].name == "all":
            return SEPARATOR.join(dict.fromkeys(values.given[r] for r in values.real(rows)))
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
                    sum(map(bool, address)),
                    newest[address],
                ),
            )
        return [r for r in rows if addresses[r] == chosen or _agree(chosen, addresses[r])]


def _are_close(one: str, other: str) -> bool:
    return one == other or (
        len(one + other) > 5 and distance(one, other, metric="osa", max_edits=1) <= 1
    )


def _agree(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two addresses share some part, and differ in none by more than a typo."""
    both = [(a, b) for a, b in zip(one, other, strict=True) if a and b]
    return bool(both) and all(_are_close(a, b) for a, b in both)


def _finish(text: str, count: int) -> tuple[bool, bool, int, bool, int]:
    """How well one spelling of a value reads."""
    is_well_cased = text.islower() if "@" in text else not (text.islower() or text.isupper())
    return is_well_cased, not text.isascii(), count, text == " ".join(text.split()), len(text)
