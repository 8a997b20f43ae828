"""Invented people, household by household, and what changes in their lives.

Households are what make deduplication hard: different people with one surname and address, often
one phone, sometimes one e-mail address, and for twins or a Jr even one birthday or given name.
"""

import re
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from sample_data import names
from sample_data.places import Address, Map
from sample_data.vocabulary import skewed, split, weighted, words

_SEXES = ("female", "male")
_OLDEST, _YOUNGEST = date(1938, 1, 1), date(2006, 12, 31)

# (has a partner, adult children at home): a third of households have several members.
_HOUSEHOLDS = weighted(
    {(False, 0): 67, (True, 0): 20, (True, 1): 5, (True, 2): 3, (False, 1): 3, (False, 2): 2}
)
_SAME_SURNAME = 0.8  # of partners
_SAME_PHONE = 0.5  # of the other members of a household
_SAME_EMAIL = 0.12  # of partners
_TWINS = 0.15  # of pairs of children
_JUNIORS = 0.15  # of first sons whose father heads the household

_MAILBOXES = weighted(
    {
        "{first}.{last}": 28,
        "{first}{last}": 14,
        "{first[0]}{last}": 16,
        "{first}_{last}": 4,
        "{first}{last[0]}{number}": 8,
        "{first}.{last}{year}": 8,
        "{first[0]}{last}{number}": 8,
        "{last}.{first}": 4,
        "{first}{number}": 4,
        "{word}{number}": 6,
    }
)
_NOT_A_LETTER = re.compile("[^a-z]")


class Person(NamedTuple):
    first: str
    last: str
    email: str
    phone: str
    address: Address
    born: date


class Population:
    """A source of households for a list of `rows` customers."""

    def __init__(self, rng: Random, rows: int) -> None:
        self._rng = rng
        self._map = Map(rng, rows)
        self._domains = skewed(split(words("places")["mail_domains"]), head=1)
        self._handles = split(words("catalogue")["colours"] + "," + words("places")["streets"])
        self._emails_taken: set[str] = set()

    def household(self) -> list[Person]:
        rng = self._rng
        has_partner, children = _HOUSEHOLDS.draw(rng)
        sex = rng.choice(_SEXES)
        born = self._day_between(_OLDEST, date(1972, 12, 31) if children else _YOUNGEST)
        head = self._person(
            names.given_name(rng, sex), names.surname(rng), self._map.address(), born
        )
        members = [head]
        if has_partner:
            members.append(self._partner(head, sex))
        if children:
            self._add_children(members, sex, children)
        return members

    def later(self, person: Person) -> Person:
        """The same person on signing up again, perhaps after a move or a marriage."""
        rng = self._rng
        if rng.random() < 0.12:
            person = person._replace(address=self._map.address())
        if rng.random() < 0.15:
            person = person._replace(phone=self._map.phone(person.address))
        if rng.random() < 0.02:
            person = person._replace(last=names.surname(rng))
        if rng.random() < 0.3:
            person = person._replace(email=self._email(person.first, person.last, person.born))
        return person

    def _partner(self, head: Person, head_sex: str) -> Person:
        rng = self._rng
        sex = head_sex if rng.random() < 0.04 else _SEXES[head_sex == "female"]
        last = head.last if rng.random() < _SAME_SURNAME else names.surname(rng)
        born = min(head.born + timedelta(days=rng.randint(-2200, 2200)), _YOUNGEST)
        partner = self._relative(head, self._unused_name([head], sex), last, born)
        return partner._replace(email=head.email) if rng.random() < _SAME_EMAIL else partner

    def _add_children(self, members: list[Person], head_sex: str, count: int) -> None:
        rng = self._rng
        head = members[0]
        born = head.born + timedelta(days=rng.randint(22 * 365, 29 * 365))
        for number in range(count):
            if number and rng.random() > _TWINS:
                born += timedelta(days=rng.randint(400, 1800))
            sex = rng.choice(_SEXES)
            first, last = self._unused_name(members, sex), head.last
            if not number and sex == head_sex == "male" and rng.random() < _JUNIORS:
                first, last = head.first, f"{head.last} Jr"
                if rng.random() < 0.5:
                    members[0] = head._replace(last=f"{head.last} Sr")
            members.append(self._relative(head, first, last, born))

    def _unused_name(self, members: list[Person], sex: str) -> str:
        while True:
            name = names.given_name(self._rng, sex)
            if all(name != member.first for member in members):
                return name

    def _relative(self, head: Person, first: str, last: str, born: date) -> Person:
        person = self._person(first, last, head.address, born)
        return person._replace(phone=head.phone) if self._rng.random() < _SAME_PHONE else person

    def _person(self, first: str, last: str, address: Address, born: date) -> Person:
        email = self._email(first, last, born)
        return Person(first, last, email, self._map.phone(address), address, born)

    def _email(self, first: str, last: str, born: date) -> str:
        """An address that nobody else has."""
        rng = self._rng
        mailbox = _MAILBOXES.draw(rng).format(
            first=_letters(first),
            last=_letters(last),
            word=_letters(rng.choice(self._handles)),
            year=f"{born.year % 100:02}",
            number=rng.randrange(1, 1000),
        )
        domain = self._domains.draw(rng)
        while (email := f"{mailbox}@{domain}") in self._emails_taken:
            mailbox += str(rng.randrange(10))
        self._emails_taken.add(email)
        return email

    def _day_between(self, first: date, last: date) -> date:
        return date.fromordinal(self._rng.randint(first.toordinal(), last.toordinal()))


def _letters(name: str) -> str:
    return _NOT_A_LETTER.sub("", names.drop_accents(name).lower())
