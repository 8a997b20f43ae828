"""How a person's details get typed into a row: habits, gaps and slips.

Every row is typed with its own habits and gaps, so untidiness does not give a duplicate away.
"""

from collections.abc import Callable
from datetime import date
from random import Random

from sample_data import names
from sample_data.people import Person
from sample_data.vocabulary import weighted, words

Cells = dict[str, str]

# The details that tie two rows to one person, and how often each is left out.
GAP_RATES = {"email": 0.07, "phone": 0.1, "street": 0.03, "birth_date": 0.12}

_PLACEHOLDER_SHARE = 0.2  # of gaps; the rest are blank
_PLACEHOLDERS = {
    "email": ("none@example.com", "noemail@example.com", "n/a"),
    "phone": ("000-000-0000", "999-999-9999", "n/a"),
    "street": ("unknown", "N/A"),
    "birth_date": ("1900-01-01", "1970-01-01"),
}
_PHONE_FORMATS = weighted(
    {"{}-{}-{}": 50, "({}) {}-{}": 28, "{}{}{}": 12, "{}.{}.{}": 4, "+1 {} {} {}": 6}
)
_DATE_FORMATS = weighted(
    {"{y}-{m:02}-{d:02}": 84, "{m:02}/{d:02}/{y}": 9, "{m}/{d}/{y}": 4, "{d} {month} {y}": 3}
)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_KEYBOARD = ("1234567890", "qwertyuiop", "asdfghjkl", "zxcvbnm")
_NEIGHBOURS = {
    key: row[max(i - 1, 0) : i] + row[i + 1 : i + 2]
    for row in _KEYBOARD
    for i, key in enumerate(row)
}


def draw_gaps(rng: Random) -> list[str]:
    return [column for column, rate in GAP_RATES.items() if rng.random() < rate]


def type_in(rng: Random, person: Person, *, gaps: list[str], slips: int) -> Cells:
    """One row's cells, from first_name to birth_date."""
    address, phone = person.address, person.phone
    cells = {
        "first_name": person.first,
        "last_name": person.last,
        "email": person.email,
        "phone": _PHONE_FORMATS.draw(rng).format(phone[:3], phone[3:6], phone[6:]),
        "street": abbreviate(address.street) if rng.random() < 0.55 else address.street,
        "city": address.city,
        "state": address.state,
        "postcode": address.postcode,
        "birth_date": _write_date(rng, person.born),
    }
    if rng.random() < 0.4:
        plain = rng.choice((names.drop_accents, names.spell_out_accents))
        _change(cells, plain, "first_name", "last_name", "street")
    for _ in range(slips):
        _SLIPS.draw(rng)(rng, cells)
    if rng.random() < 0.06:
        _change(
            cells, rng.choice((str.upper, str.lower)), "first_name", "last_name", "street", "city"
        )
    for column in gaps:
        is_placeholder = rng.random() < _PLACEHOLDER_SHARE
        cells[column] = rng.choice(_PLACEHOLDERS[column]) if is_placeholder else ""
    return cells


def _change(cells: Cells, change: Callable[[str], str], *columns: str) -> None:
    for column in columns:
        cells[column] = change(cells[column])


def abbreviate(street: str) -> str:
    short = words("places")["abbreviations"]
    return " ".join([short.get(word, word) for word in street.split()])


def _write_date(rng: Random, day: date) -> str:
    month = _MONTHS[day.month - 1]
    return _DATE_FORMATS.draw(rng).format(y=day.year, m=day.month, d=day.day, month=month)


def mistype(rng: Random, text: str) -> str:
    """Drop, double, swap or miss one key, seldom the first."""
    if len(text) < 3:
        return text
    i = rng.randrange(0 if rng.random() < 0.2 else 1, len(text))
    missed = rng.choice(_NEIGHBOURS.get(text[i].lower(), text[i]))
    return rng.choice(
        (
            text[:i] + text[i + 1 :],
            text[:i] + text[i] + text[i:],
            text[:i] + text[i + 1 : i + 2] + text[i] + text[i + 2 :],
            text[:i] + missed + text[i + 1 :],
        )
    )


def _name_typo(rng: Random, cells: Cells) -> None:
    column = rng.choice(("first_name", "last_name"))
    cells[column] = mistype(rng, cells[column])


def _address_typo(rng: Random, cells: Cells) -> None:
    column = rng.choice(("street", "street", "city"))
    cells[column] = mistype(rng, cells[column])


def _email_typo(rng: Random, cells: Cells) -> None:
    mailbox, _, domain = cells["email"].partition("@")
    cells["email"] = f"{mistype(rng, mailbox)}@{domain}"


def _wrong_digit(rng: Random, cells: Cells) -> None:
    column = rng.choice(("phone", "postcode", "birth_date"))
    text = cells[column]
    i = rng.choice([i for i, character in enumerate(text) if character.isdigit()][-4:])
    cells[column] = text[:i] + rng.choice(_NEIGHBOURS[text[i]]) + text[i + 1 :]


def _nickname(rng: Random, cells: Cells) -> None:
    first = cells["first_name"]
    cells["first_name"] = rng.choice(names.nicknames().get(first, [first]))


def _initial(rng: Random, cells: Cells) -> None:
    cells["first_name"] = cells["first_name"][0] + rng.choice(("", "."))


def _middle_initial(rng: Random, cells: Cells) -> None:
    cells["first_name"] += f" {rng.choice('ABCDEJKLMRST')}."


def _swapped_names(rng: Random, cells: Cells) -> None:
    cells["first_name"], cells["last_name"] = cells["last_name"], cells["first_name"]


def _no_apartment(rng: Random, cells: Cells) -> None:
    cells["street"] = cells["street"].partition(" Apt ")[0].partition(" Apartment ")[0]


_SLIPS = weighted(
    {
        _name_typo: 28,
        _nickname: 24,
        _address_typo: 13,
        _wrong_digit: 11,
        _email_typo: 6,
        _no_apartment: 6,
        _initial: 5,
        _swapped_names: 4,
        _middle_initial: 3,
    }
)
