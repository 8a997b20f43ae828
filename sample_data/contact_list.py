"""A CRM's contacts. Colleagues share a firm and its phone, and values wander among columns."""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from sample_data import names
from sample_data.company_list import Company, Registry, written_name
from sample_data.entry import mistype
from sample_data.labelled import Table, enter
from sample_data.vocabulary import split, weighted, words

CONTACT_COLUMNS = (
    *("id", "first_name", "last_name", "email", "other_emails", "phone", "mobile", "company_id"),
    *("company", "job_title", "city", "owner", "status", "last_activity"),
)

_STAFF = weighted({1: 40, 2: 20, 4: 20, 9: 14, 30: 6})
_OWNERS = ("Ada Finch", "Omar Reyes", "Lena Sato", "Theo Marsh")
_STATUSES = ("New", "Open", "Qualified", "Customer")


class _Contact(NamedTuple):
    first: str
    last: str
    work_email: str
    own_email: str
    mobile: str
    job: str
    company: Company


def _contacts(rng: Random, rows: int) -> Iterator[_Contact]:
    registry, jobs = Registry(rng, rows), split(words("companies")["jobs"])
    while True:
        company = registry.company()
        staff = [
            (names.given_name(rng, rng.choice(("female", "male"))), names.surname(rng))
            for _ in range(_STAFF.draw(rng))
        ]
        for first, last in dict.fromkeys(staff):
            given, surname = (names.drop_accents(n).lower().replace(" ", "") for n in (first, last))
            own = f"{given[0]}{surname}{rng.randrange(1000)}@example.org"
            mobile = registry.map.phone(company.address)
            work = f"{given}.{surname}@{company.domain}"
            yield _Contact(first, last, work, own, mobile, rng.choice(jobs), company)


def make_contacts(rows: int = 1000, *, seed: int = 0, duplicates: bool = True) -> Table:
    """Rows under CONTACT_COLUMNS, and the number of each row's person."""
    rng = Random(seed)

    def maybe(cell: str, rate: float) -> str:
        return cell if rng.random() < rate else ""

    def type_in(contact: _Contact, is_again: bool) -> list[str]:
        first, last, company = contact.first, contact.last, contact.company
        if is_again and rng.random() < 0.3:
            first = rng.choice(names.nicknames().get(first, [first]))
        if is_again and rng.random() < 0.2:
            last = mistype(rng, last)
        emails = [contact.work_email, maybe(contact.own_email, 0.3)]
        phones = [maybe(company.phone, 0.6), maybe(contact.mobile, 0.5)]
        if is_again:
            emails = [contact.own_email, maybe(contact.work_email, 0.6)]
            phones = rng.choice((phones[::-1], ["; ".join(filter(None, phones)), ""]))
        firm = [company.vat[:7], written_name(rng, company, False)]
        return [
            *(first, last, *emails, *phones, *(firm if rng.random() < 0.85 else ("", ""))),
            *(maybe(contact.job, 0.6), maybe(company.address.city, 0.6)),
            *(rng.choice(_OWNERS), rng.choice(_STATUSES)),
            str(date(2024, 1, 1) + timedelta(rng.randrange(700))),
        ]

    return enter(rng, rows, _contacts(rng, rows), type_in, duplicates=duplicates)
