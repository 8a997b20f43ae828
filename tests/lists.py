"""A small list of people, for the tests of what happens to it over time."""

from tests.helpers import write_csv

HEADER = ["first name", "last name", "email", "phone", "street", "status", "country"]

_NAMES = (
    "Ann Lee, Bob Ray, Carla Mendez, Dev Patel, Edith Okafor, Farid Haddad, Greta Lindqvist, "
    "Hugo Moreau, Ines Duarte, Jun Watanabe, Kofi Mensah, Lena Novak, Marco Bianchi, Nora Quigley"
)


def row(name, number):
    first, last = name.split()
    email = f"{first}.{last}@example.org".lower()
    phone = f"555-{200 + 37 * number}-{1000 + 613 * number}"
    return [first, last, email, phone, f"{11 + 7 * number} {last}field Road", "active", "UK"]


def people():
    return [row(name, number) for number, name in enumerate(_NAMES.split(", "))]


def with_keys(rows, start=5100):
    return [[str(start + 13 * number), *cells] for number, cells in enumerate(rows)]


def numbered(rows):
    return [[str(number), *cells] for number, cells in enumerate(rows, 1)]


def export(rows, name="list.csv", *, key=None, header=HEADER):
    return write_csv(name, [*[key] * bool(key), *header], *rows)


def ids_by_name(collection):
    return {record["first name"]: id for id, record in collection.items()}


def together(collection, **options):
    """The first names in each cluster of duplicates."""
    clusters = collection.dedup(**options)
    return sorted(sorted(m.record["first name"] for m in c.members) for c in clusters)


def said(collection):
    return " ".join(collection.changes.notes)
