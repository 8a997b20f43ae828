"""One column's values, and the best of those in a cluster.

The best is a real value, placeholders and junk aside: an e-mail address among names, or a word that
has lost letters to a wrong encoding. Values are compared once cleaned, and in turn:

1. The most agreed wins. An abbreviation also votes for its full form: J., J. and John give John.
2. A likely slip loses: a code with a digit more or less than is usual, a mailbox at the rarer of
   two domains, or a value a typo away from one that is more common in the table (Jonh) or that the
   cluster's e-mail addresses spell out.
3. The longer wins, unless it is an e-mail address; then the one in the newer row.

Of the spellings of the winner, one that is not garbled, in mixed case and with its accents is
preferred; of a code, one in the column's usual layout.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from string import ascii_letters, digits
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.values import clean
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.kinds.vocabulary import PLACEHOLDERS
from fuzzydedup.dedup.merge.recency import time_of
from fuzzydedup.dp.distance import distance
from fuzzydedup.text.codes import are_cased_codes, is_cased_code
from fuzzydedup.text.column import Column
from fuzzydedup.text.garbled import has_lost_letters, ungarbled
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.phones import phone_key, same_phone

T = TypeVar("T")

MOST_RIVALS = 20  # ranking all values of a huge cluster against each other would be quadratic
_CODES = ("phone", "postcode", "date", "identifier", "unique")
_SHAPED = ("phone", "postcode", "identifier", "unique", "email")
_NAMES = ("name", "full name", "given", "surname", "organisation")  # hints
_SHAPES_SEEN = 20_000  # rows
_VALUES_SEEN = 2000
_DIGITS_AND_LETTERS = str.maketrans(digits + ascii_letters, "9" * 10 + "a" * 52)
_VOID = frozenset((*PLACEHOLDERS, "", "-", "--", "?", "na"))
_NO_DATE = re.compile(r"0+[./-]0+[./-]0+([ t][0:.]+z?)?")
_TWO_CAPITALS = re.compile("[A-Z]{2}")
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+\.\w+|https?://\S+")
_ESCAPED = re.compile(r"&(amp|quot|apos|[a-zA-Z](acute|grave|uml)|#\d+);")
_HUMPED = re.compile("[A-Za-z]*[a-z][A-Z][A-Za-z]*")
_STOPS = re.compile(r"[.,](?!\d)")


class Loss(NamedTuple):
    """A value that the merged record lacks, and the first row that holds it."""

    row: int
    column: str
    value: str


def is_placeholder(text: str) -> bool:
    """Whether a cell says nothing, whatever its column holds."""
    text = text.strip().lower()
    return text in _VOID or bool(_NO_DATE.fullmatch(text))


def sample_of(column: Column) -> list[str]:
    """Distinct values from all over a column, placeholders aside."""
    spread = column.values[:: len(column.values) // _VALUES_SEEN + 1]
    return [text for text in spread if not is_placeholder(text)]


def folded(text: str) -> str:
    """A text without the case, accents and garbling that its spellings differ in."""
    return text.strip() if is_cased_code(text) else normalize(ungarbled(text))


class Values:
    """A column with its cleaned values, of which a blank or placeholder is empty."""

    def __init__(
        self, column: Column, field: Field, files: NDArray[np.integer] | None = None
    ) -> None:
        self.column, self.field, self.files = column, field, files
        self.name, self.kind = column.name, field.kind
        self.mailboxes: list[list[str]] = []
        self.is_typed: Callable[[int], bool] = lambda _: False
        """Whether a row's cell was a number in a workbook, and no text."""
        self._keys: dict[str, str] = {}

    @cached_property
    def given(self) -> list[str]:
        return self.column.cells()

    def by_file(self, study: Callable[[Column], T]) -> Callable[[int], T]:
        """Study each file's part of the column, as each may write numbers and dates in its own way.

        Gives a function from a row to what was found of its file.
        """
        files = self.files
        if files is None or not (files != files[0]).any():
            whole = study(self.column)
            return lambda _: whole
        found = {
            f: study(self.column.compact(np.flatnonzero(files == f))) for f in np.unique(files)
        }
        return lambda row: found[files[row]]

    @cached_property
    def is_unasked(self) -> list[bool]:
        """Whether each row is from a file that lacks this column, or leaves it wholly blank."""
        if self.files is None:
            return [False] * len(self.column)
        is_filled = np.array([bool(text.strip()) for text in self.column.values])[self.column.codes]
        flags: list[bool] = np.isin(self.files, self.files[is_filled], invert=True).tolist()
        return flags

    @cached_property
    def cleaned(self) -> list[str]:
        return Column(self.name, self._clean(self.column.values), self.column.codes).cells()

    def _clean(self, texts: list[str]) -> list[str]:
        chars, offsets, hashes = clean(self.field, texts)
        whole = chars.tobytes().decode("utf-32-le", "surrogatepass")
        bounds = zip(offsets[:-1].tolist(), offsets[1:].tolist(), hashes.tolist(), strict=True)
        cleaned = [whole[start:end] if real else "" for start, end, real in bounds]
        if "NA" in texts and self._has_namibia:
            cleaned[texts.index("NA")] = "na"
        return cleaned

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.cleaned)

    @cached_property
    def sample(self) -> list[str]:
        return sample_of(self.column)

    @cached_property
    def _has_namibia(self) -> bool:
        """Whether NA is a code here, as it is among countries, and no placeholder."""
        codes = sum(bool(_TWO_CAPITALS.fullmatch(text)) for text in self.sample)
        return 2 * codes > len(self.sample) or hint_of(self.name) == "place"

    @cached_property
    def _is_cased(self) -> bool:
        return are_cased_codes(self.sample)

    @cached_property
    def _holds_addresses(self) -> bool:
        """Whether e-mail or web addresses belong in this column."""
        addresses = sum(bool(_ADDRESS.search(text)) for text in self.sample)
        is_usual = self.kind in ("email", "website") or 2 * addresses > len(self.sample)
        return is_usual and hint_of(self.name) not in _NAMES

    def key(self, row: int) -> str:
        """What two spellings of a value share; nothing for a placeholder.

        Cleaning forgives more, such as a minus sign, a legal form or the +tag of a mailbox.
        """
        if (key := self._keys.get(text := self.given[row])) is None:
            key = self._keys[text] = self._key(text, self.cleaned[row])
        return key

    def key_of(self, text: str) -> str:
        """The ``key`` of a text that may be only part of a cell."""
        if text not in self._keys:
            self._keys[text] = self._key(text, self._clean([text])[0])
        return self._keys[text]

    def dials_any(self, text: str, others: Sequence[str]) -> bool:
        """Whether a phone is one of some others, with or without its country's code."""
        return self.kind == "phone" and any(same_phone(text, o) for o in others[:MOST_RIVALS])

    def _key(self, text: str, cleaned: str) -> str:
        is_name = self.kind in ("given", "surname") or text == "NA"
        if is_placeholder(text) and not (cleaned and is_name):
            return ""
        if not cleaned and self.kind in (*_SHAPED, "date"):
            # A value that many rows share, such as a switchboard's number, is not compared, but
            # it is real. One like 000-000-0000 is not.
            chars, _, hashes = clean(replace(self.field, placeholders=()), [text])
            if len(chars) and not hashes[0]:
                return ""
        if self._is_cased or is_cased_code(text) or self._is_cased_alone(text):
            return text.strip()
        if self.kind == "email":
            return text.strip().lower()
        if self.kind == "date" and cleaned:
            return cleaned + time_of(text)
        if self.kind == "street" and cleaned:
            return cleaned
        if self.kind == "phone" and (number := phone_key(text)):
            return number
        return " ".join(_STOPS.sub(" ", folded(text)).split())

    def _is_cased_alone(self, text: str) -> bool:
        """Whether case counts in a link, as it does after the host, or in a word such as aBxq."""
        path = text.partition("://")[2].partition("/")[2]
        is_humped = _HUMPED.fullmatch(text) and hint_of(self.name) not in (*_NAMES, "place")
        return bool(is_humped) or path not in (path.lower(), path.upper())

    def real(self, rows: list[int]) -> list[int]:
        """The rows that hold a real value; failing that, those that hold anything."""
        return [r for r in rows if self.cleaned[r]] or [r for r in rows if self.given[r].strip()]

    def _is_junk(self, text: str) -> bool:
        is_misplaced = "@" in text or "://" in text
        if is_misplaced and _ADDRESS.fullmatch(text.strip()):
            return not self._holds_addresses
        return has_lost_letters(text) or bool(_ESCAPED.search(text))

    def votes(self, row: int, rows: list[int]) -> int:
        value = self.cleaned[row]
        others = [self.cleaned[r] for r in rows]
        if self.kind in (*_SHAPED, "date"):  # these are not abbreviated
            return others.count(value)
        return sum(
            o == value or (len(o) + 1 < len(value) and value.startswith(o)) for o in others if o
        )

    def best(self, rows: list[int], recency: Sequence[int]) -> int:
        rows = [row for row in rows if not self._is_junk(self.given[row])] or rows
        holders = {self.cleaned[r]: r for r in sorted(rows, key=recency.__getitem__)}
        if len(holders) > 1:
            leaders = Counter(self.cleaned[r] for r in rows).most_common(MOST_RIVALS)
            votes = {holders[value]: self.votes(holders[value], rows) for value, _ in leaders}
            most = max(votes.values())
            tied = [row for row in votes if votes[row] == most]
            if len(tied) > 1:
                tied.sort(
                    key=lambda row: (
                        not any(self._is_slip(row, rival, rows) for rival in votes if rival != row),
                        0 if self.kind == "email" else len(self.cleaned[row]),
                        recency[row],
                    )
                )
            winner = self.cleaned[tied[-1]]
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
            if more >= 2 * fewer and are_close(one, two):
                return self._shapes[shape] < more
        value, other = self.cleaned[row], self.cleaned[rival]
        if not are_close(value, other):
            return False
        mail = self.mail(rows)
        return (self.counts[other], other in mail) > (self.counts[value], value in mail)

    def mail(self, rows: list[int]) -> str:
        """The e-mail addresses of some rows, as one text."""
        return " ".join(mailboxes[r] for mailboxes in self.mailboxes for r in rows)


def are_close(one: str, other: str) -> bool:
    return one == other or (
        len(one + other) > 5 and distance(one, other, metric="osa", max_edits=1) <= 1
    )


def _layout(text: str) -> str:
    """The text with each digit as 9 and each letter as a."""
    return text.translate(_DIGITS_AND_LETTERS)


def _spread(cells: list[str]) -> list[str]:
    return cells[:: len(cells) // _SHAPES_SEEN + 1]


def _finish(text: str, count: int) -> tuple[int, ...]:
    """How well one spelling of a value reads."""
    is_well_cased = text.islower() if "@" in text else not (text.islower() or text.isupper())
    is_sound, is_tidy = ungarbled(text) == text, text == " ".join(text.split())
    return is_sound, is_well_cased, not text.isascii(), count, is_tidy, len(text)
